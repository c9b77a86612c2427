"""A zero test for rational expressions in radicals, by exact polynomial arithmetic.

Radicals and function values become unknowns, and the numerator is reduced by what each radical
satisfies. A zero remainder is a proof; any other says nothing.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache, reduce
from math import lcm
from operator import add
from typing import Any

import sympy as sp
from flint import fmpz_mpoly_ctx
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.functions.special.bessel import BesselBase

from foundsym.model.hazards import BINDERS
from foundsym.prover.recurrences import in_fewest_functions, in_lowest_orders
from foundsym.support.deadline import attempt, checkpoint

_LARGEST_PRODUCT = 20_000_000  # pairs of terms; FLINT cannot be interrupted, and this takes it a second or two
_EFFORT = 1.5
_HIGHEST_DEGREE = 100
_MOST_BLOCKS, _HIGHEST_POWER = 1000, 10_000  # past these, one call into FLINT takes minutes

Radical = tuple[sp.Expr, sp.Expr]  # a base, and the part of its exponent that is not a plain number


@lru_cache(maxsize=4096)
def is_identically_zero(expr: sp.Expr) -> bool:
    """Wherever it is defined. False says nothing."""
    if reduces_to_zero(expr):
        return True
    if attempt(_EFFORT, lambda: reduces_to_zero(with_plain_radicands(expr))):
        return True
    if expr.has(BesselBase, sp.gamma, sp.factorial):
        # Factoring an order such as 1/(2 - n) + 1 would hide the whole number in it, so that goes first.
        fewer = attempt(_EFFORT, lambda: in_fewest_functions(with_plain_radicands(in_lowest_orders(expr))))
        expr = expr if fewer is None else fewer
        if reduces_to_zero(expr):
            return True
    waves = [TrigonometricFunction, HyperbolicFunction]
    return expr.has(*waves) and bool(
        attempt(_EFFORT, lambda: reduces_to_zero(with_plain_radicands(expr.rewrite(waves, sp.exp))))
    )


def reduces_to_zero(expr: sp.Expr) -> bool:
    if expr == 0 or expr.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        return expr == 0
    try:
        return not _Fractions(expr).remainder()
    except OverflowError:
        return False


class _Fractions:
    """Each part as a numerator, and a denominator that is a multiset of factors, which spares every gcd."""

    def __init__(self, expr: sp.Expr) -> None:
        self.expr = expr
        self.degrees: dict[Radical, int] = {}
        self.places: dict[Any, int] = {}
        self._collect(expr, set())
        self.ring = fmpz_mpoly_ctx.get(("x", len(self.places) + 1), "lex")
        self.factors: dict[str, Any] = {}
        self.known: dict[sp.Expr, tuple[Any, Counter[str]]] = {}

    def _collect(self, node: sp.Expr, seen: set[sp.Expr]) -> None:
        if node in seen or node.is_Rational:
            return
        seen.add(node)
        if node.is_Add or node.is_Mul:
            for arg in node.args:
                self._collect(arg, seen)
            return
        radical, exponent = as_power(node)
        if exponent == 1:
            self.places.setdefault(node, len(self.places))
            return
        self._collect(sp.Pow(*radical), seen)
        if exponent.q != 1:
            self.degrees[radical] = lcm(self.degrees.get(radical, 1), exponent.q)
            self.places.setdefault(radical, len(self.places))

    def remainder(self) -> Any:
        """The numerator, reduced by each radical's equation; an outer radical before those inside it."""
        polynomial = self._fraction(self.expr)[0]
        for radical, degree in reversed(self.degrees.items()):
            above, below = self._fraction(sp.Pow(*radical))
            polynomial = self._eliminated(polynomial, self.places[radical], degree, above, self._product(below))
        return polynomial

    def _fraction(self, node: sp.Expr) -> tuple[Any, Counter[str]]:
        if node not in self.known:
            checkpoint()
            self.known[node] = self._converted(node)
        return self.known[node]

    def _converted(self, node: sp.Expr) -> tuple[Any, Counter[str]]:
        if node.is_Rational:
            primes = sp.factorint(node.q, limit=100, use_rho=False, use_pm1=False) if node.q < 10**30 else {node.q: 1}
            return self.ring.constant(node.p), Counter({self._key(self.ring.constant(p)): n for p, n in primes.items()})
        if node.is_Add:
            parts = [self._fraction(term) for term in node.args]
            common = reduce(Counter.__or__, (below for _, below in parts))
            return reduce(add, (times(above, self._product(common - below)) for above, below in parts)), common
        if node.is_Mul:
            return reduce(lambda a, b: (times(a[0], b[0]), a[1] + b[1]), map(self._fraction, node.args))
        radical, exponent = as_power(node)
        if exponent == 1:
            return self.ring.gen(self.places[node]), Counter()
        if exponent.q == 1:
            (above, below), n = self._fraction(sp.Pow(*radical)), int(exponent)
        else:
            above, below, n = self.ring.gen(self.places[radical]), Counter(), int(exponent * self.degrees[radical])
        below = Counter({factor: power * abs(n) for factor, power in below.items()})
        return (_raised(above, n), below) if n > 0 else (self._product(below), Counter({self._key(above): -n}))

    def _key(self, factor: Any) -> str:
        self.factors[key := str(factor)] = factor
        return key

    def _product(self, factors: Counter[str]) -> Any:
        return reduce(times, (_raised(self.factors[key], n) for key, n in factors.items()), self.ring.constant(1))

    def _eliminated(self, polynomial: Any, place: int, degree: int, above: Any, below: Any) -> Any:
        """Replace root^degree by above/below, and clear the fraction."""
        blocks = []
        while polynomial:
            checkpoint()
            polynomial, block = divmod(polynomial, self.ring.gen(place) ** degree)
            blocks.append(block)
            if len(blocks) > _MOST_BLOCKS:
                raise OverflowError
        total, cleared = self.ring.constant(0), self.ring.constant(1)
        for block in reversed(blocks):  # Horner's rule
            total, cleared = times(total, above) + times(block, cleared), times(cleared, below)
        return total


