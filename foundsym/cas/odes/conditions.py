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
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import UNIT, Near, U
from foundsym.prover.signs import sign_of, with_roots_in_sectors
from foundsym.support.errors import DerivationError, InputError

Row = list[sp.Expr]  # the weight of each constant, and the right side

_ORDERS = (4, 8)


def rows_of(demand: sp.Expr, function: sp.Expr, basis: Sequence[sp.Expr], particular: sp.Expr) -> list[Row]:
    """`demand` must vanish. At infinity or a singular point it is a limit, with a row for each term that stays."""
    [x] = function.args
    if not demand.has(function.func):
        raise InputError(f"the condition {demand} = 0 does not hold {function.func}")
    places: dict[sp.Expr, None] = {}
    is_limit = demand.has(sp.Limit, sp.oo, -sp.oo)
    parts = [_with_solution(demand, function, each, places, None) for each in (sp.S.Zero, *basis, particular)]
    if is_limit or any(part.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for part in parts):
        if len(places) > 1:
            raise InputError(f"the condition {demand} = 0 must be at one point, since it is a limit")
        [place] = places
        parts = [
            _with_solution(demand, function, each, places, _near(x, place)) for each in (sp.S.Zero, *basis, particular)
        ]
        return _by_scale([*(part - parts[0] for part in parts[1:-1]), -parts[-1]], may_stay_finite=False)
    return [[*(part - parts[0] for part in parts[1:-1]), -parts[-1]]]


def places_of(demands: Iterable[sp.Expr], function: sp.Expr) -> list[sp.Expr]:
    """The values of the variable at which the conditions take the function."""
    places: dict[sp.Expr, None] = {}
    for demand in demands:
        _with_solution(demand, function, sp.S.Zero, places, None)
    return list(places)


def with_solution(demand: sp.Expr, function: sp.Expr, solution: sp.Expr) -> sp.Expr:
    return _with_solution(demand, function, solution, {}, None)


def bounded_rows(basis: Sequence[sp.Expr], particular: sp.Expr, x: sp.Symbol, end: sp.Expr) -> list[Row]:
    """For a solution that stays finite at `end`; at a centre, so must its derivatives up to half the order."""
    orders = range(len(basis) // 2 + (len(basis) > 2)) if end.is_finite else [0]
    parts = ([each.diff(x, k).xreplace({x: _near(x, end)}) for each in (*basis, -particular)] for k in orders)
    return [row for each in parts for row in _by_scale(each, may_stay_finite=True)]


def _near(x: sp.Symbol, place: sp.Expr) -> sp.Expr:
    return approach(place, -1 if place == getattr(x, "high", None) else 1)


def _with_solution(
    demand: sp.Expr, function: sp.Expr, solution: sp.Expr, places: dict[sp.Expr, None], nearby: sp.Expr | None
) -> sp.Expr:
    """`places` gathers where it is taken. With `nearby`, it is taken there instead."""
    [x] = function.args

    def at(expr: sp.Expr, symbol: sp.Symbol, place: sp.Expr) -> sp.Expr:
        places[place] = None
        local = expr.xreplace({function.func(symbol): solution.xreplace({x: symbol})}).doit(integrals=False)
        if place.is_infinite and nearby is None:
            return sp.S.Zero
        return local.xreplace({symbol: place if nearby is None else nearby})

    def visit(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Limit):
            return at(*node.args[:3])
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
    parts = [part.replace(_is_damped_wave, _as_modified) for part in parts]
    growing = [k for k, part in enumerate(parts[:-1]) if _is_far(part, sp.besseli)]
    rows = [[sp.S(int(j == k)) for j in range(len(parts))] for k in growing]
    parts = [sp.S.Zero if _is_far(part, sp.besseli, sp.besselk) else part for part in parts]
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


def _is_far(part: sp.Expr, *kinds: type) -> bool:
    """A modified Bessel function far along a ray in the right half-plane, where I grows and K decays."""
    paces = (sp.powdenest(bessel.argument.as_independent(U, as_Add=False)[1]) for bessel in part.atoms(*kinds))
    return any(pace.is_Pow and pace.base == U and pace.exp.is_negative for pace in paces)


def _is_damped_wave(part: sp.Basic) -> bool:
    """SymPy writes I(i z) as J(z)."""
    if not (isinstance(part, sp.besselj) and _is_far(part, sp.besselj)):
        return False
    return bool(sign_of(sp.im(part.argument.as_independent(U, as_Add=False)[0])))


def _as_modified(wave: sp.besselj) -> sp.Expr:
    """One that grows as it does."""
    return sp.besseli(wave.order, 1 / U)
