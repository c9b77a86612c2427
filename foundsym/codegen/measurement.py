"""Generated code against exact values. `generate` and `verify` both judge a Python kernel by this."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from mpmath import mp

from foundsym.model import Counterexample, Formula, Outcome, Variable, Verdict
from foundsym.model.formulas import entries, written_out
from foundsym.program.accuracy import Accuracy, Reference, exact_value, marks_of, worst_of
from foundsym.program.simulate import Floats
from foundsym.prover.enclosures.evaluator import as_sympy
from foundsym.sampling.floats import Sample, draw_samples, satisfies
from foundsym.sampling.points import shrunk
from foundsym.sampling.strategies import find_failure, inputs_in

Kernel = Callable[..., Any]

_EXTREME = 1e30  # past any physical size, in any units


@contextmanager
def strictly() -> Iterator[None]:
    with warnings.catch_warnings(), np.errstate(all="raise"):
        warnings.simplefilter("error")
        yield


def point_of(variables: Sequence[Variable], sample: Sample) -> dict[str, str]:
    return {v.name: repr(x) for v, x in zip(variables, sample, strict=True)}


def simplified(variables: Sequence[Variable], sample: Sample, fails: Callable[[Sample], bool]) -> Sample:
    """A failing input with rounder numbers."""
    point = shrunk(
        dict(zip(variables, map(as_sympy, sample), strict=True)),
        lambda p: fails(tuple(map(float, p.values()))),
    )
    return tuple(map(float, point.values()))


class Measurement(NamedTuple):
    """A kernel's verdict against its target.

    worst       its error; None if it gave no value
    unresolved  counts the inputs at which no reference value could be had
    values      what it gave, beside the exact values
    """

    outcome: Outcome
    worst: Accuracy | None
    unresolved: int
    values: list[tuple[Reference, Floats]]


class _Miss(NamedTuple):
    sample: Sample
    got: str
    expected: str


@dataclass
class _Trial:
    """Runs a kernel, and keeps what it finds. `places` has the indices of each distinct entry."""

    kernel: Kernel
    formula: Formula
    places: dict[sp.Expr, list[int]]
    forgiving: bool
    accuracies: list[Accuracy] = field(default_factory=list)
    unresolved: set[Sample] = field(default_factory=set)
    values: list[tuple[Reference, Floats]] = field(default_factory=list)

    def first_miss(self, samples: Sequence[Sample], scalar: bool) -> _Miss | None:
        try:
            with strictly():
                ways = [[self.kernel(*sample) for sample in samples]]
                ways += [] if scalar else [self.kernel(*np.array(samples).T)]  # arrays have steps of their own
                got = np.array([np.reshape(way, (len(samples), -1)) for way in ways]).swapaxes(0, 1)
        except Exception as error:
            alone = (self.first_miss([sample], scalar) for sample in samples if len(samples) > 1)
            return next(filter(None, alone), _Miss(samples[0], f"{type(error).__name__}: {error}", ""))
        rows = dict(zip(samples, got, strict=True))
        for entry, indices in self.places.items():
            reference = Reference(entry, self.formula.args, samples)
            self.unresolved.update(reference.unresolved)
            columns = np.array([rows[sample][:, indices] for sample in reference.samples]).T
            distinct = {way.tobytes(): (k, way) for k, ways in zip(indices, columns, strict=False) for way in ways}
            for index, column in distinct.values():
                if miss := self._judge(reference, column, index):
                    return miss
        return None

    def _judge(self, reference: Reference, got: Floats, index: int) -> _Miss | None:
        found = reference.accuracy(got, self.forgiving)
        self.accuracies.append(found)
        self.values.append((reference, got))
        if found.ulps <= self.formula.ulps:
            return None
        sample = tuple(found.at.values())
        exact = exact_value(reference.expr, self.formula.args, sample)
        expected = "less than 1e-400" if 0 < abs(exact) < mp.mpf("1e-400") else mp.nstr(exact, 17)
        entry = f" in entry {index}" if self.formula.shape else ""
        return _Miss(sample, repr(got[reference.samples.index(sample)].item()) + entry, expected)

    def fails(self, sample: Sample) -> bool:
        is_valid = satisfies(self.formula.requires, self.formula.args, sample)
        return is_valid and any(self.first_miss([sample], scalar) for scalar in (True, False))


def measure(
    kernel: Kernel, formula: Formula, expr: sp.Basic, seed: int, forgiving: bool = True, hardest: Sequence[Sample] = ()
) -> Measurement:
    """Compare `kernel` with `expr`: on a seeded grid as arrays and as floats, then as floats where hypothesis looks.

    With `forgiving`, the error is judged by the conditioning where that is poor. `hardest` are inputs to add.
    """
    places: dict[sp.Expr, list[int]] = {}
    for index, entry in enumerate(entries(written_out(expr))):
        places.setdefault(entry, []).append(index)
    trial = _Trial(kernel, formula, places, forgiving)
    grid, drawn = (16, 4) if len(places) > 4 else (100, 20) if formula.origin == "derived" else (30, 10)
    marks = marks_of(next(iter(places)), formula.args) if len(formula.args) < 3 else {}
    samples = list(dict.fromkeys([*hardest, *draw_samples(formula.args, grid, seed + 1000, formula.requires, marks)]))
    miss = trial.first_miss(samples, scalar=False)
    if miss:
        culprit: Sample | None = miss.sample
    else:
        strategy = inputs_in(formula.args, formula.requires, marks)
        culprit, tried = find_failure(strategy, lambda sample: bool(trial.first_miss([sample], True)), drawn, seed)
    worst = worst_of(trial.accuracies) if trial.accuracies else None
    error, unresolved, values = worst.ulps if worst else 0.0, len(trial.unresolved), list(trial.values)
    if culprit is None:
        method = f"within {error:.1f} ULP at {len(samples) + tried - unresolved} inputs"
        method += f"; no reference value could be had at {unresolved} more" if unresolved else ""
        outcome = Outcome(Verdict.AGREES if worst else Verdict.UNDECIDED, method, worst_error=error)
        return Measurement(outcome, worst, unresolved, values)
    plain = [simplified(formula.args, culprit, trial.fails)]
    sample, got, expected = trial.first_miss(plain, True) or trial.first_miss(plain, False) or miss  # type: ignore[misc]
    example = Counterexample(point_of(formula.args, sample), got, expected)
    is_extreme = any(x and not 1 / _EXTREME < abs(x) < _EXTREME for x in sample)
    advice = " (if such sizes are of no use, give the variable a `typical` range)" * is_extreme
    outcome = Outcome(Verdict.REFUTED, f"more than {formula.ulps:g} ULP off{advice}", example, worst_error=error)
    return Measurement(outcome, worst, unresolved, values)
