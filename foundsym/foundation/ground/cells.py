"""Means of a function of the offset between the points of two cells, from the cells' moments."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from foundsym.foundation.checks import Array

_NEAR = 5  # in units of the pair's spread


@dataclass(frozen=True)
class Cells:
    """`spread` holds each cell's variances and covariance: xx, yy, xy."""

    centre: Array
    spread: Array

    def __len__(self) -> int:
        return len(self.centre)

    def pairs(self) -> tuple[Array, Array]:
        """Each pair once, since the flexibility is symmetric."""
        return tuple(index.astype(np.int32) for index in np.triu_indices(len(self)))  # type: ignore[return-value]

    def are_near(self, i: Array, j: Array) -> Array:
        size = self.spread[:, 0] + self.spread[:, 1]
        x, y = self.centre.T
        return (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 < _NEAR**2 * (size[i] + size[j])

    def offsets(self, i: Array, j: Array) -> tuple[Array, Array]:
        """Four offsets per pair, in x and in y, that have the mean and covariance of the true ones."""
        return _spread_points(self.centre[i] - self.centre[j], self.spread[i] + self.spread[j], np.array([-1.0, 1.0]))

    def close_mean(self, function: Callable[[Array, Array], Array], i: Array, j: Array) -> Array:
        """For a function with a kink at zero offset: Gauss points on the rectangle equivalent to each cell."""
        rules = [legendre.leggauss(count) for count in (3, 4)]  # unlike, so that no two points coincide
        (x1, y1), (x2, y2) = (
            _spread_points(self.centre[c], self.spread[c], 3**0.5 * x) for c, (x, _) in zip((i, j), rules, strict=True)
        )
        first, second = (np.outer(w, w).ravel() / 4 for _, w in rules)
        return sum(w * function(x1[:, [k]] - x2, y1[:, [k]] - y2) @ second for k, w in enumerate(first))


def _spread_points(centre: Array, spread: Array, steps: Array) -> tuple[Array, Array]:
    """A grid along the principal axes, at `steps` standard deviations."""
    xx, yy, xy = spread.T
    radius, angle = np.hypot((xx - yy) / 2, xy), np.arctan2(2 * xy, xx - yy) / 2
    major, minor = np.sqrt((xx + yy) / 2 + radius), np.sqrt(np.maximum((xx + yy) / 2 - radius, 0))
    along, across = np.outer(major, np.repeat(steps, len(steps))), np.outer(minor, np.tile(steps, len(steps)))
    cosine, sine = np.cos(angle)[:, None], np.sin(angle)[:, None]
    return centre[:, [0]] + cosine * along - sine * across, centre[:, [1]] + sine * along + cosine * across


def harmonics(x: Array, y: Array, count: int) -> tuple[Array, Array]:
    """The distance, and the first `count` of 1, cos 2 theta and sin 2 theta."""
    square = np.maximum(x * x + y * y, 1e-200)
    angular = [(x * x - y * y) / square, 2 * x * y / square] if count > 1 else []
    return np.sqrt(square), np.array([np.ones_like(x), *angular])
