"""From a value that holds in general to a result on the whole domain.

On each thin set where it may fail, the problem is looked at on its own. An integer's exceptional value becomes a case,
and a real parameter's is named as an exception.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import sympy as sp

from foundsym.cas.decision import Decision, Effort, decide
from foundsym.cas.outcomes import agreement_text
from foundsym.cas.proposals import by_series
from foundsym.model import Step, Variable, Verdict
from foundsym.model.hazards import BINDERS, is_complex
from foundsym.model.numerals import number_text
from foundsym.prover.faults import NoValue, Singular, Unresolved
from foundsym.prover.statements import Statement
from foundsym.prover.substitution import substituted
from foundsym.sampling.loci import Locus, special_places, waves_with_more_zeros
from foundsym.sampling.search import Search
from foundsym.support.errors import DerivationError

_MOST_LOCI = 40  # that are looked at for one result; the rest are named as exceptions
_LIMIT_EFFORT = 5
_MOST_ENTRIES = 16  # of a matrix that a step shows


@dataclass
class Result:
    """A value, the verdicts that vouch for it, and the conditions where it does not hold."""

    value: sp.Expr
    decisions: list[Decision] = field(default_factory=list)
    exceptions: list[sp.Basic] = field(default_factory=list)

    def step(self, text: str, shown: sp.Basic | None = None) -> Step:
        """The line of a derivation that records it, with its weakest verdict."""
        weakest = min(self.decisions, key=lambda decision: decision.verdict == Verdict.PROVED, default=None)
        words = "" if weakest is None else f"{weakest.verdict}: {weakest.certificate or agreement_text(weakest)}"
        certificates = (decision.certificate for decision in self.decisions if decision.certificate)
        conditions = dict.fromkeys(text for certificate in certificates for text in certificate.side_conditions)
        shown = self.value if shown is None else shown
        return Step(text, shown, words, exceptions=tuple(self.exceptions), side_conditions=tuple(conditions))


def steps_in(steps: list[Step], back: dict[Any, sp.Expr]) -> list[Step]:
    """The steps in the caller's own variables."""

    def shown(result: sp.Basic | None) -> sp.Basic | None:
        if isinstance(result, sp.Eq):  # which SymPy would try to decide
            return sp.Eq(*(side.xreplace(back) for side in result.args), evaluate=False)
        return None if result is None else result.xreplace(back)

    return [
        replace(
            step,
            result=shown(step.result),
            exceptions=tuple(condition.xreplace(back) for condition in step.exceptions),
        )
        for step in steps
    ]


def step_for_matrix(text: str, value: sp.MatrixBase, steps: Sequence[Step]) -> Step:
    """One line for the `steps` of all the entries."""
    is_large = len(value) > _MOST_ENTRIES
    verdicts = sorted({step.certificate.partition(":")[0] for step in steps if step.certificate})
    return Step(
        f"{text}, entry by entry" + ("; its first entry" if is_large else ""),
        value[0] if is_large else sp.ImmutableMatrix(value),
        "each entry " + " or ".join("is proved" if verdict == Verdict.PROVED else verdict for verdict in verdicts),
        exceptions=tuple(dict.fromkeys(condition for step in steps for condition in step.exceptions)),
        side_conditions=tuple(dict.fromkeys(text for step in steps for text in step.side_conditions))[:_MOST_ENTRIES],
    )


class Problem(NamedTuple):
    """What a value is to solve.

    Attributes
    ----------
    at
        The problem's true value where some of its variables are fixed, in the order given; None if it has none.
    solve
        Its closed form where integers are fixed. It raises DerivationError.
    places
        Where a statement of its value may fail alone.
    """

    at: Callable[[Sequence[Locus]], sp.Expr | None]
    solve: Callable[[Sequence[Locus]], Result]
    places: Callable[[Statement], list[Locus]] = special_places


