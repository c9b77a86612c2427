"""From an exact formula to a program that is safe in float64, with its measured error."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Collection, Iterable, MutableMapping, Sequence
from functools import partial
from typing import Any, TypeVar

import sympy as sp

from foundsym.cas.hyperbolics import HYPERBOLIC, without_hyperbolics
from foundsym.model import Formula, Variable
from foundsym.model.formulas import default_ulps, entries, written_out
from foundsym.program.accuracy import Reference, sampled, worst_of
from foundsym.program.lower import lower
from foundsym.program.nodes import Form, combine, cost, explained, near
from foundsym.program.reach import MODERATE, WIDEST, reach_for
from foundsym.program.screening import doubtful_inputs, doubtful_on_ends
from foundsym.program.wide import UNLIMITED, Reach, can_widen
from foundsym.prover.faults import NotReal, Unresolved
from foundsym.roundoff.bounds import Proof
from foundsym.roundoff.identities import identity_gap, identity_mark
from foundsym.roundoff.library import LIBRARIES, library_of
from foundsym.sampling.heat import first_terms
from foundsym.sampling.switches import beside_switches
from foundsym.sampling.values import value_at
from foundsym.stabilise.budget import Budget
from foundsym.stabilise.faces import nudge_if_it_helps, with_ends_solved
from foundsym.stabilise.ratings import LONG, NO_PROOF, Entry, errors_in_use, look_in_boxes, prove_entries, rate
from foundsym.stabilise.records import from_record, key_of, record_of
from foundsym.stabilise.regimes import GOAL
from foundsym.stabilise.results import Rating, Stabilised
from foundsym.stabilise.solver import POINTS, Solver
from foundsym.support.deadline import attempt, within
from foundsym.support.errors import InputError
from foundsym.support.host import isolated

T = TypeVar("T")

_ALGEBRA_EFFORT = 20  # as much as the search gives to its own substitutions
_FIT_POINTS = 100
_NAIVE = 20  # terms of a series "as written"
_MAIN = "numpy"  # the back end whose proof shapes the program, which is the same for all


class Stabiliser:
    """Remembers what it has solved. Its search is counted in steps; `seconds` is a guard, and `was_stopped` tells.

    `records` keeps its results from run to run. Each result is rated for numpy and for the `backends`.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        records: MutableMapping[str, Any] | None = None,
        backends: Iterable[str] = tuple(LIBRARIES),
    ) -> None:
        self._records, self._backends = records, tuple(backends)
        self.was_stopped = False
        self._deadline = time.monotonic() + seconds
        self._formulas: dict[Formula, Stabilised] = {}
        self._solver = Solver(lambda formula: self.stabilise(formula).forms[0])

    @isolated()
    def stabilise(self, formula: Formula) -> Stabilised:
        if formula not in self._formulas:
            if self._records is None:
                self._formulas[formula] = self._worked_out(formula)
            else:
                if (key := key_of(formula)) not in self._records:
                    self._records[key] = record_of(self._worked_out(formula))
                self._formulas[formula] = from_record(self._records[key])
        return self._formulas[formula]

    def _worked_out(self, formula: Formula) -> Stabilised:
        found = {entry: self._best_entry(entry, formula) for entry in dict.fromkeys(entries(formula.expr))}
        parts = list(found.values())
        reach, proof = self._reach_and_proof(parts, formula)
        forms = {entry: self._guarded(partial(explained, each.form)) for entry, each in found.items()}
        ratings = self._ratings(parts, reach, proof, formula)
        rounded, after = worst_of([each.accuracy(reach) for each in parts]), ratings[_MAIN].after
        places = (tuple(place.values()) for place in (rounded.at, after.at, after.plain_at))
        stable = Stabilised(
            tuple(forms[entry] or explained(found[entry].form, is_hurried=True) for entry in entries(formula.expr)),
            max((each.before for each in parts), key=lambda accuracy: accuracy.plain),
            after,
            next(filter(None, (_plainest_undefined(each.reference) for each in parts)), None),
            reach,
            ratings=ratings,
            rounded=rounded,
            hardest=tuple(dict.fromkeys(places)),
        )
        return stable.in_backend(_MAIN)

    def _proof(self, parts: list[Entry], reach: Reach, formula: Formula, backend: str = _MAIN) -> Proof:
        return self._guarded(lambda: prove_entries(parts, reach, formula, library_of(backend))) or NO_PROOF

    def _reach_and_proof(self, parts: list[Entry], formula: Formula) -> tuple[Reach, Proof]:
        """A program that has no proof gets a wide twin, if that gives it one."""
        reach = _common_reach(parts)
        proof = self._proof(parts, reach, formula)
        if proof.ulps < math.inf:
            return reach, proof
        look_in_boxes(parts, proof, formula)  # they may show an overflow
        for each in parts:
            _set_reach(each.form, each.reference)
        reach = _common_reach(parts)
        if len(parts) == 1 and reach == UNLIMITED and can_widen(parts[0].form.root):
            proof = self._proof(parts, WIDEST, formula)
            if proof.ulps < math.inf:
                return WIDEST, proof
            look_in_boxes(parts, proof, formula)
        return reach, NO_PROOF

    def _ratings(self, parts: list[Entry], reach: Reach, proof: Proof, formula: Formula) -> dict[str, Rating]:
        """Back ends whose functions err alike share a rating. Where numpy's has no proof, no other will."""
        shared: dict[object, Rating] = {}
        ratings = {}
        for backend in dict.fromkeys((_MAIN, *self._backends)):
            library = library_of(backend)
            if (key := errors_in_use(parts, library)) not in shared:
                is_settled = backend == _MAIN or proof.ulps == math.inf
                own = proof if is_settled else self._proof(parts, reach, formula, backend)
                shared[key] = rate(parts, reach, formula.name, library, own)
            ratings[backend] = shared[key]
        return ratings

    def _guarded(self, work: Callable[[], T]) -> T | None:
        done = within(self._deadline - time.monotonic(), lambda: [work()])
        self.was_stopped |= done is None
        return done[0] if done else None

    def _best_entry(self, expr: sp.Expr, formula: Formula) -> Entry:
        """Hyperbolic functions that miss the target get a second search, in exponentials."""
        first = self._entry(expr, formula)
        exact = first.reference.expr
        if not exact.has(*HYPERBOLIC) or exact.has(sp.Sum) or first.ulps <= formula.ulps:
            return first
        if (plain := self._guarded(lambda: _in_exponentials(exact))) is None:
            return first
        second = self._entry(plain, formula)
        second.reference.extend(first.reference.samples)  # so that it faces the inputs where the first failed
        root = near(second.form.root, identity_mark(plain, exact, _ALGEBRA_EFFORT))
        form = combine(root, [second.form], "The hyperbolic functions are written as exponentials, exactly")
        return Entry(form, second.reference, first.before) if second.ulps < first.ulps else first

    def _entry(self, expr: sp.Expr, formula: Formula) -> Entry:
        # A fit is good to a few per cent, and a matrix has many entries: rewrite those only if they fail.
        rough = formula.origin != "derived" or (formula.ulps > default_ulps(expr) and not formula.axes)
        is_plain_entry = formula.shape and not formula.axes and not written_out(expr).has(sp.Function)
        lenient = rough or is_plain_entry or expr.has(sp.Piecewise) or expr.has(sp.Sum)
        count = _FIT_POINTS if lenient else POINTS * (3 if len(formula.args) == 1 else 1)
        reference = sampled(expr, formula.args, formula.requires, count, seed=100)  # which the search has not seen
        if not reference.samples:
            raise InputError(f"{formula.name} has no real value anywhere in its domain")
        if expr.has(sp.Sum):
            written = lower(reference.expr.xreplace({s: first_terms(s, _NAIVE) for s in reference.expr.atoms(sp.Sum)}))
            before = reference.accuracy(reference.run(written))
            form = self._solver.of_series(reference)
            _measured(form, reference)
            reference.extend(doubtful_on_ends(form.root, reference))
            return Entry(form, reference, before)
        reference.extend(beside_switches(reference.expr, formula.args, formula.requires, reference.samples))
        form = self._solver.as_written(expr)
        before = reference.accuracy(reference.run(form.root))
        good_enough = formula.ulps if cost(form.root) > LONG else formula.ulps / 2
        if not (lenient and _measured(form, reference) <= good_enough):
            solved = self._solved(expr, formula) or form
            after = _measured(solved, reference)
            if after <= formula.ulps or after <= _measured(form, reference):
                form = solved
            _set_reach(form, reference)
        reference.extend(doubtful_on_ends(form.root, reference))
        mended = self._guarded(partial(with_ends_solved, form, reference, self._solver.solve, formula.ulps))
        if mended and mended is not form:
            form = mended
            _set_reach(form, reference)
        return Entry(form, reference, before)

    def _solved(self, expr: sp.Expr, formula: Formula) -> Form | None:
        outer, self._solver.budget = self._solver.budget, Budget()
        form = self._guarded(lambda: self._solver.solve(expr, formula.requires))
        self._solver.budget = outer
        return form or self._solver.best.get(expr)


