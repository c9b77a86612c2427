"""The solution of a linear boundary-value problem inside the ranges of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import sympy as sp

from foundsym.cas.assumptions import interior
from foundsym.cas.decision import Decision, Effort
from foundsym.cas.families.waves import waves_of
from foundsym.cas.fields import in_lowest_terms
from foundsym.cas.linear import combination
from foundsym.cas.odes.bases import Basis, Undetermined, basis_of
from foundsym.cas.odes.conditions import Row, bounded_rows, is_limit, places_of, rows_of, with_solution
from foundsym.cas.odes.constants import with_constants
from foundsym.cas.odes.onsets import Onset, by_stretch, decided_rows, onsets_of, require_smooth
from foundsym.cas.odes.ranges import beyond, breaks_of, stretch_for
from foundsym.cas.proposals import by_series
from foundsym.cas.special_cases import decided_in_general
from foundsym.model import Variable
from foundsym.model.variables import range_of, variable_for
from foundsym.prover.signs import is_nonzero
from foundsym.prover.statements import Statement
from foundsym.sampling.loci import special_places
from foundsym.support.deadline import attempt
from foundsym.support.errors import DerivationError, InputError


@dataclass
class Solution:
    """
    Attributes
    ----------
    determinant
        Of the conditions. Where it is zero they do not fix the constants.
    bounded_at
        The ends where staying finite took the place of a condition.
    has_limits
        Whether some condition is a limit, at infinity or at a singular point.
    exceptions
        Where it is not the one solution.
    of_equation, of_conditions
        The verdicts that its parts satisfy the equation, and that the whole meets the conditions.
    """

    basis: Basis
    value: sp.Expr = sp.S.Zero
    determinant: sp.Expr = sp.S.One
    bounded_at: list[sp.Expr] = field(default_factory=list)
    has_limits: bool = False
    exceptions: list[sp.Basic] = field(default_factory=list)
    of_equation: list[Decision] = field(default_factory=list)
    of_conditions: list[Decision] = field(default_factory=list)


def general_solution(residual: sp.Expr, demands: sp.Tuple, function: sp.Expr, effort: float) -> Solution:
    """Each of `residual` and the `demands` must vanish. Raises DerivationError."""
    [x] = function.args
    weights, load = linear_parts(residual, function)
    smooth, onsets = onsets_of(load, x)
    for part in (*weights, smooth, *(each for onset in onsets for each in (onset.impulse, onset.load))):
        require_smooth(part, x)
    solution = Solution(_basis(weights, demands, x, effort))
    functions = solution.basis.functions
    loads = [smooth, *(onset.load for onset in onsets)]
    particulars = [_particular(weights, each, x, effort) for each in loads]
    pairs = [*((each, sp.S.Zero) for each in functions), *zip(particulars, loads, strict=True)]
    solution.of_equation = [_decided_solution(weights, *pair, x) for pair in pairs if pair != (0, 0)]

    places = places_of(demands, function)
    of_equation = [
        *(weight / weights[-1] for weight in weights),
        1 / weights[-1],
        *functions,
        *loads[1:],
        *particulars[1:],
    ]
    stretch, solution.exceptions = stretch_for([*of_equation, smooth, particulars[0]], x, places)
    singular = breaks_of(of_equation, x, stretch)
    brackets = [_past(onset, each, weights, functions, x) for onset, each in zip(onsets, particulars[1:], strict=True)]
    for place in (each for each in breaks_of([smooth, particulars[0]], x, stretch) if each not in singular):
        if (jumps := _jumps(particulars[0], x, place, len(functions), effort)) is None:
            singular.append(place)
        elif any(jumps):
            brackets.append(_from_rest(place, sp.S.Zero, [-jump for jump in jumps], weights, functions, x))
    solution.exceptions += [beyond(place, x, places) for place in singular]

    _fit(solution, particulars[0] + sp.Add(*brackets), demands, function, has_brackets=bool(brackets))
    _decide_conditions(solution, demands, function)
    return solution


def _basis(weights: Sequence[sp.Expr], demands: sp.Tuple, x: sp.Symbol, effort: float) -> Basis:
    is_endless = demands.has(sp.oo, -sp.oo) or len(demands) < len(weights) - 1
    radiates = any(demand.has(sp.Limit) and demand.has(sp.I) for demand in demands)
    try:
        return basis_of(weights, x, is_endless, radiates) or _by_sympy(weights, x, effort)
    except Undetermined as error:
        raise DerivationError(str(error)) from error


def _decided_solution(weights: Sequence[sp.Expr], candidate: sp.Expr, load: sp.Expr, x: sp.Symbol) -> Decision:
    along = {x: variable_for(x, *range_of(x))}
    left, right = (side.xreplace(along) for side in (_applied(weights, candidate, x), load))
    decision = _off_singular_places(Statement(left, right, is_real=False))
    if not decision:
        equation = _applied(weights, sp.Function("y")(x), x)
        raise DerivationError(f"could not prove that {candidate} solves {equation} = {load}")
    return decision


def _off_singular_places(statement: Statement) -> Decision:
    """A solution may be singular at single values of its parameters, which get their own turn."""
    return decided_in_general(statement, special_places, Effort.SPOT_CHECK)[0]


def _jumps(particular: sp.Expr, x: sp.Symbol, place: sp.Expr, order: int, effort: float) -> list[sp.Expr] | None:
    """Of the function and its derivatives below `order`, which a solution must not have. None if one is unbounded."""
    jumps, near = [], sp.Dummy(real=True)
    for k in range(order):
        slope = particular.diff(x, k).xreplace({x: near})
        sides = [by_series(sp.Limit(slope, near, place, side), effort) for side in "-+"]
        if any(side is None or side.has(sp.nan, sp.oo, -sp.oo) for side in sides):
            return None
        jumps.append(sp.expand(sides[1] - sides[0]))  # type: ignore[operator]
    return jumps


def _past(
    onset: Onset, particular: sp.Expr, weights: Sequence[sp.Expr], functions: Sequence[sp.Expr], x: sp.Symbol
) -> sp.Expr:
    jumps = [*[sp.S.Zero] * (len(functions) - 1), onset.impulse / weights[-1]]
    return _from_rest(onset.place, particular, jumps, weights, functions, x)


def _from_rest(
    place: sp.Expr,
    particular: sp.Expr,
    jumps: Sequence[sp.Expr],
    weights: Sequence[sp.Expr],
    functions: Sequence[sp.Expr],
    x: sp.Symbol,
) -> sp.Expr:
    """Macaulay's bracket: nothing before `place`, and past it the solution whose derivatives start at the `jumps`."""
    if not any(weight.has(x) for weight in weights):  # centred there, the constants are plain
        functions = [each.xreplace({x: x - place}) for each in functions]
    rows = [
        [entry.xreplace({x: place}) for entry in (*(f.diff(x, k) for f in functions), jump - particular.diff(x, k))]
        for k, jump in enumerate(jumps)
    ]
    is_finite = not any(entry.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for row in rows for entry in row)
    if not is_finite or (fitted := with_constants(functions, particular, rows)) is None:
        raise DerivationError(f"a load starts at {x} = {place}, where the equation is singular")
    return sp.Piecewise((fitted.value, x > place), (0, True))


