"""Somebody's Python function against a formula, with hypothesis searching and shrinking."""

from __future__ import annotations

import inspect
import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from foundsym.cas.derivation import closed_form
from foundsym.model import Counterexample, Formula, Outcome, Verdict
from foundsym.model.claims import MORE_TIME
from foundsym.model.formulas import entries
from foundsym.model.hazards import BINDERS
from foundsym.program.accuracy import EPSILON, Reference, exact_value, marks_of
from foundsym.sampling.floats import Sample, draw_samples, satisfies
from foundsym.sampling.points import spot_points
from foundsym.sampling.strategies import inputs_in, simplest_failure
from foundsym.support.deadline import checkpoint, watched_closely, within
from foundsym.support.errors import DerivationError, InputError, InternalError
from foundsym.support.host import at_the_hosts_precision, isolated
from foundsym.verify.kernels import point_of, simplified

RTOL = 1e-10


@isolated()
def check_implementation(
    function: Callable[..., Any], formula: Formula, rtol: float, seconds: float, seed: int = 0
) -> Outcome:
    """Near a zero of the formula the error is judged by the conditioning."""
    if not formula.args:
        raise InputError("declare the function's arguments, in order, as in --var x=0..1")
    if not (0 <= rtol < math.inf and seconds > 0):
        raise InputError("the tolerance must be zero or more, and the time limit more than zero")
    expr = formula.exact
    if expr.has(*BINDERS):
        with suppress(DerivationError):
            expr = within(seconds / 2, lambda: closed_form(expr, seconds / 8)[0]) or expr
    caller, pairing = _by_name_or_order(function, formula)
    trial = _Trial(caller, formula, expr, rtol)
    within(seconds, lambda: trial.run(seed))
    if trial.failures:
        sample, got, expected, error = trial.failures[-1]
        how = f"off by {error:.3g} relative, more than {rtol:g}" if math.isfinite(error) else "no usable value"
        example = Counterexample(point_of(formula.args, sample), got, expected)
        return Outcome(Verdict.REFUTED, how, example, trial.hint() or pairing * (error > 1e-3), error)
    if trial.running or trial.compared < 20:
        reason = "the function did not return in time" if trial.running else "too few inputs could be compared"
        return Outcome(Verdict.UNDECIDED, reason, advice=MORE_TIME if trial.running else "")
    method = f"within {rtol:g} at {trial.compared} inputs; the worst relative error is {trial.worst:.2g}"
    return Outcome(Verdict.AGREES, method, worst_error=trial.worst)


def _by_name_or_order(function: Callable[..., Any], formula: Formula) -> tuple[Callable[..., Any], str]:
    """How to call the function; and, if its arguments could be crossed, how they were paired."""
    names = [v.name for v in formula.args]
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return function, ""
    spelled = {name.rstrip("_"): name for name in signature.parameters}
    with suppress(TypeError, KeyError):
        keys = [spelled[name] for name in names]
        signature.bind(**dict.fromkeys(keys))
        return lambda *values: function(**dict(zip(keys, values, strict=True))), ""
    try:
        signature.bind(*names)
    except TypeError as error:
        raise InputError(
            f"the function takes {signature}, but the formula's variables are {', '.join(names)}"
        ) from error
    pairs = ", ".join(f"{own} = {name}" for own, name in zip(signature.parameters, names, strict=False))
    return function, f"the names differ, so arguments were passed in order: {pairs}" * (len(names) > 1)


@dataclass
class _Trial:
    function: Callable[..., Any]
    formula: Formula
    expr: sp.Basic
    rtol: float
    failures: list[tuple[Sample, str, str, float]] = field(default_factory=list)
    ratios: list[float] = field(default_factory=list)
    compared: int = 0
    worst: float = 0.0
    running: bool = False
    needs_arrays: bool = False

    def run(self, seed: int) -> None:
        args, requires = self.formula.args, self.formula.requires
        plain = [tuple(map(float, point.values())) for point in spot_points(args)][:6]
        self.needs_arrays = isinstance(self._call(*plain[0]), str) and not isinstance(self._on_arrays(plain[:1]), str)
        if [sample for sample in plain if self.fails(sample)]:
            self.failures[1:] = []
            return
        marks = marks_of(sp.Tuple(*entries(self.expr)), args)
        grid = draw_samples(args, 300, seed, requires, marks)
        culprit = simplest_failure(inputs_in(args, requires, marks), self.fails, 200, seed)
        culprit = culprit or next(filter(self.fails, grid), None)
        if culprit is not None:
            self.fails(simplified(args, culprit, self.fails))
            return
        samples = list(chain(plain, grid[:50]))
        together = self._on_arrays(samples)  # a function that accepts arrays must be right on them too
        if not isinstance(together, str) and together.size == len(samples) * len(entries(self.expr)):
            for sample, row in zip(samples, together.reshape(len(samples), -1), strict=True):
                if self._judge(sample, row, " (as part of an array)"):
                    return

    def fails(self, sample: Sample) -> bool:
        return self._judge(sample, self._on_arrays([sample]) if self.needs_arrays else self._call(*sample))

    def hint(self) -> str:
        ratios = self.ratios[:6]
        if len(ratios) < 3 or not np.allclose(ratios, ratios[0], rtol=1e-9, atol=0) or abs(ratios[0] - 1) < 1e-6:
            return ""
        return f"a constant factor: the function is {ratios[0]:.9g} times the formula"

    def _on_arrays(self, samples: Sequence[Sample]) -> Any:
        return self._call(*np.array(samples).T.copy())

    def _call(self, *values: Any) -> Any:
        """The result as a flat array, or what went wrong as text."""
        checkpoint()
        self.running = True
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"), at_the_hosts_precision():
                warnings.simplefilter("ignore")
                result = watched_closely(lambda: self.function(*values))
                usable = result is not None and not isinstance(result, str) and not np.any(np.imag(result))
                found = np.ravel(np.real(result)).astype(float) if usable else repr(result)
        except InternalError:  # the function may call foundsym, whose fault is no counterexample
            raise
        except (Exception, SystemExit) as error:
            found = f"{type(error).__name__}: {error}"
        self.running = False
        return found

    def _judge(self, sample: Sample, got: Any, remark: str = "") -> bool:
        args, wanted = self.formula.args, entries(self.expr)
        if not satisfies(self.formula.requires, args, sample):
            return False
        if not isinstance(got, str) and got.size != len(wanted):
            got = f"{got.size} values"
        for index, entry in enumerate(wanted):
            reference = Reference(entry, args, [sample])
            if not reference.samples or not np.isfinite(reference.high[0]):
                return False
            error = math.inf
            if not isinstance(got, str):
                error = float(reference.forgiven(got[index : index + 1], self.rtol / EPSILON)[0]) * EPSILON
                self.ratios += [float(got[index]) / float(reference.high[0])] if reference.high[0] else []
            if error > max(self.rtol, EPSILON):
                text = got if isinstance(got, str) else repr(float(got[index])) + remark
                self.failures.append((sample, text, mp.nstr(exact_value(entry, args, sample), 17), error))
                return True
            self.worst = max(self.worst, error)
        self.compared += 1
        return False
