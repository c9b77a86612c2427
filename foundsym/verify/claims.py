"""Running each kind of test that a claim can carry."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from itertools import product
from types import ModuleType
from typing import Any

import numpy as np
import sympy as sp

from foundsym.model import (
    Counterexample,
    Equal,
    Matches,
    Measured,
    Outcome,
    Printed,
    Property,
    Verdict,
    exact,
)
from foundsym.model.claims import Test
from foundsym.model.formulas import Call, written_out
from foundsym.sampling.floats import Sample
from foundsym.sampling.strategies import find_failure, inputs_in
from foundsym.sampling.values import value_at
from foundsym.support.errors import InputError, InternalError
from foundsym.verify.comparison import compare
from foundsym.verify.kernels import check_values, point_of, simplified, strictly

_REAL = 1e-18  # an imaginary part this much below the real one is only rounding


def run_test(test: Test, kernels: Callable[[], ModuleType], seed: int) -> Outcome:
    """`kernels()` gives the generated module, for the tests that need it."""
    match test:
        case Equal():
            return compare(test.left, test.right, test.rtol, _conditions(test), seed=seed)
        case Printed():
            return _printed(test)
        case Matches():
            kernel = getattr(kernels(), test.formula.name, None)
            if kernel is None:
                return Outcome(Verdict.REFUTED, f"the generated module has no {test.formula.name}")
            return check_values(kernel, test.formula, exact(test.expr), seed, forgiving=False)
        case Property():
            return _property(test, kernels(), seed)
        case Measured():
            return _measured(test)


def _conditions(test: Equal) -> tuple[sp.Basic, ...]:
    """Its own, and those of the formulas that it calls, so that a counterexample is a possible input."""
    calls = sorted(sp.Tuple(exact(test.left), exact(test.right)).atoms(Call), key=sp.default_sort_key)
    implied = (
        written_out(condition.xreplace(dict(zip(call.formula.args, call.args, strict=True))))
        for call in calls
        for condition in call.formula.requires
    )
    return tuple(dict.fromkeys((*test.requires, *(condition for condition in implied if condition.free_symbols))))


def _rounded(text: str) -> tuple[sp.Rational, sp.Rational]:
    """The number, and half a unit of its last digit."""
    try:
        number = Decimal(str(text))
        return sp.Rational(str(number)), sp.Integer(10) ** number.as_tuple().exponent / 2
    except (InvalidOperation, TypeError, ValueError) as error:
        raise InputError(f"{text!r} is not a printed number such as '4.13e6'") from error


def _number_from(returned: Any, function: str) -> float:
    """What a user's function returned, as a float. `function` names it in the message."""
    try:
        return float(returned)
    except (TypeError, ValueError) as error:
        raise InputError(f"{function} must return a real number, not {returned!r}") from error


def _printed(test: Printed) -> Outcome:
    number, half_unit = _rounded(test.text)
    if callable(test.value) and not isinstance(test.value, sp.Basic):
        values = [_number_from(test.value(), f"the function for the printed number {test.text}")]
    else:
        expr = written_out(exact(test.value))
        given = {v: _rounded(x) if isinstance(x, str) else (exact(x), 0) for v, x in test.inputs.items()}
        if missing := expr.free_symbols - set(given):
            raise InputError(f"the printed number {test.text} needs inputs for {', '.join(sorted(map(str, missing)))}")
        given = {v: pair for v, pair in given.items() if v in expr.free_symbols}
        corners = product(*((x - slack, x + slack) if slack else (x,) for x, slack in given.values()))
        points = [[x for x, _ in given.values()], *corners]
        try:
            found = [complex(value_at(expr, dict(zip(given, point, strict=True)))) for point in points]
        except ArithmeticError as fault:
            cause = str(fault) or "it is singular, and no limit was found"
            return Outcome(Verdict.UNDECIDED, f"no value was found to compare with {test.text}: {cause}")
        if any(abs(value.imag) > _REAL * abs(value.real) for value in found):
            raise InputError(
                f"the printed number {test.text} is real; compare it with sympy.re, sympy.im or abs of the value"
            )
        values = [value.real for value in found]
    allowed = max(float(half_unit) * (1 + 1e-9), test.rtol * abs(float(number)))
    error = abs(values[0] / float(number) - 1) if number else abs(values[0])
    if min(values) - allowed <= number <= max(values) + allowed:
        how = f"within {100 * test.rtol:g}%" if test.rtol else "at the precision printed"
        rounding = "" if abs(values[0] - number) <= allowed else ", given the rounding of its inputs"
        return Outcome(Verdict.AGREES, f"{values[0]:.5g} is {test.text} {how}{rounding}", worst_error=error)
    example = Counterexample({}, f"printed {test.text}", f"computed {values[0]:.5g}")
    return Outcome(Verdict.REFUTED, f"the values differ by {100 * error:.3g}%", example, worst_error=error)


def _property(test: Property, kernels: ModuleType, seed: int) -> Outcome:
    reasons: dict[Sample, str] = {}

    def fails(sample: Sample) -> bool:
        try:
            with strictly():
                reasons[sample] = "" if np.all(test.holds(kernels, *sample)) else "it does not hold"
        except InternalError:  # the property may call foundsym, whose fault is no counterexample
            raise
        except Exception as error:
            reasons[sample] = f"{type(error).__name__}: {error}"
        return bool(reasons[sample])

    culprit, tried = find_failure(inputs_in(test.variables), fails, 100, seed)
    if culprit is None:
        return Outcome(Verdict.AGREES, f"holds at {tried} inputs drawn by hypothesis")
    culprit = simplified(test.variables, culprit, fails)
    example = Counterexample(point_of(test.variables, culprit), reasons[culprit], "")
    return Outcome(Verdict.REFUTED, "hypothesis found an input", example)


def _measured(test: Measured) -> Outcome:
    found = test.measure()
    given, remark = found if isinstance(found, tuple) and len(found) == 2 else (found, "")
    value = _number_from(given, f"the function that measures {test.what}")
    ends = [f"at {word} {end:g}" for word, end in (("least", test.low), ("most", test.high)) if np.isfinite(end)]
    bounds = " and ".join(ends)
    if test.low <= value <= test.high:
        return Outcome(Verdict.AGREES, f"{test.what} is {value:.4g} ({bounds})", hint=remark)
    return Outcome(Verdict.REFUTED, f"{test.what} is out of bounds", Counterexample({}, f"{value:.4g}", bounds), remark)
