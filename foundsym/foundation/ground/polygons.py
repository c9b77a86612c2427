"""The ground under polygonal cells, for vertical and horizontal loads."""

from __future__ import annotations

import numpy as np
import shapely

from foundsym.foundation.checks import Array
from foundsym.foundation.ground.cells import Cells, harmonics
from foundsym.foundation.ground.flexibility import Ground
from foundsym.generated import halfspace

_PARALLEL = 1e-6  # below this angle, treating two edges as parallel errs less than the rounding would
_EDGE_PAIRS = 100_000


def ground_under_polygons(polygons: Array) -> tuple[Ground, Array]:
    """The ground, and the cells' centroids. Outer rings must run anticlockwise, and holes clockwise."""
    rings, ring_owner = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    is_edge = (ring[:-1] == ring[1:]) & (np.abs(np.diff(points, axis=0)).max(axis=1) > 1e-12)
    corners = points[:, 0] + 1j * points[:, 1]
    start, end, owner = corners[:-1][is_edge], corners[1:][is_edge], ring_owner[ring[:-1][is_edge]]
    area, centre = shapely.area(polygons), shapely.get_coordinates(shapely.centroid(polygons))
    origin = (centre[:, 0] + 1j * centre[:, 1])[owner]
    cells = Cells(centre, _spread(start - origin, end - origin, owner) / area[:, None])

    i, j = cells.pairs()
    static = np.empty((3, len(i)))
    for first in range(0, len(i), _EDGE_PAIRS):
        part = slice(first, first + _EDGE_PAIRS)
        r, angular = harmonics(*cells.offsets(i[part], j[part]), 3)
        static[:, part] = (angular / r).mean(axis=-1)
    near = np.flatnonzero(cells.are_near(i, j))
    counts = np.bincount(owner, minlength=len(cells))
    work = np.cumsum(counts[i[near]] * counts[j[near]])
    for batch in np.array_split(near, np.unique(np.searchsorted(work, np.arange(_EDGE_PAIRS, work[-1], _EDGE_PAIRS)))):
        static[:, batch] = _by_edges(start, end, counts, i[batch], j[batch]) / (area[i[batch]] * area[j[batch]])
    return Ground(cells, static), centre


def _spread(p: Array, q: Array, owner: Array) -> Array:
    """Second moments, summed over the triangles from the centroid to each edge."""
    area, total = (p.conj() * q).imag / 2, p + q
    size, shape = area * (abs(p) ** 2 + abs(q) ** 2 + abs(total) ** 2) / 12, area * (p**2 + q**2 + total**2) / 12
    return np.column_stack([np.bincount(owner, w / 2) for w in (size + shape.real, size - shape.real, shape.imag)])


def _by_edges(start: Array, end: Array, counts: Array, i: Array, j: Array) -> Array:
    """The integrals of the three static functions over pairs of cells; see derivations/potentials.py."""
    sizes, first = counts[i] * counts[j], np.cumsum(counts) - counts
    pair = np.repeat(np.arange(len(i)), sizes)
    a, b = np.divmod(np.arange(len(pair)) - (np.cumsum(sizes) - sizes)[pair], counts[j][pair])
    a, b = a + first[i][pair], b + first[j][pair]
    direction = (end - start) / abs(end - start)
    integral = _double_integral(start[a], end[a], start[b], end[b], direction[a], direction[b])
    # The normals are the directions turned a quarter, so their products follow from those of the directions.
    product = direction[a] * direction[b]
    weights = (direction[a].conj() * direction[b]).real, product.real, product.imag
    return np.array([-np.bincount(pair, weight * integral, len(i)) for weight in weights])


def _double_integral(a0: Array, a1: Array, b0: Array, b1: Array, u: Array, v: Array) -> Array:
    """Of the distance between the points of the edges a0-a1 and b0-b1, whose directions are u and v."""
    sine, result = (u.conj() * v).imag, np.zeros(len(u))
    level, skew = np.flatnonzero(abs(sine) < _PARALLEL), np.flatnonzero(abs(sine) >= _PARALLEL)
    gap = abs(((b0 + b1 - a0 - a1) * u.conj()).imag[level]) / 2
    sense = np.sign((u.conj() * v).real[level])
    for a, b, sign in ((a1, b1, 1), (a0, b0, 1), (a0, b1, -1), (a1, b0, -1)):
        on_a, on_b = (a - b) * u.conj(), (b - a) * v.conj()
        result[level] -= sign * sense * halfspace.parallel_corner(abs(on_a.real[level]), gap)
        on_a, on_b = on_a[skew], on_b[skew]
        s, t = on_b.imag / -sine[skew], on_a.imag / sine[skew]
        result[skew] += sign * halfspace.skew_corner(-s, -t, on_b.real, abs(on_b.imag), on_a.real, abs(on_a.imag))
    return result
