"""SymPy's functions in Arb. Each takes and returns complex balls, on SymPy's principal branches."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from foundsym.model.functions import struveh

NOT_A_NUMBER = acb(arb.nan(), arb.nan())
I = acb(0, 1)

_WIDE = 8  # a ball with fewer right bits is an interval, and its ends bound a monotonic function more tightly
_LOSS_PER_UNIT = 3  # bits that a Bessel series loses for each unit of its argument: 2 log2(e), rounded up


def disk(radius: arb, is_real: bool = False) -> acb:
    """A ball about zero that holds every number up to that size."""
    spread = arb(0, radius.upper()) if radius.is_finite() else arb.nan()
    return acb(spread) if is_real else acb(spread, spread)


def whole_power(z: acb, n: int) -> acb:
    if z.rel_accuracy_bits() > _WIDE or not z.imag.is_zero():
        return z**n
    x = z.real
    if not x.contains(0):
        return acb((x.lower() ** n).union(x.upper() ** n))
    if n < 0:
        return NOT_A_NUMBER
    ends = (x.lower() ** n).union(x.upper() ** n)
    return acb(ends if n % 2 else ends.union(0).nonnegative_part())


def power(z: acb, exponent: acb) -> acb:
    if not (z.imag.is_zero() and z.real.contains(0) and exponent.real > 0):
        return z**exponent
    if z.is_zero():
        return z
    size = (acb(z.abs_upper()) ** exponent).abs_upper().max(0 if z.abs_upper() < 1 else z.abs_upper() ** exponent.real)
    if not exponent.imag.is_zero():
        return disk(size * (arb.pi() * exponent.imag.abs_upper()).exp())
    return acb(size.union(0).nonnegative_part()) if z.real >= 0 else disk(size)


def _bessel(direct: Callable[[acb, acb], acb], bound: Callable[[arb, acb], arb]) -> Callable[[acb, acb], acb]:
    """Far from zero the series cancels, and would blow up the radius of a ball. So the midpoint is taken, with more
    precision, and the radius is carried by a bound on the slope, which is a mean of the two neighbouring orders."""

    def value(order: acb, z: acb) -> acb:
        size, least = abs(order.real).upper(), z.real.lower()
        if not (order.imag.is_zero() and order.rel_accuracy_bits() > _WIDE and least > size.max(2)):
            return direct(z, order)
        is_real, radius = z.imag.is_zero(), z.rad()
        if radius > 0.25:
            return disk(bound(size, z), is_real)
        is_far = least > ctx.prec / 2 + size**2  # then Arb takes the asymptotic series
        with ctx.extraprec(0 if is_far else int(_LOSS_PER_UNIT * float(z.abs_upper().min(ctx.prec))) + 10):
            centre = direct(z.mid(), order)
        return centre + disk(radius * bound(size + 1, z), is_real)

    return value


def _bound_of_k(order: arb, z: acb) -> arb:
    """From K = the integral of exp(-x cosh t) cosh(order t), with cosh t >= 1 + t^2/2."""
    x = z.real.lower()
    return (2 * arb.pi() / x).sqrt() * (order**2 / (2 * x) - x).exp()


def _bound_of_j_and_y(order: arb, z: acb) -> arb:
    """From Schlaefli's integrals, DLMF 10.9.6 and 10.9.7."""
    return z.imag.abs_upper().exp() + 4 / arb.pi() * z.real.lower().exp() * _bound_of_k(order, z)


_besselj, _bessely = _bessel(acb.bessel_j, _bound_of_j_and_y), _bessel(acb.bessel_y, _bound_of_j_and_y)


def _struveh(order: acb, z: acb) -> acb:
    three_halves = acb(fmpq(3, 2))
    with ctx.extraprec(int(_LOSS_PER_UNIT * float(z.abs_upper().min(1000)))):
        return power(z / 2, order + 1) * (-z * z / 4).hypgeom([1], [three_halves, order + three_halves], True)


