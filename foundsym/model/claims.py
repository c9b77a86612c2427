"""Statements to be tested, and what became of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from foundsym.model.formulas import Formula, Source
from foundsym.model.variables import Variable

MORE_TIME = "more time may settle it: raise --seconds"


class Verdict(StrEnum):
    PROVED = "proved"
    AGREES = "agrees"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Counterexample:
    """An input and the two values there, as text, since they may differ past a float's digits."""

    point: Mapping[str, str]
    got: str
    expected: str

    def __str__(self) -> str:
        where = ", ".join(f"{name} = {value}" for name, value in self.point.items())
        values = f"{self.got} against {self.expected}" if self.expected else self.got
        return f"at {where}: {values}" if where else values


@dataclass(frozen=True)
class Outcome:
    """A verdict and how it was reached. It is true when the statement holds.

    `hint` names a likely slip, `advice` what to try when undecided, and `warnings` doubts about how the text was read.
    It is `certified` when the verdict rests on a proof or on enclosures alone. A proof lists its `side_conditions`.
    """

    verdict: Verdict
    method: str
    counterexample: Counterexample | None = None
    hint: str = ""
    worst_error: float | None = None
    advice: str = ""
    warnings: tuple[str, ...] = ()
    certified: bool = False
    side_conditions: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict in (Verdict.PROVED, Verdict.AGREES)

    def __str__(self) -> str:
        parts = (f"{self.verdict}: {self.method}", self.counterexample, self.hint, self.advice, *self.warnings)
        return "; ".join(str(part) for part in parts if part)

    def _repr_html_(self) -> str:
        from foundsym.support.templates import html_table

        found, error = self.counterexample, self.worst_error
        facts = {"method": self.method, "certified": "yes" if self.certified else "no"}
        facts |= {"worst error": "" if error is None else f"{error:.3g}"}
        facts |= {**found.point, "left side": found.got, "right side": found.expected} if found else {}
        rows = [row for row in (*facts.items(), ("hint", self.hint), ("advice", self.advice)) if row[1]]
        return html_table(("verdict", self.verdict), rows, self.warnings)


@dataclass(frozen=True)
class Equal:
    """`left` equals `right` on the whole domain: exactly, or within `rtol`.

    `requires` narrows the domain by inequalities between the variables.
    """

    left: Any
    right: Any
    rtol: float = 0.0
    requires: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Printed:
    """A number in print, such as "4.13e6", is `value` at the precision printed, or within `rtol`.

    `value` is an expression in `inputs`, or a function of no arguments. An input given as text is
    itself a rounded number, and its rounding is allowed for.
    """

    text: str
    value: Any
    inputs: Mapping[Variable, Any] = field(default_factory=dict)
    rtol: float = 0.0


@dataclass(frozen=True)
class Matches:
    """The kernel of `formula`, as it stands on disk, equals `expr` within the formula's ULP target."""

    formula: Formula
    expr: Any


@dataclass(frozen=True)
class Property:
    """`holds(kernels, *values)` is true wherever hypothesis looks; `kernels` is the generated module."""

    holds: Callable[..., Any]
    variables: tuple[Variable, ...]


@dataclass(frozen=True)
class Measured:
    """`measure()` lies between `low` and `high`. `what` names the quantity.

    `measure` may also return a value and a remark, which the summary of `verify` prints.
    """

    what: str
    measure: Callable[[], float | tuple[float, str]]
    low: float = float("-inf")
    high: float = float("inf")


Test = Equal | Printed | Matches | Property | Measured


@dataclass(frozen=True)
class Correction:
    """What a source text reads, what is right, the test of that reading, and how much it matters.

    A slip `in_example` changes no design formula, and is listed after those that do.
    """

    reads: str
    should_be: str
    test: Test
    impact: str = ""
    in_example: bool = False


@dataclass(frozen=True)
class Claim:
    """A statement and its test. With a correction it is a known discrepancy, expected to be refuted."""

    name: str
    test: Test
    source: Source | None = None
    correction: Correction | None = None
    full: bool = False
