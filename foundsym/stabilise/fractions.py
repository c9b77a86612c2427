"""A fraction of polynomials in variables, square roots and function values, arranged so that it does not cancel.

It is factored, so that what cancels does so exactly. A sum a + b sqrt(r) whose terms have opposite signs becomes
(a^2 - b^2 r)/(a - b sqrt(r)), until only polynomials are left. Every arrangement is an identity; the signs at the
sample points only choose among them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from foundsym.cas.fields import Field, Ratio
from foundsym.model import Variable
from foundsym.program.lower import lower
from foundsym.program.nodes import ONE, ZERO, Node, constant, node
from foundsym.program.simulate import Floats
from foundsym.support.deadline import checkpoint

_MOST_TERMS = 400  # of a polynomial; past that the kernel would be too slow to be of use


class _Factor(NamedTuple):
    polynomial: Any
    power: int


class Fractions:
    """Lowers the given expressions, and their parts.

    `atom` gives the node of an unknown that is neither a variable nor a square root, and `signs` the sign of a node at
    the sample points. Raises OverflowError where the algebra grows too large.
    """

    def __init__(self, exprs: list[sp.Expr], atom: Callable[[sp.Expr], Node], signs: Callable[[Node], Floats]) -> None:
        self.field, self._atom, self._signs = Field(*exprs), atom, signs
        unknowns = list(enumerate(self.field.unknowns))
        self._roots = [k for k, unknown in unknowns if unknown.is_Pow and unknown.exp == sp.S.Half][::-1]
        self._variables = [k for k, unknown in unknowns if isinstance(unknown, Variable)]
        self._others = [k for k, unknown in unknowns if k not in (*self._roots, *self._variables)]
        self._nodes: dict[str, Node] = {}
        self.shortcuts: dict[sp.Expr, Callable[[], Node]] = {}  # for a factor, such as exp(u) - 1

    def __call__(self, expr: sp.Expr) -> Node:
        return self._of_ratio(self.field.of(expr))

    def _of_ratio(self, value: Ratio) -> Node:
        if not value:
            return ZERO
        number, factors = self._factored(value)
        above, below = (
            [_raised(self._of_factor(f.polynomial), abs(f.power)) for f in factors if f.power * side > 0]
            for side in (1, -1)
        )
        top = reduce(partial(node, "mul"), [lower(number), *above])
        top = node("neg", reduce(partial(node, "mul"), above)) if number == -1 and above else top
        return node("div", top, reduce(partial(node, "mul"), below)) if below else top

    def _factored(self, value: Ratio) -> tuple[sp.Expr, list[_Factor]]:
        """With a conjugate wherever it is always needed, since it may hold a factor that cancels."""
        number = sp.S.One
        found: dict[str, _Factor] = {}
        pending = [_Factor(value.top, 1), _Factor(value.bottom, -1)]
        while pending:
            checkpoint()
            polynomial, power = pending.pop()
            if len(polynomial) > _MOST_TERMS:
                raise OverflowError
            content, factors = polynomial.factor()
            number *= sp.Integer(int(content)) ** power
            for factor, count in factors:
                count = int(count) * power
                if (parts := self._around_root(factor)) and self._opposed(*parts).all():
                    norm = self._norm(*parts)
                    pending += [_Factor(norm.top, count), _Factor(norm.bottom, -count)]
                    pending.append(_Factor(parts[0] - parts[1], -count))
                else:
                    known = found.get(str(factor), _Factor(factor, 0))
                    found[str(factor)] = _Factor(factor, known.power + count)
        return number, [found[text] for text in sorted(found, key=lambda text: (len(text), text)) if found[text].power]

    def _around_root(self, polynomial: Any) -> tuple[Any, Any] | None:
        """The terms without the outermost root and those with it, if the polynomial is algebraic and has both."""
        degrees = polynomial.degrees()
        if len(polynomial) == 1 or any(degrees[k] for k in self._others):
            return None
        for root in (self.field.ring.gen(k) for k in self._roots if degrees[k]):
            odd, even = divmod(polynomial, root)
            return even, odd * root
        return None

    def _opposed(self, even: Any, odd: Any) -> np.ndarray:
        """At each point where both have a sign."""
        signs = self._signs(self._of_polynomial(even)) * self._signs(self._of_polynomial(odd))
        telling = signs[abs(signs) == 1]
        return telling < 0 if len(telling) else np.array([False])

    def _norm(self, even: Any, odd: Any) -> Ratio:
        norm = self.field.ratio(even * even - odd * odd)
        if not norm:  # the roots are not independent
            raise OverflowError
        return norm

    def _of_polynomial(self, polynomial: Any) -> Node:
        return self._of_ratio(Ratio(self.field, polynomial, self.field.ring.constant(1)))

    def _of_factor(self, polynomial: Any) -> Node:
        if (key := str(polynomial)) not in self._nodes:
            self._nodes[key] = self._converted(polynomial)
        return self._nodes[key]

    def _converted(self, polynomial: Any) -> Node:
        degrees = polynomial.degrees()
        if len(polynomial) == 1:
            return self._unknown(next(k for k, degree in enumerate(degrees) if degree))
        for expr, shortcut in self.shortcuts.items():
            if (known := self.field.of(expr).top) in (polynomial, -polynomial):
                return shortcut() if known == polynomial else node("neg", shortcut())
        for k in (k for k in self._others if degrees[k]):
            multiple, rest = divmod(polynomial, self.field.ring.gen(k))
            return node("add", self._of_polynomial(rest), node("mul", self._unknown(k), self._of_polynomial(multiple)))
        if not (parts := self._around_root(polynomial)):
            return self._shifted(_terms(polynomial), polynomial, {}, list(self._places(polynomial)))
        even, odd = map(self._of_polynomial, parts)
        total = node("add", even, odd)
        if not self._opposed(*parts).any():
            return total
        conjugated = node("div", self._of_ratio(self._norm(*parts)), node("sub", even, odd))
        return node("either", node("lt", node("mul", even, odd), ZERO), conjugated, total)

    def _unknown(self, k: int) -> Node:
        unknown = self.field.unknowns[k]
        if k in self._roots:
            return node("sqrt", self(unknown.base))
        return lower(unknown) if k in self._variables else self._atom(unknown)

    def _places(self, polynomial: Any) -> Iterator[tuple[int, int | None, int]]:
        """A variable, and plus or minus another variable or 1, at which terms of the polynomial cancel."""
        present = [k for k in self._variables if polynomial.degrees()[k]]
        for k, other in [*combinations(present, 2), *((k, None) for k in present)]:
            low, high = self.field.unknowns[k].bounds
            least, most = (1, 1) if other is None else self.field.unknowns[other].bounds
            for sign in (1, -1):
                can_meet = max(low, min(sign * least, sign * most)) <= min(high, max(sign * least, sign * most))
                if can_meet and (low < 0 or least < 0 or sign > 0):
                    there = self._moved(polynomial, k, other, sign, is_at_place=True)
                    if sum(map(abs, there.coeffs())) < sum(map(abs, polynomial.coeffs())):
                        yield k, other, sign

    def _moved(self, polynomial: Any, k: int, other: int | None, sign: int, is_at_place: bool = False) -> Any:
        """With variable k standing for its distance from the place."""
        ring = self.field.ring
        images = list(ring.gens())
        images[k] = sign * (ring.constant(1) if other is None else images[other]) + images[k] * int(not is_at_place)
        return polynomial.compose(*images)

    def _shifted(self, terms: dict, polynomial: Any, gaps: dict[int, Node], places: list[Any]) -> Node:
        """Next to such a place, as a polynomial in the distance from it, which a float holds exactly."""
        value = _horner(terms, lambda k: gaps.get(k) or self._unknown(k))
        for k, other, sign in places[:4] if len(gaps) < 2 and not self._has_one_sign(terms, gaps) else ():
            if k in gaps or other in gaps:
                continue
            place = ONE if other is None else self._unknown(other)
            gap = node("sub" if sign > 0 else "add", self._unknown(k), place)
            moved = self._moved(polynomial, k, other, sign)
            if self._has_one_sign(_terms(moved), gaps | {k: gap}):
                return self._shifted(_terms(moved), moved, gaps | {k: gap}, [])
            further = [p for p in self._places(moved) if p[0] > k] if moved.total_degree() > 1 else []
            there = self._shifted(_terms(moved), moved, gaps | {k: gap}, further[:2])
            smaller = node("min", node("abs", self._unknown(k)), node("abs", place))
            share = 1 if polynomial.total_degree() <= 2 else 0.5  # a wider window would cancel in its turn
            value = node("either", node("le", node("abs", gap), node("mul", constant(share), smaller)), there, value)
        return value

    def _has_one_sign(self, terms: dict, gaps: dict[int, Node]) -> bool:
        signed = [k for k in self._variables if k in gaps or self.field.unknowns[k].low < 0]
        return len({(number > 0, *(powers[k] % 2 for k in signed)) for powers, number in terms.items()}) == 1


def _terms(polynomial: Any) -> dict[tuple[int, ...], int]:
    return {tuple(map(int, powers)): int(number) for powers, number in polynomial.terms()}


def _raised(base: Node, count: int) -> Node:
    if count < 2:
        return base if count else ONE
    half = _raised(base, count // 2)
    return node("mul", node("mul", half, half), base if count % 2 else ONE)


def _horner(terms: dict[tuple[int, ...], int], unknown: Callable[[int], Node]) -> Node:
    """The unknown that is in the most terms is taken out first."""
    counts = [sum(map(bool, powers)) for powers in zip(*terms, strict=True)]
    if not any(counts):
        return lower(sp.Integer(sum(terms.values())))
    k = counts.index(max(counts))
    least = min(powers[k] for powers in terms if powers[k])
    inner = {(*p[:k], p[k] - least, *p[k + 1 :]): number for p, number in terms.items() if p[k]}
    rest = {powers: number for powers, number in terms.items() if not powers[k]}
    is_negative = bool(rest) and max(inner.values()) < 0
    inner = {powers: -number for powers, number in inner.items()} if is_negative else inner
    product = node("mul", _horner(inner, unknown), _raised(unknown(k), least))
    return node("sub" if is_negative else "add", _horner(rest, unknown), product) if rest else product
