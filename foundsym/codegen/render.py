"""Stabilised formulas, laid out by the templates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp

from foundsym.codegen.backend import Backend
from foundsym.codegen.backends import backend_named
from foundsym.codegen.kernels import Kernel, kernel_of, special_operations
from foundsym.codegen.naming import spelled
from foundsym.codegen.seals import seals_of
from foundsym.model import Formula, Topic
from foundsym.model.hazards import is_complex
from foundsym.program.nodes import FUNCTIONS, SPECIAL, in_order
from foundsym.stabilise.results import Stabilised
from foundsym.support.errors import InputError
from foundsym.support.templates import render_template


def render(
    topic: Topic, stabilised: Mapping[str, Stabilised], backend: str, command: str, stem: str | None = None
) -> dict[str, str]:
    """The text of each file, by its ending; see `Backend.path`. `command` is what regenerates them.

    In a language without modules, names start with the topic's, unless the files get a `stem` of their own.
    """
    chosen = backend_named(backend)
    stabilised = {name: stable.in_backend(backend) for name, stable in stabilised.items()}
    for name, stable in stabilised.items():
        if not chosen.has_special and (lacking := special_operations(stable)):
            needs = _special_names(topic.formulas[name]) or ", ".join(lacking)
            raise InputError(f"the {backend} back end lacks {needs}, which {name} needs; the numpy back end has it")
    if chosen.package and not stem and (cause := chosen.name_clash(topic.name, "")):
        raise InputError(f"a topic cannot be named {topic.name}: {cause}")
    if ".h" in chosen.templates and (stem or topic.name).lower() in ("math", "stddef"):
        raise InputError(f"the header {stem or topic.name}.h would hide C's own; choose another name")
    module = _module_name(topic, stem, chosen)
    ranges: dict[tuple[str, str], str] = {}
    kernels = [
        kernel_of(
            formula,
            stabilised[name],
            chosen,
            ranges,
            [name, module] * bool(chosen.language.longest_name),
        )
        for name, formula in topic.formulas.items()
    ]
    prefix = "" if stem or chosen.language.has_modules else f"{topic.name}_"
    shared = {"topic": topic, "command": command, "stem": stem or topic.name, "module": module, "prefix": prefix}

    def text(suffix: str, kernels: list[Kernel], seals: dict[str, str], needs: list[Kernel] | None = None) -> str:
        context = shared | _needs(needs or kernels)
        return render_template(chosen.templates[suffix], chosen.filters, kernels=kernels, seals=seals, **context)

    _refuse_clashes([prefix + name for name in topic.formulas], chosen, text(chosen.suffix, [], {}, kernels))
    if chosen.package:
        return {kernel.formula.name + chosen.suffix: text(chosen.suffix, [kernel], {}) for kernel in kernels}
    unsealed = text(chosen.suffix, kernels, {})
    if chosen.suffix != ".py":
        return {
            suffix: unsealed if suffix == chosen.suffix else text(suffix, kernels, {}) for suffix in chosen.templates
        }
    return {".py": text(".py", kernels, seals_of(unsealed, topic.formulas))}


def _needs(kernels: list[Kernel]) -> dict[str, Any]:
    """What a file's shared helpers must provide."""
    operations = {n.op for kernel in kernels for n in in_order(*kernel.conditions)}
    operations = operations.union(*(kernel.body.operations for kernel in kernels))
    return {
        "ranges": list({arg.range_name: arg for kernel in kernels for arg in kernel.args}.values()),
        "operations": sorted(operations),
        "wide_operations": sorted(set().union(*(kernel.wide.operations for kernel in kernels if kernel.wide))),
        "needs_scipy": not operations.isdisjoint(SPECIAL),
    }


def _module_name(topic: Topic, stem: str | None, backend: Backend) -> str:
    """The topic's or the file's, unless the language or a kernel has that name."""
    wanted = stem if stem and stem.isidentifier() else topic.name
    is_taken = wanted.lower() in map(str.lower, topic.formulas) or backend.language.is_reserved(wanted)
    return spelled([f"{wanted}_module" if is_taken else wanted], backend.language, topic.formulas)[0]


def _refuse_clashes(names: list[str], backend: Backend, runtime: str) -> None:
    owners: dict[str, str] = {}
    for name in names:
        longest = backend.language.longest_name
        cause = f"it is longer than {longest} characters" if longest and len(name) > longest else ""
        if cause := cause or backend.name_clash(name, runtime):
            raise InputError(f"a kernel cannot be named {name}: {cause}")
        for symbol in backend.symbols(name):
            if owners.setdefault(symbol, name) != name:
                raise InputError(f"the kernels {owners[symbol]} and {name} would both be {symbol} here; rename one")


def _special_names(formula: Formula) -> str:
    """As the formula spells them."""
    names = {type(f).__name__ for f in formula.exact.atoms(sp.Function) if ".special." in type(f).__module__}
    return ", ".join([*sorted(names - set(FUNCTIONS)), *["complex values"] * is_complex(formula.exact)])
