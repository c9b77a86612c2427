"""What the prover is asked, and whom it may ask for hints."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from foundsym.model import Variable
from foundsym.model.hazards import BINDERS
from foundsym.model.variables import variables_of


@dataclass(frozen=True)
class Statement:
    """`left` equals `right`, within `rtol`, wherever the conditions that it `requires` hold.

    If it `is_real`, every part of both sides must be real. docs/verdicts.md says what holds at a singular point.
    """

    left: sp.Expr
    right: sp.Expr
    rtol: float = 0.0
    requires: tuple[sp.Basic, ...] = ()
    is_real: bool = True

    @property
    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        return self.left, self.right

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        return variables_of(*self.sides, *self.requires)

    @cached_property
    def difference(self) -> sp.Expr:
        return self.left - self.right

    @property
    def is_costly(self) -> bool:
        """Whether it holds an integral, sum, product, limit or derivative."""
        return any(side.has(*BINDERS) for side in self.sides)


class Advisor(NamedTuple):
    """Untrusted hints. The prover checks each one, so a wrong hint costs a proof and never the truth.

    Attributes
    ----------
    antiderivatives
        Given f, s and g: candidates for an antiderivative of f dg/ds in s.
    partial_sums
        Given a term, its index k and the first index: candidates for the sum up to k.
    roots
        Given an expression and a variable: values of that variable where it may be zero.
    """

    antiderivatives: Callable[[sp.Expr, Variable, sp.Expr], Iterable[sp.Expr]]
    partial_sums: Callable[[sp.Expr, Variable, sp.Integer], Iterable[sp.Expr]]
    roots: Callable[[sp.Expr, Variable], Iterable[sp.Expr]]
