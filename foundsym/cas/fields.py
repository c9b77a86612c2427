"""Rational expressions in roots and function values, on FLINT: for linear algebra, and for a tidy form of a result.

Each root, sine and so on is an unknown. A root's square is its radicand, cos^2 is 1 - sin^2, and cosh^2 is 1 + sinh^2.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import product
from math import lcm
from operator import add, mul
from typing import Any

import sympy as sp
from flint import fmpz_mpoly_ctx

from foundsym.prover.algebra import Radical, as_power, times, with_square_completed
from foundsym.prover.signs import sign_of

_HIGHEST_DEGREE = 300  # that is factored: FLINT cannot be interrupted, and takes minutes over exp(10000) - 1

_PARTNERS = {sp.cos: (sp.sin, -1), sp.cosh: (sp.sinh, 1)}
_QUOTIENTS = {
    sp.tan: (sp.sin, sp.cos),
    sp.cot: (sp.cos, sp.sin),
    sp.tanh: (sp.sinh, sp.cosh),
    sp.coth: (sp.cosh, sp.sinh),
}


@dataclass(frozen=True, eq=False)
class Ratio:
    """In lowest terms, and with the relations of its field applied."""

    field: Field
    top: Any
    bottom: Any

    def __bool__(self) -> bool:
        return bool(self.top)

    def __add__(self, other: Ratio) -> Ratio:
        shared = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        return self.field.ratio(times(self.top, theirs) + times(other.top, mine), times(self.bottom, theirs))

    def __neg__(self) -> Ratio:
        return Ratio(self.field, -self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return self.field.ratio(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * Ratio(self.field, other.bottom, other.top)

    def __pow__(self, count: int) -> Ratio:
        base = self if count > 0 else Ratio(self.field, self.bottom, self.top)
        if abs(count) == 1:
            return base
        half = base ** (abs(count) // 2)
        return half * half * base if count % 2 else half * half


class Field:
    """Holds the given expressions, and whatever arithmetic makes of them. Raises OverflowError if that grows too large.

    Without `has_relations` it cannot tell every zero, but then a fraction has only one lowest form.
    """

    def __init__(self, *exprs: sp.Expr, has_relations: bool = True) -> None:
        self._places: dict[Any, int] = {}
        self._degrees: dict[Radical, int] = {}
        self._spellings: dict[sp.Expr, sp.Expr] = {}  # the first met of each sum
        self._known: dict[sp.Expr, Ratio] = {}
        for expr in exprs:
            self._collect(expr)
        self.ring = fmpz_mpoly_ctx.get(("x", len(self._places) + 1), "lex")
        self.unknowns = [self._meaning(key) for key in self._places]
        self._relations: list[tuple[int, int, Any, Any]] = []  # place, degree, and that power as top and bottom
        for key, place in self._places.items():
            if has_relations and (relation := self._relation(key)):
                degree, value = relation
                self._relations.insert(0, (place, degree, value.top, value.bottom))

    def _power(self, node: sp.Expr) -> tuple[Radical, sp.Rational]:
        (base, rest), exponent = as_power(node)
        if rest == 1 and exponent.q != 1:
            base = self._spellings.setdefault(sp.expand(base), base)
        return (base, rest), exponent

    def _collect(self, node: sp.Expr) -> None:
        if node.is_Add or node.is_Mul or type(node) in _QUOTIENTS:
            for part in node.args if not node.is_Function else (f(*node.args) for f in _QUOTIENTS[type(node)]):
                self._collect(part)
        elif not node.is_Rational:
            (base, rest), exponent = self._power(node)
            if rest == 1 and exponent != 1:
                self._spellings.setdefault(sp.expand(base), base)
                self._collect(base)
            if rest != 1 or exponent.q != 1:
                self._degrees[base, rest] = lcm(self._degrees.get((base, rest), 1), exponent.q)
                self._places.setdefault((base, rest), len(self._places))
            elif exponent == 1:
                if type(node) in _PARTNERS:
                    self._collect(_PARTNERS[type(node)][0](*node.args))
                self._places.setdefault(node, len(self._places))

    def _meaning(self, key: Any) -> sp.Expr:
        return key[0] ** (key[1] / self._degrees[key]) if isinstance(key, tuple) else key

    def _relation(self, key: Any) -> tuple[int, Ratio] | None:
        if isinstance(key, tuple):
            return (self._degrees[key], self.of(key[0])) if key[1] == 1 else None
        if type(key) in _PARTNERS:
            partner, sign = _PARTNERS[type(key)]
            return 2, self.of(1 + sign * partner(*key.args) ** 2)
        return None

    def of(self, node: sp.Expr) -> Ratio:
        if node not in self._known:
            self._known[node] = self._converted(node)
        return self._known[node]

    def _converted(self, node: sp.Expr) -> Ratio:
        if node.is_Rational:
            return Ratio(self, self.ring.constant(node.p), self.ring.constant(node.q))
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, map(self.of, node.args))
        if type(node) in _QUOTIENTS:
            above, below = (self.of(f(*node.args)) for f in _QUOTIENTS[type(node)])
            return above / below
        (base, rest), exponent = self._power(node)
        if rest == 1 and exponent.q == 1 and exponent != 1:
            return self.of(base) ** int(exponent)
        key = node if (rest, exponent) == (1, 1) else (base, rest)
        unknown = Ratio(self, self.ring.gen(self._places[key]), self.ring.constant(1))
        return unknown ** int(exponent * self._degrees.get(key, 1))

    def ratio(self, top: Any, bottom: Any = None) -> Ratio:
        bottom = self.ring.constant(1) if bottom is None else bottom
        for place, degree, above, below in self._relations:
            if max(top.degrees()[place], bottom.degrees()[place]) >= degree:
                count = max(top.degrees()[place], bottom.degrees()[place]) // degree
                top, bottom = (self._lowered(part, place, degree, above, below, count) for part in (top, bottom))
        if not bottom:
            raise ZeroDivisionError
        shared = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        return Ratio(self, top / shared, bottom / shared)

    def _lowered(self, polynomial: Any, place: int, degree: int, above: Any, below: Any, count: int) -> Any:
        """With unknown^degree replaced by above/below, times below^count."""
        total = self.ring.constant(0)
        for k in range(count + 1):
            polynomial, block = divmod(polynomial, self.ring.gen(place) ** degree)
            total += times(block, times(above**k, below ** (count - k)))
        return total

    def rationalised(self, value: Ratio, x: sp.Symbol) -> Ratio:
        """With no square root or cosine of `x` below the line."""
        for place, degree, _, _ in self._relations:
            if degree == 2 and value.bottom.degrees()[place] and self.unknowns[place].has(x):
                odd, even = divmod(value.bottom, self.ring.gen(place))
                conjugate = even - odd * self.ring.gen(place) if even else self.ring.gen(place)
                value = self.ratio(times(value.top, conjugate), times(value.bottom, conjugate))
        return value

    def factors(self, polynomial: Any) -> list[tuple[sp.Expr, int]]:
        """The irreducible ones, with their powers; the first is a number. One of a very high degree is left whole."""
        if polynomial.total_degree() > _HIGHEST_DEGREE:
            return [(sp.S.One, 1), (self._expression(polynomial), 1)]
        content, factors = polynomial.factor()
        return [(sp.Integer(int(content)), 1), *((self._expression(factor), int(power)) for factor, power in factors)]

    def _expression(self, polynomial: Any) -> sp.Expr:
        terms = (
            sp.Mul(int(number), *(unknown ** int(k) for unknown, k in zip(self.unknowns, powers, strict=False) if k))
            for powers, number in polynomial.terms()
        )
        return self.spelled(sp.Add(*terms))

    def spelled(self, expanded: sp.Expr) -> sp.Expr:
        """As it was first met, since a sum of squares shows its sign and does not cancel."""
        return self._spellings.get(expanded) or with_square_completed(expanded)

    def expression(self, value: Ratio) -> sp.Expr:
        """Factored."""
        above = (factor**power for factor, power in self.factors(value.top))
        return sp.Mul(*above, *(factor**-power for factor, power in self.factors(value.bottom)))


def with_split_roots(expr: sp.Expr) -> sp.Expr:
    """sqrt(1 + a^2/r^2) as sqrt(r^2 + a^2)/r, as far as the signs are proved, so that equal roots look alike."""

    def split(root: sp.Pow) -> sp.Expr:
        field = Field(root.base)
        value, outside, halves = field.of(root.base), sp.S.One, []
        for polynomial, way in ((value.top, 1), (value.bottom, -1)):
            kept = []
            for factor, power in field.factors(polynomial):
                sign = sign_of(factor) if power > 1 or not factor.is_Add else None
                outside *= (sign * factor) ** (way * power * root.exp) if sign else 1
                kept.append(sp.S(sign) ** power if sign else factor**power)
            halves.append(field.spelled(sp.expand(sp.Mul(*kept))))
        if not (sign := sign_of(halves[1])) or (outside == 1 and halves[1] == 1):
            return root
        return outside * (sign * halves[0]) ** root.exp / (sign * halves[1]) ** root.exp

    return expr.replace(
        lambda part: part.is_Pow and part.exp.is_Rational and part.exp.q > 1 and part.base.is_Add, split
    )


def in_lowest_terms(expr: sp.Expr) -> sp.Expr:
    """One factored fraction."""
    expr = with_split_roots(expr)
    field = Field(expr)
    return field.expression(field.of(expr))


def collected(expr: sp.Expr) -> sp.Expr:
    """The terms that share a function are made one fraction, where that is shorter."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in _spread(expr):
        weight, shape = term.as_independent(sp.Function, as_Add=False)
        groups.setdefault(shape, []).append(weight)
    weights = {shape: sp.Add(*terms) for shape, terms in groups.items()}
    return sp.Add(*(shape * _shorter(weight) for shape, weight in weights.items()))


def _spread(expr: sp.Expr) -> list[sp.Expr]:
    """Multiplied out as far as it takes to reach the functions."""
    if expr.is_Add:
        return [term for part in expr.args for term in _spread(part)]
    if expr.is_Mul and expr.has(sp.Function):
        choices = (_spread(factor) if factor.has(sp.Function) else [factor] for factor in expr.args)
        return [sp.Mul(*factors) for factors in product(*choices)]
    return [expr]


def _shorter(expr: sp.Expr) -> sp.Expr:
    """Terms under the same roots are joined first, since one fraction of them all may be much longer."""
    if not expr.has(sp.Add) and all(power.exp.is_Integer for power in expr.atoms(sp.Pow)):
        return expr
    groups: dict[frozenset[sp.Expr], sp.Expr] = {}
    for term in sp.Add.make_args(expr):
        roots = frozenset(power.base for power in term.atoms(sp.Pow) if not power.exp.is_integer and power.base.is_Add)
        groups[roots] = groups.get(roots, sp.S.Zero) + term
    return sp.Add(*(min(in_lowest_terms(group), group, key=sp.count_ops) for group in groups.values()))
