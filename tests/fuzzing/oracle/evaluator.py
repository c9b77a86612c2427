"""The value of a SymPy expression at a point, by recursion. A point maps each symbol to an mpmath number."""

import operator

import sympy as sp
from mpmath import mp

from fuzzing.oracle.faults import NotReal, Singular, Unsure
from fuzzing.oracle.limits import derivative_value, limit_value
from fuzzing.oracle.numbers import FUNCTIONS, add, is_complex, is_extreme, snapped
from fuzzing.oracle.quadrature import integral_value
from fuzzing.oracle.series import product_value, sum_value

_CONSTANTS = {sp.pi: mp.pi, sp.E: mp.e, sp.I: mp.j, sp.EulerGamma: mp.euler}
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
BINDERS = {
    sp.Integral: integral_value,
    sp.Sum: sum_value,
    sp.Product: product_value,
    sp.Limit: limit_value,
    sp.Derivative: derivative_value,
}
_SATURATING = (sp.tanh, sp.coth, sp.erf, sp.erfc)  # they round to a whole number, which they never reach


class Evaluator:
    """It counts its work in `steps`, and gives up after `most_steps`, so that no result depends on the clock.

    With `is_thorough` the quadrature is finer. `hints` are numbers at which a series may change its ways.
    """

    def __init__(self, is_real, hints=(), most_steps=400_000, is_thorough=False):
        self.is_real = is_real
        self.hints = hints
        self.most_steps = most_steps
        self.is_thorough = is_thorough
        self.steps = 0
        self._extremes = 0  # how many values so far may have hidden another in a sum

    def value(self, expr, point):
        """An mpf or mpc. Raises a Fault."""
        self.steps += 1
        if self.steps > self.most_steps:
            raise Unsure("too much work")
        if expr.is_Rational:
            return mp.mpf(expr.p) if expr.q == 1 else mp.mpf(expr.p) / expr.q
        value = point[expr] if expr.is_Symbol else self._compound(expr, point)
        if self.is_real and is_complex(value):
            raise NotReal("a part is not real")
        self._extremes += is_extreme(value)
        return value

    def holds(self, condition, point):
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And):
            return all(self.holds(part, point) for part in condition.args)
        if isinstance(condition, sp.Or):
            return any(self.holds(part, point) for part in condition.args)
        if isinstance(condition, sp.Not):
            return not self.holds(condition.args[0], point)
        if not condition.is_Relational:
            raise Unsure(f"no rule for {condition.func}")
        extremes = self._extremes
        difference = add(self.value(condition.lhs, point), -self.value(condition.rhs, point))
        if not difference and self._extremes > extremes:
            raise Unsure("a tie may be due to rounding")
        if is_complex(difference) and condition.rel_op not in ("==", "!="):
            raise Unsure("complex numbers have no order")
        return _RELATIONS[condition.rel_op](difference, 0)

    def _compound(self, expr, point):
        if expr.func in FUNCTIONS:
            return self._function(expr, point)
        if expr.func in BINDERS:
            return snapped(BINDERS[expr.func](self, expr, point))
        if isinstance(expr, sp.Piecewise):
            return self._chosen_branch(expr, point)
        if expr in _CONSTANTS:
            return +_CONSTANTS[expr]
        raise Unsure(f"no rule for {expr.func}")

    def _chosen_branch(self, cases, point):
        for branch, condition in cases.args:
            if self.holds(condition, point):
                return self.value(branch, point)
        raise Unsure("no branch applies")

    def _function(self, expr, point):
        extremes = self._extremes
        args = [self.value(arg, point) for arg in expr.args]
        may_have_lost_a_term = self._extremes > extremes
        if expr.is_Pow and not any(args) and not expr.exp.is_integer:
            raise Unsure("0^0 has more than one convention")
        value = FUNCTIONS[expr.func](*args)
        is_finite = mp.isfinite(value)
        value = snapped(value) if is_finite else value
        if may_have_lost_a_term and _is_tie(expr, args, value):
            raise Unsure("a tie may be due to rounding")
        if not is_finite:
            raise Singular(f"{expr.func} is infinite")
        if isinstance(expr, _SATURATING) and args[0] and mp.isint(value):
            self._extremes += 1
        return value


def _is_tie(expr, args, value):
    """Whether the least change in the arguments would change the value altogether."""
    if expr.is_Mul:
        return False
    if expr.is_Add:
        return not value and any(args)
    if expr.is_Pow:
        return args[0] == 1 and is_extreme(args[1])
    if isinstance(expr, sp.floor | sp.ceiling):
        return value == args[0]
    if isinstance(expr, sp.asin | sp.acos | sp.acosh | sp.atanh | sp.log | sp.elliptic_k):
        return abs(args[0]) == 1
    if isinstance(expr, sp.sin | sp.cos | sp.tan | sp.gamma):
        return bool(args[0]) and (not value or not mp.isfinite(value))
    return False
