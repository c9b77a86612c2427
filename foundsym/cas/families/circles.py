"""A plane wave round a circle, times sines and cosines: Bessel's integral, DLMF 10.9.2 and 10.32.3."""

from __future__ import annotations

import sympy as sp

from foundsym.cas.families.terms import terms_of


def circle_integral(f: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> tuple[str, sp.Expr] | None:
    """Over a whole turn, or over a half or a quarter that the symmetry of `f` repeats."""
    outer = [g for g in f.atoms(sp.exp, sp.sin, sp.cos) if g.args[0].has(sp.sin(t), sp.cos(t))]
    if not outer or not _repeats(f, t, low, high):
        return None
    flat = f.xreplace({g: g.rewrite(sp.exp, deep=False) for g in outer if not isinstance(g, sp.exp)})
    values = [_whole_turn(term, t) for term in terms_of(flat, t)]
    return None if None in values else ("Bessel's integral", sp.expand(sp.Add(*values) * (high - low) / (2 * sp.pi)))


def _repeats(f: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> bool:
    is_even, has_half_period = (f.xreplace({t: image}) == f for image in (-t, t + sp.pi))
    if high - low == 2 * sp.pi or (high - low == sp.pi and has_half_period):
        return True
    return low == 0 and is_even and (high == sp.pi or (high == sp.pi / 2 and has_half_period))


def _whole_turn(term: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    """By the Fourier coefficients of exp(c cos t), which are the I(n, c)."""
    if any(g.args[0].has(sp.sin(t)) for g in term.atoms(sp.exp)):
        term = term.xreplace({t: t + sp.pi / 2})
    plane = [g for g in sp.Mul.make_args(term) if isinstance(g, sp.exp) and g.has(sp.cos(t))]
    c = sp.cancel(sp.Add(*(g.args[0] for g in plane)) / sp.cos(t))
    total = sp.S.Zero
    for harmonic in sp.Add.make_args(sp.expand((term / sp.Mul(*plane)).rewrite([sp.sin, sp.cos], sp.exp))):
        weight, wave = harmonic.as_independent(t, as_Add=False)
        if c.has(t) or not (order := sp.cancel(wave.diff(t) / (sp.I * wave))).is_Integer:
            return None
        total += 2 * sp.pi * weight * wave.xreplace({t: sp.S.Zero}) * sp.besseli(abs(order), c)
    return total
