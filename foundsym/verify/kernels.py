"""Generated code against exact values, and against its declared domain."""

from __future__ import annotations

import math

import numpy as np
import sympy as sp

from foundsym.codegen.measurement import Kernel, measure, point_of, simplified, strictly
from foundsym.model import Counterexample, Formula, Outcome, Verdict
from foundsym.sampling.floats import Sample, draw_samples

__all__ = ["Kernel", "check_domain", "check_values", "point_of", "simplified", "strictly"]


def check_values(kernel: Kernel, formula: Formula, expr: sp.Basic, seed: int, forgiving: bool = True) -> Outcome:
    """Whether `kernel` is within the formula's target of `expr`; see `measure`."""
    return measure(kernel, formula, expr, seed, forgiving).outcome


def check_domain(kernel: Kernel, formula: Formula) -> Outcome:
    """The first float past each end must be refused, and NaN must pass through."""
    [inside] = draw_samples(formula.args, 1, 3, formula.requires)[:1]
    cases = 0
    for index, variable in enumerate(formula.args):
        low, high = variable.bounds
        beyond = [math.nextafter(end, way) for end, way in ((low, -math.inf), (high, math.inf)) if end != way]
        for value in (*beyond, math.nan):
            sample, cases = (*inside[:index], value, *inside[index + 1 :]), cases + 1
            got, expected = _behaviour(kernel, sample), "NaN" if math.isnan(value) else "ValueError"
            if got != expected:
                example = Counterexample(point_of(formula.args, sample), got, expected)
                return Outcome(Verdict.REFUTED, f"it does not keep to {variable} in {variable.domain}", example)
    return Outcome(Verdict.AGREES, f"{cases} inputs outside the domain are handled")


def _behaviour(kernel: Kernel, sample: Sample) -> str:
    try:
        with strictly():
            return "NaN" if np.isnan(kernel(*sample)).all() else "a value"
    except Exception as error:
        return type(error).__name__
