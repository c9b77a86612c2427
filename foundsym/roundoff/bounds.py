"""A bound on a program's error over its domain, by splitting the worst box until it is low enough.

A bound of N says, at each input where the formula has a value f, and with u = 2^-53:

    |computed - f| <= N u max(|f|, S/4) + 2^UNDERFLOW_ERROR

S is the sum of |x df/dx| over the arguments that are real and do not sit on an end of their range. If |f| is below
the normal floats the last term is 2^-RANGE_EDGE, and if it is above 2^RANGE_EDGE only the size and sign are right.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import sympy as sp

from foundsym.model import Variable
from foundsym.program.lower import lower
from foundsym.program.nodes import Node, in_order
from foundsym.program.wide import Reach, nudge_of
from foundsym.roundoff.analysis import Analysis
from foundsym.roundoff.blame import bisect, merge
from foundsym.roundoff.boxes import Box, whole_domain
from foundsym.roundoff.extended import Extended, Quantity
from foundsym.roundoff.faults import Undecided, Unprovable, Unsettled
from foundsym.roundoff.identities import has_no_value
from foundsym.roundoff.intervals import Interval, log2_of_sizes
from foundsym.roundoff.library import LIBRARIES, Library
from foundsym.roundoff.slopes import scaled_slope
from foundsym.roundoff.values import DOUBLE, INF, Value, blame_for, log_of_computed, log_range, rescale
from foundsym.support.deadline import checkpoint

RANGE_EDGE = 1018  # six binades inside the floats, since each sum halves an overflow threshold
UNDERFLOW_ERROR = -1070  # 16 times the least subnormal number, for the steps that underflow on the way
_ILL_CONDITIONED = 4  # the condition number from which the allowance applies
_CONDITION_ERROR = 64  # units, of each side of a `requires`: so it refuses no valid input but next to its border

# These only limit the search. Steps of analysis, and the bound that is then accepted, since a tighter one is not
# worth more time; the bound from which the conditioning is worth finding; and the steps at which it gives up, with
# half as many while some box has no bound at all.
_PATIENCE = ((0, 12), (1_500, 32), (5_000, 64), (15_000, 450))
_WORTH_CONDITIONING = 64
_MOST_STEPS = 30_000
_STEPS_PER_BOX = 5
_WORST_BOXES = 12


class Proof(NamedTuple):
    """A bound in ULP, which is infinite if none was proved.

    is_conditioned  whether it rests on the allowance for conditioning
    worst           the boxes with the highest bounds, or with none
    """

    ulps: float
    is_conditioned: bool = False
    worst: tuple[Box, ...] = ()


class _Verdict(NamedTuple):
    """A box's bound, its bound with no allowance, and the parts to split it into."""

    ulps: float
    plain: float
    parts: list[Box]


def prove(
    root: Node,
    variables: tuple[Variable, ...],
    requires: Sequence[sp.Basic],
    reach: Reach,
    library: Library = LIBRARIES["numpy"],
    most_steps: int = _MOST_STEPS,
    expr: sp.Expr | None = None,
) -> Proof:
    """Bound the error of the program on the ordinary inputs, and of the wide one on all, as far as each is used.

    `expr` is the formula, which tells on which faces a nudged program only has a limit to find.
    """
    proof = Proof(0.0)
    try:
        if not library.is_ieee:
            raise Unprovable
        programs = [(reach.limit, False)] if reach.limit > 0 else []
        programs += [(INF, True)] if reach.limit < INF else []
        for limit, is_wide in programs:
            search = _Search(root, variables, requires, library, is_wide)
            boxes = whole_domain(variables, limit)
            if reach.is_nudged:
                boxes = list(_nudged_boxes(boxes, variables, expr, is_wide))
            found = search.run(boxes, proof.ulps, most_steps)
            if found.ulps == INF:
                return found
            is_conditioned = proof.is_conditioned or found.is_conditioned
            proof = Proof(max(proof.ulps, found.ulps), is_conditioned, proof.worst + found.worst)
    except Unprovable:
        return Proof(INF)
    return proof


def _nudged_boxes(
    boxes: list[Box], variables: Sequence[Variable], expr: sp.Expr | None, is_wide: bool
) -> Iterator[Box]:
    """The boxes for a kernel whose wide program serves zero and infinity, as numbers next to them.

    That gives a limit, of which a bound says nothing. Where the formula has a value, the nudge is an error.
    """
    for box in boxes:
        zeros = [index for index, limits in enumerate(box.limits) if limits.mag == 0]
        if any(limits.mig == INF for limits in box.limits) or (zeros and not is_wide):
            continue
        if zeros and expr is not None and has_no_value(expr, {variables[index]: sp.S.Zero for index in zeros}):
            continue
        for index in zeros:
            box = box.nudge(index, -nudge_of(index))
        yield box


