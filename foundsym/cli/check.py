"""foundsym check"""

from __future__ import annotations

import importlib
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from foundsym._errors import InputError
from foundsym._progress import say
from foundsym._questions import answer, formulas_of
from foundsym._topics import blaming, module_from, read_source
from foundsym.cli import FAILS, HOLDS, UNDECIDED
from foundsym.model import Outcome, Verdict
from foundsym.model.text import formula_text
from foundsym.verify.results import outcome_json


def run(arguments: Namespace) -> int:
    if (arguments.formula is None) == (arguments.python is None):
        raise InputError("give either a FORMULA or --python MODULE:FUNCTION")
    texts = [text for text in (arguments.formula, arguments.against) if text is not None]
    sides = formulas_of(texts, arguments.var)
    variables = {v.name: v.domain for side in sides for v in side.args}
    first = arguments.python or formula_text(sides[0].expr)
    reading = {"formula": first, "against": formula_text(sides[-1].expr), "variables": variables}
    echo = say if arguments.json else lambda line: print(line, flush=True)
    echo(f"{'function' if arguments.python else 'formula '}  {first}\nagainst   {reading['against']}")
    if variables:
        echo(f"for       {', '.join(f'{name} in {domain}' for name, domain in variables.items())}")

    if arguments.python:
        from foundsym.verify.implementations import RTOL, check_implementation

        with redirect_stdout(sys.stderr):
            rtol = RTOL if arguments.rtol is None else arguments.rtol
            outcome = check_implementation(_function(arguments.python), sides[0], rtol, arguments.seconds)
    else:
        outcome = answer(*sides, rtol=arguments.rtol or 0.0, seconds=arguments.seconds)
    print(json.dumps(outcome_json(outcome) | reading) if arguments.json else _text(outcome))
    return HOLDS if outcome else UNDECIDED if outcome.verdict == Verdict.UNDECIDED else FAILS


def _text(outcome: Outcome) -> str:
    lines = [f"{outcome.verdict}: {outcome.method}"]
    lines += [f"  {outcome.counterexample}"] if outcome.counterexample else []
    lines += [f"  likely slip: {outcome.hint}"] if outcome.hint else []
    lines += ["  more time may settle it: raise --seconds"] if "in time" in outcome.method else []
    return "\n".join(lines)


def _function(target: str) -> Callable[..., Any]:
    place, _, name = target.rpartition(":")
    if not (place and name):
        raise InputError(f"--python takes MODULE:FUNCTION or FILE.py:FUNCTION, not {target!r}")
    is_file = place.endswith(".py")
    sys.path.insert(0, str(Path(place).resolve().parent if is_file else Path.cwd()))
    if is_file:
        module = module_from(read_source(Path(place)), Path(place))
    else:
        with blaming(Path.cwd() / f"{place.replace('.', '/')}.py"):
            module = importlib.import_module(place)
    function: Any = module
    for part in name.split("."):
        function = getattr(function, part, None)
    if not callable(function):
        raise InputError(f"{place} has no function named {name}")
    return function
