"""The rules that give an integral, a limit, a derivative or a sum its closed form, for every value of its parameters.

A bound variable takes its range from its limits. Its declaration is never looked at.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import sympy as sp

from foundsym.model import Variable
from foundsym.model.hazards import BINDERS, Kind, hazards_in, hazards_of, is_known_operation, parts_of
from foundsym.model.variables import variable_for
from foundsym.prover._seal import SEAL
from foundsym.prover.certificates import Certificate, Fact, Rule
from foundsym.prover.faults import Divergent, NotReal, NoValue, Open, Singular
from foundsym.prover.limits import is_real_only_at_integers, limit_of
from foundsym.prover.obligations import Demands, Ledger, discharge, require_divisor
from foundsym.prover.reduction import Scope, reduced
from foundsym.prover.signs import is_nonnegative, is_nonzero, is_off_cut, is_positive, is_real, sign_of
from foundsym.prover.smoothness import slope_of, with_branches_resolved
from foundsym.prover.substitution import outermost, require_regular, substituted
from foundsym.prover.zero import zero_rule
from foundsym.support.deadline import attempt

_MOST_CUTS = 4  # nested splits of one integral, so up to 16 stretches
_MOST_TERMS = 200  # that are written out
NEARBY = sp.Rational(1, 1000)  # how close to its target a limit's inner closed form must hold
_SERIES_EFFORT = 20  # a limit of a Bessel or elliptic closed form with parameters takes several seconds
_INFINITIES = (sp.oo, -sp.oo)


def closed_form(node: sp.Expr, scope: Scope) -> sp.Expr:
    """The value of an integral, sum, product, limit or derivative. Raises Unresolved unless it is proved."""
    if any(len(limit) != 3 for limit in getattr(node, "limits", ())):
        raise Open("an integral or a sum has no limits")
    try:
        value = _RULES[type(node)](node, scope)
        # What stands around it may need it to be analytic, which a limit of analytic functions need not be.
        return reduced(value, replace(scope, values={})) if scope.demands.analytic_in else value
    except (NoValue, Singular) as fault:
        raise Open("an integral, sum or limit may have no value") from fault


def bound_variable(name: str, low: sp.Expr, high: sp.Expr, *others: sp.Basic, integer: bool = False) -> Variable:
    """A variable on the open range that none of the `others` holds."""
    candidates = (Variable(f"_{name}", low, high, f"bound {k}", ends="()", integer=integer) for k in count())
    return next(v for v in candidates if not any(other.has(v) for other in others))


def fresh_variable(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr, scope: Scope, integer: bool = False) -> Variable:
    return bound_variable(symbol.name, low, high, *scope.values.values(), *scope.demands.given, integer=integer)


def reduced_end(end: sp.Expr, scope: Scope) -> sp.Expr:
    """A limit of an integral or a sum, or the target of a limit."""
    if end in _INFINITIES:
        return end
    value = reduced(end, scope.within({}))
    if not is_real(value):
        raise Open("a limit of an integral, a sum or a limit may not be real")
    return value


def _used(rule: Rule, scope: Scope) -> None:
    scope.ledger.premises.append(Certificate(SEAL, rule))


# Integrals


class Path(NamedTuple):
    """As `s` runs up its range, `place` sweeps between two limits: from the first if `way` is 1, to it if -1."""

    s: Variable
    place: sp.Expr
    way: int


def path_between(low: sp.Expr, high: sp.Expr, variable: Callable[[sp.Expr, sp.Expr], Variable]) -> Path:
    """`variable` makes a fresh one on a given range. The limits are real or infinite, and not equal."""
    if low.is_number and high.is_number:
        way = sign_of(high - low)
        if not way:
            raise Open("cannot tell which limit of an integral is the larger")
        s = variable(low, high) if way > 0 else variable(high, low)
        return Path(s, s, way)
    if high in _INFINITIES:
        s = variable(sp.S.Zero, sp.oo)
        return Path(s, low + sp.sign(high) * s, 1)
    if low in _INFINITIES:
        return path_between(high, low, variable)._replace(way=-1)
    s = variable(sp.S.Zero, sp.S.One)
    return Path(s, low + (high - low) * s, 1)


def _integral(node: sp.Integral, scope: Scope) -> sp.Expr:
    f, (t, low, high) = outermost(node)
    return _integral_between(f, t, reduced_end(low, scope), reduced_end(high, scope), scope, _MOST_CUTS)


def _integral_between(f: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, scope: Scope, cuts_left: int) -> sp.Expr:
    """The integrand must be analytic between the limits. Where it is not, the integral is split."""
    if low == high:
        require_regular(f, {symbol: value for symbol, value in scope.values.items() if symbol != t})
        if any(x.is_integer for x in f.xreplace(dict(scope.values)).free_symbols):  # it may be singular at just one
            anywhere = {**scope.values, t: fresh_variable(t, -sp.oo, sp.oo, scope)}
            reduced(f, replace(scope, values=anywhere, demands=Demands(is_real=False), ledger=Ledger(), tending=None))
        return sp.S.Zero
    path = path_between(low, high, lambda a, b: fresh_variable(t, a, b, scope))
    try:
        integrand = reduced(f, scope.within({t: path.place}, path.s))
    except Open as fault:
        # A derivative has no value where its function jumps, and a split would hide that.
        cut = cut_inside(fault.gaps, path, scope.advisor.roots) if cuts_left and not f.has(sp.Derivative) else None
        if cut is None:
            raise _at_the_ends(fault, path.s) from fault
        return sum(_integral_between(f, t, a, b, scope, cuts_left - 1) for a, b in ((low, cut), (cut, high)))
    return path.way * _by_antiderivative(integrand, path, scope)


def cut_inside(gaps: Iterable[sp.Expr], path: Path, roots: Callable[..., Iterable[sp.Expr]]) -> sp.Expr | None:
    """A place that lies strictly between the limits for all values of the parameters."""
    s = path.s
    for root in (root for gap in gaps if gap.has(s) for root in roots(gap, s)):
        is_between = all(
            end in _INFINITIES or is_positive(way * (root - end)) for end, way in ((s.low, 1), (s.high, -1))
        )
        if is_between and is_real(root) and not root.has(s):
            return sp.expand_mul(path.place.xreplace({s: root}))
    return None


def _at_the_ends(fault: Open, s: Variable) -> Open:
    """A singular point enters the path through one of its ends, so the domain might be split there."""
    ends = [end for end in (s.low, s.high) if end.is_finite] or [sp.S.Zero]
    return Open(str(fault), *(gap.xreplace({s: end}) for gap in fault.gaps for end in ends))


def _by_antiderivative(integrand: sp.Expr, path: Path, scope: Scope) -> sp.Expr:
    s, slope = path.s, integrand * path.place.diff(path.s)
    if slope == 0:
        return slope
    fault = Open("no antiderivative was found")
    inside = replace(scope.within({}, s), values={v: v for v in slope.free_symbols | {s}})
    for proposal in scope.advisor.antiderivatives(integrand, s, path.place):
        try:
            primitive = _checked(proposal, inside)
        except Open as found:
            fault = _at_the_ends(found, s)
            continue
        if (found_slope := slope_of(primitive, s)) is not None and zero_rule(found_slope - slope):
            value = _at_end(primitive, s, s.high, inside) - _at_end(primitive, s, s.low, inside)
            scope.ledger.record(primitive, Fact.ANTIDERIVATIVE)
            _used(Rule.ANTIDERIVATIVE, scope)
            return value
    raise fault


def _checked(proposal: sp.Expr, scope: Scope) -> sp.Expr:
    """A hint of the advisor's, with its own obligations proved."""
    if not proposal.free_symbols <= scope.values.keys():
        raise Open("a hint holds a variable that the problem lacks")
    try:
        return reduced(proposal, scope)
    except (NotReal, Singular) as fault:
        raise Open("a hint has no value") from fault


