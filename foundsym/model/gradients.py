"""The gradient of a formula, as a formula."""

from __future__ import annotations

import sympy as sp

from foundsym.model.formulas import Formula, Step, entries
from foundsym.support.errors import InputError

_ULPS = 450  # 1e-13: a derivative has more terms than its formula, and more zeros


def gradient_of(formula: Formula) -> Formula:
    """Its last axis follows the arguments. At a kink or a jump it has the slope of one side, or their mean."""
    rows = [[_slope(entry, x) for x in formula.args] for entry in entries(formula.exact)]
    matrix = sp.ImmutableMatrix(rows if formula.shape else rows[0])
    if lacking := matrix.atoms(sp.Derivative):
        raise InputError(f"{formula.name} has no gradient: no rule is known for {min(lacking, key=str)}")
    return Formula(
        f"{formula.name}_gradient",
        matrix,
        formula.args,
        f"The derivatives of {formula.name} by {', '.join(map(str, formula.args))}",
        formula.source,
        origin=formula.origin,
        steps=(Step("Differentiated", exceptions=formula.exceptions),) if formula.exceptions else (),
        requires=formula.requires,
        valid=formula.valid,
        ulps=max(formula.ulps, _ULPS),
        axes=(*formula.shape, len(formula.args)),
    )


def _slope(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    steps = {step: sp.Dummy(real=True) for step in expr.atoms(sp.floor, sp.ceiling, sp.sign)}
    slope = expr.xreplace(steps).diff(x).xreplace({new: old for old, new in steps.items()})
    return slope.replace(sp.Heaviside, lambda gap, *_: (1 + sp.sign(gap)) / 2)
