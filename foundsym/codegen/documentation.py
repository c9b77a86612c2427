"""What every back end says of a kernel, after its arguments."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

import sympy as sp

from foundsym.model import Formula
from foundsym.model.hazards import is_complex_valued
from foundsym.model.text import exceptions_text, formula_text
from foundsym.model.units import unit_text
from foundsym.stabilise.results import Stabilised

_LONGEST_FORMULA = 2000  # operations and symbols: about a page
_ALL_DIGITS = 2**52  # ULP


def paragraphs_of(formula: Formula, stable: Stabilised) -> list[str]:
    size = " x ".join(map(str, formula.shape))
    paragraphs = [f"Result: trailing shape {size}" if size else f"Formula: {_formula(formula)}"]
    if is_complex_valued(formula.exact):
        paragraphs.append("Values: complex128, on principal branches; the accuracy is relative to the modulus")
    if unit := unit_text(formula.unit):
        paragraphs.append(f"Unit: {unit}")
    paragraphs.append(f"Source: {f'{formula.source}; ' if formula.source else ''}{formula.origin}")
    for label, conditions in (("Requires", formula.requires), ("Valid for", formula.valid)):
        if conditions:
            paragraphs.append(f"{label}: {', '.join(map(formula_text, conditions))}")
    if exceptions := exceptions_text(formula.exceptions):
        paragraphs.append(f"Exception: {exceptions}")
    paragraphs.append(f"Accuracy: {_accuracy(stable)}; as written, {_rough(stable.before.plain)}")
    paragraphs += _reservations(stable)
    if typical := [f"{v} from {v.typical[0]:g} to {v.typical[1]:g}" for v in formula.args if v.typical]:
        others = "; nothing is known of the error elsewhere" if stable.bound is None else ""
        paragraphs.append(f"Measured for: {', '.join(typical)}{others}")
    notes = dict.fromkeys(note for form in stable.forms for note in form.notes)
    return paragraphs + [f"- {note}" for note in notes]


def _formula(formula: Formula) -> str:
    is_long = next(islice(sp.preorder_traversal(formula.expr), _LONGEST_FORMULA, None), None) is not None
    return "too long to print here; see its derivation" if is_long else formula_text(formula.expr)


def _accuracy(stable: Stabilised) -> str:
    found = stable.after
    judged = ", judged by the conditioning where that is poor" * _uses_allowance(stable)
    if not found.ulps < _ALL_DIGITS:
        return f"all digits can be lost, as measured at {found.where}"
    kind = "measured" if stable.bound is None else "proved"
    worst = f"the worst of {found.points} points is {math.ceil(found.ulps * 10) / 10:g} ULP"
    return f"at most {stable.stated:.0f} ULP, {kind}; {worst}{judged}"


def _uses_allowance(stable: Stabilised) -> bool:
    return stable.is_conditioned or stable.after.plain > stable.after.ulps


def _reservations(stable: Stabilised) -> Iterator[str]:
    """What the figures of the accuracy leave out."""
    found = stable.after
    if _uses_allowance(stable):
        plain = _rough(found.plain) if found.plain > _ALL_DIGITS else f"the worst found is {_rough(found.plain)}"
        yield f"Plain error: with no allowance for conditioning, {plain}, at {found.plain_where}"
    if stable.exception:
        yield f"Not proved: {stable.exception}"
    if found.unresolved:
        yield f"Not measured: at {found.unresolved} of the points that were drawn, no reference value could be had"


def _rough(ulps: float) -> str:
    return "all digits can be lost" if ulps > _ALL_DIGITS else f"{math.ceil(ulps):.2g} ULP"
