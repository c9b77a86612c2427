"""Which ratio to split a box on. This only steers the search: any split is sound."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from foundsym.roundoff.boxes import POWER_SCALE, Box, Powers, primitive


class Share(NamedTuple):
    """How much of an interval's width is due to a ratio, and log2 of the ratio at which its term takes the lead.

    The ratio is taken with a first power of 1.
    """

    weight: float
    centre: float = 0.0


Blame = Mapping[Powers, Share]  # by primitive powers

_FAR = 4400  # log2 of a ratio past any that floats give
_THINNEST = 1e-9  # of a box that is still worth splitting: a few steps of its logarithms


def _first_power(powers: Powers) -> float:
    return next(power for power in powers if power) / POWER_SCALE


def blame_on(ratio: Powers, weight: float = 1.0, centre: float = 0.0) -> Blame:
    if not any(ratio):
        return {}
    return {primitive(ratio)[0]: Share(weight, centre / _first_power(ratio) if math.isfinite(centre) else 0.0)}


def merge(first: Blame, second: Blame) -> Blame:
    if not (first and second):
        return first or second
    return {**first, **{ratio: max(share, first.get(ratio, share)) for ratio, share in second.items()}}


def weigh(blame: Blame, factor: float) -> Blame:
    if not factor < 1:
        return blame
    return {ratio: Share(share.weight * factor, share.centre) for ratio, share in blame.items()}


def bisect(box: Box, blame: Blame, is_out_of_range: bool) -> list[Box]:
    """Split the box on the most promising ratio. With none, there are no parts.

    Terms cancel where a ratio is near its centre, and overflow where it is far from that, so the scale on which the
    cut is the middle depends on the fault.
    """

    def full(ratio: Powers) -> Powers:
        return tuple(power * POWER_SCALE for power in ratio)

    def ends(ratio: Powers) -> list[float]:
        logs = (end / _first_power(full(ratio)) - blame[ratio].centre for end in box.range_of(full(ratio)))
        clipped = [max(-_FAR, min(log, _FAR)) for log in logs]
        if is_out_of_range:
            return [math.copysign(math.log1p(abs(log)), log) for log in clipped]
        return [log / (2 + abs(log)) for log in clipped]

    def promise(ratio: Powers) -> float:
        low, high = ends(ratio)
        if high - low <= _THINNEST:
            return 0
        weight = 1 if is_out_of_range else math.sqrt(blame[ratio].weight)
        simplicity = 1 + ratio.count(0) / 4
        return float(f"{(high - low) * weight * simplicity:.6g}")  # few digits are the same on every machine

    best = max(sorted(blame), key=promise, default=None)
    if best is None or not promise(best):
        return []
    middle = sum(ends(best)) / 2
    size = math.expm1(abs(middle)) if is_out_of_range else 2 * abs(middle) / (1 - abs(middle))
    cut = float(f"{blame[best].centre + math.copysign(size, middle):.9g}") * _first_power(full(best))
    halves = (box.narrow(full(best), -math.inf, cut), box.narrow(full(best), cut, math.inf))
    return [half for half in halves if half]
