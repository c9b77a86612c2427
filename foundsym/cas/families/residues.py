"""A rational function times a wave, by residues: its Fourier integral and its Fourier series, as for springs."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from foundsym.cas.assumptions import interior
from foundsym.cas.families.radicals import positive_root
from foundsym.cas.fields import collected, in_lowest_terms
from foundsym.prover.signs import is_nonnegative, sign_of
from foundsym.sampling.heat import single_waves

_HIGHEST_DEGREE = 4  # of a factor of the denominator; beyond it roots have no useful form


class _Even(NamedTuple):
    """An even function of z: `rational` times the sine or cosine of place z. It falls as z^-`fall`."""

    rational: sp.Expr
    place: sp.Expr
    is_sine: bool
    fall: int


def fourier_integral(f: sp.Expr, t: sp.Symbol) -> tuple[str, sp.Expr] | None:
    """From 0 to infinity: half of the whole line, closed above."""
    z = sp.Dummy()

    def value(part: _Even) -> sp.Expr | None:
        side, poles = sign_of(part.place), _poles(part.rational, z)
        if poles is None or not all(sign_of(y) for _, y in poles) or part.fall < 2 - abs(side or 0):
            return None
        wave = sp.exp(sp.I * z * (side * part.place if side is not None else abs(part.place)))
        total = sp.I * sp.pi * sum(_residue(part, wave, z, pole, poles) for pole in poles if sign_of(pole[1]) == 1)
        return _parts(total)[1] * (side or sp.sign(part.place)) if part.is_sine else _parts(total)[0]

    is_wanted = f.has(sp.sin, sp.cos) or (f.is_rational_function(t) and _has_quartic_below(f, t))
    total = _over_waves(f.xreplace({t: z}), z, value) if is_wanted else None
    return None if total is None else ("residues", total)


def _has_quartic_below(f: sp.Expr, t: sp.Symbol) -> bool:
    """Without one, a rational function has a plain antiderivative."""
    return any(sp.degree(factor, t) == _HIGHEST_DEGREE for factor, _ in sp.factor_list(sp.denom(sp.cancel(f)), t)[1])


def bessel_integral(f: sp.Expr, t: sp.Symbol) -> tuple[str, sp.Expr] | None:
    """From 0 to infinity, as for a plate on springs. J(n, r t) t^(n + 1)/(t^2 + s^2) gives s^n K(n, r s)."""
    bessels, z = [bessel for bessel in f.atoms(sp.besselj) if bessel.has(t)], sp.Dummy()
    if len(bessels) != 1 or f.has(sp.I) or bessels[0].order not in (0, 1):
        return None
    order, rate = bessels[0].order, sp.cancel(bessels[0].argument / t)
    part = _even((f / (bessels[0] * t ** (order + 1))).xreplace({t: z}), z)
    if rate.has(t) or sign_of(rate) != 1 or not part or part.place != 0 or part.fall < 2:
        return None
    poles, total = _poles(part.rational, z) or {}, sp.S.Zero
    if order == 1 and poles.get((sp.S.Zero, sp.S.Zero)) == 2:
        total += sp.cancel(part.rational * z**2).xreplace({z: sp.S.Zero}) / rate
    others = [pole for pole in poles if total == 0 or pole != (0, 0)]
    if not others or not all(poles[x, y] == 1 and sign_of(y) and sign_of(x) is not None for x, y in others):
        return None
    for x, y in (pole for pole in others if sign_of(pole[1]) == 1 and sign_of(pole[0]) != 1):
        s = y - sp.I * x
        u, v = _parts(_residue(part, 2 * z * s**order, z, (x, y), poles))
        K = sp.besselk(order, rate * s)
        total += u * K if x == 0 else 2 * (u * sp.re(K, evaluate=False) - v * sp.im(K, evaluate=False))
    return "partial fractions and DLMF 10.22.46", total


def fourier_sum(series: sp.Sum) -> sp.Expr | None:
    """Over z = 1, 2, 3, ... or 1/2, 3/2, ..., which are the poles of a kernel whose residues are the waves."""
    [(n, first, last)], z = series.limits, sp.Dummy()
    if last != sp.oo or not first.is_Integer:
        return None
    signs = {p: sp.pi * p.exp for p in series.atoms(sp.Pow) if p.base == -1 and p.exp.is_integer}
    for is_odd in (False, True):
        index = {n: z + first - (sp.S.Half if is_odd else 1)}
        term = series.function.xreplace({p: sp.cos(angle.xreplace(index)) for p, angle in signs.items()})
        if (total := _over_waves(term.xreplace(index), z, lambda part: _summed(part, z, is_odd))) is not None:  # noqa: B023
            return total
    return None


def _summed(part: _Even, z: sp.Symbol, is_odd: bool) -> sp.Expr | None:
    """The kernel stays bounded only for a place within one turn."""
    side = 1 if is_nonnegative(part.place) else sign_of(part.place)
    x, poles = side * part.place if side else abs(part.place), _poles(part.rational, z)
    if poles is None or part.fall < 2 or not all(is_nonnegative(2 * sp.pi + way * part.place) for way in (1, -1)):
        return None
    if any(y == 0 and pole != 0 and (2 * pole).is_integer for pole, y in poles):  # it may meet one of the kernel's
        return None
    top = (sp.cos if part.is_sine == is_odd else sp.sin)(z * (sp.pi - x))
    kernel = (-1 if is_odd or part.is_sine else 1) * sp.pi * top / (sp.cos if is_odd else sp.sin)(sp.pi * z)
    total = sp.residue(part.rational * kernel, z, 0)
    total += sum(_residue(part, kernel, z, pole, poles) for pole in poles if pole != (0, 0))
    return -((side or sp.sign(part.place)) ** int(part.is_sine)) * _parts(total)[0] / 2


def _over_waves(f: sp.Expr, z: sp.Symbol, value: Callable[[_Even], sp.Expr | None]) -> sp.Expr | None:
    values = [(part := _even(term, z)) and value(part) for term in ([] if f.has(sp.I) else single_waves(f))]
    return None if not values or None in values else collected(sp.Add(*values))


def _even(term: sp.Expr, z: sp.Symbol) -> _Even | None:
    waves = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.sin | sp.cos) and factor.has(z)]
    wave = waves[0].func(sp.expand(waves[0].args[0])) if waves else sp.S.One
    scale, wave = wave.as_independent(z, as_Add=False)
    rational, phase = scale * term / sp.Mul(*waves[:1]), wave.args[0] if waves else sp.S.Zero
    if not rational.is_rational_function(z) or (place := sp.factor(phase / z)).has(z):
        return None
    rational, is_sine = sp.cancel(rational), isinstance(wave, sp.sin)
    if in_lowest_terms(rational.xreplace({z: -z}) - (-1) ** is_sine * rational) != 0:
        return None
    top, bottom = rational.as_numer_denom()
    return _Even(rational, place, is_sine, sp.degree(bottom, z) - sp.degree(top, z))


def _poles(rational: sp.Expr, z: sp.Symbol) -> dict[tuple[sp.Expr, sp.Expr], int] | None:
    """The order of each, by its real and imaginary part."""
    found: dict[tuple[sp.Expr, sp.Expr], int] = {}
    for factor, order in sp.factor_list(sp.denom(rational), z)[1]:
        if (degree := sp.degree(factor, z)) > _HIGHEST_DEGREE:
            return None
        if degree == _HIGHEST_DEGREE and (corners := _off_both_axes(factor, z)):
            found |= dict.fromkeys(corners, order)
            continue
        stand_ins = interior(factor)
        back = {new: old for old, new in stand_ins.items()}
        roots = [sp.Tuple(*root.as_real_imag()) for root in sp.roots(factor.xreplace(stand_ins), z)]
        if len(roots) != degree or any(root.has(sp.re, sp.im, sp.arg, sp.atan2, sp.Piecewise) for root in roots):
            return None
        found |= {tuple(root.xreplace(back)): order for root in roots}
    return found


def _off_both_axes(quartic: sp.Expr, z: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """The roots of z^4 + 2 b z^2 + c, where b^2 < c, as for a damped oscillator."""
    _, cubic, twice_b, linear, c = sp.Poly(quartic, z).monic().all_coeffs()
    if cubic != 0 or linear != 0 or sign_of(in_lowest_terms(4 * c - twice_b**2)) != 1:
        return []
    x, y = (positive_root((positive_root(c) + way * twice_b / 2) / 2) for way in (-1, 1))
    return [(a * x, b * y) for a in (1, -1) for b in (1, -1)]


def _residue(
    part: _Even, kernel: sp.Expr, z: sp.Symbol, pole: tuple[sp.Expr, sp.Expr], poles: dict[tuple[sp.Expr, sp.Expr], int]
) -> sp.Expr:
    top, bottom = part.rational.as_numer_denom()
    others = sp.Mul(*((z - x - sp.I * y) ** order for (x, y), order in poles.items() if (x, y) != pole))
    count = poles[pole] - 1
    slope = (top * kernel / (sp.LC(bottom, z) * others)).diff(z, count) / sp.factorial(count)
    return slope.xreplace({z: pole[0] + sp.I * pole[1]})


def _parts(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and the imaginary one. SymPy's own method leaves products of complex numbers unsplit."""
    if not value.has(sp.I):
        return value, sp.S.Zero
    if value.is_Add:
        return tuple(sp.Add(*column) for column in zip(*map(_parts, value.args), strict=True))
    if value.is_Mul:
        return reduce(_times, map(_parts, value.args))
    if value.is_Pow and value.exp.is_Integer:
        x, y = _parts(value.base)
        size = sp.factor(x**2 + y**2)
        return reduce(_times, [(x, y) if value.exp > 0 else (x / size, -y / size)] * abs(value.exp))
    if isinstance(value, sp.exp | sp.sin | sp.cos | sp.sinh | sp.cosh):
        x, y = sp.Dummy(real=True), sp.Dummy(real=True)
        inside = dict(zip((x, y), map(sp.factor, _parts(value.args[0])), strict=True))
        return tuple(part.xreplace(inside) for part in value.func(x + sp.I * y).as_real_imag())
    return value.as_real_imag()


def _times(a: tuple[sp.Expr, sp.Expr], b: tuple[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]
