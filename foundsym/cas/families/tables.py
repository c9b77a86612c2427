"""Definite integrals that are known without an antiderivative. Each method proves its own conditions."""

from __future__ import annotations

import sympy as sp

from foundsym.cas.families.binomials import beta_integral
from foundsym.cas.families.circles import circle_integral
from foundsym.cas.families.laplace import laplace_integral
from foundsym.cas.families.residues import bessel_integral, fourier_integral
from foundsym.cas.families.sonine import sonine_integral
from foundsym.cas.families.spherical import with_spherical_bessels
from foundsym.cas.families.transforms import hankel_integral


def tabulated(f: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> tuple[str, sp.Expr] | None:
    """The words for the method, and the value."""
    if known := circle_integral(f, t, low, high):
        return known
    if low == -high and f.xreplace({t: -t}) == f:
        half = tabulated(f, t, sp.S.Zero, high)
        return half and (half[0], 2 * half[1])
    if low != 0:
        return None
    if high == sp.oo:
        methods = (hankel_integral, laplace_integral, fourier_integral, bessel_integral, beta_integral, _spherical)
        return next(filter(None, (method(f, t) for method in methods)), None)
    return sonine_integral(f, t, high)


def _spherical(f: sp.Expr, t: sp.Symbol) -> tuple[str, sp.Expr] | None:
    folded = with_spherical_bessels(f, t)
    known = hankel_integral(folded, t) if folded != f else None
    return known and (f"{known[0]}, with the sines and cosines as Bessel functions of half order", known[1])
