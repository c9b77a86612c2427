"""A coefficient is a ball, with a recipe for its exact value in case the ball cannot tell it from zero."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb

from foundsym.prover.enclosures.balls import number_ball
from foundsym.prover.enclosures.functions import NOT_A_NUMBER


class Coefficient:
    """The ball is not a number if the value depends on a parameter."""

    __slots__ = ("_exact", "ball")

    def __init__(self, ball: acb, exact: sp.Expr | Callable[[], sp.Expr]) -> None:
        self.ball, self._exact = ball, exact

    @property
    def exact(self) -> sp.Expr:
        if not isinstance(self._exact, sp.Basic):
            self._exact = self._exact()
        return self._exact

    def __add__(self, other: Coefficient) -> Coefficient:
        return Coefficient(self.ball + other.ball, lambda: self.exact + other.exact)

    def __mul__(self, other: Coefficient) -> Coefficient:
        return Coefficient(self.ball * other.ball, lambda: self.exact * other.exact)

    def conjugate(self) -> Coefficient:
        return Coefficient(self.ball.conjugate(), lambda: sp.conjugate(self.exact))

    def inverse(self) -> Coefficient:
        return Coefficient(1 / self.ball, lambda: 1 / self.exact)


def coefficient(value: Any) -> Coefficient:
    value = sp.S(value)
    try:
        return Coefficient(NOT_A_NUMBER if value.free_symbols else number_ball(value), value)
    except ArithmeticError:
        return Coefficient(NOT_A_NUMBER, value)
