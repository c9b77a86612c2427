"""The exact points inside a range where an integrand is singular. To miss one costs a verdict, never its truth."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp

from foundsym.model import Variable
from foundsym.model.hazards import hazards_in
from foundsym.prover.boxes import may_vanish
from foundsym.prover.constants import exact_sign, numerical_sign
from foundsym.support.deadline import attempt

_MOST = 40
_REACH = 64  # how far along an infinite range the zeros of a transcendental part are sought
_MARGIN = sp.Rational(1, 10**5)  # of the range: a zero right on an end needs no search
_EFFORT = 0.3


def singular_points(f: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    """In order. Arb copes with a kink, so only those that are plain to see are listed."""
    gaps = [h.gap for h in hazards_in(f) if h.gap.free_symbols == {t} and (not h.is_switch or h.gap.is_polynomial(t))]
    found: list[sp.Expr] = []
    for zero in (zero for gap in gaps for zero in _zeros(gap, t, low, high)):
        is_inside = (low.is_infinite or exact_sign(zero - low) == 1) and (
            high.is_infinite or exact_sign(high - zero) == 1
        )
        if is_inside and all(numerical_sign(zero - known) for known in found):
            found.append(zero)
    return sorted(found, key=lambda zero: zero.n(40))[:_MOST]


@lru_cache(maxsize=1024)
def _zeros(gap: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> tuple[sp.Expr, ...]:
    if gap.is_Mul or isinstance(gap, sp.Abs | sp.Min | sp.Max) or (gap.is_Pow and gap.exp.is_positive):
        parts = gap.args[:1] if gap.is_Pow else gap.args
        return tuple(zero for part in parts if part.has(t) for zero in _zeros(part, t, low, high))
    if gap == t:
        return (sp.S.Zero,)
    if gap.is_positive or gap.is_negative:
        return ()
    if gap.is_rational_function(t) and not gap.has(sp.I):
        return attempt(_EFFORT, lambda: _real_roots(gap, t)) or ()
    a = low if low.is_finite else sp.Min(high, 0) - _REACH
    b = high if high.is_finite else sp.Max(low, 0) + _REACH
    inside = Variable("t", a + (b - a) * _MARGIN, b - (b - a) * _MARGIN)
    if not may_vanish(gap.xreplace({t: inside}), [inside]):
        return ()
    solved = attempt(_EFFORT, lambda: sp.solveset(gap, t, sp.Interval(a, b)))
    return tuple(zero for zero in solved if zero.is_real) if isinstance(solved, sp.FiniteSet) else ()


def _real_roots(gap: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, ...]:
    roots = sp.roots(sp.Poly(gap.as_numer_denom()[0], t), cubics=False, quartics=False)
    return tuple(root for root in roots if not root.has(sp.I) and root.is_real)