def _at_end(primitive: sp.Expr, s: Variable, end: sp.Expr, scope: Scope) -> sp.Expr:
    """The limit of a function that is analytic inside the range of `s`."""
    if end.is_finite and _is_continuous_at(primitive, s, end):
        return with_branches_resolved(substituted(primitive, {s: end}))
    return _by_series(sp.Limit(primitive, s, end, "+" if end == s.low else "-"), scope)


def _is_continuous_at(primitive: sp.Expr, s: Variable, end: sp.Expr) -> bool:
    for hazard in (hazard for hazard in hazards_in(primitive) if hazard.gap.has(s)):  # the inner ones come first
        if hazard.kind == Kind.ROOT and is_real(hazard.gap):
            continue
        gap = substituted(hazard.gap, {s: end})
        if not (is_off_cut(gap) if hazard.has_cut else is_nonzero(gap)):
            return False
    return True


# Limits


def _by_series(limit: sp.Limit, scope: Scope) -> sp.Expr:
    """Of a closed form whose parameters' obligations are proved. Raises Divergent, NotReal, Singular or Unresolved."""

    def value_or_fault() -> sp.Expr | ArithmeticError:
        try:
            return limit_of(limit, scope.demands.is_real, sign_of).exact
        except ArithmeticError as fault:
            return fault

    found = attempt(_SERIES_EFFORT, value_or_fault)
    if not isinstance(found, sp.Expr):
        raise found or Open("a series took too long")
    return with_branches_resolved(found)


