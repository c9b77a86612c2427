"""Each family of integrals, against mpmath's quadrature or a textbook's value."""

import mpmath
import pytest
import sympy as sp
from sympy import besselj, cos, cosh, exp, log, oo, pi, sin, sqrt

from foundsym import Derivation, DerivationError, Variable
from foundsym.cas.families.tables import tabulated

a, b, z = (Variable(name, 0, oo, ends="()") for name in "abz")
t, x, y = (Variable(name) for name in "txy")
k, n = Variable("k", 0, oo), Variable("n", 1, oo, integer=True)
DAMPING = Variable("xi", 0, 1, ends="()")
POINT = {
    DAMPING: sp.Rational(1, 4),
    a: sp.Rational(13, 10),
    b: sp.Rational(7, 10),
    z: sp.Rational(9, 10),
    x: sp.Rational(-17, 10),
    n: 3,
}

FAMILIES = {
    "polynomial": ((t + a) ** 3 * y, (t, 0, b), (y, 0, a)),
    "Boussinesq over a rectangle": (z**3 / sqrt(t**2 + y**2 + z**2) ** 5, (t, 0, a), (y, 0, b)),
    "Flamant under a triangular load": (t * z**3 / ((x - t) ** 2 + z**2) ** 2, (t, 0, a)),
    "Mindlin along a pile": (1 / sqrt(a**2 + (z - t) ** 2) + t * z / sqrt(a**2 + (z + t) ** 2) ** 3, (t, 0, b)),
    "Hertz on the axis": (sqrt(a**2 - t**2) * t / sqrt(t**2 + z**2) ** 5, (t, 0, a)),
    "Froehlich": (t * z**b / (t**2 + z**2) ** (b / 2 + 1), (t, 0, a)),
    "the settlement of a strip": (log(abs(x - t)), (t, -a, a)),
    "a ring off the axis": (1 / sqrt(a**2 + b**2 + z**2 - 2 * a * b * cos(t)), (t, 0, 2 * pi)),
    "a disk from outside": (t * sp.elliptic_k(4 * (1 + a) * t / (1 + a + t) ** 2) / (1 + a + t), (t, 0, 1)),
    "rings around a point": (t * (1 + t) * sp.elliptic_e(4 * t / (1 + t) ** 2), (t, 0, DAMPING)),
    "odd in the cosine": (1 / cos(t) ** 3, (t, 0, pi / 4)),
    "Lipschitz and Hankel": (k * exp(-k * z) * besselj(0, k * a), (k, 0, oo)),
    "a punch": ((a * k + 1) * exp(-k * z) * sin(k) / k, (k, 0, oo)),
    "a strip by Fourier": ((1 + k * z) * exp(-k * z) * sin(k * a) * cos(k * x) / k, (k, 0, oo)),
    "poles that cancel": (exp(-k * z) * (sin(k) - k * cos(k)) / k**3, (k, 0, oo)),
    "Sonine": (t * sqrt(a**2 - t**2) * besselj(0, b * t), (t, 0, a)),
    "Fourier-Bessel": (t**3 * besselj(0, b * t), (t, 0, a)),
    "Fourier": (t * (a - t) * sin(n * pi * t / a), (t, 0, a)),
    "hyperbolic": (t * cosh(b * t) * sin(t), (t, 0, a)),
    "Bessel's integral": (cos(a * cos(t)) * sin(t) ** 2, (t, 0, pi / 2)),
    "Theis": (exp(-(b**2) / t) / t, (t, 0, a)),
    "a plane source of heat": (exp(-(b**2) / t) / sqrt(t), (t, 0, a)),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_against_quadrature(name):
    f, *limits = FAMILIES[name]
    work = Derivation()
    value = work.integrate(f, *limits)
    plain = sp.lambdify([limit[0] for limit in limits], f.subs(POINT), "mpmath")
    spans = [[float(sp.S(end).subs(POINT)) for end in ends] for _, *ends in limits]
    spans = [mpmath.linspace(0, 50, 26) if span[1] == oo else span for span in spans]  # exp(-45) is left out
    assert float(value.subs(POINT)) == pytest.approx(float(mpmath.quad(plain, *spans).real), rel=1e-10)
    assert not value.has(sp.I) and not any("SymPy" in step.text for step in work.steps)


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        (sin(k * a) / k, pi / 2),  # Dirichlet
        (sin(k * a) ** 2 / k**2, pi * a / 2),
        ((exp(-a * k) - exp(-b * k)) / k, log(b / a)),  # Frullani
        (besselj(1, k * a) ** 2 / k**2, 4 * a / (3 * pi)),  # the mean settlement of a disk
        ((sin(k * a) - k * a * cos(k * a)) ** 2 / k**6, pi * a**5 / 15),  # Parseval, for a parabola
        (
            sp.expand_func(sp.jn(2, k)) * besselj(0, k * DAMPING) / k**2,
            pi * (8 - 8 * DAMPING**2 + 3 * DAMPING**4) / 128,
        ),
        (  # Hertz's contact
            2 * sin(k) * besselj(0, k * DAMPING) / k**3 - 2 * cos(k) * besselj(0, k * DAMPING) / k**2,
            pi * (2 - DAMPING**2) / 4,
        ),
        (k * sin(k * a) / (k**2 + b**2), pi * exp(-a * b) / 2),  # Laplace
        (cos(k * a) / (k**4 + 4 * b**4), pi * exp(-a * b) * (cos(a * b) + sin(a * b)) / (8 * b**3)),  # Hetenyi
        (1 / ((1 - k**2) ** 2 + 4 * DAMPING**2 * k**2), pi / (4 * DAMPING)),  # the response to white noise
        (k * besselj(0, k * a) / (k**2 + b**2), sp.besselk(0, a * b)),
        (k * besselj(0, k * a) / (k**4 + 1), -mpmath.kei(0, 1.3)),  # Hertz's floating plate
        (besselj(1, k * a) / (k**4 + 1), 1 / a + mpmath.diff(lambda r: mpmath.ker(0, r), 1.3)),  # under a disk
        (1 / sqrt(k * (k + 1) * (k + DAMPING**2)), mpmath.pi / mpmath.agm(1, 0.25)),  # an elliptic punch
    ],
    ids=str,
)
def test_textbook_values_to_infinity(f, expected):
    assert float(Derivation().integrate(f, (k, 0, oo)).subs(POINT)) == pytest.approx(float(sp.S(expected).subs(POINT)))


