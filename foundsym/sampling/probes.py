"""Where a statement is most likely to fail: near the ends, in the corners, and wherever a part of it changes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice, product

import sympy as sp
from sympy.functions.special.bessel import BesselBase

from foundsym.model import Variable
from foundsym.model.functions import struveh
from foundsym.model.hazards import BINDERS, Kind, hazards_in, parts_of
from foundsym.prover.statements import Statement
from foundsym.sampling import points
from foundsym.sampling.floats import moderate_points
from foundsym.sampling.loci import special_places
from foundsym.sampling.peaks import highest_place, suspect_places
from foundsym.sampling.points import Point

_MOST_WHOLE = 130  # integers of a range that are each tried
_MOST_CORNERS, _MOST_PARTS = 16, 16
_BOXES_PER_VARIABLE = 250  # enough to close in on a region of a millionth of each range
_SLOW, _SLOWNESS = (BesselBase, struveh, sp.elliptic_pi, sp.expint), 10  # Arb takes milliseconds for these on a box
_TURNS_ON_A_PLACE = 6  # values of the other variables, until the place lies in the domain
_GRID = 7  # points along each range; a prime keeps them off the simple fractions, which the spot points take


def is_slow(expr: sp.Basic) -> bool:
    return any(isinstance(part, _SLOW) for part in parts_of(expr))


def _boxes_for(expr: sp.Basic) -> int:
    return _BOXES_PER_VARIABLE * len(expr.free_symbols) // (_SLOWNESS if is_slow(expr) else 1)


def _base(variables: Sequence[Variable], turn: int = 0) -> Point:
    return moderate_points(set(variables), turn + 1)[turn]


def _span(v: Variable) -> tuple[sp.Expr, sp.Expr]:
    """The range, or a moderate part of one that is infinite."""
    low = v.low if v.low.is_finite else sp.Min(v.high, 0) - 8
    return low, v.high if v.high.is_finite else sp.Max(v.low, 0) + 8


def _short(value: sp.Expr) -> sp.Expr:
    return value if value.is_Rational else sp.Rational(str(value.n(12)))


def beside_the_ends(variables: Sequence[Variable], share: int) -> Iterator[Point]:
    """One `share` of the range inside each end."""
    for v in variables:
        low, high = _span(v)
        for value in (low + (high - low) / share, high - (high - low) / share):
            yield _base(variables) | {v: _short(value)}


def corners(variables: Sequence[Variable]) -> Iterator[Point]:
    """Both just inside, and on them."""
    for share in (50, sp.oo) if len(variables) > 1 else ():
        spans = map(_span, variables)
        sides = [(low + (high - low) / share, high - (high - low) / share) for low, high in spans]
        for values in islice(product(*sides), _MOST_CORNERS):
            yield dict(zip(variables, map(_short, values) if share != sp.oo else values, strict=True))


def every_integer(statement: Statement) -> Iterator[Point]:
    """Those that it names; and all combinations of a few, or else each variable's values in turn, and the diagonal."""
    variables = statement.variables
    values = {
        v: points.whole_values(v, _MOST_WHOLE if (v.high - v.low).is_finite else 12) for v in variables if v.integer
    }
    named = sorted(sp.Tuple(*statement.sides).atoms(sp.Integer), key=abs, reverse=True)[:_MOST_PARTS]
    yield from (_base(variables) | {v: abs(number)} for v in values for number in named if (v.high - v.low).is_finite)
    if values and math.prod(map(len, values.values())) <= _MOST_WHOLE:
        yield from (_base(variables) | dict(zip(values, each, strict=True)) for each in product(*values.values()))
        return
    for v, own in values.items():
        yield from (_base(variables) | {v: value} for value in own)
        yield from (_base(variables) | dict.fromkeys(values, value) for value in own[:6])


