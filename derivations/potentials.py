"""Integrals of the static Green's functions over pairs of cells."""

from collections.abc import Callable
from functools import cache
from itertools import product
from math import comb

import sympy as sp

from foundsym import METRE, Derivation, Equal, Grouped, Source, Topic, Variable

PAPER = Source("Iguchi and Luco 1980", "Eq. 4")
# The series serves beyond _FAR times the largest offset within the pair. The closed form cancels as _FAR^4,
# and the series converges as _FAR^-_ORDER: these hold both below 1e-13.
_ORDER, _FAR = 30, sp.Rational(9, 4)
# A length this much below another counts as none, or their ratio could overflow. It is about 1e-40, and a power of
# two so that the comparison is exact.
_SLIGHT = sp.Integer(2) ** -133

dx, dy = (
    Variable(f"d{axis}", -sp.oo, sp.oo, f"offset of the centres in {axis}", METRE, "()", (-1e6, 1e6)) for axis in "xy"
)
a1, b1, a2, b2 = (
    Variable(f"{side}{cell}", 0, sp.oo, f"side of cell {cell} along {axis}", METRE, "()", typical=(0.5, 2))
    for cell in "12"
    for side, axis in ("ax", "by")
)


def _ratio(name: str) -> Variable:
    return Variable(name, 0, sp.oo, "ratio of the two lengths", ends="[)", typical=(1e-40, 1e40))


def declare_rectangles(topic: Topic) -> None:
    """The mean of 1/r is a fourth difference of Phi, the integral of (X - x)(Y - y)/r over 0..X, 0..Y."""
    work, u = Derivation(), _ratio("u")
    x, v = Variable("x", 0, 1), Variable("v", 0, sp.oo)
    below = work.note("Below the diagonal, with X = 1, Y = u and y = x v", (1 - x) * (u - x * v) / sp.sqrt(1 + v**2))
    limits = (x, 0, 1), (v, 0, u)
    half = topic.formula("triangle_potential", work.integrate(below, *limits), (u,), "Half of Phi(1, u)", PAPER,
                         steps=work.steps, integral=sp.Integral(below, *limits))  # fmt: skip

    def phi(X: sp.Expr, Y: sp.Expr) -> sp.Expr:
        return X**3 * half(Y / X) + Y**3 * half(X / Y)

    X, Y = (Variable(name, 0, sp.oo, "offset", METRE, "[)", typical=(1e-9, 1e9)) for name in "XY")
    work.prove(
        "Phi differentiates back to 1/r",
        (X**3 * half.exact.subs(u, Y / X) + Y**3 * half.exact.subs(u, X / Y)).diff(X, 2, Y, 2),
        1 / sp.sqrt(X**2 + Y**2),
    )
    corner = topic.formula(
        "corner_potential",
        sp.Piecewise((phi(X, Y), (X > _SLIGHT * Y) & (Y > _SLIGHT * X)), (0, True)),
        (X, Y),
        "Phi, whose derivative twice in X and twice in Y is 1/r; taken as 0 past a ratio of 1e40",
        PAPER,
        unit=METRE**3,
        steps=work.steps,
    )

    def edges(offset: sp.Expr, first: sp.Expr, second: sp.Expr) -> list[tuple[int, sp.Expr]]:
        return [
            (i * j, abs(Grouped(offset + Grouped(i * first + j * second) / 2))) for i, j in product((1, -1), repeat=2)
        ]

    size = Grouped(a1 + b1 + a2 + b2)  # the unit of length, so that no cube overflows
    scaled = {length: Grouped(length / size) for length in (dx, dy, a1, b1, a2, b2)}
    corners = product(edges(dx, a1, a2), edges(dy, b1, b2))
    closed = sp.Add(*(i * j * corner(along, across) for (i, along), (j, across) in corners)) / (a1 * b1 * a2 * b2)
    series, is_far = _series(), dx**2 + dy**2 > _FAR**2 * ((a1 + a2) ** 2 + (b1 + b2) ** 2) / 4
    work.note(f"Far apart the sixteen terms cancel, so there the Taylor series to order {_ORDER} is averaged instead")
    topic.formula(
        "mean_inverse_distance",
        sp.Piecewise((series, is_far), (closed, True)).xreplace(scaled) / size,
        (dx, dy, a1, b1, a2, b2),
        "Mean of 1/r between two rectangles",
        PAPER,
        unit=1 / METRE,
        steps=work.steps,
        ulps=450,
    )
    # Two unlike cells, at the distance where the series takes over, in four directions.
    pairs = [
        {a1: 2, a2: 1, b1: 1, b2: 3, dx: p * _FAR / sp.S(2), dy: q * _FAR / sp.S(2)}
        for p, q in ((5, 0), (4, 3), (3, 4), (0, 5))
    ]
    sides = (sp.Matrix([side.xreplace(pair) for pair in pairs]) for side in (series, closed))
    topic.claim("Far apart, the series equals the closed form", Equal(next(sides), next(sides), rtol=1e-13), PAPER)


