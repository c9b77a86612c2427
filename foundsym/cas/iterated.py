"""Integrals over several variables, of matrices, and of point loads, as single integrals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp

from foundsym.cas.assumptions import hull_of, inverse, with_open_ranges
from foundsym.cas.families.terms import radicands_of, terms_of
from foundsym.cas.fields import collected, in_lowest_terms
from foundsym.cas.integration import integrate
from foundsym.cas.odes.onsets import onsets_of
from foundsym.cas.special_cases import Problem, Result, step_for_matrix, steps_in, with_fixed, with_special_cases
from foundsym.model import Step, Variable
from foundsym.model.hazards import Kind, hazards_in, is_charted, is_complex
from foundsym.prover.signs import is_nonzero, sign_of
from foundsym.prover.statements import Statement
from foundsym.sampling.loci import Locus, zeros_on_domain
from foundsym.support.deadline import attempt
from foundsym.support.errors import DerivationError

Limit = tuple[sp.Symbol, sp.Expr, sp.Expr]
Valued = tuple[sp.Expr, list[Step]]
_SHARE = 8  # of a derivation's effort that SymPy's general integrator gets, so that a failure comes within seconds


def integrated(f: sp.Basic, limits: Sequence[Limit], effort: float) -> Valued:
    """The value and its steps. `f` may be a matrix. The innermost limit comes first."""
    if isinstance(f, sp.MatrixBase):
        return _of_matrix(f, limits, effort)
    if offsets := _offsets(f, [symbol for symbol, _, _ in limits]):
        return _with_named_offsets(f, limits, offsets, effort)
    if len(limits) == 2 and (corners := _by_corners(f, limits, effort)):
        return corners
    steps: list[Step] = []
    for depth in range(len(limits)):
        f, more = _innermost(f, limits[depth:], effort / _SHARE)
        steps += more
    tidy = attempt(effort / _SHARE, partial(_tidied, f))
    if tidy is None or sp.count_ops(tidy) >= sp.count_ops(f):
        return f, steps
    return tidy, [*steps, Step("Collected", tidy)]


def _innermost(f: sp.Expr, limits: Sequence[Limit], effort: float) -> Valued:
    """Each outer variable is a parameter meanwhile, on the range that its own limits give it."""
    (symbol, low, high), *others = limits
    outer: dict[sp.Symbol, sp.Symbol] = {}
    requires: list[sp.Basic] = []
    is_plain = f.is_polynomial(*(t for t, _, _ in limits)) and not sp.Tuple(*limits).has(sp.oo, -sp.oo)
    for t, *ends in reversed(others):
        a, b = (end.xreplace(outer) for end in ends)
        outer[t] = hull_of(t, a, b)
        requires += [] if is_plain else _between(outer[t], a, b)  # a polynomial's integral holds anywhere
    inner = {t: stand_in for t, stand_in in outer.items() if t != symbol}
    integral = sp.Integral(f.xreplace(inner), (symbol, low.xreplace(outer), high.xreplace(outer)))
    if any(impulse.has(symbol) for impulse in f.atoms(sp.DiracDelta)):
        value, steps = _with_impulses(integral, effort)
    else:
        result, steps = integrate(integral, effort, tuple(requires))
        value = result.value
    # A single value of an outer variable does not change the outer integral.
    steps = [_without_exceptions_in(step, set(outer.values())) for step in steps]
    return value.xreplace(inverse(outer)), steps_in(steps, inverse(outer))


def _between(t: Variable, a: sp.Expr, b: sp.Expr) -> list[sp.Basic]:
    """What its range does not yet say of a variable that runs from `a` to `b`."""
    way = sign_of(b if b.is_infinite else -a if a.is_infinite else b - a)
    conditions = [way * (t - a) > 0, way * (b - t) > 0] if way else [(t - a) * (b - t) > 0]
    return [condition for condition in conditions if condition != sp.true] if (a + 2 * b).free_symbols else []


def _without_exceptions_in(step: Step, symbols: set[sp.Symbol]) -> Step:
    kept = tuple(condition for condition in step.exceptions if condition.free_symbols.isdisjoint(symbols))
    return replace(step, exceptions=kept)


def _tidied(value: sp.Expr) -> sp.Expr:
    has_free_power = any(power.exp.free_symbols and power.base.free_symbols for power in value.atoms(sp.Pow))
    return sp.powsimp(collected(value), combine="exp") if has_free_power else collected(value)


def _offsets(f: sp.Expr, symbols: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """Fixed sums that are squared under a root, as z - c and z + c are in Mindlin's solution."""
    squares = (
        term for symbol in symbols for radicand in radicands_of(f, symbol) for term in sp.Add.make_args(radicand)
    )
    bases = (square.base for square in squares if square.is_Pow and square.exp == 2 and square.base.is_Add)
    return list(dict.fromkeys(base for base in bases if not base.has(*symbols, sp.I)))


