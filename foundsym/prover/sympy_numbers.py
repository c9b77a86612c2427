"""Makes SymPy's own signs and whole parts of constants safe to rely on, inside the toolkit.

SymPy takes the sign of a constant from two digits, for which it rounds a function's argument first. So it takes
acosh(1.000001) and log(erf(4)) for zero, and simplifies by that. It also takes the floor of erf(16) for 1. Inside
`isolated()` those digits come from Arb instead. For any other thread, and outside, SymPy behaves as it always did.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

import sympy as sp
from flint import acb, ctx
from mpmath import mp
from mpmath.libmp import dps_to_prec
from sympy.core.evalf import get_integer_part

from foundsym.model.numerals import midpoint
from foundsym.prover.constants import exact_floor
from foundsym.prover.enclosures.balls import number_ball
from foundsym.prover.enclosures.functions import CONSTANTS, FUNCTIONS
from foundsym.prover.enclosures.switches import SWITCHES
from foundsym.support.host import is_isolated

_EXTRA_BITS = (40, 300, 2400)  # the last spans the range of float64 with room to spare
_FOR_A_SIGN = 9  # digits; SymPy asks for fewer only when it wants a sign or an order
_NO_DIGITS = sp.Float._new((0, 1, -2400, 1), 1)  # SymPy takes nothing from a number with one bit of precision
_by_sympy, _sign_by_sympy = sp.Expr.evalf, sp.Expr._eval_is_extended_positive_negative


def _evalf(number: sp.Expr, n: int | None = 15, *others: Any, **options: Any) -> sp.Expr:
    """`Expr.evalf`, by Arb for a constant that holds a function. What that cannot tell from zero gets no sign."""
    if not (is_isolated() and n and not others and not options and _is_for_arb(number)):
        return _by_sympy(number, n, *others, **options)
    bits = dps_to_prec(n)
    for extra in _EXTRA_BITS:
        try:
            with ctx.workprec(bits + extra):
                ball = number_ball(number)
        except ArithmeticError:
            continue
        if all(part.is_zero() or part.rel_accuracy_bits() >= bits for part in (ball.real, ball.imag)):
            return sp.Expr._from_mpmath(mp.make_mpc((midpoint(ball)._mpf_, midpoint(acb(ball.imag))._mpf_)), bits)
    return _NO_DIGITS if n < _FOR_A_SIGN else _by_sympy(number, n)


def _has_sign(number: sp.Expr, positive: bool) -> bool | None:
    """Whether it is positive, or else negative. SymPy's own test raises for a function that has no digits."""
    if is_isolated() and _is_for_arb(number) and number.evalf(2) is _NO_DIGITS:
        return None
    return _sign_by_sympy(number, positive)


def _is_for_arb(number: sp.Expr) -> bool:
    return bool(number.is_number and number.has(sp.Function) and _is_exact_and_enclosed(number))


@sp.cacheit
def _is_exact_and_enclosed(part: sp.Basic) -> bool:
    if not part.args:
        return bool(part.is_Rational or part is sp.I or part in CONSTANTS)
    is_known = part.is_Add or part.is_Mul or part.is_Pow or type(part) in FUNCTIONS or type(part) in SWITCHES
    return is_known and all(map(_is_exact_and_enclosed, part.args))


def _whole_part(number: sp.Expr, way: int, *others: Any, **options: Any) -> Any:
    """SymPy's floor of a constant if `way` is -1, and its ceiling if 1. It is left as it is unless that is proved."""
    if is_isolated() and number.is_number and not number.is_Number and not number.has(sp.Float):
        if (whole := exact_floor(-way * number)) is None:
            raise NotImplementedError
        number = sp.Integer(-way * whole)
    return get_integer_part(number, way, *others, **options)


sp.Expr.evalf = sp.Expr.n = _evalf
sp.Expr._eval_is_extended_positive_negative = _has_sign
for _module in ("sympy.core.evalf", "sympy.functions.elementary.integers"):
    import_module(_module).get_integer_part = _whole_part  # type: ignore[attr-defined]