def _series() -> sp.Expr:
    """Odd moments vanish. Lengths are in units of the distance, and C is the squared cosine of its direction."""
    x, y, C = sp.symbols("x y C", positive=True)
    distance = sp.sqrt(Grouped(dx**2 + dy**2))
    own = [sp.integrate(x**n, (x, -sp.S.Half, sp.S.Half)) for n in range(_ORDER + 1)]

    @cache
    def moment(order: int, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        """Of the difference of two uniform variables, over order!"""
        p, q = (Grouped(side**2 / Grouped(dx**2 + dy**2)) for side in (first, second))
        terms = (
            comb(order, n) * own[n] * own[order - n] * p ** (n // 2) * q ** ((order - n) // 2)
            for n in range(0, order + 1, 2)
        )
        return Grouped(sp.Add(*terms) / sp.factorial(order))

    def slope(polynomial: sp.Poly, power: int, variable: sp.Symbol) -> sp.Poly:
        """The derivative of polynomial/r^power, times r^(power + 2)."""
        return polynomial.diff(variable) * (x**2 + y**2) - power * variable * polynomial

    def twice(polynomial: sp.Poly, power: int, variable: sp.Symbol) -> sp.Poly:
        return slope(slope(polynomial, power, variable), power + 2, variable)

    total, along_x = sp.S.Zero, sp.Poly(1, x, y)
    cosine_squared = Grouped(dx**2 / Grouped(dx**2 + dy**2))
    for i in range(0, _ORDER + 1, 2):
        top, row = along_x, sp.S.Zero
        for j in range(0, _ORDER + 1 - i, 2):
            in_cosine = sum(c * sp.Poly(C) ** (p // 2) * sp.Poly(1 - C) ** (q // 2) for (p, q), c in top.terms())
            row += moment(j, b1, b2) * sp.horner(in_cosine).xreplace({C: cosine_squared})
            top = twice(top, 2 * (i + j) + 1, y)
        total += moment(i, a1, a2) * Grouped(row)
        along_x = twice(along_x, 2 * i + 1, x)
    return total / distance


def declare_edges(topic: Topic) -> None:
    """For polygons. Each static function is a second derivative of r, so Gauss' theorem, used twice,
    turns its integral over two cells into a sum over their edges of the double integral of r."""
    work = Derivation()
    x, y = (Variable(name, 0, sp.oo, ends="()") for name in "xy")
    r = sp.sqrt(x**2 + y**2)
    work.prove("1/r, cos(2 theta)/r and sin(2 theta)/r are second derivatives of r",
               sp.Matrix([r.diff(x, 2) + r.diff(y, 2), r.diff(y, 2) - r.diff(x, 2), -2 * r.diff(x, y)]),
               sp.Matrix([1 / r, (x**2 - y**2) / r**3, 2 * x * y / r**3]))  # fmt: skip

    u, v = _ratio("u"), Variable("v", 0, sp.oo)
    s, t, p, q = (Variable(name, -sp.oo, sp.oo, "distance along an edge", METRE, "()", (-1e3, 1e3)) for name in "stpq")
    d, f = (Variable(name, 0, sp.oo, "distance from its line", METRE, "[)", (1e-12, 1e3)) for name in "df")
    along = Variable("s", 0, sp.oo, "distance along an edge", METRE, "[)", (1e-12, 1e3))
    formulas = []
    for name, power, weight, meaning in (
        ("edge_integral", 2, 1, "The integral of r along an edge, from the foot of the perpendicular"),
        ("parallel_corner", 3, u - v, "Its second difference is the double integral of r over two parallel edges"),
    ):
        integrand = weight * sp.sqrt(1 + v**2)
        scaled = topic.formula(f"unit_{name}", work.integrate(integrand, (v, 0, u)), (u,), f"{name} at a unit distance",
                               steps=work.steps, integral=sp.Integral(integrand, (v, 0, u)))  # fmt: skip
        on_line = work.limit(scaled.exact / u**power, u, sp.oo) * along**power
        formulas.append(
            topic.formula(
                name,
                sp.Piecewise((d**power * scaled(along / d), d > _SLIGHT * along), (on_line, True)),
                (along, d),
                meaning,
                unit=METRE**power,
                steps=work.steps,
            )
        )
        if name == "edge_integral":
            unit_edge = scaled.exact

    # r is of degree 1 in the distances s and t from where two lines meet, so Euler's theorem gives the primitive.
    def primitive(edge: Callable[[sp.Expr, sp.Expr], sp.Expr], s: sp.Expr, t: sp.Expr, *ends: sp.Expr) -> sp.Expr:
        return (s * edge(*ends[:2]) + t * edge(*ends[2:])) / 3

    slant = Variable("m", 0, sp.oo, "tangent of half the angle between the edges", ends="()")
    cosine, sine = (1 - slant**2) / (1 + slant**2), 2 * slant / (1 + slant**2)
    skew = primitive(
        lambda a, b: b**2 * unit_edge.subs(u, a / b), x, y, y - x * cosine, x * sine, x - y * cosine, y * sine
    )
    work.prove("the corner term differentiates back to r", skew.diff(x, y), sp.sqrt(x**2 + y**2 - 2 * x * y * cosine))
    topic.formula(
        "skew_corner",
        primitive(lambda a, b: sp.sign(a) * formulas[0](abs(a), b), s, t, p, d, q, f),
        (s, t, p, d, q, f),
        "Its second difference is the double integral of r over two edges that are not parallel; "
        "(p, d) places the second point from the first along and across its own edge, and (q, f) the reverse",
        unit=METRE**3,
        steps=work.steps,
    )
