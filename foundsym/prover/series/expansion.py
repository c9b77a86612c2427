"""From an expression in `U` to its series."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any, NoReturn

import sympy as sp
from flint import acb

from foundsym.model.functions import QUOTIENTS
from foundsym.model.hazards import BINDERS, hazards_at, is_known_operation
from foundsym.prover.enclosures.balls import Pass, ball_of
from foundsym.prover.faults import Imprecise, NotReal, Singular, Unresolved
from foundsym.prover.series import elementary, special
from foundsym.prover.series.arithmetic import Series, single, unknown
from foundsym.prover.series.coefficients import Coefficient, coefficient
from foundsym.prover.series.elementary import Z
from foundsym.prover.series.scales import UNIT, Near, Scale, U
from foundsym.prover.signs import is_real
from foundsym.prover.substitution import substituted

_DEFINITIONS: dict[Any, Callable[..., sp.Expr]] = {
    **QUOTIENTS,
    sp.tanh: lambda x: sp.sinh(x) / sp.cosh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.sinc: lambda x: sp.sin(x) / x,
    sp.acot: lambda x: sp.atan(1 / x),
    sp.acoth: lambda x: sp.atanh(1 / x),
    sp.asec: lambda x: sp.acos(1 / x),
    sp.acsc: lambda x: sp.asin(1 / x),
    sp.factorial: lambda x: sp.gamma(x + 1),
    sp.binomial: lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
    sp.beta: lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b),
    sp.ceiling: lambda x: -sp.floor(-x),
}
_AT_BRANCH_POINTS: dict[Any, Callable[..., sp.Expr]] = {
    sp.asin: lambda x: 2 * sp.atan(x / (1 + sp.sqrt(1 - x**2))),
    sp.acos: lambda x: sp.pi / 2 - 2 * sp.atan(x / (1 + sp.sqrt(1 - x**2))),
    sp.acosh: lambda x: sp.log(x + sp.sqrt(x - 1) * sp.sqrt(x + 1)),
    sp.atanh: lambda x: (sp.log(1 + x) - sp.log(1 - x)) / 2,
    sp.hankel1: lambda order, x: sp.besselj(order, x) + sp.I * sp.bessely(order, x),
    sp.hankel2: lambda order, x: sp.besselj(order, x) - sp.I * sp.bessely(order, x),
}
_ODD = (sp.atan, sp.asinh, sp.erf, sp.Si)


def series_of(expr: sp.Expr, near: Near) -> Series:
    """Raises Unresolved, or NotReal if `expr` is not real for any small u."""
    return _Expansion(near).of(expr)


class _Expansion:
    def __init__(self, near: Near) -> None:
        self.near = near
        self.known: dict[sp.Basic, Series] = {U: single(near, 1, Scale(sp.S.One))}
        self.faults: dict[sp.Basic, Unresolved] = {}

    def of(self, node: sp.Expr) -> Series:
        if node in self.faults:
            raise self.faults[node]
        if node not in self.known:
            try:
                self.known[node] = self._exactly(node)
            except Unresolved as fault:
                self.faults[node] = fault
                if (bounded := self._bounded(node)) is None:
                    raise
                del self.faults[node]
                self.known[node] = bounded
            self._mind_remainder(node)
        return self.known[node]

    def _mind_remainder(self, node: sp.Expr) -> None:
        """A part with no bounded remainder may have no value in the interval, though the whole then drops that part."""
        is_unbounded = not all(size.is_finite() for size in self.known[node].errors.values())
        self.near.is_too_wide |= is_unbounded and node.free_symbols <= {U}

    def _exactly(self, node: sp.Expr) -> Series:
        if node is sp.nan:  # a branch that has no value
            raise Unresolved("a branch has no value")
        if (node.has(sp.zoo, sp.nan) and not node.has(sp.Piecewise)) or node in (sp.oo, -sp.oo):
            raise Singular
        if not node.has(U) and not node.has(*BINDERS):
            return single(self.near, self._constant(node))
        if node.is_Add or node.is_Mul:
            return reduce(Series.__add__ if node.is_Add else Series.__mul__, self._each(node.args))
        if node.is_Pow and not node.exp.has(U):
            return elementary.power(self.of(node.base), self._constant(node.exp))
        if node.is_Pow:
            return self._varying_power(self.of(node.base), self.of(node.exp))
        if isinstance(node, sp.exp | sp.log):
            return getattr(elementary, type(node).__name__)(self.of(node.args[0]))
        if isinstance(node, sp.sin | sp.cos | sp.sinh | sp.cosh):
            return elementary.wave(self.of(node.args[0]), type(node))
        if type(node) in _DEFINITIONS:
            self._each(node.args)  # each must have a value, though acot(1/h) becomes atan(h)
            return self.of(_DEFINITIONS[type(node)](*node.args))
        if isinstance(node, sp.Piecewise):
            return self.of(self._case(node))
        if isinstance(node, sp.Abs | sp.sign | sp.Heaviside | sp.Min | sp.Max | sp.atan2 | sp.floor):
            return self._switch(node)
        if isinstance(node, sp.re | sp.im | sp.conjugate):
            return self._part(node)
        moving = [arg for arg in node.args if arg.has(U)]
        if isinstance(node, (*BINDERS, sp.arg)) or len(moving) > 1 or not is_known_operation(node):
            raise Unresolved(f"no series is known for {type(node).__name__} here")
        return self._function(node, moving[0])

    def _constant(self, node: sp.Expr) -> sp.Expr:
        """A number in a real series must be real, but for the I of a wave. The prover sees to the parameters."""
        if any(cases.args[-1].cond != sp.true for cases in node.atoms(sp.Piecewise)):
            raise Unresolved("no case may apply")
        if self.near.is_real and node.args and node.is_number and not node.has(sp.I):
            with suppress(Imprecise):
                ball_of(node, Pass({}))
        return node

    def _each(self, parts: Sequence[sp.Expr]) -> list[Series]:
        """One part that is not real settles the matter, even if another is beyond us."""
        for part in parts:
            with suppress(Unresolved):
                self.of(part)
        return [self.of(part) for part in parts]

    def _varying_power(self, base: Series, exponent: Series) -> Series:
        if set(exponent.terms) <= {UNIT} and not exponent.errors:  # a step, such as floor(u), between its jumps
            fixed = exponent.split()[1].exact
            return single(self.near, 1) if fixed == 0 and not base.vanishes() else elementary.power(base, fixed)
        if base.vanishes() and self.near.is_real and exponent.sign() > 0:
            return base
        try:
            return elementary.exp(exponent * elementary.log(base))
        except NotReal:  # a negative base: the exponent must come to rest, without being at rest
            large, _, small = exponent.split()
            if large or not small.sign():
                raise Unresolved("a negative number may be raised to a whole power") from None
            raise

    def _part(self, node: sp.Expr) -> Series:
        whole = self.of(node.args[0])
        if isinstance(node, sp.conjugate):
            return whole.conjugate()
        return (
            (whole + whole.conjugate()) * sp.S.Half
            if isinstance(node, sp.re)
            else (whole.conjugate() - whole) * (sp.I / 2)
        )

    def _sign(self, expr: sp.Expr) -> int:
        if not (self.near.is_real or is_real(expr)):
            raise Unresolved("a complex value is compared or made absolute")
        return self.of(expr).sign()

    def _holds(self, condition: sp.Basic) -> bool:
        if condition.is_Relational:
            self._each(condition.args)  # what cancels between the sides must have a value too
            return bool(condition.func(self._sign(condition.lhs - condition.rhs), 0))
        return bool(condition.func(*map(self._holds, condition.args)) if condition.args else condition)

    def _case(self, node: sp.Piecewise) -> sp.Expr:
        for branch, condition in node.args:
            if self._holds(condition):
                return branch
        raise NotReal

    def _switch(self, node: sp.Expr) -> Series:
        first, *others = node.args
        if isinstance(node, sp.Min | sp.Max):
            better = 1 if isinstance(node, sp.Max) else -1
            return self.of(reduce(lambda a, b: a if self._sign(a - b) == better else b, node.args))
        if isinstance(node, sp.floor):
            return self._floor(first)
        side = self._sign(first)
        if isinstance(node, sp.atan2):
            [x] = others
            return self.of(side * sp.pi / 2 - sp.atan(x / first) if side else sp.atan2(0, self._sign(x)))
        return self.of(side * first if isinstance(node, sp.Abs) else node.func(side, *others))

    def _floor(self, x: sp.Expr) -> Series:
        large, constant, _ = self.of(x).split()
        if large:
            return self.of(x) + unknown(self.near, acb(1).real)
        below = sp.floor(constant.exact)
        if not below.is_Integer:
            raise Unresolved("cannot tell the whole part of a limit")
        below -= int(self._sign(x - below) < 0)
        for jump in (below, below + 1):  # to find a sign is to mark an interval in which it may change
            self._sign(x - jump)
        return single(self.near, below)

    def _function(self, node: sp.Expr, x: sp.Expr) -> Series:
        function, fixed = type(node), node.args[:-1]
        if function is sp.Ei and not (self.near.is_real or is_real(x)):
            raise Unresolved("no series is known for Ei of a complex argument")
        large, centre, small = self.of(x).split()
        if large:
            return self._at_infinity(node, x)
        is_tabled = x == node.args[-1] and not (function is sp.elliptic_e and fixed)
        if function in special.AT_ZERO and is_tabled and self.near.is_zero(centre):
            return special.AT_ZERO[function](*fixed, small)
        template = node.func(*(Z if arg == x else arg for arg in node.args))
        if self._is_analytic(template, centre):
            return elementary.taylor(template, centre, small)
        if function in _AT_BRANCH_POINTS:
            return self._in_other_functions(node)
        if function in (sp.elliptic_k, sp.elliptic_e) and not fixed and self.near.is_zero(centre + coefficient(-1)):
            return special.elliptic_at_one(function, -small)
        if function is sp.gamma:
            return self.of(sp.pi / (sp.sin(sp.pi * x) * sp.gamma(1 - x)))
        raise Unresolved(f"no series is known for {function.__name__} at its singular point")

    def _in_other_functions(self, node: sp.Expr) -> Series:
        """Built part by part, since SymPy would turn the root of -u into a multiple of I."""
        general = _AT_BRANCH_POINTS[type(node)](*node.args[:-1], x := sp.Dummy())
        return self.of(substituted(general, {x: node.args[-1]}, self.near.is_real))

    def _is_analytic(self, template: sp.Expr, centre: Coefficient) -> bool:
        if isinstance(template, sp.gamma | sp.polygamma) and template.args[-1] == Z:
            return self.near.sign(centre) > 0 or not self.near.is_zero(coefficient(sp.sin(sp.pi * centre.exact)))
        for hazard in hazards_at(template):
            gap = coefficient(hazard.gap.xreplace({Z: centre.exact}))
            if self.near.is_zero(gap):
                return False
            if hazard.has_cut and self.near.sign(gap) <= 0 and gap.ball.imag.contains(0):
                self._refuse_on_cut(template)
        return True

    def _refuse_on_cut(self, node: sp.Expr) -> NoReturn:
        if not self.near.is_real:
            raise Unresolved("a function is taken on its branch cut")
        if len(node.args) > 1:
            elementary.require_fractional(node.args[0])
        raise NotReal

    def _at_infinity(self, node: sp.Expr, x: sp.Expr) -> Series:
        function, fixed, side = type(node), node.args[:-1], self._sign(x)
        if x != node.args[-1] or self.near.growth(self.of(x).leading()[0]) <= 0:
            raise Unresolved(f"no series is known for {function.__name__} here")
        if side < 0 and function in _ODD:
            return -self._at_infinity(function(-x, evaluate=False), -x)
        if side < 0 and function in (sp.erfc, sp.Ei):
            return self.of(2 - sp.erfc(-x, evaluate=False) if function is sp.erfc else -sp.expint(1, -x))
        if side < 0 and self.near.is_real and any(hazard.has_cut and hazard.gap == x for hazard in hazards_at(node)):
            self._refuse_on_cut(node)
        if side > 0 and function in special.AT_INFINITY:
            return special.AT_INFINITY[function](*fixed, self.of(x))
        if function in (sp.atan, sp.asinh):
            return self.of(sp.pi / 2 - sp.atan(1 / x) if function is sp.atan else sp.log(x + sp.sqrt(x**2 + 1)))
        if function in _AT_BRANCH_POINTS:
            return self._in_other_functions(node)
        raise Unresolved(f"no series is known for {function.__name__} at infinity")

    def _bounded(self, node: sp.Expr) -> Series | None:
        """Where there is no series, as for |sin(1/u)|, a bound may still do."""
        near = self.near
        if not near.is_real or not isinstance(node, sp.Pow | sp.Function):
            return None
        if isinstance(node, sp.Piecewise) or node.has(*BINDERS) or not is_known_operation(node):
            return None
        args = [self.of(arg) for arg in node.args]
        if isinstance(node, sp.Abs):
            scale, size = args[0].envelope()
            return unknown(near, size, scale)
        if isinstance(node, sp.sin | sp.cos | sp.sign | sp.atan | sp.tanh | sp.erf):
            return unknown(near, acb(2).real)
        stand_ins = [sp.Dummy(real=True) if arg.has(U) else arg for arg in node.args]
        balls = {s: acb(arg.range().real) for s, arg in zip(stand_ins, args, strict=True) if isinstance(s, sp.Dummy)}
        general = node.func(*stand_ins)
        if near.is_too_wide or general.free_symbols - set(balls) or not all(b.is_finite() for b in balls.values()):
            return None
        try:
            return unknown(near, ball_of(general, Pass(balls)).abs_upper())
        except ArithmeticError:
            return None
