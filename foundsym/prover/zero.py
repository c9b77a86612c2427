"""The zero test: exact proof that an expression vanishes inside its variables' ranges, wherever it has a value."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from foundsym.model.hazards import BINDERS
from foundsym.model.variables import range_of
from foundsym.prover.algebra import factored, is_identically_zero, reduces_to_zero
from foundsym.prover.certificates import Rule
from foundsym.prover.limits import approach, limit_at_zero
from foundsym.prover.recurrences import in_lowest_orders
from foundsym.prover.signs import is_real, onto_positive_reals, sign_of
from foundsym.prover.smoothness import is_analytic, real_variables, slope_of, with_branches_resolved
from foundsym.prover.substitution import substituted
from foundsym.support.deadline import attempt

EFFORT = 2.0  # for each of the two rules; what they have not shown by then, they seldom show
# Their derivatives are simpler than they are.
_INVERSES = (sp.atan, sp.asin, sp.acos, sp.acot, sp.log, sp.asinh, sp.acosh, sp.atanh, sp.erf, sp.erfc)


@lru_cache(maxsize=4096)
def zero_rule(expr: sp.Expr, effort: float = EFFORT) -> Rule | None:
    """The rule by which `expr` is zero, or None. It says nothing of the ends, nor of whether `expr` has a value."""
    if expr == 0:
        return Rule.IDENTICAL
    if expr.has(*BINDERS):
        return None
    if reduces_to_zero(expr) or attempt(effort, lambda: _by_algebra(expr)):
        return Rule.ALGEBRA
    return Rule.CONSTANT if attempt(effort, lambda: _by_derivative(expr)) else None


def _by_algebra(expr: sp.Expr) -> bool:
    return any(map(is_identically_zero, _equal_forms(with_branches_resolved(expr))))


def _equal_forms(expr: sp.Expr) -> Iterator[sp.Expr]:
    """`expr` in several spellings, since algebra sees that two roots are equal only if they look alike."""
    yield expr
    yield expr.replace(lambda part: part.is_Pow and not part.exp.is_integer, _split_root)
    if any(power.exp.is_Add for power in expr.atoms(sp.Pow)):
        yield sp.expand_power_exp(in_lowest_orders(expr))
    if expr.has(sp.Abs, sp.Min, sp.Max):
        yield _kinks_as_roots(expr)
    yield onto_positive_reals(expr)


def _split_root(root: sp.Pow) -> sp.Expr:
    """A factor that has a sign comes out of the root: sqrt(1 + a^2/r^2) is sqrt(r^2 + a^2)/r."""
    outside, inside = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(factored(root.base)):
        base, power = factor.as_base_exp()
        if power.is_Integer and (sign := sign_of(base)):
            outside *= (sign * base) ** (power * root.exp)
            inside *= sp.S(sign) ** power
        else:
            inside *= factor
    return outside * inside**root.exp


def _kinks_as_roots(expr: sp.Expr) -> sp.Expr:
    """max(a, b) is (a + b + |a - b|)/2, and a real |x| is sqrt(x^2)."""

    def as_mean(extreme: sp.Expr) -> sp.Expr:
        a, b = extreme.args
        return (a + b + (1 if isinstance(extreme, sp.Max) else -1) * abs(a - b)) / 2

    expr = expr.replace(lambda part: isinstance(part, sp.Min | sp.Max) and len(part.args) == 2, as_mean)
    kinks = (kink for kink in expr.atoms(sp.Abs) if is_real(kink.args[0]))
    return expr.xreplace({kink: sp.Pow(sp.expand(kink.args[0] ** 2), sp.S.Half, evaluate=False) for kink in kinks})


def _by_derivative(expr: sp.Expr) -> bool:
    """For identities among inverse functions: it is analytic in one variable, constant in it, and zero at one value."""
    expr = with_branches_resolved(expr)
    if expr.is_Add and len(expr.args) == 2 and all(sp.denom(term).has(*_INVERSES) for term in expr.args):
        expr = 1 / expr.args[0] + 1 / expr.args[1]  # they cancel where their reciprocals do
    x = min(real_variables(sp.Tuple(*expr.atoms(*_INVERSES))), key=sp.default_sort_key, default=None)
    if x is None or not is_analytic(expr, [x]):
        return False
    slope = slope_of(expr, x)
    if slope is None or not (_by_algebra(slope) or (slope.has(*_INVERSES) and _by_derivative(slope))):
        return False
    return any(value == 0 or _by_algebra(value) or _by_derivative(value) for value in _some_values(expr, x))


def _some_values(expr: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Its value at x = 0, if that is inside the range, and its limits at the ends."""
    low, high = range_of(x)
    if low < 0 < high:
        yield substituted(expr, {x: sp.S.Zero})
    for end, side in ((low, 1), (high, -1)):
        with suppress(ArithmeticError):
            yield limit_at_zero(substituted(expr, {x: approach(end, side)}), is_real(expr), sign_of).exact
