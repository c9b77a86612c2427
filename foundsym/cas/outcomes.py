"""A decision as an Outcome in words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import acb
from mpmath import mp

from foundsym.cas.decision import Decision
from foundsym.cas.slips import likely_slip
from foundsym.model import Counterexample, Outcome, Verdict
from foundsym.model.claims import MORE_TIME
from foundsym.model.numerals import ball_text, number_text
from foundsym.prover.certificates import Certificate, Rule
from foundsym.prover.enclosures.balls import is_enclosed
from foundsym.prover.faults import Divergent, NotReal, NoValue, Unresolved
from foundsym.prover.gaps import Gap, is_on_an_end
from foundsym.sampling import points
from foundsym.sampling.points import Point
from foundsym.sampling.search import Search
from foundsym.sampling.values import value_at
from foundsym.support.deadline import attempt, within

_DIGITS, _MOST_DIGITS = 8, 60  # shown of each value: these, and as many more as they share
_EFFORT = 2


def _where(point: Point) -> str:
    return " at " + ", ".join(f"{v} = {mp.nstr(value_at(x, {}), 6)}" for v, x in point.items()) if point else ""


def _is_certified(search: Search) -> bool:
    return all(map(is_enclosed, search.statement.sides))


def outcome_of(decision: Decision, seconds: float) -> Outcome:
    """`seconds` are for a plainer counterexample and a likely slip; the verdict stands without them."""
    search, verdict = decision.search, decision.verdict
    if verdict == Verdict.REFUTED:
        return _refutation(search, seconds)
    if verdict == Verdict.UNDECIDED:
        return Outcome(verdict, "the time ran out", advice=MORE_TIME) if decision.is_timed_out else _undecided(search)
    error = None
    if search.statement.rtol:
        error = float(search.worst()[0].error) if search.gaps else 0.0
    if decision.certificate is None:
        return Outcome(verdict, agreement_text(decision), worst_error=error, certified=_is_certified(search))
    if decision.certificate.rule == Rule.BOXES:
        scope = f" {decision.certificate}" if search.statement.variables else ""
        return replace(proved(decision.certificate), method=_tolerance_text(search, scope), worst_error=error)
    return replace(proved(decision.certificate), worst_error=error)


def weakest(outcomes: Sequence[Outcome]) -> Outcome:
    """The outcome of a matrix, from those of its entries."""
    worst = max(outcomes, key=lambda o: (not o, o.verdict == Verdict.AGREES, o.worst_error or 0, len(o.method)))
    conditions = dict.fromkeys(condition for outcome in outcomes for condition in outcome.side_conditions)
    kept = tuple(conditions) if worst.verdict == Verdict.PROVED else ()
    return replace(worst, certified=all(outcome.certified for outcome in outcomes), side_conditions=kept)


def proved(certificate: Certificate) -> Outcome:
    return Outcome(Verdict.PROVED, str(certificate), certified=True, side_conditions=certificate.side_conditions)


def agreement_text(decision: Decision) -> str:
    search = decision.search
    scope = f" at {len(search.gaps)} points" if search.statement.variables else ""
    scope += "" if _is_certified(search) else ", by estimates"
    if search.statement.rtol:
        return _tolerance_text(search, scope)
    digits = int(min(gap.bits for gap, _ in search.gaps) * math.log10(2))
    return f"no proof, but equal to {digits} digits{scope}"


def _tolerance_text(search: Search, scope: str) -> str:
    gap, point = search.worst()
    worst = f"the worst relative error is {float(gap.error):.3g}{_where(point) if gap.error else ''}"
    return f"within {search.statement.rtol:g}{scope}; {worst}"


def _undecided(search: Search) -> Outcome:
    if not search.obstacles:
        advice = "check the ranges, and the conditions between the variables"
        return Outcome(Verdict.UNDECIDED, "too few inputs were found where both sides have a value", advice=advice)
    cause, point = search.obstacles[0]
    if search.gaps:
        advice = f"it agrees at {len(search.gaps)} other points: try a range that leaves this one out"
    elif search.statement.is_costly:
        advice = "try it in parts: split an integral where it is singular, or check an inner integral or limit alone"
    else:
        advice = "try a narrower range, or a form with less cancellation"
    return Outcome(Verdict.UNDECIDED, f"{cause}{',' * bool(point)}{_where(point)}", advice=advice)


def _refutation(search: Search, seconds: float) -> Outcome:
    statement, (worst, worst_point) = search.statement, search.worst()
    best = [(worst, worst_point)]
    least = min(worst.error / 2, 1e6) if statement.rtol else min(worst.error / 1000, 1e-6)

    def fails(point: Point) -> bool:
        with suppress(Unresolved):
            gap = search.gap_at(point)
            if gap and gap.differs and gap.error >= least and _has_values(gap) == _has_values(worst):
                best.append((gap, point))
                return True
        return False

    within(seconds, lambda: points.shrunk(worst_point, fails))
    gap, point = best[-1]
    example = Counterexample({v.name: number_text(x) for v, x in point.items()}, *_value_texts(gap, search, point))
    if not _has_values(gap):
        advice = "that is an end of the range: if it is not meant, move the end inward" * is_on_an_end(point)
        return Outcome(Verdict.REFUTED, _lack(gap), example, advice=advice, certified=_is_certified(search))
    inside = search.inside or statement
    hint = within(seconds, lambda: attempt(_EFFORT, lambda: likely_slip(*inside.sides, statement.variables))) or ""
    method = "the values differ" + (f" by {mp.nstr(gap.error, 3)} relative" if mp.isfinite(gap.error) else "")
    if statement.rtol:
        size = mp.nstr(mp.mpf(worst.error), 3)
        method = f"not within {statement.rtol:g}; the worst relative error is {size}{_where(worst_point)}"
    return Outcome(Verdict.REFUTED, method, example, hint, float(worst.error), certified=_is_certified(search))


def _has_values(gap: Gap) -> bool:
    return isinstance(gap.left, acb) and isinstance(gap.right, acb)


def _lack(gap: Gap) -> str:
    if isinstance(gap.left, NotReal) and isinstance(gap.right, NotReal):
        return "neither side has a real value"
    faults = [side for side in (gap.left, gap.right) if isinstance(side, NoValue)]
    return f"one side {faults[0]}" + (f", and the other {faults[1]}" if faults[1:] else "")


def _value_texts(gap: Gap, search: Search, point: Point) -> list[str]:
    """Enough digits to show the difference."""
    values = [gap.left, gap.right]
    digits = _DIGITS + (int(-mp.log10(gap.error)) if 0 < gap.error < 1 else 0)
    if digits > _MOST_DIGITS:
        shared = _value_text(gap.right, _DIGITS)
        return [f"({shared} but for {mp.nstr(gap.error, 3)} of it)", shared]
    if digits > 30 and not search.statement.is_costly:
        with suppress(ArithmeticError):
            values = [search.evaluator.ball(side, point, 4 * digits) for side in search.statement.sides]
    return [_value_text(value, digits) for value in values]


def _value_text(value: acb | NoValue, digits: int) -> str:
    if isinstance(value, Divergent):
        return {1: "inf", -1: "-inf"}.get(value.sign, "no value")
    return (
        ball_text(value, digits)
        if isinstance(value, acb)
        else "no real value"
        if isinstance(value, NotReal)
        else "no value"
    )
