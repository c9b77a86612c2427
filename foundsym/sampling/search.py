"""The search for an input where a statement fails. What it tries is fixed by counts, never by the clock."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

import sympy as sp

from foundsym.prover.enclosures.evaluator import Evaluator
from foundsym.prover.faults import Unresolved
from foundsym.prover.gaps import Gap, gap_at
from foundsym.prover.statements import Statement
from foundsym.sampling import points, probes
from foundsym.sampling.points import Point
from foundsym.support.deadline import attempt, checkpoint

FEWEST_BITS = 36  # a point known to fewer is no evidence of agreement

_RANDOM_POINTS, _RANDOM_SLOW_POINTS = 240, 16
_MOST_EVALUATIONS = 150_000  # of integrands and terms, after which only the essential points are tried
_DEEP_BITS, _SHALLOW_BITS = 1200, 256  # for the difference at the first points, and at the rest
_DEEP_POINTS = 12
_NEGLIGIBLE = 2.0**-60  # values this close are not in doubt, even if they are too small to compare
_TOO_SMALL_TO_SHOW = 1e-30  # such a gap may be the tail of a large one, so the search goes on
_EFFORT = 1


@dataclass
class Search:
    """`inside` is the same statement in a cheaper form, which is proved equal to it off the ends of the ranges."""

    statement: Statement
    inside: Statement | None = None
    gaps: list[tuple[Gap, Point]] = field(default_factory=list)
    obstacles: list[tuple[str, Point]] = field(default_factory=list)
    _tried: set[frozenset[tuple[sp.Symbol, sp.Expr]]] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.evaluator = Evaluator(self.statement.is_real)

    @property
    def has_failed(self) -> bool:
        return any(gap.differs for gap, _ in self.gaps)

    @property
    def is_settled(self) -> bool:
        """With a tolerance, the search goes on for the worst error."""
        least = float("inf") if self.statement.rtol else _TOO_SMALL_TO_SHOW
        return any(gap.differs and gap.error >= least for gap, _ in self.gaps[-1:])

    def worst(self) -> tuple[Gap, Point]:
        return max(self.gaps, key=lambda found: (found[0].differs, found[0].error))

    def gap_at(self, point: Point) -> Gap | None:
        is_inside = all(v.low < x < v.high for v, x in point.items())
        statement = self.inside if self.inside and is_inside else self.statement
        return gap_at(statement, point, self.evaluator, _DEEP_BITS if len(self.gaps) < _DEEP_POINTS else _SHALLOW_BITS)

    def visit(self, candidates: Iterable[Point], is_essential: bool = False) -> None:
        """An essential point that cannot be settled stands in the way of agreement."""
        pending = iter(candidates)
        while not self.is_settled and (is_essential or self.evaluator.evaluations < _MOST_EVALUATIONS):
            if (candidate := next(pending, None)) is None or self.obstacles[2:]:
                return
            point = points.admitted(candidate)
            if point is not None and (key := frozenset(point.items())) not in self._tried:
                self._tried.add(key)
                if (cause := self._record(point)) and is_essential:
                    self.obstacles.append((cause, point))

    def _record(self, point: Point) -> str:
        checkpoint()
        try:
            gap = self.gap_at(point)
        except Unresolved as error:
            return str(error)
        if gap and (gap.differs or gap.bits >= FEWEST_BITS):
            self.gaps.append((gap, point))
        elif gap and not gap.left.rad() + gap.right.rad() < _NEGLIGIBLE:  # type: ignore[union-attr]
            return "the values could not be computed to enough digits"
        return ""

    def glance(self) -> None:
        """A few points, which catch most slips."""
        variables = self.statement.variables
        spots = list(points.spot_points(variables))
        self.visit(spots[-1:] if self.statement.is_costly else chain(spots, points.edge_points(variables)), True)

    def here_and_there(self) -> None:
        """A few points all over the domain: enough to catch a slip in a formula that comes from a table."""
        variables = self.statement.variables
        self.visit(chain([*points.spot_points(variables)][-3:], probes.beside_the_ends(variables, 4)))

    def resume(self, inside: Statement) -> None:
        """Go on with a cheaper form, in which earlier obstacles may be none."""
        self.inside = inside
        self._tried -= {frozenset(point.items()) for _, point in self.obstacles}
        self.obstacles.clear()

    def everywhere(self, seed: int = 0) -> None:
        variables, statement = self.statement.variables, self.inside or self.statement
        spots = list(points.spot_points(variables))
        essential = spots[-2:], points.edge_points(variables), probes.beside_the_ends(variables, 50)
        self.visit(chain(*essential, probes.every_integer(self.statement)), is_essential=True)
        if not variables:
            return
        self.visit(probes.special_points(self.statement))
        base = spots[-1]
        self.visit((base | point for point in probes.turning_places(statement)), not statement.is_costly)
        self.visit(
            chain(self._landmarks(statement), probes.corners(variables), probes.beside_the_ends(variables, 5000))
        )
        self.visit(chain(probes.along_each_range(self.statement), spots))
        if not statement.is_costly and not statement.rtol:
            self.visit(base | point for point in probes.spikes(statement))
        is_slow = statement.is_costly or probes.is_slow(statement.difference)  # and slower still at 1e-300
        self.visit(points.random_points(variables, _RANDOM_SLOW_POINTS if is_slow else _RANDOM_POINTS, seed, is_slow))
        if statement.rtol and self.gaps:
            self.visit(self._climb())

    def _landmarks(self, statement: Statement) -> Iterator[Point]:
        outline, variables = probes.outline(statement), self.statement.variables
        yield from attempt(_EFFORT, lambda: list(points.landmark_points(outline, variables, statement.is_costly))) or ()

    def _climb(self) -> Iterator[Point]:
        """Steps about the worst point so far, ever smaller, to find the peak of the error."""
        for size in (2, 5, 20, 50, 200, 1000):
            for variable in self.statement.variables:
                for side in (1, -1, 1, -1):
                    point = self.worst()[1]
                    yield point | {variable: point[variable] * (1 + sp.Rational(side, size))}
