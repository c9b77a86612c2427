import pytest
import sympy as sp

from foundsym import Derivation, DerivationError, InputError, Variable, Verdict, check

TRAP = "Integral(sqrt(2-x)*sqrt(1/(2-x)),(x,0,1))"


@pytest.mark.parametrize(
    "question",
    [
        ("sqrt(x^2)", "x", "x=0..1"),
        ("0.1 + 0.2", "0.3"),
        ("sin(2x)", "2 sin(x) cos(x)", "x=-9..9"),
        ("asin(1/sqrt(1+4e^2))", "2 atan(sqrt(1+4e^2) - 2e)", "e=0..inf"),
        ("(x^2-1)/(x-1)", "x+1", "x=0..2"),
        ("Integral(t^2, (t, 0, x))", "x^3/3", "x=0..5"),
        ("Integral(exp(-t^2), (t, -oo, oo))", "sqrt(pi)"),
        ("Integral(x y, (y, 0, x), (x, 0, 1))", "1/8"),
        ("Limit((1+1/n)^n, n, oo)", "e"),
        ("Limit(sin(a t)/t, t, 0)", "a", "a=1..2"),
    ],
)
def test_proved(question):
    assert check(*question).verdict == Verdict.PROVED


@pytest.mark.parametrize(
    "question",
    [
        (TRAP, "1"),
        ("Integral(sin(t)/t, (t, 0, oo))", "pi/2"),
        ("Integral(log(t), (t, 0, 1))", "-1"),
        ("Integral(log(sin(t)), (t, 0, pi/2))", "-pi log(2)/2"),
        ("Integral(exp(-a t) cos(t), (t, 0, oo))", "a/(1+a^2)", "a=0.5..3"),
        ("Limit(t log(t), t, 0)", "0"),
        ("atan(1/2) + atan(1/3)", "pi/4"),
    ],
)
def test_holds(question):
    assert check(*question, seconds=8)


@pytest.mark.parametrize(
    "question",
    [
        (TRAP, "-1"),
        ("sqrt(x^2)", "x", "x=-1..1"),
        ("sin(x) + 1e-20", "sin(x)", "x=0..1"),
        ("sin(x)^2 + cos(x)^2", "1 + 1e-200 x", "x=0..1"),
        ("Integral(t^t, (t, 0, 1))", "0.78343051071213440706 + 1e-20"),
        ("x + Max(0, 1e-9 - |x - 0.7312|)", "x", "x=0..100"),
        ("1 + exp(-1e12 (x - 0.3)^2)", "1", "x=0..1"),
        ("|x - 999.99|", "999.99 - x", "x=0..1000"),
        ("asin(sin(x))", "x", "x=0..1.571"),
        ("x + Piecewise((1, 0.31 < x < 0.311 and 0.7 < y < 0.701), (0, True))", "x", "x=0..1", "y=0..1"),
        ("log(x^2)", "2 log(x)", "x=-1..1"),
        ("atan(x) + atan(1/x)", "pi/2", "x=-0.001..50"),
        ("Limit(|t|/t, t, 0)", "1"),
        ("Integral(|t|, (t, 0, x))", "x^2/2", "x=-0.01..9"),
    ],
)
def test_refuted(question):
    outcome = check(*question, seconds=8)
    assert outcome.verdict == Verdict.REFUTED
    assert outcome.counterexample.got != outcome.counterexample.expected


@pytest.mark.parametrize(
    "question",
    [("Integral(1/t^2, (t, -1, 1))", "-2"), ("Integral(1/t, (t, 1, oo))", "50"), ("sqrt(x-2)", "log(x-3)", "x=0..1")],
)
def test_what_has_no_value_never_holds(question):
    assert not check(*question, seconds=4)


@pytest.mark.parametrize(
    ("left", "right", "slip"),
    [
        ("2 pi a/b", "a/b", "2*pi times"),
        ("a - b", "b - a", "sign is reversed"),
        ("a^2 + b", "b^2 + a", "a and b are exchanged"),
        ("a^2 + sin(b)", "a^2 - sin(b)", "wrong sign"),
    ],
)
def test_the_slip_is_named_at_a_simple_input(left, right, slip):
    outcome = check(left, right, "a=0..5", "b=0..5")
    assert slip in outcome.hint
    assert all(len(value) <= 4 for value in outcome.counterexample.point.values())


