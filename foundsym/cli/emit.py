"""foundsym emit"""

from __future__ import annotations

import re
import shlex
from argparse import Namespace
from pathlib import Path

import sympy as sp

from foundsym._errors import DerivationError, InputError
from foundsym._files import write_aside
from foundsym._progress import say
from foundsym._questions import declared
from foundsym.cli import FAILS, HOLDS
from foundsym.codegen.accuracy import EPSILON, Accuracy, exact_value
from foundsym.codegen.backends import BACKENDS
from foundsym.codegen.pipeline import output_of
from foundsym.codegen.stabilise import Stabiliser
from foundsym.codegen.toolchain import warn_of_missing_tools
from foundsym.codegen.write import refuse_foreign
from foundsym.model import Topic, Variable
from foundsym.model.text import formula_text
from foundsym.symbolic.closed_forms import closed_form
from foundsym.symbolic.reading.parser import read_formula

_TARGET = 1e-13


def run(arguments: Namespace) -> int:
    variables = list(declared(arguments.var).values())
    expr = read_formula(arguments.formula, variables)
    if not variables:
        raise InputError("declare the kernel's arguments, in order, as in --var x=0..inf")
    paths = _paths(arguments.out, list(BACKENDS[arguments.backend].templates))
    warn_of_missing_tools(arguments.backend)
    refuse_foreign(paths.values())
    print(f"formula  {formula_text(expr)}", flush=True)
    command = _command(formula_text(expr), variables, arguments)
    meaning = f"Closed form of {formula_text(expr)}" if expr.has(sp.Integral, sp.Limit) else ""
    if meaning:
        expr = _closed(expr, arguments.seconds)
    if len(variables) == 1:
        variables = [_without_bad_ends(expr, old := variables[0])]
        expr = expr.xreplace({old: variables[0]})
    print(f"for      {', '.join(f'{v} in {v.domain}' for v in variables)}", flush=True)

    topic = Topic(arguments.name, f"The kernel {arguments.name}")
    formula = topic.formula(arguments.name, expr, variables, meaning)
    say("stabilising")
    stable = Stabiliser(arguments.seconds).stabilise(formula)
    for suffix, text in output_of(
        topic, {formula.name: stable}, arguments.backend, command, arguments.out.stem
    ).texts.items():
        write_aside(paths[suffix], text)

    print(f"before   {_error(stable.before, stable.before.plain)}\nafter    {_error(stable.after, stable.after.ulps)}")
    print(*(f"  {note}\n" for note in stable.forms[0].notes), f"wrote {', '.join(map(str, paths.values()))}", sep="")
    if stable.undefined_at:
        where = ", ".join(f"{name} = {value:.6g}" for name, value in stable.undefined_at.items())
        say(f"warning: the formula has no real value at {where}; the kernel is not to be trusted there")
    if stable.after.ulps * EPSILON <= _TARGET:
        return HOLDS
    print(f"Short of the target of {_TARGET:g}: {_error(stable.after, stable.after.ulps)}")
    return FAILS


def _command(text: str, variables: list[Variable], arguments: Namespace) -> str:
    """For the banner, so it names no folder."""
    ranges = [word for v in variables for word in ("--var", f"{v}={formula_text(v.low)}..{formula_text(v.high)}")]
    backend = ["--backend", arguments.backend] if arguments.backend != "numpy" else []
    return shlex.join(
        ["foundsym", "emit", text, "--name", arguments.name, *ranges, *backend, "--out", arguments.out.name]
    )


def _paths(out: Path, suffixes: list[str]) -> dict[str, Path]:
    if out.is_dir():
        raise InputError(f"--out names the file to write, but {out} is a folder")
    if out.suffix in (".c", ".h") and out.suffix not in suffixes:
        raise InputError(f"{out} would hold Python: add --backend c, or name a .py file")
    if len(suffixes) > 1 and not re.fullmatch(r"[\w. +-]+", out.stem):
        raise InputError(f"C cannot include a header named {out.stem!r}; choose a plainer file name")
    return {suffix: out if len(suffixes) == 1 else out.with_suffix(suffix) for suffix in suffixes}


def _closed(expr: sp.Expr, seconds: float) -> sp.Expr:
    try:
        expr = closed_form(expr, min(seconds, 8))
    except DerivationError as error:
        raise InputError(f"a kernel needs a closed form: {error}") from error
    print(f"equals   {formula_text(expr)}")
    return expr


def _without_bad_ends(expr: sp.Expr, x: Variable) -> Variable:
    """An end belongs to the domain only where the formula has a limit."""
    low, high = (exact_value(expr, (x,), (end,)) is not None for end in x.bounds)
    return x.with_ends("(["[low] + ")]"[high])


def _error(accuracy: Accuracy, ulps: float) -> str:
    size = "all digits lost" if ulps * EPSILON >= 1 else f"relative error {ulps * EPSILON:.1e} ({ulps:.3g} ULP)"
    return f"{size}, worst at {accuracy.where}, over {accuracy.points} points"