@pytest.mark.parametrize(
    "f",
    [
        k**2 / (a * k**4 + b * k),
        (1 + k**2) / (a * k**5 + b) ** 2,
        k / sqrt(a * k**3 + b) ** 3,
        k**DAMPING / (a * k**3 + b),
    ],
    ids=str,
)
def test_a_binomial_with_symbolic_weights(f):
    expected = mpmath.quad(sp.lambdify(k, f.subs(POINT), "mpmath"), [0, 1, mpmath.inf])
    assert float(Derivation().integrate(f, (k, 0, oo)).subs(POINT)) == pytest.approx(float(expected), rel=1e-9)


def test_the_variable_is_rescaled_where_that_helps():
    f = 1 / ((a * k**3 + b) * (k + 1))
    expected = mpmath.quad(sp.lambdify(k, f.subs(POINT), "mpmath"), [0, 1, mpmath.inf])
    assert float(Derivation(seconds=6).integrate(f, (k, 0, oo)).subs(POINT)) == pytest.approx(float(expected))


def test_the_stress_under_a_punch_holds_at_the_surface():
    depth = Variable("z", 0, oo)
    stress = Derivation().integrate((depth * k + 1) * exp(-k * depth) * sin(k) / k, (k, 0, oo))
    assert stress.subs(depth, 0) == pi / 2


def test_a_matrix_is_integrated_entry_by_entry():
    shapes = sp.Matrix([1 - t / a, t / a])
    assert Derivation().integrate(shapes * shapes.T, (t, 0, a)) == a / 6 * sp.Matrix([[2, 1], [1, 2]])


def test_loads_at_a_point_or_on_a_part():
    c, mode = Variable("c", 0, 1, ends="()"), sin(pi * t)
    assert Derivation().integrate((sp.DiracDelta(2 * t - 2 * c) + 1) * mode, (t, 0, 1)) == sin(pi * c) / 2 + 2 / pi
    assert Derivation().integrate(sp.Heaviside(t - c) * mode, (t, 0, 1)).equals((1 + cos(pi * c)) / pi)
    with pytest.raises(DerivationError, match="known side"):
        Derivation().integrate(sp.DiracDelta(t - a) * mode, (t, 0, 1))


def test_modes_are_orthogonal_unless_they_meet():
    m = Variable("m", 1, oo, integer=True)
    value = Derivation().integrate(sin(m * pi * t) * sin(n * pi * t), (t, 0, 1))
    assert (value.subs({m: 2, n: 2}), value.subs({m: 2, n: 3})) == (sp.S.Half, 0)


@pytest.mark.parametrize(
    "f",
    [exp(-k * z) * cos(k) / k, (k + 1) * sin(k) / k, cos(k * a) / (k**2 - 1), sin(k) / k**2, k**2 / (a * k**3 + b)],
    ids=str,
)
def test_what_diverges_is_refused(f):
    with pytest.raises(DerivationError):
        Derivation(seconds=4).integrate(f, (k, 0, oo))


@pytest.mark.parametrize("top", [sin(k) - 2 * k * cos(k), sin(k) + k * cos(k), sin(k) - k * cos(k) + k**4 * sin(k)])
def test_what_only_looks_like_a_spherical_bessel_function_is_not_tabulated(top):
    assert tabulated(top * besselj(0, k) / k**3, k, sp.S.Zero, oo) is None  # each diverges


def test_a_failure_names_the_term_that_resisted():
    with pytest.raises(DerivationError, match=r": exp\(sin\(t\)\) resisted"):
        Derivation(seconds=4).integrate(t**2 + 1 / sqrt(1 + t**2) + exp(sin(t)), (t, 0, a))
