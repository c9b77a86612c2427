"""Looking for a point at which a statement is false."""

from itertools import islice, product
from typing import NamedTuple

import sympy as sp
from mpmath import mp

from fuzzing.cases import Problem
from fuzzing.oracle.evaluator import BINDERS, Evaluator
from fuzzing.oracle.faults import Divergent, Fault, NotReal, NoValue, Singular, Unsure
from fuzzing.oracle.limits import EXTRA_DIGITS, is_close, is_inside
from fuzzing.oracle.odes import solution_value
from fuzzing.oracle.points import points_of

_DIGITS, _THOROUGH_DIGITS = 40, 100
_TOLERANCE = 1e-5  # well above the error of a quadrature or a limit
_MOST_POINTS = 60
_ENOUGH_STEPS = 12000  # no further point is begun after these


class Finding(NamedTuple):
    """How many points were compared, and what is wrong at the last of them, if anything."""

    points: int
    contradiction: str | None = None


def examine(case, is_derived=False, exceptions=()):
    """Compare the sides of `case`, except where one of the conditions `exceptions` holds.

    `is_derived` says that the right side is the answer of a `Derivation`, which may pass through complex values.
    """
    compared = steps = 0
    for point in islice(points_of(case.variables, case.hints), _MOST_POINTS):
        comparison = _Comparison(case, is_derived, exceptions, is_thorough=False)
        try:
            if comparison.difference_at(point):
                difference = _Comparison(case, is_derived, exceptions, is_thorough=True).difference_at(point)
                if difference:
                    return Finding(compared + 1, f"at {point}: {difference}")
            compared += 1
        except Unsure:
            pass
        steps += comparison.steps
        if steps > _ENOUGH_STEPS:
            break
    return Finding(compared)


def is_plainly_false(case):
    """Whether it seems to fail at its first point, which is an ordinary one."""
    point = next(points_of(case.variables, case.hints))
    try:
        return bool(point and _Comparison(case, False, (), is_thorough=False).difference_at(point))
    except Unsure:
        return False


class _Comparison:
    def __init__(self, case, is_derived, exceptions, is_thorough):
        self.case, self.is_derived, self.exceptions = case, is_derived, exceptions
        self.digits = _THOROUGH_DIGITS if is_thorough else _DIGITS
        hints = [float(hint) for hint in case.hints]
        most_steps = 400_000 if is_thorough else 40_000
        self.real = Evaluator(True, hints, most_steps, is_thorough)
        self.complex = Evaluator(False, hints, most_steps, is_thorough)

    @property
    def steps(self):
        return self.real.steps + self.complex.steps

    def difference_at(self, exact_point):
        """How the sides differ, in words, or None if they agree. Raises Unsure."""
        with mp.workdps((EXTRA_DIGITS + 1) * self.digits):  # so that pi is still pi inside a limit
            point = {variable: self.real.value(value, {}) for variable, value in exact_point.items()}
        with mp.workdps(self.digits):
            self._require_no_exception(point)
            left, right = self._derived_sides(point) if self.is_derived else self._stated_sides(point)
            is_on_an_end = any(value in (v.low, v.high) and not v.integer for v, value in exact_point.items())
            return None if self._agree(left, right, is_on_an_end) else f"{_words(left)} against {_words(right)}"

    def _require_no_exception(self, point):
        try:
            is_excepted = any(self.complex.holds(condition, point) for condition in self.exceptions)
        except Fault:
            is_excepted = True
        if is_excepted:
            raise Unsure("the step names this exception")

    def _stated_sides(self, point):
        evaluator = self.real if self.case.is_real else self.complex
        right = _outcome(evaluator, self.case.right, point)
        return _outcome(evaluator, self.case.left, point), right

    def _derived_sides(self, point):
        question = self.case.left
        right = _outcome(self.complex, self.case.right, point)
        left = _outcome(self.real if self.case.asks_for_reals else self.complex, question, point)
        if isinstance(left, NotReal):
            left = _outcome(self.complex, question, point)
        if isinstance(left, NoValue) and _is_closed_form(question):
            raise Unsure("to simplify an expression is not to say that it has a value")
        return left, right

    def _agree(self, left, right, is_on_an_end):
        if isinstance(left, Divergent) and isinstance(right, Divergent):
            if left.sign and right.sign:
                return left.sign == right.sign
            if is_on_an_end or left.sign or right.sign:
                raise Unsure("both sides may be infinite")
        if isinstance(left, NoValue) or isinstance(right, NoValue):
            return False
        return is_close(left, right, _TOLERANCE)


def _outcome(evaluator, side, point):
    """A number, or the NoValue that says why there is none."""
    if side in (sp.oo, -sp.oo):
        return Divergent(str(side), int(sp.sign(side)))
    try:
        try:
            return _value(evaluator, side, point)
        except Singular as fault:
            return _value_at_singularity(evaluator, side, point, fault)
    except Divergent as fault:
        return fault if isinstance(side, sp.Limit) else Divergent(str(fault))  # a factor may turn the sign
    except NoValue as fault:
        return fault


def _value(evaluator, side, point):
    if isinstance(side, Problem):
        return solution_value(evaluator, side, point)
    return evaluator.value(side, point)


def _is_closed_form(side):
    return not isinstance(side, Problem) and not side.has(*BINDERS)


def _value_at_singularity(evaluator, side, point, fault):
    """The limit as the real variables approach the point. If moving them does not help, there is no value."""
    if not _is_closed_form(side):
        # An integral or a limit has no use for tiny distances, so only ask whether the fault is still there.
        if _values_nearby(evaluator, side, point, [mp.mpf(1) / 997]):
            raise Unsure("singular at one value of a real variable")
        raise NoValue(str(fault))
    distances = [mp.mpf(10) ** -(mp.dps // 2), mp.mpf(10) ** -mp.dps]
    with mp.workdps(EXTRA_DIGITS * mp.dps):
        values = _values_nearby(evaluator, side, point, distances)
    if not values:
        raise NoValue(str(fault))
    if not all(is_close(value, values[-1]) for value in values):
        raise Unsure("a pole, or a point with no limit")
    return values[-1]


def _values_nearby(evaluator, side, point, distances):
    """Those that are not singular, along each axis and each diagonal that stays in the domain."""
    reals = [variable for variable in point if not variable.integer]
    values = []
    for signs, distance in product(product((1, -1, 0), repeat=len(reals)), distances):
        moved = {
            variable: point[variable] + sign * distance * mp.sqrt(index + 1)  # unequal, to leave the line x = y
            for index, (variable, sign) in enumerate(zip(reals, signs, strict=True))
            if sign
        }
        if not moved or not all(is_inside(evaluator, variable, place) for variable, place in moved.items()):
            continue
        try:
            values.append(_value(evaluator, side, {**point, **moved}))
        except Singular:
            continue
        except NoValue:
            raise Unsure("no value beside a singular point") from None
        if not _is_closed_form(side):
            break
    return values


def _words(outcome):
    return f"no value ({outcome})" if isinstance(outcome, NoValue) else mp.nstr(outcome, 8)
