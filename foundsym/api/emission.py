"""foundsym.emit"""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import sympy as sp

from foundsym.api.sides import in_declared_order
from foundsym.cas.derivation import closed_form
from foundsym.codegen.backends import backend_named, backend_names
from foundsym.codegen.pipeline import output_of
from foundsym.codegen.write import refuse_foreign
from foundsym.model import Formula, Topic, Variable
from foundsym.model.formulas import usual_ulps
from foundsym.model.gradients import gradient_of
from foundsym.model.hazards import BINDERS
from foundsym.model.text import exceptions_text, formula_text
from foundsym.program.accuracy import EPSILON, Accuracy, exact_value
from foundsym.stabilise.results import Stabilised
from foundsym.stabilise.stabiliser import Stabiliser
from foundsym.support.errors import DerivationError, InputError
from foundsym.support.files import write_aside
from foundsym.support.host import isolated
from foundsym.support.progress import listening, say, warn
from foundsym.support.scripts import module_from
from foundsym.support.templates import html_table

TARGET = 1e-13  # relative
_TELLING_SUFFIXES = (".m", ".xlsx")  # their programs go by these
_MOST_SECONDS_TO_INTEGRATE = 8  # for each call of SymPy; what takes longer seldom ends


@dataclass(frozen=True, repr=False, eq=False)
class Kernel:
    """A stable function for one formula. It is true when it meets the target of 1e-13.

    Calling it runs the numpy form of the program, whatever the back end of its `source`.
    """

    formula: Formula
    backend: str
    warnings: tuple[str, ...]
    _asked: Formula
    _stable: Stabilised
    _file: Path
    _dialect: str
    _written: tuple[Path, ...] = ()
    _gradient: tuple[Formula, Stabilised] | None = None

    @property
    def error(self) -> float:
        """The worst relative error found, judged by the conditioning next to a true zero."""
        return self._stable.after.ulps * EPSILON

    @property
    def plain_error(self) -> float:
        """The worst relative error found, with no allowance for conditioning."""
        return self._stable.after.plain * EPSILON

    @property
    def bound(self) -> float | None:
        """The proved bound on `error` over the whole domain; None if there is none."""
        return None if self._stable.bound is None else self._stable.bound * EPSILON

    @property
    def gradient(self) -> Callable[..., Any] | None:
        """If it was asked for. Its last axis follows the arguments."""
        return getattr(self._module, self._gradient[0].name) if self._gradient else None

    @cached_property
    def source(self) -> str:
        """The text of the main file; of a workbook, a line for each cell."""
        return next(iter(self._texts(self.backend, self._file.stem).values()))

    def write(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write `source`, and beside it a header or a gradient that needs a file. Returns the files written."""
        paths = _paths(Path(path), self.backend, bool(self._gradient))
        for file, text in zip(paths, self._texts(self.backend, Path(path).stem).values(), strict=True):
            write_aside(file, backend_named(self.backend).pack(text))
        return paths

    def __call__(self, *values: Any, **named: Any) -> Any:
        return getattr(self._module, self.formula.name)(*values, **named)

    def __bool__(self) -> bool:
        return self._worst.ulps * EPSILON <= TARGET

    def __repr__(self) -> str:
        lines = [*(f"{label:9}{text}" for label, text in self._facts()), *(f"  {note}" for note in self._notes)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        notes = [*self._notes, *self.warnings, *([] if self else [self._shortfall])]
        return html_table(("kernel", self.formula._signature), self._facts(), notes)

    def _facts(self) -> list[tuple[str, str]]:
        before, after = self._stable.before, self._stable.after
        return [
            ("formula", formula_text(self._asked.expr)),
            *([("read as", self._dialect)] if self._dialect not in ("", "plain") else []),
            *([("equals", formula_text(self.formula.expr))] if _is_open(self._asked.expr) else []),
            ("for", ", ".join(f"{v} in {v.domain}" for v in self.formula.args)),
            *([("except", exceptions_text(self.formula.exceptions))] if self.formula.exceptions else []),
            ("before", _error_text(before, is_plain=True)),
            ("after", _error_text(after)),
            *([("plain", _error_text(after, is_plain=True))] if after.plain > after.ulps else []),
            ("proved", "no bound" if self.bound is None else f"at most {self.bound:.1e} ({self._stable.bound:g} ULP)"),
            *(("gradient", _error_text(s.after)) for s in list(self._parts.values())[1:]),
        ]

    @property
    def _notes(self) -> tuple[str, ...]:
        return self._stable.forms[0].notes

    @property
    def _parts(self) -> dict[Formula, Stabilised]:
        return dict([(self.formula, self._stable), *filter(None, [self._gradient])])

    @property
    def _worst(self) -> Accuracy:
        return max((stable.after for stable in self._parts.values()), key=lambda accuracy: accuracy.ulps)

    @property
    def _shortfall(self) -> str:
        return f"Short of the target of {TARGET:g}: {_error_text(self._worst)}"

    @cached_property
    def _module(self) -> ModuleType:
        name = self.formula.name
        return module_from(self._texts("numpy", name)[".py"], Path(f"{name}.emitted.py"))

    @isolated()
    def _texts(self, backend: str, stem: str) -> dict[str, str]:
        topic = Topic(self.formula.name, f"The kernel {self.formula.name}")
        stabilised = {}
        for formula, stable in self._parts.items():
            if backend_named(backend).package:  # there a function goes by the name of its file
                formula = replace(formula, name=formula.name.replace(self.formula.name, stem, 1))
            topic.formulas[formula.name], stabilised[formula.name] = formula, stable
        return output_of(topic, stabilised, backend, self._command(backend), stem).texts

    def _command(self, backend: str) -> str:
        """For the banner, so it names no folder."""
        words = ["foundsym", "emit", formula_text(self._asked.exact), "--name", self.formula.name]
        for v in self._asked.args:
            words += ["--var", f"{v}={formula_text(v.low)}..{formula_text(v.high)}{':int' * v.integer}"]
        words += ["--backend", backend] if backend != "numpy" else []
        return shlex.join([*words, *["--gradient"] * bool(self._gradient), "--out", self._file.name])


@isolated()
def emit(
    formula: Any,
    *variables: str | Variable,
    name: str = "f",
    backend: str = "numpy",
    out: str | os.PathLike[str] | None = None,
    seconds: float = 25,
    dialect: str = "auto",
    gradient: bool = False,
    progress: bool = False,
) -> Kernel:
    """A stable kernel for `formula`, which takes its arguments in the order of `variables`. Both are as for `check`.

    out       a file to write it to
    seconds   a guard: the search counts steps, but if it runs this long it stops, and a warning says so
    gradient  also make `<name>_gradient`
    progress  show progress and warnings on stderr
    """
    chosen = backend_named(backend)
    with listening(progress) as warnings:
        side = in_declared_order(formula, variables, dialect)
        asked = side.formula
        if not asked.args:
            raise InputError("declare the kernel's arguments, in order, as in --var x=0..inf")
        if out is not None:
            _paths(Path(out), backend, gradient)
        if missing := chosen.missing_tools():
            warn(missing)
        stabiliser = Stabiliser(seconds, backends=[backend])
        declared = _declared(asked, name, seconds)
        say("stabilising")
        stable = stabiliser.stabilise(declared).in_backend(backend)
        slopes = None
        if gradient:
            slopes = (formula := gradient_of(declared), stabiliser.stabilise(formula).in_backend(backend))
        if stabiliser.was_stopped:
            warn(
                f"the search was stopped after {seconds:g} s, so another machine may give another kernel; "
                "allow it more with --seconds"
            )
        if stable.undefined_at and len(declared.args) > 1:  # with one argument it is refused
            where = ", ".join(f"{variable} = {value:.6g}" for variable, value in stable.undefined_at.items())
            warn(f"the formula has no real value at {where}; the kernel is not to be trusted there")
        for part in (stable, *(slopes[1:] if slopes else ())):
            if part.after.unresolved:
                warn(
                    f"no reference value could be had at {part.after.unresolved} of the points, which are not measured"
                )
            if part.exception:
                warn(f"no bound is stated: {part.exception}")
    file = Path(out or f"{name}{chosen.suffix}")
    kernel = Kernel(declared, backend, tuple(warnings), asked, stable, file, side.dialect, _gradient=slopes)
    if out is None:
        _ = kernel.source  # what cannot be printed is refused now, and not on first use
        return kernel
    return replace(kernel, _written=tuple(kernel.write(out)))


def _is_open(expr: sp.Basic) -> bool:
    return bool(expr.has(*BINDERS))


def _declared(asked: Formula, name: str, seconds: float) -> Formula:
    """The formula in closed form, on the domain where it has a value."""
    if _is_open(asked.expr):
        try:
            closed, steps = closed_form(asked.expr, min(seconds, _MOST_SECONDS_TO_INTEGRATE))
        except DerivationError as error:
            raise InputError(f"a kernel needs a closed form: {error}") from error
        asked = replace(
            asked, expr=closed, steps=(*asked.steps, *steps), meaning=f"Closed form of {formula_text(asked.expr)}"
        )
    expr, args = asked.expr, asked.args
    if len(args) == 1 and not (asked.shape or asked.requires):
        args = (_without_bad_ends(asked.exact, args[0]),)
        expr = expr.xreplace({asked.args[0]: args[0]})
    details = {field: getattr(asked, field) for field in ("unit", "origin", "steps", "requires", "valid")}
    details["ulps"] = max(asked.ulps, usual_ulps(expr))
    return Topic(name).formula(name, expr, args, asked.meaning, asked.source, **details)


def _without_bad_ends(expr: sp.Expr, x: Variable) -> Variable:
    """An end belongs to the domain only where the formula has a limit."""
    low, high = (
        bracket in "[]" and exact_value(expr, (x,), (end,)) is not None
        for bracket, end in zip(x.ends, x.bounds, strict=True)
    )
    return x.with_ends("(["[low] + ")]"[high])


def _paths(out: Path, backend: str, has_gradient: bool) -> list[Path]:
    """Where each file goes. Raises InputError if it cannot go there."""
    chosen = backend_named(backend)
    suffixes = list(chosen.templates)
    if out.is_dir():
        raise InputError(f"--out names the file to write, but {out} is a folder")
    owners = [other for other in backend_names() if out.suffix in backend_named(other).templates]
    if len(suffixes) == 1 and owners and backend not in owners:
        raise InputError(f"{out} would hold {backend} code: add --backend {owners[0]}, or name a {suffixes[0]} file")
    if chosen.suffix in _TELLING_SUFFIXES and out.suffix != chosen.suffix:
        raise InputError(f"{out} would not open as {backend}: name a {chosen.suffix} file")
    if backend == "fortran" and out.suffix.lower() in (".f", ".for", ".ftn", ".f77"):
        raise InputError(f"compilers read {out} in fixed form, and the module is in free form: name a .f90 file")
    if len(suffixes) > 1 and not re.fullmatch(r"[\w. +-]+", out.stem):
        raise InputError(f"a header cannot be included by the name {out.stem!r}; choose a plainer file name")
    if chosen.package and not re.fullmatch(r"[A-Za-z]\w*", out.stem, re.ASCII):
        raise InputError(f"the function is called by its file's name, which cannot be {out.stem!r}; use a plainer one")
    paths = [out] if len(suffixes) == 1 else [out.with_suffix(suffix) for suffix in suffixes]
    paths += [out.with_stem(f"{out.stem}_gradient")] if chosen.package and has_gradient else []
    refuse_foreign(paths)
    return paths


def _error_text(accuracy: Accuracy, is_plain: bool = False) -> str:
    ulps, where = (accuracy.plain, accuracy.plain_where) if is_plain else (accuracy.ulps, accuracy.where)
    size = "all digits lost" if ulps * EPSILON >= 1 else f"relative error {ulps * EPSILON:.1e} ({ulps:.3g} ULP)"
    return f"{size}, worst at {where}, over {accuracy.points} points"
