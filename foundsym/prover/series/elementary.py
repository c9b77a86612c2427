"""Powers, logarithms and exponentials of a series, and any function that is analytic where the series tends."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from flint import acb, arb

from foundsym.model.hazards import divisors_of
from foundsym.prover.enclosures.balls import Pass, ball_of
from foundsym.prover.enclosures.functions import NOT_A_NUMBER, disk
from foundsym.prover.faults import NotReal, Singular, Unresolved
from foundsym.prover.series.arithmetic import Series, power_series, single, unknown
from foundsym.prover.series.coefficients import Coefficient, coefficient
from foundsym.prover.series.scales import ZERO, Near, Scale, modulus, raised, scale_of
from foundsym.prover.signs import is_nonzero

Z = sp.Dummy("z", complex=True)  # the argument in a template of a function; its centre may be complex

_LOG = Scale(ZERO, sp.S.One)
_STEEPNESS = 40  # exp(-exp(x)) is bounded by this power of exp(-x), which outlasts any factor met in practice


def taylor(template: sp.Expr, centre: Coefficient, small: Series) -> Series:
    """`template` at Z = centre + small. It must be analytic at the centre."""

    def at_centre(slope: sp.Expr) -> sp.Expr:
        gaps = (gap.xreplace({Z: centre.exact}) for gap in divisors_of(slope) - divisors_of(template))
        if any(small.near.is_zero(coefficient(gap)) for gap in gaps):  # as the m in the slope of K(m) may be
            raise Unresolved("a term of a series is 0/0")
        return slope.xreplace({Z: centre.exact})

    def term(k: int) -> Coefficient:
        slope = _taylor_term(template, k)
        return Coefficient(_ball_at(slope, centre.ball), lambda: at_centre(slope))

    return power_series(
        small, term, cauchy_rest(lambda z: _ball_at(template, z, True, small.near.is_real), centre.ball)
    )


def cauchy_rest(function: Callable[[acb], acb], centre: acb) -> Callable[[int, arb], arb]:
    """Cauchy's estimate, on the largest circle tried that stays clear of singularities."""

    def rest(count: int, reach: arb) -> arb:
        radius, best = centre.abs_upper().max(2).max(4 * reach) if centre.is_finite() else arb(0), arb.pos_inf()
        for _ in range(60):
            radius = (radius / 2).mid()
            if not radius > reach:
                break
            size = function(centre + disk(radius)).abs_upper()
            bound = size / radius**count / (1 - reach / radius)
            if best.is_finite() and not bound < best:
                break
            best = bound if bound.is_finite() else best
        return best

    return rest


@lru_cache(maxsize=4096)
def _taylor_term(template: sp.Expr, k: int) -> sp.Expr:
    if k == 0:
        return template
    slope = _taylor_term(template, k - 1).diff(Z) / k
    if slope.has(sp.Derivative, sp.Subs):
        raise Unresolved(f"no series is known for {template.func.__name__}")
    if template.has(sp.elliptic_k, sp.elliptic_e, sp.elliptic_f, sp.elliptic_pi):
        return sp.cancel(slope)  # or each derivative is twice the size of the last
    return sp.expand_mul(slope) if k > 1 else slope


def _ball_at(template: sp.Expr, z: acb, smooth: bool = False, is_real: bool = False) -> acb:
    if not z.is_finite() or template.free_symbols - {Z}:
        return NOT_A_NUMBER
    try:
        return ball_of(template, Pass({Z: z}, is_real, smooth))
    except ArithmeticError:
        return NOT_A_NUMBER