def limit_value(node: sp.Limit, scope: Scope) -> sp.Expr:
    """The value of a limit. A side with no real values is left out.

    Raises Divergent if there is no finite limit for any value of the parameters.
    """
    found: list[sp.Expr | Divergent] = []
    for place, near in approaches(node, scope):
        try:
            found.append(limit_along(node.args[0], {node.args[1]: place}, near, scope))
        except Divergent as divergence:
            found.append(divergence)
        except NotReal:
            _require_whole_roots(node, scope)
    if not found:
        raise NotReal
    _used(Rule.SERIES, scope)
    return _common_value(found[0], found[-1])


def _require_whole_roots(node: sp.Limit, scope: Scope) -> None:
    """Before a side is left out: SymPy splits sqrt(x g^2), though that is real on both sides where g is zero."""
    inner, x = node.args[:2]
    for product in inner.atoms(sp.Mul):
        weight, varying = product.as_independent(x, as_Add=False)
        has_root = any(factor.is_Pow and not factor.exp.is_integer for factor in sp.Mul.make_args(varying))
        weight = weight.xreplace(dict(scope.values))
        if has_root and weight.free_symbols and not is_nonzero(weight):
            raise Open("a side of a limit may be real where a factor is zero", weight)


def _common_value(first: sp.Expr | Divergent, last: sp.Expr | Divergent) -> sp.Expr:
    if isinstance(first, Divergent) or isinstance(last, Divergent):
        signs = {getattr(each, "sign", 0) if isinstance(each, Divergent) else 0 for each in (first, last)}
        raise Divergent("has no finite limit", signs.pop() if len(signs) == 1 else 0)
    if not zero_rule(first - last):
        raise Open("the limits from the two sides may differ")
    return first


def approaches(node: sp.Limit, scope: Scope) -> list[tuple[sp.Expr, Variable]]:
    """For each side of a limit: its variable on the way there, in a fresh one that is large or small."""
    inner, x, stated, direction = node.args
    target = reduced_end(stated, scope)
    if target in _INFINITIES:
        far = fresh_variable(x, 1 / NEARBY, sp.oo, scope, integer=bool(x.is_integer or _counts_terms(inner, x)))
        return [(sp.sign(target) * far, far)]
    near = fresh_variable(x, sp.S.Zero, NEARBY, scope)
    return [(target + side * near, near) for side in {"+": [1], "-": [-1]}.get(str(direction), [1, -1])]


def limit_along(inner: sp.Expr, path: Mapping[Any, sp.Expr], near: Variable, scope: Scope) -> sp.Expr:
    """The limit of `inner` on a `path` in the variable `near`, as that grows without bound or else falls to zero."""
    approaching = replace(scope.within(path), tending=near)
    local = reduced(inner, approaching)
    if near.high == sp.oo and not near.integer and scope.demands.is_real and is_real_only_at_integers(local, near):
        whole = variable_for(near, near.low, near.high, integer=True)  # more may cancel then, as sin(n pi) does
        return limit_along(inner, {x: place.xreplace({near: whole}) for x, place in path.items()}, whole, scope)
    # The series sees to what is still there, but not to a part that has cancelled or a case that it does not take.
    surely_seen = set(hazards_in(local.xreplace({cases: sp.Dummy() for cases in local.atoms(sp.Piecewise)})))
    for node, args in approaching.deferred:
        hazards = hazards_of(type(node), *args)
        if not (is_known_operation(node) and set(hazards) <= surely_seen):
            discharge(node, args, approaching.demands, scope.ledger)
        for hazard in hazards:  # nor to a divisor of the parameters alone, as in binomial(n, x)
            if hazard.is_divisor and not hazard.gap.has(near):
                require_divisor(hazard.gap, approaching.demands, scope.ledger)
    return _by_series(sp.Limit(local, near, sp.oo if near.high == sp.oo else 0, "+"), scope)


