"""From a topic to its files: stabilise each formula, then render."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sympy.core.cache import clear_cache

from foundsym.codegen.measurement import measure
from foundsym.codegen.output import Output
from foundsym.codegen.render import render
from foundsym.model import Formula, Topic
from foundsym.program.accuracy import Accuracy
from foundsym.sampling.floats import draw_samples
from foundsym.stabilise.results import Stabilised
from foundsym.stabilise.stabiliser import Stabiliser
from foundsym.support.errors import InputError
from foundsym.support.progress import tracked
from foundsym.support.scripts import module_from


def build(
    topic: Topic,
    backend: str = "numpy",
    command: str = "foundsym generate",
    records: dict[str, Any] | None = None,
    is_measured: bool = True,
) -> Output:
    """A topic's files. If it `is_measured`, a numpy module is run, and its shortfalls are those that `verify` finds."""
    clear_cache()  # SymPy's steps are counted, and must not depend on what it did before
    stabiliser = Stabiliser(backends=[backend]) if records is None else Stabiliser(records=records)
    formulas = list(topic.formulas.values())
    stabilised = {f.name: stabiliser.stabilise(f) for f in tracked(formulas, f"{topic.name}: stabilising")}
    output = output_of(topic, stabilised, backend, command)
    if backend != "numpy" or not is_measured:
        return output
    module, shortfalls = module_from(output.texts[".py"], Path(f"{topic.name}.generated.py")), []
    for formula in tracked(formulas, f"{topic.name}: measuring"):
        found = measure(
            getattr(module, formula.name), formula, formula.expr, 0, hardest=stabilised[formula.name].hardest
        )
        if found.worst and found.worst.ulps > formula.ulps:
            shortfalls.append(_shortfall(topic, formula, found.worst))
        elif not found.outcome:
            shortfalls.append(f"{topic.name}.{formula.name}: {found.outcome}")
    return output._replace(shortfalls=shortfalls)


def _shortfall(topic: Topic, formula: Formula, found: Accuracy) -> str:
    return f"{topic.name}.{formula.name} is {found.ulps:.3g} ULP off at {found.where}; its target is {formula.ulps:g}"


def output_of(
    topic: Topic, stabilised: Mapping[str, Stabilised], backend: str, command: str, stem: str | None = None
) -> Output:
    shortfalls = []
    for name, formula in topic.formulas.items():
        stable = stabilised[name]
        if stable.undefined_at and len(formula.args) == 1:
            [(variable, value)] = stable.undefined_at.items()
            raise InputError(f"{name} has no real value at {variable} = {value:.6g}: narrow the range of {variable}")
        if stable.rounded and stable.rounded.ulps > formula.ulps:
            shortfalls.append(_shortfall(topic, formula, stable.rounded))
    probes = {name: draw_samples(f.args, 60, 7, f.requires) for name, f in topic.formulas.items()}
    return Output(topic.name, render(topic, stabilised, backend, command, stem), shortfalls, probes)
