"""A ball holds the true value, or there is none; and "no value" is said only of what has none."""

import math
from contextlib import suppress

import pytest
import sympy as sp
from expressions import NAMES, expression
from flint import acb, arb, ctx

from foundsym.prover.enclosures import sums, tails
from foundsym.prover.enclosures.balls import Pass, ball_of, truth_of
from foundsym.prover.enclosures.evaluator import Evaluator
from foundsym.prover.enclosures.points import ball_or_limit
from foundsym.prover.enclosures.quadrature import Rule
from foundsym.prover.enclosures.switches import SWITCHES, side_of
from foundsym.prover.faults import Divergent, Imprecise, NotReal, NoValue, Singular, Unresolved
from foundsym.prover.gaps import gap_at
from foundsym.prover.series.scales import Near, Scale
from foundsym.prover.series.sequences import LINEAR
from foundsym.prover.signs import sign_of
from foundsym.prover.statements import Statement
from foundsym.support.errors import InputError

X, Y = NAMES["x"], NAMES["y"]


def span(low, high):
    return arb(low).union(high)


def on(text, x, y=0, **options):
    with ctx.workprec(100):
        return ball_of(expression(text), Pass({X: acb(x), Y: acb(y)}, **options))


@pytest.mark.parametrize(
    ("text", "x", "fault"),
    [
        ("x + oo", 1, Singular), ("I*x", 1, NotReal), ("Integral(t*x, (t, 0, 1))", 1, Unresolved),
        ("1/x", 0, Singular), ("1/x", span(-1, 1), Imprecise), ("1/x**2", span(-1, 2), Imprecise),
        ("atan2(x, x)", 0, Singular), ("atan2(x, x + 1/4)", span(-1, 1), Imprecise), ("x**(x/2)", 0, Singular),
        ("sqrt(x)", -1, NotReal), ("sqrt(x)", span(-1, 1), Imprecise), ("log(x)", 0, Singular),
        ("log(x)", span(-1, 1), Imprecise),
        ("(-2)**x", span(0.5, 1.5), Imprecise), ("erfinv(x)", 2, NotReal), ("zeta(2, x)", -0.5, Imprecise),
        ("LambertW(x, -1)", 1, NotReal),
        ("elliptic_e(x, 2)", span(3, 3.1), ArithmeticError), ("DiracDelta(x)", span(-1, 1), Imprecise),
        ("Piecewise((1, x > 0))", -1, NotReal), ("Piecewise((sqrt(x - 2), x > 0), (1, True))", span(-1, 1), Imprecise),
        ("hyper([1, 1], [2], x)", 2, NotReal), ("hyper([1, 1], [2], x)", 1, Singular),
        ("hyper([1], [2], Integral(t*x, (t, 0, 1)))", 1, Imprecise), ("x + TribonacciConstant", 1, InputError),
    ],
    ids=str,
)  # fmt: skip
def test_no_real_ball(text, x, fault):
    with pytest.raises(fault) as found:
        on(text, x)
    assert fault is not Unresolved or not isinstance(found.value, Imprecise)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("Abs(x)", acb(span(-1, 1))), ("sign(x)", acb(span(-1, 1))), ("floor(x)", acb(span(0.5, 1.5))),
        ("Max(x, 0)", acb(span(-1, 1))), ("Piecewise((1, x > 0), (2, True))", acb(span(-1, 1))),
        ("sqrt(x)", acb(-1, span(-0.1, 0.1))), ("acot(x)", acb(span(-0.1, 0.1), 0.5)),
        ("Abs(erf(x + I), evaluate=False)", acb(1)),
        ("atan2(x, -1)", acb(span(-0.1, 0.1))), ("atan2(x, 1)", acb(span(-0.1, 0.1), 2)),
        ("elliptic_f(x, 2)", acb(3.1)), ("Ei(x + I/2)", acb(-1, span(-1, 0))), ("hyper([1], [2], x)", acb(1)),
        ("x**y", acb(-1, span(-0.1, 0.1))), ("x**(1 + I)", acb(-1, span(-0.1, 0.1))),
    ],
    ids=str,
)  # fmt: skip
def test_what_is_not_analytic_on_the_ball(text, x):
    with pytest.raises(Imprecise):
        on(text, x, 0.5, is_real=False, smooth=True)