def linear_parts(residual: sp.Expr, function: sp.Expr) -> tuple[list[sp.Expr], sp.Expr]:
    """The weight of each derivative, and the right side."""
    [x], residual = function.args, residual.doit(integrals=False)
    order = max(
        (slope.derivative_count for slope in residual.atoms(sp.Derivative) if slope.expr == function), default=0
    )
    unknowns = [sp.Dummy() for _ in range(order + 1)]
    flat = residual.xreplace({function.diff(x, k): unknown for k, unknown in enumerate(unknowns)})
    weights = [flat.diff(unknown) for unknown in unknowns]
    if not order or flat.has(function.func) or any(weight.has(*unknowns) for weight in weights):
        raise InputError(f"solve_ode takes a differential equation that is linear in {function}")
    return weights, -flat.xreplace(dict.fromkeys(unknowns, sp.S.Zero))


def _applied(weights: Sequence[sp.Expr], candidate: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """One derivative at a time, since SymPy respells the order of a Bessel function in a higher one."""
    slopes = accumulate(weights[1:], lambda slope, _: slope.diff(x), initial=candidate)
    return sp.Add(*(weight * slope for weight, slope in zip(weights, slopes, strict=True)))


def _proposed(
    weights: Sequence[sp.Expr], load: sp.Expr, x: sp.Symbol, effort: float
) -> tuple[sp.Expr, list[sp.Symbol]]:
    """SymPy's general solution, and its constants."""
    unknown = sp.Function("y")(x)
    equation = _applied(weights, unknown, x) - load
    stand_ins = interior(equation)
    found = attempt(effort, lambda: sp.dsolve(equation.xreplace(stand_ins), unknown.xreplace(stand_ins)).rhs)
    if found is None or found.has(sp.Order, sp.Integral):
        kinds = "constant coefficients, or is Euler's or Bessel's"
        raise DerivationError(f"found no solution of {equation} = 0; one is sure only where it has {kinds}")
    found = found.xreplace({new: old for old, new in stand_ins.items()})
    return found, sorted(found.free_symbols - equation.free_symbols, key=sp.default_sort_key)


def _by_sympy(weights: Sequence[sp.Expr], x: sp.Symbol, effort: float) -> Basis:
    general, constants = _proposed(weights, sp.S.Zero, x, effort)
    if len(constants) != len(weights) - 1:
        raise DerivationError("SymPy's general solution has too few constants")
    return Basis("by SymPy", [general.diff(constant) for constant in constants])


def _particular(weights: Sequence[sp.Expr], load: sp.Expr, x: sp.Symbol, effort: float) -> sp.Expr:
    if load == 0:
        return load
    candidates = list(dict.fromkeys(_shapes_like(load, in_lowest_terms(load / weights[-1]), x, len(weights) - 1)))
    found = combination(load, [_applied(weights, candidate, x) for candidate in candidates], x)
    if found is not None:
        return sp.Add(*(weight * candidate for weight, candidate in zip(found, candidates, strict=True)))
    general, constants = _proposed(weights, load, x, effort)
    return general.xreplace(dict.fromkeys(constants, sp.S.Zero))


def _shapes_like(load: sp.Expr, share: sp.Expr, x: sp.Symbol, order: int) -> Iterator[sp.Expr]:
    """The load's own shapes, times powers of x or of its logarithm for where they resonate."""
    for wave in waves_of(load, x) or ():
        for k in range(sp.degree(wave.polynomial, x) + order + 1):
            yield from (
                x**k * sp.exp(wave.growth) * each(wave.phase) for each in (sp.cos, sp.sin) if each(wave.phase) != 0
            )
    for term in sp.Add.make_args(sp.expand(share)):
        if (shape := term.as_independent(x, as_Add=False)[1]).xreplace({sp.log(x): 1}).as_base_exp()[0] in (x, 1):
            yield from (shape * x**order * sp.log(x) ** k for k in range(3))


def _fit(solution: Solution, particular: sp.Expr, demands: sp.Tuple, function: sp.Expr, has_brackets: bool) -> None:
    """Give `solution` its value. Where the conditions are too few, it must also stay finite at an end."""
    [x], functions = function.args, solution.basis.functions

    def rows_with(particular: sp.Expr) -> list[Row]:
        return [row for demand in demands for row in rows_of(demand, function, functions, particular)]

    rows = decided_rows(rows_with, particular) if has_brackets else rows_with(particular)
    ends = [end for end in (x.low, x.high) if end in (0, sp.oo, -sp.oo)] if isinstance(x, Variable) else [sp.S.Zero]
    while (fitted := with_constants(functions, particular, rows)) is None:
        if not ends:
            raise DerivationError("the conditions leave a constant open; a wave needs a radiation condition as a Limit")
        end = ends.pop(0)
        if more := bounded_rows(functions, particular, x, end):
            rows = [*rows, *more]
            solution.bounded_at.append(end)
    solution.value = by_stretch(fitted.value) if has_brackets else fitted.value
    solution.determinant = sp.numer(fitted.determinant)
    factors = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(solution.determinant))
    solution.exceptions += [sp.Eq(base, 0) for base in factors if base.free_symbols and not is_nonzero(base)]


def _decide_conditions(solution: Solution, demands: sp.Tuple, function: sp.Expr) -> None:
    """The solution is put back into each condition that is no limit."""
    solution.has_limits = bool(solution.bounded_at)
    requires = tuple(~condition for condition in solution.exceptions if not condition.has(*function.args))
    for demand in demands:
        parts = (with_solution(demand, function, each) for each in (solution.value, *solution.basis.functions))
        rest, *others = parts
        if is_limit(demand, [rest, *others]):
            solution.has_limits = True
            continue
        decision = _off_singular_places(Statement(rest, sp.S.Zero, 0.0, requires, is_real=False))
        if not decision:
            raise DerivationError(f"could not show that the solution meets the condition {demand} = 0")
        solution.of_conditions.append(decision)