def times(a: Any, b: Any) -> Any:
    checkpoint()
    if len(a) * len(b) > _LARGEST_PRODUCT:
        raise OverflowError
    return a * b


def _raised(base: Any, n: int) -> Any:
    if n < 2:
        return base**n
    if n > _HIGHEST_POWER and not (len(base) == 1 and abs(base.leading_coefficient()) == 1):
        raise OverflowError
    half = _raised(base, n // 2)
    return times(times(half, half), base) if n % 2 else times(half, half)


def as_power(node: sp.Expr) -> tuple[Radical, sp.Rational]:
    """exp(3x/2) is a power of exp(x/2), which is not the same radical as sqrt(exp(x)) if x is complex."""
    if node is sp.I:
        return (sp.S.NegativeOne, sp.S.One), sp.S.Half
    if node.is_Pow or isinstance(node, sp.exp):
        base, exponent = node.as_base_exp()
        scale, rest = exponent.as_coeff_Mul()
        if scale.is_Rational and (rest == 1 or base.is_positive):
            return (base, rest), scale
    return (node, sp.S.One), sp.S.One


@sp.cacheit
def with_plain_radicands(expr: sp.Expr) -> sp.Expr:
    """Factor radicands and function arguments, so that equal ones look alike."""
    if not expr.args or not isinstance(expr, sp.Expr) or isinstance(expr, (sp.Piecewise, *BINDERS)):
        return expr
    args = [with_plain_radicands(arg) for arg in expr.args]
    if isinstance(expr, sp.exp):
        return sp.Mul(*map(sp.exp, sp.Add.make_args(sp.expand(args[0]))))
    if expr.is_Pow and not expr.exp.is_Integer:
        factors = sp.Mul.make_args(factored(args[0]))
        rest = sp.Mul(*(factor for factor in factors if not factor.is_positive))
        return sp.Mul(*(factor ** args[1] for factor in factors if factor.is_positive), rest ** args[1])
    if isinstance(expr, sp.log):
        return sp.expand_log(sp.log(factored(args[0])))
    return expr.func(*(map(factored, args) if expr.is_Function else args))


@sp.cacheit
def factored(expr: sp.Expr) -> sp.Expr:
    """As it is, if the degree is high: FLINT would factor that for minutes, and cannot be interrupted."""
    exponents = (power.as_base_exp()[1] for power in expr.atoms(sp.Pow, sp.exp))
    numbers = (term.as_coeff_Mul()[0] for exponent in exponents for term in sp.Add.make_args(sp.expand_mul(exponent)))
    return (
        sp.factor(expr) if all(abs(number.p) <= _HIGHEST_DEGREE for number in numbers if number.is_Rational) else expr
    )


def with_square_completed(total: sp.Expr) -> sp.Expr:
    """a^2 - 2ab + b^2 + z^2 as (a - b)^2 + z^2, which shows its sign and does not cancel."""
    terms = sp.Add.make_args(total)
    for symbol in sorted(total.free_symbols, key=sp.default_sort_key) if len(terms) > 3 else ():
        inside = sp.Add(*(term for term in terms if not term.has(symbol)))
        if len(inside.args) == 3 and inside.is_Add and (square := factored(inside)).is_Pow:
            return square + total - inside
    return factored(total) if len(terms) == 3 and factored(total).is_Pow else total