def established(
    node: sp.Expr,
    value: sp.Expr,
    solve: Callable[[sp.Expr], Result],
    requires: tuple[sp.Basic, ...] = (),
    effort: Effort = Effort.THOROUGH,
    is_real: bool = True,
) -> Result | None:
    """`value` as the result for `node`, with its cases and exceptions; None if it does not hold in general.

    Raises DerivationError if `node` has no value on a part of the domain. `solve` closes `node` at an integer.
    """
    statement = Statement(node, value, 0.0, requires, is_real and not (is_complex(node) or is_complex(value)))
    decision, places = decided_in_general(statement, special_places, effort)
    if not decision:
        require_value(decision)
        return None
    problem = Problem(lambda fixed: value_on(node, fixed), lambda fixed: solve(with_fixed(node, fixed)))
    result = with_special_cases(Result(value, [decision]), statement, places, problem)
    if decision.verdict != Verdict.PROVED:
        result.exceptions += _at_further_zeros(result, statement, places)
    return result


def _at_further_zeros(result: Result, statement: Statement, places: Sequence[Locus]) -> list[sp.Basic]:
    """An exception for each wave whose zeros were not all looked at, unless the value held at those that were."""
    failures = sp.Tuple(result.value, *result.exceptions).atoms(sp.Eq)
    exceptions = []
    for wave in waves_with_more_zeros(sp.Tuple(*statement.sides), statement.variables):
        seen = [sp.Eq(v, place) for v, place in places if wave.xreplace({v: place}) == 0]
        if not seen or not failures.isdisjoint(seen):
            exceptions.append(sp.Eq(wave, 0, evaluate=False))
    return exceptions


def require_value(decision: Decision) -> None:
    """Raise DerivationError if the search has found an input where the left side has no value."""
    if decision.verdict == Verdict.REFUTED:
        gap, point = decision.search.worst()
        if isinstance(gap.left, NoValue):
            where = ", ".join(f"{v} = {number_text(x)}" for v, x in point.items())
            cause = f"{decision.search.statement.left} {gap.left}{f', for {where}' if where else ''}"
            raise DerivationError(cause, is_refuted=True)


def decided_in_general(
    statement: Statement, places_of: Callable[[Statement], list[Locus]], effort: Effort
) -> tuple[Decision, list[Locus]]:
    """The verdict on the whole domain, if that is a proof; or else the verdict off its special places, and those."""
    whole = decide(statement, effort=Effort.NONE)
    if whole.verdict == Verdict.PROVED:
        return whole, []
    places = [locus for locus in places_of(statement) if _off(locus) not in statement.requires]
    return decide(_off_all(statement, places), effort=effort), places


def _off(locus: Locus) -> sp.Basic:
    return sp.Ne(*locus, evaluate=False)


def _off_all(statement: Statement, places: Sequence[Locus]) -> Statement:
    return replace(statement, requires=(*statement.requires, *map(_off, places)))


def with_special_cases(general: Result, statement: Statement, places: list[Locus], problem: Problem) -> Result:
    """`general` with a case or an exception for each of the `places` where its value fails."""
    result, cases = Result(general.value, list(general.decisions), list(general.exceptions)), []
    for fixed in _Walk(problem, result.decisions).failures(statement, places, []):
        where = sp.And(*(sp.Eq(v, place) for v, place in fixed))
        special = _solved(problem, fixed)
        if special is None:
            result.exceptions.append(where)
        else:
            cases.append((special.value, where))
            result.decisions += special.decisions
            result.exceptions += [where & condition for condition in special.exceptions]
    result.value = sp.Piecewise(*cases, (general.value, True))
    return result


def _solved(problem: Problem, fixed: Sequence[Locus]) -> Result | None:
    if not all(v.integer for v, _ in fixed):
        return None
    try:
        return problem.solve(fixed)
    except DerivationError:
        return None