def test_a_tolerance_admits_an_approximation_and_reports_the_worst_error():
    outcome = check("x", "sin(x)", "x=0..0.1", rtol=0.01)
    assert outcome.verdict == Verdict.PROVED
    assert outcome.worst_error == pytest.approx(0.1 / 0.09983341664682815 - 1)
    assert check("x", "sin(x)", "x=0..0.1", rtol=0.001).verdict == Verdict.REFUTED


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        (("Integral(1/(t-a)^2, (t, 0, 1))", "1/(a(a-1))", "a=-2..3"), "diverges at t = "),
        (("Integral(1/(t-a)^2, (t, 0.4, 0.4001))", "1/(0.4-a) - 1/(0.4001-a)", "a=-20..30"), "diverges at t = "),
        (("Integral(sin(t), (t, 0, oo))", "1"), "diverges at infinity"),
        (("Integral(1/(t log(t)), (t, 2, oo))", "9"), "diverges at infinity"),
        (("Sum(x^n, (n, 0, oo))", "1/(1-x)", "x=-1..0.5"), "sum that diverges"),
        (("Limit(sin(1/t), t, 0)", "0"), "no finite limit"),
        (("sqrt(x)^2", "x", "x=-1..1"), "no real value"),
        (("exp(log(x))", "x", "x=-0.001..1"), "no real value"),
        (("diff(log(x), x)", "1/x", "x=-1..1"), "no real value"),
        (("Integral(sqrt(t)^2, (t, -1, 2))", "3/2"), "no real value"),
        (("sqrt(x-1)", "sqrt(x-1)", "x=0..2"), "neither side has a real value"),
        (("Integral(sin(a t)/t, (t, 0, oo))", "pi/2", "a=0..1"), "differ"),
        (("Integral(1/(2+cos(t)), (t, 0, x))", "2 atan(tan(x/2)/sqrt(3))/sqrt(3)", "x=0..3.2"), "differ"),
        (("Integral(cos(37t) cos(n t), (t, 0, pi))", "0", "n=1..60:int"), "differ"),
        (("sqrt(exp(I x))", "exp(I x/2)", "x=0..3.2"), "differ"),
        (("sin(x)^2 + cos(x)^2 + exp(-1e12 (x-0.3)^2 - 1e12 (y-x)^2)", "1", "x=0..1", "y=0..1"), "differ"),
        (("1 + exp(-1e14 (x - 0.31)^2)", "1", "x=0..1"), "differ"),
    ],
    ids=lambda value: value if isinstance(value, str) else value[0],
)
def test_the_cause_of_a_refutation_is_named_and_certified(question, cause):
    outcome = check(*question, seconds=60)
    assert outcome.verdict == Verdict.REFUTED and cause in outcome.method and outcome.certified


@pytest.mark.parametrize(
    "question",
    [
        ("Sum(k^2, (k, 1, n))", "n(n+1)(2n+1)/6", "n=0..inf:int"),
        ("Integral(x^n, (x, 0, 1))", "1/(n+1)", "n=0..9:int"),
        ("Integral(|t - a|, (t, 0, 1))", "a^2 - a + 1/2", "a=0..1"),
        ("Limit(1/x, x, 0, '+')", "oo"),
        ("log(-1)", "I pi"),
        ("abs(exp(I x))", "1", "x=-9..9"),
        ("sqrt(1-x^2)^2", "1 - x^2", "x=-1..1"),
        ("max(x, y)", "(x + y + |x - y|)/2", "x=0..1", "y=0..1"),
        ("diff(Integral(exp(-a t), (t, 0, oo)), a)", "-1/a^2", "a=1..2"),
    ],
    ids=lambda question: question[0],
)
def test_sums_derivatives_integers_and_complex_values_are_proved(question):
    outcome = check(*question, seconds=60)
    assert outcome.verdict == Verdict.PROVED and outcome.certified


