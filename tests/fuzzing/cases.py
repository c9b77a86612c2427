"""What the generator hands to the prover and to the oracle."""

from dataclasses import dataclass

import sympy as sp

_COMPLEX = (sp.I, sp.re, sp.im, sp.arg, sp.conjugate, sp.hankel1, sp.hankel2)


@dataclass(frozen=True)
class Case:
    """`left` is said to equal `right`. Where `right` is None, a `Derivation` is asked for it.

    `left` is an expression or a `Problem`. `hints` are exact numbers at which something may change.
    """

    kind: str
    left: object
    right: sp.Expr | None
    hints: tuple

    @property
    def parts(self):
        left = self.left.parts if isinstance(self.left, Problem) else [self.left]
        return sp.Tuple(*left) if self.right is None else sp.Tuple(*left, self.right)

    @property
    def variables(self):
        return sorted(free_symbols(self.parts), key=str)

    @property
    def is_real(self):
        return not self.parts.has(*_COMPLEX)

    @property
    def asks_for_reals(self):
        """Whether the left side is real as written, whatever a `Derivation` has made of it."""
        return isinstance(self.left, Problem) or not self.left.has(*_COMPLEX)

    def __str__(self):
        ranges = ", ".join(f"{v} in {v.domain}" for v in self.variables)
        return f"{self.left} = {self.right}" + (f" for {ranges}" if ranges else "")


@dataclass(frozen=True)
class Problem:
    """A linear equation in w(x) with constant coefficients, of the first or second order, on a range from 0.

    `weights` multiply w, w', ..., and the last is 1. The right side is `load`, with a unit impulse at each of
    `impulses`. A condition is a pair of terms and their total, and a term is (factor, order of derivative, place).
    """

    x: sp.Symbol
    weights: tuple
    load: sp.Expr
    impulses: tuple
    conditions: tuple

    @property
    def function(self):
        return sp.Function("w")(self.x)

    @property
    def equation(self):
        applied = sum(weight * self.function.diff(self.x, order) for order, weight in enumerate(self.weights))
        return applied - self.load - sum(sp.DiracDelta(self.x - place) for place in self.impulses)

    @property
    def residuals(self):
        """Each condition, as an expression that must be zero."""
        return [sum(self._term(*term) for term in terms) - total for terms, total in self.conditions]

    @property
    def parts(self):
        factors_and_places = [part for terms, _ in self.conditions for term in terms for part in term]
        return [self.x, *self.weights, self.load, *factors_and_places]

    def _term(self, factor, order, place):
        return factor * self.function.diff(self.x, order).subs(self.x, place)

    def __str__(self):
        return f"solve_ode({self.equation}, {self.residuals})"


def free_symbols(expr):
    """The declared variables in `expr`. A bound variable is a plain symbol, with no range."""
    return {symbol for symbol in expr.atoms(sp.Symbol) if hasattr(symbol, "ends")}
