"""Arb's validated Gauss-Legendre rule over a finite range, where the integrand is bounded; nested integrals too."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import acb, arb

from foundsym.prover.enclosures.balls import Pass, ball_of
from foundsym.prover.enclosures.functions import NOT_A_NUMBER
from foundsym.prover.faults import Imprecise, NotReal, Singular, Unresolved
from foundsym.support.deadline import checkpoint

_MOST_EVALUATIONS = 30_000  # for one range; a kink or a narrow peak takes about 3,000
_MOST_NESTED = 250_000  # for a whole nested integral, which is some five seconds
_SAMPLES = 8  # to set the scale of the tolerance
_NARROW = 2.0**-30  # a parameter this well known stands at a node of the outer rule; a wider one asks only for a bound
_BOUND_HALVINGS = 5
_NOTHING = arb(2) ** -100_000  # Arb never meets a tolerance of zero, even where the integrand is zero


@dataclass
class Rule:
    """`constant` encloses an expression that has no variable. `evaluations` counts the work done."""

    bits: int
    is_real: bool
    constant: Callable[[sp.Expr], acb]
    evaluations: int = 0

    def integral(
        self, f: sp.Expr, t: sp.Symbol, a: acb, b: acb, size: arb, balls: Mapping[sp.Symbol, acb] | None = None
    ) -> acb:
        """Within 2^-bits of `size`, or of itself. The ball is wide or infinite where the rule gave up."""
        stopped: list[BaseException] = []
        rough = Pass(at := dict(balls or {}), self.is_real, binder=self.inner)
        smooth = replace(rough, smooth=True)

        def integrand(x: acb, must_be_analytic: bool) -> acb:
            if stopped:
                return acb(0)  # Arb cannot be interrupted, but ends at once on this
            try:
                at[t] = x
                return self._counted(f, smooth if must_be_analytic else rough)
            except (Imprecise, Singular):
                return NOT_A_NUMBER
            except BaseException as error:
                if not (must_be_analytic and isinstance(error, NotReal)):
                    stopped.append(error)
                return NOT_A_NUMBER

        for k in range(_SAMPLES if size.is_zero() else 0):
            sample = integrand(a + (b - a) * (k + 0.382) / _SAMPLES, False)
            if (share := sample * (b - a) / _SAMPLES).is_finite():  # rounding noise sets a floor
                size = size.max(share.abs_lower()).max(share.rad() * 2 ** (self.bits + 10))
        goal = arb(2) ** -self.bits
        limits: dict[str, Any] = {"eval_limit": _MOST_EVALUATIONS, "depth_limit": _MOST_EVALUATIONS, "use_heap": True}
        value = acb.integral(integrand, a, b, rel_tol=goal, abs_tol=(size * goal).upper() + _NOTHING, **limits)
        if stopped:
            raise stopped.pop()
        return acb(value.real) if self.is_real else value

    def _counted(self, f: sp.Expr, run: Pass) -> acb:
        checkpoint()
        self.evaluations += 1
        if self.evaluations > _MOST_NESTED:
            raise Unresolved("an integral needs too many evaluations")
        return ball_of(f, run)

    def inner(self, node: sp.Expr, run: Pass) -> acb:
        """An integral whose parameters are balls."""
        if not node.free_symbols:
            return self.constant(node)
        if not isinstance(node, sp.Integral) or any(end.is_infinite for limit in node.limits for end in limit[1:]):
            kind = "an infinite integral" if isinstance(node, sp.Integral) else f"a {type(node).__name__.lower()}"
            raise Unresolved(f"{kind} stands inside an integral or a limit, and no closed form was found for it")
        f, s = on_unit_range(node)
        if run.smooth or not all(ball.rad() < _NARROW for ball in run.balls.values()):
            return self._hull(f, s, arb(0.5, 0.5), run, _BOUND_HALVINGS)
        if not (value := self.integral(f, s, acb(0), acb(1), arb(0), run.balls)).is_finite():
            raise Unresolved("an inner integral is singular, and no closed form was found for it")
        return value

    def _hull(self, f: sp.Expr, s: sp.Symbol, span: arb, run: Pass, halvings: int) -> acb:
        """A ball that holds the mean of `f` over `span`."""
        try:
            return self._counted(f, replace(run, balls={**run.balls, s: acb(span)}, binder=self.inner))
        except (Imprecise, Singular):
            if not halvings:
                raise Imprecise from None
        half = arb(2) ** (halvings - _BOUND_HALVINGS - 2)
        left, right = (self._hull(f, s, arb(span.mid() + k * half, half), run, halvings - 1) for k in (-1, 1))
        return (left + right) / 2


@lru_cache(maxsize=256)
def on_unit_range(integral: sp.Integral) -> tuple[sp.Expr, sp.Symbol]:
    """The outermost integral as one over 0..1: its integrand, and the new variable."""
    *inner, (t, low, high) = integral.limits
    s = sp.Dummy("s", nonnegative=True)
    f = sp.Integral(integral.function, *inner) if inner else integral.function
    return f.xreplace({t: low + (high - low) * s}) * (high - low), s