def along_each_range(statement: Statement) -> Iterator[Point]:
    """A grid, the numbers that the statement itself names, the diagonals, and far along an infinite range."""
    variables = statement.variables
    numbers = sorted(
        sp.Tuple(*statement.sides).atoms(sp.Rational) | set(map(sp.Integer, range(4))), key=lambda x: (x.q, abs(x))
    )
    for v in variables:
        low, high = _span(v)
        yield from (_base(variables, k % 2) | {v: _short(low + (high - low) * k / _GRID)} for k in range(1, _GRID))
        named = (x for number in numbers for x in (abs(number), -abs(number)) if low < x < high or v.low < x < v.high)
        yield from (_base(variables) | {v: x} for x in islice(dict.fromkeys(named), 8))
        yield from (_base(variables) | {v: _base(variables)[other]} for other in variables if other.name < v.name)
    for v, far in product(variables, (30, -30, 1000, -1000)):
        if not (v.high - v.low).is_finite:
            yield _base(variables) | {v: sp.Integer(far)}


def turning_places(statement: Statement) -> Iterator[Point]:
    """Where each switch, radicand, divisor and exponent is at its highest and its lowest, inside integrals too."""
    variables = statement.variables
    for gap, enough in islice(dict.fromkeys(_turning_parts(sp.Tuple(*statement.sides), variables)), _MOST_PARTS):
        own = sorted(gap.free_symbols, key=sp.default_sort_key)
        for signed in (gap, -gap) if set(own) & set(variables) and not gap.has(sp.I, *BINDERS) else ():
            if place := highest_place(signed, own, _boxes_for(gap), enough):
                found = points.point_at(own, place)
                yield _base(variables) | {v: found[v] for v in variables if v in found}


def _turning_parts(expr: sp.Basic, variables: Sequence[Variable]) -> Iterator[tuple[sp.Expr, float]]:
    """Each with the height that is enough: a switch need only be seen from both sides."""
    yield from ((hazard.gap, 0.0) for hazard in hazards_in(expr))
    yield from ((part.args[0], math.inf) for part in parts_of(expr) if isinstance(part, sp.exp | sp.cosh))
    for inside in _integrands(expr):
        yield from _turning_parts(inside, variables)


def _integrands(expr: sp.Basic) -> Iterator[sp.Expr]:
    """With the running variable as a Variable from 0 to 1, or from 0 up."""
    for node in parts_of(expr):
        if isinstance(node, sp.Integral) and all(len(limit) == 3 for limit in node.limits):
            f = node.function.replace(sp.Derivative, lambda function, *_: function)  # which has the same hazards
            for depth, (t, low, high) in enumerate(node.limits):
                s = Variable(f"_s{depth}", 0, 1 if (high - low).is_finite else sp.oo)
                if low.is_infinite and high.is_infinite:
                    s = Variable(s.name)
                start = low if not low.is_infinite else high if not high.is_infinite else 0
                f = f.xreplace({t: start + s * (high - low if s.high == 1 else 1 if high.is_infinite else -1)})
            yield f


def outline(statement: Statement) -> sp.Basic:
    """The statement's parts that depend on its variables alone. A pole enters a range where it meets an end."""
    parts = list(statement.sides)
    for f in _integrands(sp.Tuple(*statement.sides)):
        running = f.free_symbols - set(statement.variables)
        for value in (0, sp.S.Half, 1):
            parts += [hazard.gap.xreplace(dict.fromkeys(running, sp.S(value))) for hazard in hazards_in(f)]
    for node in sp.Tuple(*statement.sides).atoms(*BINDERS):
        inner = [hazard.gap for hazard in hazards_in(node.args[0]) if hazard.kind != Kind.KINK]
        inner += [power.base**2 - 1 for power in node.args[0].atoms(sp.Pow) if not power.exp.is_number]
        parts += [*inner, *node.args[0].atoms(sp.Add)]
    return sp.Tuple(*(part for part in parts if part.free_symbols <= set(statement.variables)))


def special_points(statement: Statement) -> Iterator[Point]:
    """On each face, and each set where a divisor or a switch is zero: a statement may fail there alone."""
    for v, place in special_places(statement):
        for turn in range(_TURNS_ON_A_PLACE if place.free_symbols else 1):
            base = _base(statement.variables, turn)
            if points.admitted(point := base | {v: place.xreplace(base)}):
                yield point
                break


def spikes(statement: Statement) -> Iterator[Point]:
    variables = statement.variables
    for place in suspect_places(statement.difference, variables, statement.is_real, _boxes_for(statement.difference)):
        yield points.point_at(variables, place)