def _in_exponentials(expr: sp.Expr) -> sp.Expr | None:
    """Only if it is proved equal, since the notes and the bound of its form will speak for `expr`."""
    plain = attempt(_ALGEBRA_EFFORT, lambda: without_hyperbolics(expr))
    return plain if plain is not None and identity_gap(plain, expr, _ALGEBRA_EFFORT) == 0 else None


def _common_reach(entries: Collection[Entry]) -> Reach:
    reaches = [entry.reference.reach for entry in entries]
    return Reach(min(reach.limit for reach in reaches), any(reach.is_nudged for reach in reaches))


def _set_reach(form: Form, reference: Reference) -> None:
    """The widest that costs no accuracy."""
    reference.reach = reach_for(form.root, reference.variables, reference.requires)
    if can_widen(form.root):
        found = {}
        for limit in dict.fromkeys((reference.reach.limit, min(reference.reach.limit, MODERATE.limit), 0.0)):
            reference.reach = Reach(limit)
            nudge_if_it_helps(form, reference)
            found[reference.reach] = _worst_inside(form, reference)
            if found[reference.reach] <= Formula.ulps:
                break
        reference.reach = next(reach for reach, ulps in found.items() if ulps <= 2 * min(found.values()))


def _worst_inside(form: Form, reference: Reference) -> float:
    """The worst error in ULP, with the ends of the ranges excused: they get forms of their own afterwards."""
    return float(reference.forgiven(reference.run(form.root), GOAL, "ulp").max())