def _has_value(expr: sp.Expr, requires: tuple[sp.Basic, ...]) -> bool:
    """Whether a glance finds a finite value."""
    search = Search(Statement(expr, sp.S.Zero, 0.0, requires, not is_complex(expr)))
    search.glance()
    return any(not isinstance(gap.left, NoValue) for gap, _ in search.gaps)


@dataclass
class _Walk:
    """Through the special places, and through those of each. `decisions` gains the verdicts of those that hold."""

    problem: Problem
    decisions: list[Decision]
    visited: int = 0

    def failures(self, statement: Statement, places: list[Locus], fixed: list[Locus]) -> Iterator[list[Locus]]:
        for index, locus in enumerate(places):
            self.visited += 1
            requires = _conditions_on(_off_all(statement, places[:index]), locus)  # so that each set is seen once
            if sp.false not in requires:
                yield from self._on(replace(statement, requires=requires), [*fixed, locus])

    def _on(self, statement: Statement, fixed: list[Locus]) -> Iterator[list[Locus]]:
        if self.visited > _MOST_LOCI:
            yield fixed
            return
        true, value = self.problem.at(fixed), value_on(statement.right, fixed[-1:])
        if true is None or value is None:
            is_pole = value is None and not fixed[-1][0].integer
            if not is_pole or (true is not None and _has_value(true, statement.requires)):
                yield fixed
            return
        there = replace(statement, left=true, right=value, is_real=statement.is_real and not is_complex(true))
        decision, places = decided_in_general(there, self.problem.places, Effort.SPOT_CHECK)
        if decision:
            self.decisions.append(decision)
            yield from self.failures(there, places, fixed)
        elif decision.search.gaps or decision.search.obstacles or not statement.requires:  # else no input lies there
            yield fixed


def _conditions_on(statement: Statement, locus: Locus) -> tuple[sp.Basic, ...]:
    """What it requires there, and that the place lies in its variable's range."""
    v, place = locus
    in_range = [] if place.is_number else [place > v.low, place < v.high]
    conditions = (condition.xreplace({v: place}) for condition in (*statement.requires, *in_range))
    return tuple(condition for condition in conditions if condition != sp.true)


def with_fixed(expr: sp.Expr, fixed: Sequence[Locus]) -> sp.Expr:
    try:
        for v, place in fixed:
            expr = substituted(expr, {v: place})
    except ArithmeticError as fault:
        raise DerivationError(f"{expr} has no value at {v} = {place}") from fault
    return expr


def value_on(expr: sp.Expr, fixed: Sequence[Locus]) -> sp.Expr | None:
    """`expr` with the variables fixed. Where a closed form in it is singular, its limit counts; None if it has none."""
    for v, place in fixed:
        try:
            expr = _in_every_case(expr, v, place)
        except Singular:
            if v.integer or (expr := _limit_at(expr, v, place)) is None:
                return None
        except (NoValue, Unresolved):
            return None
    return expr


def _in_every_case(expr: sp.Expr, v: Variable, place: sp.Expr) -> sp.Expr:
    """`expr` with v = place. Raises as `substituted` does, and also if only one of its cases is singular there."""
    value = substituted(expr, {v: place}, not is_complex(expr))
    if value.has(sp.nan):
        raise Singular
    return value


def _limit_at(expr: sp.Expr, v: Variable, place: sp.Expr) -> sp.Expr | None:
    """Of a closed form, or of the one inside an integral, a sum or a limit."""
    if isinstance(expr, BINDERS):
        inner = _limit_at(expr.args[0], v, place)
        is_usable = inner is not None and not inner.has(sp.Limit)
        return expr.func(inner, *(arg.xreplace({v: place}) for arg in expr.args[1:])) if is_usable else None
    side = "+" if place == v.low else "-" if place == v.high else "+-"
    limit = sp.Limit(expr, v, place, side)
    value = by_series(limit, _LIMIT_EFFORT)
    if value is None:
        return limit  # for the search to enclose
    return None if value.has(sp.nan, sp.oo, -sp.oo) else value
