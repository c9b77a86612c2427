"""Choosing among candidate forms: one for the whole domain, or one for each stretch of a variable."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from foundsym.program.accuracy import Reference
from foundsym.program.nodes import UNPROVED, Form, Mark, Node, argument, combine, constant, cost, near, node
from foundsym.program.simulate import Floats
from foundsym.sampling.floats import anchors_of

GOAL = 4.0  # relative error, in units of 2^-52, that is as good as exact
_PER_BIT, _PER_FORGIVEN_BIT, _PER_PATCH, _PER_SWITCH = 60.0, 3.0, 2.0, 12.0
_MOST_STRETCHES, _MOST_SLICES = 64, 5  # with one variable, and with several


def unproved(low: float, high: float) -> Mark:
    return UNPROVED


@dataclass(frozen=True)
class Candidate:
    """A form. Given a stretch from `low` to `high`, `note` says what it is, and `mark` how far it is from the formula.

    Both may cost a proof, so they are asked only of the form that is chosen in the end. With no mark it is as written.
    """

    form: Form
    note: Callable[[float, float], str] | None = None
    mark: Callable[[float, float], Mark] | None = None


@dataclass(frozen=True)
class Plan:
    """Which candidate serves between successive `edges` of variable number `axis`."""

    score: float
    axis: int
    candidates: tuple[Candidate, ...]
    edges: tuple[float, ...]


def penalties(reference: Reference, root: Node, marks: Sequence[Sequence[float]]) -> Floats:
    """What each point's error is worth in operations. A NaN right on an end or a mark is easily patched."""
    got = reference.run(root)
    plain, judged = (_bits_over(errors) for errors in (reference.errors(got), reference.forgiven(got, GOAL)))
    patchable = np.zeros(len(got), dtype=bool)
    for index, (variable, column) in enumerate(zip(reference.variables, reference.columns, strict=True)):
        patchable |= np.isin(column, anchors_of(variable, marks[index])) | (column == reference.columns[:index]).any(
            axis=0
        )
    return np.where(np.isnan(got) & patchable, _PER_PATCH, _PER_BIT * judged + _PER_FORGIVEN_BIT * np.minimum(plain, 8))


def _bits_over(errors: Floats) -> Floats:
    """A piecewise linear log2, which unlike libm's is the same everywhere."""
    fraction, exponent = np.frexp(np.clip(errors / GOAL, 1, 2.0**60))
    return np.round((exponent + 2 * fraction - 2) * 64) / 64


def best_plan(reference: Reference, candidates: Sequence[Candidate], table: Floats) -> Plan:
    """`table[c, p]` is candidate c's penalty at point p."""
    costs = np.array([cost(candidate.form.root) for candidate in candidates])
    axes, toll = range(len(reference.variables)), _PER_SWITCH
    while True:  # a great many stretches only fit the rounding noise, so switching is made dearer until they go
        plans = (_plan_along(reference, axis, candidates, costs, table, toll) for axis in axes)
        plan = min(plans, key=lambda each: each.score)
        if len(plan.candidates) <= (_MOST_STRETCHES if len(axes) == 1 else _MOST_SLICES):
            return plan
        toll *= 4


def _plan_along(
    reference: Reference, axis: int, candidates: Sequence[Candidate], costs: Floats, table: Floats, toll: float
) -> Plan:
    """Viterbi's algorithm. Both candidates pay at a switch, so that their stretches overlap."""
    order = np.argsort(reference.columns[axis], kind="stable")
    places, starts = np.unique(reference.columns[axis][order], return_index=True)
    table = np.add.reduceat(table[:, order], starts, axis=1)
    scores, history = costs.copy(), []
    for column in table.T:
        scores = scores + column
        leader = int(np.argmin(scores))
        switched = scores[leader] + costs + toll + column
        history.append((leader, switched < scores))
        scores = np.minimum(scores, switched)
    chosen = [int(np.argmin(scores))]
    switches: list[int] = []
    for index in reversed(range(len(places))):
        leader, arrived = history[index]
        if arrived[chosen[0]]:
            chosen.insert(0, leader)
            switches.insert(0, index)
    limits = [0, *switches, len(places) - 1]
    edges = list(reference.variables[axis].bounds)
    for k, (before, after) in enumerate(pairwise(chosen)):
        tied = table[before] + table[after] <= table[before, limits[k + 1]] + table[after, limits[k + 1]]
        first = last = limits[k + 1]
        while first > limits[k] and tied[first - 1]:
            first -= 1
        while last < limits[k + 2] and tied[last + 1]:
            last += 1
        limits[k + 1] = (first + last + 1) // 2
        inner = (
            max(first, limits[k + 1] - max(1, (last - first) // 4)),
            min(last, limits[k + 1] + (last - first) // 4),
        )
        edges.insert(-1, _round_number(float(places[inner[0]]), float(places[inner[1]])))
    return Plan(float(scores.min()), axis, tuple(candidates[c] for c in chosen), tuple(edges))


def _round_number(low: float, high: float) -> float:
    """A number of few digits in low..high."""
    if low <= 0 <= high:
        return 0.0
    if math.isinf(high - low):
        return min(low, high, key=abs)
    middle = math.copysign(math.sqrt(abs(low)) * math.sqrt(abs(high)), low)
    return next((x for digits in range(1, 18) if low <= (x := float(f"{middle:.{digits}g}")) <= high), low)


def assemble(plan: Plan, name: str) -> Form:
    """The plan as one form. Every stretch is computed and one is selected, so there is no branch."""
    stretches = list(zip(plan.candidates, pairwise(plan.edges), strict=True))
    roots = [near(c.form.root, c.mark(*ends)) if c.mark else c.form.root for c, ends in stretches]
    root = roots[-1]
    for own, high in zip(roots[-2::-1], plan.edges[-2:0:-1], strict=True):
        root = node("either", node("le", argument(name), constant(high)), own, root)
    if len(stretches) == 1:
        return combine(root, [plan.candidates[0].form], partial(_note, plan.candidates[0], "", *plan.edges))
    forms = [replace(c.form, names={c.form.root: "exact", **c.form.names}) for c in plan.candidates]
    return combine(root, forms, *(partial(_note, c, name, *ends) for c, ends in stretches))


def _note(candidate: Candidate, name: str, low: float, high: float) -> str:
    note = candidate.note(low, high) if candidate.note else ""
    return f"For {name} from {low:g} to {high:g}: {note or 'as written'}" if name else note[:1].upper() + note[1:]
