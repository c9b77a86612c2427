"""The exact points at which a statement is compared, the likeliest counterexamples first."""

import math
import random
from itertools import product

import sympy as sp

_COMMON = (0, 1, -1, 2, sp.S.Half, sp.pi / 2, sp.pi, -sp.pi / 2, 3, -2, 3 * sp.pi / 2, 2 * sp.pi, 4)
_REACH = 9  # how far into an infinite range the ordinary values go


def points_of(variables, hints):
    rng = random.Random(0)
    values = [_values(variable, hints, rng) for variable in variables]
    ranks = sorted(product(*(range(len(each)) for each in values)), key=sum)
    for rank in ranks:
        yield {variable: each[index] for variable, each, index in zip(variables, values, rank, strict=True)}


def _values(variable, hints, rng):
    low, high = float(variable.low), float(variable.high)
    start = low if math.isfinite(low) else min(high, 0) - _REACH
    stop = high if math.isfinite(high) else max(low, 0) + _REACH
    ends = [end for end, bracket in zip((variable.low, variable.high), variable.ends, strict=True) if bracket in "[]"]
    ends = [end for end in ends if end.is_finite]
    if variable.integer:
        inside = [int(start) + offset for offset in (2, 1, 3, 4, 5)] + [hint + 1 for hint in hints]
    else:  # one in each tenth of the range, so that no wide stretch is missed
        shares = [(tenth + rng.uniform(0.1, 0.9)) / 10 for tenth in (4, 9, 0, 7, 2, 5, 8, 1, 6, 3)]
        inside = [sp.Rational(round(101 * (start + share * (stop - start))), 101) for share in shares]
    candidates = map(sp.sympify, [*hints, *inside[1:3], *_COMMON, *inside[3:]])
    candidates = [sp.sympify(inside[0]), *ends, *candidates]
    allowed = [value for value in candidates if value in ends or low < float(value) < high]
    return list(dict.fromkeys(value for value in allowed if value.is_Integer or not variable.integer))