def _with_named_offsets(f: sp.Expr, limits: Sequence[Limit], offsets: list[sp.Expr], effort: float) -> Valued:
    """The size of each is one positive variable, which keeps the algebra small and the arctangents continuous."""
    back: dict[sp.Symbol, sp.Expr] = {}
    general = f
    for offset in offsets:
        size = Variable(f"_h{len(back)}", 0, sp.oo, meaning=str(offset), ends="()")
        back[size] = sign * offset if (sign := sign_of(offset.xreplace(with_open_ranges(offset)))) else abs(offset)
        powers = (power for power in general.atoms(sp.Pow) if power.base in (offset, -offset) and power.exp.is_Integer)
        general = general.xreplace({p: p.base ** (p.exp % 2) * size ** (p.exp - p.exp % 2) for p in powers})
    try:
        value, steps = integrated(general, limits, effort)
    except DerivationError as error:
        meanings = ", ".join(f"{size} = {meaning}" for size, meaning in back.items())
        raise DerivationError(f"{error}, with {meanings}", is_refuted=error.is_refuted) from error
    return _where_offsets_vanish(f, limits, offsets, (value.xreplace(back), steps_in(steps, back)), effort)


def _where_offsets_vanish(
    f: sp.Expr, limits: Sequence[Limit], offsets: list[sp.Expr], general: Valued, effort: float
) -> Valued:
    """There the integral is done again."""
    value, steps = general
    integral = sp.Integral(f, *limits)
    statement = Statement(integral, value, is_real=not is_complex(integral))
    places = [locus for offset in offsets for locus in zeros_on_domain(offset)]

    def solve(fixed: Sequence[Locus]) -> Result:
        g, *ends = (with_fixed(part, fixed) for part in (f, *(sp.Tuple(*limit) for limit in limits)))
        special, more = integrated(g, [tuple(each) for each in ends], effort)
        return Result(special, exceptions=[condition for step in more for condition in step.exceptions])

    def true_value(fixed: Sequence[Locus]) -> sp.Expr | None:
        try:
            return solve(fixed).value
        except DerivationError:
            return None

    result = with_special_cases(Result(value), statement, places, Problem(true_value, solve))
    if result.value == value and not result.exceptions:
        return general
    return result.value, [*steps, result.step("Where an offset is zero")]


def _of_matrix(f: sp.MatrixBase, limits: Sequence[Limit], effort: float) -> Valued:
    found = {entry: integrated(entry, limits, effort) for entry in dict.fromkeys(f)}
    value = f.applyfunc(lambda entry: found[entry][0])
    names = " and ".join(symbol.name for symbol, _, _ in limits)
    return value, [
        step_for_matrix(f"Integrated over {names}", value, [s for _, steps in found.values() for s in steps])
    ]


