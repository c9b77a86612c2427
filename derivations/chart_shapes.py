"""The shapes of our fits to Gazetas' Fig. 2, in a0 and r = L/B. tools/fit_charts.py finds the constants.

Each shape is exact at a0 = 0, where a stiffness coefficient is 1 and a rotation radiates nothing,
and each stays bounded as the footing grows into a strip.
"""

from collections.abc import Callable, Sequence
from typing import Any

Shape = Callable[[Any, Any, Sequence[Any]], Any]


def _length(r: Any, knee: Any) -> Any:
    """From 0 for a square to 1 for a strip."""
    return (r - 1) / (r - 1 + knee)


def _late_length(r: Any, knee: Any) -> Any:
    """The same, but level at first."""
    return (r - 1) ** 2 / ((r - 1) ** 2 + knee**2)


def stiffness(a0: Any, r: Any, p: Sequence[Any]) -> Any:
    early, late = _length(r, p[0]), _late_length(r, p[1])
    rise, bend = p[2] + p[3] * late, p[4] + p[5] * late + p[6] * early
    return 1 + a0 * (rise + a0 * (bend + a0 * (p[7] + p[8] * late))) / (1 + p[9] * a0**2)


def saturated_stiffness(a0: Any, r: Any, p: Sequence[Any]) -> Any:
    """The chart has only three curves, so each term moves one way between them."""
    near, far = _length(r, p[0]), _length(r, p[1])
    return 1 + a0 * (p[2] + p[3] * far) / (1 + p[4] * a0) - a0**2 * (p[5] + p[6] * near)


def translation(a0: Any, r: Any, p: Sequence[Any]) -> Any:
    early, late = _length(r, p[0]), _late_length(r, p[1])
    slow = (p[2] + p[3] * early) / (1 + p[4] * a0**2)
    return p[5] + p[6] * early + slow + p[7] * late / (1 + a0 * (p[8] + a0 * p[9]))


def saturation_factor(a0: Any, r: Any, p: Sequence[Any]) -> Any:
    w = _length(r, p[0])
    return 1 + p[1] * w + (p[2] + p[3] * w**2) / (1 + p[4] * a0**2)


def strip_excess(a0: Any, r: Any, p: Sequence[Any]) -> Any:
    """Only the strip's curve differs between the charts for nu = 0.3 and 0.5."""
    return _length(r, 40) ** 3 * p[0] / (1 + p[1] * a0**2)


def short_rotation(a0: Any, r: Any, p: Sequence[Any]) -> Any:
    w = _length(r, p[0])
    y = a0 * (p[1] + w * p[2] + a0 * (p[3] + w * p[4])) / (1 + p[5] * a0)
    return y / (1 + y)


def long_rotation(a0: Any, r: Any, p: Sequence[Any]) -> Any:
    """Every constant is positive, so it rises from 0 towards 1."""
    x = a0 * r ** p[0]
    y = x * (p[1] + p[2] * x) / (1 + p[3] * x) + p[4] * _late_length(r, p[5]) ** 3 * x**2 + p[6] * a0**4
    return y / (1 + y)
