"""A workbook without macros: a sheet for each kernel, with one row to fill down."""

from __future__ import annotations

import math
import sys
import textwrap
from collections.abc import Iterator, Sequence
from itertools import product

from foundsym.codegen.backend import Backend
from foundsym.codegen.kernels import Kernel
from foundsym.codegen.printing import Language, nested_polynomial
from foundsym.codegen.sheets.cells import Row
from foundsym.codegen.sheets.hazards import hazards_of
from foundsym.codegen.sheets.listing import ABOUT, RESULT, STEP, packed, sealed, value_line
from foundsym.codegen.sheets.substitutes import with_substitutes
from foundsym.model import Variable
from foundsym.program.nodes import Form, Node, argument, constant, node
from foundsym.program.wide import is_ordinary
from foundsym.sampling.floats import draw_samples, satisfies
from foundsym.support.errors import InputError
from foundsym.support.templates import printable

_LONGEST_TITLE, _MOST_COLUMNS, _LONGEST_FORMULA = 31, 16384, 8192  # Excel's limits
_GUIDE = (
    "Each kernel has a sheet. Type its inputs in row 2, and fill the whole row down for more cases.",
    "The steps lie in the folded columns between the inputs and the result. An error in one does no harm if the result "
    "does not use it, and 9E+307 there stands for infinity.",
    "The result is #N/A where an input is outside its range, empty or text, and #NUM! where it is infinite.",
    "A spreadsheet's arithmetic is its own, so no bound is proved for it. The worst points below are for the same "
    "program in IEEE arithmetic, and this workbook is held to 1e-13.",
)

# Only its names are used. They are headings, so that any will do but the result's.
_LANGUAGE = Language("{}({})", {"inf": "inf", "nan": "nan"}, nested_polynomial, lambda name: name == RESULT)


def _workbook(kernels: Sequence[Kernel], title: str, banner: str) -> str:
    titles = _titles([kernel.formula.name for kernel in kernels])
    about = [banner, title, *_GUIDE]
    for kernel, sheet in zip(kernels, titles, strict=True):
        named = kernel.formula.name + f" (sheet {sheet})" * (sheet != kernel.formula.name)
        about += ["", f"{named}: {kernel.formula.meaning}".removesuffix(": ")]
        about += [f"{arg.name} in {arg.domain}: {arg.meaning}".removesuffix(": ") for arg in kernel.args]
        about += [part for paragraph in kernel.paragraphs for part in textwrap.wrap(paragraph, 130)]
    texts = [printable(text)[:32_000] for text in about]  # a cell holds no more
    lines = [value_line(ABOUT, f"A{row}", text) for row, text in enumerate(texts, start=1) if text]
    lines += [line for kernel, sheet in zip(kernels, titles, strict=True) for line in _sheet(kernel, sheet)]
    return sealed(lines, f"A{len(about) + 2}")


def _titles(names: Sequence[str]) -> list[str]:
    taken, titles = {ABOUT.lower(), "history"}, []
    for name in names:
        ends = ("", *(f"_{k}" for k in range(2, len(names) + 3)))
        choices = (name[: _LONGEST_TITLE - len(end)] + end for end in ends)
        titles.append(next(title for title in choices if title.lower() not in taken))
        taken.add(titles[-1].lower())
    return titles


def _sheet(kernel: Kernel, title: str) -> Iterator[str]:
    from openpyxl.utils import get_column_letter

    variables, results = kernel.formula.args, _results(kernel)
    conditions = [*_in_ranges(variables), *map(_plain, kernel.conditions)]
    roots, count = [*conditions, *results], len(variables)
    places = [f"{get_column_letter(k)}2" for k in range(1, _MOST_COLUMNS + 1)]
    inputs = {argument(v.name): place for v, place in zip(variables, places, strict=False)}
    try:
        row = Row(
            roots,
            inputs,
            places[count : -len(kernel.body.layout) - 1],
            hazards_of(roots, variables, kernel.reach.limit),
        )
    except IndexError:
        raise InputError(f"{kernel.formula.name} has more steps than a sheet has columns") from None
    is_inside = places[count + len(row.steps)]
    checks = ",".join(row.texts[condition] for condition in conditions) or "TRUE"
    formulas = [*row.steps.values(), f"IF(COUNT(A2:{places[count - 1]})={count},AND({checks}),FALSE)"]
    headings = [*(arg.name for arg in kernel.args), *(f"{STEP}{k}" for k in range(1, len(formulas) + 1))]
    for index, number in zip(product(*map(range, kernel.formula.shape)), kernel.body.layout, strict=True):
        value, is_infinite = row.texts[results[number]], row.is_infinite(results[number])
        value = f"IF({is_infinite},#NUM!,{value})" if is_infinite else value
        formulas.append(f"IF({is_inside},{value},NA())")
        headings.append(RESULT + (f"({','.join(str(k + 1) for k in index)})" if index else ""))
    if max(map(len, formulas)) >= _LONGEST_FORMULA:
        raise InputError(f"a step of {kernel.formula.name} is longer than a cell's formula may be")
    yield from (value_line(title, f"{place[:-1]}1", text) for place, text in zip(places, headings, strict=False))
    yield from (value_line(title, place, x) for place, x in zip(places, _example(kernel), strict=False))
    yield from (f"{title}!{place} ={text}\n" for place, text in zip(places[count:], formulas, strict=False))


def _plain(root: Node) -> Node:
    return with_substitutes(Form(root)).root


def _results(kernel: Kernel) -> list[Node]:
    usual = [_plain(form.root) for form in kernel.body.forms]
    if not kernel.wide:
        return usual
    wide, ordinary = [_plain(form.root) for form in kernel.wide.forms], is_ordinary(kernel.formula.args, kernel.reach)
    return [node("where", ordinary, *pair) for pair in zip(usual, wide, strict=True)] if kernel.reach.limit else wide


def _in_ranges(variables: Sequence[Variable]) -> Iterator[Node]:
    for v in variables:
        x, low, high = argument(v.name), float(v.low), float(v.high)
        if math.isfinite(low):
            yield node("le" if v.ends[0] == "[" else "lt", constant(low), x)
        if math.isfinite(high):
            yield node("le" if v.ends[1] == "]" else "lt", x, constant(high))


def _example(kernel: Kernel) -> Sequence[float]:
    """Round numbers of an ordinary size, inside the domain."""
    variables, requires = kernel.formula.args, kernel.formula.requires
    drawn = draw_samples(variables, 200, 0, requires)
    points = [tuple(float(f"{x:.{digits}g}") + 0.0 for x in point) for digits in (2, 15) for point in drawn]

    def oddness(point: Sequence[float]) -> float:
        is_inside = all(v.bounds[0] < x < v.bounds[1] for v, x in zip(variables, point, strict=True))
        sizes = (abs(math.frexp(x or sys.float_info.min)[1]) + len(repr(x)) for x in point)
        return sum(sizes) if is_inside and satisfies(requires, variables, point) else math.inf

    return min((point for point in points if all(map(math.isfinite, point))), key=oddness)


BACKEND = Backend(_LANGUAGE, {".xlsx": "excel.j2"}, filters={"workbook": _workbook}, pack=packed)
