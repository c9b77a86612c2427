"""Candidates for an antiderivative. Nothing here is trusted: the prover differentiates each one back."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from sympy.integrals.rationaltools import ratint

from foundsym.cas.assumptions import interior
from foundsym.cas.families.dispatch import family_primitive
from foundsym.cas.families.terms import polynomial_primitive
from foundsym.model import Variable
from foundsym.model.hazards import BINDERS
from foundsym.model.variables import variable_for
from foundsym.prover.signs import is_nonnegative, sign_of
from foundsym.support.deadline import attempt

Method = Callable[[sp.Expr, Variable], tuple[str, sp.Expr] | None]


class Antiderivative(NamedTuple):
    """A `function` of `x`, and the words for the method that found it."""

    method: str
    function: sp.Expr
    x: Variable


def is_closed(expr: sp.Expr) -> bool:
    unfinished = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds, sp.RootSum, sp.exp_polar, sp.meijerg, sp.hyper)
    return not expr.has(*BINDERS, *unfinished)


def antiderivatives_along(
    integrand: sp.Expr, s: Variable, place: sp.Expr, effort: float, may_ask_sympy: bool = True
) -> Iterator[Antiderivative]:
    """Of an integrand in `s`, by the variable `place`, which is a line in `s`.

    They are sought in that variable, where the families know their integrands.
    """
    x = s if place == s else variable_for(s, sp.S.Zero if is_nonnegative(place) else -sp.oo, sp.oo)
    f = integrand.xreplace({s: (x - place.xreplace({s: sp.S.Zero})) / place.diff(s)}) if x != s else integrand
    crossings = _crossings(f, {x: place})
    f = f.xreplace({sp.log(abs(gap)): sp.log(gap**2) / 2 for gap in crossings})
    for method, primitive in _antiderivatives(f, x, effort, may_ask_sympy):
        primitive = _with_real_logarithms(primitive, {x: place})
        primitive = primitive.xreplace({sp.log(way * g): sp.log(g**2) / 2 for g in crossings for way in (1, -1)})
        yield Antiderivative(method, primitive, x)


def _crossings(f: sp.Expr, along: dict[sp.Symbol, sp.Expr]) -> list[sp.Expr]:
    """Each g of a log|g| whose sign is open, as under a strip load. Half of log(g^2) serves on both sides."""
    gaps = (g.args[0].args[0] for g in f.atoms(sp.log) if isinstance(g.args[0], sp.Abs) and g.has(*along))
    return [gap for gap in gaps if not gap.has(sp.I) and not sign_of(gap.xreplace(along))]


def _with_real_logarithms(primitive: sp.Expr, along: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """log(-g) has the same derivative as log(g)."""
    return primitive.replace(sp.log, lambda g: sp.log(-g if sign_of(g.xreplace(along)) == -1 else g))


def _antiderivatives(
    function: sp.Expr, x: Variable, effort: float, may_ask_sympy: bool
) -> Iterator[tuple[str, sp.Expr]]:
    if function.is_polynomial(x):
        yield "term by term", polynomial_primitive(function, x)
        return
    if found := _tried(family_primitive, function, x, 4 * effort):
        yield found
    if not may_ask_sympy:
        return
    stand_ins = {old: new for old, new in interior(function).items() if old != x}
    back = {new: old for old, new in stand_ins.items()}
    constant, varying = sp.factor_terms(function.xreplace(stand_ins)).as_independent(x, as_Add=False)
    for method in (_by_substitution, _by_terms, _of_bell):
        found = _tried(method, varying, x, effort)
        if found is not None and is_closed(found[1]) and (varying.has(sp.I) or not found[1].has(sp.I)):
            yield found[0].replace(x.name, x.name[1:]), (constant * found[1]).xreplace(back)


def _tried(method: Method, function: sp.Expr, x: Variable, effort: float) -> tuple[str, sp.Expr] | None:
    """What one effort has found serves any other, so that the prover is offered what a derivation has found."""
    spent, found = _tries(method, function, x)[-1]
    if found is None and spent < effort:
        found = attempt(effort, lambda: method(function, x))
        _tries(method, function, x).append((effort, found))
    return found


@lru_cache(maxsize=1024)
def _tries(method: Method, function: sp.Expr, x: Variable) -> list[tuple[float, tuple[str, sp.Expr] | None]]:
    return [(0.0, None)]


def _by_terms(function: sp.Expr, x: Variable) -> tuple[str, sp.Expr]:
    """Term by term, so that SymPy meets each shape of integrand once and without its parameters."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(function)):
        constant, varying = term.as_independent(x, as_Add=False)
        groups[varying] = groups.get(varying, 0) + constant
    return "by SymPy", sp.Add(*(constant * _primitive(varying, x) for varying, constant in groups.items()))


@sp.cacheit
def _primitive(function: sp.Expr, x: Variable) -> sp.Expr:
    return sp.integrate(function, x, conds="none")


def _of_bell(function: sp.Expr, x: Variable) -> tuple[str, sp.Expr] | None:
    """The exponential of a quadratic, over which SymPy takes seconds if its centre is a parameter."""
    if not (isinstance(function, sp.exp) and (exponent := function.exp.as_poly(x)) and exponent.degree() == 2):
        return None
    a, b, c = exponent.all_coeffs()
    rate, height = sp.sqrt(-a), sp.exp(sp.cancel(c - b**2 / (4 * a)))
    return "by completing the square", height * sp.sqrt(sp.pi) / (2 * rate) * sp.erf(rate * (x + b / (2 * a)))


def _by_substitution(function: sp.Expr, x: Variable) -> tuple[str, sp.Expr] | None:
    """Make the integrand rational with w = sqrt(A) or w = sqrt(A/B), for radicands linear in x or x^2."""
    radicals = [p for p in function.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q == 2 and p.has(x)]
    radicands = sorted({radical.base for radical in radicals}, key=sp.default_sort_key)
    degrees = {sp.degree(radicand, x) for radicand in radicands}
    if len(radicands) not in (1, 2) or degrees not in ({1}, {2}):
        return None
    n = degrees.pop()
    w, y, q = sp.symbols("w y q", positive=True, cls=sp.Dummy)
    radicands.sort(key=lambda radicand: not sp.LC(radicand, x).is_negative)  # the one that can vanish on top
    top, bottom = radicands[0], radicands[1] if len(radicands) == 2 else sp.S.One
    roots = {top: w * q, bottom: q} if len(radicands) == 2 else {top: w}
    in_y = (function / (n * x ** (n - 1))).xreplace({p: roots[p.base] ** (2 * p.exp) for p in radicals})
    to_y = {x: y ** sp.Rational(1, n)}
    solutions = sp.solve((top - w**2 * bottom).xreplace(to_y), y, check=False, simplify=False)
    if len(solutions) != 1:  # a radicand such as 2x - x^2 is linear in neither
        return None
    [y_of_w] = solutions
    in_w = sp.cancel(in_y).xreplace(to_y).subs(q, sp.sqrt(bottom.xreplace(to_y))).subs(y, y_of_w)
    rational = sp.factor(in_w * y_of_w.diff(w), deep=True)
    if not rational.is_rational_function(w):
        return None
    constant, varying = rational.as_independent(w, as_Add=False)
    primitive = sp.Add(*(ratint(term, w) for term in sp.Add.make_args(sp.apart(varying, w))))
    change = sp.sqrt(top) / sp.sqrt(bottom)
    described = str(change.xreplace({s: sp.Symbol(s.name) for s in change.atoms(sp.Dummy)}))
    return f"with w = {described}", constant * primitive.xreplace({w: change})
