"""Series in u = 1/n that need to hold only at whole n."""

from __future__ import annotations

import sympy as sp

from foundsym.prover.faults import Unresolved
from foundsym.prover.series.arithmetic import Series, gathered
from foundsym.prover.series.coefficients import coefficient
from foundsym.prover.series.scales import ZERO, Scale, modulus
from foundsym.prover.signs import sign_of

LINEAR = (sp.S.NegativeOne, ZERO)  # the shape of a phase that is proportional to n


def in_exponentials(term: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """(-2)^n is real only at whole n, where it equals exp(n log(-2)). And 0^n is 0 from n = 1 on."""

    def rewritten(power: sp.Expr) -> sp.Expr:
        if power.base == 0:
            return sp.S.Zero if power.exp.diff(n).is_positive and power.exp.subs(n, 64).is_positive else power
        is_negative = power.exp.is_integer and sign_of(power.base) == -1
        return sp.exp(power.exp * (sp.log(-power.base) + sp.I * sp.pi), evaluate=False) if is_negative else power

    return term.replace(lambda part: part.is_Pow and part.exp.has(n) and not part.base.has(n), rewritten)


def aliased(series: Series) -> Series:
    """At whole n, exp(i w n) depends on w only up to whole turns. Any other wave is beyond these methods."""

    def reduced(scale: Scale) -> Scale:
        if scale.phase == modulus(scale).phase or series.near.growth(Scale(phase=scale.phase)) < 0:
            return scale
        phase = []
        for p, k, rate in scale.phase:
            if rate.has(sp.I) and (p, k) != LINEAR:
                raise Unresolved("the terms oscillate at a changing rate")
            turns = sp.floor(sp.im(rate) / (2 * sp.pi))
            if not turns.is_Integer:
                raise Unresolved("cannot tell whether the terms oscillate")
            if not series.near.is_zero(coefficient(rest := sp.expand(rate - 2 * sp.pi * sp.I * turns))):
                phase.append((p, k, rest))
        return Scale(scale.power, scale.logs, tuple(phase))

    return gathered(series.near, [(reduced(s), c) for s, c in series.terms.items()], series.errors.items())
