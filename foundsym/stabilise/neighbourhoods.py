"""Covering the domain of a formula in several variables: one arrangement in general, and expansions where it fails."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import sympy as sp

from foundsym.model.text import formula_text
from foundsym.program.accuracy import Reference
from foundsym.program.nodes import UNPROVED, Form, Node, combine, cost, near, node
from foundsym.program.simulate import Floats
from foundsym.program.wide import Reach, within_reach
from foundsym.roundoff.identities import program_mark
from foundsym.stabilise.budget import Budget
from foundsym.stabilise.expansions import Expansion
from foundsym.stabilise.merging import with_functions_merged
from foundsym.stabilise.regimes import GOAL
from foundsym.support.deadline import attempt
from foundsym.support.errors import InputError

_THRESHOLDS = (0.4, 0.02)  # the first finds every small quantity, and the second only those that matter most
_ORDERS = (1, 2, 4)
_MOST_REGIMES, _MOST_COST = 10, 3000
_EFFORT = 1.5  # for the algebra of one expansion
_FAILURE = 40  # steps; an expansion that overflows is slow, and the next is likely to as well
_LONGEST_NOTE = 60  # characters of a quantity


def arranged(reference: Reference, is_merged: bool = False) -> Form | None:
    """As one factored fraction, with conjugates, log1p and expm1. None if that fails, or nothing can be merged."""
    expr = attempt(_EFFORT, lambda: with_functions_merged(reference.expr)) if is_merged else reference.expr
    if expr is None or (is_merged and expr == reference.expr):
        return None
    root = attempt(2 * _EFFORT, lambda: Expansion(expr).lowered(partial(_signs, reference)))
    note = f"Arranged as one factored fraction, by {'merged functions, ' * is_merged}conjugates, log1p and expm1"
    return Form(near(root, program_mark(root, reference.expr)), notes=(note,)) if root else None


def _signs(reference: Reference, value: Node) -> Floats:
    times_itself = node("div", value, node("abs", value))  # which neither overflows nor underflows
    return reference.run_quickly(within_reach(times_itself, reference.variables, Reach(0.0)))


def covered(form: Form, reference: Reference, enough: float, budget: Budget) -> Iterator[Form]:
    """Ever better forms: each adds the expansion that mends the most points where the last one errs."""
    tried: set[tuple[object, ...]] = set()
    errors = reference.forgiven(reference.run(form.root), GOAL)
    hopeless = ~np.isfinite(reference.columns).all(axis=0)
    for _ in range(4 * _MOST_REGIMES):
        waiting = np.flatnonzero((errors > enough) & ~hopeless)
        if not len(waiting) or len(form.notes) > _MOST_REGIMES or not budget.is_left:
            return
        index = min(waiting.tolist(), key=lambda k: _oddness(reference.samples[k], float(errors[k])))
        best, least = None, _badness(errors, enough) - 0.5
        for regime, local, note in _expansions(reference, index, tried, enough, budget):
            for root in _joined(form.root, regime, near(local, UNPROVED)):
                found = reference.forgiven(reference.run(root), GOAL)
                score = _badness(found, enough) + cost(local) / _MOST_COST
                if score < least and cost(root) < _MOST_COST:
                    best, least = (combine(root, [form], note), found), score
        if best:
            form, errors = best
            yield form
        hopeless[index] = True


def _joined(root: Node, regime: Node | None, local: Node) -> Iterator[Node]:
    """With the new regime before those found so far, and after them."""
    yield local if regime is None else node("either", regime, local, root)
    if root.op == "either" and root.args[1].op == "near":
        *_, last = _joined(root.args[2], regime, local)
        yield node("either", *root.args[:2], last)


def _oddness(sample: tuple[float, ...], error: float) -> float:
    """An ordinary input that errs clearly has the fewest small quantities, and so the widest regime."""
    sizes = np.log2(2 + abs(np.frexp(sample)[1])).round(3).sum()
    return float(sizes + 20 * (0 in sample) + 10 * (error < 1000))


def _badness(errors: Floats, enough: float) -> float:
    return float(np.minimum(np.frexp(np.clip(errors[errors > enough] / enough, 1, 2.0**20))[1], 8).sum())


def _expansions(
    reference: Reference, index: int, tried: set[tuple[object, ...]], enough: float, budget: Budget
) -> Iterator[tuple[Node | None, Node, str]]:
    """For each choice of small quantities that is new, the shortest expansion that mends the point."""
    point = dict(zip(reference.variables, reference.samples[index], strict=True))
    for threshold in _THRESHOLDS:
        for order in _ORDERS:
            with suppress(InputError):
                expansion = attempt(_EFFORT, partial(Expansion, reference.expr, point, threshold, order))
                if expansion is None or (key := (*expansion.small, *expansion.positive, order)) in tried:
                    continue
                tried.add(key)
                budget.spend(10)
                if (found := attempt(_EFFORT, partial(_lowered, expansion, reference))) is None:
                    budget.spend(_FAILURE)
                    break
                yield *found, _note(expansion)
                errors = reference.forgiven(reference.run(found[1]), GOAL)
                inside = np.ones(len(errors), dtype=bool) if found[0] is None else reference.is_true(found[0])
                if (
                    not expansion.small
                    or errors[inside & np.isfinite(reference.columns).all(axis=0)].max(initial=0) <= enough
                ):
                    break


def _lowered(expansion: Expansion, reference: Reference) -> tuple[Node | None, Node]:
    regime = expansion.regime(partial(_signs, reference))
    inside = slice(None) if regime is None else reference.is_true(regime)
    return regime, expansion.lowered(lambda value: _signs(reference, value)[inside])


def _note(expansion: Expansion) -> str:
    texts = [formula_text(sp.factor_terms(u)) for u in expansion.small]
    if not texts:
        return "With its functions merged, and the signs of their arguments known"
    named = " and ".join(texts) if max(map(len, texts)) <= _LONGEST_NOTE else f"{len(texts)} of its quantities"
    return f"With {named} within 1/2 of zero: expanded in that, so that the leading terms cancel exactly"
