"""The parts of a domain: its inside, its closed faces, and the two sides of a place where something changes."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import sympy as sp

from foundsym.model import Variable
from foundsym.model.hazards import BINDERS, WITH_ORDER, Kind, hazards_at, hazards_in, parts_of
from foundsym.model.variables import variable_for
from foundsym.prover.signs import is_positive, is_real

STEP = sp.Dummy("step", positive=True)  # a small distance into the domain
_MARGIN = sp.Rational(1, 10**6)  # of an end's size, by which a range is widened to take that end in


@dataclass(frozen=True)
class Cell:
    """A part of a domain, as the image of an open box.

    Attributes
    ----------
    values
        Each declared variable as a constant, or in variables whose ranges are open.
    nearby
        The same, with each real that was fixed moved a STEP into the domain.
    """

    values: Mapping[Variable, sp.Expr]
    nearby: Mapping[Variable, sp.Expr]

    @property
    def variables(self) -> list[Variable]:
        return sorted(sp.Tuple(*self.values.values()).free_symbols, key=sp.default_sort_key)

    def with_value(self, v: Variable, value: sp.Expr, inward: int = 0) -> Cell:
        """`inward` is the side on which the domain lies, if a real variable is being fixed."""
        moved = value if v.integer else value + inward * STEP
        values = {declared: each.xreplace({v: value}) for declared, each in self.values.items()}
        return Cell(values, {declared: each.xreplace({v: moved}) for declared, each in self.nearby.items()})


def opened(v: Variable) -> Variable:
    """The inside of a real range; of an integer's, all values but a zero at its end."""
    if v.integer:
        return _widened(v)
    return v if v.ends == "()" else variable_for(v, v.low, v.high)


def _widened(v: Variable) -> Variable:
    """An open range that takes in the closed ends. An end at zero stays out, since a sign is so often needed."""
    low, high = v.low, v.high
    if v.ends[0] == "[" and low != 0:
        low -= 1 if v.integer else abs(low) * _MARGIN
    if v.ends[1] == "]" and high != 0:
        high += 1 if v.integer else abs(high) * _MARGIN
    return v if v.ends == "()" else variable_for(v, low, high, v.integer)


def cells_of(variables: Sequence[Variable], doubtful: Collection[sp.Symbol], is_widened: bool) -> Iterator[Cell]:
    """Cells that cover the domain, the inside first, but for the faces of real variables that are not `doubtful`."""
    choices = []
    for v in variables:
        needs_faces = v.integer or v in doubtful
        inside = _widened(v) if is_widened and needs_faces else opened(v)
        ends = [
            (v.low, 1, v.ends[0] == "[" and inside.low == v.low),
            (v.high, -1, v.ends[1] == "]" and inside.high == v.high),
        ]
        faces = [(end, inward) for end, inward, is_left_out in ends if needs_faces and is_left_out and end.is_finite]
        choices.append([(inside, 0), *faces])
    whole = Cell({v: v for v in variables}, {v: v for v in variables})
    for chosen in product(*choices):
        cell = whole
        for v, (value, inward) in zip(variables, chosen, strict=True):
            cell = cell.with_value(v, value, inward)
        yield cell


def split(cell: Cell, v: Variable, place: sp.Expr) -> list[Cell]:
    """Cells that cover `cell`: below, above and at v = place. None at all if that is no use."""
    if place.has(v) or not place.free_symbols <= set(cell.variables) or not is_real(place):
        return []
    if v.integer:
        return _split_integer(cell, v, place)
    is_above_low = v.low.is_infinite or is_positive(place - v.low)
    is_below_high = v.high.is_infinite or is_positive(v.high - place)
    if place.is_number:
        if not (is_above_low and is_below_high):
            return []
        sides = [variable_for(v, v.low, place), variable_for(v, place, v.high)]
    else:
        sides = [_towards(v, place, v.low, is_above_low, -1), _towards(v, place, v.high, is_below_high, 1)]
    # A limit at the place is taken from each side, since one of them may lie outside a range that was widened.
    return [*(cell.with_value(v, side) for side in sides), *(cell.with_value(v, place, way) for way in (1, -1))]


def _towards(v: Variable, place: sp.Expr, end: sp.Expr, is_beyond: bool, way: int) -> sp.Expr:
    """Sweeps from `place` to the end of the range, if that is known to lie that way; and else without end."""
    if is_beyond and end.is_finite:
        return place + (end - place) * variable_for(v, sp.S.Zero, sp.S.One, name=f"_{v.name}")
    return place + way * variable_for(v, sp.S.Zero, sp.oo, name=f"_{v.name}")


def _split_integer(cell: Cell, n: Variable, place: sp.Expr) -> list[Cell]:
    if place.is_number:
        place = sp.floor(place)
        if not (place.is_Integer and n.low < place < n.high):
            return []
        sides = [variable_for(n, a, b, integer=True) for a, b in ((n.low, place), (place, n.high)) if b - a > 1]
    else:
        if not place.is_integer:
            return []
        distance = variable_for(n, sp.S.Zero, sp.oo, integer=True, name=f"_{n.name}")
        sides = [place - distance, place + distance]
    return [cell.with_value(n, value) for value in (*sides, place)]


def one_by_one(cell: Cell, n: Variable) -> list[Cell]:
    return [cell.with_value(n, sp.Integer(value)) for value in range(n.low + 1, n.high)]


def may_jump_in(expr: sp.Basic, is_real_statement: bool) -> set[sp.Symbol]:
    """The variables in which `expr` may not be continuous up to the faces of the domain, singular points apart.

    What is continuous holds on a face if it holds inside.
    """
    doubtful: set[sp.Symbol] = set()
    for part in parts_of(expr):
        if isinstance(part, BINDERS):
            doubtful |= _of_binder(part, is_real_statement)
        for hazard in hazards_at(part):
            if hazard.gap.is_positive:
                continue
            if hazard.kind == Kind.JUMP or (hazard.has_cut and not is_real_statement):
                doubtful |= hazard.gap.free_symbols
            if isinstance(part, sp.binomial):  # it has a value at some poles of its gamma functions
                doubtful |= part.free_symbols
            if isinstance(part, WITH_ORDER) and part.args[1 if part.is_Pow else 0].free_symbols:  # as 0^x at 0
                doubtful |= part.free_symbols
    return doubtful


def _of_binder(node: sp.Expr, is_real_statement: bool) -> set[sp.Symbol]:
    if not isinstance(node, sp.Integral | sp.Sum) or any(len(limit) != 3 for limit in node.limits):
        return node.free_symbols
    ends = sp.Tuple(*(end for limit in node.limits for end in limit[1:]))
    is_finite_integral = isinstance(node, sp.Integral) and not ends.has(sp.oo, -sp.oo)
    has_plain_ends = not (hazards_in(ends) or ends.has(*BINDERS))
    if is_finite_integral and has_plain_ends and node.function.is_polynomial(*node.variables):
        return may_jump_in(node.function, is_real_statement)  # it is a polynomial in its limits and coefficients
    # It is linear, so it is a polynomial in a variable that its function is a polynomial in.
    return {v for v in node.free_symbols if ends.has(v) or not node.function.is_polynomial(v)}