def _counts_terms(inner: sp.Expr, x: sp.Symbol) -> bool:
    """A sum up to x, or up to x + 1, has a value only where x is whole."""
    sums = [] if inner.has(sp.Piecewise) else [p for p in parts_of(inner) if isinstance(p, sp.Sum | sp.Product)]
    ends = (end for node in sums for end in node.limits[-1][1:])  # further inside, x may be another variable
    return any((end - x).is_Integer or (end + x).is_Integer for end in ends)


# Derivatives


def _derivative(node: sp.Derivative, scope: Scope) -> sp.Expr:
    """The function must be analytic on a neighbourhood, where each variable moves on its own."""
    if not all(x.is_Symbol and not x.is_integer and order.is_Integer for x, order in node.variable_count):
        raise Open("a derivative must be of a fixed order, and by a real variable")
    values = {x: scope.values.get(x, x) for x in node.variables}
    moving: dict[sp.Symbol, Variable] = {}
    for x, value in values.items():
        moving[x] = fresh_variable(x, *_neighbourhood(value), scope.within({v: v for v in moving.values()}))
    function = reduced(node.expr, scope.within(moving, *moving.values()))
    slope = function.diff(*((moving[x], order) for x, order in node.variable_count))
    if slope.has(*BINDERS, sp.Subs):
        raise Open("no rule is known for a derivative")
    _used(Rule.DIFFERENTIATION, scope)
    return reduced(slope, replace(scope, values={moving[x]: value for x, value in values.items()}))


def _neighbourhood(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    if isinstance(value, Variable):
        return value.low, value.high
    if value.is_number:
        margin = (abs(value) or sp.S.One) * NEARBY**2
        return value - margin, value + margin
    return sp.S.Zero if is_positive(value) else -sp.oo, sp.oo


# Sums and products


def _sum_or_product(node: sp.Sum | sp.Product, scope: Scope) -> sp.Expr:
    term, (n, *ends) = outermost(node)
    first, last = (reduced_end(end, scope) for end in ends)
    if first.is_Integer and last.is_Integer and -1 <= last - first < _MOST_TERMS:
        terms = [reduced(term, scope.within({n: sp.Integer(k)})) for k in range(first, last + 1)]
        _used(Rule.TERMS, scope)
        return sp.Add(*terms) if isinstance(node, sp.Sum) else sp.Mul(*terms)
    if not (isinstance(node, sp.Sum) and first.is_Integer):
        raise Open("only a sum from a fixed index is summed by induction")
    if last != sp.oo and not (last.is_integer and is_nonnegative(last - first + 1)):
        raise Open("a sum may run backwards, or to an index that is not whole", last - first + 1)
    return _by_induction(term, n, first, last, scope)


def _by_induction(term: sp.Expr, n: sp.Symbol, first: sp.Integer, last: sp.Expr, scope: Scope) -> sp.Expr:
    """The partial sums start from zero, have a value at each index, and each step adds the term."""
    k = fresh_variable(n, first - 1, sp.oo, scope, integer=True)
    term = reduced(term, scope.within({n: k}))
    inside = replace(scope.within({}), values={v: v for v in term.free_symbols | {k}})
    for proposal in scope.advisor.partial_sums(term, k, first):
        start, before, partial = (_checked(proposal, inside.within({k: index})) for index in (first - 1, k - 1, k))
        if zero_rule(start) and zero_rule(partial - before - term):
            _used(Rule.INDUCTION, scope)
            if last == sp.oo:
                return _by_series(sp.Limit(partial, k, sp.oo), scope)
            return _checked(proposal, inside.within({k: last}))
    raise Open("no closed form was found for a sum")


_RULES: dict[type, Callable[..., sp.Expr]] = {
    sp.Integral: _integral,
    sp.Limit: limit_value,
    sp.Derivative: _derivative,
    sp.Sum: _sum_or_product,
    sp.Product: _sum_or_product,
}
