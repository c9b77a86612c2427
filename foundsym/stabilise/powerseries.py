"""Laurent series of seventy terms, on Arb's power series. A coefficient that is not told from zero is zero.

They only propose a kernel's coefficients, which `roundoff.series` then checks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, arb_series

from foundsym.prover.enclosures.balls import number_ball
from foundsym.roundoff.series import DEFINITIONS

ORDER = 72
BITS = 1000  # the radii grow by some ten bits a term


class NoSeries(ArithmeticError):
    """An essential singularity, or a function that this module does not know."""


class NeedsRoot(NoSeries):
    """A series exists in the `degree`-th root of the variable."""

    def __init__(self, degree: int) -> None:
        self.degree = degree


class Series(NamedTuple):
    """v^start (terms[0] + terms[1] v + ...), with terms[0] non-zero, known up to v^end."""

    start: int
    terms: tuple[arb, ...]

    @property
    def end(self) -> int:
        return self.start + len(self.terms)

    def coefficient(self, power: int) -> arb:
        return self.terms[power - self.start] if self.start <= power < self.end else arb(0)


def series(start: int, terms: Sequence[arb]) -> Series:
    if not all(term.is_finite() for term in terms):
        raise NoSeries
    terms = [arb(0) if term.contains(0) else term for term in terms]
    zeros = next((k for k, term in enumerate(terms) if not term.is_zero()), len(terms))
    return Series(start + zeros, tuple(terms[zeros:]))


def monomial(coefficient: Any, power: int = 0) -> Series:
    return series(power, [number_ball(sp.S(coefficient)).real, *[arb(0)] * (ORDER - 1)])


def add(*parts: Series) -> Series:
    start, end = min(part.start for part in parts), min(part.end for part in parts)
    return series(start, [sum((part.coefficient(k) for part in parts), arb(0)) for k in range(start, end)])


def multiply(a: Series, b: Series) -> Series:
    count = min(len(a.terms), len(b.terms))
    return _mapped(lambda s: s * arb_series(list(b.terms), prec=count), a.terms[:count], a.start + b.start)


def _mapped(function: Callable[[arb_series], arb_series], terms: Sequence[arb], start: int = 0) -> Series:
    found = function(arb_series(list(terms), prec=len(terms))).coeffs() if terms else []
    return series(start, [*found, *[arb(0)] * (len(terms) - len(found))])


def expand(expr: sp.Expr, symbol: sp.Symbol, variable: Series, log_v: int) -> Series:
    """`expr` with `symbol` set to a series in a small positive v, and log v set to the number `log_v`."""

    def of(node: sp.Expr) -> Series:
        if node == symbol:
            return variable
        if not node.has(symbol):
            return monomial(node)
        if node.is_Add:
            return add(*map(of, node.args))
        if node.is_Mul:
            return reduce(multiply, map(of, node.args))
        if node.is_Pow and node.exp.is_Rational:
            return power(of(node.base), node.exp)
        if node.is_Pow:
            return _exp(multiply(of(node.exp), _log(of(node.base), log_v)))
        if isinstance(node, sp.log):
            return _log(of(node.args[0]), log_v)
        if isinstance(node, sp.besselj | sp.besseli | sp.bessely | sp.besselk) and node.order.is_Integer:
            return _bessel(type(node), int(node.order), of(node.argument), log_v)
        if isinstance(node, sp.besselj | sp.besseli | sp.bessely | sp.besselk) and node.order.is_Rational:
            return _fractional_bessel(type(node), node.order, of(node.argument))
        if isinstance(node, sp.elliptic_k | sp.elliptic_e) and len(node.args) == 1:
            return _complete_elliptic(isinstance(node, sp.elliptic_k), of(node.args[0]))
        if type(node) in _FUNCTIONS:
            return _FUNCTIONS[type(node)](of(node.args[0]))
        if type(node) in _DEFINITIONS:
            return of(_DEFINITIONS[type(node)](*node.args))
        raise NoSeries

    return of(expr)


def _leading(s: Series) -> arb:
    if not s.terms:
        raise NoSeries
    return s.terms[0]


def _from_zero(s: Series) -> list[arb]:
    if s.start < 0 or s.end <= 0:
        raise NoSeries
    return [s.coefficient(k) for k in range(min(s.end, ORDER + s.start))]


def _sign(s: Series) -> int:
    return 1 if _leading(s) > 0 else -1


def power(s: Series, exponent: sp.Rational) -> Series:
    start, sign = s.start * exponent, _sign(s)
    if sign < 0 and exponent.q != 1:
        raise NoSeries
    if start.q != 1:
        raise NeedsRoot(start.q)
    raised, overall_sign = number_ball(exponent).real, -1 if sign < 0 and exponent.p % 2 else 1
    return _mapped(lambda unit: (unit * sign) ** raised * overall_sign, s.terms, int(start))


def _exp(s: Series) -> Series:
    if s.start < 0 and _sign(s) < 0:
        return Series(ORDER, ())  # smaller than any power
    return _mapped(arb_series.exp, _from_zero(s))


def _log(s: Series, log_v: int) -> Series:
    if _sign(s) < 0:
        raise NoSeries
    return _mapped(lambda unit: unit.log() + s.start * log_v, s.terms)


def _atan(s: Series) -> Series:
    if s.start < 0:
        return add(monomial(_sign(s) * sp.pi / 2), multiply(monomial(-1), _atan(power(s, sp.S(-1)))))
    return _mapped(arb_series.atan, _from_zero(s))


def _composed(coefficient: Callable[[int], arb], s: Series) -> Series:
    """A power series in `s`, which must vanish."""
    if s.start <= 0:
        raise NoSeries
    return _mapped(lambda inner: arb_series(list(map(coefficient, range(ORDER))), prec=ORDER)(inner), _from_zero(s))


def _complete_elliptic(is_first_kind: bool, m: Series) -> Series:
    """DLMF 19.5.1 and 19.5.2."""
    half = arb(1) / 2
    return _composed(lambda k: arb.pi() / 2 * half.rising(k) * (half - (not is_first_kind)).rising(k) / _fac(k) ** 2, m)


def _bessel(kind: type, n: int, x: Series, log_v: int) -> Series:
    """DLMF 10.2.2, 10.8.1, 10.25.2 and 10.31.1."""
    if n < 0:
        raise NoSeries
    half = multiply(monomial(sp.S.Half), x)
    square = multiply(monomial(1 if kind in (sp.besseli, sp.besselk) else -1), multiply(half, half))

    def regular(weight: Callable[[int], Any]) -> Series:
        return multiply(power(half, sp.S(n)), _composed(lambda k: weight(k) / (_fac(k) * _fac(n + k)), square))

    if kind in (sp.besselj, sp.besseli):
        return regular(lambda k: 1)
    poles = _composed(lambda k: (-1) ** k * _fac(n - k - 1) / _fac(k) / 2 if k < n else arb(0), square)
    smooth = regular(lambda k: -(arb(k + 1).digamma() + arb(n + k + 1).digamma()) / 2)
    rest = add(multiply(_log(half, log_v), regular(lambda k: 1)), smooth)
    rest = multiply(monomial(-((-1) ** n) if kind is sp.besselk else -1), rest)
    total = add(multiply(power(half, sp.S(-n)), poles), rest) if n else rest
    return total if kind is sp.besselk else multiply(monomial(-2 / sp.pi), total)


def _fractional_bessel(kind: type, order: sp.Rational, x: Series) -> Series:
    """DLMF 10.2.2, 10.2.3, 10.25.2 and 10.27.4."""
    half = multiply(monomial(sp.S.Half), x)
    square = multiply(monomial(1 if kind in (sp.besseli, sp.besselk) else -1), multiply(half, half))

    def first_kind(nu: sp.Rational, factor: sp.Expr) -> Series:
        terms = _composed(lambda k: number_ball(nu + k + 1).real.rgamma() / _fac(k), square)
        return multiply(multiply(monomial(factor), power(half, nu)), terms)

    if kind in (sp.besselj, sp.besseli):
        return first_kind(order, sp.S.One)
    own, other = (sp.cos(sp.pi * order), -1) if kind is sp.bessely else (-sp.pi / 2, sp.pi / 2)
    return add(first_kind(order, own / sp.sin(sp.pi * order)), first_kind(-order, other / sp.sin(sp.pi * order)))


def _fac(n: int) -> arb:
    return arb.fac_ui(n)


_FUNCTIONS: dict[type, Callable[[Series], Series]] = {
    sp.exp: _exp,
    sp.atan: _atan,
    sp.erf: lambda s: _mapped(arb_series.erf, _from_zero(s)),
    sp.sin: lambda s: _mapped(arb_series.sin, _from_zero(s)),
    sp.cos: lambda s: _mapped(arb_series.cos, _from_zero(s)),
    sp.Abs: lambda s: multiply(monomial(_sign(s)), s),
    sp.sign: lambda s: monomial(_sign(s)),
}
_DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    **DEFINITIONS,
    sp.acot: lambda x: sp.atan(1 / x),
    sp.atan2: lambda y, x: 2 * sp.atan(y / (sp.sqrt(x**2 + y**2) + x)),
    sp.erfc: lambda x: 1 - sp.erf(x),
}
