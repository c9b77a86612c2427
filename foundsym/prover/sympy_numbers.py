"""Makes SymPy's own signs and whole parts of constants safe to rely on, inside the toolkit.

SymPy takes the sign of a constant from two digits, for which it rounds a function's argument first. So it takes
acosh(1.000001) for zero, and simplifies by that. It also takes the floor of erf(16) for 1. Inside `isolated()` those
digits come from Arb instead. For any other thread, and outside, SymPy behaves as it always did.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

import sympy as sp
from flint import acb, ctx
from mpmath import mp
from sympy.core.evalf import get_integer_part

from foundsym.model.numerals import midpoint
from foundsym.prover.constants import exact_floor
from foundsym.prover.enclosures.balls import is_enclosed, number_ball
from foundsym.support.host import is_isolated

_EXTRA_BITS = (40, 300, 2400)  # the last spans the range of float64 with room to spare
_FOR_A_SIGN = 32  # bits; SymPy asks for fewer only when it wants a sign or an order
_by_mpmath = sp.Function._eval_evalf


def _by_arb(function: sp.Function, bits: int) -> sp.Expr | None:
    """The value to `bits`. If it cannot be told from zero, SymPy gets no digits to take a sign from."""
    if not (is_isolated() and function.is_number and is_enclosed(function)) or function.has(sp.Float):
        return _by_mpmath(function, bits)
    for extra in _EXTRA_BITS:
        try:
            with ctx.workprec(bits + extra):
                ball = number_ball(function)
        except ArithmeticError:
            continue
        if all(part.is_zero() or part.rel_accuracy_bits() >= bits for part in (ball.real, ball.imag)):
            return sp.Expr._from_mpmath(mp.make_mpc((midpoint(ball)._mpf_, midpoint(acb(ball.imag))._mpf_)), bits)
    return None if bits < _FOR_A_SIGN else _by_mpmath(function, bits)


def _whole_part(number: sp.Expr, way: int, *others: Any, **options: Any) -> Any:
    """SymPy's floor of a constant if `way` is -1, and its ceiling if 1. It is left as it is unless that is proved."""
    if is_isolated() and number.is_number and not number.is_Number and not number.has(sp.Float):
        if (whole := exact_floor(-way * number)) is None:
            raise NotImplementedError
        number = sp.Integer(-way * whole)
    return get_integer_part(number, way, *others, **options)


sp.Function._eval_evalf = _by_arb
for _module in ("sympy.core.evalf", "sympy.functions.elementary.integers"):
    import_module(_module).get_integer_part = _whole_part  # type: ignore[attr-defined]
