"""A series with its remainder, and the arithmetic that keeps the remainder a true bound."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import acb, arb

from foundsym.prover.enclosures.functions import disk
from foundsym.prover.faults import Unresolved
from foundsym.prover.series.coefficients import Coefficient, coefficient
from foundsym.prover.series.scales import UNIT, Near, Scale, conjugated, family_and_rank, modulus, over, raised, times
from foundsym.support.deadline import checkpoint

_MOST_TERMS = 1500  # past this, one product takes seconds


class TooShort(Unresolved):
    """The known terms have cancelled. A longer series may do."""

    def __init__(self) -> None:
        super().__init__("the leading term of a series could not be found")


@dataclass(frozen=True)
class Series:
    """The sum of the `terms`, give or take the sum of size * scale over the `errors`."""

    near: Near
    terms: dict[Scale, Coefficient]
    errors: dict[Scale, arb]

    def __add__(self, other: Any) -> Series:
        other = self._like(other)
        return gathered(self.near, [*self.terms.items(), *other.terms.items()], [*self._errors, *other._errors])

    def __mul__(self, other: Any) -> Series:
        checkpoint()
        other = self._like(other)
        terms = [(times(s, t), a * b) for s, a in self.terms.items() for t, b in other.terms.items()]
        errors = [(times(s, t), a * b) for s, a in self._errors for t, b in other._sizes()]
        errors += [(times(s, t), a * b) for s, a in other._errors for t, b in self._sizes(with_errors=False)]
        return gathered(self.near, terms, errors)

    def __neg__(self) -> Series:
        return self * -1

    def __sub__(self, other: Any) -> Series:
        return self + -self._like(other)

    def conjugate(self) -> Series:
        terms = [(conjugated(scale), value.conjugate()) for scale, value in self.terms.items()]
        return gathered(self.near, terms, list(self._errors))

    def _like(self, other: Any) -> Series:
        return other if isinstance(other, Series) else single(self.near, other)

    @property
    def _errors(self) -> Iterable[tuple[Scale, arb]]:
        return self.errors.items()

    def _sizes(self, with_errors: bool = True) -> list[tuple[Scale, arb]]:
        sizes = [(modulus(scale), value.ball.abs_upper()) for scale, value in self.terms.items()]
        return [*sizes, *self._errors] if with_errors else sizes

    @property
    def is_zero(self) -> bool:
        return not (self.terms or self.errors)

    def vanishes(self) -> bool:
        return not self.errors and all(map(self.near.is_zero, self.terms.values()))

    def bound(self) -> arb:
        """On its size over the interval."""
        return sum((size * self.near.supremum(scale) for scale, size in self._sizes()), arb(0))

    def range(self) -> acb:
        """A ball that holds its values over the interval."""
        rest = Series(self.near, {s: c for s, c in self.terms.items() if s != UNIT}, self.errors)
        centre = self.terms[UNIT].ball if UNIT in self.terms else acb(0)
        return centre + disk(rest.bound())

    def envelope(self) -> tuple[Scale, arb]:
        """One scale, and a size that bounds the whole series by it."""
        sizes = self._sizes()
        largest = _largest(self.near, [scale for scale, _ in sizes])
        return largest, sum((size * self.near.supremum(over(scale, largest)) for scale, size in sizes), arb(0))

    def split(self) -> tuple[dict[Scale, Coefficient], Coefficient, Series]:
        """The terms that do not tend to a limit, the constant, and the part that tends to zero."""
        near = self.near
        if any(near.growth(scale) >= 0 for scale in self.errors):
            raise TooShort
        small = {scale: value for scale, value in self.terms.items() if near.growth(scale) < 0}
        large = {s: c for s, c in self.terms.items() if s not in small and s != UNIT and not near.is_zero(c)}
        return large, self.terms.get(UNIT) or coefficient(0), Series(near, small, self.errors)

    def leading(self) -> tuple[Scale, Coefficient, Series]:
        """As scale * coefficient * (1 + small), where `small` tends to zero."""
        near, (largest, *rivals) = self.near, self.dominant()
        if rivals:
            raise Unresolved("an expression oscillates where its size is needed")
        smaller = {scale: value for scale, value in self.terms.items() if near.growth(over(scale, largest)) < 0}
        lead = self.terms[largest]
        return largest, lead, Series(near, smaller, self.errors) * single(near, lead.inverse(), raised(largest, -1))

    def dominant(self) -> list[Scale]:
        """The scales of the largest terms, which outgrow every error. There are several if they oscillate."""
        near, scales = self.near, list(self.terms)
        while scales:
            largest = _largest(near, scales)
            if any(near.growth(over(scale, largest)) >= 0 for scale in self.errors):
                break
            level = [scale for scale in scales if near.growth(over(scale, largest)) == 0]
            if found := [scale for scale in level if not near.is_zero(self.terms[scale])]:
                return found
            scales = [scale for scale in scales if scale not in level]
        raise TooShort

    def sign(self) -> int:
        """Of a real series."""
        if self.vanishes():
            return 0
        scale, lead, small = self.leading()
        if scale != modulus(scale):
            raise Unresolved("an expression alternates where its sign is needed")
        self.near.is_too_wide |= not small.bound() < 1
        if not (sign := self.near.sign(lead)):
            raise Unresolved("an expression is not real where its sign is needed")
        return sign


def single(near: Near, value: Any, scale: Scale = UNIT) -> Series:
    value = value if isinstance(value, Coefficient) else coefficient(value)
    return Series(near, {} if value.ball.is_zero() else {scale: value}, {})


def unknown(near: Near, size: arb, scale: Scale = UNIT) -> Series:
    """Something no larger than size * scale."""
    return Series(near, {}, {modulus(scale): size})


def _largest(near: Near, scales: Iterable[Scale]) -> Scale:
    leaders: dict[object, Scale] = {}
    for scale in sorted(scales, key=lambda scale: family_and_rank(scale)[1]):
        leaders.setdefault(family_and_rank(scale)[0], scale)
    largest, *others = leaders.values()
    for scale in others:
        largest = scale if near.growth(over(scale, largest)) > 0 else largest
    return largest


def gathered(near: Near, terms: Iterable[tuple[Scale, Coefficient]], errors: Iterable[tuple[Scale, arb]]) -> Series:
    """Like terms are added. In each family, what lies past the order or below an error becomes one error."""
    totals: dict[Scale, Coefficient] = {}
    for scale, value in terms:
        totals[scale] = totals[scale] + value if scale in totals else value
    totals = {scale: value for scale, value in totals.items() if not value.ball.is_zero()}
    sizes: dict[Scale, arb] = {}
    for scale, size in errors:
        sizes[scale] = sizes.get(scale, 0) + size

    floors = _floors(near, totals, sizes)
    kept = {}
    for scale, value in totals.items():
        family, rank = family_and_rank(scale)
        if family in floors and rank >= family_and_rank(floors[family])[1]:
            sizes[modulus(scale)] = sizes.get(modulus(scale), 0) + value.ball.abs_upper()
        else:
            kept[scale] = value
    merged: dict[Scale, arb] = {}
    for scale, size in sizes.items():
        floor = floors[family_and_rank(scale)[0]]
        merged[floor] = merged.get(floor, 0) + size * (1 if scale == floor else near.supremum(over(scale, floor)))
    if len(kept) > _MOST_TERMS:
        raise Unresolved("a series has too many terms")
    return Series(near, kept, merged)


def _floors(near: Near, terms: Iterable[Scale], errors: Iterable[Scale]) -> dict[object, Scale]:
    """For each family that has or needs an error, the scale of that error."""
    families: dict[object, dict[tuple[Fraction, Fraction], Scale]] = {}
    for scale in terms:
        family, rank = family_and_rank(scale)
        families.setdefault(family, {})[rank] = scale
    candidates = list(errors)
    for members in families.values():
        ranks = sorted(members)
        past = (r for count, r in enumerate(ranks) if r[0] >= ranks[0][0] + near.order or count >= 3 * near.order)
        if first := next(past, None):
            candidates.append(modulus(members[first]))
    candidates.sort(key=lambda scale: family_and_rank(scale)[1], reverse=True)
    return {family_and_rank(scale)[0]: scale for scale in candidates}


def power_series(small: Series, term: Callable[[int], Any], rest: Callable[[int, arb], arb]) -> Series:
    """The sum of term(k) small^k. For |z| <= r, the terms from the nth on add up to at most rest(n, r) |z|^n."""
    near = small.near
    if small.is_zero:
        return single(near, term(0))
    scale, size = small.envelope()
    pace: Any = 1 if scale.phase else max(family_and_rank(scale)[1][0], 1)
    count = max(2, math.ceil(near.order / pace))
    total = single(near, term(count - 1))
    for k in reversed(range(count - 1)):
        total = total * small + term(k)
    return total + unknown(near, rest(count, size * near.supremum(scale)) * size**count, raised(scale, sp.S(count)))
