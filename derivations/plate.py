"""The conforming rectangular plate element of Iguchi and Luco (1980), on [0, hx] x [0, hy].

Its nodes are (0, 0), (hx, 0), (hx, hy) and (0, hy). Each carries w, -dw/dx, dw/dy and d2w/dxdy.
"""

from functools import cache
from itertools import product
from typing import Any

import sympy as sp

from foundsym import KILOGRAM, METRE, NEWTON, Derivation, Grouped, Source, Topic, Variable, written_out
from foundsym.derivations.quantities import size

topic = Topic("plate", "The 16-term rectangular plate element")
PAPER = Source("Iguchi and Luco 1980")

hx, hy = size("hx", "length of the element"), size("hy", "width of the element")
x, y = (size(name, "position in the element", ends="[)") for name in "xy")
D = Variable("D", 0, sp.oo, "flexural rigidity", NEWTON * METRE, "[)", typical=(1e-3, 1e12))
nu = Variable("nu", 0, 0.5, "Poisson's ratio of the plate")
m = Variable("m", 0, sp.oo, "mass per unit area", KILOGRAM / METRE**2, "[)", typical=(1e-3, 1e6))
CORNERS, AREA = ((0, 0), (hx, 0), (hx, hy), (0, hy)), ((x, 0, hx), (y, 0, hy))


def freedoms(w: sp.Matrix, corners: tuple = CORNERS) -> sp.Matrix:
    """The nodal values of each function in the row `w`, one column each."""
    kinds = (w, -w.diff(x), w.diff(y), w.diff(x, y))
    return sp.Matrix.vstack(*(kind.xreplace({x: sp.S(a), y: sp.S(b)}) for a, b in corners for kind in kinds))


def curvatures(w: sp.Matrix) -> sp.Matrix:
    return sp.Matrix.vstack(w.diff(x, 2), w.diff(y, 2), 2 * w.diff(x, y))


work = Derivation()
monomials = work.note("The terms of Eq. 6", sp.Matrix([[x**i * y**j for i, j in product(range(4), repeat=2)]]))
to_coefficients = freedoms(monomials).to_DM().to_field().inv().to_Matrix()
shapes = work.note("Solved for the nodal values", (monomials * to_coefficients).applyfunc(sp.factor))
work.prove("each shape function is 1 in its own freedom and 0 in the others", freedoms(shapes).expand(), sp.eye(16))

# A neighbour of another size, beyond x = hx or y = hy, shares two nodes. Along the common edge,
# w and its normal slope must depend on those nodes alone, and in the same way from both sides.
other = size("k", "size of the neighbour")
for normal, side, shared in ((x, hx, {1: 0, 2: 3}), (y, hy, {3: 0, 2: 1})):
    for order in (0, 1):
        here, beyond = (
            shapes.diff((normal, order)).subs(normal, side),
            shapes.subs(side, other).diff((normal, order)).subs(normal, 0),
        )
        gaps = [here[4 * a + k] - beyond[4 * b + k] for a, b in shared.items() for k in range(4)]
        gaps += [here[i] for i in range(16) if i // 4 not in shared] + [
            beyond[i] for i in range(16) if i // 4 not in shared.values()
        ]
        work.prove(
            f"{('w', 'the normal slope')[order]} is continuous across {normal} = {side}", sp.Matrix(gaps).expand()
        )

inside: dict[str, Any] = {"requires": [x <= hx, y <= hy], "steps": work.steps, "ulps": 32}
for name, rows, meaning in (
    ("shape_functions", shapes.T, "Shape functions"),
    ("shape_gradients", sp.Matrix.vstack(shapes.diff(x), shapes.diff(y)), "Rows d/dx and d/dy of the shape functions"),
    ("shape_curvatures", curvatures(shapes), "Rows d2/dx2, d2/dy2 and 2 d2/dxdy of the shape functions"),
):
    topic.formula(name, rows.applyfunc(sp.factor), (x, y, hx, hy), meaning, PAPER.at("Eq. 6"), **inside)


def in_nodal_terms(integrals: sp.Matrix) -> sp.Matrix:
    inverse = to_coefficients.to_DM().to_field()
    return (inverse.transpose() * integrals.to_DM().to_field() * inverse).to_Matrix()


