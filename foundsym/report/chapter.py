"""One topic's share of the report, as plain data that can leave the process which derived it."""

from __future__ import annotations

import ast
import hashlib
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import sympy as sp
from markupsafe import Markup

from foundsym.derivations import TOPICS
from foundsym.model import Claim, Equal, Formula, Matches, Printed, Source, Step, Verdict, exact
from foundsym.model.claims import Test
from foundsym.model.formulas import Call, written_out
from foundsym.model.text import with_decimals
from foundsym.model.units import unit_text
from foundsym.model.variables import Variable
from foundsym.report.figures import figures_of
from foundsym.report.figures.drawing import Figure
from foundsym.report.typeset import inline, typeset
from foundsym.support.progress import say
from foundsym.support.scripts import read_source
from foundsym.verify.results import Result
from foundsym.verify.run import Verification


class Range(NamedTuple):
    symbol: Markup
    domain: str
    meaning: str


class Line(NamedTuple):
    """A derivation step. It is shown once, under the first formula that needs it."""

    number: int
    text: str
    certificate: str
    side_conditions: tuple[str, ...]
    math: list[Markup]


class FormulaEntry(NamedTuple):
    topic: str
    name: str
    source: Source
    meaning: str
    origin: str
    unit: str
    math: list[Markup]
    ranges: list[Range]
    requires: list[Markup]
    valid: list[Markup]
    earlier_steps: list[tuple[int, int]]
    steps: list[Line]
    signature: str
    code: str
    results: list[Result]


class Statement(NamedTuple):
    """What a test asserts, and where."""

    math: list[Markup]
    conditions: list[Markup]
    kernels: list[str]


class ClaimEntry(NamedTuple):
    anchor: str
    source: Source
    result: Result
    statement: Statement
    corrected: Statement | None


class Chapter(NamedTuple):
    results: list[Result]
    formulas: list[FormulaEntry]
    claims: list[ClaimEntry]
    figures: list[Figure]
    digests: dict[str, str]


def chapter_of(run: Verification, target: str | None) -> Chapter:
    """`target` is the built-in topic or the file that declared it, if any."""
    topic = run.topic
    say(f"{topic.name}: typesetting")
    unsourced = Source(": ".join(filter(None, (topic.name, topic.title))))
    files = {} if target is None or target in TOPICS else {Path(target).name: read_source(Path(target))}
    files |= {f"kernels of {topic.name}": run.code} if topic.formulas else {}
    return Chapter(
        run.results,
        list(_formula_entries(run, unsourced)),
        [_claim_entry(run, k, *pair, unsourced) for k, pair in enumerate(run.of_claims, start=1)],
        figures_of(run) if target in TOPICS else [],
        {name: hashlib.sha256(content).hexdigest()[:16] for name, content in files.items()},
    )


def _formula_entries(run: Verification, unsourced: Source) -> Iterator[FormulaEntry]:
    numbers: dict[Step, int] = {}
    bodies = _function_texts(run.code) if run.topic.formulas else {}
    for formula in run.topic.formulas.values():
        earlier = sorted({numbers[step] for step in formula.steps if step in numbers})
        new = [step for step in dict.fromkeys(formula.steps) if step not in numbers]
        numbers |= {step: number for number, step in enumerate(new, start=len(numbers) + 1)}
        yield FormulaEntry(
            run.topic.name,
            formula.name,
            formula.source or unsourced,
            formula.meaning,
            formula.origin,
            unit_text(formula.unit),
            typeset(formula._call(*formula.args), formula._displayed),
            [_range(variable) for variable in formula.args],
            [inline(condition) for condition in formula.requires],
            [inline(condition) for condition in formula.valid],
            _runs(earlier),
            [_line(numbers[step], step) for step in new],
            formula._signature,
            bodies.get(formula.name) or bodies.get(f"_{formula.name}_kernel", ""),
            [result for result in run.of_formulas if result.kernel == formula.name],
        )


def _line(number: int, step: Step) -> Line:
    math = [] if step.result is None else typeset(step.result)
    return Line(number, step.text, step.remark, step.side_conditions, math)


def _range(variable: Variable) -> Range:
    unit = unit_text(variable.unit)
    measured = variable.typical and "checked from {:g} to {:g}".format(*variable.typical)
    meaning = ", ".join(filter(None, (variable.meaning, unit and f"in {unit}", measured)))
    return Range(inline(variable), variable.domain.replace("inf", "∞"), meaning)


def _runs(numbers: list[int]) -> list[tuple[int, int]]:
    """1, 2, 3, 7 are the runs (1, 3) and (7, 7)."""
    starts, ends = ([n for n in numbers if n + side not in numbers] for side in (-1, 1))
    return list(zip(starts, ends, strict=True))


def _function_texts(code: bytes) -> dict[str, str]:
    lines = code.decode("utf-8", errors="replace").split("\n")
    functions = (node for node in ast.parse(code).body if isinstance(node, ast.FunctionDef))
    texts = {}
    for function in functions:  # a public one's steps for floats read better than those for arrays
        quick = next((node.body for node in ast.walk(function) if isinstance(node, ast.If)), [])
        if quick or function.name.startswith("_"):
            first, last = (quick[0], quick[-1]) if quick else (function, function)
            texts[function.name] = textwrap.dedent("\n".join(lines[first.lineno - 1 : last.end_lineno]))
    return texts


def _claim_entry(run: Verification, number: int, claim: Claim, result: Result, unsourced: Source) -> ClaimEntry:
    formulas = run.topic.formulas
    corrected = None
    if claim.correction and result.discrepancy:
        corrected = _statement(claim.correction.test, result.discrepancy.outcome.verdict, formulas)
    stated = _statement(claim.test, result.outcome.verdict, formulas)
    return ClaimEntry(f"{run.topic.name}-claim-{number}", claim.source or unsourced, result, stated, corrected)


def _statement(test: Test, verdict: Verdict, formulas: dict[str, Formula]) -> Statement:
    sides: list[Any]
    match test:
        case Equal():
            sides, conditions, close = [test.left, test.right], list(map(exact, test.requires)), bool(test.rtol)
        case Printed() if isinstance(test.value, sp.Basic):
            used = written_out(test.value).free_symbols
            given = [(v, sp.Float(x) if isinstance(x, str | float) else x) for v, x in test.inputs.items() if v in used]
            sides, conditions, close = [test.value], [sp.Eq(v, x, evaluate=False) for v, x in given], True
        case Matches():
            return Statement([], [], [name for name, formula in formulas.items() if formula is test.formula])
        case _:
            return Statement([], [], [])
    sides = [with_decimals(exact(side)) for side in sides]
    relation = r"\neq" if verdict == Verdict.REFUTED else r"\approx" if close else "="
    called = {call.formula for side in sides for call in side.atoms(Call)}
    kernels = [name for name, formula in formulas.items() if formula in called]
    return Statement(typeset(*sides, relation=relation), list(map(inline, conditions)), kernels)
