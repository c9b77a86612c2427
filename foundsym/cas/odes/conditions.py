"""The boundary conditions of an ODE as linear equations in its constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef

from foundsym.cas.assumptions import interior
from foundsym.cas.families.terms import terms_of
from foundsym.cas.proposals import sign_in_general
from foundsym.model import Variable
from foundsym.prover.faults import Unresolved
from foundsym.prover.limits import approach
from foundsym.prover.recurrences import in_lowest_orders
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import UNIT, Near, U
from foundsym.prover.signs import is_off_cut, sign_of, with_roots_in_sectors
from foundsym.sampling.floats import moderate_points
from foundsym.sampling.values import value_at
from foundsym.support.errors import DerivationError, InputError

Row = list[sp.Expr]  # the weight of each constant, and the right side

_ORDERS = (4, 8)


def rows_of(demand: sp.Expr, function: sp.Expr, basis: Sequence[sp.Expr], particular: sp.Expr) -> list[Row]:
    """`demand` must vanish. At infinity or a singular point it is a limit, with a row for each term that stays."""
    if not demand.has(function.func):
        raise InputError(f"the condition {demand} = 0 does not hold {function.func}")
    solutions = (sp.S.Zero, *basis, particular)
    parts = [with_solution(demand, function, each) for each in solutions]
    if not is_limit(demand, parts):
        return [_row(parts)]
    if len(places_of([demand], function)) > 1:
        raise InputError(f"the condition {demand} = 0 must be at one point, since it is a limit")
    _require_linear(demand, function)
    rows = []
    for one_sided in _by_side(demand):
        parts = [_with_solution(one_sided, function, each, {}, is_nearby=True) for each in solutions]
        rows += _by_scale(_row(parts), may_stay_finite=False)
    return rows


def is_limit(demand: sp.Expr, values: Sequence[sp.Expr]) -> bool:
    """Whether a condition is written as a limit, or has only one for a solution that gives it these `values`."""
    return bool(demand.has(sp.Limit, sp.oo, -sp.oo) or sp.Tuple(*values).has(sp.nan, sp.zoo, sp.oo, -sp.oo))


def _row(parts: Sequence[sp.Expr]) -> Row:
    """The row of a linear condition, from its values for zero, for each function of the basis, and for the load."""
    at_zero, *of_basis, of_load = parts
    return [*(part - at_zero for part in of_basis), -of_load]


def _require_linear(demand: sp.Expr, function: sp.Expr) -> None:
    """Raise InputError unless it is linear. Any other condition is checked once it is solved, but a limit is not."""
    plain = demand.replace(sp.Limit, lambda inside, *_: inside)
    values = {node: sp.Dummy() for node in plain.atoms(AppliedUndef, sp.Derivative, sp.Subs) if node.has(function.func)}
    flat = plain.xreplace(values)
    if any(flat.diff(value).has(*values.values()) for value in values.values()):
        raise InputError(f"the condition {demand} = 0 is a limit, so it must be linear in values of {function.func}")


def _by_side(demand: sp.Expr) -> list[sp.Expr]:
    """The condition from below and from above, if it holds a limit from both sides."""
    limits = [limit for limit in demand.atoms(sp.Limit) if str(limit.args[3]) == "+-"]
    sided = (demand.xreplace({limit: sp.Limit(*limit.args[:3], side) for limit in limits}) for side in "-+")
    return list(dict.fromkeys(sided))


def places_of(demands: Iterable[sp.Expr], function: sp.Expr) -> list[sp.Expr]:
    """The values of the variable at which the conditions take the function."""
    places: dict[sp.Expr, None] = {}
    for demand in demands:
        _with_solution(demand, function, sp.S.Zero, places, is_nearby=False)
    return list(places)


def with_solution(demand: sp.Expr, function: sp.Expr, solution: sp.Expr) -> sp.Expr:
    return _with_solution(demand, function, solution, {}, is_nearby=False)


def bounded_rows(basis: Sequence[sp.Expr], particular: sp.Expr, x: sp.Symbol, end: sp.Expr) -> list[Row]:
    """For a solution that stays finite at `end`; at a centre, so must its derivatives up to half the order."""
    orders = range(len(basis) // 2 + (len(basis) > 2)) if end.is_finite else [0]
    parts = ([each.diff(x, k).xreplace({x: _near(x, end)}) for each in (*basis, -particular)] for k in orders)
    return [row for each in parts for row in _by_scale(each, may_stay_finite=True)]


def _near(x: sp.Symbol, place: sp.Expr, side: str = "+") -> sp.Expr:
    """`x` on its way to `place` from that side. An end of its range is approached from inside."""
    is_from_below = place == getattr(x, "high", None) or (side == "-" and place != getattr(x, "low", None))
    return approach(place, -1 if is_from_below else 1)


def _with_solution(
    demand: sp.Expr, function: sp.Expr, solution: sp.Expr, places: dict[sp.Expr, None], is_nearby: bool
) -> sp.Expr:
    """`places` gathers where it is taken. With `is_nearby`, it is taken on the way there."""
    [x] = function.args

    def at(expr: sp.Expr, symbol: sp.Symbol, place: sp.Expr, side: str = "+") -> sp.Expr:
        places[place] = None
        local = expr.xreplace({function.func(symbol): solution.xreplace({x: symbol})}).doit(integrals=False)
        if place.is_infinite and not is_nearby:
            return sp.S.Zero
        return local.xreplace({symbol: _near(x, place, side) if is_nearby else place})

    def visit(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Limit):
            inside, symbol, target, side = node.args
            return at(inside, symbol, target, str(side))
        if isinstance(node, sp.Subs):
            return at(node.expr, node.variables[0], node.point[0])
        if isinstance(node, sp.Derivative) and node.has(function.func):  # SymPy writes w'(L) as dw(L)/dL
            return at(function.diff(x, node.derivative_count), x, node.expr.args[0])
        if isinstance(node, AppliedUndef) and node.func == function.func:
            return at(function, x, node.args[0])
        return node.func(*map(visit, node.args)) if node.has(function.func) else node

    return visit(demand)


def _by_scale(parts: Sequence[sp.Expr], may_stay_finite: bool) -> list[Row]:
    """The terms of the series that do not tend to zero must cancel, scale by scale."""
    rows, parts = _without_far_bessels(parts)
    weights: dict[sp.Expr, sp.Expr] = {}
    parts = [_with_named_weights(part, weights) for part in parts]
    roots = _positive_roots(sp.Tuple(*parts))
    parts, back = [part.xreplace(roots) for part in parts], {new: old for old, new in roots.items()} | weights
    for order in _ORDERS:
        near = Near(arb(2) ** -60, order, not sp.Tuple(*parts).has(sp.I), sign_in_general)
        try:
            splits = [series_of(_signed(part), near).split() for part in parts]
            terms = [large if may_stay_finite else {**large, UNIT: constant} for large, constant, _ in splits]
        except Unresolved as error:
            if order == _ORDERS[-1]:
                raise DerivationError(f"a condition could not be taken as a limit: {error}") from error
            continue
        scales = dict.fromkeys(
            scale for each in terms for scale in each if not (may_stay_finite and _only_turns(near, scale))
        )
        return rows + [
            [each[scale].exact.xreplace(back) if scale in each else sp.S.Zero for each in terms] for scale in scales
        ]
    raise AssertionError


def _with_named_weights(part: sp.Expr, weights: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Damped exponentials with stand-ins for their weights, which go into `weights`: a row needs no sign of them."""
    if (plain := part.replace(sp.exp, _with_plain_rate)) == part:
        return part
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in terms_of(plain.replace(lambda node: node.is_Relational, _far_out), U):
        weight, shape = term.as_independent(U, as_Add=False)
        groups[shape] = groups.get(shape, sp.S.Zero) + weight
    named = {shape: Variable(f"_weight{k}", 0, sp.oo, ends="()") for k, shape in enumerate(groups, len(weights))}
    weights |= {name: groups[shape] for shape, name in named.items()}
    return sp.Add(*(name * shape for shape, name in named.items()))


