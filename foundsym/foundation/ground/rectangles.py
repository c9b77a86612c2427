"""The ground under the rectangular cells of a grid, for vertical loads."""

import numpy as np

from foundsym.foundation.checks import Array
from foundsym.foundation.ground.cells import Cells
from foundsym.foundation.ground.flexibility import Ground
from foundsym.generated import halfspace


def ground_under_grid(x: Array, y: Array, present: Array) -> Ground:
    """For the cells marked `present` between the grid lines, in the order of numpy.nonzero."""
    along, across = np.nonzero(present)
    hx, hy = np.diff(x)[along], np.diff(y)[across]
    cells = Cells(
        np.column_stack([x[along] + hx / 2, y[across] + hy / 2]), np.column_stack([hx**2, hy**2, 0 * hx]) / 12
    )
    i, j = cells.pairs()
    # Most pairs are a mirror image or a shift of another, and are computed once.
    kinds = _pair_kinds(x)[along[i], along[j]] * len(y) ** 2 + _pair_kinds(y)[across[i], across[j]]
    _, first, same = np.unique(kinds, return_index=True, return_inverse=True)
    i, j = i[first], j[first]
    dx, dy = (cells.centre[i] - cells.centre[j]).T
    means: Array = halfspace.mean_inverse_distance(dx, dy, hx[i], hy[i], hx[j], hy[j])
    return Ground(cells, means[None, same])


def _pair_kinds(lines: Array) -> Array:
    """The same number for pairs of intervals that have the same widths and distance."""
    width, centre = np.diff(lines), (lines[:-1] + lines[1:]) / 2
    keys = np.array(
        [abs(np.subtract.outer(centre, centre)), np.minimum.outer(width, width), np.maximum.outer(width, width)]
    )
    _, kinds = np.unique(np.round(keys.reshape(3, -1) / np.ptp(lines), 12), axis=1, return_inverse=True)
    return kinds.reshape(len(width), -1)
