"""The loads of an ODE that act at a point or start there, written with DiracDelta and Heaviside."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from foundsym.cas.families.terms import terms_of
from foundsym.cas.fields import collected, in_lowest_terms
from foundsym.cas.odes.conditions import Row
from foundsym.model.hazards import hazards_in
from foundsym.prover.signs import sign_of
from foundsym.prover.smoothness import with_branches_resolved
from foundsym.support.errors import DerivationError, InputError

_SUDDEN = (sp.DiracDelta, sp.Heaviside)


class Onset(NamedTuple):
    """An `impulse` acts at `place`, and a `load` from there on."""

    place: sp.Expr
    impulse: sp.Expr
    load: sp.Expr


def onsets_of(load: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, list[Onset]]:
    """What acts everywhere, and the rest."""
    load = load.replace(lambda part: part.is_Piecewise and part.has(x), lambda cases: _in_steps(cases, x))
    if not any(switch.has(x) for switch in load.atoms(*_SUDDEN)):
        return load, []
    smooth, onsets = sp.S.Zero, []
    for term in terms_of(load, x):
        switches = [switch for switch in term.atoms(*_SUDDEN) if switch.has(x)]
        if not switches:
            smooth += term
            continue
        gap, size = switches[0].args[0], term / switches[0]
        slope, is_impulse = gap.diff(x), isinstance(switches[0], sp.DiracDelta)
        if size.has(*switches) or slope.has(x) or not (way := sign_of(slope)) or (is_impulse and switches[0].args[1:]):
            raise InputError(f"a load may be a multiple of DiracDelta({x} - a) or Heaviside({x} - a), but not {term}")
        place = sp.expand(x - gap / slope)
        if is_impulse:
            onsets.append(Onset(place, way * size / slope, sp.S.Zero))
        else:
            onsets.append(Onset(place, sp.S.Zero, way * size))
            smooth += size if way < 0 else 0
    return smooth, onsets


def _in_steps(cases: sp.Piecewise, x: sp.Symbol) -> sp.Expr:
    """Of two cases that an inequality parts; any other stays as it is."""
    (first, when), (second, otherwise) = cases.args[0], cases.args[-1]
    if len(cases.args) != 2 or otherwise != sp.true or not isinstance(when, sp.Lt | sp.Le | sp.Gt | sp.Ge):
        return cases
    return second + (first - second) * sp.Heaviside(when.gts - when.lts) if when.has(x) else cases


def require_smooth(expr: sp.Expr, x: sp.Symbol) -> None:
    """A solution that is checked on each side of a switch may still jump there."""
    if any(hazard.is_switch and hazard.gap.has(x) for hazard in hazards_in(with_branches_resolved(expr))):
        advice = f"write a load with Heaviside({x} - a), or solve each stretch by itself"
        raise InputError(f"{expr} changes its form along {x}; {advice}")


def decided_rows(rows_with: Callable[[sp.Expr], list[Row]], particular: sp.Expr) -> list[Row]:
    """Each boundary condition must lie on a known side of each onset, or be the same on both."""
    sides = (particular, particular.replace(sp.Gt, sp.Ge))
    before, after = ([[with_branches_resolved(entry) for entry in row] for row in rows_with(side)] for side in sides)
    if any(entry.has(sp.Piecewise) for row in before for entry in row):
        raise DerivationError("a load may lie on either side of a condition; give its place as a share of the length")
    if before != after and any(in_lowest_terms(a[-1] - b[-1]) != 0 for a, b in zip(before, after, strict=True)):
        raise DerivationError("a point load acts just where a condition holds; put it in that condition instead")
    return before


def by_stretch(solution: sp.Expr) -> sp.Expr:
    """One formula between each two onsets, in which what grows has cancelled exactly."""
    folded = sp.piecewise_fold(solution)
    if not folded.is_Piecewise:
        return folded
    return sp.Piecewise(*((collected(sp.expand(value, log=False)), when) for value, when in folded.args))
