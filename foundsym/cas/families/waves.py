"""Polynomials times exponentials, sines and cosines: Fourier coefficients, and beams on springs."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.simplify.fu import TR8

from foundsym.cas.families.terms import coefficients_of, terms_of
from foundsym.cas.fields import collected


class Wave(NamedTuple):
    """polynomial * exp(growth) * wave(phase), where `wave` is sin or cos, and both arguments are linear."""

    polynomial: sp.Expr
    growth: sp.Expr
    wave: type
    phase: sp.Expr


def waves_of(f: sp.Expr, x: sp.Symbol) -> list[Wave] | None:
    moving = {function for function in f.atoms(sp.Function) if function.has(x)}
    is_linear = all(
        isinstance(g, sp.exp | sp.sin | sp.cos | sp.sinh | sp.cosh) and not g.args[0].diff(x).has(x) for g in moving
    )
    if not (is_linear and f.xreplace({function: sp.Dummy() for function in moving}).is_polynomial(x)):
        return None
    f = f.xreplace({g: g.rewrite(sp.exp) for g in moving if isinstance(g, HyperbolicFunction)})
    waves = [_wave(each, x) for term in terms_of(f, x) for each in _as_single_waves(term, x)]
    return None if None in waves else [wave for wave in waves if wave]


def _as_single_waves(term: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    periodic = sp.Mul(
        *(f for f in sp.Mul.make_args(term) if f.has(x) and isinstance(f.as_base_exp()[0], sp.sin | sp.cos))
    )
    single = periodic
    while (flatter := sp.expand_mul(TR8(single), deep=False)) != single:
        single = flatter
    return [term / periodic * each for each in sp.Add.make_args(single)]


def _wave(term: sp.Expr, x: sp.Symbol) -> Wave | None:
    found = Wave(sp.S.One, sp.S.Zero, sp.cos, sp.S.Zero)
    for factor in sp.Mul.make_args(term):
        if factor.is_polynomial(x):
            found = found._replace(polynomial=found.polynomial * factor)
        elif isinstance(factor, sp.exp):
            found = found._replace(growth=found.growth + factor.args[0])
        elif isinstance(factor, sp.sin | sp.cos) and found.phase == 0:
            found = found._replace(wave=type(factor), phase=factor.args[0])
        else:
            return None
    return found


def wave_primitive(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    waves = waves_of(f, x)
    if waves is None:
        return None
    primitive = sp.Add(*(_by_parts(wave, x) for wave in waves))
    return primitive if any(g.has(x) for g in f.atoms(sp.exp)) else _in_hyperbolics(primitive, x)


def _in_hyperbolics(primitive: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """As the integrand was written, so that the exponentials do not have to cancel in floats."""
    growths = {g: sp.factor(g.args[0]) for g in primitive.atoms(sp.exp) if g.has(x)}
    if not growths:
        return primitive
    return collected(primitive.xreplace({g: sp.cosh(growth) + sp.sinh(growth) for g, growth in growths.items()}))


def _by_parts(wave: Wave, x: sp.Symbol) -> sp.Expr:
    """The weights of the cosine and the sine turn once with each integration."""
    rate, frequency = (sp.factor(argument.diff(x)) for argument in (wave.growth, wave.phase))
    weights = coefficients_of(wave.polynomial, x)
    if rate == 0 and frequency == 0:
        return (
            sp.exp(wave.growth)
            * wave.wave(wave.phase)
            * sp.Add(*(c * x ** (k + 1) / (k + 1) for k, c in weights.items()))
        )
    cosine, sine = (sp.S.One, sp.S.Zero) if wave.wave is sp.cos else (sp.S.Zero, sp.S.One)
    size, total = rate**2 + frequency**2, sp.S.Zero
    for step in range(max(weights) + 1):
        cosine, sine = sp.expand(rate * cosine - frequency * sine), sp.expand(frequency * cosine + rate * sine)
        turned = sp.factor(cosine) * sp.cos(wave.phase) + sp.factor(sine) * sp.sin(wave.phase)
        total += (-1) ** step * wave.polynomial.diff(x, step) * sp.factor_terms(turned) / size ** (step + 1)
    return total * sp.exp(wave.growth)
