"""Are two expressions, or two matrices, equal on their domain?"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from foundsym.cas.assumptions import require_declared_signs
from foundsym.cas.decision import decide
from foundsym.cas.outcomes import outcome_of, weakest
from foundsym.model import Outcome, Verdict, exact
from foundsym.model.formulas import entries, written_out
from foundsym.model.hazards import is_complex
from foundsym.prover.statements import Statement
from foundsym.support.errors import InputError


def compare(
    left: Any,
    right: Any,
    rtol: float = 0.0,
    requires: Sequence[sp.Basic] = (),
    seconds: float = 20,
    seed: int = 0,
    allow_complex: bool = False,
) -> Outcome:
    """The verdict on `left` = `right`; of matrices, entry by entry, with `seconds` for each."""
    left, right = written_out(exact(left)), written_out(exact(right))
    if getattr(left, "shape", ()) != getattr(right, "shape", ()):
        raise InputError("the two sides differ in shape")
    is_real = not (allow_complex or is_complex(left) or is_complex(right))
    found = []
    for a, b in dict.fromkeys(zip(entries(left), entries(right), strict=True)):
        require_declared_signs(sp.Tuple(a, b))
        decision = decide(Statement(a, b, rtol, tuple(map(exact, requires)), is_real), seconds, seed)
        found.append(outcome_of(decision, seconds / 4))
        if found[-1].verdict == Verdict.REFUTED:
            return found[-1]
    return weakest(found)
