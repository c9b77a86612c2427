"""foundsym.check and foundsym.value_of"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

import sympy as sp

from foundsym.api.sides import Side, sides_of
from foundsym.cas.slips import are_alike
from foundsym.model import Outcome, Variable, Verdict, exact, written_out
from foundsym.model.text import formula_text
from foundsym.reading.literals import meant_by
from foundsym.reading.text import read
from foundsym.sampling.values import value_at
from foundsym.support.deadline import within
from foundsym.support.errors import InputError
from foundsym.support.host import isolated
from foundsym.support.progress import listening
from foundsym.verify.comparison import compare

_MOST_TRIALS = 30  # of sets of decimals; some that look cut short are meant as they stand


@isolated()
def check(
    formula: Any,
    against: Any,
    *variables: str | Variable,
    rtol: float = 0.0,
    seconds: float = 20,
    dialect: str = "auto",
    against_dialect: str = "auto",
) -> Outcome:
    """Is `formula` equal to `against`? The outcome is true if it is proved or agrees.

    Each side is formula text in its dialect, a kernel's name such as "sliding.f4_rigid", a Formula or a SymPy
    expression. A variable is "x=0..inf" or a Variable. After `seconds` the outcome is undecided.
    """
    with listening(show=False) as warnings:
        outcome = answer(
            *sides_of([formula, against], variables, [dialect, against_dialect]), rtol=rtol, seconds=seconds
        )
    return replace(outcome, warnings=tuple(warnings))


@isolated()
def value_of(expr: Any, point: Mapping[Variable, Any] | None = None) -> float:
    """The float nearest to `expr` at `point`; where it is singular, its limit."""
    expr = written_out(exact(expr))
    point = {variable: exact(value) for variable, value in (point or {}).items()}
    if missing := expr.free_symbols - set(point):
        raise InputError(f"no value is given for {', '.join(sorted(map(str, missing)))}")
    try:
        return float(value_at(expr, point))
    except ArithmeticError as error:
        raise InputError(f"found no real value for {expr} at {point}") from error


@isolated()
def answer(first: Side, second: Side, *, rtol: float, seconds: float) -> Outcome:
    if not (0 <= rtol < float("inf") and seconds > 0):
        raise InputError("the tolerance must be zero or more, and the time limit more than zero")
    left, right = first.formula, second.formula
    outcome = compare(left.expr, right.expr, rtol, (*left.requires, *right.requires), seconds, 0, left.is_complex)
    if outcome.verdict == Verdict.REFUTED and (hint := within(seconds / 4, lambda: _shortened(first, second))):
        return replace(outcome, hint=hint)
    return outcome


def _shortened(first: Side, second: Side) -> str:
    """Names the decimals that are constants cut short, if the sides agree once those are exact."""
    decimals = dict.fromkeys(text for side in (first, second) if side.reading for text in side.reading.decimals)
    meant = {text: value for text in decimals if (value := meant_by(text)) is not None}
    subsets = (subset for size in range(1, len(meant) + 1) for subset in combinations(meant, size))
    for chosen in dict.fromkeys([*islice(subsets, _MOST_TRIALS), tuple(meant)]) if meant else ():
        literals = {text: meant[text] for text in chosen}
        if are_alike(*(_reread(side, literals) for side in (first, second))):
            named = ", ".join(f"{text} for {formula_text(value)}" for text, value in literals.items())
            return f"{'constants are' if chosen[1:] else 'a constant is'} cut short: {named}"
    return ""


def _reread(side: Side, literals: Mapping[str, sp.Expr]) -> sp.Expr:
    formula = side.formula
    return (
        read(side.text, formula.args, side.dialect, formula.is_complex, literals).expr if side.reading else formula.expr
    )
