"""What may be said of a program's error in each back end: the worst that is found, and the bound that is proved."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from foundsym.model import Formula
from foundsym.program.accuracy import Accuracy, Reference, worst_of
from foundsym.program.nodes import Form, cost, in_order
from foundsym.program.simulate import Floats
from foundsym.program.wide import Reach
from foundsym.roundoff.bounds import RANGE_EDGE, Proof, prove
from foundsym.roundoff.library import Library
from foundsym.sampling.boxes import inputs_in_box
from foundsym.sampling.floats import satisfies
from foundsym.sampling.values import is_singular_at
from foundsym.stabilise.results import Rating
from foundsym.support.errors import InternalError

LONG = 3000  # cost of a program that is too long to prove, or to search for a mere margin
NO_PROOF = Proof(math.inf)
_USEFUL_BOUND = 450  # ULP: 1e-13
_DIFFERENCE_ERROR = 1.001  # a measurement takes the conditioning from a difference, and a proof from the derivative


class Entry(NamedTuple):
    """The form of one entry of a formula, its exact values, and its error as it was written."""

    form: Form
    reference: Reference
    before: Accuracy

    @property
    def ulps(self) -> float:
        return self.accuracy(self.reference.reach).ulps

    def accuracy(self, reach: Reach) -> Accuracy:
        """The error with correctly rounded functions."""
        self.reference.reach = reach
        return self.reference.accuracy(self.reference.run(self.form.root))


def errors_in_use(entries: Sequence[Entry], library: Library) -> tuple[object, ...]:
    """All of a library that a rating depends on. The wide program builds its functions from exp and log."""
    used = {"exp", "log"} | {n.op for n in in_order(*(entry.form.root for entry in entries))}
    return library.is_ieee, *(ulps for name, ulps in sorted(library.ulps.items()) if name in used)


def prove_entries(entries: Sequence[Entry], reach: Reach, formula: Formula, library: Library) -> Proof:
    """One bound for all, if it is low enough to be of use. Without one, `worst` has the boxes that did not settle."""
    whole = Proof(0)
    for entry in entries:
        if cost(entry.form.root) > LONG:
            return NO_PROOF
        proof = prove(entry.form.root, formula.args, formula.requires, reach, library, expr=entry.reference.expr)
        if proof.ulps > max(formula.ulps, _USEFUL_BOUND):
            return Proof(math.inf, worst=proof.worst)
        whole = Proof(max(whole.ulps, proof.ulps), whole.is_conditioned or proof.is_conditioned)
    return whole


def look_in_boxes(entries: Sequence[Entry], proof: Proof, formula: Formula) -> None:
    """Give the references inputs from the boxes that did not settle."""
    inputs = [sample for box in proof.worst for sample in inputs_in_box(box, formula.args)]
    for entry in entries if inputs else ():
        entry.reference.extend(sample for sample in inputs if satisfies(formula.requires, formula.args, sample))


def rate(entries: Sequence[Entry], reach: Reach, name: str, library: Library, proof: Proof) -> Rating:
    """Measure the entries with the library at its worst, and hold the proof against that."""
    accuracies, exception = [], ""
    for form, reference, _ in entries:
        reference.reach = reach
        got = reference.worst_values(form.root, library.ulps)
        accuracies.append(reference.accuracy(got))
        if accuracies[-1].ulps > proof.ulps:
            exception = exception_to(proof.ulps, reference, got, name)
    if proof.ulps == math.inf or exception:
        return Rating(worst_of(accuracies), exception=exception)
    return Rating(worst_of(accuracies), proof.ulps, proof.is_conditioned)


def exception_to(bound: float, reference: Reference, got: Floats, name: str) -> str:
    """Say where values exceed a proved bound, at inputs that a proof does not speak for.

    Those are limits, and results at the edge of the floats. At any other input it is a fault of ours.
    """
    errors = reference.forgiven(got, bound, "ulp", excuses_ends=False)
    for index in np.flatnonzero(errors > bound * _DIFFERENCE_ERROR).tolist():
        sample, exact = reference.samples[index], reference.high[index].item()
        is_at_edge = _is_right_at_the_edge(got[index].item(), exact)
        is_limit = is_singular_at(reference.expr, dict(zip(reference.variables, sample, strict=True)))
        if not (is_at_edge or is_limit or not all(map(math.isfinite, sample))):
            raise InternalError(
                f"{name} was proved to be within {bound:g} ULP, but it is {errors[index]:.3g} ULP off at "
                f"{reference.point(index)}"
            )
    where = reference.accuracy(got).where
    return f"the bound of {bound:g} ULP that is proved elsewhere does not cover {where}"


def _is_right_at_the_edge(got: float, exact: float) -> bool:
    """Whether it keeps what a bound promises of a result that is nearly out of range: its size, and its sign."""
    if abs(exact) < 2.0**RANGE_EDGE:
        return abs(got - exact) <= 2.0**-RANGE_EDGE
    return abs(got) >= 2.0**RANGE_EDGE and (got > 0) == (exact > 0)
