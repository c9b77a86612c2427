"""Functions of mpmath numbers, with SymPy's conventions.

A switch must see sin(pi) as zero and sqrt(2)^2 as two. So what lies within rounding error of such a value is snapped
onto it.
"""

import sympy as sp
from mpmath import mp

from fuzzing.oracle.faults import Singular, Unsure

_GUARD_BITS = 24  # that rounding may spoil
_MOST_BITS = 2000  # in the size of an argument; exp(exp(1e20)) would fill the memory


def is_noise(small, large):
    return mp.mag(small) < mp.mag(large) - mp.prec + _GUARD_BITS


def is_complex(z):
    return isinstance(z, mp.mpc)


def is_extreme(z):
    """Whether it is so large or so small that a sum with it may lose a term."""
    return bool(z) and abs(mp.mag(z)) > mp.prec // 3


def snapped(z):
    """`z` on an axis or on an integer, if only rounding keeps it off."""
    if is_complex(z):
        if is_noise(z.imag, z.real) or not z.imag:
            return snapped(z.real)
        return mp.mpc(0 if is_noise(z.real, z.imag) else snapped(z.real), snapped(z.imag))
    if not 0 <= mp.mag(z) < mp.prec - 2 * _GUARD_BITS:
        return z
    whole = mp.nint(z)
    return whole if is_noise(z - whole, z) else z


def add(*terms):
    total = mp.fsum(terms)
    return mp.zero if is_noise(total, max(terms, key=mp.mag)) else total


def multiply(*factors):
    product = factors[0]
    for factor in factors[1:]:
        product *= factor
    return product


def divide(top, bottom):
    if not bottom:
        raise Singular("a division by zero")
    return top / bottom


def power(base, exponent):
    if not base and mp.re(exponent) < 0:
        raise Singular("a division by zero")
    if not base and is_complex(exponent):
        raise Unsure("zero to a complex power")
    _require_moderate(exponent)
    if mp.mag(exponent) > 20 and base:  # mpmath would multiply it out, which is slow
        return _large_power(base, exponent)
    return base**exponent


def _large_power(base, exponent):
    if not is_complex(base) and base < 0:
        return mp.expjpi(exponent) * mp.exp(exponent * mp.log(-base))
    return mp.exp(exponent * mp.log(base))


def _require_moderate(z):
    if mp.mag(z) > _MOST_BITS:
        raise Unsure("an argument is too large")


def _wave(function):
    def evaluate(z):
        if mp.mag(z) > mp.prec // 2:
            raise Unsure("the phase is lost")
        value = function(z)
        return mp.zero if is_noise(value, z) else value

    return evaluate


def _moderate(function):
    def evaluate(*args):
        _require_moderate(args[-1])
        try:
            return function(*args)
        except ValueError as error:  # which is mpmath's word for a pole of gamma, and for a series that fails
            raise (Singular if "pole" in str(error) else Unsure)(str(error)) from None
        except mp.NoConvergence:
            raise Unsure("a series of mpmath's failed") from None

    return evaluate


def _of_reals(function):
    def evaluate(*args):
        if any(map(is_complex, args)):
            raise Unsure("complex numbers have no order")
        return function(*args)

    return evaluate


def _angle(y, x):
    if not (x or y):
        raise Singular("the angle of zero")
    return mp.atan2(y, x)


def _bessel(function, is_singular_at_zero=True):
    def evaluate(order, z):
        if abs(order) > 50 or (is_singular_at_zero and mp.dps > 150):
            raise Unsure("mpmath is too slow for this order or precision")
        if not z and is_singular_at_zero:
            raise Singular("a Bessel function at zero")
        return function(order, z)

    return _moderate(evaluate)


def _incomplete(function):
    """An elliptic integral. With complex arguments, or at m = 1, the incomplete ones have several conventions."""

    def evaluate(*args):
        if len(args) == 2 and (any(map(is_complex, args)) or args[1] == 1):
            raise Unsure("an elliptic integral at a branch point, or of complex values")
        return function(*args)

    return _moderate(evaluate)


sin, cos = _wave(mp.sin), _wave(mp.cos)
sinh, cosh = _moderate(mp.sinh), _moderate(mp.cosh)

FUNCTIONS = {
    sp.Add: add,
    sp.Mul: multiply,
    sp.Pow: power,
    sp.exp: _moderate(mp.exp),
    sp.log: mp.log,
    sp.sin: sin,
    sp.cos: cos,
    sp.tan: lambda z: divide(sin(z), cos(z)),
    sp.cot: lambda z: divide(cos(z), sin(z)),
    sp.sec: lambda z: divide(1, cos(z)),
    sp.csc: lambda z: divide(1, sin(z)),
    sp.sinh: sinh,
    sp.cosh: cosh,
    sp.tanh: lambda z: divide(sinh(z), cosh(z)),
    sp.coth: lambda z: divide(cosh(z), sinh(z)),
    sp.asin: mp.asin,
    sp.acos: mp.acos,
    sp.atan: mp.atan,
    sp.acot: lambda z: mp.atan(snapped(1 / z)) if z else mp.pi / 2,
    sp.asinh: mp.asinh,
    sp.acosh: mp.acosh,
    sp.atanh: mp.atanh,
    sp.atan2: _of_reals(_angle),
    sp.Abs: abs,
    sp.sign: mp.sign,
    sp.Heaviside: _of_reals(lambda z, at_zero: mp.mpf(z > 0) if z else at_zero),
    sp.floor: _of_reals(_moderate(mp.floor)),
    sp.ceiling: _of_reals(_moderate(mp.ceil)),
    sp.Min: _of_reals(min),
    sp.Max: _of_reals(max),
    sp.KroneckerDelta: lambda a, b: mp.mpf(a == b),
    sp.re: mp.re,
    sp.im: mp.im,
    sp.conjugate: mp.conj,
    sp.arg: lambda z: _angle(mp.im(z), mp.re(z)),
    sp.gamma: _moderate(mp.gamma),
    sp.factorial: _moderate(mp.factorial),
    sp.erf: _moderate(mp.erf),
    sp.erfc: _moderate(mp.erfc),
    sp.erfi: _moderate(mp.erfi),
    sp.Ei: _moderate(mp.ei),
    sp.Si: _moderate(mp.si),
    sp.Ci: _moderate(mp.ci),
    sp.besselj: _bessel(mp.besselj, is_singular_at_zero=False),
    sp.bessely: _bessel(mp.bessely),
    sp.besseli: _bessel(mp.besseli, is_singular_at_zero=False),
    sp.besselk: _bessel(mp.besselk),
    sp.hankel1: _bessel(mp.hankel1),
    sp.hankel2: _bessel(mp.hankel2),
    sp.elliptic_k: _moderate(mp.ellipk),
    sp.elliptic_e: _incomplete(mp.ellipe),
    sp.elliptic_f: _incomplete(mp.ellipf),
}
