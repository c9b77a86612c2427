"""A quick run of a program on thousands of inputs, which are a row of floats for each variable."""

from __future__ import annotations

import sys
from collections.abc import Sequence

import numpy as np
import sympy as sp

from foundsym.model import Variable
from foundsym.program.lower import lower
from foundsym.program.nodes import Node, argument
from foundsym.program.simulate import Floats, simulate


def meeting(requires: Sequence[sp.Basic], variables: Sequence[Variable], columns: Floats) -> Floats:
    """The inputs that meet the conditions, as floats compute them."""
    for condition in requires:
        is_met = run_on(lower(condition), variables, columns)
        columns = columns[:, is_met & np.isfinite(columns).all(axis=0)]
    return columns


def inputs_of(variables: Sequence[Variable], columns: Floats) -> dict[Node, Floats]:
    return {argument(v.name): row for v, row in zip(variables, columns, strict=True)}


def run_on(root: Node, variables: Sequence[Variable], columns: Floats) -> np.ndarray:
    return simulate(root, inputs_of(variables, columns), is_quick=True)


def gap_between(got: Floats, expected: Floats) -> Floats:
    """Relative; none below the normal range."""
    with np.errstate(all="ignore"):
        gaps = abs(got - expected) / np.maximum(abs(expected), sys.float_info.min)
    is_same = (got == expected) | (np.maximum(abs(got), abs(expected)) < sys.float_info.min)
    return np.where(is_same, 0.0, np.nan_to_num(gaps, nan=np.inf, posinf=np.inf))
