"""The functions of a small u > 0 that a series is made of, and how they compare.

A scale is u^power L^logs exp(phase), with L = log(1/u). The phase is a sum of growing terms c u^p L^k.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import ClassVar
from weakref import WeakValueDictionary

import sympy as sp
from flint import acb, arb

from foundsym.prover.faults import Open, Unresolved
from foundsym.prover.series.coefficients import Coefficient, coefficient
from foundsym.prover.signs import is_real

U = sp.Dummy("u", positive=True)
ZERO = sp.S.Zero

Judge = Callable[[sp.Expr], int | None]  # the sign of a real constant: -1, 0, 1, or None if it is not known


Phase = tuple[tuple[sp.Rational, sp.Rational, sp.Expr], ...]  # each (p, k, c), the fastest-growing first


class Scale:
    """Equal scales are one object, so that the many look-ups by scale need no hashing of SymPy numbers."""

    power: sp.Expr
    logs: sp.Expr
    phase: Phase
    _made: ClassVar[WeakValueDictionary[object, Scale]] = WeakValueDictionary()

    def __new__(cls, power: sp.Expr = ZERO, logs: sp.Expr = ZERO, phase: Phase = ()) -> Scale:
        if (scale := cls._made.get((power, logs, phase))) is None:
            scale = cls._made[power, logs, phase] = super().__new__(cls)
            scale.power, scale.logs, scale.phase = power, logs, phase
        return scale


UNIT = Scale()


@lru_cache(maxsize=50_000)
def times(a: Scale, b: Scale) -> Scale:
    rates = {(p, k): c for p, k, c in a.phase}
    for p, k, c in b.phase:
        rates[p, k] = rates.get((p, k), ZERO) + c
    return scale_of(a.power + b.power, a.logs + b.logs, rates)


@lru_cache(maxsize=10_000)
def raised(scale: Scale, exponent: sp.Expr | int) -> Scale:
    rates = {(p, k): sp.expand(c * exponent) for p, k, c in scale.phase}
    return scale_of(sp.expand(scale.power * exponent), scale.logs * exponent, rates)


def conjugated(scale: Scale) -> Scale:
    return scale_of(sp.conjugate(scale.power), scale.logs, {(p, k): sp.conjugate(c) for p, k, c in scale.phase})


def over(a: Scale, b: Scale) -> Scale:
    return times(a, raised(b, -1))


def scale_of(power: sp.Expr, logs: sp.Expr, rates: dict[tuple[sp.Rational, sp.Rational], sp.Expr]) -> Scale:
    if not logs.is_Rational:
        raise Unresolved("a logarithm is raised to a power that is not a plain fraction")
    fastest_first = sorted(rates, key=lambda shape: (shape[0], -shape[1]))
    return Scale(power, logs, tuple((p, k, rates[p, k]) for p, k in fastest_first if rates[p, k] != 0))


@lru_cache(maxsize=10_000)
def modulus(scale: Scale) -> Scale:
    """Its absolute value: without what only oscillates."""
    return scale_of(_real_part(scale.power), scale.logs, {(p, k): _real_part(c) for p, k, c in scale.phase})


@lru_cache(maxsize=10_000)
def family_and_rank(scale: Scale) -> tuple[object, tuple[Fraction, Fraction]]:
    """Within a family, scales are ordered without knowing any parameter: the lower rank is the larger."""
    size = modulus(scale)
    fraction, rest = size.power.as_coeff_Add(rational=True)
    return (rest, size.phase), (Fraction(fraction.p, fraction.q), -Fraction(size.logs.p, size.logs.q))


def _real_part(value: sp.Expr) -> sp.Expr:
    return value if is_real(value) else sp.expand(sp.re(value))


@dataclass
class Near:
    """The interval 0 < u <= `width`, and how a series on it is to be made.

    A series is always right as u tends to 0. Its bounds hold on the whole interval unless `is_too_wide` gets set.
    """

    width: arb
    order: int
    is_real: bool
    judge: Judge
    is_too_wide: bool = False
    _suprema: dict[Scale, arb] = field(default_factory=dict)

    def is_zero(self, value: Coefficient) -> bool:
        if value.ball.is_zero() or (value.ball.is_finite() and not value.ball.contains(0)):
            return value.ball.is_zero()
        exact = value.exact
        signs = [self.judge(part) for part in ([exact] if _is_real(value) else exact.as_real_imag())]
        if not any(signs) and None in signs:
            raise Open("cannot tell whether a term of a series is zero", exact)
        return not any(signs)

    def sign(self, value: Coefficient | sp.Expr) -> int:
        """Of the real part."""
        if isinstance(value, sp.Rational):
            return (value.p > 0) - (value.p < 0)
        value = value if isinstance(value, Coefficient) else coefficient(value)
        real = value.ball.real
        if real > 0 or real < 0:
            return 1 if real > 0 else -1
        if (sign := self.judge(value.exact if _is_real(value) else _real_part(value.exact))) is None:
            raise Open("cannot tell the sign of a term of a series", value.exact)
        return sign

    def growth(self, scale: Scale) -> int:
        """1 if its size tends to infinity, -1 if to zero, and 0 if it stays at 1."""
        size = modulus(scale)
        for rate in (*(c for _, _, c in size.phase), -size.power, size.logs):
            if sign := self.sign(rate):
                return sign
        return 0

    def value(self, scale: Scale) -> acb:
        """At u = width."""
        u, log = acb(self.width), acb(-self.width.log())
        phase = sum((_ball(c) * u ** _ball(p) * log ** _ball(k) for p, k, c in scale.phase), acb(0))
        return u ** _ball(scale.power) * log ** _ball(scale.logs) * phase.exp()

    def supremum(self, scale: Scale) -> arb:
        """A bound on its size over the interval, which lies below 1/e. It may be infinite."""
        if scale not in self._suprema:
            self._suprema[scale] = self._supremum(scale)
        return self._suprema[scale]

    def _supremum(self, scale: Scale) -> arb:
        size, edge = modulus(scale), -self.width.log()
        power, logs = _ball(size.power).real, _ball(size.logs).real
        if size.phase:
            (p, k, rate), *slower = size.phase
            fastest, decay = Scale(p, k), -_ball(rate).real
            rises = [(Scale(p, k), _ball(c).real) for p, k, c in slower]
            for shape, rise in [*rises, (Scale(ZERO, sp.S.One), (-power).max(0) + logs.max(0))]:  # as log L < L
                decay -= rise.max(0) * self.supremum(over(shape, fastest))
            return (-decay / self.supremum(raised(fastest, -1))).exp() if decay > 0 else arb.pos_inf()
        if not (power > 0 or (size.power == 0 and logs <= 0)):
            return arb.pos_inf()
        peak = edge.max(logs / power) if logs > 0 else edge
        return (-power * peak).exp() * peak**logs


def _is_real(value: Coefficient) -> bool:
    return value.ball.imag.is_zero() or is_real(value.exact)


def _ball(value: sp.Expr) -> acb:
    return coefficient(value).ball
