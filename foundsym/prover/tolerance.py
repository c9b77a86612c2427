"""A proof that two closed forms stay within a relative tolerance on their whole domain, box by box."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx

from foundsym.model import Variable
from foundsym.model.hazards import is_charted
from foundsym.model.variables import variable_for
from foundsym.prover import boxes
from foundsym.prover._seal import SEAL
from foundsym.prover.boxes import Box, Place
from foundsym.prover.cells import may_jump_in
from foundsym.prover.certificates import Certificate, Rule
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.balls import Pass, truth_of
from foundsym.prover.enclosures.functions import NOT_A_NUMBER
from foundsym.prover.limits import approach
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import Near
from foundsym.prover.statements import Statement
from foundsym.prover.substitution import substituted

_MOST_BOXES = 6000  # about a second
_ORDER = 12
_HALVINGS = (2, 3, 4, 6, 9, 13, 20, 40)  # how near a singular end the series is tried


def bound_tolerance(statement: Statement) -> tuple[Certificate | None, list[Place]]:
    """The proof, if there is one; and the places that would not settle, which are where to look."""
    variables, tolerance = statement.variables, arb(repr(float(statement.rtol)))
    if statement.is_costly or not all(map(is_charted, statement.sides)):
        return None, []
    error = statement.left / statement.right - 1
    # The mean value theorem needs the values between the integers, and SymPy would take each sin(n pi) for zero.
    reals = tuple(variable_for(v, v.low, v.high).with_ends(v.ends) if v.integer else v for v in variables)
    real_error = error.xreplace(dict(zip(variables, reals, strict=True)))
    slopes = [real_error.diff(v) for v in reals]
    unsettled: list[Place] = []

    def is_settled(box: Box) -> bool:
        if any(_fails_on(condition, variables, box) for condition in statement.requires):
            return True
        has_values = all(
            boxes.enclosure(side, variables, box, statement.is_real).is_finite() for side in statement.sides
        )
        if has_values and (
            abs(boxes.enclosure(error, variables, box, statement.is_real)) <= tolerance
            or abs(_by_mean_value(real_error, slopes, reals, box, statement.is_real)) <= tolerance
        ):
            return True
        unsettled.append(boxes.centre(box))
        return False

    pieces = _pieces(error, statement, tolerance)
    is_proved = pieces is not None and all(boxes.covers(box, is_settled, _MOST_BOXES) for box in pieces)
    sizes = {place: abs(boxes.enclosure(error, variables, tuple((x, x) for x in place))) for place in unsettled[-500:]}
    certificate = Certificate(SEAL, Rule.BOXES) if is_proved else None
    return certificate, [place for place, size in sizes.items() if size > tolerance][:3]


def _fails_on(condition: sp.Basic, variables: tuple[Variable, ...], box: Box) -> bool:
    try:
        return truth_of(condition, Pass(boxes.balls_of(variables, box))) is False
    except ArithmeticError:
        return False


def _by_mean_value(
    error: sp.Expr, slopes: Sequence[sp.Expr], variables: Sequence[Variable], box: Box, is_real: bool
) -> acb:
    """An enclosure that narrows as the square of the box; NaN unless `error` is analytic on it."""
    if any(slope.has(sp.Derivative, sp.Subs) for slope in slopes):
        return NOT_A_NUMBER
    if not boxes.enclosure(error, variables, box, is_real, smooth=True).is_finite():
        return NOT_A_NUMBER
    spans, middle = boxes.balls_of(variables, box).values(), boxes.centre(box)
    rises = (boxes.enclosure(slope, variables, box, is_real) for slope in slopes)
    steps = (rise * (span - x) for rise, span, x in zip(rises, spans, middle, strict=True))
    return sum(steps, boxes.at_centre(error, variables, box, is_real))


def _pieces(error: sp.Expr, statement: Statement, tolerance: arb) -> list[Box] | None:
    """The boxes to cover. In one variable, a series takes infinity, and 0/0 at an end or at zero."""
    variables = statement.variables
    if len(variables) != 1:
        return [boxes.whole_box(variables)] if boxes.is_bounded(variables) else None
    [x] = variables
    pieces: list[Box] = []
    for low, high in pairwise([x.low, *([sp.S.Zero] if x.low < 0 < x.high else []), x.high]):
        start, end = (_past(error, statement, place, side, tolerance) for place, side in ((low, 1), (high, -1)))
        if start is None or end is None:
            return None
        pieces += [((start, end),)] if start < end else []
    return pieces


def _past(error: sp.Expr, statement: Statement, end: sp.Expr, side: int, tolerance: arb) -> float | None:
    """Where the boxes must start, coming from `end`."""
    [x], outside = statement.variables, math.nextafter(float(end), -side * math.inf)
    hair = ((outside, math.nextafter(float(end), side * math.inf)),)
    if end.is_finite and boxes.enclosure(error + 1 / statement.right, [x], hair, statement.is_real).is_finite():
        return outside
    # A series says nothing of the end itself, so there the sides must be continuous.
    is_continuous = not x.integer and not may_jump_in(sp.Tuple(*statement.sides), statement.is_real)
    for halvings in _HALVINGS if is_continuous or end.is_infinite else ():
        near = Near(arb(2) ** -halvings, _ORDER, statement.is_real, exact_sign)
        try:
            with ctx.workprec(200):
                for part in statement.sides:  # each must have a value there too, or the interval is too wide
                    series_of(substituted(part, {x: approach(end, side)}, statement.is_real), near)
                size = series_of(substituted(error, {x: approach(end, side)}), near).bound()
        except ArithmeticError:
            break
        is_bounded = size <= tolerance and not near.is_too_wide
        if is_bounded:
            step = sp.Rational(side, 2**halvings)  # exactly, since the sum may cancel
            reached = float(end + step if end.is_finite else -1 / step)
            return math.nextafter(math.nextafter(reached, -side * math.inf), -side * math.inf)
    return (0.0 if end == 0 else outside) if end.is_finite else None