@pytest.mark.parametrize(
    ("text", "x", "values"),
    [
        ("Piecewise((1, x > 0), (2, True))", span(-1, 1), [1, 2]),
        ("Piecewise((1, (x > 0) & (x < 5)), (2, True))", span(-1, 1), [1, 2]),
        ("Heaviside(x, 5)", span(-1, 1), [0, 1, 5]),
        ("sign(x)", span(-1, 1), [-1, 0, 1]),
        ("x**2", span(-1, 2), [0, 4]),
        ("sqrt(x**2 + y**2)", span(-1, 2), [0, 2]),
        ("sqrt(x)", arb(0.5, 0.5).nonnegative_part(), [0, 1]),
        ("(x - 3)**(y + 2)", 1, [4]),
        ("x**(y + 2)", span(-1, 1), [0, 1]),
        ("sqrt(x**2*exp(x))", span(-1, 1), [0, 1.6]),
        ("atan2(x, y + 1)", span(-1, 1), [0, 0.7]),
        ("atan2(y + 1, x)", span(-1, 1), [1, 2]),
    ],
    ids=str,
)
def test_a_ball_holds_every_value(text, x, values):
    ball = on(text, x)
    assert all(ball.overlaps(acb(arb(float(value), 1e-12))) for value in values)


def test_complex_values():
    assert on("erf(x + I)", 0, is_real=False).overlaps(acb(0, arb(1.6504257587975428, 1e-14)))  # erfi(1)
    assert on("Ei(x)", -1, is_real=False, smooth=True).overlaps(acb(arb(-0.21938393439552029, 1e-14)))  # -E1(1)


def test_a_switch_is_not_decided_by_a_ball_that_straddles_it():
    assert side_of(acb(span(-1, 1))) is None
    assert not SWITCHES[sp.atan2](True, acb(span(-0.1, 0.1), 2), acb(1)).is_finite()


@pytest.mark.parametrize(("text", "x", "true"), [("exp(x) - 1", 1e-100, 1e-100), ("cosh(x) - sinh(x) + 1", 1e9, 1)])
def test_a_reference_value_is_zero_only_if_it_vanishes_at_the_highest_precision(text, x, true):
    ball = Evaluator(is_strict=False).ball(expression(text), {X: x}, 30)
    assert ball.overlaps(acb(arb(true, true * 1e-15)))


def test_quadrature_passes_on_what_its_integrand_raises():
    rule, t = Rule(30, True, lambda constant: acb(0)), NAMES["t"]
    with pytest.raises(NotReal):
        rule.integral(sp.sqrt(t), t, acb(-1), acb(1), arb(0))
    with pytest.raises(Unresolved):
        rule.inner(expression("Integral(1/(t - x), (t, 0, 1))"), Pass({X: acb(1) / 3}))


def test_a_complex_number_is_not_zero_because_its_real_part_is():
    run = Pass({X: acb(0, span(-1, 1))}, is_real=False)
    assert truth_of(sp.Eq(X, 0), run) is None


@pytest.mark.parametrize("text", ["Max(sqrt(x), 2)", "Piecewise((1, sqrt(x) < 2), (2, True))", "atan2(sqrt(x), 1)"])
def test_complex_values_have_no_order(text):
    assert on(text, 9, is_real=False).is_finite()
    for x, fault in ((-1, NotReal), (span(-1, 1), Imprecise)):
        with pytest.raises(fault):
            on(text, x, is_real=False)
    with pytest.raises(Imprecise):
        on(text, acb(-1, 0.5) ** 2, is_real=False, smooth=True)


def test_a_complex_pass_goes_onto_the_cut_and_off_the_axis():
    assert on("sqrt(x)", span(-4, 4), is_real=False).contains(acb(0, 2))
    for text in ("erfinv(x)", "hyper([1], [2], x)"):
        with pytest.raises(ArithmeticError):
            on(text, acb(0.5, 0.5), is_real=False)


def value(text, is_real=True):
    return Evaluator(is_real).ball(expression(text), {}, 30)


@pytest.mark.parametrize(
    ("text", "true"),
    [
        ("Integral(1/sqrt(Abs(t - 1/3)), (t, 0, 1))", "2*sqrt(1/3) + 2*sqrt(2/3)"),
        ("Integral(log(Abs(cos(t))), (t, 0, pi))", "-pi*log(2)"),
        ("Integral(sqrt(s - t)*exp(t), (t, 0, s), (s, 0, 1))", "e*sqrt(pi)*erf(1)/2 - 5/3"),
        ("Integral(exp(t*s), (t, 0, 1), (s, 0, 1))", "Ei(1) - EulerGamma"),
        ("Integral(log(t)*sin(t)/t, (t, 0, oo))", "-pi*EulerGamma/2"),
        ("Sum(Integral(t**i, (t, 0, 1)), (i, 0, 2))", "11/6"),
        ("Sum(1/(i - 201/2)**2, (i, 1, oo))", "pi**2 - polygamma(1, 201/2)"),
        ("Sum(1/(i**2 + 10000), (i, 1, oo))", "(100*pi*coth(100*pi) - 1)/20000"),
        ("Sum((-1)**i*log(i)/i, (i, 1, oo))", "EulerGamma*log(2) - log(2)**2/2"),
        ("Product(1 - 1/i, (i, 2, oo))", "0"),
        ("Limit(t**floor(t + 3/2)/t, t, 0, '+-')", "1"),
        ("Limit(0**t, t, 0)", "0"),
        ("Limit(t*sqrt(t)*2**t, t, 0, '+-')", "0"),
        ("sign(Integral(t, (t, 0, 1)))", "1"),
        ("Integral(1/(t - 2), (t, 0, 1))", "-log(2)"),
    ],
)
def test_values(text, true):
    ball = value(text)
    assert ball.rad() < 1e-8 and ball.overlaps(acb(arb(float(expression(true)), 1e-13)))


