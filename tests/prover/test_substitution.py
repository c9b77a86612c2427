import pytest
import sympy as sp
from expressions import NAMES, expression

from foundsym.prover.faults import NotReal, Singular, Unresolved
from foundsym.prover.substitution import substituted

X = NAMES["x"]


@pytest.mark.parametrize(
    ("text", "at", "fault"),
    [
        ("1/(1 + 1/x)", "0", Singular), ("exp(-besselk(0, x))", "0", Singular), ("x**(x/2)", "0", Singular),
        ("Abs(sqrt(x) + 1)", "-1", NotReal), ("Piecewise((1, x > 0))", "-1", NotReal), ("sqrt(x)", "-y**2", Unresolved),
        ("Derivative(floor(x), x)", "1/2", Unresolved),
        ("Integral(t/x, (t, 0, x))", "0", Singular),
        ("2**x", "10**9", Unresolved), ("gamma(x)", "10**9", Unresolved),
    ],
)  # fmt: skip
def test_what_sympy_would_hide(text, at, fault):
    with pytest.raises(fault):
        substituted(expression(text), {X: expression(at)}, is_real=True)


@pytest.mark.parametrize(
    ("text", "at", "value"),
    [
        ("Piecewise((1/x, x > 0), (2, True))", "0", "2"),
        ("Sum(i/x, (i, 1, x))", "0", "0"),
        ("Integral(x, (x, 0, x))", "2", "Integral(x, (x, 0, 2))"),
        ("1/gamma(x)", "-1", "0"),
        ("exp(x)", "oo", "oo"),
        ("atan(x)", "10**9", "atan(10**9)"),
    ],
)
def test_values(text, at, value):
    assert substituted(expression(text), {X: expression(at)}, is_real=True) == expression(value)


def test_a_value_is_not_captured_by_a_bound_variable():
    t = NAMES["t"]
    assert substituted(sp.Integral(X * t, (t, 0, 1)), {X: t}).doit() == t / 2