def _ei(z: acb) -> acb:
    """Of a real argument: real on both halves of the axis, and continued from there."""
    return -(-z).expint(1) if z.real < 0 else z.ei()


def _asinh(z: acb) -> acb:
    """Arb's own formula cancels on a wide ball beside the real axis."""
    if z.imag.is_zero() or z.rel_accuracy_bits() > 20 or z.real.contains(0):
        return z.asinh()
    side = 1 if z.real > 0 else -1
    return side * (side * z + (z * z + 1).sqrt()).log()


def _binomial(n: acb, k: acb) -> acb:
    if k.is_exact() and k.imag.is_zero() and k.real.is_integer() and 0 <= k.real < 10**5:
        return (n - k + 1).rising(k) * (k + 1).rgamma()
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _on_reals(function: Callable[[arb], arb]) -> Callable[[acb], acb]:
    return lambda z: acb(function(z.real)) if z.imag.is_zero() else NOT_A_NUMBER


_SAME_NAME = ("exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acosh atanh sinc erf "
              "erfc erfi gamma")  # fmt: skip
FUNCTIONS: dict[Any, Callable[..., acb]] = {
    **{getattr(sp, name): getattr(acb, name) for name in _SAME_NAME.split()},
    sp.asinh: _asinh,
    sp.acot: lambda z: acb(arb.pi() / 2) if z.is_zero() else (1 / z).atan(),
    sp.acoth: lambda z: (1 / z).atanh(),
    sp.asec: lambda z: (1 / z).acos(),
    sp.acsc: lambda z: (1 / z).asin(),
    sp.factorial: lambda z: (z + 1).gamma(),
    sp.binomial: _binomial,
    sp.beta: lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    sp.loggamma: acb.lgamma,
    sp.polygamma: lambda n, z: z.polygamma(n),
    sp.uppergamma: lambda s, z: z.gamma_upper(s),
    sp.lowergamma: lambda s, z: z.gamma_lower(s),
    sp.besselj: _besselj,
    sp.bessely: _bessely,
    sp.besseli: lambda order, z: z.bessel_i(order),
    sp.besselk: _bessel(acb.bessel_k, _bound_of_k),
    sp.hankel1: lambda order, z: _besselj(order, z) + I * _bessely(order, z),
    sp.hankel2: lambda order, z: _besselj(order, z) - I * _bessely(order, z),
    struveh: _struveh,
    sp.elliptic_k: acb.elliptic_k,
    sp.elliptic_e: lambda *args: (acb.elliptic_e if len(args) == 1 else acb.elliptic_e_inc)(*args),
    sp.elliptic_f: acb.elliptic_f,
    sp.elliptic_pi: lambda *args: (acb.elliptic_pi if len(args) == 2 else acb.elliptic_pi_inc)(*args),
    sp.Si: acb.si,
    sp.Ci: acb.ci,
    sp.Shi: acb.shi,
    sp.Chi: acb.chi,
    sp.Ei: _ei,
    sp.expint: lambda order, z: z.expint(order),
    sp.fresnels: acb.fresnel_s,
    sp.fresnelc: acb.fresnel_c,
    sp.airyai: acb.airy_ai,
    sp.airybi: acb.airy_bi,
    sp.airyaiprime: lambda z: z.airy_ai(derivative=1),
    sp.airybiprime: lambda z: z.airy_bi(derivative=1),
    sp.LambertW: lambda z, branch=acb(0): z.lambertw(int(branch.real.unique_fmpz())),  # noqa: B008
    sp.polylog: lambda s, z: z.polylog(s),
    sp.zeta: acb.zeta,
    sp.erfinv: _on_reals(arb.erfinv),
    sp.DiracDelta: lambda z, *_: NOT_A_NUMBER if z.contains(0) else acb(0),
}
CONSTANTS: dict[sp.Basic, Callable[[], Any]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    sp.I: lambda: I,
}
