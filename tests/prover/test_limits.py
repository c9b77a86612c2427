"""A limit by series is right, or is refused. `test_series.py` has the remainders."""

from contextlib import suppress

import pytest
import sympy as sp
from expressions import NAMES, expression
from flint import arb

from foundsym.prover.faults import Divergent, NotReal, Singular, Unresolved
from foundsym.prover.limits import limit_at_zero
from foundsym.prover.series.arithmetic import TooShort, single, unknown
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import Near, Scale, U
from foundsym.prover.series.sequences import in_exponentials
from foundsym.prover.series.special import AT_ZERO
from foundsym.prover.signs import sign_of

HIDDEN_ZERO = "log(1 + exp(-10000))"  # no precision in use tells it from zero


def limit(text, is_real=True):
    """As U falls to zero."""
    hidden = {"tiny": expression(HIDDEN_ZERO), "one": expression("sin(1)**2 + cos(1)**2")}
    return limit_at_zero(expression(text, U=U, **hidden), is_real, sign_of).exact


@pytest.mark.parametrize(
    "text",
    [
        "Abs(sin(1/U))", "floor(1/U) - 1/U", "sign(sin(1/U))", "sign(sin(1/U) + cos(2/U))", "exp(sin(1/U))",
        "1/(Abs(sin(1/U)) + U)", "Abs(sin(1/U))/U", "U*(2 + sin(1/U))**(1/U)", "(U - 1)**p", "(-U)**(1/U)",
        "(U - 1)**(2 + U*sin(1/U))", "besselj(p, -1 + U)", "besselj(p, -1/U)", "besselj(U, 1)", "besselj(U, 1 + U)",
        "x*sqrt(U)/sqrt(U + x)", "sign(x + U)", "tiny/U", "sign(tiny + U**2 - U)", "floor(x + U)", "exp(exp(1/U))",
        "exp(-exp(1/U)*sin(1/U))", "exp(sqrt(-log(U)))*U", "log(U)**2*(-log(U))**x", "besselj(x, U)", "expint(x, U)",
        "struveh(5, 1/U)/U**-4", "expint(-1/3, 1/U)", "erfinv(U)", "Mod(1/U, 2)*U", "arg(U - 1)", "besselk(1/U, 1)",
        "atan(sin(1/U))", "U*Piecewise((nan, U < 1), (0, True))",
        "U*Integral(t/U, (t, 0, 1))", "U*tan(1/U)",
        "U*Piecewise((1/U, sin(1/U) > 0), (0, True))", "sqrt(1/U*sin(1/U))*U", "U*sqrt(sin(1/U))", "U*I",
        "exp(U**-pi)*U", "U**tiny - 1 + 1/U - U**(tiny - 1)", "U*exp(x*sin(1/U))",
        "bessely(one, U)*U", "besselk(one, U)*U**3", "besselj(m, U)/U**m", "expint(p + 1, U)", "struveh(m, U)/U**m",
        "U*gamma(1 - 2*Abs(sin(1/U)))", "elliptic_f(1 + U, 1/2 + U)", "(-1 - U)**(1/U + U)", "(U - 1)**(2 + U*one - U)",
        "U*Piecewise((1, x > 0))", "U**-one - 1/U", "U**(one - 1) - 1",
    ],
)  # fmt: skip
def test_no_finding_where_the_series_cannot_tell(text):
    with pytest.raises(Unresolved):
        limit(text)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(-1 + I*U)", "log(-1 - I*U)", "sign(I + U, evaluate=False)", "Ei(-1 + I*U)", "asin(2 + I*U)",
        "sign(1 + I + U, evaluate=False)", "sqrt(exp(I/U))", "exp(-exp(I/U)/U)", "arg(-1 + I*U, evaluate=False)",
        "log(exp(I/U))*U", "U*sin(I/U + sin(1/U))", "sign(sqrt(U - 1))", "log(U**asin(2))/log(U)",
    ],
)  # fmt: skip
def test_a_complex_value_is_not_taken_for_a_real_one(text):
    with pytest.raises(Unresolved):
        limit(text, is_real=False)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(U - 1)",
        "log(U - 1)",
        "acos(2 - U)",
        "acosh(1 - U)",
        "acos(1 + U)",
        "(U - 1)**U",
        "besselk(1/3, U - 1)",
        "besselj(1/3, -1/U)",
    ],
)
def test_not_real(text):
    with pytest.raises(NotReal):
        limit(text)


