"""The one function that decides a statement: a glance, then a proof and a second opinion, or else a search.

Each stage is bounded by counts. The clock only stops the whole, so a slow machine can only give `undecided`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import sympy as sp

from foundsym.cas.advice import ADVISOR
from foundsym.model import Verdict
from foundsym.model.hazards import BINDERS
from foundsym.model.variables import value_inside
from foundsym.prover.certificates import Certificate, Rule
from foundsym.prover.inside import closed_inside
from foundsym.prover.proofs import prove
from foundsym.prover.statements import Statement
from foundsym.prover.tolerance import bound_tolerance
from foundsym.sampling import probes
from foundsym.sampling.points import Point, point_at
from foundsym.sampling.search import Search
from foundsym.support.deadline import within
from foundsym.support.errors import InternalError

_FEWEST_POINTS = 3  # for agreement over a range
_SECOND_OPINION = 2  # seconds; it can only show a fault of ours, so the clock changes no verdict


class Effort(Enum):
    """How far to search where there is no proof."""

    NONE = auto()
    SPOT_CHECK = auto()
    THOROUGH = auto()


@dataclass
class Decision:
    """What was found. It is true when the statement is proved or agrees."""

    search: Search
    certificate: Certificate | None = None
    is_searched: bool = False
    is_timed_out: bool = False

    @property
    def verdict(self) -> Verdict:
        search = self.search
        if self.certificate:
            return Verdict.PROVED
        if search.has_failed:
            return Verdict.REFUTED
        has_range = any(not v.integer for v in search.statement.variables)
        has_enough = len(search.gaps) >= (_FEWEST_POINTS if has_range else 1)
        return Verdict.AGREES if self.is_searched and has_enough and not search.obstacles else Verdict.UNDECIDED

    def __bool__(self) -> bool:
        return self.verdict in (Verdict.PROVED, Verdict.AGREES)


def decide(
    statement: Statement, seconds: float = math.inf, seed: int = 0, effort: Effort = Effort.THOROUGH
) -> Decision:
    """Prove, refute or search `statement`. Raises InternalError if an enclosure contradicts a proof."""
    decision = Decision(Search(statement))

    def finished() -> bool:
        _fill(decision, seed, effort)
        return True

    decision.is_timed_out = not within(seconds, finished)
    if decision.certificate and decision.search.has_failed:
        point = ", ".join(f"{v} = {x}" for v, x in decision.search.worst()[1].items())
        raise InternalError(f"{statement.left} = {statement.right} was proved, but enclosures refute it at {point}")
    return decision


def proof_of(statement: Statement) -> Certificate | None:
    """The prover alone, with no numbers before or after it. A domain with no input in it has no proof."""
    certificate = prove(statement, ADVISOR)
    return certificate if certificate and certificate.cases[0].rule != Rule.EMPTY else None


def _fill(decision: Decision, seed: int, effort: Effort) -> None:
    """Stage by stage, so that what was found stays if the time runs out."""
    search = decision.search
    statement = search.statement
    if any(map(_is_nested, statement.sides)):  # the numbers are slow until the inner part has a closed form
        search.resume(closed_inside(statement, ADVISOR))
    search.glance()
    if search.has_failed:
        return
    if not any(gap.error for gap, _ in search.gaps) and (certificate := proof_of(statement)):
        decision.certificate, search.inside = certificate, None
        within(_SECOND_OPINION, lambda: search.visit(_tight_points(statement, certificate)))
    elif effort != Effort.NONE:
        _search(decision, seed, effort)


def _search(decision: Decision, seed: int, effort: Effort) -> None:
    search = decision.search
    statement = search.statement
    if effort == Effort.SPOT_CHECK:
        search.here_and_there()
    else:
        if statement.is_costly and (closed := closed_inside(statement, ADVISOR)) != statement:
            search.resume(closed)
            search.glance()
        search.everywhere(seed)
    if statement.rtol and not search.has_failed:
        certificate, unsettled = bound_tolerance(statement)
        search.visit(point_at(statement.variables, place) for place in unsettled)
        decision.certificate = certificate if search.gaps else None
    decision.is_searched = True


def _tight_points(statement: Statement, certificate: Certificate) -> Iterator[Point]:
    """A point of each part of the proof but the first, and of each set where an obligation is tight."""
    for case in certificate.cases[1:]:
        region = sp.Tuple(*(value for _, value in case.region))
        place = region.xreplace({symbol: value_inside(symbol, 0) for symbol in region.free_symbols})
        yield dict(zip((v for v, _ in case.region), place, strict=True))
    yield from probes.special_points(statement)


def _is_nested(side: sp.Expr) -> bool:
    return any(node.args[0].has(*BINDERS) or len(getattr(node, "limits", ())) > 1 for node in side.atoms(*BINDERS))
