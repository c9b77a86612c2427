"""An infinite series as finitely many terms, with a bound on the rest that holds on the whole domain."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import sympy as sp

from foundsym.cas.hyperbolics import with_limits_apart
from foundsym.model import Grouped, Variable
from foundsym.prover.signs import is_nonnegative, sign_of
from foundsym.sampling.heat import Heat, at_first, first_terms, for_short_time, heat_parts
from foundsym.sampling.values import value_at
from foundsym.stabilise.scaling import balanced
from foundsym.support.errors import InputError

# Below the switch the nearest jump left out weighs exp(-2 pi^2/t) = 1e-43; above it the 16th term, exp(-15.5^2 t).
_SWITCH, _HEAT_TERMS = sp.Rational(1, 5), 15
# On a jump, the nearest one left out weighs only exp(-4 pi^2/t) = 7e-18 at t = 1. The later switch matters where the
# series is taken from its own start, as under a ramp load, since its terms then cancel.
_SWITCH_ON_JUMP = sp.S.One
_COUNTS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
_NEGLIGIBLE = 2.0**-56
_WAVES = (sp.sin, sp.cos, sp.besselj)  # at most 1 in size, for real arguments and orders from 0 up


class Finite(NamedTuple):
    expr: sp.Expr
    notes: tuple[str, ...]


def finite_forms(expr: sp.Expr) -> Iterator[Finite]:
    """Arrangements of `expr` without its series. Raises InputError if one cannot be cut off."""
    cuts = {s: _cut(s) for s in _series_in(expr) if not _as_heat(s)}
    expr = expr.xreplace({s: cut.expr for s, cut in cuts.items()})
    expr = expr.xreplace({s: _closed(s) for s in expr.atoms(sp.Sum) if not s.free_symbols})
    heats = {s: parts for s in _series_in(expr) if (parts := _as_heat(s))}
    notes = tuple(note for cut in cuts.values() for note in cut.notes)
    notes += tuple(_heat_note(parts[0].time, heats) for parts in heats.values())
    for erfc in (sp.erfc, lambda z: 1 - sp.erf(z)) if heats else (sp.erfc,):
        yield Finite(_switched(expr, heats, erfc), notes)


def _series_in(expr: sp.Expr) -> list[sp.Sum]:
    return sorted((s for s in expr.atoms(sp.Sum) if s.free_symbols), key=sp.default_sort_key)


def _as_heat(series: sp.Sum) -> list[Heat] | None:
    parts = heat_parts(series)
    return parts if parts and all(map(_is_within_a_turn, parts)) else None


def _closed(constant: sp.Sum) -> sp.Expr:
    """Such as the steady state of a diffusion, which must cancel exactly against the start of the rest."""
    parts = _as_heat(constant)
    if parts and all(part.time == 0 and part.power > 1 for part in parts):  # these converge absolutely
        return sp.Add(*(_short(part, sp.erfc) for part in parts))
    return constant


def _switch_of(time: sp.Expr, heats: dict[sp.Sum, list[Heat]]) -> sp.Expr:
    places = {part.place for parts in heats.values() for part in parts if part.time == time}
    return _SWITCH_ON_JUMP if places == {0} else _SWITCH


def _is_within_a_turn(part: Heat) -> bool:
    return all(map(is_nonnegative, (part.time, 2 * sp.pi - part.place, 2 * sp.pi + part.place)))


def _heat_note(time: sp.Expr, heats: dict[sp.Sum, list[Heat]]) -> str:
    if time == 0:
        return "The Fourier series is summed to a polynomial"
    long = f"{_HEAT_TERMS} terms of the series, with the rest below 1e-20 of the first"
    switch = _switch_of(time, heats)
    rest = "1e-40" if switch == _SWITCH else "2e-17"
    return (
        f"For {time} above {float(switch)}: {long}. Below: its Poisson sum, with the rest below {rest} of the largest"
    )


def _switched(expr: sp.Expr, heats: dict[sp.Sum, list[Heat]], erfc: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """Each branch is multiplied out as a whole, so that 1 - (1 - 2 sqrt(T/pi)) loses its ones exactly."""
    if not heats:
        return sp.expand_mul(expr, deep=False)
    time = next(iter(heats.values()))[0].time
    alike = {series: parts for series, parts in heats.items() if parts[0].time == time}
    others = {series: parts for series, parts in heats.items() if series not in alike}
    short = expr.xreplace({series: sp.Add(*(_short(part, erfc) for part in parts)) for series, parts in alike.items()})
    short = sp.piecewise_fold(_switched(short, others, erfc) if others else short)
    cases = [(_gathered(value), when) for value, when in getattr(short, "args", ())] if short.is_Piecewise else []
    short = sp.Piecewise(*cases) if cases else _gathered(short)
    if time == 0:
        return short
    long = _switched(expr.xreplace({series: first_terms(series, _HEAT_TERMS) for series in alike}), others, erfc)
    return sp.Piecewise((short, sp.Lt(time, _switch_of(time, heats), evaluate=False)), (long, True), evaluate=False)


def _gathered(value: sp.Expr) -> sp.Expr:
    """With the images of the far jumps summed first: on a drained face they cancel, and leave the rest whole."""
    turned = (f for f in value.atoms(sp.erfc) if is_nonnegative(sp.factor(-f.args[0])))  # SymPy prefers erfc(-z)
    value = sp.expand_mul(value.xreplace({f: 2 - sp.erfc(Grouped(-f.args[0])) for f in turned}))
    images = [term for term in sp.Add.make_args(value) if term.has(sp.erfc, sp.exp)]
    return value - sp.Add(*images) + Grouped(sp.Add(*images)) if value.has(sp.erf) and images[1:] else value


def _short(part: Heat, erfc: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    side = 1 if is_nonnegative(part.place) else sign_of(part.place)
    x = side * part.place if side else abs(part.place)

    def near(jump: int) -> sp.Expr:
        value = at_first(part, x) if part.time == 0 else for_short_time(part, x, jump, erfc)
        if part.power and part.time != 0 and sp.Eq(part.time, 0) != sp.false:  # where erfc may meet 0/0
            value = sp.Piecewise((at_first(part._replace(time=sp.S.Zero), x), sp.Eq(part.time, 0)), (value, True))
        on_jump = sp.Eq(x, 2 * sp.pi * jump)
        if part.power % 2 and on_jump != sp.false:  # every sine is zero there
            return sp.Piecewise((0, on_jump), (value, True))
        return value

    value = near(0) if is_nonnegative(sp.pi - x) else sp.Piecewise((near(0), x <= sp.pi), (near(1), True))
    return part.scale * (side or sp.sign(part.place)) ** (part.power % 2) * value


def _cut(series: sp.Sum) -> Finite:
    """What tends to a constant, as tanh does, has that constant summed apart (Kummer's method).

    Constant series and those of diffusion stay, to be closed with the whole formula in view.
    """
    (n, first, last), *others = series.limits
    if others or series.function.has(sp.Sum) or not first.is_Integer or last != sp.oo:
        raise InputError(f"a kernel needs a closed form for {series}, or a single series from a fixed index")
    index = Variable(f"_{n.name}", first, sp.oo, integer=True)
    term = with_limits_apart(series.function.xreplace({n: index}), index)
    total = sp.S.Zero
    notes: list[str] = []
    for each in sp.Add.make_args(term):
        scale, varying = each.as_independent(index, as_Add=False)
        piece = sp.Sum(varying, (index, first, sp.oo))
        if not piece.free_symbols or _as_heat(piece):
            total += scale * piece
        else:
            count, rest = _enough_terms(varying, index, series)
            total += scale * first_terms(sp.Sum(balanced(varying), (index, first, sp.oo)), count)
            notes.append(f"{count} terms of the series, with the rest below {rest:.0e} of the largest first term")
    return Finite(total, tuple(notes))


def _enough_terms(term: sp.Expr, n: Variable, series: sp.Sum) -> tuple[int, float]:
    """And the bound on the rest, which Arb encloses for a majorant that is free of the parameters."""
    split = sp.Mul.make_args(term)
    groups = [[factor] for factor in split], [[f for f in split if not _is_wave(f)]]
    for majorant in filter(None, (_majorant(each, n) for each in groups)):
        try:
            first = max(abs(value_at(majorant, {n: n.low + k})) for k in range(2))
            for count in _COUNTS:
                if abs(value_at(majorant, {n: n.low + count})) > _NEGLIGIBLE * first:
                    continue
                rest: Any = value_at(sp.Sum(majorant, (n, n.low + count, sp.oo)), {}, 10)
                if rest <= _NEGLIGIBLE * first:
                    return count, max(1.5 * float(rest / first), 1e-300)
        except ArithmeticError:
            continue
    advice = "narrow the ranges, make a ratio such as b/a one variable, or subtract the part that converges slowly"
    raise InputError(f"{series} could not be bounded by {_COUNTS[-1]} terms on its whole domain: {advice}")


def _is_wave(factor: sp.Expr) -> bool:
    base, power = factor.as_base_exp()
    is_bounded = isinstance(base, _WAVES) and not base.has(sp.I) and all(a.is_nonnegative for a in base.args[:-1])
    return base == -1 or bool(is_bounded and power.is_positive)


def _majorant(groups: list[list[sp.Expr]], n: Variable) -> sp.Expr | None:
    sizes = [_largest(sp.Mul(*(factor for factor in group if not _is_wave(factor))), n) for group in groups]
    return None if None in sizes else sp.Mul(*sizes)


def _weak_sign(slope: sp.Expr) -> int:
    """A slope may be zero for the first term."""
    return next((sign for sign in (1, -1) if is_nonnegative(sign * slope)), 0)


def _largest(factor: sp.Expr, n: Variable) -> sp.Expr | None:
    """Its size at the corner of the parameters' ranges towards which it is proved to grow."""
    for x in sorted(factor.free_symbols - {n}, key=sp.default_sort_key):
        base, power = factor.as_base_exp()
        if base == x and is_nonnegative(power):
            end = max(abs(x.low), abs(x.high))
        elif way := (sign_of(factor) or 0) * _weak_sign(sp.factor(factor.diff(x))):
            end = x.high if way > 0 else x.low
        else:
            return None
        factor = factor.xreplace({x: end})
        if factor.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
            return None
    sign = sign_of(factor) if factor.has(n) else None
    return sign * factor if sign else abs(factor)