class _Search:
    """Branch and bound for one program. The boxes in its heap always cover the domain."""

    def __init__(
        self, root: Node, variables: Sequence[Variable], requires: Sequence[sp.Basic], library: Library, is_wide: bool
    ) -> None:
        self.root, self.variables, self.library, self.is_wide = root, variables, library, is_wide
        self.requires = [lower(condition) for condition in requires]
        self.steps = 0

    def run(self, boxes: list[Box], good_enough: float, most_steps: int) -> Proof:
        order = count()  # among equals the oldest goes first, so that no corner takes all the steps
        heap: list[tuple[float, int, Box, _Verdict]] = []
        while True:
            for box in boxes:
                checkpoint()
                verdict = self._judge(box) if self.steps <= 2 * most_steps else _Verdict(INF, INF, [])
                heapq.heappush(heap, (-verdict.ulps, next(order), box, verdict))
            if not heap:  # no input is ordinary
                return Proof(0)
            worst = heap[0][3]
            accepted = max(good_enough, *(ulps for steps, ulps in _PATIENCE if self.steps >= steps))
            allowed = most_steps / 2 if worst.ulps == INF else most_steps
            if worst.ulps <= accepted or not worst.parts or self.steps > allowed:
                break
            boxes = heapq.heappop(heap)[3].parts
        ulps = math.ceil(worst.ulps) if worst.ulps < INF else INF
        is_conditioned = any(verdict.plain > ulps for *_, verdict in heap)
        return Proof(ulps, is_conditioned, tuple(entry[2] for entry in heapq.nsmallest(_WORST_BOXES, heap)))

    def _judge(self, box: Box) -> _Verdict:
        analysis = Analysis(self.variables, box, self.library, self.is_wide)
        unbounded = Analysis(self.variables, box, self.library, is_wide=True)
        try:
            if not all(_is_met(condition, unbounded) for condition in self.requires):
                return _Verdict(0, 0, [])
            value = analysis.value(self.root)
            _check_range(value, box)
            if isinstance(value, Extended):
                return _Verdict(0, 0, [])
            parts = bisect(box, merge(analysis.blamed, value.depends), is_out_of_range=False)
            return _Verdict(min(value.relative, self._conditioned(value, unbounded)), value.relative, parts)
        except Undecided as undecided:
            return _Verdict(INF if undecided.parts else 0, 0, undecided.parts)
        except Unsettled as unsettled:
            return _Verdict(INF, INF, bisect(box, merge(unsettled.blame, analysis.blamed), unsettled.is_out_of_range))
        finally:
            self.steps += analysis.steps + unbounded.steps + _STEPS_PER_BOX

    def _conditioned(self, value: Value, analysis: Analysis) -> float:
        """The error in units of S/4. The `analysis` only encloses the exact slopes."""
        if value.relative <= _WORTH_CONDITIONING or value.absolute == INF:
            return INF
        least = 0.0
        for index, variable in enumerate(self.variables):
            if variable.integer or _touches_an_end(variable, index, analysis.box):
                continue
            try:
                slope = analysis.value(scaled_slope(self.root, variable.name))
            except (Unsettled, Undecided):
                continue
            if isinstance(slope, Value):
                least += rescale(slope, value.powers, analysis.box).factor.mig
        return value.absolute / least * _ILL_CONDITIONED if least else INF


def _is_met(condition: Node, analysis: Analysis) -> bool:
    """Whether the box is in the domain. The kernel computes the condition, so its sides must be accurate."""
    if not analysis.holds(condition, is_exact=True):
        return False
    comparisons = (n for n in in_order(condition) if n.op in ("lt", "le", "eq", "ne"))
    for comparison in comparisons:
        sides = [side for side in map(analysis.value, comparison.args) if isinstance(side, Value)]
        if any(side.relative > _CONDITION_ERROR for side in sides):
            analysis.holds(comparison, is_exact=True, must_be_faithful=True)
    return True


def _check_range(result: Quantity, box: Box) -> None:
    """Refuse a result that overflow or underflow has spoilt by more than a bound allows for."""
    if isinstance(result, Extended):
        if result.is_infinite and result.sign == 0:
            raise Unsettled({})
        return
    is_subnormal = log_range(result, box).high < DOUBLE.least
    if result.overflow < RANGE_EDGE:
        raise Unsettled(blame_for(result), is_out_of_range=True)
    # Without a relative error, what cancels far out of range may leave infinity for a zero, or zero for a huge value.
    if result.relative == INF and result.absolute < INF and log_of_computed(result, box) > RANGE_EDGE:
        raise Unsettled(blame_for(result), is_out_of_range=True)
    if result.underflow > (-RANGE_EDGE if is_subnormal else UNDERFLOW_ERROR):
        raise Unsettled(blame_for(result), is_out_of_range=True)


def _touches_an_end(variable: Variable, index: int, box: Box) -> bool:
    """Whether the box may hold an input that sits on an end of the variable's range."""
    limits, sizes = box.limits[index], box.log_size(index)
    for end in (float(variable.low), float(variable.high)):
        log = log2_of_sizes(Interval(end, end))
        if limits.low <= end <= limits.high and sizes.low <= log.high and log.low <= sizes.high:
            return True
    return False
