"""Spherical Bessel functions that are spelled in sines and cosines, whose terms diverge at 0 one by one."""

from __future__ import annotations

import sympy as sp

from foundsym.prover.signs import is_positive

_SINE, _COSINE = sp.Dummy("sine"), sp.Dummy("cosine")


def with_spherical_bessels(f: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """For positive `t`, with each factor such as sin t - t cos t in Bessel functions of half order."""
    if not (f.has(sp.sin) and f.has(sp.cos)):
        return f
    kept = {part: sp.Dummy() for part in f.atoms(sp.Function)}  # factor() would multiply out their arguments
    factored = sp.factor(f.xreplace(kept)).xreplace({new: old for old, new in kept.items()})
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(factored))
    found = {base: new for base, count in powers if count.is_Integer and count > 0 and (new := _in_bessels(base, t))}
    return factored.xreplace(found) if found else f


def _in_bessels(factor: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    """The lowest power that has a sine starts a Bessel function, which is taken off. Nothing may be left."""
    angles = {wave.args[0] for wave in factor.atoms(sp.sin, sp.cos) if wave.has(t)}
    if not factor.is_Add or len(angles) != 1:
        return None
    [angle] = angles
    rate, rest = sp.cancel(angle / t), factor.xreplace({sp.sin(angle): _SINE, sp.cos(angle): _COSINE})
    if rate.has(t) or not is_positive(rate) or not rest.is_polynomial(t, _SINE, _COSINE):
        return None
    degree, total = sp.degree(rest, t), sp.S.Zero
    for power in range(degree + 1):
        order = degree - power  # the highest that grows no faster than the factor
        wave = _riccati(order, rate * t)
        weight = sp.expand(rest).coeff(_SINE).coeff(t, power) / wave.coeff(_SINE).coeff(t, 0)
        rest = sp.expand(rest - weight * t**power * wave)
        half = order + sp.S.Half
        total += weight * sp.sqrt(sp.pi / 2) * rate**half * t ** (power + half) * sp.besselj(half, angle)
    return total if rest == 0 and not total.has(_SINE, _COSINE) else None


def _riccati(order: int, x: sp.Expr) -> sp.Expr:
    """x^(n + 1) j_n(x), which is sqrt(pi/2) x^(n + 1/2) J(n + 1/2, x), by its recurrence."""
    lower, wave = _COSINE / x, _SINE
    for n in range(order):
        lower, wave = wave, sp.expand((2 * n + 1) * wave - x**2 * lower)
    return wave