def _with_impulses(integral: sp.Integral, effort: float) -> Valued:
    """Each point load picks out the value of what it multiplies."""
    [(x, low, high)] = integral.limits
    terms = terms_of(integral.function, x)
    sudden = [term for term in terms if any(impulse.has(x) for impulse in term.atoms(sp.DiracDelta))]
    rest, steps = integrate(
        sp.Integral(sp.Add(*(term for term in terms if term not in sudden)), (x, low, high)), effort
    )
    total, exceptions, inside = rest.value, [], with_open_ranges(integral)
    for term in sudden:
        [(place, weight, *_)] = onsets_of(term, x)[1]
        gaps, value = (place - low, high - place), weight.xreplace({x: place})
        sides = [sign_of(gap.xreplace(inside)) or 0 for gap in gaps]
        if not all(sides) or not _is_continuous_at(weight.xreplace(inside), x, place.xreplace(inside)):
            raise DerivationError(f"{term} must act on a known side of each limit, and where the rest is continuous")
        total += value * (sides[0] + sides[1]) / 2
        exceptions += [sp.Eq(v, end) for gap in gaps if gap.is_finite for v, end in zeros_on_domain(gap)]
    shown = sp.Eq(integral, total, evaluate=False)
    return total, [*steps, Step("At each point load", shown, "by Dirac's definition", exceptions=tuple(exceptions))]


def _is_continuous_at(weight: sp.Expr, x: sp.Symbol, place: sp.Expr) -> bool:
    gaps = (hazard.gap for hazard in hazards_in(weight) if hazard.kind in (Kind.POLE, Kind.LOG, Kind.JUMP))
    return is_charted(weight) and all(is_nonzero(gap.xreplace({x: place})) for gap in gaps if gap.has(x))


def _by_corners(f: sp.Expr, limits: Sequence[Limit], effort: float) -> Valued | None:
    """A rectangle that may hold the singular point is four with a corner there, if the integrand is even or odd."""
    (x, left, right), (y, near, far) = limits
    if any(end.is_infinite or end.has(x, y) for end in (left, right, near, far)) or not (centre := _centre(f, x, y)):
        return None
    offsets = [
        [end - middle for end in ends] for middle, ends in zip(centre, ((left, right), (near, far)), strict=True)
    ]
    if all(sign_of(a) in (0, 1) and sign_of(b) == 1 for a, b in offsets):
        return None
    u, v, X, Y = (Variable(name, 0, sp.oo, ends="()") for name in ("u", "v", "X", "Y"))
    local = f.xreplace({x: centre[0] + u, y: centre[1] + v})
    parities = [
        next((p for p in (1, -1) if in_lowest_terms(local.xreplace({t: -t}) - p * local) == 0), 0) for t in (u, v)
    ]
    if not all(parities):
        return None
    corner, steps = integrated(local, [(u, sp.S.Zero, X), (v, sp.S.Zero, Y)], effort)
    total = sp.S.Zero
    for (i, a), (j, b) in product(*(zip((-1, 1), pair, strict=True) for pair in offsets)):
        signs = sp.Mul(*(sp.sign(side) if parity > 0 else 1 for side, parity in zip((a, b), parities, strict=True)))
        value = corner.xreplace({X: abs(a), Y: abs(b)})
        is_flat = sp.Or(*(sp.Eq(side, 0) for side in (a, b) if not sign_of(side)))
        total += i * j * sp.Piecewise((0, is_flat), (signs * value, True))
    return total, [
        *steps,
        Step("By symmetry, the four rectangles with a corner at the centre", total),
    ]


def _centre(f: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """Where every radicand is least, unless nothing is singular there."""
    gaps = [hazard.gap for hazard in hazards_in(f) if hazard.has_cut and hazard.gap.has(x) and hazard.gap.has(y)]
    if not gaps or not all(gap.is_polynomial(x, y) and sp.total_degree(gap, x, y) == 2 for gap in gaps):
        return None
    centres = {tuple(sp.expand(t - gap.diff(t) / gap.diff(t, 2)) for t in (x, y)) for gap in gaps}
    [centre, *others] = centres
    return None if others or sp.Tuple(*centre).has(x, y, sp.nan, sp.zoo) else centre
