"""What each operation needs in order to have a value, and the record of how that was proved.

A closed form may be singular on a thin set, where its limit counts. Inside an integral, a sum or a limit nothing may
be, and along an integral's path everything must be analytic.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import sympy as sp

from foundsym.model.hazards import Hazard, Kind, hazards_in, hazards_of, is_known_operation
from foundsym.prover.certificates import Certificate, Fact, SideCondition
from foundsym.prover.faults import Open
from foundsym.prover.signs import OF_REAL_ARGUMENTS, is_nonnegative, is_nonzero, is_positive, is_real
from foundsym.prover.smoothness import is_never_met, is_rarely_zero, real_variables, with_branches_resolved
from foundsym.support.deadline import attempt

_EFFORT = 0.2  # to divide a radicand by a condition


@dataclass
class Ledger:
    """What was proved on the way to a closed form, and what remains to be minded.

    Attributes
    ----------
    switches, divisors
        Gaps that may be zero inside the region, where a formula changes or is singular.
    may_jump
        Whether a value may jump inside the region.
    """

    conditions: dict[SideCondition, None] = field(default_factory=dict)
    premises: list[Certificate] = field(default_factory=list)
    switches: list[sp.Expr] = field(default_factory=list)
    divisors: list[sp.Expr] = field(default_factory=list)
    may_jump: bool = False

    def record(self, expr: sp.Expr, fact: Fact) -> None:
        if not expr.is_Rational:
            self.conditions[SideCondition(expr, fact)] = None


@dataclass(frozen=True)
class Demands:
    """
    Attributes
    ----------
    is_real
        Every part must be real.
    given
        Conditions that hold wherever this part is evaluated.
    is_strict
        No divisor may be zero anywhere.
    analytic_in
        The variables in which every part must be analytic.
    """

    is_real: bool
    given: tuple[sp.Basic, ...] = ()
    is_strict: bool = False
    analytic_in: frozenset[sp.Symbol] = frozenset()


def discharge(node: sp.Basic, args: Sequence[sp.Expr], demands: Demands, ledger: Ledger) -> None:
    """Prove that the operation of `node` has a value on `args`, which have values. Raises Open."""
    if not is_known_operation(node):
        raise Open(f"no rule is known for {type(node).__name__}")
    if demands.is_real and isinstance(node, sp.hankel1 | sp.hankel2):
        raise Open("a Hankel function is not real")
    if not demands.is_real and isinstance(node, OF_REAL_ARGUMENTS):
        _require_real(args, ledger)
    for hazard in hazards_of(type(node), *args):
        hazard = hazard._replace(gap=with_branches_resolved(hazard.gap))
        if hazard.is_divisor:
            require_divisor(hazard.gap, demands, ledger)
        if hazard.has_cut and demands.is_real:
            _require_radicand(hazard.gap, demands, ledger)
        elif hazard.has_cut:
            _mind_cut(node, hazard, args, demands, ledger)


def _require_real(args: Sequence[sp.Expr], ledger: Ledger) -> None:
    for arg in args:
        if not is_real(arg):
            raise Open("a value that is compared may not be real")
        ledger.record(arg, Fact.REAL)


def require_divisor(gap: sp.Expr, demands: Demands, ledger: Ledger) -> None:
    if demands.is_strict and not is_nonzero(gap):
        raise Open("a divisor may be zero inside an integral, a sum or a limit", gap)
    if not demands.is_strict and not is_rarely_zero(gap):
        raise Open("a divisor may be zero at an integer, or on a region", gap)
    is_plain = demands.is_strict or (gap.is_nonzero and is_nonzero(gap))  # a closed form needs no harder proof
    ledger.record(gap, Fact.NONZERO if is_plain else Fact.RARELY_ZERO)
    if not is_plain:
        ledger.divisors.append(gap)


def _require_radicand(gap: sp.Expr, demands: Demands, ledger: Ledger) -> None:
    if is_positive(gap):
        for weaker in (Fact.NONZERO, Fact.RARELY_ZERO):
            ledger.conditions.pop(SideCondition(gap, weaker), None)
        ledger.record(gap, Fact.POSITIVE)
        return
    if not gap.free_symbols.isdisjoint(demands.analytic_in):
        raise Open("a branch point may lie on the path", gap)
    if not is_not_below_zero(gap, demands.given):
        raise Open("a radicand may be negative", gap)
    ledger.record(gap, Fact.NONNEGATIVE)


def _mind_cut(node: sp.Basic, hazard: Hazard, args: Sequence[sp.Expr], demands: Demands, ledger: Ledger) -> None:
    """A complex value exists on the cut too, but it jumps across it."""
    if not is_never_met(hazard, args, demands.analytic_in):
        raise Open("a branch cut may cross the path", hazard.gap)
    if is_never_met(hazard, args, real_variables(hazard.gap)):
        ledger.record(hazard.gap, Fact.OFF_CUT)
        return
    ledger.switches.append(hazard.gap)
    runs_along_cut = isinstance(node, sp.Pow | sp.log) and is_real(hazard.gap)
    ledger.may_jump |= not runs_along_cut


def mind_switches(value: sp.Basic, demands: Demands, ledger: Ledger) -> None:
    """Note the switches in `value` that the ranges leave undecided. Raises Open if one may lie on a path."""
    for hazard in hazards_in(value):
        if hazard.is_switch and not is_nonzero(hazard.gap):
            if not hazard.gap.free_symbols.isdisjoint(demands.analytic_in):
                raise Open("a kink or a jump may lie on the path", hazard.gap)
            ledger.switches.append(hazard.gap)
            ledger.may_jump |= hazard.kind == Kind.JUMP and bool(real_variables(hazard.gap))


def is_not_below_zero(gap: sp.Expr, given: Sequence[sp.Basic]) -> bool:
    """Whether it is not negative where the conditions `given` hold, as a multiple of one of their margins."""
    if is_nonnegative(gap):
        return True
    parts = [part for condition in given for part in sp.And.make_args(condition)]
    margins = [part.gts - part.lts for part in parts if isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    return any(_is_multiple(gap, margin) for margin in margins)


def _is_multiple(gap: sp.Expr, margin: sp.Expr) -> bool:
    ratio = attempt(_EFFORT, lambda: sp.cancel(gap / margin))
    return ratio is not None and is_nonnegative(ratio)
