"""Transforms of a pressure (a^2 - t^2)^mu on a disk or a strip, as under a rigid punch or in Hertz's contact."""

from __future__ import annotations

import sympy as sp

from foundsym.cas.families.terms import coefficients_of, radicands_of, terms_of
from foundsym.cas.fields import in_lowest_terms
from foundsym.prover.signs import is_positive

_HALF = sp.S.Half


def sonine_integral(f: sp.Expr, t: sp.Symbol, a: sp.Expr) -> tuple[str, sp.Expr] | None:
    """From 0 to `a`."""
    if not (f.has(sp.besselj, sp.sin, sp.cos) and radicands_of(f, t) and is_positive(a)):
        return None
    values = [_of_term(term, t, a) for term in terms_of(f, t)]
    return None if None in values else ("Sonine's first integral, DLMF 10.22.19", sp.Add(*values))


def _of_term(term: sp.Expr, t: sp.Symbol, a: sp.Expr) -> sp.Expr | None:
    """A sine or a cosine is a Bessel function of half order."""
    waves = [wave for wave in term.atoms(sp.besselj, sp.sin, sp.cos) if wave.has(t)]
    roots = [power for power in term.atoms(sp.Pow) if power.base.has(t) and not power.exp.is_integer]
    if len(waves) != 1 or len(roots) != 1:
        return None
    [wave], [root] = waves, roots
    rate, size = sp.cancel(wave.args[-1] / t), in_lowest_terms(root.base / (a**2 - t**2))
    if sp.Tuple(rate, size, root.exp).has(t) or not all(map(is_positive, (rate, size, root.exp + 1))):
        return None
    if isinstance(wave, sp.besselj):
        order, weight = wave.order, term / (wave * root * t ** (wave.order + 1))
    else:
        order = _HALF if isinstance(wave, sp.sin) else -_HALF
        weight = term / (wave * root * t ** (order + _HALF)) * sp.sqrt(sp.pi * rate / 2)
    gap = sp.Dummy(positive=True)
    weight = sp.expand(sp.cancel(weight).xreplace({t: sp.sqrt(a**2 - gap)}))
    if not weight.is_polynomial(gap) or not is_positive(order + 1):
        return None
    powers = coefficients_of(weight, gap).items()
    return size**root.exp * sp.Add(*(c * _first_integral(order, root.exp + k, rate, a) for k, c in powers))


def _first_integral(order: sp.Expr, mu: sp.Expr, rate: sp.Expr, a: sp.Expr) -> sp.Expr:
    """Of t^(order + 1) (a^2 - t^2)^mu J(order, rate t)."""
    top = order + mu + 1
    bessel = sp.besselj(top, a * rate)
    if (top - _HALF).is_Integer:
        bessel = sp.sqrt(2 / sp.pi) * sp.sqrt(a) * sp.sqrt(rate) * sp.expand_func(sp.jn(top - _HALF, a * rate))
    return 2**mu * sp.gamma(mu + 1) * a**top * bessel / rate ** (mu + 1)
