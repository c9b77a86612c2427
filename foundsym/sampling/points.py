"""Exact inputs at which to compare two expressions, the plainest first, and plainer ones near a given input."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

import sympy as sp
from mpmath import mp

from foundsym.model import Variable, exact
from foundsym.prover.enclosures.evaluator import as_sympy
from foundsym.sampling.floats import draw_samples, holds_floats, moderate_points
from foundsym.sampling.landmarks import landmarks
from foundsym.sampling.values import value_at

Point = dict[Variable, sp.Expr]
_PLAIN = [
    sp.Rational(n, d) for n, d in ((1, 1), (2, 1), (1, 2), (1, 4), (3, 1), (-1, 1), (-2, 1), (-1, 2), (10, 1), (1, 10))
]


def contains(variable: Variable, value: sp.Expr) -> bool:
    if variable.integer and not value.is_Integer:
        return False
    inside = variable.low < value < variable.high
    return (
        bool(inside)
        or (value, variable.ends[0]) == (variable.low, "[")
        or (value, variable.ends[1]) == (variable.high, "]")
    )


@lru_cache(maxsize=1024)
def plain_values(variable: Variable) -> tuple[sp.Expr, ...]:
    """Simple numbers strictly inside the range."""
    low, high = variable.low, variable.high
    if variable.integer:
        return tuple(whole_values(variable, 6))
    found = [x for x in _PLAIN if low < x < high]
    if len(found) < 3:
        low, high = (
            (low if low.is_finite else high - 1 - abs(high)),
            (high if high.is_finite else low + 1 + abs(low)),
        )
        for share in (2, 4, 3):
            found.append(next(x for x in _roundings(low + (high - low) / share) if low < x < high))
    return tuple(dict.fromkeys(found))


def whole_values(variable: Variable, most: int) -> list[sp.Expr]:
    """The integers of the range that are nearest to 1."""
    start = int(min(max(variable.low, 1), variable.high))
    nearby = (sp.Integer(start + step) for k in range(most + 1) for step in (k, -k))
    return [x for x in dict.fromkeys(nearby) if contains(variable, x)][:most]


def admitted(point: Point) -> Point | None:
    """The point with its integers rounded, if it then lies in the domain and is finite."""
    point = {v: sp.floor(x + sp.S.Half) if v.integer else exact(x) for v, x in point.items()}
    return point if all(x.is_finite and contains(v, x) for v, x in point.items()) else None


def edge_values(variable: Variable) -> list[sp.Expr]:
    return [x for x in dict.fromkeys((sp.S.Zero, variable.low, variable.high)) if contains(variable, x)]


def spot_points(variables: Sequence[Variable]) -> Iterator[Point]:
    plain = [plain_values(v) for v in variables]
    for turn in range(6 if variables else 0):
        yield {
            v: xs[(turn + index * (turn + 1)) % len(xs)]
            for index, (v, xs) in enumerate(zip(variables, plain, strict=True))
        }
    yield from moderate_points(set(variables), 3)


def edge_points(variables: Sequence[Variable]) -> Iterator[Point]:
    for variable in variables:
        for value in edge_values(variable):
            yield moderate_points(set(variables), 1)[0] | {variable: value}


def landmark_points(expr: sp.Basic, variables: Sequence[Variable], is_sparing: bool) -> Iterator[Point]:
    """On, beside and between the places where a part of `expr` kinks, peaks or vanishes."""
    rng, notable = random.Random(0), {v: [] for v in variables}  # type: ignore[var-annotated]
    depths = (3,) if is_sparing else (1, 4, 9, 20)
    for base in moderate_points(set(variables), 1 if len(variables) == 1 else 2):
        for v in variables:
            marks = sorted(landmarks(expr, v, base, *v.bounds))
            values = [*marks, *((a + b) / 2 for a, b in pairwise(marks))]
            values += [m + side * (abs(m) or sp.S.One) / 10**k for m in marks for k in depths for side in (1, -1)]
            values = [x for x in values if contains(v, x)]
            notable[v] += values[: 2 * len(marks)]
            yield from (base | {v: x} for x in values)
    if sum(map(bool, notable.values())) > 1:
        for base in moderate_points(set(variables), 10 if is_sparing else 150):
            yield base | {v: rng.choice(values) for v, values in notable.items() if values}


def random_points(variables: Sequence[Variable], count: int, seed: int, is_moderate: bool) -> Iterator[Point]:
    is_moderate = is_moderate or not all(map(holds_floats, variables))
    yield from moderate_points(set(variables), count if is_moderate else count // 4)
    for sample in draw_samples(variables, count - count // 4, seed) if variables and not is_moderate else ():
        yield point_at(variables, sample)


def point_at(variables: Sequence[Variable], place: Sequence[float]) -> Point:
    return dict(zip(variables, map(as_sympy, place), strict=True))


def shrunk(point: Point, fails: Callable[[Point], bool]) -> Point:
    """Simplify one coordinate at a time, for as long as the failure stays."""
    for variable, value in list(point.items()):
        simpler = [
            *plain_values(variable),
            *edge_values(variable),
            *(_roundings(value) if value.is_Rational else ()),
        ]
        for candidate in dict.fromkeys(simpler):
            if candidate == value:
                break
            if contains(variable, candidate) and fails(point | {variable: candidate}):
                point = point | {variable: candidate}
                break
    return point


def _roundings(value: sp.Expr) -> Iterator[sp.Expr]:
    with mp.workdps(60):
        number = value_at(value, {}, 200)
        texts = [mp.nstr(number, digits) for digits in (*range(1, 18), 25, 45)]
    if number:
        yield sp.sign(value) * sp.Integer(10) ** int(mp.floor(mp.log10(abs(number))))
    yield from map(sp.Rational, texts)
