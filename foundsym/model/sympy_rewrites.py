"""Holds back those of SymPy's automatic rewrites and inferences that are not always right, inside the toolkit.

A test compares the rewrites of every function in the table of hazards with Arb. For any other thread, and outside
`isolated()`, SymPy behaves as it always did.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.core import exprtools
from sympy.core.exprtools import _monotonic_sign

from foundsym.model.hazards import KNOWN_FUNCTIONS
from foundsym.support.host import is_isolated


def _is_reflected_badly(order: sp.Expr, x: sp.Expr) -> bool:
    """J(v, 1 - x) would become (1 - x)^v (x - 1)^-v J(v, x - 1), which has a divisor, and parts that are not real."""
    return (x.is_Add or not order.is_Integer) and x.could_extract_minus_sign()


def _is_incomplete(*args: sp.Expr) -> bool:
    """The special values of the third kind hold only up to a right angle."""
    return len(args) == 3 and args[0] != 0 and not (2 * args[1] / sp.pi in (0, 1) and args[0] != 1)


def _may_be_zero(x: sp.Expr) -> bool:
    """acot and acoth are odd, but for their values at zero."""
    return not (x.is_number or x.is_nonzero)


def _is_taken_for_infinite(n: sp.Expr, k: sp.Expr) -> bool:
    """binomial(-1, k) has a value where k is whole."""
    return bool(n.is_negative and n.is_integer) and not k.is_number


def _holds_an_inverse_cotangent(x: sp.Expr) -> bool:
    """sin(acot(x)) would lose its jump at zero, and cosh(acoth(x)) its sign below zero."""
    inverses = (factor for factor in sp.Mul.make_args(x) if isinstance(factor, sp.acot | sp.acoth))
    return any(not inverse.args[0].is_positive for inverse in inverses)


def _holds_a_root_that_may_be_zero(x: sp.Expr) -> bool:
    """re(sqrt(n)) would be written with atan2(0, n), which has no value at zero, nor a limit if n goes in steps."""
    bases = (power.base for power in x.atoms(sp.Pow) if not power.exp.is_integer and not power.base.is_nonzero)
    return any(base.has(*_IN_STEPS) or any(symbol.is_integer for symbol in base.free_symbols) for base in bases)


def _holds_an_integer(x: sp.Expr) -> bool:
    """sinc(n pi/2) would be written as if n were odd."""
    return any(symbol.is_integer for symbol in x.free_symbols) or x.has(*_IN_STEPS)


_IN_STEPS = (sp.floor, sp.ceiling, sp.sign, sp.Heaviside, sp.Min, sp.Max, sp.Abs, sp.Piecewise)
_HELD_BACK: dict[Any, Callable[..., bool]] = {
    sp.besselj: _is_reflected_badly,
    sp.besseli: _is_reflected_badly,
    sp.elliptic_pi: _is_incomplete,
    sp.acot: _may_be_zero,
    sp.acoth: _may_be_zero,
    sp.sinc: _holds_an_integer,
    **dict.fromkeys((sp.sin, sp.cos, sp.sec, sp.csc, sp.sinh, sp.cosh, sp.sech, sp.csch), _holds_an_inverse_cotangent),
    **dict.fromkeys((sp.re, sp.im), _holds_a_root_that_may_be_zero),
    sp.binomial: _is_taken_for_infinite,
}


def _hold_back(function: Any, is_unsafe: Callable[..., bool]) -> None:
    build, counts = function.__new__, set(map(int, function.nargs))

    def carefully(cls: type, *args: Any, **options: Any) -> Any:
        if is_isolated() and len(args) in counts:
            values = [sp.S(arg) if isinstance(arg, int | float) else arg for arg in args]
            if all(isinstance(value, sp.Expr) for value in values) and is_unsafe(*values):
                options["evaluate"] = False
        return build(cls, *args, **options)

    function.__new__ = staticmethod(carefully)


def _never(expr: sp.Expr) -> bool:
    return False


def _has_real_argument(function: sp.Expr) -> bool:
    return bool(function.args[0].is_real)


def _is_constant(expr: sp.Expr) -> bool:
    return not expr.free_symbols


def _is_constant_or_has_no_i(expr: sp.Expr) -> bool:
    """SymPy says "not real" of cosh(x + I), and so "not zero" of a difference, though it is real at x = 0."""
    return not expr.has(sp.I) or _is_constant(expr)


def _is_constant_or_a_root(power: sp.Pow) -> bool:
    """It would say the same of (-1)^(n/2)."""
    return bool(power.exp.is_Rational) or _is_constant(power)


def _has_known_factors(product: sp.Expr) -> bool:
    """SymPy would say that I atanh(x) and x/log(-y) are not real, and so not zero."""
    return all(factor.is_zero is False and factor.is_complex for factor in product.args)


# Each method is right only for some arguments: atan(n) is rational at 0, and sign(1 + I)^2 is not 1.
_WITH_CUTS = (sp.loggamma, sp.lowergamma, sp.uppergamma, sp.elliptic_e, sp.elliptic_f, sp.elliptic_pi)
_ONLY_IF: dict[tuple[Any, str], Callable[[sp.Expr], bool]] = {
    **{(function, "_eval_is_rational"): _never for function in (sp.asin, sp.acos, sp.atan)},
    **{(function, "_eval_conjugate"): _never for function in _WITH_CUTS},
    **{
        (function, name): _is_constant_or_has_no_i
        for function in KNOWN_FUNCTIONS
        for name in ("_eval_is_real", "_eval_is_extended_real")
        if hasattr(function, name)
    },
    (sp.Pow, "_eval_is_extended_real"): _is_constant_or_a_root,
    (sp.Pow, "_eval_is_imaginary"): _is_constant_or_a_root,
    # It would take (sqrt(2) j)^m for irrational, and (1/(2 j))^-m for no integer.
    **{(sp.Pow, f"_eval_is_{fact}"): _is_constant for fact in ("rational", "algebraic", "integer")},
    **{(function, "_eval_is_finite"): _never for function in (sp.fresnels, sp.fresnelc)},  # off the real axis too
    (sp.gamma, "_eval_is_positive"): _is_constant,
    (sp.binomial, "_eval_is_nonnegative"): _is_constant,
    (sp.binomial, "_eval_is_integer"): _is_constant,
    (sp.sign, "_eval_power"): _has_real_argument,
    (sp.Mul, "_eval_is_extended_real"): _has_known_factors,
    (sp.Mul, "_eval_is_imaginary"): _has_known_factors,
}


def _restrict(function: Any, name: str, is_safe: Callable[[sp.Expr], bool]) -> None:
    method = getattr(function, name)

    def carefully(self: sp.Expr, *args: Any) -> Any:
        found = method(self, *args)
        is_harmless = found is None or (found is True and name != "_eval_is_imaginary")  # which implies "not real"
        return found if is_harmless or not is_isolated() or is_safe(self) else None

    setattr(function, name, carefully)
    if (fact := name.removeprefix("_eval_is_")) != name:  # SymPy keeps a table of these
        function._prop_handler[fact] = carefully


def _nearest_to_zero(expr: sp.Expr) -> sp.Expr | None:
    """SymPy's bound on the size of a sum's terms. In several integers, it would take 1/(j m) to be at least 1."""
    is_unsafe = is_isolated() and len(expr.free_symbols) > 1 and not expr.is_polynomial()
    return None if is_unsafe else _monotonic_sign(expr)


exprtools._monotonic_sign = _nearest_to_zero
for (_function, _name), _is_safe in _ONLY_IF.items():
    _restrict(_function, _name, _is_safe)
for _function, _is_unsafe in _HELD_BACK.items():
    _hold_back(_function, _is_unsafe)
