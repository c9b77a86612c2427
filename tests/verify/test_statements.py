"""Statements whose truth is known. A wrong verdict is the one fault that no machine's speed excuses."""

import csv
import random
from pathlib import Path

import pytest
import sympy as sp

from foundsym import Variable, Verdict, check
from foundsym.support.errors import InputError

AMPLE = 120  # seconds, so that a busy machine decides the same


def rows_of(name):
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def verdict_on(row, seconds=AMPLE):
    return check(row["formula"], row["against"], *row["variables"].split(), seconds=seconds).verdict


def is_right(row, verdict):
    return verdict in ((Verdict.PROVED, Verdict.AGREES) if row["truth"] == "holds" else (Verdict.REFUTED,))


def is_proof_lost(row, verdict):
    return row["provable"] == "yes" and verdict != Verdict.PROVED


@pytest.mark.parametrize(
    "row",
    [  # a quarter of them are in the quick run
        pytest.param(row, id=row["formula"], marks=pytest.mark.slow if index % 4 else ())
        for index, row in enumerate(rows_of("traps.csv"))
    ],
)
def test_a_trap_gets_its_true_verdict_and_no_other_when_time_is_short(row):
    hurried = verdict_on(row, seconds=20 / 30)
    verdict = verdict_on(row)
    assert is_right(row, verdict) and hurried in (verdict, Verdict.UNDECIDED)
    assert not is_proof_lost(row, verdict)


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))  # so that the cores share them
def test_the_tables_get_no_wrong_verdict_lose_no_proof_and_are_95_percent_decided(part):
    rows = [row for index, row in enumerate(rows_of("statements.csv")) if index // 2 % 4 == part]
    verdicts = [verdict_on(row) for row in rows]
    decided = [(row, verdict) for row, verdict in zip(rows, verdicts, strict=True) if verdict != Verdict.UNDECIDED]
    assert [row["formula"] for row, verdict in decided if not is_right(row, verdict)] == []
    assert [row["formula"] for row, verdict in zip(rows, verdicts, strict=True) if is_proof_lost(row, verdict)] == []
    assert len(decided) >= 0.95 * len(rows)


def built_from_an_antiderivative(rng):
    """The integral of F' over 0..1 against F(1) - F(0), where F is singular at a; and whether that holds."""
    t = sp.Symbol("t", real=True)
    low = sp.Rational(rng.choice([-30, -12, -3, 2, 9, 11, 15]), 10)
    high = low + sp.Rational(rng.choice([1, 2, 9, 25]), 10) + sp.Rational(1, 100)
    a = Variable("a", low, high)
    is_left, is_right_of_it = high < 0, low > 1
    singular, holds = rng.choice(
        [
            (1 / (t - a) ** rng.randint(1, 3), is_left or is_right_of_it),
            (sp.log((t - a) ** 2), is_left or is_right_of_it),
            (sp.atan(1 / (t - a)), is_left or is_right_of_it),  # F' is smooth, but F jumps
            (sp.sqrt(t - a), is_left or low > 0),  # F(0) is then I sqrt(a), and the statement is a complex one
            (sp.log(a - t), is_right_of_it),
            (((t - a) ** 2) ** sp.Rational(1, 3), True),  # F' is infinite, but F is continuous
        ]
    )
    weight = rng.choice([sp.S.One, 2 + t, sp.exp(t / 2), 3 + sp.cos(t), 1 / (1 + t**2)])
    primitive = singular * weight + rng.choice([0, t**2, sp.sin(3 * t)])
    slip = rng.choice([0, 0, 0, sp.Rational(1, 10 ** rng.randint(1, 9))])
    closed = primitive.subs(t, 1) - primitive.subs(t, 0) + slip
    return sp.Integral(primitive.diff(t), (t, 0, 1)), closed, bool(holds) and not slip


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(7))
def test_poles_and_branch_points_moved_through_the_range(seed):
    rng, undecided = random.Random(seed), 0
    for _ in range(15):
        integral, closed, holds = built_from_an_antiderivative(rng)
        outcome = check(integral, closed, seconds=AMPLE)
        undecided += outcome.verdict == Verdict.UNDECIDED
        assert outcome.verdict == Verdict.UNDECIDED or bool(outcome) == holds, (integral, closed, outcome)
    assert undecided <= 3


@pytest.mark.parametrize(
    ("formula", "against", "ranges"),
    [
        ("limit(besseli(1/3,x)/(x-1),x,1)", "oo", ""),
        ("elliptic_pi(1,z,0)", "tan(z)", "z=2..3"),
        ("diff(atan(1/x),x)", "-1/(1+x^2)", "x=-1..1"),
        ("diff(x/abs(x),x)", "0", "x=-1..1"),
        ("diff(atan(tan(x)),x)", "1", "x=0..3"),
        ("diff(1/(1+exp(1/x)),x)", "exp(1/x)/(x*(1+exp(1/x)))^2", "x=-1..1"),
        ("diff((x-1)/sqrt(x^2-2*x+1),x)", "0", "x=0..2"),
        ("integral(diff(t/sqrt(t^2+t^4),t),(t,-1,1))", "sqrt(2)-2", ""),
        ("diff(1/(1+2^(1/x)),x)", "2^(1/x)*log(2)/(x*(1+2^(1/x)))^2", "x=-1..1"),
        ("diff(x*sqrt(1+1/x^2),x)", "abs(x)/sqrt(1+x^2)", "x=-1..1"),
        ("diff((x-sqrt(2))/sqrt(x^2-2*sqrt(2)*x+2),x)", "0", "x=0..3"),
        ("diff(log(x)-log(-x),x)+0*I", "0", "x=-1..1"),
        ("integral(diff(log(t*sqrt(y-3)-1),t),(t,-1,1))+0*I", "integral(1/(t-1/sqrt(y-3)),(t,-1,1))", "y=1..2"),
        ("sum(1/k,(k,oo,oo))", "0", ""),
        ("Sum(diff(max(x,x+k,x+k^3),x),(k,0,0))", "3/2", "x=1..2"),
        ("integral(1/n,(t,1,1))", "0", "n=-2..2:int"),
    ],
)
def test_what_fails_at_a_point_that_no_enclosure_settles_is_not_proved(formula, against, ranges):
    assert check(formula, against, *ranges.split(), seconds=AMPLE).verdict != Verdict.PROVED


@pytest.mark.parametrize(
    ("formula", "against", "ranges"),
    [
        ("sin(asin(2))", "2", ""),
        ("((-8)^(1/3))^3", "-8", ""),
        ("sqrt(integral(t,(t,0,1))-1)^2", "-1/2", ""),
        ("sum(1/k,(k,0,3))-sum(1/k,(k,0,3))", "0", ""),
        ("Piecewise((sqrt(x),y>0),(0,True))^2", "Piecewise((x,y>0),(0,True))", "x=-1..1 y=-1..1"),
        ("0*Piecewise((1,x>0))", "0", "x=-1..1"),
        ("sign(max(x+I*y,1/2))", "1", "x=0..1 y=0..1"),
    ],
)
def test_a_part_with_no_value_is_refused_though_it_cancels(formula, against, ranges):
    with pytest.raises(InputError, match=r"real|cancels out"):
        check(formula, against, *ranges.split())
