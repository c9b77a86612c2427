"""A quick look at tens of thousands of inputs, for those few that are worth an exact value.

No reference is needed. Each operation is disturbed by a known amount, and the result shows how much it amplifies that.
The disturbance is far above the last bit, so the choice of points does not depend on this machine's functions.
"""

from __future__ import annotations

import random
from itertools import combinations

import numpy as np

from foundsym.model import Variable
from foundsym.program.accuracy import Reference, closed_ends, marks_of
from foundsym.program.crowds import gap_between, meeting, run_on
from foundsym.program.lower import lower
from foundsym.program.nodes import (
    ROUNDING,
    Form,
    Node,
    constant,
    cost,
    in_order,
    node,
    rebuilt,
)
from foundsym.program.simulate import Floats
from foundsym.program.wide import Reach, can_widen, within_reach
from foundsym.sampling.columns import draw_beside, draw_columns
from foundsym.sampling.floats import Sample, satisfies
from foundsym.support.errors import InputError

_SHAKE = 2.0**-38  # relative
_HOPELESS = 2.0**16  # an amplification past which it is only noise
_WORK = 1e6  # points times the cost of the program
_CLIMBS, _CLIMBERS = 2, 40  # rounds of looking beside the worst so far, and how many of those
_CROWD = (2000, 10_000)  # the fewest points and the most


def _shaken(root: Node, seed: int) -> Node:
    rng = random.Random(seed)

    def shake(n: Node, args: list[Node]) -> Node | None:
        if n.op in ROUNDING or n.rest:
            factor = constant(1 + _SHAKE * rng.choice((-1, 1)) * rng.uniform(0.5, 1.5))
            return node("mul", node(n.op, *args, value=n.value), factor) if args else constant(n.value * factor.value)
        return None

    return rebuilt(Form(root), shake).root


def doubtful_inputs(root: Node, reference: Reference, seed: int) -> list[Sample]:
    """Those of a fresh crowd that are most likely to show `root` at its worst."""
    expr, variables, requires = reference.expr, reference.variables, reference.requires
    try:
        written = lower(expr)
    except InputError:  # a series
        written = root
    count = int(np.clip(_WORK / (cost(root) + cost(written) + 1), *_CROWD))
    columns = meeting(requires, variables, draw_columns(variables, marks_of(expr, variables), count, seed))
    with np.errstate(all="ignore"):
        found = _suspects(root, written, variables, reference.reach, columns) if columns.size else []
        # The worst is often on the seam of two regimes, and few points of a crowd lie there.
        for _ in range(
            _CLIMBS if found and len(variables) > 1 and any(n.op == "either" for n in in_order(root)) else 0
        ):
            nearby = meeting(requires, variables, draw_beside(np.array(found[:_CLIMBERS]).T, columns, variables))
            found = _suspects(root, written, variables, reference.reach, nearby) + found[_CLIMBERS:][:_CLIMBERS]
    return [sample for sample in dict.fromkeys(found) if satisfies(requires, variables, sample)]


def doubtful_on_ends(root: Node, reference: Reference) -> list[Sample]:
    """The same for inputs with one argument or two on an end of their range, where no conditioning excuses them."""
    variables, requires = reference.variables, reference.requires
    faces = [[(k, end)] for k, variable in enumerate(variables) for end in closed_ends(variable)]
    faces += [first + second for first, second in combinations(faces, 2) if first[0][0] != second[0][0]]
    if not faces or len(variables) == 1:  # one variable's ends are always among the samples
        return []
    columns = draw_columns(variables, marks_of(reference.expr, variables), _CROWD[0], seed=0)
    for number, face in enumerate(faces):
        for index, end in face:
            columns[index, number :: len(faces)] = end
    columns = meeting(requires, variables, columns)
    with np.errstate(all="ignore"):
        found = _suspects(root, root, variables, reference.reach, columns, excuses_ends=False) if columns.size else []
    return [sample for sample in found if satisfies(requires, variables, sample)]


def _suspects(
    root: Node, written: Node, variables: tuple[Variable, ...], reach: Reach, columns: Floats, excuses_ends: bool = True
) -> list[Sample]:
    """Where `root` amplifies its roundings most, has no value, or differs from a sound value of the `written` form."""

    def run(graph: Node, at: Floats = columns, reach: Reach = reach) -> Floats:
        return run_on(within_reach(graph, variables, reach), variables, at)

    value = run(root)
    amplified = np.maximum(*(gap_between(run(_shaken(root, seed)), value) for seed in (0, 1))) / _SHAKE
    conditioning = np.zeros(len(value))
    for index in range(len(variables)):
        moved = columns.copy()
        is_fixed = np.isin(columns[index], () if excuses_ends else closed_ends(variables[index]))
        moved[index] = np.where(is_fixed, columns[index], columns[index] * (1 - _SHAKE))
        conditioning += np.nan_to_num(gap_between(run(root, moved), value), posinf=0) / _SHAKE
    wide = Reach(0.0) if can_widen(written) else Reach()
    plain = run(written, reach=wide)
    is_sound = gap_between(run(_shaken(written, 0), reach=wide), plain) < 64 * _SHAKE
    differs = is_sound & (gap_between(value, plain) > 2.0**-42)
    is_lost = ~np.isfinite(value) & ~(is_sound & (value == plain))
    amplified[~np.isfinite(value)] = 0
    picks = [
        _largest(amplified / np.maximum(conditioning / 4, 1), 40),
        _largest(amplified, 10),
        _largest(differs / np.maximum(conditioning, 1) * _HOPELESS, 10),
        np.flatnonzero(is_lost & np.isfinite(plain))[:10],
        np.flatnonzero(is_lost & np.isfinite(columns).all(axis=0))[:10],
    ]
    return [tuple(columns[:, index].tolist()) for index in dict.fromkeys(np.concatenate(picks).tolist())]


def _largest(scores: Floats, count: int) -> np.ndarray:
    """To two bits; among equals, the first."""
    mantissas, exponents = np.frexp(np.clip(scores, 0, _HOPELESS))
    order = np.argsort(-np.ldexp(np.floor(mantissas * 4), exponents), kind="stable")[:count]
    return order[scores[order] > 0]
