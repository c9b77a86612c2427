"""Generated code against SciPy's quadrature of the integral that it was derived from."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp
from hypothesis import strategies as st
from scipy import integrate

from foundsym.model import Counterexample, Formula, Outcome, Variable, Verdict
from foundsym.model.formulas import entries, written_out
from foundsym.model.hazards import is_complex_valued
from foundsym.sampling.floats import Sample, satisfies
from foundsym.sampling.strategies import find_failure
from foundsym.support.errors import InputError
from foundsym.verify.floats import in_floats
from foundsym.verify.kernels import Kernel, point_of

_RTOL, _EXAMPLES = 1e-9, 5
_TURNS = 6  # of fresh draws, since at a singular end the quadrature is sure of itself at only some inputs


def check_quadrature(kernel: Kernel, formula: Formula, seed: int) -> Outcome:
    """At inputs of moderate size, where float64 quadrature can be trusted."""
    rule = _rule(formula.integral, formula.args)
    seen: dict[Sample, tuple[float, Any, Any]] = {}

    def fails(sample: Sample) -> bool:
        expected, noise = rule(sample)
        size = np.abs(expected).max()
        if not noise <= 0.1 * _RTOL * size:
            return False  # the oracle is unsure here, so the point does not count
        try:
            got = np.ravel(kernel(*sample))
        except Exception as error:
            seen[sample] = (np.inf, f"{type(error).__name__}: {error}", expected[0])
            return True
        gaps = np.nan_to_num(np.abs(got - expected), nan=np.inf)
        at = int(np.argmax(gaps))
        seen[sample] = (float(gaps[at] / (size or 1)), got[at].item(), expected[at].item())
        return seen[sample][0] > _RTOL

    strategy = st.tuples(*map(_moderate, formula.args)).filter(lambda s: satisfies(formula.requires, formula.args, s))
    for turn in range(_TURNS):
        culprit, _ = find_failure(strategy, fails, 2 if formula.shape else _EXAMPLES, seed + 1000 * turn)
        if seen:
            break
    if culprit is not None:
        example = Counterexample(point_of(formula.args, culprit), *map(str, seen[culprit][1:]))
        return Outcome(Verdict.REFUTED, f"differs from quadrature by more than {_RTOL:g}", example)
    if not seen:
        return Outcome(Verdict.UNDECIDED, "quadrature did not converge at any input")
    worst = max(error for error, _, _ in seen.values())
    return Outcome(Verdict.AGREES, f"within {worst:.1e} of quadrature at {len(seen)} inputs")


def _moderate(variable: Variable) -> st.SearchStrategy[float]:
    low, high = variable.bounds
    low, high = max(low, min(-8, high - 8)), min(high, max(8, low + 8))
    if variable.integer:
        return st.integers(math.ceil(low), math.floor(high)).map(float)
    return st.integers(1, 63).map(lambda k: low + (high - low) * k / 64)


def _rule(expr: sp.Basic, args: tuple[Variable, ...]) -> Callable[[Sample], tuple[Any, float]]:
    """The entries and the error estimate of a factor times an integral, whose integrand may be a matrix."""
    expr = written_out(expr)
    factor, integral = (
        (sp.S.One, expr) if isinstance(expr, sp.Integral) else expr.as_independent(sp.Integral, as_Add=False)
    )
    if not isinstance(integral, sp.Integral):
        raise InputError(f"`integral` must be a factor times one Integral, not {expr}")
    symbols, parts = [limit[0] for limit in integral.limits], entries(integral.function)
    integrand = in_floats([factor * part for part in parts], [*symbols, *args])
    ranges = [in_floats(limit[1:], [*symbols[depth + 1 :], *args]) for depth, limit in enumerate(integral.limits)]

    def nested(depth: int, *outer: float) -> tuple[Any, float]:
        if depth < 0:
            return np.array(integrand(*outer)), 0.0
        return integrate.quad_vec(
            lambda x: nested(depth - 1, x, *outer)[0], *ranges[depth](*outer), epsrel=1e-11, limit=50
        )

    def rule(sample: Sample) -> tuple[Any, float]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", integrate.IntegrationWarning)
            try:
                if len(parts) > 1 or is_complex_valued(expr):  # QUADPACK takes one real value
                    return nested(len(symbols) - 1, *sample)
                tolerance = {"epsabs": 1e-14, "epsrel": 1e-11}
                value, error = integrate.nquad(lambda *at: integrand(*at)[0], ranges, sample, tolerance)
            except (ArithmeticError, ValueError):
                return np.array([np.nan]), np.inf
        return np.array([value]), error

    return rule
