"""The order in which the ways to a stable form are tried on one expression, cheapest result first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce

import numpy as np
import sympy as sp

from foundsym.model import Formula
from foundsym.model.formulas import Call, usual_ulps, written_out
from foundsym.model.hazards import Kind, hazards_at, is_complex, parts_of
from foundsym.model.variables import variables_of
from foundsym.program.accuracy import Reference, marks_of, sampled
from foundsym.program.lower import lower
from foundsym.program.nodes import UNPROVED, Form, combine, near, node, substitute, unmarked
from foundsym.program.reach import MODERATE
from foundsym.program.screening import doubtful_inputs
from foundsym.program.sharing import with_shared_quotients
from foundsym.program.wide import UNLIMITED, Reach, can_widen
from foundsym.roundoff.identities import identity_mark
from foundsym.sampling.switches import beside_switches
from foundsym.stabilise import reductions
from foundsym.stabilise.budget import Budget
from foundsym.stabilise.faces import nudge_if_it_helps, patched
from foundsym.stabilise.neighbourhoods import arranged, covered
from foundsym.stabilise.regimes import GOAL, Candidate, assemble
from foundsym.stabilise.scaling import GROWING
from foundsym.stabilise.search import Search
from foundsym.stabilise.truncation import finite_forms
from foundsym.support.deadline import attempt
from foundsym.support.progress import say

POINTS = 400
_ENOUGH = 1.5 * GOAL  # in one variable
_ENOUGH_IN_SEVERAL = 3 * GOAL  # where each regime more costs far more than a stretch of one variable
_CONFIRMATIONS = 4
_SHORT = 16  # operations of a formula whose rewrites are quick to find


class Solver:
    """Remembers what it has solved. `form_of` gives the stable form of a formula that an expression calls."""

    def __init__(self, form_of: Callable[[Formula], Form]) -> None:
        self.budget = Budget()
        self.best: dict[sp.Expr, Form] = {}  # so far, in case the search is stopped
        self._form_of = form_of
        self._solved: dict[tuple[sp.Expr, tuple[sp.Basic, ...]], Form] = {}

    def as_written(self, expr: sp.Expr) -> Form:
        parts = self._called(expr)
        root = lower(expr, {call: form.root for call, form in parts.items()})
        return with_shared_quotients(combine(root, parts.values()))

    def solve(self, expr: sp.Expr, requires: tuple[sp.Basic, ...] = ()) -> Form:
        if not expr.free_symbols or expr.is_Symbol or expr.has(sp.oo, -sp.oo):
            return self.as_written(expr)
        if (expr, requires) not in self._solved:
            variables = variables_of(expr, *requires)
            reference = sampled(expr, variables, requires, POINTS, seed=0)
            if not reference.samples:
                return self.as_written(expr)
            reference.extend(beside_switches(reference.expr, variables, requires, reference.samples))
            way = self._in_one_variable if len(variables) == 1 else self._in_several
            self._solved[expr, requires] = way(expr, reference)
        return self._solved[expr, requires]

    def of_series(self, reference: Reference) -> Form:
        search = self._search(reference, {})
        for finite in finite_forms(reference.expr):
            roots = (lower(finite.expr, careful=careful) for careful in (False, True))
            search.add(Candidate(Form(near(root, UNPROVED), notes=finite.notes)) for root in roots)
        if len(reference.variables) > 1 and can_widen(next(iter(search.pool))):
            reference.reach = MODERATE
        return self._assembled(search)

    def _called(self, expr: sp.Basic) -> dict[sp.Basic, Form]:
        """The stable form of each formula that `expr` calls, fed with the call's arguments."""
        forms = {}
        for call in sorted(expr.atoms(Call), key=sp.default_sort_key):
            callee, given = call.formula, [self.as_written(arg) for arg in call.args]
            if any(v.integer and not arg.is_integer for v, arg in zip(callee.args, call.args, strict=True)):
                forms[call] = self.as_written(written_out(call))  # its stable form may take sin(n pi) for zero
                continue
            form = self._form_of(callee)
            form = substitute(form, {v.name: g.root for v, g in zip(callee.args, given, strict=True)})
            names = {g.root: v.name for v, g in zip(callee.args, given, strict=True)}
            labelled = Form(form.root, names | {**form.names, form.root: callee.name})
            forms[call] = combine(form.root, [*given, labelled])
        return forms

    def _switches(self, expr: sp.Expr) -> dict[sp.Basic, Form]:
        """A stable form of each quantity that decides a jump, since a small error there can choose the wrong side."""
        forms: dict[sp.Basic, Form] = {}
        for part in () if is_complex(expr) else parts_of(expr):
            if isinstance(part, sp.atan2) or not any(hazard.kind == Kind.JUMP for hazard in hazards_at(part)):
                continue
            varying = [side for side in part.args if side.free_symbols]
            if len(varying) == 1:
                forms[varying[0]] = self.solve(varying[0])
            elif part.is_Relational and not all(side.is_Symbol for side in varying):
                gap, stand_in = self.solve(part.lhs - part.rhs), sp.Dummy()
                forms[part] = combine(lower(part.func(stand_in, 0), {stand_in: gap.root}), [gap])
        return forms

    def _search(self, reference: Reference, parts: dict[sp.Basic, Form]) -> Search:
        return Search(reference, list(marks_of(reference.expr, reference.variables).values()), parts, self.budget)

    def _in_one_variable(self, expr: sp.Expr, reference: Reference) -> Form:
        form = self.as_written(expr)
        if reference.errors(reference.run(form.root)).max() <= _ENOUGH:
            return form
        search = self._search(reference, self._called(expr) | self._switches(expr))
        if not (expr.has(*GROWING) and self._is_solved_plainly(expr, search)):
            search.rewrite(expr)
        for turn in range(1, _CONFIRMATIONS + 1):
            form = self.best[expr] = self._refined(search)
            if _worst(reference, form) > 4 * GOAL and reference.reach == UNLIMITED and can_widen(form.root):
                form = self.best[expr] = self._with_wide_program(form, search)
            fresh = sampled(expr, reference.variables, reference.requires, 3 * POINTS, turn)
            fresh.reach = reference.reach
            fresh.extend([*_around_edges(search), *doubtful_inputs(form.root, fresh, turn)])
            errors = fresh.forgiven(fresh.run(form.root), GOAL)
            if errors.max() <= _ENOUGH or (turn > 1 and _worst(reference, form) > 100 * GOAL):
                break
            reference.extend(fresh.samples[index] for index in np.argsort(-errors, kind="stable")[:40])
        return form

    def _with_wide_program(self, form: Form, search: Search) -> Form:
        """If overflow or underflow is what stands in the way."""
        reference, before = search.reference, _worst(search.reference, form)
        reference.reach = Reach(0.0)
        if (whole := arranged(reference)) and not reference.expr.has(sp.Piecewise):
            search.add([Candidate(whole)])
        if _worst(reference, wide := self._refined(search)) < before / 2:
            return wide
        reference.reach = UNLIMITED
        return form

    def _in_several(self, expr: sp.Expr, reference: Reference) -> Form:
        """Each way is tried until one leaves no input in doubt."""
        forms = [self.as_written(expr)]
        if can_widen(forms[0].root):  # scaled exponentials are quicker than the wide program
            reference.reach = MODERATE if expr.has(*GROWING) else Reach(0.0)
        if reference.errors(reference.run(forms[0].root)).max() <= _ENOUGH and _holds(forms[0], reference, _ENOUGH):
            return forms[0]
        enough = max(_ENOUGH_IN_SEVERAL, usual_ulps(expr) / 8)
        for form in self._ways(expr, reference, enough):
            nudge_if_it_helps(form, reference)
            if _holds(form, reference, enough):
                return form
            forms.append(form)
            self.best[expr] = _best_of(forms, reference)
        return _best_of(forms, reference)

    def _ways(self, expr: sp.Expr, reference: Reference, enough: float) -> Iterator[Form]:
        factors = reductions.independent_factors(expr)
        if len(factors) > 1 and not reference.requires and not expr.has(Call):
            parts = [self.solve(factor) for factor in factors]
            product = reduce(lambda a, b: node("mul", a, b), (part.root for part in parts))
            yield combine(near(product, identity_mark(sp.Mul(*factors), expr)), parts)
        if expr.has(*GROWING):  # mostly a function of one product, such as beta L
            yield from (candidate.form for candidate in self._through_one_quantity(expr))
        search = self._search(reference, self._called(expr) | self._switches(expr))
        search.offer_plainest(expr)
        if not _mixes_variables(expr):
            yield from self._without_wide_program(expr, search)
        yield self._assembled(search)
        if reference.reach.limit == MODERATE.limit:
            reference.reach = Reach(0.0)
            yield self._assembled(search)
        ways = (False, True) if reference.reach != UNLIMITED else ()
        wholes = [whole for is_merged in ways if (whole := arranged(reference, is_merged))]
        search.add(map(Candidate, wholes))
        whole = _best_of(wholes, reference) if wholes else None
        if whole and sp.count_ops(expr) > _SHORT:
            yield self._patched(whole, search)
        if is_short := sp.count_ops(expr) <= _SHORT:
            search.rewrite(expr)
        if whole:
            best = search.best_alone()
            for form in (best, whole) if unmarked(best).root is not unmarked(whole).root else (whole,):
                yield from self._covered(form, search, enough)
        if self.budget.is_left:
            if not is_short:
                search.rewrite(expr)
            search.add([*self._reduced(expr), *self._through_one_quantity(expr)])
            yield self._assembled(search)

    def _without_wide_program(self, expr: sp.Expr, search: Search) -> Iterator[Form]:
        """Where each function has one variable, a rewrite can mostly keep clear of overflow by itself."""
        reference, reach = search.reference, search.reference.reach
        if sum(v.high - v.low == sp.oo for v in reference.variables) <= 1:
            reference.reach = UNLIMITED
        search.rewrite(expr)
        if _worst(reference, self._assembled(search)) > _ENOUGH:
            search.add(self._reduced(expr))
        yield self._assembled(search)
        reference.reach = reach

    def _covered(self, form: Form, search: Search, enough: float) -> Iterator[Form]:
        """Each time that a form is refused, the reference has gained the inputs that it fails at."""
        reference = search.reference
        for _ in range(2 * _CONFIRMATIONS):
            for form in covered(form, reference, enough, self.budget):  # noqa: B020
                say(f"stabilising: {len(form.notes)} regimes")
            count = len(reference.samples)
            yield self._patched(form, search)
            if len(reference.samples) == count or not self.budget.is_left:
                return

    def _is_solved_plainly(self, expr: sp.Expr, search: Search) -> bool:
        """Scaling and series mostly do for hyperbolic and Bessel functions, whose rewrites are slow to find."""
        search.offer_plainest(expr)
        reference = search.reference
        for reach in (UNLIMITED, MODERATE) if not is_complex(expr) else (UNLIMITED,):
            reference.reach = reach
            if _worst(reference, self._refined(search)) <= max(2 * GOAL, usual_ulps(expr) / 8):
                return True
        reference.reach = UNLIMITED
        return False

    def _refined(self, search: Search) -> Form:
        if len(search.reference.variables) == 1 and not is_complex(search.reference.expr):
            search.add_series()
            if _worst(search.reference, self._assembled(search)) > _ENOUGH:
                search.add_polynomials()
        return self._assembled(search)

    def _assembled(self, search: Search) -> Form:
        plan, reference = search.plan(), search.reference
        return self._patched(assemble(plan, reference.variables[plan.axis].name), search)

    def _patched(self, form: Form, search: Search) -> Form:
        reference = search.reference
        if len(reference.variables) > 1:
            nudge_if_it_helps(form, reference)
            if _worst(reference, form, where=~np.isnan(reference.run(form.root))) > 100 * GOAL:
                return form  # limits are slow to find, and would not save it
        return patched(form, reference, search.marks, self.solve)

    def _reduced(self, expr: sp.Expr) -> Iterator[Candidate]:
        """Forms in which the trouble is confined to functions of one variable."""
        for arrangement in dict.fromkeys(
            (expr, sp.factor_terms(expr), sp.collect(sp.expand_mul(expr), variables_of(expr)))
        ):
            outer, pieces = reductions.single_variable_parts(arrangement)
            parts = {symbol: self.solve(piece) for symbol, piece in pieces.items()} | self._called(expr)
            root = lower(outer, {symbol: form.root for symbol, form in parts.items()})
            yield Candidate(combine(near(root, identity_mark(outer.xreplace(pieces), expr)), parts.values()))

    def _through_one_quantity(self, expr: sp.Expr) -> Iterator[Candidate]:
        found = attempt(5, lambda: list(reductions.through_one_quantity(written_out(expr)))) or []
        for outer, inner, u, quantity in found[:1]:
            form = substitute(self.solve(inner), {u.name: lower(quantity)})
            for careful in (False, True):
                root = lower(outer * u, {u: form.root}, careful)
                named = Form(
                    root,
                    {lower(quantity): "u"},
                    (f"With u = {quantity}, it is {outer} times a function of u",),
                )
                mark = identity_mark(outer * inner.xreplace({u: quantity}), expr)
                yield Candidate(combine(near(root, mark), [named, form]))