def plain_sum(term, last=40_000):
    return math.fsum(map(term, range(1, last)))


@pytest.mark.parametrize(
    ("text", "true"),
    [
        ("Sum(Abs(i - 100)/i**7, (i, 1, oo))", plain_sum(lambda i: abs(i - 100) / i**7)),
        ("Sum(Max(i - 100, 0)/i**7, (i, 1, oo))", plain_sum(lambda i: max(i - 100, 0) / i**7)),
        ("Sum(exp(-sqrt(i)), (i, 1, oo))", plain_sum(lambda i: math.exp(-math.sqrt(i)))),
        ("Sum(exp(sqrt(i)/9 - i/99), (i, 1, oo))", plain_sum(lambda i: math.exp(math.sqrt(i) / 9 - i / 99))),
        ("Sum(i**60*exp(-i/4), (i, 1, oo))", plain_sum(lambda i: i**60 * math.exp(-i / 4))),
        ("Sum(log(i)**60*exp(-i/50), (i, 1, oo))", plain_sum(lambda i: math.log(i) ** 60 * math.exp(-i / 50))),
        ("Sum(log(i)**300/i**2, (i, 1, oo))/factorial(300)", 1),  # the pole of zeta outweighs all else
        ("Integral(exp(-log(t)**2/100), (t, 1, oo))", 5 * math.sqrt(math.pi) * math.exp(25) * (1 + math.erf(5))),
        ("Integral(t**99*log(t)*exp(-t), (t, 0, oo))", float(expression("gamma(100)*digamma(100)"))),
    ],
    ids=str,
)
def test_a_tail_that_starts_late_is_right_or_is_refused(text, true):
    with suppress(Unresolved):
        assert value(text).overlaps(acb(arb(true, true * 1e-9)))


@pytest.mark.parametrize(
    "text",
    [
        "Integral(Piecewise((I, t > 2), (0, True)), (t, 0, 1))", "Integral(1/(t - cos(t)), (t, 0, 1))",
        "Integral(Piecewise((sqrt(-t), sin(t) < 1/1000), (0, True)), (t, 0, 1))", "Limit(sin(2*pi*sqrt(i)), i, oo)",
        "Sum((-1)**i/sqrt(i) + sign(sin(i))/i, (i, 1, oo))",
        "Integral(sin(t)*log(t)**2*exp(-t/10**30)/t**2/(1 + 10**400/t**2), (t, 1, oo))",
    ],
)  # fmt: skip
def test_what_is_refused(text):
    with pytest.raises(Unresolved):
        value(text)


@pytest.mark.parametrize(("power", "logs"), [(-23, 0), (0, 30)])
def test_a_tail_is_summed_by_parts_only_if_its_last_difference_falls(power, logs):
    scale = Scale(sp.S(power), sp.S(logs), ((*LINEAR, sp.S(-1)),))
    assert not sums._by_differences(Near(arb(1) / 64, 4, True, sign_of), scale, arb(64)).is_finite()


def test_a_tail_is_integrated_only_by_a_formula_that_fits_it():
    near = Near(arb(1) / 64, 4, True, sign_of)
    assert not tails._by_parts(near, Scale(sp.S(-99), sp.S(1), ((*LINEAR, sp.I),))).is_finite()
    with pytest.raises(Unresolved):
        tails._integral(near, Scale(phase=((sp.S(-1), sp.S(1), sp.I),)))  # exp(i t log t)


def test_a_factor_of_zero_does_not_make_a_divergent_integral_zero():
    with pytest.raises((Unresolved, NoValue)):
        value("Integral((s - 1/2)/t, (t, 0, 1), (s, 0, 1))")


def test_no_derivative_is_taken_of_an_integral_on_the_edge_of_where_it_is_smooth():
    with pytest.raises(Unresolved):
        Evaluator().ball(expression("Derivative(Integral(Abs(t - c), (t, 0, 1)), c)"), {NAMES["c"]: sp.S.Zero}, 30)


