"""The integral of a series over 0 < u <= width: a singular end, or an infinite tail after t = 1/u."""

from __future__ import annotations

import sympy as sp
from flint import acb, arb, ctx

from foundsym.prover.enclosures.functions import disk
from foundsym.prover.faults import Unresolved
from foundsym.prover.limits import settling_part
from foundsym.prover.series.arithmetic import Series
from foundsym.prover.series.coefficients import coefficient
from foundsym.prover.series.scales import Near, Scale, modulus, times

_BARELY_DIVERGENT = Scale(sp.S.NegativeOne, sp.S.NegativeOne)  # 1/(u log u)
_NEGLIGIBLE = 2.0**-200  # a damped term this small needs only a bound
_BY_PARTS = 24  # times; each gains a factor of the wavelength over the distance


def convergent_part(series: Series, place: str) -> Series:
    """Raises Divergent, which names the `place`, if the integral diverges."""
    message = f"is an integral that diverges {place}"
    return settling_part(series, lambda scale: _converges(series.near, scale), _BARELY_DIVERGENT, message)


def _converges(near: Near, scale: Scale) -> bool:
    if modulus(scale).phase and (growth := near.growth(Scale(phase=scale.phase))):
        return growth < 0
    p, k = next(((p, k) for p, k, c in scale.phase if not near.is_zero(coefficient(c))), (0, 0))
    if p:  # it oscillates, and the integral is about the term over the rate of its phase
        return near.growth(times(modulus(scale), Scale(1 - p, -k))) < 0
    if k or (scale.power.has(sp.I) and near.sign(scale.power + 1) == 0):
        raise Unresolved("an integrand oscillates ever more slowly")
    sign = near.sign(scale.power + 1)
    return sign > 0 or (sign == 0 and bool(scale.logs < -1))


def integral_of(series: Series) -> acb:
    """Of a convergent series."""
    near = series.near
    terms = (value.ball * _integral(near, scale) for scale, value in series.terms.items())
    errors = (size * _absolute_integral(near, scale) for scale, size in series.errors.items())
    return sum(terms, acb(0)) + disk(sum(errors, arb(0)))


def _absolute_integral(near: Near, scale: Scale) -> arb:
    scale = modulus(scale)
    if not scale.phase:
        return _integral(near, scale).abs_upper()
    bounds = [near.width * near.supremum(scale)]
    if not bounds[0] < _NEGLIGIBLE and _has_plain_phase(scale) and not scale.logs:
        bounds.append(_integral(near, scale).abs_upper())
    return min(bounds, key=lambda bound: float(bound.upper()) if bound.is_finite() else float("inf"))


def _has_plain_phase(scale: Scale) -> bool:
    return len(scale.phase) == 1 and not scale.phase[0][1]


def _integral(near: Near, scale: Scale) -> acb:
    rise, logs = (coefficient(value).ball for value in (scale.power + 1, scale.logs))
    edge = -near.width.log()
    if not scale.phase:
        if near.is_zero(coefficient(scale.power + 1)):
            return -(acb(edge) ** (logs + 1)) / (logs + 1)
        return (rise * edge).gamma_upper(logs + 1) / rise ** (logs + 1) if scale.logs else (-rise * edge).exp() / rise
    if modulus(scale).phase:
        bound = near.width * near.supremum(scale)
        if bound < _NEGLIGIBLE or not _has_plain_phase(scale) or (scale.logs and bound.is_finite()):
            return disk(bound)
    if not _has_plain_phase(scale):
        raise Unresolved("an integrand oscillates at a rate that has several terms")
    if scale.logs:
        return _by_parts(near, scale)
    [(p, _, rate)] = scale.phase
    with ctx.extraprec(2 * ctx.prec):  # Arb's series for the exponential integral cancels at moderate arguments
        pace, rise, width = coefficient(-p).ball, coefficient(scale.power + 1).ball, acb(near.width)
        return width**rise / pace * (-coefficient(rate).ball / width**pace).expint(1 + rise / pace)


def _by_parts(near: Near, scale: Scale) -> acb:
    """The integral of g exp(P) is [g exp(P)/P'], less that of (g/P')' exp(P), which is smaller."""
    [(p, _, rate)] = scale.phase
    slope, total, power = coefficient(rate * p).ball, acb(0), scale.power
    weights = {scale.logs: acb(1)}
    for _ in range(_BY_PARTS):
        power += 1 - p
        following: dict[sp.Expr, acb] = {}
        for logs, weight in weights.items():
            total += weight / slope * near.value(Scale(power, logs, scale.phase))
            for lower, factor in ((logs, -power), (logs - 1, logs)):
                if factor:
                    following[lower] = following.get(lower, 0) + weight / slope * coefficient(factor).ball
        power, weights = power - 1, following
    damping = near.supremum(Scale(phase=scale.phase))
    rest = (weight.abs_upper() * _absolute_integral(near, Scale(power, logs)) for logs, weight in weights.items())
    return total + disk(damping * sum(rest, arb(0))) if near.sign(power + 1) > 0 else acb("nan")
