"""Subdividing a domain with enclosures: to prove something on all of it."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence

import sympy as sp
from flint import acb, arb, ctx

from foundsym.model import Variable
from foundsym.prover.enclosures.balls import Pass, ball_of, number_ball
from foundsym.prover.enclosures.functions import NOT_A_NUMBER
from foundsym.support.deadline import checkpoint

Box = tuple[tuple[float, float], ...]
Place = tuple[float, ...]

_FAR = 2.0**64  # where a search gives up on an infinite range
_PRECISION = 100
_WIDE_RATIO = 16  # a side whose ends differ by more than this factor is cut on a log scale
_MOST_FOR_A_PROOF = 400


def whole_box(variables: Sequence[Variable]) -> Box:
    """It holds the whole domain, but for what lies beyond 2^64 on an infinite range."""
    box = []
    for v in variables:
        low, high = (_outward(end, way) for end, way in ((v.low, -math.inf), (v.high, math.inf)))
        box.append((max(low, min(-_FAR, 2 * high)) if v.low.is_infinite else low,
                    min(high, max(_FAR, 2 * low)) if v.high.is_infinite else high))  # fmt: skip
    return tuple(box)


def _outward(end: sp.Expr, way: float) -> float:
    nearest = float(end)
    is_exact = math.isinf(nearest) or (end.is_Rational and number_ball(end) == nearest)
    return nearest if is_exact else math.nextafter(nearest, way)


def is_bounded(variables: Sequence[Variable]) -> bool:
    return all(math.isfinite(float(v.low)) and math.isfinite(float(v.high)) for v in variables)


def _cut(low: float, high: float) -> float:
    if low < 0 < high and high - low > _WIDE_RATIO:
        return 0.0
    near, far = sorted((abs(low), abs(high)))
    if low * high >= 0 and far > _WIDE_RATIO * (near or 1):
        return math.copysign(math.sqrt(near or 1 / far) * math.sqrt(far), low + high)
    return low / 2 + high / 2


def centre(box: Box) -> Place:
    return tuple(_cut(*side) for side in box)


def halves(box: Box, depth: int) -> list[Box]:
    """The sides take turns. None are left once the box is as thin as floats allow."""
    for axis in ((depth + k) % len(box) for k in range(len(box))):
        (low, high), middle = box[axis], _cut(*box[axis])
        if low < middle < high:
            return [(*box[:axis], side, *box[axis + 1 :]) for side in ((low, middle), (middle, high))]
    return []


def balls_of(variables: Sequence[Variable], box: Box) -> dict[sp.Symbol, acb]:
    spans = [arb(low).union(high) for low, high in box]
    return {
        v: acb(span.nonnegative_part() if low >= 0 else span)
        for v, span, (low, _) in zip(variables, spans, box, strict=True)
    }


def enclosure(
    expr: sp.Expr, variables: Sequence[Variable], box: Box, is_real: bool = True, smooth: bool = False
) -> acb:
    """Not a number where there is none."""
    checkpoint()
    try:
        with ctx.workprec(_PRECISION):
            return ball_of(expr, Pass(balls_of(variables, box), is_real, smooth))
    except ArithmeticError:
        return NOT_A_NUMBER


def at_centre(expr: sp.Expr, variables: Sequence[Variable], box: Box, is_real: bool = True) -> acb:
    return enclosure(expr, variables, tuple((x, x) for x in centre(box)), is_real)


def covers(box: Box, is_settled: Callable[[Box], bool], most: int = _MOST_FOR_A_PROOF) -> bool:
    """Whether `box` can be cut into at most about `most` boxes that are all settled."""
    pending = deque([(box, 0)])
    for _ in range(most):
        if not pending:
            break
        box, depth = pending.popleft()
        if not is_settled(box):
            if not (parts := halves(box, depth)):
                return False
            pending.extend((part, depth + 1) for part in parts)
    return not pending


def is_positive_on(expr: sp.Expr, variables: Sequence[Variable]) -> bool:
    """A proof, on a bounded domain and its ends."""
    return is_bounded(variables) and covers(whole_box(variables), lambda box: enclosure(expr, variables, box).real > 0)


def may_vanish(expr: sp.Expr, variables: Sequence[Variable]) -> bool:
    return not covers(whole_box(variables), lambda box: enclosure(expr, variables, box, False).abs_lower() > 0)


def is_smooth_on(expr: sp.Expr, variables: Sequence[Variable], is_real: bool) -> bool:
    return covers(whole_box(variables), lambda box: enclosure(expr, variables, box, is_real, True).is_finite(), 1500)
