"""A symbol that knows its domain, unit and meaning."""

from __future__ import annotations

import hashlib
import math
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

import sympy as sp

from foundsym.model.units import ONE
from foundsym.support.errors import InputError

_DIGITS_INSIDE = 40  # of a fraction that stands for a place between irrational ends
_UNSIGNED: ContextVar[Collection[tuple[str, sp.Expr, sp.Expr]]] = ContextVar("unsigned", default=())


def exact(value: Any) -> sp.Expr:
    """Return `value` as SymPy, reading each float as the decimal it was typed as: 0.1 is 1/10."""
    if isinstance(value, str):
        raise InputError(f"expected a number or a SymPy expression, not the text {value!r}")
    if isinstance(value, float) and math.isfinite(value):
        return sp.Rational(repr(float(value)))
    expr = sp.sympify(value, strict=True)  # strict converts numbers and never parses text
    return expr.xreplace({f: _decimal(float(f)) for f in expr.atoms(sp.Float)})


def _decimal(value: float) -> sp.Rational:
    """SymPy may have done arithmetic on the float, so noise in the last bit is dropped: 3 * 0.1 is 3/10."""
    short = f"{value:.14g}"
    return sp.Rational(short if abs(float(short) - value) <= 2 * math.ulp(value) else repr(value))


class Variable(sp.Symbol):
    """A real symbol confined to `low`..`high`.

    `ends` is "[]", "(]", "[)" or "()"; a bracket takes the end in, infinity too, as a limit.
    `typical` narrows where accuracy is measured, for a size that nobody sets to 1e300.
    With `integer` it takes whole values only.
    """

    low: sp.Expr
    high: sp.Expr
    meaning: str
    unit: sp.Expr
    ends: str
    typical: tuple[float, float] | None
    integer: bool

    def __new__(
        cls,
        name: str,
        low: Any = -sp.oo,
        high: Any = sp.oo,
        meaning: str = "",
        unit: sp.Expr = ONE,
        ends: str = "[]",
        typical: tuple[float, float] | None = None,
        integer: bool = False,
    ) -> Variable:
        low, high = exact(low), exact(high)
        if not name.isidentifier():
            raise InputError(f"{name!r} cannot name a variable: use letters, digits and underscores")
        if not _is_range(low, high):
            raise InputError(f"the range of {name} must run from a number to a larger one, not {low}..{high}")
        if ends not in ("[]", "(]", "[)", "()"):
            raise InputError(f"ends of {name} must be '[]', '(]', '[)' or '()', not {ends!r}")
        if integer and not all(end.is_Integer or end.is_infinite for end in (low, high)):
            raise InputError(f"{name} is an integer, so the ends of its range must be too, not {low}..{high}")
        is_signed = (name, low, high) not in _UNSIGNED.get()
        assumptions = _assumptions(low, high, ends) if is_signed else {"real": True}
        self = sp.Symbol.__xnew__(cls, name, **assumptions, **({"integer": True} if integer else {}))
        self.low, self.high, self.meaning, self.unit = low, high, meaning, exact(unit)
        self.ends, self.typical, self.integer = ends, typical, integer
        self._identity = repr(self.__getnewargs_ex__()) + ("" if is_signed else " unsigned")
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.name, self.low, self.high, self.meaning, self.unit, self.ends, self.typical, self.integer), {}

    def _hashable_content(self) -> tuple[str, str]:
        # SymPy's cache would otherwise confuse two variables that share a name.
        return self.name, self._identity

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the greatest float in the domain."""
        low, high = float(self.low), float(self.high)
        return (
            low if self.ends[0] == "[" else math.nextafter(low, high),
            high if self.ends[1] == "]" else math.nextafter(high, low),
        )

    @property
    def domain(self) -> str:
        """The range in interval notation."""
        interval = f"{self.ends[0]}{_end_text(self.low)}, {_end_text(self.high)}{self.ends[1]}"
        return f"the integers of {interval}" if self.integer else interval

    def with_ends(self, ends: str) -> Variable:
        return Variable(self.name, self.low, self.high, self.meaning, self.unit, ends, self.typical, self.integer)


# SymPy's printers dispatch on the class name, and keep "Variable" for a node of their own.
Variable.__name__ = "VariableSymbol"


@contextmanager
def without_signs(variables: Collection[Variable]) -> Iterator[None]:
    """Meanwhile, a Variable that is declared as one of these keeps its sign from SymPy, which then leaves |x| alone."""
    token = _UNSIGNED.set({(v.name, v.low, v.high) for v in variables})
    try:
        yield
    finally:
        _UNSIGNED.reset(token)


def range_of(symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The ends of an open range that holds a real variable's inside, or all of an integer's values.

    A plain symbol has the range that its sign implies.
    """
    if isinstance(symbol, Variable) and symbol.integer:
        return symbol.low - int(symbol.ends[0] == "["), symbol.high + int(symbol.ends[1] == "]")
    if isinstance(symbol, Variable):
        return symbol.low, symbol.high
    low = sp.S.Zero if symbol.is_nonnegative else -sp.oo
    high = sp.S.Zero if symbol.is_nonpositive else sp.oo
    return low, high


def variable_for(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr, integer: bool = False, name: str = "") -> Variable:
    """A stand-in for `symbol` on the open range from `low` to `high`. No other symbol gets the same one."""
    digest = hashlib.sha256(repr(symbol._hashable_content()).encode("utf-8")).hexdigest()[:16]
    return Variable(name or symbol.name, low, high, f"for {digest}", ends="()", integer=integer)


@cache
def value_inside(symbol: sp.Symbol, turn: int) -> sp.Rational:
    """An unremarkable fraction strictly inside the range; another for each `turn`, and for each name."""
    low, high = range_of(symbol)
    if low.is_infinite:
        low = sp.Min(high, 1) - 4 - (abs(high) if high.is_negative else 0)
    if high.is_infinite:
        high = 2 * sp.Max(low, 0) + 3
    share = sp.Rational(100 + zlib.crc32(f"{symbol.name} {turn}".encode()) % 800, 1009)  # a prime, from 0.1 to 0.9
    value = low + (high - low) * share
    if symbol.is_integer:
        return sp.Integer(min(sp.ceiling(value), high - 1))
    return value if value.is_Rational else sp.Rational(str(value.n(_DIGITS_INSIDE)))


def variables_of(*exprs: sp.Basic) -> tuple[Variable, ...]:
    """The free symbols by name; each must be a Variable."""
    symbols = sorted({s for expr in exprs for s in expr.free_symbols}, key=sp.default_sort_key)
    for symbol in symbols:
        if not isinstance(symbol, Variable):
            raise InputError(f"{symbol} has no domain: declare it with Variable({symbol.name!r}, low, high)")
    return tuple(symbols)


@cache
def _is_range(low: sp.Expr, high: sp.Expr) -> bool:
    return bool(low.is_comparable and high.is_comparable and low < high)


def _assumptions(low: sp.Expr, high: sp.Expr, ends: str) -> dict[str, bool]:
    if low >= 0:
        return {"positive": True} if low > 0 or ends[0] == "(" else {"nonnegative": True}
    if high <= 0:
        return {"negative": True} if high < 0 or ends[1] == ")" else {"nonpositive": True}
    return {"real": True}


def _end_text(end: sp.Expr) -> str:
    short = f"{float(end):g}"
    return short if end.is_infinite or sp.Rational(short) == end else str(end)