def _far_out(condition: sp.Rel) -> sp.Basic:
    """At infinity, each load has been passed."""
    rest, varying = (condition.lhs - condition.rhs).as_independent(U, as_Add=True)
    return condition.func(varying * U, 0) if varying * U in (1, -1) and rest.is_finite else condition


def _with_plain_rate(exponent: sp.Expr) -> sp.Expr:
    """Whether it grows depends only on the sector of a complex rate. That goes into a scale, never into a row."""
    rate = sp.expand_mul(exponent).coeff(1 / U)
    if rate.has(U) or (plain := with_roots_in_sectors(rate)) == rate:
        return sp.exp(exponent)
    return sp.exp(sp.expand(plain) / U) * sp.exp(sp.expand_mul(exponent - rate / U))


def _positive_roots(expr: sp.Basic) -> dict[sp.Expr, sp.Expr]:
    """A stand-in for each root that only the ranges show to be real, so that a wave is not taken to grow."""
    roots = (power for power in expr.atoms(sp.Pow) if power.exp == sp.S.Half and not power.has(U))
    hidden = sorted((r for r in roots if not r.is_extended_real and sign_of(r) == 1), key=sp.default_sort_key)
    return {root: Variable(f"_root{k}", 0, sp.oo, ends="()") for k, root in enumerate(hidden)}


