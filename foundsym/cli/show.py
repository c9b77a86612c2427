"""foundsym show"""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout

import sympy as sp

from foundsym.api.topics import find_formula
from foundsym.cli import HOLDS
from foundsym.model import Formula
from foundsym.model.text import exceptions_text, formula_latex, formula_text
from foundsym.model.units import unit_text
from foundsym.support.progress import say


def run(arguments: Namespace) -> int:
    say(f"{arguments.kernel}: deriving")
    with redirect_stdout(sys.stderr):  # what a derivation file prints
        formula = find_formula(arguments.kernel)
    written = formula_latex if arguments.latex else formula_text
    print(f"{arguments.kernel}({', '.join(map(str, formula.args))})")
    print("\n".join(_description(formula, written)))
    if arguments.steps:
        print("\n".join(_steps(formula, written)))
    return HOLDS


def _description(formula: Formula, written: Callable[[sp.Basic], str]) -> Iterator[str]:
    unit = unit_text(formula.unit)
    yield f"{formula.meaning}{f' [{unit}]' if unit else ''}\n\n  {written(formula._displayed)}\n"
    for v in formula.args:
        yield f"{v} in {v.domain}  {v.meaning}{f' [{unit_text(v.unit)}]' if v.unit != 1 else ''}".rstrip()
    for label, conditions in (("Requires", formula.requires), ("Valid for", formula.valid)):
        if conditions:
            yield f"{label}: {', '.join(map(written, conditions))}"
    if formula.exceptions:
        yield f"Exceptions: {exceptions_text(formula.exceptions)}"
    yield f"Source: {formula.source or 'none given'}; {formula.origin}"


def _steps(formula: Formula, written: Callable[[sp.Basic], str]) -> Iterator[str]:
    yield "\nSteps" if formula.steps else "\nIt has no derivation steps."
    for number, step in enumerate(formula.steps, start=1):
        yield f"{number:3}. {step.text}{f' ({step.remark})' if step.remark else ''}"
        if step.result is not None:
            yield f"       {written(step.result)}"