def test_a_tolerance_is_refuted_by_a_spike_that_samples_miss():
    assert check("1 + exp(-1e14 (x - 0.31)^2)/100", "1", "x=0..1", rtol=0.001).verdict == Verdict.REFUTED
    assert check("1 + exp(-1e14 (x - 0.31)^2)/100", "1", "x=0..1", rtol=0.1).verdict == Verdict.PROVED


def test_undecided_says_what_stood_in_the_way_and_what_to_try():
    outcome = check("Limit(Integral(n t^n/(1+t^t), (t, 0, 1)), n, oo)", "1/2")
    assert outcome.verdict == Verdict.UNDECIDED and not outcome.certified
    assert "a limit is moved inside an integral" in outcome.method and "try" in outcome.advice


def test_a_function_that_arb_lacks_is_not_certified():
    x = Variable("x", 0, 0.5)
    outcome = check(sp.hyper([1, 1], [2], -x, evaluate=False) * x, sp.log(1 + x))
    assert outcome.verdict == Verdict.AGREES and not outcome.certified


def test_a_derivation_refuses_an_integral_that_diverges_on_part_of_a_range():
    a, t = Variable("a", 0.9, 5), Variable("t", 0, 1)
    with pytest.raises(DerivationError, match="diverges at t = "):
        Derivation().integrate(1 / (t - a) ** 2, (t, 0, 1))


@pytest.mark.parametrize(
    ("question", "wrong"),
    [
        (("Sum(max((-1)^n, 0)/n^2, (n, 1, oo))", "pi^2/24"), ["refuted"]),
        (("diff(floor(x), x)", "0", "x=0.2..0.8"), ["refuted"]),
        (("Integral(diff(abs(t), t, 2), (t, -1, 1))", "0"), ["proved", "agrees"]),
        (("Limit(Ei(-1 + I x), x, 0)", "Ei(-1)"), ["proved", "agrees"]),
    ],
)
def test_what_is_beyond_the_methods_gets_no_wrong_verdict(question, wrong):
    assert check(*question).verdict not in wrong


def test_an_integral_that_would_cancel_out_unseen_is_refused():
    with pytest.raises(InputError, match="cancels out"):
        check("Integral(1/t, (t, 0, 1)) - Integral(1/t, (t, 0, 1))", "0")


@pytest.mark.parametrize("span", ["1e17..1e18", "1e20..inf", "-inf..-1e300", "1..1.00000000000000000001", "1e400..inf"])
def test_a_range_that_floats_cannot_resolve(span):
    assert check("(x+1)^2", "x^2 + 2x + 1", f"x={span}").verdict == Verdict.PROVED
    assert check("x + 1", "x", f"x={span}").verdict == Verdict.REFUTED
    assert check("x + sin(x) x/1e6", "x", f"x={span}", rtol=0.001).verdict != Verdict.REFUTED


def test_a_tolerance_far_out():
    assert check("x + 1", "x", "x=1e20..inf", rtol=0.001).verdict == Verdict.PROVED


def test_nested_sums_keep_to_the_time_limit():
    nested = "Sum(Sum(Sum(Sum(i j k/(m + 1), (i, 1, 150)), (j, 1, 150)), (k, 1, 150)), (m, 1, 150))"
    assert check(nested, "1", seconds=0.5).method == "the time ran out"


@pytest.mark.parametrize(
    "question",
    [
        ("sin(x) (2n-614)/(2n-614)", "sin(x)"),
        ("sin((n-307) x)/sin((n-307) x)", "1"),
        ("Limit(t/(n^2-94249), t, 0)", "0"),
    ],
)
def test_one_integer_among_many_where_a_side_has_no_value(question):
    outcome = check(*question, "n=0..1000:int", "x=1..2")
    assert outcome.verdict == Verdict.REFUTED and outcome.counterexample.point["n"] == "307"


def test_a_proof_lists_its_side_conditions():
    outcome = check("sqrt(1+x^2)/(1+x^2)", "1/sqrt(x^2+1) + log(2+x) - log(2+x)", "x=-1..1")
    assert "x^2 + 1 is positive" in outcome.side_conditions
