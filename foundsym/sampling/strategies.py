"""Hypothesis strategies built from domains, and a search that returns the input that it shrank to."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import hypothesis
import sympy as sp
from hypothesis import strategies as st

from foundsym.model import Variable
from foundsym.sampling.floats import Sample, anchors_of, satisfies

_SMALLEST_TYPICAL = 1e-100  # a typical range that spans zero does not mean to hold 1e-310
_DRAWS_PER_EXAMPLE = 50  # a draw may be a repeat, or be filtered out
_BYTES_PER_DRAW = 4096  # ample for a dozen variables and their retries
_MOST_SHRINKS = 600  # each costs a value in high precision


def floats_in(variable: Variable, marks: Sequence[float] = ()) -> st.SearchStrategy[float]:
    """Ordinary values, values of every size, the closed ends, and values just beside those and `marks`."""
    return _floats_in(variable, tuple(marks))


@lru_cache(maxsize=1024)  # hypothesis validates each new strategy, which takes longer than a dozen draws
def _floats_in(variable: Variable, marks: tuple[float, ...]) -> st.SearchStrategy[float]:
    low, high = variable.typical or variable.bounds
    anchors = anchors_of(variable, marks)
    middle = max(low, min(-10.0, high - 10)), min(high, max(10.0, low + 10))
    beside = st.builds(
        lambda centre, sign, fraction, power: min(max(centre + sign * math.ldexp(fraction, power), low), high),
        st.sampled_from([x for x in anchors if math.isfinite(x)] or [min(max(0.0, low), high)]),
        st.sampled_from((1, -1)),
        st.floats(1, 2),
        st.integers(-60, 60) | st.integers(-1000, 1000),
    )
    choices = [st.floats(*middle), st.floats(low, high, allow_nan=False), beside]
    drawn = st.one_of(*choices, *([st.sampled_from(anchors)] if anchors else []))
    least = _SMALLEST_TYPICAL if variable.typical and 0 in anchors and max(-low, high) > 1e-50 else 0
    if variable.integer:
        return drawn.map(_nearest_whole).filter(lambda n: low <= n <= high)
    return drawn.map(lambda x: x + 0.0 if abs(x) >= least else 0.0)


def _nearest_whole(x: float) -> float:
    return float(round(x)) if math.isfinite(x) else x


def inputs_in(
    variables: Sequence[Variable],
    requires: Sequence[sp.Basic] = (),
    marks: Mapping[Variable, Sequence[float]] | None = None,
) -> st.SearchStrategy[Sample]:
    drawn = st.tuples(*(floats_in(v, (marks or {}).get(v, ())) for v in variables))
    return drawn.filter(lambda values: satisfies(requires, variables, values)) if requires else drawn


def find_failure(
    strategy: st.SearchStrategy[Sample], fails: Callable[[Sample], bool], examples: int, seed: int
) -> tuple[Sample | None, int]:
    """The first failing input, or None; and how many inputs were tried. They follow from `seed` alone.

    Left to itself, hypothesis also draws the constants of whatever modules are loaded. So it is fed seeded bytes.
    """
    tried: dict[Sample, bool] = {}
    test, rng = _as_test(strategy, fails, tried, examples), random.Random(seed)
    for _ in range(_DRAWS_PER_EXAMPLE * examples):
        if len(tried) >= examples:
            break
        try:
            test.hypothesis.fuzz_one_input(rng.randbytes(_BYTES_PER_DRAW))
        except _Found as found:
            return found.sample, len(tried)
    return None, len(tried)


def simplest_failure(
    strategy: st.SearchStrategy[Sample], fails: Callable[[Sample], bool], examples: int, seed: int
) -> Sample | None:
    """Hypothesis' own search, which shrinks, and tries the constants that it finds in the user's code."""
    try:
        hypothesis.seed(seed)(_as_test(strategy, fails, {}, examples))()
    except _Found as found:
        return found.sample
    except hypothesis.errors.Unsatisfiable:
        pass
    return None


class _Found(Exception):
    def __init__(self, sample: Sample) -> None:
        self.sample = sample


def _as_test(
    strategy: st.SearchStrategy[Sample], fails: Callable[[Sample], bool], tried: dict[Sample, bool], examples: int
) -> Any:
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),  # not the profile that the host has loaded
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
        report_multiple_bugs=False,
    )
    @hypothesis.given(strategy)
    def test(values: Sample) -> None:
        if values not in tried:
            tried[values] = len(tried) < examples + _MOST_SHRINKS and fails(values)
        if tried[values]:
            raise _Found(values)

    return test
