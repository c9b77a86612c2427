"""Boundary-value problems, against their textbook solutions."""

import mpmath
import pytest
import sympy as sp
from sympy import DiracDelta, Heaviside, besselj, besselk, cos, cosh, exp, oo

from foundsym import Derivation, DerivationError, InputError, Variable

x, w = Variable("x", 0, oo), sp.Function("w")
a, k = (Variable(name, 0, oo, ends="()") for name in "ak")
c, xi = Variable("c", 0, 1, ends="()"), Variable("xi", 0, 0.5, ends="(]")
POINT = {
    x: sp.Rational(3, 5),
    a: sp.Rational(13, 10),
    k: sp.Rational(7, 10),
    c: sp.Rational(1, 4),
    xi: sp.Rational(1, 9),
}


def slope(order, place=x):
    return w(x).diff(x, order).subs(x, place)


def laplacian(f):
    return f.diff(x, 2) + f.diff(x) / x


HINGED = [w(0), w(1), slope(2, 0), slope(2, 1)]
DAMPED = k / sp.sqrt(1 + 2 * sp.I * xi)
SOIL = k - a**2 + sp.I * c * a  # its real part takes either sign
BETA = (SOIL / (4 * xi)) ** sp.Rational(1, 4)
PROBLEMS = {
    "damped axial pile": (xi * slope(2) - SOIL * w(x), {w(0): 1, w(oo): 0}, exp(-x * sp.sqrt(SOIL / xi))),
    "damped lateral pile": (
        xi * slope(4) + SOIL * w(x),
        [w(0) - 1, slope(1, 0), w(oo)],
        exp(-BETA * x) * (cos(BETA * x) + sp.sin(BETA * x)),
    ),
    "a damped beam under two loads": (  # Hetenyi's infinite beam, with the load and its mirror image
        xi * slope(4) + SOIL * w(x) - DiracDelta(x - 1),
        [slope(1, 0), slope(3, 0), w(oo)],
        sum(BETA / (2 * SOIL) * exp(-BETA * d) * (cos(BETA * d) + sp.sin(BETA * d)) for d in (1 - x, 1 + x)),
    ),
    "damped half-space": (
        (1 + 2 * sp.I * xi) * slope(2) + k**2 * w(x),
        {w(0): 1, w(oo): 0},
        exp(-sp.I * DAMPED * x),
    ),
    "axial pile": (slope(2) - k**2 * w(x), {w(0): 1, slope(1, a): 0}, cosh(k * (a - x)) / cosh(k * a)),
    "lateral pile": (
        slope(4) + 4 * k**4 * w(x),
        [slope(2, 0), slope(3, 0) - 1, w(oo)],
        exp(-k * x) * cos(k * x) / (2 * k**3),
    ),
    "Lame": (laplacian(w(x)) - w(x) / x**2, {w(a): 1, w(oo): 0}, a / x),
    "clamped plate": (laplacian(laplacian(w(x))) - 1, [w(a), slope(1, a)], (a**2 - x**2) ** 2 / 64),
    "leaky aquifer": (laplacian(w(x)) - k**2 * w(x), {w(a): 1, w(oo): 0}, besselk(0, k * x) / besselk(0, k * a)),
    "shear wedge": (
        (1 + 2 * sp.I * xi) * laplacian(w(x)) + k**2 * w(x),
        {w(1): 1},
        besselj(0, DAMPED * x) / besselj(0, DAMPED),
    ),
    "point load": (slope(4) - DiracDelta(x - c), HINGED, c * (1 - x) * (2 * x - x**2 - c**2) / 6),
    "patch load": (slope(4) - Heaviside(c - x), HINGED, c**2 * (1 - x) * (4 * x - 2 * x**2 - c**2) / 24),
    "load in cases": (slope(2) - sp.Piecewise((1, x < c), (0, True)), [w(0), w(1)], c**2 * (x - 1) / 2),
    "two-parameter soil": (
        slope(4) - 2 * c * slope(2) + w(x),
        [w(0), slope(1, 0) - 1, w(oo)],
        exp(-x * sp.sqrt((1 + c) / 2)) * sp.sin(x * sp.sqrt((1 - c) / 2)) / sp.sqrt((1 - c) / 2),
    ),
    "Airy": (slope(2) + x * w(x), [w(0) - 1, slope(1, 0)], sp.hyper([], [sp.Rational(2, 3)], -(x**3) / 9)),
    "buried load": (slope(2) - k**2 * w(x) + DiracDelta(x - a), [slope(1, 0), w(oo)], exp(-k * a) * cosh(k * x) / k),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_textbook_solutions(name):
    equation, conditions, expected = PROBLEMS[name]
    solution = Derivation().solve_ode(equation, w(x), conditions)
    assert complex(solution.subs(POINT)) == pytest.approx(complex(expected.subs(POINT)), rel=1e-12)


@pytest.mark.parametrize("square", [1, 1 + sp.I, -1 + sp.I])
def test_a_ring_load_on_a_membrane_on_springs_dies_away(square):
    solution = Derivation().solve_ode(laplacian(w(x)) - square * w(x) + DiracDelta(x - 1), w(x), {w(oo): 0})
    rate = mpmath.sqrt(complex(square))
    for place in (0.5, 2, 10):
        green = mpmath.besseli(0, rate * min(place, 1)) * mpmath.besselk(0, rate * max(place, 1))
        assert complex(solution.subs(x, sp.Rational(place)).n(20)) == pytest.approx(complex(green), rel=1e-12)


@pytest.mark.parametrize("load", [0, 1])
def test_an_integer_at_which_only_one_stretch_is_singular_becomes_a_case(load):
    n = Variable("n", 0, 20, integer=True)
    equation = slope(2) + n * (slope(1) - load) - DiracDelta(x - 1)
    solution = Derivation().solve_ode(equation, w(x), [w(0), slope(1, 0) - 1])
    assert solution.subs(n, 0).subs(x, 3) == 5  # the slope is 1, and then 2


def test_a_limit_is_taken_from_its_own_side():
    below, above = (sp.Limit(slope(1), x, 1, side) - 1 for side in "-+")
    for condition, expected in ((below, [1, 1]), (above, [2, 3])):
        solution = Derivation().solve_ode(slope(2) + DiracDelta(x - 1), w(x), [w(0), condition])
        assert [solution.subs(x, place) for place in (1, 2)] == expected


def test_bessels_k_is_not_taken_to_decay_to_the_left():
    y = Variable("y")
    with pytest.raises(DerivationError):
        Derivation().solve_ode(w(y).diff(y, 2) + w(y).diff(y) / y - w(y), w(y), [w(-1) - 1, w(-oo)])


def test_a_modulus_that_is_any_power_of_depth():
    solution = Derivation().solve_ode((x**c * slope(1)).diff(x) + k**2 * w(x), w(x), {w(1): 1, slope(1, 1): 0})
    marched = mpmath.odefun(lambda x, y: [y[1] / x**0.25, -0.49 * y[0]], 1, [1, 0])
    assert float(solution.subs({**POINT, x: 2})) == pytest.approx(float(marched(2)[0]), rel=1e-10)


@pytest.mark.parametrize(
    ("equation", "conditions", "error", "cause"),
    [
        (slope(2) + w(x) ** 2, [w(0), w(1)], InputError, "linear"),
        (slope(2), [slope(1, 0), slope(1, 1) - 1], DerivationError, "no solution"),
        (slope(2) + (a - k) * w(x), [w(0), w(1) - 1], DerivationError, "depends on the sign"),
        (slope(4) + (sp.I * (a - k) - 1) * w(x), [w(0) - 1, slope(1, 0), w(oo)], DerivationError, "branch cut"),
        (slope(4) - DiracDelta(x - a), HINGED, DerivationError, "either side"),
        (slope(2) - DiracDelta(x - 1), [w(0), slope(1, 1)], DerivationError, "just where"),
        (slope(4) - DiracDelta(x - c, 1), HINGED, InputError, "multiple of DiracDelta"),
        (slope(2) + slope(1), [w(oo) ** 2 - 4, w(0) - 1], InputError, "linear"),
        (slope(2), [sp.Integral(w(x), (x, 0, 1)) - 2, w(0)], InputError, "integral"),
        (slope(2) + DiracDelta(x - 1), [w(0), sp.Limit(slope(1), x, 1, "+-") - 1], DerivationError, "no solution"),
        (laplacian(w(x)) - w(x), [w(1) - 1, sp.Limit(exp(2 * x) * w(x), x, oo)], DerivationError, "multiplies"),
        (laplacian(w(x)) - w(x) + 1, [w(1) - 1, w(oo)], DerivationError, "no solution"),
        (slope(2) - abs(x - c), [w(0), w(1)], InputError, "changes its form"),
        (sp.Piecewise((2, x < c), (1, True)) * slope(2) - 1, [w(0), w(1)], InputError, "changes its form"),
    ],
)
def test_what_has_no_one_solution_is_refused(equation, conditions, error, cause):
    with pytest.raises(error, match=cause):
        Derivation().solve_ode(equation, w(x), conditions)
