"""Hypothesis strategies built from domains, and a search that returns the input that it shrank to."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from unittest import mock

import hypothesis
import sympy as sp
from hypothesis import strategies as st

from foundsym.model import Variable
from foundsym.symbolic.sampling import Sample, anchors_of, satisfies

_SMALLEST_TYPICAL = 1e-100  # a typical range that spans zero does not mean to hold 1e-310


def floats_in(variable: Variable, marks: Sequence[float] = ()) -> st.SearchStrategy[float]:
    """Ordinary values, values of every size, the closed ends, and values just beside those and `marks`."""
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
    return drawn.map(lambda x: x + 0.0 if abs(x) >= least else 0.0)


def inputs_in(
    variables: Sequence[Variable],
    requires: Sequence[sp.Basic] = (),
    marks: Mapping[Variable, Sequence[float]] | None = None,
) -> st.SearchStrategy[Sample]:
    drawn = st.tuples(*(floats_in(v, (marks or {}).get(v, ())) for v in variables))
    return drawn.filter(lambda values: satisfies(requires, variables, values)) if requires else drawn


@contextmanager
def by_seed_alone() -> Iterator[None]:
    """Hypothesis also draws the constants of whatever local modules happen to be loaded, which no seed repeats."""
    providers = sys.modules.get("hypothesis.internal.conjecture.providers")
    constants = getattr(providers, "Constants", None)
    with mock.patch.object(providers, "_get_local_constants", constants, create=True) if constants else nullcontext():
        yield


def find_failure(
    strategy: st.SearchStrategy[Sample], fails: Callable[[Sample], bool], examples: int, seed: int
) -> tuple[Sample | None, int]:
    """The simplest failing input that hypothesis reaches, or None; and how many inputs were tried."""
    failures: list[Sample] = []
    tried: dict[Sample, bool] = {}

    class Found(Exception):
        pass

    @hypothesis.seed(seed)
    @hypothesis.settings(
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
            tried[values] = len(tried) < examples + 600 and fails(values)  # shrinking has a budget too
        if tried[values]:
            failures.append(values)
            raise Found

    try:
        test()
    except Found:
        return failures[-1], len(tried)
    except hypothesis.errors.Unsatisfiable:
        pass
    return None, len(tried)
