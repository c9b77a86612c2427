"""The ground under rectangular cells, for vertical loads."""

import numpy as np

from foundsym.foundation.checks import Array
from foundsym.foundation.ground.cells import Cells
from foundsym.foundation.ground.flexibility import Ground
from foundsym.generated import halfspace


def ground_under_rectangles(x: Array, y: Array, hx: Array, hy: Array) -> Ground:
    """From the cells' centres and sides."""
    cells = Cells(np.column_stack([x, y]), np.column_stack([hx**2, hy**2, 0 * hx]) / 12)
    i, j = cells.pairs()
    return Ground(cells, np.atleast_2d(halfspace.mean_inverse_distance(x[i] - x[j], y[i] - y[j], hx[i], hy[i], hx[j], hy[j])))
