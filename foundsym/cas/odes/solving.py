"""A boundary-value problem on the whole domain of its parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from foundsym.cas.assumptions import inverse, require_within_sign, with_open_ranges
from foundsym.cas.odes.conditions import places_of
from foundsym.cas.odes.general import Solution, general_solution, linear_parts
from foundsym.cas.special_cases import Problem, Result, steps_in, with_special_cases
from foundsym.model import Step, Variable, exact, written_out
from foundsym.model.hazards import hazards_in
from foundsym.model.variables import range_of, variable_for
from foundsym.prover.signs import is_nonzero
from foundsym.prover.statements import Statement
from foundsym.sampling.loci import Locus, zeros_inside
from foundsym.sampling.points import contains
from foundsym.support.errors import DerivationError, InputError


def posed(equation: Any, function: Any, conditions: Any) -> tuple[sp.Expr, sp.Tuple]:
    """The equation and the conditions as expressions that must vanish. Raises InputError."""
    if not (isinstance(function, AppliedUndef) and len(function.args) == 1 and function.args[0].is_Symbol):
        raise InputError('the unknown must be a function of one variable, as in sympy.Function("w")(x)')
    if not isinstance(conditions, Iterable):
        raise InputError(f"the conditions are a list of equations or a dict, not {conditions}")
    pairs = conditions.items() if isinstance(conditions, Mapping) else ((condition, 0) for condition in conditions)
    demands = [_with_slopes_as_subs(_residual(left) - written_out(exact(right)), function) for left, right in pairs]
    for demand in demands:
        if any(node.has(function.func) for node in demand.atoms(sp.Integral, sp.Sum, sp.Product)):
            raise InputError(
                f"a condition takes {function.func} at points, and not under an integral or a sum: {demand}"
            )
    require_within_sign(function.args[0], places_of(demands, function))
    return _residual(equation), sp.Tuple(*demands)


def _residual(equation: Any) -> sp.Expr:
    equation = written_out(exact(equation))
    if equation in (sp.true, sp.false):
        raise InputError("SymPy has already decided an equation; write it as a difference, or with evaluate=False")
    return equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation


def _with_slopes_as_subs(demand: sp.Expr, function: sp.Expr) -> sp.Expr:
    """SymPy writes w'(L) as dw(L)/dL, in which L cannot be given a value."""
    [x] = function.args
    slopes = (each for each in demand.atoms(sp.Derivative) if each.expr.func == function.func)
    at_parameters = [slope for slope in slopes if slope.expr.args[0] in demand.free_symbols - {x}]
    return demand.xreplace({d: sp.Subs(function.diff(x, d.derivative_count), x, d.expr.args[0]) for d in at_parameters})


def solve_ode(residual: sp.Expr, demands: sp.Tuple, function: sp.Expr, effort: float) -> tuple[sp.Expr, list[Step]]:
    """The solution and its steps. Raises DerivationError."""
    solution, result, back = _solved(residual, demands, function, effort)
    [x], basis = function.args, solution.basis
    finite = "".join(f", and finite at {x} = {end}" for end in solution.bounded_at)
    functions = Result(sp.Tuple(*basis.functions), solution.of_equation).step(f"Solutions, for {basis.kind}")
    last = result.step(f"With the conditions{finite}")
    if solution.has_limits:
        remark = "its limits at the singular ends come from series, with no proof"
        last = replace(last, certificate="; ".join(filter(None, (last.certificate, remark))))
    return result.value, [*steps_in([functions], back), last]


@lru_cache(maxsize=256)
def _solved(
    residual: sp.Expr, demands: sp.Tuple, function: sp.Expr, effort: float
) -> tuple[Solution, Result, dict[sp.Symbol, sp.Symbol]]:
    """The solution inside the parameters' ranges; the result on the whole of them; and the way back to those."""
    [x] = function.args
    inside = {v: stand_in for v, stand_in in with_open_ranges(sp.Tuple(residual, demands)).items() if v != x}
    solution, back = (
        general_solution(residual.xreplace(inside), demands.xreplace(inside), function, effort),
        inverse(inside),
    )
    value, exceptions = solution.value.xreplace(back), [each.xreplace(back) for each in solution.exceptions]
    along = {x: variable_for(x, *range_of(x))}
    found: list[sp.Basic] = []

    def solve(fixed: Sequence[Locus]) -> Result:
        parts = sp.Tuple(residual, demands)
        for v, place in fixed:
            parts = parts.xreplace({v: place})
        if parts.has(sp.nan, sp.zoo) or not all(part.has(function.func) for part in (parts[0], *parts[1])):
            raise DerivationError("the problem degenerates")
        try:
            return _solved(parts[0], parts[1], function, effort)[1]
        except InputError as error:  # such as an equation that has lost its derivatives
            raise DerivationError(str(error)) from error

    def true_value(fixed: Sequence[Locus]) -> sp.Expr | None:
        try:
            there = solve(fixed)
        except DerivationError:
            found.append(sp.And(*(sp.Eq(v, place) for v, place in fixed)))
            return None
        found.extend(sp.And(each, *(sp.Eq(v, place) for v, place in fixed)) for each in there.exceptions)
        return there.value.xreplace(along)

    requires = tuple(~each.xreplace(along) for each in exceptions)
    statement = Statement(value.xreplace(along), value.xreplace(along), 0.0, requires, is_real=False)
    parameters = tuple(sorted(inside, key=sp.default_sort_key))
    places = _special_places(solution, residual.xreplace(inside), function, parameters, back)
    problem = Problem(true_value, solve, lambda _: [])
    result = with_special_cases(Result(value, solution.of_conditions, exceptions), statement, places, problem)
    result.exceptions = list(dict.fromkeys([*result.exceptions, *found]))
    return solution, result, back


def _special_places(
    solution: Solution, residual: sp.Expr, function: sp.Expr, parameters: tuple[Variable, ...], back: dict[Any, Any]
) -> list[Locus]:
    """Where the solution is singular in a parameter, and the closed ends that it does not reach by continuity."""
    parts = sp.Tuple(solution.value, *solution.basis.functions, 1 / linear_parts(residual, function)[0][-1], residual)
    gaps = [solution.determinant, *(hazard.gap for hazard in hazards_in(parts))]

    def is_regular(v: Variable, end: sp.Expr) -> bool:
        stand_in = inverse(back)[v]
        there = (gap.xreplace({stand_in: end}) for gap in gaps if gap.has(stand_in))
        may_jump = end == 0 if v.integer else solution.has_limits  # an integer's other values were solved for at once
        return not may_jump and all(map(is_nonzero, there))

    ends = [(v, end) for v in parameters for end in (v.low, v.high) if end.is_finite and contains(v, end)]
    faces = [(v, end) for v, end in ends if not is_regular(v, end)]
    places = dict.fromkeys([*faces, *zeros_inside(solution.value.xreplace(back), parameters)])
    return sorted(places, key=lambda locus: not locus[0].integer)
