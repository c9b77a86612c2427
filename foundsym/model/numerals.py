"""Exact numbers and balls as text."""

from __future__ import annotations

from typing import Any

import sympy as sp
from flint import acb, arb
from mpmath import mp
from mpmath.libmp import from_man_exp

_LONGEST = 50  # digits of a decimal


def midpoint(ball: acb) -> Any:
    """The middle of its real part, as an mpf, unrounded."""
    return mp.make_mpf(from_man_exp(*map(int, ball.real.mid().man_exp())))


def number_text(value: sp.Expr) -> str:
    """A decimal if that is exact, else the expression."""
    if value.is_infinite:
        return "inf" if value > 0 else "-inf"
    if not value.is_Rational:
        return str(value).replace("**", "^")
    with mp.workdps(_LONGEST + 10):
        text = mp.nstr(mp.mpf(value.p) / value.q, _LONGEST, min_fixed=-5, max_fixed=16)
    text = text.replace(".0e", "e").removesuffix(".0")
    return text if sp.Rational(text) == value or len(str(value)) > _LONGEST else str(value)


def ball_text(ball: acb, digits: int) -> str:
    """No more digits than are right. A part that is not told from zero is 0."""
    real, imaginary = (_real_text(part, digits) for part in (ball.real, ball.imag))
    if imaginary == "0":
        return real
    return f"{imaginary} I" if real == "0" else f"{real} + {imaginary} I".replace("+ -", "- ")


def _real_text(ball: arb, digits: int) -> str:
    if ball.contains(0):
        return "0"
    middle = midpoint(acb(ball))
    return str(mp.nstr(middle, max(1, min(digits, int(ball.rel_accuracy_bits() * 0.301))))).removesuffix(".0")
