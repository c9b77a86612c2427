"""Series of diffusion, Sum(exp(-M^2 t) cos(M x - p pi/2)/M^p), and their form for a short time.

M runs over 1, 2, 3, ... or over 1/2, 3/2, ... At t = 0 the sum is a polynomial between jumps at x = 2 pi k
(DLMF 24.8.1 to 24.8.5). Diffusion smooths each jump into a repeated integral of erfc, which is Poisson's summation.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.simplify.fu import TR8

_HIGHEST_POWER = 8
# Beyond these times, what the closed forms leave out is below exp(-1100) of what they keep.
_SHORT, _LONG = 0.015, 600


class Heat(NamedTuple):
    """`scale` times the series of the module's description. `is_odd` says that M is half an odd number."""

    scale: sp.Expr
    time: sp.Expr
    place: sp.Expr
    power: int
    is_odd: bool


@cache
def heat_parts(series: sp.Sum) -> list[Heat] | None:
    """The series as a sum of such ones, all with one time."""
    (n, first, last), *others = series.limits
    if others or last != sp.oo or not first.is_Integer:
        return None
    M = sp.Dummy(positive=True)
    signs = {p: sp.pi * p.exp for p in series.atoms(sp.Pow) if p.base == -1}
    for is_odd in (False, True):
        index = {n: M + first - (sp.S.Half if is_odd else 1)}
        term = series.function.xreplace({p: sp.cos(angle.xreplace(index)) for p, angle in signs.items()})
        parts = [_part(each, M, is_odd) for each in single_waves(term.xreplace(index))]
        found = [part for part in parts if part]
        if len(found) == len(parts) and len({part.time for part in found}) == 1:
            return found
    return None


def single_waves(term: sp.Expr) -> list[sp.Expr]:
    kept = {power: sp.Dummy() for power in term.atoms(sp.exp, sp.Pow) if not power.has(sp.sin, sp.cos)}
    flat = sp.expand_mul(term.xreplace(kept))
    while (flatter := sp.expand_mul(TR8(flat))) != flat:
        flat = flatter
    return [each.xreplace({new: old for old, new in kept.items()}) for each in sp.Add.make_args(flat)]


def _part(term: sp.Expr, M: sp.Symbol, is_odd: bool) -> Heat | None:
    exponent, phase, rest = sp.S.Zero, sp.S.Zero, sp.S.One
    for factor in sp.Mul.make_args(term):
        if factor.has(M) and isinstance(factor, sp.exp):
            exponent += factor.args[0]
        elif factor.has(M) and isinstance(factor, sp.sin | sp.cos) and phase == 0:
            phase = sp.expand(factor.args[0] - int(isinstance(factor, sp.sin)) * sp.pi / 2)
        else:
            rest *= factor
    scale, shape = sp.factor(rest).as_independent(M, as_Add=False)
    base, power = (M, sp.S.Zero) if shape == 1 else shape.as_base_exp()
    fixed, varying = sp.expand(exponent).as_independent(M, as_Add=True)
    time, place = sp.factor(-varying / M**2), sp.factor(phase.diff(M))
    if base != M or not (power.is_Integer and 0 <= -power <= _HIGHEST_POWER) or sp.Tuple(time, place).has(M, sp.I):
        return None
    turn = phase.xreplace({M: sp.S.Zero}) / sp.pi - power / 2
    return Heat(scale * sp.exp(fixed) * (-1) ** turn, time, place, int(-power), is_odd) if turn.is_Integer else None


def at_first(part: Heat, x: sp.Expr) -> sp.Expr:
    """The polynomial that holds for x between 0 and 2 pi, with the diffusion that does not reach it from a jump."""
    u, p = sp.Dummy(), part.power
    if part.is_odd:
        shape = sp.euler(p - 1, u / (2 * sp.pi)) * p / 4 if p else sp.S.Zero
    else:
        shape = -sp.bernoulli(p, u / (2 * sp.pi)) / 2
    spread = sp.Add(*(part.time**j * shape.diff(u, 2 * j) / sp.factorial(j) for j in range(p // 2 + 1)))
    return sp.expand((2 * sp.pi) ** p / sp.factorial(p) * spread.xreplace({u: x}))


def for_short_time(part: Heat, x: sp.Expr, nearest: int, erfc: Callable[[sp.Expr], sp.Expr] = sp.erfc) -> sp.Expr:
    """For x between 0 and 2 pi, from the jump at 2 pi `nearest` and its two neighbours. `erfc` serves that one."""
    total = at_first(part, x)
    for k in (nearest - 1, nearest, nearest + 1):
        distance = sp.factor(2 * sp.pi * k - x if k > 0 else x - 2 * sp.pi * k)
        sign = (-1) ** (abs(k) * part.is_odd) * (1 if k > 0 else (-1) ** part.power)
        total += sign * sp.pi / 2 * _smoothed(part.power - 1, distance, part.time, erfc if k == nearest else sp.erfc)
    return total


def _smoothed(count: int, y: sp.Expr, t: sp.Expr, erfc: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """(2 sqrt(t))^count times the repeated integral of erfc at y/(2 sqrt(t)), by DLMF 7.18.7."""
    bell, tail = sp.Dummy(), sp.Dummy()
    values = [bell / sp.sqrt(sp.pi * t), tail]
    for k in range(1, count + 1):
        values.append(sp.expand_mul((2 * t * values[-2] - y * values[-1]) / k))
    return values[count + 1].xreplace({bell: sp.exp(-(y**2) / (4 * t)), tail: erfc(y / (2 * sp.sqrt(t)))})


def placed(part: Heat, place: Any) -> tuple[sp.Expr, sp.Expr, int]:
    """A factor, an x between 0 and 2 pi, and its nearest jump, for where `part.place` has the value `place`."""
    sign = -1 if place < 0 else 1
    turns, half = divmod(max(int(sp.ceiling(sp.S(abs(place)) / sp.pi - 1e-19)) - 1, 0), 2)
    factor = sign**part.power * (-1) ** (turns * part.is_odd)
    return factor * part.scale, sign * part.place - 2 * sp.pi * turns, half


def with_extreme_series_closed(expr: sp.Expr, value_of: Callable[[sp.Expr], Any]) -> sp.Expr:
    """For a point where term by term would take too long, or is not needed. `value_of` evaluates there."""
    closed = {}
    for series in expr.atoms(sp.Sum):
        parts = heat_parts(series) if series.free_symbols <= expr.free_symbols else None
        time = value_of(parts[0].time) if parts and parts[0].time != 0 else -1
        if parts and 0 <= time < _SHORT:
            closed[series] = sp.Add(*(_short(part, *placed(part, value_of(part.place)), time == 0) for part in parts))
        elif time > _LONG:
            closed[series] = first_terms(series, 3)
    return expr.xreplace(closed)


@cache
def _short(part: Heat, factor: sp.Expr, x: sp.Expr, nearest: int, is_start: bool) -> sp.Expr:
    if is_start and part.power:  # on a jump the series gives the mean of its sides
        on_jump = at_first(part, x) + (-1) ** (1 + nearest * (1 + part.is_odd)) * sp.pi / 2 * int(part.power == 1)
        return factor * sp.Piecewise((on_jump, sp.Eq(x, 2 * sp.pi * nearest)), (at_first(part, x), True))
    return factor * for_short_time(part, x, nearest)


@cache
def first_terms(series: sp.Sum, count: int) -> sp.Expr:
    [(n, first, _)] = series.limits
    return sp.Add(*(series.function.xreplace({n: first + k}) for k in range(count)))
