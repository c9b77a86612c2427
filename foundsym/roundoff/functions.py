"""How each library function carries a value's range and error on, before its own error is added."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from foundsym.roundoff import intervals
from foundsym.roundoff.boxes import Box
from foundsym.roundoff.faults import Unprovable, Unsettled
from foundsym.roundoff.intervals import Interval, hull, product
from foundsym.roundoff.values import (
    INF,
    NEGLIGIBLE_ERROR,
    UNIT,
    Value,
    blame_for,
    flat,
    log_range,
    rescale,
    tighten,
)

_LEVEL = 64  # log2 of an argument past which atan, tanh and erf are within NEGLIGIBLE_ERROR of their limits
_FAINT = -200  # log2 of an underflow error of an argument that is too small to change the function's slope
_NEAR_ZERO = 1.5  # an argument up to which a function that is linear at zero keeps the argument's monomial
_LINEAR = 1e-100  # an argument below which f(x)/x is f'(0), to far within an interval's slack
_QUARTER_TURN = 1.5707  # just below pi/2
_LARGEST_EXP = 709.0  # just below the logarithm of the largest float
_MOST_ANGLE = 1e4  # up to it, a sum with pi/2 or a quotient by pi is off by less than _ANGLE_SLACK
_ANGLE_SLACK = 1e-11


class _Curve(NamedTuple):
    """A function and the size of its derivative. Both are monotone on each side of zero, within `domain`.

    is_linear_at_zero  it is zero there, and value(x)/x is monotone on each side
    gentle_from        from this argument up |x f'| <= |f|, so it does not amplify a relative error
    levels_off         it has a finite limit at each infinity
    grows_slowly       it is at most log(4 |x|) for a large argument
    """

    value: Callable[[float], float]
    slope: Callable[[float], float]
    domain: tuple[float, float] = (-INF, INF)
    is_linear_at_zero: bool = True
    gentle_from: float = INF
    levels_off: bool = False
    grows_slowly: bool = False


def _exp(x: float) -> float:
    """exp, with no overflow error and no underflow to zero."""
    if x > _LARGEST_EXP + 0.7:  # exp is above 1e308 there, where an interval's lower end stops
        return INF
    return math.exp(max(x, -_LARGEST_EXP))


def _expm1(x: float) -> float:
    return math.expm1(x) if x < _LARGEST_EXP else _exp(x)


def _inverse(x: float) -> float:
    return 1 / x if x else INF


def _erf_slope(x: float) -> float:
    return 2 / math.sqrt(math.pi) * _exp(-x * x)


def _asin_slope(x: float) -> float:
    return _inverse(math.sqrt((1 - x) * (1 + x)))


_CURVES = {
    "atan": _Curve(math.atan, lambda x: 1 / (1 + min(x * x, 1e300)), gentle_from=-INF, levels_off=True),
    "tanh": _Curve(math.tanh, lambda x: min(1, 4 * _exp(-2 * abs(x))), gentle_from=-INF, levels_off=True),
    "erf": _Curve(math.erf, _erf_slope, gentle_from=-INF, levels_off=True),
    "asinh": _Curve(math.asinh, lambda x: 1 / math.hypot(1, x), gentle_from=-INF, grows_slowly=True),
    "log1p": _Curve(math.log1p, lambda x: 1 / (1 + x), (-1 + UNIT, INF), gentle_from=0, grows_slowly=True),
    "expm1": _Curve(_expm1, _exp),
    "sinh": _Curve(math.sinh, math.cosh, (-_LARGEST_EXP, _LARGEST_EXP)),
    "asin": _Curve(math.asin, _asin_slope, (-1, 1)),
    "atanh": _Curve(math.atanh, lambda x: 1 / ((1 - x) * (1 + x)), (-1 + UNIT, 1 - UNIT)),
    "tan": _Curve(math.tan, lambda x: math.cos(x) ** -2, (-_QUARTER_TURN, _QUARTER_TURN)),
    "sin": _Curve(math.sin, math.cos, (-_QUARTER_TURN, _QUARTER_TURN), gentle_from=-INF),
    "cosh": _Curve(math.cosh, lambda x: abs(math.sinh(x)), (-_LARGEST_EXP, _LARGEST_EXP), is_linear_at_zero=False),
    "acos": _Curve(math.acos, _asin_slope, (-1, 1), is_linear_at_zero=False),
    # Past 1e150 the product in the slope would overflow, and past 26 erfc would underflow.
    "acosh": _Curve(math.acosh, lambda x: _inverse(math.sqrt((x - 1) * (x + 1))), (1, 1e150), is_linear_at_zero=False),
    "erfc": _Curve(math.erfc, _erf_slope, (-INF, 26), is_linear_at_zero=False),
}


def is_linear_at_zero(name: str) -> bool:
    return name in _CURVES and _CURVES[name].is_linear_at_zero


def apply(name: str, a: Value, box: Box) -> Value:
    """The exact function of the computed argument."""
    if name not in (*_CURVES, "exp", "log", "cos", "floor"):
        raise Unprovable
    if name == "log":
        return _logarithm(a, box)
    if name == "floor":
        return _floor(a, box)
    curve = _CURVES.get(name)
    is_level = curve is not None and curve.levels_off and a.overflow > _LEVEL and not a.may_flip
    if a.underflow > _FAINT:
        raise Unsettled(blame_for(a), is_out_of_range=True)
    if a.may_overflow and not is_level:
        raise Unsettled(blame_for(a), is_out_of_range=True)
    x = rescale(a, flat(len(a.powers)), box)
    reach = _reach(x)
    if name == "exp":
        return _exponential(x)
    if name == "cos" or (name == "sin" and reach.mag > _QUARTER_TURN):
        return _wave(name, x, reach)
    curve = _CURVES[name]
    if reach.low < curve.domain[0] or reach.high > curve.domain[1]:
        raise Unsettled(x.depends)
    return _along(curve, a, x, reach, box)


def _reach(x: Value) -> Interval:
    """An interval that holds the exact argument and the computed one."""
    if x.relative == 0:
        return x.factor
    if x.relative < INF:
        return intervals.multiply(x.factor, hull(1 - x.relative * UNIT, 1 + x.relative * UNIT))
    return intervals.add(x.factor, hull(-x.absolute * UNIT, x.absolute * UNIT))


def _along(curve: _Curve, a: Value, x: Value, reach: Interval, box: Box) -> Value:
    """The mean value theorem. `x` is the argument `a` without a monomial."""
    places = [*reach, 0.0] if reach.sign == 0 else list(reach)
    slope = hull(*map(curve.slope, places)).mag
    underflow = a.underflow + math.log2(max(2 * slope, 1)) if a.may_underflow else -INF
    levelling = NEGLIGIBLE_ERROR if a.may_overflow else 0
    relative = a.relative + levelling if reach.low >= curve.gentle_from else INF
    if curve.is_linear_at_zero and reach.mag <= _NEAR_ZERO:
        ratios = hull(*(curve.value(t) / t if abs(t) > _LINEAR else curve.slope(0) for t in places))
        relative = min(relative, product(a.relative, slope) / ratios.low)
        powers, factor, absolute = a.powers, intervals.multiply(a.factor, ratios), product(a.absolute, slope)
    else:
        # An interval that reaches infinity may stand for a size that the box knows better.
        most = (max(log_range(a, box).high, 0) + 2) * math.log(2) if curve.grows_slowly else INF
        values = [curve.value(t) if math.isfinite(t) else max(-most, min(curve.value(t), most)) for t in places]
        powers, factor = x.powers, hull(*values)
        absolute = product(x.absolute, slope) + product(levelling, factor.mag)
    return tighten(Value(powers, factor, relative, absolute, underflow, may_flip=a.may_flip, depends=x.depends))


def _exponential(x: Value) -> Value:
    """An absolute error of the argument is a relative error of the result."""
    relative = x.absolute + (NEGLIGIBLE_ERROR if x.may_underflow else 0)
    return tighten(Value(x.powers, hull(*map(_exp, x.factor)), relative, INF, depends=x.depends))


def _wave(name: str, x: Value, reach: Interval) -> Value:
    sine, cosine = _sines(reach, 0), _sines(reach, math.pi / 2)
    factor, slope = (sine, cosine) if name == "sin" else (cosine, sine)
    absolute = product(x.absolute, slope.mag)
    return tighten(Value(x.powers, factor, INF, absolute, x.underflow, may_flip=x.may_flip, depends=x.depends))


def _sines(angles: Interval, shift: float) -> Interval:
    """The range of the sine of each angle plus `shift`."""
    if angles.mag >= _MOST_ANGLE:
        return Interval(-1, 1)
    low, high = angles.low + shift - _ANGLE_SLACK, angles.high + shift + _ANGLE_SLACK
    turns = range(math.ceil(low / math.pi - 0.5), math.floor(high / math.pi - 0.5) + 1)
    peaks = [(-1.0) ** turn for turn in turns[:2]]
    return hull(math.sin(low), math.sin(high), *peaks)


def _logarithm(a: Value, box: Box) -> Value:
    """A relative error of the argument is an absolute error of the result."""
    if a.may_underflow or a.may_overflow:
        raise Unsettled(blame_for(a), is_out_of_range=True)
    if a.factor.low <= 0:
        raise Unsettled(a.depends)
    factor = hull(*(end * math.log(2) for end in log_range(a, box)))
    return tighten(Value(flat(len(a.powers)), factor, INF, a.relative, depends=blame_for(a)))


def _floor(a: Value, box: Box) -> Value:
    """Any error of the argument could move it across a jump."""
    if not a.is_exact:
        raise Unsettled(blame_for(a), is_out_of_range=a.may_underflow or a.may_overflow)
    x = rescale(a, flat(len(a.powers)), box)
    low, high = (float(math.floor(end)) if math.isfinite(end) else end for end in x.factor)
    return Value(x.powers, Interval(low, high), spacing=1.0, depends=x.depends)