def _only_turns(near: Near, scale: object) -> bool:
    return near.growth(scale) == 0  # type: ignore[arg-type]


def _signed(part: sp.Expr) -> sp.Expr:
    stand_ins = {old: new for old, new in interior(part).items() if old != U}
    return part.xreplace(stand_ins).xreplace({new: old for old, new in stand_ins.items()})


def _without_far_bessels(parts: Sequence[sp.Expr]) -> tuple[list[Row], list[sp.Expr]]:
    """A row for each Bessel function that grows exponentially, and the parts without those or the ones that decay.

    No series is needed: times different powers, or of different arguments or lowest orders, they cannot cancel.
    """
    rows: dict[sp.Expr, Row] = {}
    rests = list(parts)
    for index, part in enumerate(parts):
        if not _far_bessels(part):
            continue
        rests[index] = sp.S.Zero
        far_out = in_lowest_orders(part.replace(lambda node: node.is_Relational, _far_out))
        for term in sp.Add.make_args(sp.expand_mul(sp.Add(*terms_of(far_out, U)))):
            weight, shape = term.as_independent(U, as_Add=False)
            if not _far_bessels(shape):
                rests[index] += term
            elif _grows(shape):
                rows.setdefault(shape, [sp.S.Zero] * len(parts))[index] += weight
    return list(rows.values()), rests


def _grows(shape: sp.Expr) -> bool:
    """Whether a far Bessel function times an algebraic factor grows, and does not decay. Raises DerivationError."""
    bessel = min(_far_bessels(shape), key=sp.default_sort_key)
    factor = shape / bessel
    functions = [function for function in factor.atoms(sp.Function) if not isinstance(function, sp.log)]
    if sp.Tuple(*functions, *(power.exp for power in factor.atoms(sp.Pow))).has(U):
        raise DerivationError("a condition could not be taken as a limit: another function multiplies Bessel's")
    rate = bessel.argument.as_independent(U, as_Add=False)[0]
    if not isinstance(bessel, sp.besselj) and not _points_right(rate):
        raise DerivationError(f"a condition could not be taken as a limit: {rate} must have a positive real part")
    return not isinstance(bessel, sp.besselk)


def _points_right(rate: sp.Expr) -> bool:
    """Whether its real part is positive. One point tells, if its square keeps off the negative axis."""
    if sign_of(sp.re(with_roots_in_sectors(rate))) == 1:
        return True
    [point] = moderate_points(rate.free_symbols, 1)
    return is_off_cut(sp.expand(rate**2)) and bool(value_at(rate, point).real > 0)


def _far_bessels(part: sp.Expr) -> list[sp.Expr]:
    """Those far along a ray where I grows and K decays. SymPy writes I(i z) as J(z), so a damped J counts too."""
    found = []
    for bessel in part.atoms(sp.besseli, sp.besselk, sp.besselj):
        rate, pace = bessel.argument.as_independent(U, as_Add=False)
        pace = sp.powdenest(pace)
        is_far = pace.is_Pow and pace.base == U and pace.exp.is_negative
        if is_far and (not isinstance(bessel, sp.besselj) or sign_of(sp.im(rate))):
            found.append(bessel)
    return found
