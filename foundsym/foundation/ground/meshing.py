"""Cells for any polygon: layers that thin toward the edges, cut across by the Voronoi cells of seed points."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from foundsym.foundation.checks import Array

_GROWTH = 3.0  # of the thickness from layer to layer
_SHARP = math.radians(25)


def graded_cells(plan: Any, size: float, skin: float) -> Array:
    """Polygons about `size` across inside the plan, and `skin` thick at its edges."""
    count = max(1, math.ceil(math.log(0.8 * size / skin, _GROWTH)))
    depths = np.geomspace(skin, 0.8 * size, count + 1)
    insets = [plan, *(plan.buffer(-depth, join_style="mitre", mitre_limit=2) for depth in depths)]
    layers = [outer.difference(inner) for outer, inner in pairwise(insets)]
    pieces = []
    for layer, depth, middle in zip(layers, depths, [skin / 2, *np.sqrt(depths[:-1] * depths[1:])], strict=True):
        pieces += _cut(
            layer, _edge_seeds(plan.buffer(-middle, join_style="mitre", mitre_limit=2) or plan, 1.5 * size, depth)
        )
    pieces += _cut(insets[-1], _inner_seeds(insets[-1], size))
    kept = [piece for piece in pieces if piece.geom_type == "Polygon" and piece.area > 1e-3 * skin**2]
    return np.array([shapely.geometry.polygon.orient(piece.simplify(1e-6 * skin)) for piece in kept], dtype=object)


def _cut(region: Any, seeds: Array) -> list[Any]:
    if region.is_empty or len(seeds) < 2:
        return list(shapely.get_parts(region)) if not region.is_empty else []
    # Seeds in exact symmetry can trip the Voronoi construction, so each is nudged.
    nudged = seeds + 1e-7 * math.sqrt(region.area) * np.random.default_rng(0).standard_normal(seeds.shape)
    tiles = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(nudged), extend_to=region.envelope.buffer(1))
    )
    return list(shapely.get_parts(shapely.intersection(shapely.make_valid(tiles), region)))


def _edge_seeds(inset: Any, size: float, depth: float) -> Array:
    """Along the middle of a layer, closer together toward each sharp corner."""
    seeds = []
    for ring in shapely.get_rings(shapely.get_parts(inset)):
        points = np.array(ring.coords) @ [1, 1j]
        steps = np.diff(points)
        turns = np.abs(np.angle(steps * np.roll(steps, 1).conj()))
        # Turning counts as length, so that a tight curve gets more cells too.
        spans = abs(steps) + 0.25 * size * (
            np.where(turns < _SHARP, turns, 0) + np.roll(np.where(turns < _SHARP, turns, 0), -1)
        )
        run = np.append(0, np.cumsum(spans))
        corners = run[:-1][turns >= _SHARP]
        stops = np.append(corners, corners[0] + run[-1]) if len(corners) else run[[0, -1]]
        smallest = min(size, max(1.5 * depth, size / 12)) if len(corners) else size
        for low, high in pairwise(stops):
            cuts = low + graded_steps(high - low, size, smallest, smallest)
            found = np.interp((cuts[:-1] + cuts[1:]) / 2 % run[-1], run, points)
            seeds.append(np.column_stack([found.real, found.imag]))
    return np.vstack(seeds)


def graded_steps(length: float, size: float, first: float, last: float, growth: float = 1.0) -> Array:
    """Points from 0 to `length`, in steps that start at `first`, grow to `size`, and end at `last`."""
    s = length * (1 - np.cos(np.linspace(0, math.pi, 801))) / 2
    middle = (s[:-1] + s[1:]) / 2
    wanted = np.minimum(size, np.minimum(0.6 * first + growth * middle, 0.6 * last + growth * (length - middle)))
    wanted = wanted if min(first, last) < size else np.full_like(wanted, size)
    counted = np.append(0, np.cumsum(np.diff(s) / wanted))
    return np.interp(np.linspace(0, counted[-1], max(1, math.ceil(counted[-1] - 0.2)) + 1), counted, s)


def _inner_seeds(core: Any, size: float) -> Array:
    """A row that follows the outline, and a grid within."""
    if core.is_empty:
        return np.empty((0, 2))
    middle, inside = core.buffer(-0.45 * size, join_style="mitre"), core.buffer(-1.1 * size)
    row = _edge_seeds(core if middle.is_empty else middle, size, size)
    low, high = np.reshape(core.bounds, (2, 2))
    lines = [np.linspace(a, b, 2 * max(1, round((b - a) / size)) + 1)[1::2] for a, b in zip(low, high, strict=True)]
    grid = np.array(np.meshgrid(*lines)).reshape(2, -1).T
    grid = grid[shapely.contains_xy(core, *grid.T)]
    apart = KDTree(row).query(grid)[0] > np.where(shapely.contains_xy(inside, *grid.T), 0.5, 0.8) * size
    return np.vstack([row, grid[apart]])
