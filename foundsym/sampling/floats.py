"""Seeded floats from a domain. Only exact operations are used, so every machine draws the same."""

from __future__ import annotations

import math
import random
import sys
from collections.abc import Mapping, Sequence

import sympy as sp

from foundsym.model import Variable
from foundsym.model.variables import range_of, value_inside
from foundsym.sampling.values import holds_at
from foundsym.support.errors import InputError

Sample = tuple[float, ...]

_NARROW = 1e-12  # of a range, relative to its place
_DIGITS = 6  # of a moderate point: too many to be special, and few enough for exact arithmetic


def draw_samples(
    variables: Sequence[Variable],
    count: int,
    seed: int = 0,
    requires: Sequence[sp.Basic] = (),
    marks: Mapping[Variable, Sequence[float]] | None = None,
) -> list[Sample]:
    """Up to `count` distinct points: linear, logarithmic, and crowding the ends, zero and `marks`."""
    for variable in variables:
        if not holds_floats(variable):
            raise InputError(f"no float lies in the range of {variable}, {variable.domain}")
    rng = random.Random(seed)
    anchors = [anchors_of(v, (marks or {}).get(v, ())) for v in variables]
    found: dict[Sample, None] = {}
    if len(variables) == 1 and not requires:
        found = {(anchor,): None for anchor in anchors[0]}
    for _ in range(200 * count):
        if len(found) >= count:
            break
        values = [_draw(rng, v, near) for v, near in zip(variables, anchors, strict=True)]
        if len(variables) > 1 and rng.random() < 0.12:
            _bring_together(rng, variables, values)
        values = [_whole(v, x) if v.integer else x for v, x in zip(variables, values, strict=True)]
        if satisfies(requires, variables, values):
            found[tuple(values)] = None
    if not found:
        raise InputError(f"no input satisfies {' and '.join(map(str, requires))}")
    return list(found)


def _whole(variable: Variable, x: float) -> float:
    """The nearest value of an integer variable."""
    low, high = range_of(variable)
    return min(max(float(round(x)), float(low + 1)), float(high - 1)) if math.isfinite(x) else x


def holds_floats(variable: Variable) -> bool:
    low, high = variable.bounds
    return low <= high and low < sys.float_info.max and high > -sys.float_info.max


def moderate_points(symbols: set[sp.Symbol], count: int) -> list[dict[sp.Symbol, sp.Rational]]:
    """Unremarkable points inside the domain, where numerical methods are at ease."""
    rng = random.Random(1)

    def draw(symbol: sp.Symbol) -> sp.Rational:
        plain = (-3.0, 0.0) if symbol.is_nonpositive else (0.0, 3.0)
        low, high = symbol.bounds if isinstance(symbol, Variable) else plain
        low, high = max(low, min(-3, high - 3)), min(high, max(3, low + 3))
        value = low + (high - low) * rng.uniform(0.1, 0.9)
        if not high - low > _NARROW * abs(value):  # floats cannot resolve the range
            return value_inside(symbol, rng.randrange(100))
        if symbol.is_integer:
            return sp.Integer(round(value))
        return sp.Rational(f"{value:.{_DIGITS - min(0, math.floor(math.log10((high - low) / (abs(value) or 1))))}g}")

    ordered = sorted(symbols, key=sp.default_sort_key)
    return [{symbol: draw(symbol) for symbol in ordered} for _ in range(count if ordered else 1)]


def satisfies(requires: Sequence[sp.Basic], variables: Sequence[Variable], values: Sequence[float]) -> bool:
    point = dict(zip(variables, values, strict=True))
    return all(holds_at(condition, point) for condition in requires)


def anchors_of(variable: Variable, marks: Sequence[float] = ()) -> list[float]:
    """The closed ends, zero and the marks, as far as they lie in the domain."""
    low, high = variable.bounds
    if variable.typical:
        marks = [*marks, *variable.typical]
    candidates = [float(variable.low), float(variable.high), 0.0, *marks]
    return list(dict.fromkeys(x for x in candidates if low <= x <= high and not (variable.integer and x % 1 > 0)))


def _draw(rng: random.Random, variable: Variable, anchors: list[float]) -> float:
    low, high = variable.typical or variable.bounds
    if anchors and rng.random() < 0.08:
        return rng.choice(anchors)
    centres = [x for x in (*anchors, low, high) if abs(x) < 1e308 and low <= x <= high]
    while True:
        kind = rng.random()
        if kind < 0.25 and math.isfinite(high - low) and (high - low < 1e300 or not centres):
            value = low + (high - low) * rng.random()
        elif kind < 0.7 and (low > 0 or high < 0) and math.isfinite(high - low):
            least, most = sorted(math.frexp(end)[1] for end in (low, high))
            most = min(most, 60) if rng.random() < 0.5 and least < 60 else most
            least = max(least, -60) if most == 60 else least
            value = math.copysign(_power_of_two(rng, least - 1, most - 1), high)
        else:
            value = _beside(rng, rng.choice(centres or [0.0]), high - low)
        if low <= value <= high:
            return value


def _beside(rng: random.Random, centre: float, width: float) -> float:
    top = math.frexp(width)[1] - 1 if math.isfinite(width) else 1023
    bottom = math.frexp(centre)[1] - 54 if centre else -1022
    middle = max(min(0, top - 3), bottom + 50)
    reach = rng.choice((3, 3, 8, 8, 60, 60, 2100))
    least, most = max(bottom, middle - reach), min(top, middle + reach)
    return centre + rng.choice((-1, 1)) * _power_of_two(rng, min(least, most), most)


def _power_of_two(rng: random.Random, least: int, most: int) -> float:
    return math.ldexp(1 + rng.random(), rng.randint(least, min(most, 1023)))


def _bring_together(rng: random.Random, variables: Sequence[Variable], values: list[float]) -> None:
    """Make two arguments equal or nearly so, which is where differences cancel."""
    source, target = rng.sample(range(len(values)), 2)
    gap = rng.choice((0, 1, -1)) * _power_of_two(rng, -50, -2)
    low, high = variables[target].typical or variables[target].bounds
    if low <= values[source] * (1 + gap) <= high:
        values[target] = values[source] * (1 + gap)
