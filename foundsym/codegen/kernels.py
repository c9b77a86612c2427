"""A stabilised formula as a template needs it: names, checks and steps, in the back end's language."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from foundsym.codegen.backend import Backend
from foundsym.codegen.documentation import paragraphs_of
from foundsym.codegen.naming import spelled
from foundsym.codegen.printing import Language, Line, number, print_inline, print_program
from foundsym.model import Formula, Variable
from foundsym.model.hazards import is_complex_valued
from foundsym.model.text import formula_text
from foundsym.model.units import unit_text
from foundsym.program.inlining import inlined
from foundsym.program.lines import free_name, program_of
from foundsym.program.lower import lower
from foundsym.program.nodes import COMPLEX, SPECIAL, Form, Node, argument, in_order, node, unmarked
from foundsym.program.wide import Reach, is_ordinary, is_usual, widened
from foundsym.sampling.floats import Sample
from foundsym.stabilise.records import key_of
from foundsym.stabilise.results import Stabilised


@dataclass(frozen=True)
class Argument:
    name: str
    range_name: str
    low: str
    high: str
    domain: str
    meaning: str
    has_zero: bool


@dataclass(frozen=True)
class Body:
    """`layout` says which result fills each place of a matrix. `forms` are what the lines were printed from."""

    lines: list[Line]
    results: list[str]
    layout: list[int]
    operations: set[str]
    forms: list[Form]


@dataclass(frozen=True)
class Kernel:
    """`wide` serves the inputs past `reach`, which are those that are not `ordinary`."""

    formula: Formula
    args: list[Argument]
    requires: list[tuple[str, str]]
    body: Body
    wide: Body | None
    reach: Reach
    ordinary: str
    paragraphs: list[str]
    kind: str  # the result's dtype, for a kernel that has no quick path for floats
    is_proved: bool
    hardest: tuple[Sample, ...]

    @property
    def origin(self) -> str:
        """As Python: the digest of its formula, and its hardest inputs."""
        inputs = repr(list(self.hardest)).replace("inf", "math.inf")
        return f'("{key_of(self.formula)}", {inputs})'

    @property
    def names(self) -> dict[str, str]:
        return {variable.name: arg.name for variable, arg in zip(self.formula.args, self.args, strict=True)}

    @property
    def conditions(self) -> list[Node]:
        return list(_conditions(self.formula).values())

    def usual(self, language: Language) -> list[str]:
        """The conditions for the quick path: every input is in its range and ordinary, and they go together."""
        each = [is_usual([variable], self.reach) for variable in self.formula.args]
        return [print_inline(condition, self.names, language) for condition in (*each, *self.conditions)]


def kernel_of(
    formula: Formula, stable: Stabilised, backend: Backend, ranges: dict[tuple[str, str], str], taken: list[str]
) -> Kernel:
    """`ranges` names each distinct range of a module. `taken` are names that this kernel's own must not hide."""
    language, reach = _avoiding(backend.language, taken), stable.reach
    given = [v.name for v in formula.args]
    names = dict(zip(given, spelled(given, language), strict=True))
    roots = list(dict.fromkeys(form.root for form in stable.forms))
    layout = [roots.index(form.root) for form in stable.forms]
    forms = [stable.forms[layout.index(number)] for number in range(len(roots))]
    wide = [Form(widened(root, formula.args, reach.is_nudged)) for root in roots if reach.limit < math.inf]
    return Kernel(
        formula,
        [_argument(v, names[v.name], language, ranges) for v in formula.args],
        [(text, print_inline(condition, names, language)) for text, condition in _conditions(formula).items()],
        body_of([inlined(unmarked(form), backend.inlined) for form in forms], layout, names, language),
        body_of(wide, layout, names, backend.wide_language or language) if wide else None,
        reach,
        print_inline(is_ordinary(formula.args, reach), names, language) if wide else "",
        paragraphs_of(formula, stable),
        "complex128" if is_complex_valued(formula.exact) else "float64" if special_operations(stable) else "",
        stable.bound is not None,
        stable.hardest,
    )


def body_of(forms: list[Form], layout: list[int], names: dict[str, str], language: Language) -> Body:
    program = program_of(forms)
    lines, results = print_program(program, names, language)
    in_turn = [results[program.results.index(form.root)] for form in forms]
    return Body(lines, in_turn, layout, {n.op for n in in_order(*program.results)}, forms)


def special_operations(stable: Stabilised) -> list[str]:
    return sorted({n.op for n in in_order(*(form.root for form in stable.forms))} & {*SPECIAL, *COMPLEX})


def _conditions(formula: Formula) -> dict[str, Node]:
    """What the inputs must meet beyond their ranges, by its words."""
    whole = {v.name: argument(v.name) for v in formula.args if v.integer}
    found = {f"{name} == floor({name})": node("eq", x, node("floor", x)) for name, x in whole.items()}
    return found | {formula_text(condition): lower(condition) for condition in formula.requires}


def _avoiding(language: Language, taken: list[str]) -> Language:
    hidden = {name.lower() for name in taken}
    return replace(language, is_reserved=lambda name: language.is_reserved(name) or name.lower() in hidden)


def _argument(variable: Variable, name: str, language: Language, ranges: dict[tuple[str, str], str]) -> Argument:
    if (name, variable.domain) not in ranges:
        ranges[name, variable.domain] = free_name(f"_{name}_range", ranges.values())
    low, high = (number(end, language) for end in variable.bounds)
    unit = unit_text(variable.unit)
    renamed = f"the formula's {variable.name};" if language.longest_name and name != variable.name else ""
    meaning = " ".join(filter(None, (renamed, variable.meaning, unit and f"[{unit}]"))).rstrip(";")
    has_zero = variable.bounds[0] <= 0 <= variable.bounds[1]
    return Argument(name, ranges[name, variable.domain], low, high, variable.domain, meaning, has_zero)
