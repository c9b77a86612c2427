"""Fit the shapes in derivations/chart_shapes.py, and print the table for derivations/charts.py.

    python tools/fit_charts.py POINTS.csv

POINTS.csv has the columns chart, L_over_B, a0 and value: the points that the geofound project
(eng-tools, MIT licence) read off Gazetas' Fig. 2. L/B = 1000 stands for a strip.
"""

import csv
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from foundsym.derivations import chart_shapes as shapes

# Our name: the chart's name in the file, the shape, the number of constants, and which must be positive.
CHARTS = {
    "kz": ("kz_v_lte_0p4", shapes.stiffness, 10, [0, 1, 3, 6, 9]),
    "kz_saturated": ("kz_v_gt_0p4", shapes.saturated_stiffness, 7, [0, 1, 4]),
    "ky": ("ky", shapes.stiffness, 10, [0, 1, 3, 6, 9]),
    "cz": ("cz_v_lte_0p4", shapes.translation, 10, [0, 1, 3, 4, 7, 8, 9]),
    "cz_saturated": ("czf_v_gt_0p4", shapes.saturation_factor, 5, [0, 4]),
    "cy": ("cy_v_e_0p3", shapes.translation, 10, [0, 1, 3, 4, 7, 8, 9]),
    "cy_saturated": ("cy_v_e_0p5", shapes.strip_excess, 2, [1]),
    "crx": ("crx", shapes.short_rotation, 6, list(range(6))),
    "cry": ("cry", shapes.long_rotation, 7, list(range(7))),
    "ct": ("ct", shapes.long_rotation, 7, list(range(7))),
}


def fit(shape: shapes.Shape, count: int, positive: list[int], a0: Any, r: Any, value: Any) -> list[float]:
    """Least squares from several starts; a slight pull to zero keeps the constants from cancelling."""
    low = np.where(np.isin(range(count), positive), 0.0, -np.inf)
    rng = np.random.default_rng(0)
    tries = [
        least_squares(
            lambda p: np.append(shape(a0, r, p) - value, 1e-3 * p), rng.uniform(0.1, 3, count), bounds=(low, np.inf)
        )
        for _ in range(12)
    ]
    return [float(f"{round(p, 5):.4g}") for p in min(tries, key=lambda found: found.cost).x]


def main(path: Path) -> None:
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    constants: dict[str, list[float]] = {}
    for name, (chart, shape, count, positive) in CHARTS.items():
        points = np.array(
            [[float(row[key]) for key in ("a0", "L_over_B", "value")] for row in rows if row["chart"] == chart]
        )
        if shape is shapes.long_rotation:  # the strip's line is drawn to a0 = 0, which no finite footing reaches
            points = points[(points[:, 1] < 1000) | (points[:, 0] > 0)]
        if name == "kz":  # the curve filed under 1.2 is read as the one for 1 and 2
            short = points[:, 1] == 1.2
            points = np.vstack([points[~short], *(points[short] * (1, ratio / 1.2, 1) for ratio in (1, 2))])
        a0, r, value = points.T
        if name == "cy_saturated":
            value = value - shapes.translation(a0, r, constants["cy"])
        constants[name] = fit(shape, count, positive, a0, r, value)
        residuals = np.abs(shape(a0, r, constants[name]) - value)
        spread = f"{np.sqrt(np.mean(residuals**2)):.3f}, {residuals.max():.3f}"
        print(f'    "{name}": Fit(shapes.{shape.__name__}, {spread},\n        {tuple(constants[name])}),')


if __name__ == "__main__":
    main(Path(sys.argv[1]))
