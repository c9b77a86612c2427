"""Damped waves over powers of t, from 0 to infinity: strips and punches by Fourier's and Hankel's transforms.

The terms may each diverge at 0. If what diverges cancels, the integral is the sum of their finite parts.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from foundsym.cas.families.terms import coefficients_of, terms_of
from foundsym.cas.families.waves import waves_of
from foundsym.cas.fields import collected, in_lowest_terms
from foundsym.prover.signs import is_positive, sign_of

_Z, _W = sp.Dummy(real=True), sp.Dummy(real=True)
_S = _Z - sp.I * _W


class _Term(NamedTuple):
    """scale t^power exp(-decay t) times the sine or cosine of rate t."""

    scale: sp.Expr
    power: int
    decay: sp.Expr
    rate: sp.Expr
    is_sine: bool

    def part(self, expr: sp.Expr) -> sp.Expr:
        """The wave is a part of exp(-s t); this is its share of a polynomial in s."""
        return self.scale * sp.expand(expr).as_real_imag()[self.is_sine].xreplace({_Z: self.decay, _W: self.rate})


def laplace_integral(f: sp.Expr, t: sp.Symbol) -> tuple[str, sp.Expr] | None:
    terms = _terms(f, t)
    if not terms or not all(map(_converges_far_out, terms)) or not _is_finite_at_zero(terms):
        return None
    return "the Laplace transform of each term", collected(sp.Add(*map(_finite_part, terms)))


def _terms(f: sp.Expr, t: sp.Symbol) -> list[_Term] | None:
    pole = max((-p.exp for p in f.atoms(sp.Pow) if p.base == t and p.exp.is_Integer), default=0)
    if pole <= 0 or f.has(sp.I):
        return None
    waves = waves_of(sp.Add(*(sp.expand_mul(term * t**pole, deep=False) for term in terms_of(f, t))), t)
    if waves is None or any(wave.phase.xreplace({t: sp.S.Zero}) != 0 for wave in waves):
        return None
    return [
        _Term(
            c * sp.exp(growth.xreplace({t: sp.S.Zero})), int(k - pole), -growth.diff(t), phase.diff(t), kind is sp.sin
        )
        for polynomial, growth, kind, phase in waves
        for k, c in coefficients_of(polynomial, t).items()
    ]


def _converges_far_out(term: _Term) -> bool:
    if term.decay != 0:
        return is_positive(term.decay)
    return term.power < -1 or (term.power == -1 and (term.is_sine or bool(sign_of(term.rate))))


def _is_finite_at_zero(terms: list[_Term]) -> bool:
    def weight(power: int) -> sp.Expr:
        lower = (term for term in terms if term.power <= power)
        return sp.Add(*(each.part((-_S) ** (k := power - each.power) / sp.factorial(k)) for each in lower))

    return all(in_lowest_terms(weight(power)) == 0 for power in range(min(term.power for term in terms), 0))


def _finite_part(term: _Term) -> sp.Expr:
    """By the series of the exponential integral, DLMF 8.19.8. Euler's constant cancels with the 1/t."""
    size = term.decay**2 + term.rate**2
    if term.power >= 0:
        return term.part(sp.factorial(term.power) * sp.conjugate(_S) ** (term.power + 1)) / size ** (term.power + 1)
    if size == 0:
        return sp.S.Zero
    count = -term.power - 1
    weight = (-_S) ** count / sp.factorial(count)
    angle = (
        sp.atan2(term.rate, term.decay) if term.decay != 0 else sp.pi / 2 * (sign_of(term.rate) or sp.sign(term.rate))
    )
    return term.part(weight) * (sp.harmonic(count) - sp.log(size) / 2) + term.part(sp.I * weight) * angle
