"""The value of a sum for a derivation: a closed form where there is one, or else the series, if it converges."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from foundsym.cas.antiderivatives import is_closed
from foundsym.cas.assumptions import inverse, with_open_ranges
from foundsym.cas.decision import Effort, decide
from foundsym.cas.families.residues import fourier_sum
from foundsym.cas.proposals import by_sympy
from foundsym.cas.simplification import closed_as_proved
from foundsym.cas.special_cases import Result, established, require_value
from foundsym.model import Step
from foundsym.model.hazards import is_complex
from foundsym.prover.smoothness import with_branches_resolved
from foundsym.prover.statements import Statement
from foundsym.support.deadline import attempt
from foundsym.support.errors import DerivationError

_SHARE = 20  # of a derivation's effort, since a series serves well without a closed form
_SHARE_OF_RESIDUES = 4  # more, since the series that they sum converge too slowly for a kernel
_AWKWARD = (sp.Piecewise, sp.lerchphi, sp.polylog, sp.polygamma, sp.lowergamma, sp.uppergamma)  # no better than it


def summed(series: sp.Expr, effort: float) -> tuple[Result, Step]:
    """The result on the whole domain, and its step. Raises DerivationError."""
    if not isinstance(series, sp.Sum):
        return Result(series), Step("Summed", series)
    for words, value, search in _proposals(series, effort):
        if result := established(series, value, lambda special: summed(special, effort)[0], effort=search):
            return result, result.step(words, sp.Eq(series, result.value, evaluate=False))
    if not series.limits[0][2].is_infinite:
        raise DerivationError(f"found no closed form for {series}")
    converges = decide(Statement(series, series, is_real=not is_complex(series)), effort=Effort.SPOT_CHECK)
    require_value(converges)
    remark = "its tail is bounded at the points tried" if converges else ""
    return Result(series), Step("Kept as a series", series, remark)


def _proposals(series: sp.Sum, effort: float) -> Iterator[tuple[str, sp.Expr, Effort]]:
    value = closed_as_proved(series)
    if is_closed(value):
        yield "Summed", value, Effort.SPOT_CHECK
    value = attempt(effort / _SHARE_OF_RESIDUES, lambda: fourier_sum(series))
    if value is not None and is_closed(value):
        yield "Summed by residues", value, Effort.SPOT_CHECK
    if (value := by_sympy(series, effort / _SHARE)) is not None:
        inside = with_open_ranges(series)
        value = with_branches_resolved(value.xreplace(inside)).xreplace(inverse(inside))
        if is_closed(value) and not value.has(*_AWKWARD) and (series.has(sp.I) or not value.has(sp.I)):
            yield "Summed by SymPy", value, Effort.THOROUGH
