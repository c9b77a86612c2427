"""Special functions as operations of scipy.special, with their asymptotes where it gives up."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import sympy as sp
from mpmath import mp

from foundsym.program.nodes import Node, constant, node
from foundsym.prover.algebra import with_square_completed

Lower = Callable[[sp.Basic], Node]

_NAMES = {
    "besselj": "jv", "bessely": "yv", "besseli": "iv", "besselk": "kv", "struveh": "struve", "Si": "si", "Ci": "ci",
    "Ei": "expi", "loggamma": "gammaln", "re": "real", "im": "imag", "arg": "angle", "conjugate": "conj",
    **{name: name for name in ("ive", "kve", "hankel1", "hankel2", "hankel1e", "hankel2e", "gamma", "erfcx", "erfi")},
}  # fmt: skip
_MADE_REAL = ("real", "imag", "angle", "abs", "lt", "le", "eq", "ne")
_FAR = 1e7  # AMOS gives NaN from about 1e9; here three terms of an asymptote leave 1e-21 times order^6
_STRUVE_GAP = 12, 100  # arguments at which a quadrature serves in place of SciPy, for orders up to the first
_LAGUERRE_POINTS = 20  # they leave about exp(-sqrt(8 points z)), which is 1e-19 at z = 12
_NEAR = 1e-150  # it also does below 1e-305; here one term is enough


def special_node(expr: sp.Expr, lower: Lower) -> Node | None:
    if not isinstance(expr, sp.Function) or not all(isinstance(arg, sp.Expr) for arg in expr.args):
        return None
    name, is_complex = type(expr).__name__, any(_is_complex(lower(arg)) for arg in expr.args)
    if name in ("erf", "erfc") and is_complex:
        return node(f"c{name}", lower(expr.args[0]))
    if name.startswith("elliptic_") and not is_complex:
        return _elliptic(expr, lower)
    if isinstance(expr, sp.factorial | sp.binomial | sp.beta):
        return lower(expr.rewrite(sp.gamma))
    if isinstance(expr, sp.expint) and expr.args[0].is_integer and not is_complex:
        return node("expn", *map(lower, expr.args))
    if name not in _NAMES:
        return None
    operation = _NAMES[name]
    if operation == "struve" and not is_complex:
        return _struve(expr.args[0], expr.args[1], lower)
    if len(expr.args) == 1 or operation == "struve":
        return node(operation, *map(lower, expr.args))
    order, z = expr.args
    if order in (0, 1) and operation[1] == "v" and not is_complex:  # these serve every float
        return node(operation.replace("v", str(order)), lower(z))
    value, size = node(operation, lower(order), lower(z)), node("abs", lower(z))
    if (far := _far(operation, order, z, is_complex)) is not None:
        value = node("where", node("lt", constant(_FAR), size), lower(far), value)
    if (near := _near(operation, order, z)) is not None:
        value = node("where", node("lt", size, constant(_NEAR)), lower(near), value)
    return value


@cache
def _is_complex(n: Node) -> bool:
    """Judged on the operations, since a stand-in symbol in the expression may hide a complex value."""
    if n.op in _MADE_REAL:
        return False
    return n.op == "imaginary" or n.op.startswith("hankel") or any(map(_is_complex, n.args))


def _far(operation: str, order: sp.Expr, z: sp.Expr, is_complex: bool) -> sp.Expr | None:
    """DLMF 10.40.1, 10.40.2, 10.17.5 and 10.17.6."""

    def series(turn: sp.Expr) -> sp.Expr:
        first = turn * (4 * order**2 - 1) / (8 * z)
        return (1 + first * (1 + turn * (4 * order**2 - 9) / (16 * z))) / sp.sqrt(z)

    if operation.startswith("hankel"):
        turn = sp.I if operation[6] == "1" else -sp.I
        scaled = sp.sqrt(2 / sp.pi) * sp.exp(-turn * sp.pi * (2 * order + 1) / 4) * series(turn)
        return scaled if operation.endswith("e") else scaled * sp.exp(turn * z)
    if operation in ("kv", "kve"):
        return sp.sqrt(sp.pi / 2) * series(sp.S.One) * (sp.exp(-z) if operation == "kv" else 1)
    if operation == "ive":
        return series(sp.S.NegativeOne) / sp.sqrt(2 * sp.pi) * (sp.exp(sp.I * sp.im(z)) if is_complex else 1)
    return None


def _near(operation: str, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """DLMF 10.30.2, 10.31.2, 10.7.4 and 10.8.2."""
    if not (order.is_Integer and order >= 0 and operation[0] in "kh"):
        return None
    pole = sp.gamma(order) * 2 ** (order - 1) / z**order if order else sp.log(2) - sp.EulerGamma - sp.log(z)
    if operation[0] == "k":
        return pole
    return int(order == 0) + (-2 if operation[6] == "1" else 2) * sp.I * pole / sp.pi


def _struve(order: sp.Expr, z: sp.Expr, lower: Lower) -> Node:
    """Struve's H. SciPy's is NaN beside each zero, and thousands of ULP off where its two series meet, about z = 25."""
    nu, x = lower(order), lower(z)
    value = node("struve", nu, x)
    is_lost = node("ne", value, value)
    # DLMF 11.4.23, from the next two orders. They are slow, so elsewhere they get an easy argument.
    safe = node("where", is_lost, x, constant(1))
    first, second = (node("struve", lower(order + k), safe) for k in (1, 2))
    free = lower((z / 2) ** (order + 1) / (sp.sqrt(sp.pi) * sp.gamma(order + sp.Rational(5, 2))))
    recurrence = node("add", node("sub", node("mul", lower(2 * (order + 1) / z), first), second), free)
    # DLMF 11.2.5 and 11.5.2, by Gauss-Laguerre quadrature. A whole order makes it even or odd.
    size = abs(z) if order.is_Integer else z
    integral = sp.Add(*(weight * (1 + (t / size) ** 2) ** (order - sp.S.Half) for t, weight in _laguerre_rule()))
    excess = lower((size / 2) ** (order - 1) / (sp.sqrt(sp.pi) * sp.gamma(order + sp.S.Half)) * integral)
    far = node("add", node("yv", nu, lower(size)), excess)
    if order.is_Integer and order.is_even and not z.is_nonnegative:
        far = node("where", node("lt", x, constant(0)), node("neg", far), far)
    low, high = map(constant, _STRUVE_GAP)
    is_served = node("and", node("le", low, lower(size)), node("le", node("abs", nu), low))
    is_far = node("and", is_served, node("or", node("le", lower(size), high), is_lost))
    return node("where", is_far, far, node("where", is_lost, recurrence, value))


@cache
def _laguerre_rule() -> list[tuple[sp.Rational, sp.Rational]]:
    with mp.workprec(100):
        places, weights = mp.gauss_quadrature(_LAGUERRE_POINTS, "laguerre")
        return [(sp.Rational(float(t)), sp.Rational(float(w))) for t, w in zip(places, weights, strict=True)]


def _elliptic(expr: sp.Expr, lower: Lower) -> Node:
    """Next to m = 1 the digits are in 1 - m. The third kind is by DLMF 19.25.2 and 19.25.14."""
    m = expr.args[-1]
    rest = complement(m)
    if isinstance(expr, sp.elliptic_k):
        return node("ellipkm1", lower(rest))
    if isinstance(expr, sp.elliptic_e) and len(expr.args) == 1:
        return node("ellipe", lower(sp.Min(m, 1, evaluate=False)))  # rounding may carry it past 1
    if not isinstance(expr, sp.elliptic_pi):
        return node("ellipkinc" if isinstance(expr, sp.elliptic_f) else "ellipeinc", *map(lower, expr.args))
    n, angle = expr.args[0], expr.args[1] if len(expr.args) == 3 else sp.pi / 2
    sine, square = sp.sin(angle), sp.cos(angle) ** 2
    first = [lower(square), lower(square + rest * sine**2), constant(1)]
    third = node("elliprj", *first, lower(square + complement(n) * sine**2))
    return node("add", node("mul", lower(sine), node("elliprf", *first)), node("mul", lower(n * sine**3 / 3), third))


@sp.cacheit
def complement(m: sp.Expr) -> sp.Expr:
    """1 - m, factored and with squares completed: 1 - 4ab/((a + b)^2 + z^2) has (a - b)^2 + z^2 on top."""
    top, bottom = sp.together(1 - m).as_numer_denom()
    return sp.Mul(*map(with_square_completed, sp.Mul.make_args(sp.factor(top)))) / bottom