def _mixes_variables(expr: sp.Expr) -> bool:
    """Whether a function or a root has several."""
    roots = (power for power in expr.atoms(sp.Pow) if not power.exp.is_Integer)
    return any(len(f.free_symbols) > 1 and not isinstance(f, Call) for f in (*expr.atoms(sp.Function), *roots))


def _worst(reference: Reference, form: Form, where: np.ndarray | bool = True) -> float:
    return float(reference.forgiven(reference.run(form.root), GOAL).max(initial=0, where=where))


def _holds(form: Form, reference: Reference, enough: float) -> bool:
    """The reference gains the inputs where a screening puts the form in doubt."""
    if np.mean(reference.forgiven(reference.run(form.root), GOAL) > enough) > 0.02:  # it needs no more proof
        return False
    reference.extend(doubtful_inputs(form.root, reference, seed=len(reference.samples)))
    return _worst(reference, form) <= enough


def _best_of(forms: list[Form], reference: Reference) -> Form:
    def badness(form: Form) -> tuple[int, float]:
        nudge_if_it_helps(form, reference)
        errors = reference.forgiven(reference.run(form.root), GOAL)
        return int((errors > 100 * GOAL).sum()), float(errors.max())

    return min(forms, key=badness)


def _around_edges(search: Search) -> list[tuple[float, ...]]:
    """Each stretch is at its worst next to a switch."""
    plan, variables = search.plan(), search.reference.variables
    low, high = variables[plan.axis].bounds
    places = [edge * (1 + k / 997) for edge in plan.edges[1:-1] for k in range(-200, 201, 5)]
    return [(x,) for x in places if low <= x <= high] if len(variables) == 1 else []
