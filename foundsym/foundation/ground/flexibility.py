"""The ground's flexibility matrices: the mean displacement of one cell under a unit force on another.

The static part of each Green's function is singular, and is averaged in closed form by the caller.
The rest is bounded. It is tabulated against distance, so that its average over every pair of cells
is one sparse matrix, the same at all frequencies, times the table.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from foundsym.foundation.checks import Array
from foundsym.foundation.ground.cells import Cells, harmonics
from foundsym.foundation.ground.lamb import remainders
from foundsym.generated import halfspace

_TABLE, _CHUNK = 4096, 50_000


class Ground:
    """`static` has, for each of `cells.pairs()`, the mean of 1/r; for horizontal loads, also those of
    cos(2 theta)/r and sin(2 theta)/r."""

    def __init__(self, cells: Cells, static: Array) -> None:
        self.static, (i, j) = static, cells.pairs()
        self.reach = float(np.hypot(*np.ptp(cells.centre, axis=0)) + 2 * np.sqrt(cells.spread[:, :2].sum(axis=1).max()))
        self.place = np.empty((len(cells), len(cells)), dtype=np.int32)
        self.place[i, j] = self.place[j, i] = np.arange(len(i))

        columns, weights = np.empty((len(i), 8), dtype=np.int32), np.empty((len(static), len(i), 8))
        for start in range(0, len(i), _CHUNK):
            part = slice(start, start + _CHUNK)
            r, angular = harmonics(*cells.offsets(i[part], j[part]), len(static))
            share, below = np.modf(r * (_TABLE / self.reach))
            columns[part] = np.hstack([below, below + 1])
            weights[:, part] = np.concatenate([angular * (1 - share), angular * share], axis=-1) / 4
        starts = np.arange(0, columns.size + 1, 8, dtype=np.int32)
        self.means = [
            sparse.csr_array((w.ravel(), columns.ravel(), starts), shape=(len(i), _TABLE + 2)) for w in weights
        ]
        self.distances = np.arange(_TABLE + 2) * (self.reach / _TABLE)

        # Four points miss the cone at r = 0, so for near pairs the term linear in r is put right.
        self.near = np.flatnonzero(cells.are_near(i, j))
        cone = cells.close_mean(lambda x, y: np.multiply(*harmonics(x, y, len(static))), i[self.near], j[self.near])
        self.cone_errors = [
            close - (mean @ self.distances)[self.near] for close, mean in zip(cone, self.means, strict=True)
        ]

    def vertical(self, nu: float, wavenumber: float) -> Array:
        """For the wavenumber w/Vs."""
        return (self._mean(0, 0, nu, wavenumber) / (2 * math.pi))[self.place]

    def horizontal(self, nu: float, wavenumber: float) -> Array:
        """All the x components, then all the y components."""
        even, cosine, sine = (self._mean(f, h, nu, wavenumber) / (4 * math.pi) for f, h in ((1, 0), (2, 1), (2, 2)))
        n = len(self.place)
        matrix = np.empty((2 * n, 2 * n), dtype=complex)
        matrix[:n, :n], matrix[n:, n:] = (even + cosine)[self.place], (even - cosine)[self.place]
        matrix[:n, n:] = matrix[n:, :n] = sine[self.place]
        return matrix

    def _mean(self, function: int, harmonic: int, nu: float, wavenumber: float) -> Array:
        table = wavenumber * remainders(wavenumber * self.distances, nu)[:, function]
        mean = (self.means[harmonic] @ table.view(float).reshape(-1, 2)).view(complex).ravel()
        mean[self.near] += (table[1] - table[0]).real / self.distances[1] * self.cone_errors[harmonic]
        mean.real += np.asarray(halfspace.static_values(nu))[function] * self.static[harmonic]
        return mean
