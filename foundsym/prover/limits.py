"""Limits, read off a series with a remainder. Values nearby prove nothing: cos(2 pi x) is 1 at every integer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations

import sympy as sp
from flint import arb

from foundsym.prover.faults import Divergent, NotReal, Unresolved
from foundsym.prover.series.arithmetic import Series, TooShort
from foundsym.prover.series.coefficients import Coefficient, coefficient
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import UNIT, Judge, Near, Scale, U, modulus, over
from foundsym.prover.series.sequences import aliased, in_exponentials
from foundsym.prover.signs import sign_of
from foundsym.prover.substitution import substituted

_ORDERS = (2, 4, 8, 16)  # a longer series is needed only where the first terms cancel
_WIDTH = 2.0**-60  # it matters only where a part has a bound and no series


def approach(target: sp.Expr, side: int) -> sp.Expr:
    """A variable that tends to `target` from that side as U tends to zero."""
    return sp.sign(target) / U if target.is_infinite else target + side * U


def limit_of(limit: sp.Limit, is_real: bool, judge: Judge) -> Coefficient:
    """Raises Divergent where there is no finite limit. A side with no real values is left out: x log x has one at 0."""
    inner, symbol, target, direction = limit.args
    if target.is_infinite and (symbol.is_integer or (is_real and is_real_only_at_integers(inner, symbol))):
        n = sp.Dummy(integer=True, positive=True)
        sequence = in_exponentials(substituted(inner, {symbol: sp.sign(target) * n}, is_real), n)
        return limit_at_zero(sequence.xreplace({n: 1 / U}), is_real, judge, is_sequence=True)
    sides = [1] if target.is_infinite else {"+": [1], "-": [-1]}.get(str(direction), [1, -1])
    found: list[Coefficient | Divergent] = []
    for side in sides:
        try:
            found.append(limit_at_zero(substituted(inner, {symbol: approach(target, side)}, is_real), is_real, judge))
        except Divergent as divergence:
            found.append(divergence)
        except NotReal:
            continue
        except Unresolved:
            if target.is_infinite and inner.has(sp.floor, sp.ceiling):
                _compare_sequences(limit, is_real, judge)
            raise
    if not found:
        raise NotReal
    return common_limit(found, judge)


def _compare_sequences(limit: sp.Limit, is_real: bool, judge: Judge) -> None:
    """Raise Divergent if the limits through the integers and through the halves between them differ."""
    inner, symbol, target, _ = limit.args
    n = sp.Dummy(integer=True, positive=True)
    try:
        sequences = (substituted(inner, {symbol: sp.sign(target) * n + shift}, is_real) for shift in (0, sp.S.Half))
        limits = [limit_of(sp.Limit(sequence, n, sp.oo), is_real, judge) for sequence in sequences]
    except ArithmeticError:
        return
    common_limit([*limits], judge)


def is_real_only_at_integers(inner: sp.Expr, n: sp.Symbol) -> bool:
    """As (-1)^n is. (-1)^(2n) and (-1)^floor(n) have real values between them too."""
    powers = [] if inner.has(sp.Piecewise) else inner.atoms(sp.Pow)
    exponents = (power.exp for power in powers if not power.base.has(n) and sign_of(power.base) == -1)
    return any((exponent - n).is_integer or (exponent + n).is_integer for exponent in exponents)


def common_limit(found: list[Coefficient | Divergent], judge: Judge) -> Coefficient:
    """The one limit along several ways in."""
    first, *others = found
    if isinstance(first, Divergent) and all(isinstance(each, Divergent) and each.sign == first.sign for each in others):
        raise first
    near = Near(arb(_WIDTH), 1, False, judge)
    values = [each for each in found if isinstance(each, Coefficient)]
    if len(values) < len(found) or not all(near.is_zero(values[0] + each * coefficient(-1)) for each in values[1:]):
        raise Divergent("has no limit: it depends on the direction")
    return values[0]


def limit_at_zero(expr: sp.Expr, is_real: bool, judge: Judge, is_sequence: bool = False) -> Coefficient:
    """As U tends to zero from above."""
    if is_real and expr.has(sp.I) and not is_sequence:
        raise Unresolved("a part may have no real value")
    for order in _ORDERS:
        try:
            series = series_of(expr, Near(arb(_WIDTH), order, is_real, judge))
            return _limit(aliased(series) if is_sequence else series)
        except Unresolved:
            if order == _ORDERS[-1]:
                raise
    raise AssertionError


def _limit(series: Series) -> Coefficient:
    def settles(scale: Scale) -> bool:
        return scale == UNIT or series.near.growth(scale) < 0

    try:
        return settling_part(series, settles, UNIT, "has no finite limit").split()[1]
    except Divergent as divergence:
        if divergence.sign and series.near.growth(series.leading()[0]) > 0:
            raise Divergent(f"tends to {'-' * (divergence.sign < 0)}infinity", divergence.sign) from None
        raise Divergent(str(divergence)) from None


def settling_part(series: Series, settles: Callable[[Scale], bool], floor: Scale, message: str) -> Series:
    """The series without those terms that would not settle but are zero. Raises Divergent if others remain.

    To settle is to have a finite limit, integral or sum. What keeps its sign and reaches `floor` makes that infinite.
    """
    near = series.near
    if all(scale != UNIT or floor != UNIT for scale in series.errors) and all(map(settles, series.errors)):
        restless = [scale for scale in series.terms if not settles(scale)]
        culprits = [scale for scale in restless if not near.is_zero(series.terms[scale])]
        if not culprits:
            return Series(near, {s: c for s, c in series.terms.items() if s not in restless}, series.errors)
    elif any(map(settles, culprits := series.dominant())):
        raise TooShort
    require_distinct(near, dict.fromkeys([*culprits, *([UNIT] if floor == UNIT else [])]))
    try:
        scale, lead, _ = series.leading()
        is_infinite = near.is_real and scale == modulus(scale) and near.growth(over(scale, floor)) >= 0
        sign = near.sign(lead) if is_infinite else 0
    except Unresolved:
        sign = 0
    raise Divergent(message, sign)


def require_distinct(near: Near, scales: Iterable[Scale]) -> None:
    """Terms cannot cancel if their scales differ, but two scales might only be written differently."""
    for a, b in combinations(scales, 2):
        ratio = over(a, b)
        if all(near.is_zero(coefficient(c)) for c in (ratio.power, ratio.logs, *(c for _, _, c in ratio.phase))):
            raise Unresolved("two terms of a series may cancel")
