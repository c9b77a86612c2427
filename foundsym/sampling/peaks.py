"""Branch and bound with enclosures, to find a peak or a thin region that samples miss."""

from __future__ import annotations

import heapq
import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count

import sympy as sp
from flint import acb, arb, ctx

from foundsym.model import Variable
from foundsym.prover.boxes import Box, Place, at_centre, centre, enclosure, halves, whole_box
from foundsym.prover.enclosures.balls import Pass, ball_of
from foundsym.prover.faults import NotReal

_PRECISION = 200  # twice that of a box, to tell a small difference from zero


def highest_place(expr: sp.Expr, variables: Sequence[Variable], most: int, enough: float = math.inf) -> Place | None:
    """Branch and bound: the box with the highest enclosure is cut first. It stops on a value above `enough`."""
    order, best, height = count(), None, -math.inf
    pending = [(-math.inf, 0, next(order), whole_box(variables))]
    for _ in range(most):
        if not pending or -pending[0][0] <= height or height > enough:
            break
        _, depth, _, box = heapq.heappop(pending)
        if (here := at_centre(expr, variables, box)).is_finite() and (value := float(here.real.mid())) > height:
            best, height = centre(box), value
        for part in halves(box, depth):
            ball = enclosure(expr, variables, part)
            heapq.heappush(pending, (-_top(ball.real, depth), depth + 1, next(order), part))
    return best


def _top(ball: arb, depth: int) -> float:
    """A box with no enclosure comes first while it is large, and last once it is only hugging a pole."""
    return float(ball.upper()) if ball.is_finite() else math.inf if depth < 8 else -math.inf


def suspect_places(difference: sp.Expr, variables: Sequence[Variable], is_real: bool, most: int) -> Iterator[Place]:
    """Where `difference` is not zero, or not real. A spike keeps the enclosure of its box wide as the others narrow."""
    order = count()
    by_width: list[tuple[float, int, int, Box]] = []
    by_size = deque(
        [(whole_box(variables), 0)]
    )  # those that are not smooth: a switch, a pole or a branch point is near
    for turn in range(most):
        if by_size and (turn % 2 or not by_width):
            box, depth = by_size.popleft()
        elif by_width:
            _, minus_depth, _, box = heapq.heappop(by_width)
            depth = -minus_depth
        else:
            return
        if _is_suspect(difference, variables, centre(box), is_real):
            yield centre(box)
        for part in halves(box, depth):
            if (ball := enclosure(difference, variables, part, is_real)).is_finite() and not ball.is_zero():
                heapq.heappush(by_width, (-float(ball.rad().log().mid().floor()), -depth - 1, next(order), part))
            if not enclosure(difference, variables, part, is_real, smooth=True).is_finite():
                by_size.append((part, depth + 1))


def _is_suspect(difference: sp.Expr, variables: Sequence[Variable], place: Place, is_real: bool) -> bool:
    try:
        with ctx.workprec(_PRECISION):
            return not ball_of(difference, Pass(dict(zip(variables, map(acb, place), strict=True)), is_real)).contains(
                0
            )
    except ArithmeticError as error:
        return isinstance(error, NotReal)
