"""Special functions where Taylor's series fails: at their singular points, and at infinity.

Each remainder is that of the DLMF section cited, rounded up to a simpler bound.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import arb

from foundsym.model.functions import struveh
from foundsym.prover.faults import Unresolved
from foundsym.prover.series.arithmetic import Series, power_series, unknown
from foundsym.prover.series.coefficients import coefficient
from foundsym.prover.series.elementary import cauchy_rest, exp, log, power
from foundsym.prover.signs import is_nonzero

HALF = sp.S.Half
_INVERSE = sp.S.NegativeOne


def _size(value: sp.Expr) -> arb:
    return coefficient(value).ball.abs_upper()


def _rising(a: sp.Expr, k: int) -> sp.Expr:
    return sp.Mul(*(a + j for j in range(k)))


def _hypergeometric(above: list[Any], below: list[Any], small: Series) -> Series:
    if not all(is_nonzero(1 / sp.gamma(b)) for b in below):
        raise Unresolved("no series is known for a function of this order")

    def term(k: int) -> sp.Expr:
        return sp.Mul(*(_rising(a, k) for a in above)) / sp.Mul(*(_rising(b, k) for b in (*below, 1)))

    def value(z: Any) -> Any:
        if len(above) > len(below) and not z.abs_upper() < 1:
            return z / 0
        return z.hypgeom(*([coefficient(c).ball for c in side] for side in (above, below)))

    return power_series(small, term, cauchy_rest(value, coefficient(0).ball))


def _by_first_omitted(small: Series, term: Callable[[int], sp.Expr]) -> Series:
    """For an asymptotic series whose remainder is smaller than the first term left out."""
    return power_series(small, term, lambda count, _: _size(term(count)))


def _quarter_square(x: Series, sign: int) -> Series:
    return x * x * sp.Rational(sign, 4)


def _first_kind_at_zero(order: sp.Expr, x: Series, sign: int) -> Series:
    """J for a sign of -1, and I for +1."""
    if order.is_Integer and order < 0:
        return _first_kind_at_zero(-order, x, sign) * sign**-order
    lead = power(x * HALF, order) * (1 / sp.gamma(order + 1)) if order != 0 else 1
    return _hypergeometric([], [order + 1], _quarter_square(x, sign)) * lead


def _second_kind_at_zero(order: sp.Expr, x: Series, sign: int) -> Series:
    """Y for a sign of -1, and K for +1: DLMF 10.2.3, 10.8.1, 10.27.4 and 10.31.1."""
    if not order.is_Integer:
        if x.near.is_zero(coefficient(sine := sp.sin(sp.pi * order))):
            raise Unresolved("the order of a Bessel function is whole, but not plainly so")
        plus, minus = (_first_kind_at_zero(each, x, sign) for each in (order, -order))
        return (minus - plus) * (sp.pi / 2 / sine) if sign > 0 else (plus * sp.cos(sp.pi * order) - minus) * (1 / sine)
    n, q = abs(int(order)), _quarter_square(x, sign)

    def term(k: int) -> sp.Expr:
        return (sp.digamma(k + 1) + sp.digamma(n + k + 1)) / (sp.factorial(k) * sp.factorial(n + k))

    regular = power_series(q, term, lambda count, reach: 4 * reach.exp() / arb.fac_ui(count))  # term(k) < 4/k!
    regular = regular * power(x * HALF, sp.S(n)) if n else regular
    total = (regular - log(x * HALF) * _first_kind_at_zero(sp.S(n), x, sign) * 2) * (-sign) ** n
    for k in range(n):
        share = sp.factorial(n - k - 1) / sp.factorial(k) * (-sign) ** k
        total += power(x * HALF, sp.S(2 * k - n)) * share if 2 * k != n else share
    reflection = sign**n if order < 0 else 1
    return total * (reflection * (HALF if sign > 0 else -1 / sp.pi))


def _ei_at_zero(x: Series) -> Series:
    return log(x * x.sign()) + x * _hypergeometric([1, 1], [2, 2], x) + sp.EulerGamma


def _expint_at_zero(order: sp.Expr, x: Series) -> Series:
    """DLMF 8.19.10 and 8.19.12."""
    if order == 1:
        return -(log(x) - x * _hypergeometric([1, 1], [2, 2], -x) + sp.EulerGamma)
    if order.is_Integer and order > 1:
        return (exp(-x) - x * _expint_at_zero(order - 1, x)) * (1 / (order - 1))
    if not is_nonzero(sp.sin(sp.pi * order)):
        raise Unresolved("the order of an exponential integral may be whole")
    regular = _hypergeometric([1 - order], [2 - order], -x) * (1 / (1 - order))
    return power(x, order - 1) * sp.gamma(1 - order) - regular


def _struveh_at_zero(order: sp.Expr, x: Series) -> Series:
    if (n := -order - HALF).is_Integer and n >= 0:  # DLMF 11.4.4
        return _first_kind_at_zero(-order, x, -1) * (-1) ** n
    lead = power(x * HALF, order + 1) * (1 / (sp.gamma(3 * HALF) * sp.gamma(order + 3 * HALF)))
    return lead * _hypergeometric([1], [3 * HALF, order + 3 * HALF], _quarter_square(x, -1))


AT_ZERO: dict[Any, Callable[..., Series]] = {
    sp.besselj: lambda order, x: _first_kind_at_zero(order, x, -1),
    sp.besseli: lambda order, x: _first_kind_at_zero(order, x, 1),
    sp.bessely: lambda order, x: _second_kind_at_zero(order, x, -1),
    sp.besselk: lambda order, x: _second_kind_at_zero(order, x, 1),
    struveh: _struveh_at_zero,
    sp.Si: lambda x: x * _hypergeometric([HALF], [3 * HALF, 3 * HALF], _quarter_square(x, -1)),
    sp.Ci: lambda x: (
        log(x) + (q := _quarter_square(x, -1)) * _hypergeometric([1, 1], [2, 2, 3 * HALF], q) + sp.EulerGamma
    ),
    sp.Ei: _ei_at_zero,
    sp.expint: _expint_at_zero,
    sp.elliptic_k: lambda m: _hypergeometric([HALF, HALF], [1], m) * (sp.pi / 2),
    sp.elliptic_e: lambda m: _hypergeometric([-HALF, HALF], [1], m) * (sp.pi / 2),
}


def elliptic_at_one(function: type, gap: Series) -> Series:
    """K or E at m = 1 - gap: DLMF 19.12.1 and 19.12.2. Every coefficient is below 2."""
    is_first = function is sp.elliptic_k

    def weight(k: int) -> sp.Expr:
        second = _rising(HALF, k) / sp.factorial(k) if is_first else _rising(3 * HALF, k) / sp.factorial(k + 1)
        return _rising(HALF, k) / sp.factorial(k) * second

    def shift(k: int) -> sp.Expr:
        steps = k if is_first else k + HALF
        return sp.log(4) - sum((2 * min(steps - j, 1) / sp.S((2 * j + 1) * (2 * j + 2)) for j in range(k + 1)), sp.S(0))

    def rest(count: int, reach: arb) -> arb:
        return 2 / (1 - reach) if reach < 1 else arb.pos_inf()

    total = power_series(gap, lambda k: weight(k) * shift(k), rest) - power_series(gap, weight, rest) * log(gap) * HALF
    return total if is_first else total * gap * HALF + 1


def _hankel_series(order: sp.Expr, x: Series, turn: sp.Expr) -> Series:
    """The sum of a_k (turn/x)^k: DLMF 10.17.1, with the remainders of 10.17(iv) and 10.40(iii)."""

    def term(k: int) -> sp.Expr:
        return sp.Mul(*(turn * (4 * order**2 - (2 * j + 1) ** 2) / (8 * (j + 1)) for j in range(k)))

    def rest(count: int, reach: arb) -> arb:
        return 2 * (count + 1) * _size(term(count)) * (2 * _size(order**2 - HALF**2) * reach).exp()

    return power_series(power(x, _INVERSE), term, rest) * power(x, -HALF)


def _hankel(order: sp.Expr, x: Series, turn: sp.Expr) -> Series:
    return _hankel_series(order, x, turn) * exp((x - sp.pi * (2 * order + 1) / 4) * turn) * sp.sqrt(2 / sp.pi)


def _besselk(order: sp.Expr, x: Series) -> Series:
    return _hankel_series(order, x, sp.S.One) * exp(-x) * sp.sqrt(sp.pi / 2)


def _besseli(order: sp.Expr, x: Series) -> Series:
    """By DLMF 10.34.3 it is K turned by pi, give or take K itself."""
    scale, size = _besselk(order, x).envelope()
    return _hankel_series(order, x, _INVERSE) * exp(x) * (1 / sp.sqrt(2 * sp.pi)) + unknown(x.near, size, scale)


def _bessely(order: sp.Expr, x: Series) -> Series:
    return (_hankel(order, x, sp.I) - _hankel(order, x, -sp.I)) * (-sp.I / 2)


def _struveh(order: sp.Expr, x: Series) -> Series:
    """DLMF 11.6.1. Its remainder needs at least order - 1/2 terms, and a series has two or more."""
    if x.near.sign(5 * HALF - order) < 0:
        raise Unresolved("no bound is known for the Struve function of so high an order")
    series = _by_first_omitted(
        power(x * HALF, sp.S(-2)), lambda k: sp.gamma(k + HALF) / sp.gamma(order + HALF - k) / sp.pi
    )
    return _bessely(order, x) + (series * power(x * HALF, order - 1) if order != 1 else series)


def _erfc(x: Series) -> Series:
    """DLMF 7.12.1."""
    series = _by_first_omitted(power(x, sp.S(-2)), lambda k: (-1) ** k * _rising(HALF, k))
    return series * power(x, _INVERSE) * exp(-x * x) * (1 / sp.sqrt(sp.pi))


def _expint(order: sp.Expr, z: Series) -> Series:
    """DLMF 8.20.2, in the right half-plane or on its edge."""
    if z.near.sign(order) < 0:
        raise Unresolved("no bound is known for an exponential integral of negative order")
    inverse = power(z, _INVERSE)
    return _by_first_omitted(inverse, lambda k: (-1) ** k * _rising(order, k)) * inverse * exp(-z)


def _loggamma(x: Series) -> Series:
    """Stirling's series, DLMF 5.11.1."""
    series = _by_first_omitted(power(x, sp.S(-2)), lambda k: sp.bernoulli(2 * k + 2) / ((2 * k + 2) * (2 * k + 1)))
    return (x - HALF) * log(x) - x + series * power(x, _INVERSE) + sp.log(2 * sp.pi) / 2


def _turned_expint(x: Series, turn: sp.Expr) -> Series:
    return _expint(sp.S.One, x * turn)


AT_INFINITY: dict[Any, Callable[..., Series]] = {  # for a real argument that tends to +infinity
    sp.besselj: lambda order, x: (_hankel(order, x, sp.I) + _hankel(order, x, -sp.I)) * HALF,
    sp.bessely: _bessely,
    sp.besseli: _besseli,
    sp.besselk: _besselk,
    sp.hankel1: lambda order, x: _hankel(order, x, sp.I),
    sp.hankel2: lambda order, x: _hankel(order, x, -sp.I),
    struveh: _struveh,
    sp.erf: lambda x: -_erfc(x) + 1,
    sp.erfc: _erfc,
    sp.expint: _expint,
    sp.Si: lambda x: (_turned_expint(x, sp.I) - _turned_expint(x, -sp.I)) * (-sp.I / 2) + sp.pi / 2,
    sp.Ci: lambda x: (_turned_expint(x, sp.I) + _turned_expint(x, -sp.I)) * -HALF,
    sp.loggamma: _loggamma,
    sp.gamma: lambda x: exp(_loggamma(x)),
}
