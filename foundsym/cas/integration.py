"""A definite integral's closed form. Each rule of one list proposes a value, and `decide` has the last word."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import sympy as sp

from foundsym.cas.antiderivatives import Antiderivative, antiderivatives_along, is_closed
from foundsym.cas.assumptions import inverse, with_open_ranges
from foundsym.cas.decision import Effort, decide
from foundsym.cas.families.binomials import rescaled
from foundsym.cas.families.dispatch import resisting_term
from foundsym.cas.families.elliptic import by_landen, legendre_forms
from foundsym.cas.families.tables import tabulated
from foundsym.cas.proposals import by_series, by_sympy
from foundsym.cas.special_cases import Result, established, require_value
from foundsym.model import Step, Variable
from foundsym.model.hazards import Kind, hazards_in, is_complex
from foundsym.prover.calculus import Path, bound_variable, path_between
from foundsym.prover.faults import Singular, Unresolved
from foundsym.prover.signs import sign_of
from foundsym.prover.smoothness import with_branches_resolved
from foundsym.prover.statements import Statement
from foundsym.prover.substitution import substituted
from foundsym.sampling.loci import roots_of
from foundsym.support.deadline import attempt, tolerantly
from foundsym.support.errors import DerivationError


class Definite(NamedTuple):
    """The integral of `f` over `x`, in stand-ins on open ranges for the `declared` variables."""

    f: sp.Expr
    x: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    declared: sp.Dict

    @property
    def path(self) -> Path:
        return path_between(self.low, self.high, lambda a, b: bound_variable(self.x.name, a, b, *self))


class Proposal(NamedTuple):
    """A value, with the words and the lines that tell how it was found.

    A rule that has checked its own conditions needs only a spot check, against a slip.
    """

    value: sp.Expr
    words: str
    lines: tuple[Step, ...] = ()
    effort: Effort = Effort.THOROUGH


def integrate(integral: sp.Integral, effort: float, requires: tuple[sp.Basic, ...] = ()) -> tuple[Result, list[Step]]:
    """A single integral on the whole domain, and its steps. Raises DerivationError."""
    [(symbol, low, high)] = integral.limits
    inside, x = with_open_ranges(integral), Variable(symbol.name, meaning="of integration")
    back = inverse(inside) | {x: symbol}
    f, low, high = integral.function.xreplace(inside | {symbol: x}), low.xreplace(inside), high.xreplace(inside)
    definite = Definite(
        _in_general(f, x), x, with_branches_resolved(low), with_branches_resolved(high), sp.Dict(inverse(inside))
    )

    def solve(special: sp.Expr) -> Result:
        return integrate(special, effort)[0] if isinstance(special, sp.Integral) else Result(special)

    for proposal in proposals(definite, effort):
        result = established(integral, proposal.value.xreplace(back), solve, requires, proposal.effort)
        if result:
            lines = [Step(line.text, line.result.xreplace(back)) for line in proposal.lines if line.result is not None]
            return result, [*lines, result.step(proposal.words, sp.Eq(integral, result.value, evaluate=False))]
    own_value = Statement(integral, integral, 0.0, requires, not is_complex(integral))
    require_value(decide(own_value, effort=Effort.SPOT_CHECK))
    culprit = (attempt(effort, lambda: resisting_term(f, x)) or f).xreplace(back)
    limits = f"over {symbol} from {low} to {high}"
    raise DerivationError(f"found no closed form for the integral {limits}: {culprit} resisted")


def _in_general(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Without the cases for single values of the parameters, which get their turn later."""
    return f.xreplace({case: sp.false for case in f.atoms(sp.Eq) if not case.has(x)})


def proposals(integral: Definite, effort: float) -> Iterator[Proposal]:
    if integral.low == integral.high or integral.f == 0:
        yield Proposal(sp.S.Zero, "There is nothing to integrate")
        return
    for rule in _RULES:
        yield from (proposal for proposal in rule(integral, effort) if is_closed(proposal.value))


def _first(integral: Definite, effort: float) -> Proposal | None:
    """The best proposal for a part of a larger problem, which is checked as a whole."""
    return next(proposals(integral, effort), None)


def _by_splitting(integral: Definite, effort: float) -> Iterator[Proposal]:
    """At a kink or a jump that is sure to lie between the limits."""
    f, x, low, high, _ = integral
    switches = (hazard.gap for hazard in hazards_in(f) if hazard.is_switch and hazard.gap.has(x))
    for cut in (root for gap in switches for root in roots_of(gap, x)):
        if (side := _side(low, cut)) and side == _side(cut, high):
            early, late = _first(integral._replace(high=cut), effort), _first(integral._replace(low=cut), effort)
            if early and late:
                yield Proposal(early.value + late.value, f"Split at {x} = {cut}", (*early.lines, *late.lines))
            return


def _side(start: sp.Expr, end: sp.Expr) -> int | None:
    return sign_of(end if end.is_infinite else -start if start.is_infinite else end - start)


