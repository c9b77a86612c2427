"""Taylor models in Arb: a Laurent series in w, with a bound on what it leaves out for 0 < w <= 1.

Tails are found by majorants: taking each coefficient by its size can only enlarge the terms that are left out, and
then they have a sum in closed form.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, arb_poly, arb_series

from foundsym.roundoff.faults import Unprovable

LENGTH = 72  # terms: enough for 28 kept at a stride of two, and some to spare for those that cancel
LEAST_LOG = -2200  # log2 of the least distance that a model holds for: below any product or ratio of two floats
_UNSEEN = 2.0**-100  # what a coefficient that is not told from zero may add to the radius of the next


class Imprecise(Unprovable):
    """More bits may show that a coefficient is too small to matter."""


class Model(NamedTuple):
    """w^start (terms[0] + terms[1] w + ... + t w^len(terms)), for some |t| <= tail."""

    start: int
    terms: list[arb]
    tail: arb

    @property
    def end(self) -> int:
        return self.start + len(self.terms)

    def coefficient(self, power: int) -> arb:
        return self.terms[power - self.start] if power >= self.start else arb(0)


def norm(terms: Sequence[arb]) -> arb:
    """The sum of their sizes, which bounds their series."""
    return sum((term.abs_upper() for term in terms), arb(0))


def polynomial(start: int, terms: Sequence[arb]) -> Model:
    return Model(start, [*terms, *[arb(0)] * (LENGTH - len(terms))], arb(0))


def add(a: Model, b: Model) -> Model:
    start, end = min(a.start, b.start), min(a.end, b.end)
    terms = [a.coefficient(power) + b.coefficient(power) for power in range(start, end)]
    dropped = norm(a.terms[max(end - a.start, 0) :]) + norm(b.terms[max(end - b.start, 0) :])
    return Model(start, terms, a.tail + b.tail + dropped)


def without_leading_zeros(a: Model, least: arb) -> Model:
    """The same for w >= `least`, with a first coefficient that is not zero.

    A ball around zero need not be zero. Its term is (ball/w) w^(start + 1), so it joins the next one.
    """
    start, terms = a.start, list(a.terms)
    while terms[0].contains(0):
        doubt = terms.pop(0).abs_upper() / least
        if not terms:
            raise Unprovable
        if not doubt < _UNSEEN:
            raise Imprecise
        start += 1
        terms[0] += arb(0, doubt.upper())
    return Model(start, terms, a.tail)


def multiply(a: Model, b: Model) -> Model:
    count = min(len(a.terms), len(b.terms))
    terms = _padded((arb_poly(a.terms) * arb_poly(b.terms)).coeffs(), count)
    tail = norm(terms[count:]) + a.tail * (norm(b.terms) + b.tail) + b.tail * norm(a.terms)
    return Model(a.start + b.start, terms[:count], tail)


def _padded(terms: list[arb], count: int) -> list[arb]:
    return [*terms, *[arb(0)] * (count - len(terms))]


def _compose(function: Callable[[Any], Any], majorant: Callable[[Any], Any], a: Model) -> Model:
    """A function of a model that starts at w^0.

    Past the first, the function's Taylor coefficients about a.terms[0] are no larger than the majorant's about 0.
    """
    count = len(a.terms)
    sizes = [arb(0), *(term.abs_upper() for term in a.terms[1:])]
    whole = majorant(norm(sizes) + a.tail)
    if not whole.is_finite():  # the series may not converge
        raise Unprovable
    series, kept = function(arb_series(a.terms, prec=count)), majorant(arb_series(sizes, prec=count))
    if series.prec < count:  # FLINT cuts a series at the length that its context allows
        raise Unprovable
    return Model(0, _padded(series.coeffs(), count), (whole - sum(kept.coeffs(), arb(0))).abs_upper())


def _from_zero(a: Model) -> Model:
    """The same, starting at w^0."""
    if a.start < 0:
        raise Unprovable
    return add(a, polynomial(0, []))


def _split_lead(a: Model) -> tuple[arb, Model]:
    """The first coefficient, and the model over its first term."""
    lead = a.terms[0]
    return lead, Model(0, [arb(1), *(term / lead for term in a.terms[1:])], a.tail / lead.abs_lower())


def _log_majorant(h: Any) -> Any:
    """Its coefficients are 1/k, and so at least those of log about 1 and of atan about any real number."""
    return -(1 - h).log()


def power(a: Model, exponent: Fraction) -> Model:
    """(1 + h)^p has the majorant (1 - h)^-|p|, which also shows that the base keeps its sign."""
    lead, unit = _split_lead(a)
    start, p = a.start * exponent, arb(exponent.numerator) / exponent.denominator
    if start.denominator != 1:
        raise Unprovable
    if exponent.denominator != 1 and not lead > 0:
        raise Unprovable
    scale = lead**exponent.numerator if exponent.denominator == 1 else lead**p
    raised = _compose(lambda s: (s.log() * p).exp(), lambda h: (_log_majorant(h) * abs(p)).exp(), unit)
    return multiply(polynomial(int(start), [scale]), raised)


def log(a: Model) -> Model:
    lead, unit = _split_lead(a)
    if a.start != 0:
        raise Unprovable
    if not lead > 0:
        raise Unprovable
    return add(polynomial(0, [lead.log()]), _compose(arb_series.log, _log_majorant, unit))


def exp(a: Model) -> Model:
    a = _from_zero(a)
    return _compose(arb_series.exp, lambda h: h.exp() * a.terms[0].exp().abs_upper(), a)


def sin(a: Model) -> Model:
    return _compose(arb_series.sin, lambda h: h.exp(), _from_zero(a))


def cos(a: Model) -> Model:
    return _compose(arb_series.cos, lambda h: h.exp(), _from_zero(a))


def atan(a: Model) -> Model:
    """At a pole of its argument, which `power` shows to keep its sign, it is a right angle less atan(1/x)."""
    if a.start >= 0:
        return _compose(arb_series.atan, _log_majorant, _from_zero(a))
    rest = multiply(polynomial(0, [arb(-1)]), atan(power(a, Fraction(-1))))
    return add(polynomial(0, [arb.pi() / 2 * a.terms[0].sgn()]), rest)
