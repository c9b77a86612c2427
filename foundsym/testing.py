"""Property-based tests of your own code.

A formula is text, a kernel's name such as "sliding.f4_rigid", a Formula or a SymPy expression.
A variable is "x=0..inf" or a Variable; a kernel brings its own.
"""

from collections.abc import Callable
from typing import Any

from hypothesis import strategies as st

from foundsym.api.sides import sides_of
from foundsym.model import Variable
from foundsym.sampling.strategies import inputs_in
from foundsym.verify.implementations import RTOL, check_implementation

__all__ = ["assert_matches", "inputs"]


def assert_matches(
    function: Callable[..., Any],
    formula: Any,
    *variables: str | Variable,
    rtol: float = RTOL,
    seconds: float = 60,
    seed: int = 0,
) -> None:
    """Fail, with a simple counterexample, unless `function` is within `rtol` of `formula` on its domain."""
    __tracebackhide__ = True
    outcome = check_implementation(function, sides_of([formula], variables)[0].formula, rtol, seconds, seed)
    if not outcome:
        raise AssertionError(str(outcome))


def inputs(formula: Any, *variables: str | Variable) -> st.SearchStrategy[dict[str, float]]:
    """A hypothesis strategy for the formula's arguments by name, ends of the ranges included."""
    found = sides_of([formula], variables)[0].formula
    names = [v.name for v in found.args]
    return inputs_in(found.args, found.requires).map(lambda values: dict(zip(names, values, strict=True)))
