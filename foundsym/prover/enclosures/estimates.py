"""Values of functions that Arb lacks. They are no enclosures, and an outcome that uses them is not certified."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx

from foundsym.model.hazards import BINDERS
from foundsym.prover.faults import Imprecise, NotReal, Singular
from foundsym.support.errors import InputError


def estimate(node: sp.Expr, at: Mapping[sp.Symbol, acb], is_real: bool, smooth: bool) -> acb:
    """mpmath's value, and its change across the balls."""
    symbols = sorted(node.free_symbols, key=sp.default_sort_key)
    balls = [at[symbol] for symbol in symbols]
    if smooth or any(not ball.imag.is_zero() for ball in balls) or node.has(*BINDERS):
        raise Imprecise(f"Arb cannot enclose {type(node).__name__}")
    function = _in_mpmath(node, tuple(symbols))
    with mpmath.workprec(ctx.prec + 30):
        try:
            ends = [function(*(mpmath.mpf(end(ball.real)) for ball in balls)) for end in (arb.lower, arb.upper)]
        except NameError as error:
            raise InputError(f"{type(node).__name__} cannot be evaluated numerically") from error
        except (ArithmeticError, ValueError) as error:
            raise Singular from error
        value = acb(mpmath.mpc(ends[0])).union(acb(mpmath.mpc(ends[1])))
    if not value.is_finite():
        raise Singular
    if is_real and not value.imag.contains(0):
        raise NotReal
    return (acb(value.real) if is_real else value) * arb(1, arb(2) ** (4 - ctx.prec))


@lru_cache(maxsize=256)
def _in_mpmath(node: sp.Expr, symbols: tuple[sp.Symbol, ...]) -> Callable[..., Any]:
    return sp.lambdify(symbols, node, "mpmath", dummify=True)