def power(x: Series, exponent: sp.Expr) -> Series:
    near = x.near
    if exponent.is_Integer and exponent > 0:
        if exponent == 1:
            return x
        half = power(x, exponent // 2)
        return half * half * x if exponent % 2 else half * half
    if x.vanishes():
        if near.sign(exponent) > 0:
            return x
        raise Singular
    scale, lead, small = x.leading()
    if not exponent.is_integer:
        if near.is_real and near.sign(lead) < 0:
            require_fractional(exponent)
        _keep_off_cut(near, scale, lead, small)
    size = Coefficient(lead.ball ** coefficient(exponent).ball, lambda: lead.exact**exponent)
    return taylor((1 + Z) ** exponent, coefficient(0), small) * single(near, size, raised(scale, exponent))


def require_fractional(exponent: sp.Expr) -> None:
    """A negative number has no real power, unless the exponent is whole. The same goes for a function's order."""
    if not is_nonzero(sp.sin(sp.pi * exponent)):
        raise Unresolved("a negative number may be raised to a whole power")


def log(x: Series) -> Series:
    near = x.near
    if x.vanishes():
        raise Singular
    scale, lead, small = x.leading()
    _keep_off_cut(near, scale, lead, small)
    total = taylor(sp.log(1 + Z), coefficient(0), small) + Coefficient(lead.ball.log(), lambda: sp.log(lead.exact))
    total += single(near, -scale.power, _LOG)
    for p, k, rate in scale.phase:
        total += single(near, rate, Scale(p, k))
    if scale.logs:  # no scale holds log L, but it is below 3 L^(1/8)
        total += unknown(near, 3 * coefficient(scale.logs).ball.abs_upper(), Scale(ZERO, sp.Rational(1, 8)))
    return total


def _keep_off_cut(near: Near, scale: Scale, lead: Coefficient, small: Series) -> None:
    """A root or a logarithm of a product is the product of theirs only while no factor crosses the cut."""
    if scale != modulus(scale):
        raise Unresolved("a root or logarithm is taken of something that turns about zero")
    sign = near.sign(lead)
    if near.is_real and sign < 0:
        raise NotReal
    if sign <= 0 and near.is_zero(lead * coefficient(sp.I) + lead.conjugate() * coefficient(-sp.I)):
        raise Unresolved("a root or logarithm is taken on its branch cut")
    whole = lead.ball * (1 + disk(small.bound()))
    near.is_too_wide |= not (small.bound() < 1 and (near.is_real or whole.real > 0 or not whole.imag.contains(0)))


def exp(x: Series) -> Series:
    near = x.near
    try:
        large, constant, small = x.split()
        scale = _exponential_scale(large)
    except Unresolved:
        return _steep_decay(x)
    return taylor(sp.exp(Z), constant, small) * single(near, 1, scale)


def _exponential_scale(large: dict[Scale, Coefficient]) -> Scale:
    rates = {}
    for shape, rate in large.items():
        if shape.phase or not shape.power.is_Rational or (shape.power == 0 and shape.logs < 1):
            raise Unresolved("an exponent grows in a way that no scale holds")
        rates[shape.power, shape.logs] = sp.expand(rate.exact)
    return scale_of(-rates.pop((ZERO, sp.S.One), ZERO), ZERO, rates)


def _steep_decay(x: Series) -> Series:
    """Only a bound: exp(-y) <= (n/(e y))^n for every y > 0."""
    near = x.near
    scale, lead, small = x.leading()
    if not (scale == modulus(scale) and near.growth(scale) > 0 and near.sign(lead) < 0):
        raise Unresolved("an exponential grows or turns too fast for a series")
    least = -lead.ball.real - lead.ball.abs_upper() * small.bound()
    size = (_STEEPNESS / (arb.const_e() * least)) ** _STEEPNESS if least > 0 else arb.pos_inf()
    return unknown(near, size, raised(scale, -_STEEPNESS))


def wave(x: Series, function: type) -> Series:
    """sin, cos, sinh or cosh."""
    large, constant, small = x.split()
    if not large:
        return taylor(function(Z), constant, small)
    turn = sp.I if function in (sp.sin, sp.cos) else sp.S.One
    forward, backward = exp(x * turn), exp(x * -turn)
    if function in (sp.cos, sp.cosh):
        return (forward + backward) * sp.S.Half
    return (forward - backward) * (1 / (2 * turn))
