"""Limits and derivatives, from values very near the target at a high precision."""

from itertools import pairwise

import sympy as sp
from mpmath import mp

from fuzzing.oracle.faults import Divergent, Fault, NotReal, NoValue, Singular, Unsure

EXTRA_DIGITS = 6  # times the usual number, so that a cancellation of the fifth order leaves some
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # their roots fall in step with no period


def is_close(a, b, tolerance=1e-7):
    return abs(a - b) <= tolerance * max(1, abs(a), abs(b))


def limit_value(evaluator, limit, point):
    inner, symbol, target, direction = limit.args
    depth = mp.dps

    def at(place):
        return evaluator.value(inner, {**point, symbol: place})

    with mp.workdps(EXTRA_DIGITS * depth):
        if target.is_infinite:
            return _at_infinity(at, int(sp.sign(target)), symbol.is_integer, depth)
        centre = evaluator.value(target, point)
        sides = {"+": [1], "-": [-1], "+-": [1, -1]}[str(direction)]
        return _common([_outcome(lambda far, _, side=side: at(centre + side / far), depth) for side in sides])


def _at_infinity(at, sign, is_integer, depth):
    if not is_integer:
        try:
            return _one_way(lambda far, _: at(sign * far), depth)
        except NotReal:
            pass  # the integers may still give real values, as in (-1)^n/n
    return _one_way(lambda far, count: at(sign * (12 * mp.floor(far) + count)), depth)


def _outcome(sample, depth):
    try:
        return _one_way(sample, depth)
    except NoValue as fault:
        return fault


def _common(outcomes):
    """The limit from all sides. One with no real values is left out."""
    kept = [outcome for outcome in outcomes if not isinstance(outcome, NotReal)]
    if not kept:
        raise outcomes[0]
    first, last = kept[0], kept[-1]
    if not isinstance(first, Fault) and not isinstance(last, Fault) and is_close(first, last, 1e-5):
        return first
    if isinstance(first, Divergent) and isinstance(last, Divergent) and first.sign == last.sign:
        raise first
    raise first if first is last else NoValue("the two sides of a limit differ")


def _one_way(sample, depth):
    """The limit of `sample(far, count)` as `far` grows. `count` lets a sequence take every remainder."""
    few = _row(sample, depth // 2, 2) + _row(sample, depth, 4)
    if all(is_close(value, few[-1]) for value in few):
        return few[-1]
    near, nearer, nearest = (_row(sample, digits, len(_PRIMES)) for digits in (depth // 4, depth // 2, depth))
    if _grows(near, nearer, nearest):
        signs = {mp.sign(value) for value in nearer + nearest}
        raise Divergent("a limit is infinite", int(signs.pop()) if signs in ({1}, {-1}) else None)
    if _oscillates(near, nearest):
        raise NoValue("a limit oscillates")
    raise Unsure("a limit is unclear")


def _row(sample, digits, count):
    """Values at `count` places of about the same distance. A fault counts only if it is there at every place."""
    values, faults = [], []
    for index, prime in enumerate(_PRIMES):
        try:
            values.append(sample(mp.sqrt(prime) * mp.mpf(10) ** digits, index))
        except (NotReal, Singular) as fault:
            faults.append(fault)
        if len(values) == count and not faults:
            return values
    if values or len({type(fault) for fault in faults}) > 1:
        raise Unsure("only some values near a limit exist")
    raise faults[0]


def _grows(*rows):
    """At least as fast as a logarithm, whose rise doubles from row to row."""
    first, second, third = (min(map(abs, row)) for row in rows)
    is_rising = second - first > 1e-3 and third - second > 1.8 * (second - first)
    return is_rising and third > max(map(abs, rows[1]))


def _oscillates(near, nearest):
    """It goes up and down, and by as much as it did further away."""
    swing, last_swing = (max(abs(a - b) for a in row for b in row) for row in (near, nearest))
    rises = [mp.re(b - a) + mp.im(b - a) > 0 for a, b in pairwise(nearest)]
    turns = sum(a != b for a, b in pairwise(rises))
    return turns >= 2 and last_swing > 1e-3 and 0.7 * swing < last_swing < 3 * swing


def derivative_value(evaluator, derivative, point):
    """A first derivative. It has no value at a jump, and a kink is passed over."""
    [(x, order)] = derivative.variable_count
    if order != 1:
        raise Unsure("a higher derivative")
    step = mp.mpf(10) ** -mp.dps

    def at(offset):
        return evaluator.value(derivative.expr, {**point, x: point[x] + offset})

    with mp.workdps(3 * mp.dps):
        centre = at(0)
        slopes = []
        for side in (1, -1):
            try:
                rise, longer_rise = at(side * step) - centre, at(side * mp.sqrt(step)) - centre
            except Fault:
                raise Unsure("a derivative at the edge of its function's domain") from None
            is_jump = abs(rise) > 1e-6 and is_close(rise / longer_rise if longer_rise else 0, 1)
            if is_jump and is_inside(evaluator, x, point[x] + side * step):
                raise NoValue("a derivative at a jump")
            slopes.append(side * rise / step)
        if not is_close(*slopes) or abs(slopes[0]) > 1e10:
            raise Unsure("a kink or a cusp")
        return slopes[0]


def is_inside(evaluator, variable, place):
    is_above = variable.low.is_infinite or place > evaluator.value(variable.low, {})
    is_below = variable.high.is_infinite or place < evaluator.value(variable.high, {})
    return is_above and is_below
