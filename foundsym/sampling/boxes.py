"""Floats from a part of the domain that is given by the logarithms of sizes, as a rounding proof's boxes are."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from typing import Protocol, Self

from foundsym.model import Variable
from foundsym.sampling.floats import Sample

_LARGEST_LOG = 1023  # of a size that is drawn, so that it is a float


class LogBox(Protocol):
    """Each variable has limits of one sign, and log2 of its size has a range that depends on the others."""

    @property
    def limits(self) -> Sequence[tuple[float, float]]: ...

    def log_size(self, index: int) -> tuple[float, float]: ...

    def limit(self, index: int, low: float, high: float) -> Self | None: ...


def inputs_in_box(box: LogBox, variables: Sequence[Variable], count: int = 3) -> Iterator[Sample]:
    """Up to `count` inputs, each variable drawn from what the earlier ones leave, and within its typical range."""
    rng = random.Random(0)
    for _ in range(count):
        part, sample = box, []
        for index, variable in enumerate(variables):
            low, high = box.limits[index]
            log = round(min(rng.uniform(*part.log_size(index)), _LARGEST_LOG), 9)
            size = float(f"{2.0**log:.10g}")  # few digits are the same on every machine
            size = float(round(size)) if variable.integer else size
            x = max(low, min(size if high > 0 else -size, high))
            part = part.limit(index, x, x) or part
            sample.append(x)
        ranges = (variable.typical or variable.bounds for variable in variables)
        is_whole = all(x % 1 == 0 for x, variable in zip(sample, variables, strict=True) if variable.integer)
        if is_whole and all(low <= x <= high for x, (low, high) in zip(sample, ranges, strict=True)):
            yield tuple(sample)