def _by_table(integral: Definite, effort: float) -> Iterator[Proposal]:
    """In the declared variables, so that SymPy does not turn atan2(a, z) into atan(a/z), which z = 0 would break."""
    x = _signed_variable(integral)
    f, low, high = sp.Tuple(_resolved(integral, x), integral.low, integral.high).xreplace(dict(integral.declared))
    if known := attempt(effort, lambda: tabulated(f, x, low, high)):
        yield Proposal(known[1], f"By {known[0]}", effort=Effort.SPOT_CHECK)


def _signed_variable(integral: Definite) -> sp.Symbol:
    """The variable of integration, with the sign that its limits give it."""
    is_positive = all(end == sp.oo or sign_of(end) in (0, 1) for end in (integral.low, integral.high))
    return bound_variable(integral.x.name, sp.S.Zero, sp.oo, *integral) if is_positive else integral.x


def _resolved(integral: Definite, x: sp.Symbol) -> sp.Expr:
    return with_branches_resolved(integral.f.xreplace({integral.x: x}))


def _by_landen(integral: Definite, effort: float) -> Iterator[Proposal]:
    f, x = integral.f, integral.x
    lowered = (
        attempt(effort, lambda: by_landen(f, x, integral.path.place)) if f.has(sp.elliptic_k, sp.elliptic_e) else f
    )
    if lowered not in (None, f) and (found := _first(integral._replace(f=lowered), effort)):
        lines = (Step("By Landen's transformation", lowered), *found.lines)
        yield found._replace(lines=lines, effort=Effort.SPOT_CHECK)


def _by_legendre(integral: Definite, effort: float) -> Iterator[Proposal]:
    if integral.f.is_polynomial(integral.x):
        return
    x = _signed_variable(integral)
    changes = attempt(effort, lambda: list(legendre_forms(_resolved(integral, x), x, integral.low, integral.high)))
    for change in changes or ():
        for found in _by_antiderivative(Definite(*change[:4], integral.declared), effort, may_ask_sympy=False):
            words = change.words.replace(x.name, integral.x.name)
            lines = (Step(f"With {words}, an antiderivative", found.lines[0].result),)
            yield found._replace(lines=lines, effort=Effort.SPOT_CHECK)


def _by_antiderivative(integral: Definite, effort: float, may_ask_sympy: bool = True) -> Iterator[Proposal]:
    if (path := tolerantly(lambda: integral.path)) is None:
        return
    integrand = with_branches_resolved(integral.f.xreplace({integral.x: path.place}))
    for found in antiderivatives_along(integrand, path.s, path.place, effort, may_ask_sympy):
        first, last = (_at_end(found, path, end, effort) for end in (path.s.low, path.s.high))
        if first is not None and last is not None:
            line = Step(
                f"Antiderivative in {integral.x}, {found.method}", found.function.xreplace({found.x: integral.x})
            )
            yield Proposal(path.way * (last - first), "Between the limits", (line,))


def _at_end(found: Antiderivative, path: Path, end: sp.Expr, effort: float) -> sp.Expr | None:
    """By substitution where that is plainly safe, or else as a limit."""
    place = path.place.xreplace({path.s: end})
    jumps = (hazard.gap for hazard in hazards_in(found.function) if hazard.kind == Kind.JUMP)
    if end.is_finite and all(gap.xreplace({found.x: place}) != 0 for gap in jumps):
        try:
            return substituted(found.function, {found.x: place})
        except (Singular, Unresolved):
            pass
    along = found.function.xreplace({found.x: path.place})
    return by_series(sp.Limit(along, path.s, end, "+" if end == path.s.low else "-"), effort)


def _by_sympy(integral: Definite, effort: float) -> Iterator[Proposal]:
    x = _signed_variable(integral)
    if (value := by_sympy(sp.Integral(_resolved(integral, x), (x, integral.low, integral.high)), effort)) is not None:
        yield Proposal(value, "By SymPy, with no antiderivative")


def _by_rescaling(integral: Definite, effort: float) -> Iterator[Proposal]:
    """From 0 to infinity, in units of the length that a binomial sets."""
    unit, x = Variable(f"_unit_{integral.x.name}", 0, sp.oo, ends="()"), _signed_variable(integral)
    if (integral.low, integral.high) != (0, sp.oo) or integral.f.has(unit):
        return
    if change := attempt(effort, partial(rescaled, _resolved(integral, x), x, unit)):
        scaled, size = change[0].xreplace({x: integral.x}), change[1]
        weight, shape = scaled.as_independent(integral.x, as_Add=False)
        if found := _first(integral._replace(f=shape), effort):
            lines = (Step(f"With {integral.x} in units of {size}", scaled), *found.lines)
            lines = tuple(Step(line.text, sp.S(line.result).xreplace({unit: size})) for line in lines)
            yield found._replace(value=(weight * found.value).xreplace({unit: size}), lines=lines)


_RULES: tuple[Callable[[Definite, float], Iterator[Proposal]], ...] = (
    _by_splitting,
    _by_table,
    _by_landen,
    _by_legendre,
    _by_antiderivative,
    _by_sympy,
    _by_rescaling,
)
