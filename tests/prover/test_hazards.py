"""The table of hazards against mpmath: wherever a function is not real, not finite or not smooth, it says so."""

import pytest
import sympy as sp
from expressions import NAMES, expression

from foundsym.model.hazards import Kind, hazards_at, hazards_in, is_charted, is_complex_valued

X = NAMES["x"]
# A function of x; where it has no finite value or is not smooth; and where it is not real.
TABLE = [
    ("1/x", 0, None), ("x**k", 0, None), ("x**(1/3)", 0, -1), ("log(x)", 0, -1), ("Ci(x)", 0, -1),
    ("loggamma(x)", -2, -0.5), ("tan(x)", "pi/2", None), ("cot(x)", "pi", None), ("tanh(x)", "I*pi/2", None),
    ("sech(x + I*pi/3)", "I*pi/6", None), ("coth(x)", 0, None), ("asin(x)", 1, -2), ("atan(x)", "I", None),
    ("acot(x)", 0, None), ("asinh(x)", "I", None), ("acosh(x)", 1, 0), ("atanh(x)", -1, 2), ("acoth(x)", 1, 0.5),
    ("asec(x)", 0, 0.5), ("atan2(x, -1)", 0, None), ("arg(-1 + I*x)", 0, None), ("Abs(x)", 0, None),
    ("Max(x, 1)", 1, None), ("sign(x)", 0, None), ("DiracDelta(x)", 0, None), ("floor(x)", 3, None), ("x < 2", 2, None),
    ("gamma(x)", -3, None), ("polygamma(1, x)", -1, None), ("factorial(x)", -1, None), ("binomial(x, 1/2)", -1, None),
    ("beta(1/2, x)", 0, None), ("besselj(1/3, x)", 0, -1), ("struveh(1/3, x)", 0, -1), ("besselk(0, x)", 0, -1),
    ("lowergamma(x, 2)", -1, None), ("elliptic_k(x)", 1, 2), ("elliptic_e(x)", 1, 2), ("elliptic_e(x, 2)", "pi/4", 3),
    ("elliptic_f(x, 2)", "pi/4", 3), ("elliptic_pi(2, x, 1/2)", "pi/4", None), ("elliptic_pi(1/2, x)", 1, 2),
    ("Ei(x)", 0, None), ("LambertW(x)", "-1/e", -1), ("LambertW(x, -1)", 0, -1), ("polylog(3, x)", 1, 2),
    ("zeta(x)", 1, None), ("zeta(3, x)", -1, None),
]  # fmt: skip


def gaps_at(text, place):
    function = expression(text)
    hazards = [hazard for part in sp.preorder_traversal(function) if part.args for hazard in hazards_at(part)]
    return [(hazard, hazard.gap.subs(X, sp.nsimplify(expression(str(place))))) for hazard in hazards]


@pytest.mark.parametrize(("text", "singular", "complex_at"), TABLE)
def test_each_singular_point_and_cut_is_listed(text, singular, complex_at):
    assert any(gap == 0 for _, gap in gaps_at(text, singular))
    if complex_at is not None:
        value = sp.lambdify(X, expression(text), "mpmath")(complex_at)
        assert abs(complex(value).imag) > 1e-3
        assert any(hazard.has_cut and gap < 0 for hazard, gap in gaps_at(text, complex_at))


def test_the_cut_of_acot_lies_between_its_branch_points():
    assert any(hazard.kind != Kind.JUMP and gap.is_negative for hazard, gap in gaps_at("acot(x)", "I/2"))


def test_a_polygamma_function_of_fractional_order_has_a_cut():
    assert any(hazard.has_cut for hazard in hazards_at(expression("polygamma(1/2, x)")))


@pytest.mark.parametrize("text", ["Mod(x, 2)", "LambertW(x, -1)", "polygamma(1/2, x)", "DiracDelta(x)", "erfinv(x)"])
def test_what_the_table_does_not_know_in_full(text):
    assert not is_charted(expression(text))


@pytest.mark.parametrize("text", ["LambertW(x)", "polygamma(1, x)"])
def test_what_it_does_know(text):
    assert is_charted(expression(text))


def test_a_bound_variable_has_no_hazards_outside():
    assert not hazards_in(expression("Integral(1/t, (t, 1, x))"))


def test_a_modulus_is_real():
    assert is_complex_valued(expression("x + I")) and not is_complex_valued(sp.Abs(X + sp.I, evaluate=False))