def _measured(form: Form, reference: Reference) -> float:
    """The same, once the reference has the inputs that put the form in doubt."""
    _set_reach(form, reference)
    reference.extend(doubtful_inputs(form.root, reference, seed=100))
    _set_reach(form, reference)
    return _worst_inside(form, reference)


def _plainest_undefined(reference: Reference) -> dict[str, float] | None:
    undefined = [s for s in reference.undefined if all(map(math.isfinite, s)) and _is_inside(s, reference.variables)]
    undefined.sort(key=lambda s: sum(abs(math.frexp(x)[1]) for x in s))
    plainest = next((s for s in undefined if _has_no_value(reference, s)), None)
    return dict(zip((v.name for v in reference.variables), plainest, strict=True)) if plainest else None


def _has_no_value(reference: Reference, sample: tuple[float, ...]) -> bool:
    """What could not be enclosed may have one all the same, and so may a series that is singular."""
    try:
        value_at(reference.expr, dict(zip(reference.variables, sample, strict=True)))
    except ArithmeticError as fault:
        return isinstance(fault, NotReal) if reference.expr.has(sp.Sum) else not isinstance(fault, Unresolved)
    return False


def _is_inside(sample: tuple[float, ...], variables: Sequence[Variable]) -> bool:
    pairs = zip(variables, sample, strict=True)
    return all(v.bounds[0] < x < v.bounds[1] and x != 0 and not (v.integer and x % 1) for v, x in pairs)
