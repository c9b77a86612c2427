"""Integrals by the tanh-sinh rule between their breakpoints, and a test of divergence where the rule fails."""

from functools import cache
from itertools import pairwise

import sympy as sp
from mpmath import mp

from fuzzing.oracle.breakpoints import breakpoints
from fuzzing.oracle.faults import Divergent, Fault, Singular, Unsure
from fuzzing.oracle.limits import is_close
from fuzzing.oracle.numbers import add, is_complex

_TOLERANCE = 1e-7
_LAST_NODE = 3.5  # which lies 1e-23 from its end


def integral_value(evaluator, integral, point):
    *inner, (t, low, high) = integral.limits
    integrand = sp.Integral(integral.function, *inner) if inner else integral.function
    low, high = (_end(evaluator, end, point) for end in (low, high))
    return weighted_integral(evaluator, integrand, t, low, high, point)


def weighted_integral(evaluator, integrand, t, low, high, point, weight=lambda _: 1):
    """The integral of `integrand` times a smooth function `weight`."""
    if low == high or (mp.isfinite(high - low) and not add(high, -low)):
        return mp.zero
    if high < low:
        return -weighted_integral(evaluator, integrand, t, high, low, point, weight)

    def f(place):
        return evaluator.value(integrand, {**point, t: place}) * weight(place)

    places = breakpoints(evaluator, integrand, t, low, high, point)
    if places == [-mp.inf, mp.inf]:
        places.insert(1, mp.zero)
    pieces = list(pairwise(places))
    _require_a_value(f, pieces)
    for a, b in pieces:
        _require_convergence(f, a, b)
        _require_convergence(f, b, a)
    return mp.fsum(_piece(f, a, b, evaluator.is_thorough) for a, b in pieces)


def _end(evaluator, end, point):
    if end in (sp.oo, -sp.oo):
        return mp.inf * int(sp.sign(end))
    value = evaluator.value(end, point)
    if is_complex(value):
        raise Unsure("a complex path")
    return value


def _place(end, other, share):
    """The place that lies `share` of the way from `end` to `other`, and its rate of change with `share`."""
    if mp.isinf(end):
        return other + mp.sign(end) * (1 - share) / share, 1 / share**2
    if mp.isinf(other):
        return end + mp.sign(other) * share / (1 - share), 1 / (1 - share) ** 2
    return end + (other - end) * share, abs(other - end)


def _require_a_value(f, pieces):
    """Raises Singular if the integrand is singular everywhere, and NotReal if it is complex inside some piece."""
    singular = 0
    for a, b in pieces:
        for share in (1 / mp.e, 1 / mp.sqrt(2)):
            try:
                f(_place(a, b, share)[0])
            except Singular:
                singular += 1
    if singular == 2 * len(pieces):
        raise Singular("an integrand is singular everywhere")


def _require_convergence(f, end, other):
    """Raises Divergent if the integrand keeps its sign and is at least 1/distance, or goes on repeating for ever."""
    masses = []
    try:
        for digits in mp.linspace(mp.dps / 6, mp.dps / 3, 9):
            share = mp.mpf(10) ** -digits
            place, rate = _place(end, other, share)
            masses.append(f(place) * rate * share)
            if len(masses) > 1 and not is_no_smaller(masses[-1], masses[-2]):
                break
        else:
            raise Divergent("an integral diverges")
        if mp.isinf(end) and _repeats(f, mp.sign(end)):
            raise Divergent("an integral oscillates for ever")
    except (Singular, Unsure):
        return


def is_no_smaller(later, earlier):
    """Whether `later` has the direction of `earlier`, and at least its size."""
    return bool(earlier) and mp.re(later / earlier) > 1 - 1e-4


def _repeats(f, sign):
    for start in (1000 + mp.e, 2000 + mp.euler):
        value = f(sign * start)
        if abs(value) < 1e-3 or not is_close(value, f(sign * (start + 720720 * mp.pi)), 1e-20):
            return False
    return True


def _piece(f, a, b, is_thorough):
    first_level, last_level = (5, 7) if is_thorough else (2, 5)
    total = size = mp.zero
    for level in range(last_level + 1):
        terms = [_term(f, *ends, *node) for node in _nodes(level) for ends in ((a, b), (b, a))]
        previous = total
        total = total / 2 + mp.fsum(terms)
        size = size / 2 + mp.fsum(terms, absolute=True)
        allowed = _TOLERANCE * min(size, max(1, abs(total)))
        if level >= first_level and abs(total - previous) <= allowed:
            if max(map(abs, terms[-2:])) > 10 * allowed:
                raise Unsure("an integral has too much weight at an end")
            return total
    raise Unsure("a quadrature did not converge")


def _term(f, end, other, share, weight):
    place, rate = _place(end, other, share)
    try:
        return f(place) * rate * weight
    except Fault as fault:
        if share < 1e-12:  # rounding may put such a node on the end, or past it
            return mp.zero
        if isinstance(fault, Singular | Divergent):
            raise Unsure("a node fell on a singular point") from None
        raise


@cache
def _nodes(level):
    """The nodes that this level adds on half of the range, as (share of the range, weight)."""
    nodes = []
    with mp.workdps(30):
        step = mp.mpf(2) ** -(level + 1)
        count = int(_LAST_NODE / step)
        for index in range(count + 1) if level == 0 else range(1, count + 1, 2):
            share = 1 / (1 + mp.exp(mp.pi * mp.sinh(index * step)))
            weight = step * mp.pi * mp.cosh(index * step) * share * (1 - share)
            nodes.append((share, weight if index else weight / 2))  # both halves hold the middle
    return nodes
