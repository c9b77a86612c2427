"""Thousands of inputs at once, as a row of floats for each variable. Every machine draws the same."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from foundsym.model import Variable
from foundsym.sampling.floats import anchors_of

Floats = NDArray[np.float64]

_PER_START = 60


def draw_columns(
    variables: Sequence[Variable],
    marks: Mapping[Variable, Sequence[float]],
    count: int,
    seed: int,
    is_typical: bool = True,
) -> Floats:
    """A row of floats for each variable: of every size, crowding the marks, and equal or nearly so."""
    rng = np.random.Generator(np.random.PCG64(seed))
    ranges = [(v.typical if is_typical else None) or v.bounds for v in variables]
    with np.errstate(all="ignore"):
        rows = [
            _row(rng, ends, anchors_of(v, marks.get(v, ())), count) for v, ends in zip(variables, ranges, strict=True)
        ]
        for turn in range(3 * len(rows) * (len(rows) > 1)):
            target = turn % len(rows)
            source = np.choose(rng.integers(0, len(rows), count), rows) * rng.choice([1, 1, 1, -1], count)
            gaps = np.where(rng.random(count) < 0.3, 0, _sizes(rng, -53, -1, count))
            moved = source * np.where(rng.random(count) < 0.5, 1 + gaps, abs(_sizes(rng, -8, 8, count)))
            is_moved = (rng.random(count) < 0.12) & (ranges[target][0] <= moved) & (moved <= ranges[target][1])
            rows[target] = np.where(is_moved, moved + 0.0, rows[target])
    return np.array([np.floor(row) if v.integer else row for v, row in zip(variables, rows, strict=True)])


def draw_beside(starts: Floats, others: Floats, variables: Sequence[Variable]) -> Floats:
    """The `starts`, and many with some coordinates moved a little, or taken from `others`."""
    rng = np.random.Generator(np.random.PCG64(0))
    moved = np.tile(starts, _PER_START)
    kinds = rng.random(moved.shape)
    moved = np.where(kinds < 0.5, moved * (1 + _sizes(rng, -8, -2, moved.size).reshape(moved.shape)), moved)
    moved = np.where(kinds > 0.8, others[:, rng.integers(0, others.shape[1], moved.shape[1])], moved)
    rows = (np.clip(row, *(v.typical or v.bounds)) for v, row in zip(variables, moved, strict=True))
    moved = np.array([np.floor(row) if v.integer else row for v, row in zip(variables, rows, strict=True)])
    return np.hstack([starts, moved])


def _sizes(rng: np.random.Generator, least: int, most: int, count: int) -> Floats:
    return np.ldexp(rng.choice([-1.0, 1.0], count) * (1 + rng.random(count)), rng.integers(least, most + 1, count))


def _row(rng: np.random.Generator, ends: tuple[float, float], anchors: list[float], count: int) -> Floats:
    low, high = ends
    start, stop = max(low, min(-30, high - 30)), min(high, max(30, low + 30))
    row = start + (stop - start) * rng.random(count)
    places = rng.choice(anchors or [start], count)
    least = -1074 if low <= 0 <= high else math.frexp(min(abs(low), abs(high)))[1] - 1
    most = math.frexp(min(max(abs(low), abs(high)), sys.float_info.max))[1] - 1
    for share, values in (
        (0.8, _sizes(rng, -8, 8, count)),
        (0.5, _sizes(rng, -60, 60, count)),
        (0.4, _sizes(rng, min(least, most), most, count)),
        (0.12, places * (1 + _sizes(rng, -53, -2, count))),
    ):
        values = np.where((low <= values) & (values <= high), values, -values)
        row = np.where((rng.random(count) < share) & (low <= values) & (values <= high), values, row)
    return np.where((rng.random(count) < 0.04) & bool(anchors), places, row) + 0.0
