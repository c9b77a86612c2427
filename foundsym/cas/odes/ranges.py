"""How far a solution holds: a formula solves an equation only on a stretch where both are analytic."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from foundsym.model.variables import range_of
from foundsym.prover.calculus import bound_variable, cut_inside, path_between
from foundsym.prover.faults import Open
from foundsym.prover.signs import is_nonnegative, sign_of
from foundsym.prover.smoothness import analytic_proof, with_branches_resolved
from foundsym.sampling.loci import roots_of
from foundsym.support.errors import DerivationError

Stretch = tuple[sp.Expr, sp.Expr]
_MOST_CUTS = 3  # one inside another


def _is_at_most(a: sp.Expr, b: sp.Expr) -> bool:
    if a.is_infinite or b.is_infinite:
        return a == -sp.oo or b == sp.oo
    return is_nonnegative(b - a)


def stretch_for(parts: Sequence[sp.Expr], x: sp.Symbol, places: Sequence[sp.Expr]) -> tuple[Stretch, list[sp.Basic]]:
    """The stretch on which all the breaks of `parts` can be found, and the conditions on `x` that lie beyond it.

    It is the declared range, widened to the `places` of the conditions; or else it lies between those places.
    """
    low, high = range_of(x)
    low = low if all(_is_at_most(low, place) for place in places) else _least(places, 1, low)
    high = high if all(_is_at_most(place, high) for place in places) else _least(places, -1, high)
    try:
        breaks_of(parts, x, (low, high))
    except DerivationError:
        first, last = _least(places, 1), _least(places, -1)
        if not places or first == last:
            raise
        breaks_of(parts, x, (first, last))
        return (first, last), [each for each in (x < first, x > last) if each != sp.false]
    return (low, high), []


def _least(places: Sequence[sp.Expr], way: int, *others: sp.Expr) -> sp.Expr:
    """The first of them in the direction `way`; an infinity if that cannot be told."""
    candidates = [*places, *others]
    firsts = (a for a in candidates if all(_is_at_most(way * a, way * b) for b in candidates))
    return next(firsts, -way * sp.oo)


def breaks_of(parts: Sequence[sp.Expr], x: sp.Symbol, stretch: Stretch, cuts: int = _MOST_CUTS) -> list[sp.Expr]:
    """The places between which all `parts` are proved to be analytic. Raises DerivationError."""
    low, high = stretch
    path = path_between(low, high, lambda a, b: bound_variable(x.name, a, b, *parts, *stretch))
    for part in parts:
        try:
            analytic_proof(with_branches_resolved(part.xreplace({x: path.place})), path.s)
        except Open as fault:
            cut = cut_inside(fault.gaps, path, roots_of) if cuts else None
            if cut is None:
                advice = f"narrow the range of {x}, or solve each stretch by itself"
                raise DerivationError(f"{part} could not be shown to be smooth in {x}: {fault}; {advice}") from fault
            before, after = (breaks_of(parts, x, each, cuts - 1) for each in ((low, cut), (cut, high)))
            return [*before, cut, *after]
    return []


def beyond(singular: sp.Expr, x: sp.Symbol, places: Sequence[sp.Expr]) -> sp.Basic:
    """The side of a `singular` point that the conditions do not reach. They must not straddle it."""
    sides = {sign_of(place if place.is_infinite else place - singular) for place in places} - {0}
    if None in sides or len(sides) > 1:
        raise DerivationError(f"the equation is singular at {x} = {singular}, which may lie between the conditions")
    return x >= singular if sides == {-1} else x <= singular
