"""A formula in several variables, rewritten for the neighbourhood of one input where it cancels.

Two functions of nearly equal arguments are merged into one of a small quantity. A function of a small quantity
becomes its Taylor polynomial and a remainder. What cancelled in floats then cancels by algebra, in `fractions`.
The result holds wherever those quantities are small, which is its regime.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from foundsym.cas.fields import with_split_roots
from foundsym.model import Variable
from foundsym.model.functions import QUOTIENTS
from foundsym.program.lower import lower
from foundsym.program.nodes import ZERO, Node, constant, node, polynomial
from foundsym.program.simulate import Floats
from foundsym.sampling.values import value_at
from foundsym.stabilise.fractions import Fractions

_SMALL = 0.5  # the size of a quantity up to which its series serves


def _arcsine(k: int) -> Fraction:
    return Fraction(k % 2 * math.comb(k - 1, k // 2), 2 ** (k - 1) * k) if k else Fraction(0)


_TAYLOR: dict[Any, Callable[[int], Fraction]] = {
    sp.exp: lambda k: Fraction(1, math.factorial(k)),
    sp.sinh: lambda k: Fraction(k % 2, math.factorial(k)),
    sp.cosh: lambda k: Fraction(1 - k % 2, math.factorial(k)),
    sp.sin: lambda k: Fraction(k % 2 * (-1) ** (k // 2), math.factorial(k)),
    sp.cos: lambda k: Fraction((1 - k % 2) * (-1) ** (k // 2), math.factorial(k)),
    sp.atan: lambda k: Fraction(k % 2 * (-1) ** (k // 2), k or 1),
    sp.asin: _arcsine,
    sp.asinh: lambda k: _arcsine(k) * (-1) ** (k // 2),
    log1p: lambda k: Fraction(-((-1) ** k) * bool(k), k or 1),
    sp.erf: lambda k: Fraction(k % 2 * (-1) ** (k // 2), math.factorial(k // 2) * (k or 1)),  # times sqrt(pi)/2
}
_DEFINITIONS: dict[Any, Callable[..., sp.Expr]] = {
    **QUOTIENTS,
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.acot: lambda x: sp.atan(1 / x),
    sp.atanh: lambda x: sp.log((1 + x) / (1 - x)) / 2,
    sp.acosh: lambda x: sp.log(x + sp.sqrt(x**2 - 1)),
    expm1: lambda x: sp.exp(x) - 1,
    log1p: lambda x: sp.log(1 + x),
}


class Expansion:
    """`expr` is the formula in terms of `atoms`, and holds where each of `small` is small and of `positive` positive.

    A quantity counts as small if it is below `threshold` at `point`, and gets `order` terms. With no point it is
    only put in terms of atoms.
    """

    def __init__(
        self, expr: sp.Expr, point: Mapping[Variable, float] | None = None, threshold: float = 0, order: int = 1
    ) -> None:
        self._point, self._threshold, self._order = point, threshold, order
        self.atoms: dict[sp.Symbol, tuple[Any, ...]] = {}  # a function or a remainder's coefficients, and arguments
        self.small: dict[sp.Expr, None] = {}
        self.positive: dict[sp.Expr, None] = {}
        self._leaders: dict[Any, list[sp.Expr]] = {}
        self._seen: dict[sp.Expr, sp.Expr] = {}
        self._growths = expr.atoms(sp.exp)
        self.expr = self.visit(expr)

    def visit(self, expr: sp.Expr) -> sp.Expr:
        if expr not in self._seen:
            self._seen[expr] = self._visited(expr)
        return self._seen[expr]

    def _visited(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Atom and expr not in (sp.pi, sp.E):
            return expr
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self.visit, sorted(expr.args, key=sp.default_sort_key)))
        if expr.is_Pow and (2 * expr.exp).is_Integer and abs(expr.exp) < 30:
            return self.visit(expr.base) ** expr.exp
        if not expr.free_symbols or not all(isinstance(arg, sp.Expr) for arg in expr.args):
            return self._atom(expr)
        if type(expr) in _DEFINITIONS:
            return self.visit(_DEFINITIONS[type(expr)](*expr.args))
        if isinstance(expr, sp.exp) and (parts := self._known_factors(expr)):
            return sp.Mul(*map(self.visit, parts))
        if self._point is not None and (local := self._local(expr)) is not None:
            return local
        return self._atom(expr.func, *map(self.visit, expr.args))

    def _known_factors(self, growth: sp.exp) -> list[sp.Expr]:
        """exp(a + b) beside exp(a) and exp(b) is their product, so that the roundings of a and b cancel."""
        parts = [sp.exp(term) for term in sorted(sp.Add.make_args(sp.expand_mul(growth.exp)), key=sp.default_sort_key)]
        return parts if len(parts) > 1 and self._growths.issuperset(parts) else []

    def _atom(self, *definition: Any) -> sp.Symbol:
        known = (symbol for symbol, other in self.atoms.items() if other == definition)
        symbol = next(known, sp.Symbol(f"_atom{len(self.atoms):03}", real=True))
        self.atoms[symbol] = definition
        return symbol

    def _value(self, expr: sp.Expr) -> Any:
        try:
            return value_at(expr, self._point or {}, 20)
        except ArithmeticError:
            return math.nan

    def _is_small(self, u: sp.Expr) -> bool:
        """If so, it becomes part of the regime."""
        if is_small := bool(u.free_symbols and abs(self._value(u)) <= self._threshold):
            self.small[u] = None
        return is_small

    def _sign(self, expr: sp.Expr) -> int:
        sign = -1 if self._value(expr) < 0 else 1
        self.positive[sign * expr] = None
        return sign

    def _series(self, function: Any, u: sp.Expr) -> sp.Expr:
        term, u = _TAYLOR[function], self.visit(u)
        first = next(k for k in range(self._order + 1, self._order + 3) if term(k))
        stride = 1 if term(first + 1) else 2
        further = [term(k) for k in range(first, 120, stride)]
        kept = tuple(c for k, c in enumerate(further) if abs(c) * _SMALL ** (k * stride) > abs(further[0]) * 2.0**-56)
        head = sp.Add(*(sp.Rational(*term(k).as_integer_ratio()) * u**k for k in range(first)))
        return head + u**first * self._atom(kept, u**stride)

    def _local(self, expr: sp.Expr) -> sp.Expr | None:
        function, x = expr.func, expr.args[0]
        if expr.is_Pow:
            return self._power(expr)
        if function is sp.Abs:
            return self._sign(x) * self.visit(x)
        if function is sp.sign:
            return sp.S(self._sign(x))
        if function is sp.log:
            return self._logarithm(x)
        if function is sp.atan2:
            return self._angle(*expr.args)
        if function is sp.tanh:
            return self.visit(sp.sinh(x) / sp.cosh(x))
        if function is sp.erfc:
            return 1 - self.visit(sp.erf(x)) if self._is_small(x) else None
        if function in _TAYLOR and self._is_small(x):
            return self._series(function, x) * self.visit(2 / sp.sqrt(sp.pi) if function is sp.erf else sp.S.One)
        if function in (sp.asin, sp.acos):
            sides = x, sp.sqrt(1 - x**2)
            return self._angle(*(sides if function is sp.asin else sides[::-1]))
        if function is sp.atan:
            return self._angle(x, sp.S.One)
        if function is sp.asinh:
            sign = self._sign(x)
            return sign * self._logarithm(sign * x + sp.sqrt(x**2 + 1))
        if function is sp.erf and self._is_small(1 / (4 * x)):
            sign = self._sign(x)
            return sign * (1 - self._atom(sp.erfc, self.visit(sign * x)))
        if function in (sp.sinh, sp.cosh):
            return self.visit((sp.exp(x) + (1 if function is sp.cosh else -1) * sp.exp(-x)) / 2)
        return self._beside_another(function, x) if function in (sp.exp, sp.sin, sp.cos) else None

    def _beside_another(self, function: Any, x: sp.Expr) -> sp.Expr:
        """By the addition theorems."""
        leaders = self._leaders.setdefault(function is sp.exp, [])
        for leader, sign in ((leader, sign) for leader in leaders for sign in (1, -1)):
            gap = sp.expand_mul(x - sign * leader)
            if gap == 0 or self._is_small(gap):
                base = self.visit(leader)
                if function is sp.exp:
                    return self._atom(sp.exp, base) ** sign * self.visit(sp.exp(gap))
                sine, cosine = sign * self._atom(sp.sin, base), self._atom(sp.cos, base)
                along, across = (sine, cosine) if function is sp.sin else (cosine, -sine)
                return along * self.visit(sp.cos(gap)) + across * self.visit(sp.sin(gap))
        leaders.append(x)
        return self._atom(function, self.visit(x))

    def _power(self, power: sp.Pow) -> sp.Expr | None:
        base, exponent = power.args
        if not self._value(base) > 0:
            return None
        leaders = self._leaders.setdefault(sp.Pow, [sp.Pow(1, exponent, evaluate=False)])
        for leader in leaders:
            whole = exponent - leader.exp if leader.base != 1 else sp.S.Zero
            change = exponent * sp.log(base / leader.base) + (0 if whole.is_Integer else whole * sp.log(leader.base))
            if change == 0 or self._is_small(change):
                self.positive[base] = None
                own = self._atom(sp.Pow, *map(self.visit, leader.args)) if leader.base != 1 else 1
                growth = self._series(sp.exp, change) if change != 0 else 1
                return own * growth * self.visit(leader.base ** (whole if whole.is_Integer else 0))
        leaders.append(power)
        return None

    def _logarithm(self, x: sp.Expr) -> sp.Expr:
        """As logarithms met before, or of the variables, and that of a number next to 1."""
        leaders = self._leaders.setdefault(sp.log, [])
        powers = (1, -1, 2, -2, sp.S.Half, -sp.S.Half)
        singles = [{leader: power} for leader in leaders for power in powers]
        pairs = [{a: p, b: q} for k, a in enumerate(leaders) for b in leaders[:k] for p in (1, -1) for q in (1, -1)]
        for parts in ({}, *singles, *pairs):
            u = x / sp.Mul(*(leader**power for leader, power in parts.items())) - 1
            if u == 0 or self._is_small(u):
                known = sp.Add(*(power * self._atom(sp.log, self.visit(leader)) for leader, power in parts.items()))
                return known + (self._series(log1p, u) if u != 0 else 0)
        leaders.append(x)
        return self._atom(sp.log, self.visit(x))

    def _angle(self, y: sp.Expr, x: sp.Expr) -> sp.Expr:
        """atan2(y, x), as right angles, perhaps an angle met before, and a small arctangent."""
        leaders = self._leaders.setdefault(sp.atan, [])
        for (b, a), sign in [((sp.S.Zero, sp.S.One), 1), *((leader, sign) for leader in leaders for sign in (1, -1))]:
            across, along = y * a - sign * b * x, x * a + sign * b * y
            for top, bottom in ((across, along), (-along, across)):
                if bottom != 0 and (sp.expand(top) == 0 or self._is_small(top / bottom)):
                    gap = sp.atan2(y, x) - sign * sp.atan2(b, a)
                    turns = round(float(self._value(gap)) / (math.pi / 2))
                    self._sign(bottom)
                    for side in (y, b) if not (x.is_positive and a.is_positive) else ():  # which keeps the turns
                        self._sign(side)
                    known = sign * self._plain_angle(b, a) if b != 0 else 0
                    rest = self._series(sp.atan, top / bottom) if sp.expand(top) != 0 else 0
                    return known + turns * self.visit(sp.pi) / 2 + rest
        leaders.append((y, x))
        return self._plain_angle(y, x)

    def _plain_angle(self, y: sp.Expr, x: sp.Expr) -> sp.Expr:
        return self._atom(sp.atan, self.visit(y)) if x == 1 else self._atom(sp.atan2, self.visit(y), self.visit(x))

    def lowered(self, signs: Callable[[Node], Floats]) -> Node:
        """Raises OverflowError if the algebra grows too large."""

        def atom(symbol: sp.Expr) -> Node:
            if symbol not in self.atoms:
                return lower(symbol)
            function, *args = self.atoms[symbol]
            if not args:
                return lower(function)
            nodes = [fractions(arg) for arg in map(with_split_roots, args)]
            if isinstance(function, tuple):
                return polynomial(nodes[0], reversed(function))
            if function is sp.log:
                excess = fractions(with_split_roots(args[0]) - 1)
                return node("either", node("le", constant(-0.5), excess), node("log1p", excess), node("log", *nodes))
            stand_ins = [arg if arg.is_number else sp.Dummy(real=True) for arg in args]
            return lower(function(*stand_ins), dict(zip(stand_ins, nodes, strict=True)))

        parts = [with_split_roots(arg) for _, *args in self.atoms.values() for arg in args]
        expr = with_split_roots(self.expr)
        fractions = Fractions([*self.atoms, *parts, expr], atom, signs)
        for symbol, (function, *args) in self.atoms.items():
            if function is sp.exp:
                fractions.shortcuts[symbol - 1] = lambda x=args[0]: node("expm1", fractions(with_split_roots(x)))  # type: ignore[misc]
        return fractions(expr)

    def regime(self, signs: Callable[[Node], Floats]) -> Node | None:
        """The condition under which it holds; None if it always does."""
        small = [node("le", node("abs", Expansion(u).lowered(signs)), constant(_SMALL)) for u in self.small]
        signed = [node("le", ZERO, Expansion(u).lowered(signs)) for u in self.positive if not u.is_nonnegative]
        return reduce(partial(node, "and"), [*small, *signed]) if small or signed else None
