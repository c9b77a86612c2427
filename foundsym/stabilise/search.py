"""The search for a form of one expression that is accurate first and cheap second."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
import sympy as sp

from foundsym.model.hazards import is_complex
from foundsym.program.accuracy import Reference, centres_of
from foundsym.program.lower import lower
from foundsym.program.nodes import Form, Mark, Node, combine, cost
from foundsym.program.simulate import Floats
from foundsym.program.wide import Reach, is_real
from foundsym.roundoff.identities import identity_gap, identity_mark
from foundsym.stabilise.approximations import polynomials_on, series_about
from foundsym.stabilise.budget import Budget
from foundsym.stabilise.regimes import GOAL, Candidate, Plan, assemble, best_plan, penalties
from foundsym.stabilise.rewrites import rewritten
from foundsym.stabilise.scaling import GROWING, balanced
from foundsym.stabilise.substitutions import Rewrite, substituted
from foundsym.support.deadline import attempt
from foundsym.support.errors import InputError

_ROUNDS, _BEAM, _MOST_PER_STEP = 3, 4, 40
_OPERATIONS_PER_STEP = 10  # a long formula takes longer to rewrite and to score


class Search:
    """A pool of candidates for `reference.expr`, scored on the reference's points.

    `parts` gives ready forms for pieces of the expression. The search stops widening when `budget` is spent.
    """

    def __init__(
        self, reference: Reference, marks: list[list[float]], parts: Mapping[sp.Basic, Form], budget: Budget
    ) -> None:
        self.reference, self.marks, self.parts, self.budget = reference, marks, parts, budget
        self.pool: dict[Node, Candidate] = {}
        self._penalties: dict[tuple[Node, Reach], Floats] = {}
        self._expanded: set[sp.Expr] = set()

    def add(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            self.pool.setdefault(candidate.form.root, candidate)

    def penalty(self, root: Node) -> Floats:
        known = self._penalties.get((root, self.reference.reach))
        if known is None or len(known) != len(self.reference.samples):
            known = self._penalties[root, self.reference.reach] = penalties(self.reference, root, self.marks)
        return known

    def plan(self) -> Plan:
        return best_plan(self.reference, list(self.pool.values()), np.array([self.penalty(r) for r in self.pool]))

    def best_alone(self) -> Form:
        best = self.pool[min(self.pool, key=lambda root: self.penalty(root).sum() + cost(root))]
        return assemble(Plan(0, 0, (best,), self.reference.variables[0].bounds), "")

    def unsolved(self) -> Floats:
        """At each point, the penalty of the best candidate there."""
        return np.min([self.penalty(root) for root in self.pool], axis=0)

    def offer_plainest(self, expr: sp.Expr) -> dict[Rewrite, list[Node]]:
        """As written, and without its exponential growth."""
        found = [Rewrite(expr)]
        if expr.has(*GROWING) and (scaled := attempt(5, lambda: balanced(expr))) is not None:
            found.append(found[0].then("taking out the exponential growth", scaled))
        return {rewrite: self._offer(rewrite) for rewrite in found}

    def rewrite(self, expr: sp.Expr) -> None:
        """A beam search over exact rewrites."""
        start = Rewrite(expr)
        roots = {start: self._offer(start)}
        for found in attempt(20, lambda: list(substituted(start))) or ():
            roots[found] = self._offer(found)
        roots |= self.offer_plainest(expr)
        visited: set[Rewrite] = set()
        for _ in range(_ROUNDS):
            if any(not self.penalty(root).any() for root in self.pool):
                return
            gaps = self.unsolved()
            waiting = [r for r in roots if r not in visited and roots[r]]
            waiting.sort(key=lambda r: min(self._promise(root, gaps) for root in roots[r]))
            for current in dict.fromkeys([*([start] if not visited else []), *waiting[:_BEAM]]):
                visited.add(current)
                for count, (rule, expr) in enumerate(rewritten(current.expr)):
                    if count >= _MOST_PER_STEP or not self.budget.is_left:
                        break
                    if all(expr != known.expr for known in roots):
                        roots[current.then(rule, expr)] = self._offer(current.then(rule, expr))

    def _promise(self, root: Node, gaps: Floats) -> float:
        """Low for a form that is good overall, and above all where no other is."""
        penalty = self.penalty(root)
        return float(penalty[gaps > 0].sum() + penalty.sum() / 16) + 4 * cost(root)

    def _offer(self, rewrite: Rewrite) -> list[Node]:
        roots = []
        self.budget.spend(1 + sp.count_ops(rewrite.expr) // _OPERATIONS_PER_STEP)
        for careful_helpers, careful in ((False, False), (True, False), (True, True)):
            known: dict[sp.Basic, Node] = {part: form.root for part, form in self.parts.items()}
            try:
                for symbol, definition in rewrite.helpers:
                    known[symbol] = lower(definition, known, careful_helpers)
                root = lower(rewrite.expr, known, careful)
            except InputError:
                break  # a rule brought in a function that kernels lack
            if not (is_real(root) or is_complex(self.reference.expr)):
                break
            names = {known[symbol]: symbol.name.lstrip("_") for symbol, _ in rewrite.helpers}
            form = combine(root, [*self.parts.values(), Form(root, names)])
            evidence = (partial(self._justify, rewrite), partial(self._mark, rewrite)) if rewrite.rules else ()
            self.add([Candidate(form, *evidence)])
            roots.append(root)
        return roots

    def _mark(self, rewrite: Rewrite, low: float, high: float) -> Mark:
        return identity_mark(rewrite.written_out(), self.reference.expr)

    def _justify(self, rewrite: Rewrite, low: float, high: float) -> str:
        proved = identity_gap(rewrite.written_out(), self.reference.expr) == 0
        evidence = "proved equal to the formula" if proved else "measured against the formula, but not proved equal"
        return f"rewritten by {', '.join(rewrite.rules)}; {evidence}"

    def add_series(self) -> None:
        """About each end and landmark that is the nearest one to a point where rewrites fall short."""
        [x], [column], expr = self.reference.variables, self.reference.columns, self.reference.expr
        centres = [c for c in dict.fromkeys((x.low, x.high, *centres_of(expr, x))) if c.is_finite]
        plan = self.plan()
        weak = (np.min([self.penalty(c.form.root) for c in plan.candidates], axis=0) > 0) | (len(plan.candidates) > 1)
        wanted: dict[sp.Expr, None] = {}
        places = {centre: float(centre) for centre in centres}
        for place in column[weak].tolist():
            if centres and math.isfinite(place):
                wanted[min(centres, key=lambda c: abs(places[c] - place))] = None
            if abs(place) > 1 and (end := x.high if place > 0 else x.low).is_infinite:
                wanted[end] = None
        # A range such as 1e-9..1e9 still wants the series about 0 and about infinity.
        outside = [
            c
            for c, end in ((sp.S.Zero, x.low), (sp.oo, x.high), (-sp.oo, x.low))
            if weak.any() and end.is_finite and end != 0
        ]
        for centre in dict.fromkeys([*sorted(wanted, key=lambda c: (c.is_finite, abs(c)))[:10], *outside]):
            if centre not in self._expanded:
                self._expanded.add(centre)
                self.add(series_about(expr, x, centre))

    def add_polynomials(self) -> None:
        """Across each stretch where no candidate is dependable."""
        [x], [column] = self.reference.variables, self.reference.columns
        order = np.argsort(column)
        places = column[order]
        plan = self.plan()
        served = np.searchsorted(plan.edges[1:-1], places)
        errors = np.array(
            [self.reference.forgiven(self.reference.run(c.form.root), GOAL)[order] for c in plan.candidates]
        )
        weak = np.flatnonzero(errors[served, np.arange(len(places))] > GOAL)
        for run in np.split(weak, np.flatnonzero(np.diff(weak) > 12) + 1)[:8] if len(weak) else ():
            low, high = float(places[max(run[0] - 10, 0)]), float(places[min(run[-1] + 10, len(places) - 1)])
            if math.isfinite(high - low):
                pieces = polynomials_on(self.reference.expr, x, low, high)
                self.add(piece for piece, _, _ in pieces)
                self.reference.extend((a + (b - a) * k / 4,) for _, a, b in pieces for k in range(4))