@pytest.mark.parametrize(
    "text",
    [
        "Integral(1/t, (t, 0, 1))", "Integral(1/t, (t, 0, 1), (s, 0, 1))", "Sum(1/i, (i, 1, oo))",
        "Sum(1/(i - 100)**2, (i, 1, oo))", "Sum(1/(i - 1000), (i, 1, oo))", "Limit(Abs(t)/t, t, 0, '+-')",
        "Limit(sin(t), t, oo)", "Limit(floor(t) - t, t, oo)", "Limit(sqrt(-t), t, 0)", "Limit(asin(2)/t, t, oo)",
        "Limit(asin(2 + t), t, 0)", "Limit(besselj(1/3, -t), t, oo)", "Limit(log(t - 1), t, 0)",
        "Integral(sqrt(-t), (t, 0, 1))", "Limit(Piecewise(((-1)**t, t < 5), (sin(pi*t), True)), t, oo)",
    ],
)  # fmt: skip
def test_what_has_no_value(text):
    with pytest.raises(NoValue):
        value(text)


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("Limit(-1/t**2, t, 0, '+-')", -1),
        ("Limit(1/t, t, 0, '+-')", 0),
        ("Limit(t*sin(t), t, oo)", 0),
        ("Integral(1/t, (t, -1, 1))", 0),
        ("Limit((-1)**i*i, i, oo)", 0),
    ],
)
def test_which_infinity(text, sign):
    with pytest.raises(Divergent) as found:
        value(text)
    assert found.value.sign == sign


@pytest.mark.parametrize(
    "text",
    [
        "Integral(DiracDelta(t), (t, -1, 1))", "Integral(t, (t, 0, asin(2)))",
        "Integral(1, (t, 0, log(1 + exp(-10000))))",
        "Integral(1, t, (t, 0, 1))", "Integral(1/(t - cos(t)), (t, 0, 1))",
        "Integral(sin(log(t))/t, (t, 1, oo))", "Integral(sin(log(t)**2)/t, (t, 1, oo))",
        "Integral(sin(t**2 + t), (t, 0, oo))", "Integral(exp(exp(1/t)), (t, 0, 1))",
        "Sum(1, (i, 1, 5/2))", "Sum(1, (i, 5, 1))", "Sum(1/(i*log(i)**2), (i, 2, oo))", "Sum(sin(i**2)/i, (i, 1, oo))",
        "Sum(Abs(sin(i))/i, (i, 1, oo))", "Product(1 + 1/i, (i, 1, oo))",
        "Limit(Integral(t*exp(-t*s), (s, 0, 1)), t, oo)", "Limit(Integral(t/(t**2 + s**2), (s, -1, 1)), t, 0)",
        "Limit(Piecewise((sqrt(-t), t < 1), (0, True)), t, 0)",
        "sign(Integral(t, (t, -1, 1)) + log(1 + exp(-10000)))", "1/log(1 + exp(-10000))",
    ],
)  # fmt: skip
def test_what_is_beyond_the_methods_gets_no_sharp_value_and_no_finding(text):
    with suppress(Unresolved):
        assert not value(text).rad() < 0.5


@pytest.mark.parametrize(
    ("text", "at", "fault"),
    [
        ("Derivative(Heaviside(x), x)", 0, NoValue),
        ("Derivative(Abs(x), x)", 0, Singular),
        ("Derivative(besselj(x, 1), x)", 1, Unresolved),
        ("Derivative(Integral(Abs(t - x), (t, 0, 1)), x)", sp.S.Half, Unresolved),
        ("Integral(Piecewise((1/x, t > 1), (0, True)), (t, 0, 1))", 0, Unresolved),
        ("Limit(t/x, t, 0)", 0, Singular),
        ("Limit(t/(n - 3), t, 0)*x", 1, NoValue),
        ("1/(x + Abs(x))", -1, NoValue),
        ("oo", 0, Divergent),
    ],
)
def test_at_a_singular_point(text, at, fault):
    with pytest.raises(fault):
        ball_or_limit(Evaluator(), expression(text), {X: sp.S(at), NAMES["n"]: sp.S(3)}, 30)


def gap(left, right, *requires, **point):
    statement = Statement(expression(left), expression(right), 0.0, tuple(map(expression, requires)))
    return gap_at(statement, {NAMES[name]: sp.S(x) for name, x in point.items()}, Evaluator())


def test_where_a_statement_says_nothing():
    assert gap("x", "1", "x > 0", x=-1) is None
    assert gap("1/x", "1", x=0) is None
    assert gap("Integral(exp(-z*t), (t, 0, oo))", "Integral(1/(1 + z*t**2), (t, 0, oo))", z=0) is None
    assert gap("Integral(exp(-x*t), (t, 0, oo))", "Integral(1/(1 + x**2*t**2), (t, 0, oo))", x=0).differs
    for sides in (("Limit(sin(t), t, oo)", "oo"), ("oo", "Limit(sin(t), t, oo)")):
        with pytest.raises(Unresolved):
            gap(*sides)
