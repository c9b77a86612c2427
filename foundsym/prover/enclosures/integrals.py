"""A single integral, improper or not. It is cut at its singular points; a series takes each such end, Arb the rest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp
from flint import acb, arb

from foundsym.model.numerals import number_text
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.balls import Pass, ball_of, number_ball
from foundsym.prover.enclosures.quadrature import Rule
from foundsym.prover.enclosures.singularities import singular_points
from foundsym.prover.enclosures.tails import convergent_part, integral_of
from foundsym.prover.faults import Divergent, Imprecise, NotReal, Singular, Unresolved
from foundsym.prover.series.arithmetic import Series
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import Near, U, modulus
from foundsym.prover.signs import is_real

# Tries, as the order of the series and how many halvings its interval lies below the end's whole reach.
_AT_A_POINT = ((12, 8), (12, 13), (7, 28), (7, 60), (7, 130), (7, 400))
_AT_INFINITY = (
    (3, 3),
    (3, 6),
    (15, 7),
    (15, 8),
    (15, 9),
    (15, 10),
    (15, 11),
    (15, 12),
    (7, 24),
    (7, 60),
    (7, 130),
    (7, 400),
)
_MOST_OSCILLATING = 12  # halvings; beyond, there are too many waves to integrate one by one
_BITS_OF_LONG_WAVES = 50  # enough, where each further digit means twice as many waves
_COST_PER_ORDER = 5  # a series takes as long as this many evaluations, times its order squared
_FIRST_ORDERS = (3, 8, 16)  # to learn whether an end converges
_FAINT = 2.0**-60  # the radius about an end in which the integrand must be analytic for it to be regular


@dataclass
class _End:
    """A singular end. `local` is the integrand in U, for 0 < U <= reach. At infinity, U is 1/|t|."""

    local: sp.Expr
    reach: sp.Expr
    place: str
    is_far: bool
    least_order: int = 0

    def series(self, order: int, halvings: int, is_real: bool) -> Series:
        scale = math.floor(float(number_ball(self.reach).real.log()) / math.log(2) - 1e-9)
        near = Near(arb(2) ** min(scale - halvings, -2), max(order, self.least_order), is_real, exact_sign)
        return convergent_part(series_of(self.local, near), self.place)


def single_integral(f: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, rule: Rule) -> acb:
    """`f` has no other variable. Raises Divergent, NotReal or Unresolved."""
    direction = _direction(low, high)
    if f.has(sp.DiracDelta):
        raise Unresolved("an integrand holds the second derivative of a kink")
    if f == 0:
        return acb(0)
    if direction <= 0:
        try:
            return -single_integral(f, t, high, low, rule) if direction else acb(0)
        except Divergent as divergence:
            raise Divergent(str(divergence), -divergence.sign) from None
    points = [low, *singular_points(f, t, low, high), high]
    if len(points) == 2 and low.is_infinite and high.is_infinite:
        points.insert(1, sp.S.Zero)
    pieces = [piece for a, b in pairwise(points) for piece in _pieces(f, t, a, b, rule)]
    ends = [piece for piece in pieces if isinstance(piece, _End)]
    _require_convergence(ends, rule.is_real)
    total = acb(0)
    for a, b in (piece for piece in pieces if not isinstance(piece, _End)):
        total += _finite(rule.integral(f, t, number_ball(a), number_ball(b), arb(0)))
    for end in ends:
        total += _toward(end, total.abs_lower(), rule)
    return acb(total.real) if rule.is_real else total


def _direction(low: sp.Expr, high: sp.Expr) -> int:
    if not all(end in (sp.oo, -sp.oo) or is_real(end) for end in (low, high)):
        raise Unresolved("the ends of an integral must be real")
    if low.is_infinite or high.is_infinite:
        return 0 if low == high else 1 if low == -sp.oo or high == sp.oo else -1
    if (sign := exact_sign(high - low)) is None:
        raise Unresolved("cannot tell which end of an integral is the larger")
    return sign


def _pieces(f: sp.Expr, t: sp.Symbol, a: sp.Expr, b: sp.Expr, rule: Rule) -> Iterator[_End | tuple[sp.Expr, sp.Expr]]:
    """The regular stretch of a..b, and its singular ends."""
    middle = sp.Max(2 * a, 1) if b.is_infinite else sp.Min(2 * b, -1) if a.is_infinite else (a + b) / 2
    stretch = []
    for end, side in ((a, 1), (b, -1)):
        if end.is_infinite:
            yield _End(f.xreplace({t: -side / U}) / U**2, 1 / abs(middle), f"at {'-' * (side > 0)}infinity", True)
            stretch.append(middle)
        elif is_analytic_at(f, {t: end}, rule):
            stretch.append(end)
        else:
            place = f"at {t.name} = {number_text(end)}"
            yield _End(f.xreplace({t: end + side * U}), side * (middle - end), place, False)
            stretch.append(middle)
    for k in (3, 7):  # a stretch with no real values shows before its series is tried
        _sample(f, t, (k * middle + (10 - k) * (a if a.is_finite else 2 * middle)) / 10, rule)
    if stretch[0] != stretch[1]:
        yield stretch[0], stretch[1]


def _sample(f: sp.Expr, t: sp.Symbol, x: sp.Expr, rule: Rule) -> None:
    try:
        if not f.has(sp.Integral):
            ball_of(f, Pass({t: number_ball(x)}, rule.is_real, binder=rule.inner))
    except (Imprecise, Singular):
        pass


def is_analytic_at(f: sp.Expr, point: dict[sp.Symbol, sp.Expr], rule: Rule) -> bool:
    blur = acb(arb(0, _FAINT), arb(0, _FAINT))
    balls = {symbol: (ball := number_ball(x)) + blur * (ball.abs_upper() if x else 1) for symbol, x in point.items()}
    try:
        return bool(ball_of(f, Pass(balls, rule.is_real, smooth=True, binder=rule.inner)).is_finite())
    except (Imprecise, Singular, NotReal):
        return False


def _require_convergence(ends: list[_End], is_real: bool) -> None:
    """One divergent end settles the matter, even if another is beyond us."""
    faults: list[ArithmeticError] = []
    for end in ends:
        if is_real and end.local.has(sp.I):
            raise Unresolved("a branch has no real value") if end.local.has(sp.Piecewise) else NotReal
        for order in _FIRST_ORDERS:
            try:
                end.series(order, 40, is_real)
                end.least_order = order
                break
            except (Divergent, Unresolved) as fault:
                if isinstance(fault, Divergent) or order == _FIRST_ORDERS[-1]:
                    faults.append(fault if isinstance(fault, Divergent) else Unresolved(f"{fault}, {end.place}"))
                    break
    signs = {getattr(fault, "sign", 0) for fault in faults}
    for divergence in (fault for fault in faults if isinstance(fault, Divergent)):
        raise divergence if len(signs) == 1 else Divergent(str(divergence))
    if faults:
        raise faults[0]


def _toward(end: _End, size: arb, rule: Rule) -> acb:
    """Arb goes ever closer to the end, until the series can take the rest."""
    x = sp.Dummy(positive=True)
    f = end.local.xreplace({U: 1 / x}) / x**2 if end.is_far else end.local.xreplace({U: x})
    reached, so_far, best = number_ball(end.reach), acb(0), None
    for order, halvings in _AT_INFINITY if end.is_far else _AT_A_POINT:
        try:
            series = end.series(order, halvings, rule.is_real)
        except Unresolved:
            continue
        rule.evaluations += _COST_PER_ORDER * order**2
        waves = any(scale.phase and not modulus(scale).phase for scale in series.terms)
        if waves and halvings > _MOST_OSCILLATING and best is not None:
            break
        rest, width = integral_of(series), acb(series.near.width)
        if series.near.is_too_wide or not rest.is_finite():
            continue
        a, b = (1 / reached, 1 / width) if end.is_far else (width, reached)
        so_far += rule.integral(f, x, a, b, size.max(so_far.abs_lower()).max(rest.abs_lower()))
        reached, total = width, so_far + rest
        if not total.is_finite() or (best is not None and so_far.rad() > best.rad()):
            break
        best = total if best is None or total.rad() < best.rad() else best
        bits = _BITS_OF_LONG_WAVES if waves and halvings > 7 else rule.bits - 8
        if rest.rad() < size.max(so_far.abs_lower()).max(rest.abs_lower()) * arb(2) ** -bits + so_far.rad():
            break
    if best is None:
        raise Unresolved(f"an integral could not be bounded {end.place}")
    return best


def _finite(value: acb) -> acb:
    if not value.is_finite():
        raise Unresolved("an integrand is unbounded, or not real, at a point that could not be found exactly")
    return value
