"""One pass over an expression in Arb's ball arithmetic. The true value is always inside the ball that it returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from foundsym.model.hazards import BINDERS, WITH_ORDER, Hazard, hazards_at
from foundsym.prover.enclosures import functions
from foundsym.prover.enclosures.estimates import estimate
from foundsym.prover.enclosures.functions import CONSTANTS, FUNCTIONS
from foundsym.prover.enclosures.switches import SWITCHES, side_of
from foundsym.prover.faults import Imprecise, NotReal, Singular, Unresolved
from foundsym.support.errors import InputError


@dataclass
class Pass:
    """
    balls    the value of each symbol
    is_real  every part must be real, or NotReal is raised
    smooth   raise Imprecise unless the expression is analytic on the whole ball, which may be complex
    is_zero  tells whether a part whose ball, of the given radius, holds zero is exactly zero
    binder   encloses an integral, sum, product, limit or derivative
    """

    balls: Mapping[sp.Symbol, acb]
    is_real: bool = True
    smooth: bool = False
    is_zero: Callable[[sp.Expr, arb], bool] | None = None
    binder: Callable[[sp.Expr, Pass], acb] | None = None


Step = Callable[[list[Any], Pass], Any]
_INFINITE = (sp.oo, -sp.oo, sp.zoo, sp.nan)
_HOLDS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}
_ORDERING = (sp.Min, sp.Max, sp.Heaviside, sp.atan2)
_INCOMPLETE = {(sp.elliptic_f, 2), (sp.elliptic_e, 2), (sp.elliptic_pi, 3)}


def ball_of(expr: sp.Expr, run: Pass) -> acb:
    """At the working precision. Raises NotReal, Singular or Imprecise where there is no finite ball."""
    return _program(expr)(run)


def truth_of(condition: sp.Basic, run: Pass) -> bool | None:
    """None if it is true in one part of the ball and false in another, or may be."""
    if condition in (sp.true, sp.false):
        return bool(condition)
    if isinstance(condition, sp.And | sp.Or):
        deciding, truths = isinstance(condition, sp.Or), []
        for part in condition.args:
            truths.append(truth_of(part, run))
            if truths[-1] is deciding:
                return deciding
        return None if None in truths else not deciding
    if not condition.is_Relational:
        return truth_of(condition.to_nnf(), run)
    for part in (part for part in condition.args if part.args):  # what cancels in the gap must have a value too
        ball_of(part, run)
    gap = ball_of(hazards_at(condition)[0].gap, run)
    if not run.smooth and condition.rel_op in ("==", "!=") and not gap.contains(0):
        return condition.rel_op == "!="
    if condition.rel_op not in ("==", "!="):
        for part in condition.args:
            _require_real(part, run)
    side = side_of(gap)
    if side is None or (side == 0 and not gap.is_zero()):
        return None
    return _HOLDS[condition.rel_op](side, 0)


def _require_real(part: sp.Expr, run: Pass) -> None:
    """Raise unless a value that is to be ordered is real. In a real pass, every part has been found so."""
    if run.is_real or part.is_extended_real:
        return
    if run.smooth:  # its ball lies about the axis, and so cannot tell
        raise Imprecise
    imaginary = ball_of(part, run).imag
    if not imaginary.is_zero():
        raise Imprecise if imaginary.contains(0) else NotReal


def number_ball(number: Any) -> acb:
    """A float, an mpf or a SymPy number."""
    if isinstance(number, sp.Rational):
        return acb(number.p) if number.q == 1 else acb(fmpq(number.p, number.q))
    if isinstance(number, sp.Basic):
        return ball_of(number, Pass({}, is_real=False))
    return acb(number)


def is_enclosed(expr: sp.Basic) -> bool:
    """False if a function in it is one that Arb lacks, and is only estimated."""
    known = (*FUNCTIONS, *SWITCHES, sp.Piecewise)
    return all(type(function) in known for function in expr.atoms(sp.Function))


@lru_cache(maxsize=50_000)
def _is_varying(node: sp.Basic) -> bool:
    """Whether its ball may change from one pass to the next."""
    return node.is_Symbol or isinstance(node, BINDERS) or any(map(_is_varying, node.args))


class _Program:
    """The parts of an expression in order. Those without a symbol are kept from one pass to the next."""

    def __init__(self, expr: sp.Expr) -> None:
        self.steps: list[Step] = []
        self.places: dict[sp.Basic, int] = {}
        self.varying: list[tuple[int, Step]] = []
        self.kept: dict[tuple[int, bool], list[Any]] = {}
        self.last = self.place(expr)

    def __call__(self, run: Pass) -> acb:
        key = ctx.prec, run.is_real
        if run.is_zero is None and key in self.kept:
            values = self.kept[key].copy()
            for index, step in self.varying:
                values[index] = step(values, run)
            return values[self.last]
        values = []
        for step in self.steps:
            values.append(step(values, run))
        if run.is_zero is None:
            self.kept = {key: values}
        return values[self.last]

    def place(self, node: sp.Basic) -> int:
        if node not in self.places:
            step = self._step(node)
            self.places[node] = len(self.steps)
            self.steps.append(step)
            if _is_varying(node):
                self.varying.append((self.places[node], step))
        return self.places[node]

    def _step(self, node: sp.Basic) -> Step:
        if node.is_Symbol:
            return lambda values, run: run.balls[node]
        if node.is_Atom:
            return lambda values, run: _atom(node, run)
        if isinstance(node, BINDERS):
            return lambda values, run: _bound(node, run)
        if isinstance(node, sp.Piecewise):
            return lambda values, run: _cases(node, run)
        if not isinstance(node, sp.Expr) or not all(isinstance(arg, sp.Expr) for arg in node.args):
            return lambda values, run: estimate(node, run.balls, run.is_real, run.smooth)
        if node.is_Pow and isinstance(node.base, sp.gamma | sp.factorial) and node.exp.is_Integer and node.exp < 0:
            place, shift, count = self.place(node.base.args[0]), isinstance(node.base, sp.factorial), -int(node.exp)
            return lambda values, run: (values[place] + int(shift)).rgamma() ** count  # zero at the poles
        places = [self.place(arg) for arg in node.args]
        if node.is_Add:
            return _sum(node, places)
        if node.is_Mul:
            return _product(places)
        if node.is_Pow and node.exp.is_Integer:
            return _whole_power(places[0], int(node.exp))
        if type(node) in SWITCHES:
            return _switch(node, places)
        if not (node.is_Pow or type(node) in FUNCTIONS):
            return lambda values, run: estimate(node, run.balls, run.is_real, run.smooth)
        hazards = [hazard for hazard in hazards_at(node) if hazard.has_cut]
        if (type(node), len(places)) in _INCOMPLETE:  # the step itself minds what lies past a right angle
            hazards = [hazard for hazard in hazards if not isinstance(hazard.gap, sp.Max)]
        cuts = [(hazard, self.place(hazard.gap)) for hazard in hazards]
        return _function(node, places, cuts)


_program = lru_cache(maxsize=4096)(_Program)


def _atom(node: sp.Basic, run: Pass) -> acb:
    if node.is_Rational:
        return number_ball(node)
    if node in _INFINITE:
        raise Singular
    if node is sp.I and run.is_real:
        raise NotReal
    if node in CONSTANTS:
        return acb(CONSTANTS[node]())
    if not node.is_Number:
        raise InputError(f"{node} cannot be evaluated numerically")
    return number_ball(sp.Rational(node))


def _bound(node: sp.Expr, run: Pass) -> acb:
    if run.binder is None:
        raise Unresolved(f"no method encloses {type(node).__name__} in this place")
    return run.binder(node, run)


def _snapped(node: sp.Expr, value: acb, run: Pass) -> acb:
    """No ball shows that 1 - 3x is zero at x = 1/3, and a root or a switch needs to know."""
    if run.is_zero is None or value.is_zero():
        return value
    if value.contains(0) and run.is_zero(node, value.rad()):
        return acb(0)
    may_be_on_a_cut = value.imag.contains(0) and not value.imag.is_zero()
    return acb(value.real) if may_be_on_a_cut and run.is_zero(sp.im(node, evaluate=False), value.imag.rad()) else value


def _sum(node: sp.Expr, places: Sequence[int]) -> Step:
    first, *others = places

    def step(values: list[Any], run: Pass) -> acb:
        total = values[first]
        for place in others:
            total = total + values[place]
        return _snapped(node, total, run) if run.is_zero else total

    return step


def _product(places: Sequence[int]) -> Step:
    first, *others = places

    def step(values: list[Any], run: Pass) -> acb:
        total = values[first]
        for place in others:
            total = total * values[place]
        return total

    return step


def _whole_power(place: int, exponent: int) -> Step:
    def step(values: list[Any], run: Pass) -> acb:
        value = functions.whole_power(values[place], exponent)
        if not value.is_finite():
            raise Singular if values[place].is_zero() else Imprecise
        return value

    return step


def _switch(node: sp.Expr, places: Sequence[int]) -> Step:
    switch, is_of_reals = SWITCHES[type(node)], all(arg.is_extended_real for arg in node.args)

    def step(values: list[Any], run: Pass) -> acb:
        if run.smooth and not (run.is_real or is_of_reals):
            raise Imprecise
        for part in node.args if isinstance(node, _ORDERING) else ():
            _require_real(part, run)
        args = [values[place] for place in places]
        if run.is_zero and isinstance(node, sp.floor | sp.ceiling) and args[0].rad() < 0.25:
            nearest = int((args[0].real.mid() + 0.5).floor().unique_fmpz() or 0)
            args = [_snapped(node.args[0] - nearest, args[0] - nearest, run) + nearest]
        if not (value := switch(run.smooth, *args)).is_finite():
            raise Singular if all(arg.is_zero() for arg in args) and not run.smooth else Imprecise
        return value

    return step


def _function(node: sp.Expr, places: Sequence[int], cuts: Sequence[tuple[Hazard, int]]) -> Step:
    function = functions.power if node.is_Pow else FUNCTIONS[type(node)]
    is_root = node.is_Pow and node.exp == sp.S.Half
    has_order = isinstance(node, WITH_ORDER)
    never_negative = {place for hazard, place in cuts if hazard.gap.is_nonnegative}
    is_complex_ei = isinstance(node, sp.Ei) and not node.args[0].is_extended_real
    has_poles = not isinstance(node, sp.exp | sp.sinh | sp.cosh)  # else it only lacks precision
    is_incomplete = (type(node), len(places)) in _INCOMPLETE

    def step(values: list[Any], run: Pass) -> acb:
        args = [values[place] for place in places]
        is_whole = has_order and _is_whole(args[node.is_Pow])  # a whole power or order has no cut
        on_cut = [_is_on_cut(values[place], place in never_negative, run) for _, place in ([] if is_whole else cuts)]
        # Past a right angle it takes in the complete integral, which has a cut of its own.
        if is_incomplete and not (abs(args[-2].real) < 1.57 or all(a.real < 1 for a in args[::-2])):
            if run.smooth:
                raise Imprecise
            on_cut.append(run.is_real)
        if node.is_Pow and places[0] in never_negative and not run.smooth:
            args[0] = acb(args[0].real.nonnegative_part())
        if node.is_Pow and args[0].is_zero() and args[1].is_zero() and not (node.exp.is_integer or node.base == 0):
            raise Singular
        if is_complex_ei and not run.is_real:
            _is_on_cut(args[0], False, run)
            value = args[0].ei()
        else:
            value = args[0].sqrt() if is_root and not args[0].contains(0) else function(*args)
        if not value.is_finite():
            if any(on_cut) and len(args) == 1:
                raise NotReal
            is_exact = all(arg.is_exact() for arg in args) or any(values[place].is_zero() for _, place in cuts)
            raise Singular if is_exact and has_poles and not run.smooth else Imprecise
        if run.is_real and not run.smooth:
            if not value.imag.contains(0):
                raise NotReal
            if any(on_cut) and not value.imag.is_zero():  # a power or an order in the ball may be whole
                raise Imprecise
            value = acb(value.real)
        return _snapped(node, value, run) if run.is_zero else value

    return step


def _is_whole(z: acb) -> bool:
    return z.imag.is_zero() and z.real.is_integer()


def _is_on_cut(gap: acb, is_never_negative: bool, run: Pass) -> bool:
    """Whether a real pass is wholly on the cut, where only the value can tell. To straddle it is Imprecise."""
    if gap.real > 0:
        return False
    if run.smooth:
        if gap.imag.contains(0) and not gap.is_zero():
            raise Imprecise
        return False
    if not run.is_real or is_never_negative or gap.real >= 0:
        return False
    if not gap.real < 0:
        raise Imprecise
    return True


def _cases(node: sp.Piecewise, run: Pass) -> acb:
    possible: list[acb] = []
    for branch, condition in node.args:
        truth = truth_of(condition, run)
        if truth is None and run.smooth:
            raise Imprecise
        if truth and not possible:
            return ball_of(branch, run)
        if truth is not False:
            try:
                possible.append(ball_of(branch, run))
            except (NotReal, Singular) as error:  # but that branch may not be the one taken
                raise Imprecise from error
        if truth:
            return reduce(acb.union, possible)
    raise Imprecise if possible else NotReal
