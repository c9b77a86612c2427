"""Every check of one topic."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType

from foundsym.cas.outcomes import proved
from foundsym.codegen.measurement import Measurement, measure
from foundsym.codegen.pipeline import build
from foundsym.codegen.seals import hardest_inputs, is_untouched, stated_in
from foundsym.model import Claim, Counterexample, Formula, Matches, Measured, Outcome, Topic, Verdict
from foundsym.model.formulas import entries
from foundsym.model.text import condition_text
from foundsym.model.units import unit_text
from foundsym.prover.dimensions import Inconsistent, NotAsDeclared, units_of, units_proof
from foundsym.stabilise.ratings import exception_to
from foundsym.support.errors import InputError
from foundsym.support.progress import say, tracked
from foundsym.support.scripts import blaming, module_from, read_source
from foundsym.verify.claims import run_test
from foundsym.verify.integrals import check_quadrature
from foundsym.verify.kernels import check_domain
from foundsym.verify.results import Discrepancy, KernelErrors, Kind, Result

_NO_BOUND = "no bound is proved"


@dataclass
class Verification:
    """One topic's run. The kernels are read from `folder`, or else generated in memory."""

    topic: Topic
    folder: Path | None
    of_formulas: list[Result] = field(default_factory=list)
    of_claims: list[tuple[Claim, Result]] = field(default_factory=list)

    @property
    def results(self) -> list[Result]:
        return [*self.of_formulas, *(result for _, result in self.of_claims)]

    @cached_property
    def code(self) -> bytes:
        if self.folder is None:
            return build(self.topic, is_measured=False).texts[".py"].encode("utf-8")
        if not self._path.is_file():
            raise InputError(f"{self._path} is missing: run `foundsym generate`")
        return read_source(self._path)

    @cached_property
    def kernels(self) -> ModuleType:
        return module_from(self.code, self._path)

    @cached_property
    def _text(self) -> str:
        return self.code.decode("utf-8", errors="replace")

    @cached_property
    def is_untouched(self) -> bool:
        return is_untouched(self._text)

    def bound_of(self, formula: Formula) -> float | None:
        return stated_in(self._text, formula.name).bound

    @property
    def _path(self) -> Path:
        return self.folder / f"{self.topic.name}.py" if self.folder else Path(f"{self.topic.name}.generated.py")


def verify_topic(run: Verification, file: Path, seed: int, full: bool) -> Verification:
    """Fills `run` with its results. A claim that fails to run is blamed on its line in `file`."""
    topic = run.topic
    claims = [claim for claim in topic.claims if full or not claim.full]
    say(f"{topic.name}: checking {len(topic.formulas)} kernels and {len(claims)} claims")
    run.of_formulas += _certificates(topic)
    for formula in tracked(list(topic.formulas.values()), f"{topic.name}: kernel"):
        bound = run.bound_of(formula)
        run.of_formulas += formula_results(topic.name, formula, run.kernels, seed, bound, run.is_untouched)
    for claim in tracked(claims, f"{topic.name}: claim"):
        with blaming(file):
            run.of_claims.append((claim, claim_result(topic.name, claim, lambda: run.kernels, seed)))
    return run


def _certificates(topic: Topic) -> Iterator[Result]:
    """What the derivation proved on its way. Had a proof failed, it would have stopped there."""
    steps = {step: None for formula in topic.formulas.values() for step in formula.steps}
    for step in steps:
        if step.outcome is not None:
            yield Result(topic.name, "derivation", step.text, step.outcome)


def formula_results(
    topic: str, formula: Formula, kernels: ModuleType, seed: int, bound: float | None = None, untouched: bool = False
) -> Iterator[Result]:
    """The checks of one kernel. `bound` is the one that it states, in a module that may be `untouched` since."""

    def result(name: str, outcome: Outcome, kind: Kind = "kernel") -> Result:
        return Result(topic, kind, f"{formula.name}: {name}", outcome, formula.source, formula.name)

    if formula.unit is not None or any(v.unit != 1 for v in formula.args):
        yield result("units", check_units(formula), "units")
    kernel = getattr(kernels, formula.name, None)
    if kernel is None:
        yield result("exact values", Outcome(Verdict.REFUTED, "the generated module lacks it: run `foundsym generate`"))
        return
    hardest = hardest_inputs(kernels, formula)
    found = measure(kernel, formula, formula.expr, seed, hardest=hardest or ())
    bound, remark = _standing_bound(formula, found, bound, untouched) if hardest is not None else (None, _NO_BOUND)
    outcome = found.outcome
    if outcome:
        domain = check_domain(kernel, formula)
        outcome = replace(outcome, method=f"{outcome.method}; {remark}") if domain else domain
    worst, plain = (found.worst.ulps, found.worst.plain) if found.worst else (math.inf, math.inf)
    errors = KernelErrors(worst, bound, plain, found.unresolved)
    yield replace(
        result("exact values", outcome), ulps=errors, exceptions=tuple(map(condition_text, formula.exceptions))
    )
    if formula.integral is not None:
        yield result("quadrature", check_quadrature(kernel, formula, seed))


def _standing_bound(
    formula: Formula, found: Measurement, bound: float | None, untouched: bool
) -> tuple[float | None, str]:
    """The stated bound if the measurement bears it out, and what to say of it."""
    if bound is None:
        return None, _NO_BOUND
    for reference, got in found.values if found.worst and found.worst.ulps > bound else ():
        if reference.accuracy(got).ulps > bound:
            edited = f"the module was edited, and no longer keeps its bound of {bound:g}"
            return None, exception_to(bound, reference, got, formula.name) if untouched else edited
    return (bound, f"proved within {bound:g}") if found.worst else (None, _NO_BOUND)


def check_units(formula: Formula) -> Outcome:
    exprs = list(entries(formula.expr))

    def found() -> str:
        return ", ".join(sorted(unit_text(unit) or "a pure number" for unit in units_of(exprs)))

    try:
        certificate = units_proof(exprs, (*formula.requires, *formula.valid), formula.unit)
    except NotAsDeclared as error:
        example = Counterexample({}, found(), unit_text(formula.unit) or "a pure number")
        return Outcome(Verdict.REFUTED, str(error), example, certified=True)
    except Inconsistent as error:
        return Outcome(Verdict.REFUTED, str(error), certified=True)
    return replace(proved(certificate), method=f"dimensionally consistent: {found()}")


def claim_result(topic: str, claim: Claim, kernels: Callable[[], ModuleType], seed: int) -> Result:
    outcome, discrepancy = run_test(claim.test, kernels, seed), None
    if known := claim.correction:
        corrected = run_test(known.test, kernels, seed)
        discrepancy = Discrepancy(known.reads, known.should_be, known.impact, corrected, known.in_example)
    if isinstance(claim.test, Matches):
        return Result(topic, "kernel", claim.name, outcome, claim.source, claim.test.formula.name, discrepancy)
    quantity = claim.test.what if isinstance(claim.test, Measured) else ""
    return Result(topic, "claim", claim.name, outcome, claim.source, "", discrepancy, quantity)
