"""Giving a random statement to the product, and what it claims to the oracle."""

import traceback
from dataclasses import replace
from time import process_time
from typing import NamedTuple

import sympy as sp

from foundsym import Derivation, DerivationError, InputError
from foundsym.cas.decision import proof_of
from foundsym.prover.statements import Statement
from foundsym.support.deadline import within
from foundsym.support.host import isolated
from fuzzing.cases import Case, Problem
from fuzzing.oracle.comparison import Finding, examine
from fuzzing.statements import case_of

_PATIENCE_FOR_ODES = 20  # they are few and mostly quick, but a load with a hidden jump takes SymPy seconds


class Claim(NamedTuple):
    """The product says that the left side is `value`, except where one of the conditions `exceptions` holds."""

    value: sp.Expr
    exceptions: tuple = ()


class Trial(NamedTuple):
    """`finding` is None if the oracle was not asked. `crash` is the traceback of an exception from the product."""

    seed: int
    case: Case
    is_proved: bool
    finding: Finding | None
    crash: str | None
    seconds: float

    @property
    def is_false(self):
        return self.finding is not None and self.finding.contradiction is not None

    @property
    def failure(self):
        """What the product did wrong, or None."""
        heading = f"seed {self.seed}, {self.case.kind}: {self.case}"
        if self.crash:
            return f"{heading}\n{self.crash}"
        if self.is_proved and self.is_false:
            return f"{heading}\n    is false {self.finding.contradiction}"
        return None


def claim_of(case):
    """What the product claims, or None. The prover is called directly, so that no numerical search shields it."""
    if case.right is not None:
        is_proved = proof_of(Statement(case.left, case.right, is_real=case.is_real))
        return Claim(case.right) if is_proved else None
    work = Derivation()
    try:
        value = _derived(work, case.left)
    except (DerivationError, InputError):
        return None
    return Claim(value, tuple(condition for step in work.steps for condition in getattr(step, "exceptions", ())))


def _derived(work, question):
    if isinstance(question, Problem):
        return work.solve_ode(question.equation, question.function, question.residuals)
    if isinstance(question, sp.Integral):
        return work.integrate(question.function, *question.limits)
    if isinstance(question, sp.Sum):
        return work.sum(question.function, *question.limits)
    if isinstance(question, sp.Limit):
        inner, symbol, target, side = question.args
        return work.limit(inner, symbol, target, str(side))
    return work.simplify(question)


def trial_of(seed, seconds, examines_unproved=False, prover=claim_of):
    """Try the statement of `seed`. What takes the prover longer than `seconds` counts as not proved."""
    start = process_time()
    case = case_of(seed)
    is_derived = case.right is None
    if isinstance(case.left, Problem):
        seconds *= _PATIENCE_FOR_ODES
    claim = crash = finding = None
    try:
        with isolated():
            claim = within(seconds, lambda: prover(case))
    except Exception:
        crash = traceback.format_exc()
    if claim is not None:
        case = replace(case, right=claim.value)
        finding = examine(case, is_derived, claim.exceptions)
    elif examines_unproved and not is_derived:
        finding = examine(case)
    return Trial(seed, case, claim is not None, finding, crash, process_time() - start)