bending = Derivation(work)
hooke = bending.note("Moments from curvatures, over D", sp.Matrix([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]]))
strain = curvatures(monomials)
stiffness = in_nodal_terms(bending.integrate(strain.T * hooke * strain, *AREA)).applyfunc(cache(sp.factor))
bending.note("The bending energy in the nodal values; its first entry", D * stiffness[0, 0])
bending.prove("the stiffness matrix is symmetric", stiffness, stiffness.T)
bending.prove("rigid motions meet no resistance", (stiffness * freedoms(sp.Matrix([[1, x, y]]))).expand())
# Hooke's matrix is positive definite, so a motion is free of energy only if it is free of curvature.
flat = sp.Matrix(
    [[sp.Poly(entry, x, y).coeff_monomial(term) for entry in strain[row, :]] for row in range(3) for term in monomials]
)
bending.prove("there are exactly three rigid-body modes", len(flat.nullspace()), 3)

# Four unequal elements round the origin, bent to constant curvatures, must leave that node in balance.
a, b = size("a", "length of the left elements"), size("b", "width of the lower elements")
bent, unbalanced = sp.Matrix([[x**2, y**2, x * y]]), sp.zeros(4, 3)
patch: list[tuple[sp.Expr, ...]] = [(0, hx, 0, hy), (-a, 0, 0, hy), (-a, 0, -b, 0), (0, hx, -b, 0)]
for node, (left, right, low, high) in enumerate(patch):
    rows = stiffness[4 * node : 4 * node + 4, :].subs({hx: right - left, hy: high - low}, simultaneous=True)
    unbalanced += rows * freedoms(bent, ((left, low), (right, low), (right, high), (left, high)))
bending.prove("the element passes the constant-curvature patch test", unbalanced.expand())


@cache
def in_shared_terms(entry: sp.Expr) -> sp.Expr:
    """All 256 entries are sums over 30 products, which the kernel then forms once."""
    terms = entry.expand().as_coefficients_dict()
    along, twist, across = D * hy / hx**3, D / (hx * hy), D * hx / hy**3
    if set(terms) == {along, twist, across} and terms[along] == terms[across] and terms[along] * terms[twist] < 0:
        # These three nearly cancel for a square element, unless the square is completed.
        square = Grouped(along) * Grouped(1 - Grouped(hx / hy) ** 2) ** 2
        return terms[along] * square + (terms[twist] + 2 * terms[along]) * Grouped(twist)
    return sp.Add(*(number * Grouped(product) for product, number in terms.items()))


bend, shared = curvatures(shapes), (D * stiffness).applyfunc(in_shared_terms)
bending.prove("regrouping leaves the matrix as it was", written_out(shared).expand(), (D * stiffness).expand())
topic.formula(
    "stiffness_matrix",
    shared,
    (hx, hy, D, nu),
    "Bending stiffness matrix",
    PAPER.at("Eq. 7"),
    steps=bending.steps,
    integral=sp.Integral(sp.ImmutableMatrix(D * bend.T * hooke * bend), *AREA),
)

loading, inertia = Derivation(work), Derivation(work)
mass = m * in_nodal_terms(inertia.integrate(monomials.T * monomials, *AREA))
load = (loading.integrate(monomials, *AREA) * to_coefficients).T.expand()
for name, expr, args, integrand, steps, meaning in (
    ("load_vector", load, (hx, hy), shapes.T, loading.steps, "Consistent nodal loads of a unit pressure"),
    (
        "cell_mean",
        load / (hx * hy),
        (hx, hy),
        shapes.T / (hx * hy),
        loading.steps,
        "Weights that give the mean deflection",
    ),
    ("mass_matrix", mass, (hx, hy, m), m * shapes.T * shapes, inertia.steps, "Consistent mass matrix"),
):
    topic.formula(name, expr, args, meaning, PAPER.at("from Eq. 6"), steps=steps,
                  integral=sp.Integral(sp.ImmutableMatrix(integrand), *AREA))  # fmt: skip

E = Variable("E", 0, sp.oo, "Young's modulus of the plate", NEWTON / METRE**2, "()", typical=(1e-3, 1e12))
t, z = size("t", "thickness", ends="[)"), Variable("z", unit=METRE)
layers = Derivation()
rigidity = layers.integrate(E / (1 - nu**2) * z**2, (z, -t / 2, t / 2))
topic.formula("rigidity", layers.factor(rigidity), (E, t, nu), "Flexural rigidity D", PAPER.at("Eq. 2"),
              unit=NEWTON * METRE, steps=layers.steps)  # fmt: skip