@pytest.mark.parametrize("text", ["log(Abs(U - 1) + U - 1)", "1/(Abs(U - 1) + U - 1)", "zoo*U + 1", "oo"])
def test_singular_throughout(text):
    with pytest.raises(Singular):
        limit(text)


@pytest.mark.parametrize(("text", "sign"), [("1/U", 1), ("-log(U)", 1), ("sin(1/U)", 0), ("sin(1/U) + 2", 0)])
def test_divergent(text, sign):
    with pytest.raises(Divergent) as found:
        limit(text)
    assert found.value.sign == sign


def test_what_grows_off_the_real_axis_tends_to_neither_infinity():
    with pytest.raises(Divergent) as found:
        limit("(1 + I)/U", is_real=False)
    assert found.value.sign == 0


def test_the_parts_of_a_series_are_not_told_while_they_may_mix():
    near = Near(arb(1) / 4, 4, True, sign_of)
    with pytest.raises(TooShort):
        unknown(near, arb(1)).split()
    with pytest.raises(Unresolved):
        single(near, 1, Scale(phase=((sp.S(-1), sp.S(0), sp.I),))).sign()
    with pytest.raises(Unresolved):
        single(near, sp.I).sign()


@pytest.mark.parametrize("text", ["(-1)**(i/2)", "x**i"])
def test_only_a_whole_power_of_a_negative_number_is_a_wave(text):
    assert in_exponentials(expression(text), NAMES["i"]) == expression(text)


def test_a_sign_that_is_not_known_is_no_sign():
    with pytest.raises(Unresolved):
        Near(arb(1) / 4, 4, True, sign_of).sign(NAMES["x"])


@pytest.mark.parametrize("function", [sp.bessely, sp.expint])
def test_an_order_that_is_whole_in_disguise_has_no_series(function):
    small = series_of(U, Near(arb(1) / 4, 4, True, sign_of))
    with pytest.raises(Unresolved, match="whole"):
        AT_ZERO[function](expression("sin(1)**2 + cos(1)**2"), small)


def test_a_series_follows_one_argument():
    with pytest.raises(Unresolved):
        limit("(elliptic_e(1/2 + U, -1 - U) - elliptic_e(1/2, -1))/U")
    assert not series_of(expression("elliptic_f(1 + U, 1/2 + U)", U=U), Near(arb(1) / 64, 4, True, sign_of)).terms


def test_no_series_is_taken_for_that_of_another_function():
    with suppress(Unresolved):
        assert limit("elliptic_e(1, U)") == 1
    assert limit("struveh(-3/2, U)/U**(3/2)").equals(expression("-sqrt(2/pi)/3"))


@pytest.mark.parametrize(
    ("text", "true"),
    [("asin(1 - U)", "pi/2"), ("gamma(U - 2)*U", "1/2"), ("U*Abs(sin(1/U))", "0"), ("exp(-exp(1/U))/U", "0")],
)
def test_values(text, true):
    assert sp.simplify(limit(text) - expression(true)) == 0


@pytest.mark.parametrize(
    "text",
    [
        "Abs(U - 1/100)", "sqrt(1 - 100*U)", "floor(100*U)", "log(I - 1 - 15*I*U/2)", "log(I/100 - 1 - I*U/10)",
        "elliptic_e(1 - 9*U)", "exp(-exp(1/U)*(1 - 100*U))",
    ],
)  # fmt: skip
def test_a_series_does_not_claim_an_interval_with_a_singular_point_in_it(text):
    near = Near(arb(1) / 4, 4, "I" not in text, sign_of)
    series = series_of(expression(text, U=U), near)
    assert near.is_too_wide or not series.bound().is_finite()


@pytest.mark.parametrize(
    "scale", [Scale(sp.S(-1)), Scale(sp.S(0), sp.S(1)), Scale(phase=((sp.S(-1), sp.S(0), sp.S(1)),))]
)
def test_what_grows_has_no_supremum(scale):
    assert not Near(arb(1) / 4, 4, True, sign_of).supremum(scale).is_finite()
