"""A proof as data: its rule, its premises, its side conditions and the region that it covers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import InitVar, dataclass
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from foundsym.model import Variable
from foundsym.model.text import formula_text
from foundsym.prover import _seal


class Rule(Enum):
    """Each is described, with its conditions, in docs/trust.md."""

    IDENTICAL = "the two sides are identical"
    ALGEBRA = "the difference reduces to zero by exact algebra"
    CONSTANT = "the difference has zero derivative and vanishes at one point"
    INFINITE = "both sides are the same infinity"
    POLE = "a closed form has no limit there"
    EMPTY = "no input meets its conditions"
    ANTIDERIVATIVE = "an antiderivative"
    SERIES = "a series with a remainder"
    TERMS = "the terms written out"
    INDUCTION = "induction on the partial sums"
    DIFFERENTIATION = "the rules of differentiation"
    CASES = "case by case"
    BOXES = "on the whole domain, by enclosures"
    ANALYTIC = "it is analytic"
    UNITS = "dimensionally consistent"


class Fact(Enum):
    NONZERO = "is not zero"
    RARELY_ZERO = "is zero on no region; where it is zero, the limit counts"
    POSITIVE = "is positive"
    NONNEGATIVE = "is not negative"
    REAL = "is real"
    OFF_CUT = "does not cross the branch cut"
    ANTIDERIVATIVE = "differentiates back, and is analytic between the limits"


class SideCondition(NamedTuple):
    """A fact that was proved of `expr`, on the region of its certificate."""

    expr: sp.Expr
    fact: Fact

    def __str__(self) -> str:
        return f"{_text(self.expr)} {self.fact.value}"


Region = tuple[tuple[Variable, sp.Expr], ...]  # each declared variable as a value, or in variables of open ranges


@dataclass(frozen=True, eq=False)
class Certificate:
    """Only the prover can make one."""

    seal: InitVar[object]
    rule: Rule
    premises: tuple[Certificate, ...] = ()
    conditions: tuple[SideCondition, ...] = ()
    region: Region = ()

    def __post_init__(self, seal: object) -> None:
        if seal is not _seal.SEAL:
            raise TypeError("only the prover can make a Certificate")

    @property
    def cases(self) -> list[Certificate]:
        """The certificate of each part of the domain, the largest part first."""
        if self.rule != Rule.CASES:
            return [self]
        cases = [case for premise in self.premises for case in premise.cases]
        return sorted(cases, key=lambda case: (case.rule == Rule.EMPTY, len(case._fixed)))

    @property
    def side_conditions(self) -> tuple[str, ...]:
        """Each in words. Those of a special case say where they hold."""
        first, *others = self.cases
        texts = [str(condition) for condition in first._all_conditions()]
        for case in others:
            where = ", ".join(case._fixed) or "another part of the domain"
            texts.append(f"at {where}: {case}")
            texts += [f"at {where}: {condition}" for condition in case._all_conditions()]
        return tuple(dict.fromkeys(texts))

    def __str__(self) -> str:
        if self.rule == Rule.CASES:
            return str(self.cases[0])
        means = dict.fromkeys(premise.rule.value for premise in self.premises)
        return f"in closed form, by {' and '.join(means)}; then {self.rule.value}" if means else self.rule.value

    @property
    def _fixed(self) -> list[str]:
        """The variables that have no freedom of their own in its region."""
        is_free = [any(s.name.lstrip("_") == v.name for s in value.free_symbols) for v, value in self.region]
        return [f"{v} = {_text(value)}" for (v, value), free in zip(self.region, is_free, strict=True) if not free]

    def _all_conditions(self) -> Iterator[SideCondition]:
        for premise in self.premises:
            yield from premise._all_conditions()
        yield from self.conditions


_text = lru_cache(maxsize=4096)(formula_text)
