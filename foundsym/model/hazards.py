"""Where an expression may stop being real, finite or smooth. Values, proofs and searches all go by this one table."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum, auto
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from foundsym.model.functions import struveh

BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative)
WITH_ORDER = (sp.besselj, sp.besseli, struveh, sp.Pow)  # each has no cut where its order or exponent is whole


class Kind(Enum):
    POLE = auto()  # no value at zero
    ROOT = auto()  # real from zero up, with a branch cut below
    LOG = auto()  # the same, but with no value at zero
    KINK = auto()  # another formula takes over at zero
    JUMP = auto()  # the same, and the value may jump


class Hazard(NamedTuple):
    """Something happens where `gap` is zero."""

    kind: Kind
    gap: sp.Expr

    @property
    def is_divisor(self) -> bool:
        return self.kind in (Kind.POLE, Kind.LOG)

    @property
    def has_cut(self) -> bool:
        return self.kind in (Kind.ROOT, Kind.LOG)

    @property
    def is_switch(self) -> bool:
        return self.kind in (Kind.KINK, Kind.JUMP)


def _each(kind: Kind, *gaps: sp.Expr) -> list[Hazard]:
    return [Hazard(kind, gap) for gap in gaps]


def _of_power(base: sp.Expr, exponent: sp.Expr) -> list[Hazard]:
    if exponent.is_integer:
        return [] if exponent.is_nonnegative else _each(Kind.POLE, base)
    return _each(Kind.ROOT if exponent.is_positive else Kind.LOG, base)


def _of_gamma(x: sp.Expr) -> list[Hazard]:
    """Its poles are the zeros of 1/gamma, which unlike those of sin(pi x) spare the positive integers."""
    return _each(Kind.POLE, x if x.is_nonnegative else 1 / sp.gamma(x))


def _of_polygamma(order: sp.Expr, x: sp.Expr) -> list[Hazard]:
    return _of_gamma(x) if order.is_integer and order.is_nonnegative else _each(Kind.LOG, x)


def _of_incomplete(angle: sp.Expr, m: sp.Expr, near: Kind, far: Kind) -> list[Hazard]:
    """1 - m sin^2 must keep its sign all the way from 0. Past a right angle that way has taken in 1 - m."""
    margins = 1 - (sp.re(m) if m.has(sp.I) else m), sp.pi / 2 - abs(angle)
    return [Hazard(near, 1 - m * sp.sin(angle) ** 2), Hazard(far, sp.Max(*margins, evaluate=False))]


def _of_second_kind(*args: sp.Expr) -> list[Hazard]:
    if len(args) == 1:
        return _each(Kind.ROOT, 1 - args[0])
    angle, m = args
    return _of_incomplete(angle, m, Kind.ROOT, Kind.ROOT)


def _of_third_kind(n: sp.Expr, *rest: sp.Expr) -> list[Hazard]:
    if len(rest) == 1:
        return _each(Kind.LOG, 1 - n, 1 - rest[0])
    angle, m = rest
    return [*_of_incomplete(angle, m, Kind.ROOT, Kind.LOG), *_of_incomplete(angle, n, Kind.LOG, Kind.LOG)]


def _of_zeta(s: sp.Expr, *shift: sp.Expr) -> list[Hazard]:
    return [Hazard(Kind.POLE, s - 1), *(hazard for a in shift for hazard in _of_log_gamma(a))]


def _of_log_gamma(x: sp.Expr) -> list[Hazard]:
    return [Hazard(Kind.LOG, x), *_of_gamma(x)]


def _of_lambert(x: sp.Expr, branch: sp.Expr = sp.S.Zero) -> list[Hazard]:
    """Every branch but the principal one is singular at 0 too."""
    return [Hazard(Kind.ROOT, x + 1 / sp.E), *([] if branch == 0 else _each(Kind.LOG, x))]


def _of_extreme(*values: sp.Expr) -> list[Hazard]:
    return _each(Kind.KINK, *(a - b for a, b in combinations(values, 2)))


def _of_angle(y: sp.Expr, x: sp.Expr) -> list[Hazard]:
    return [] if x.is_positive else [Hazard(Kind.JUMP, y), Hazard(Kind.POLE, x**2 + y**2)]


_TABLE: dict[tuple[type, ...], Callable[..., list[Hazard]]] = {
    (sp.Pow,): _of_power,
    (sp.log, sp.Ci, sp.Chi): lambda x: _each(Kind.LOG, x),
    (sp.loggamma,): _of_log_gamma,
    (sp.tan, sp.sec): lambda x: _each(Kind.POLE, sp.cos(x)),
    (sp.cot, sp.csc): lambda x: _each(Kind.POLE, sp.sin(x)),
    (sp.tanh, sp.sech): lambda x: _each(Kind.POLE, sp.cosh(x)),
    (sp.coth, sp.csch): lambda x: _each(Kind.POLE, sp.sinh(x)),
    (sp.asin, sp.acos): lambda x: _each(Kind.ROOT, 1 - x, 1 + x),
    (sp.atan,): lambda x: _each(Kind.LOG, 1 + x**2),
    (sp.acot,): lambda x: [Hazard(Kind.JUMP, x), Hazard(Kind.LOG, 1 + x**2), Hazard(Kind.ROOT, x**2)],
    (sp.asinh,): lambda x: _each(Kind.ROOT, 1 + x**2),
    (sp.acosh,): lambda x: _each(Kind.ROOT, x - 1),
    (sp.atanh, sp.erfinv): lambda x: _each(Kind.LOG, 1 - x, 1 + x),
    (sp.acoth,): lambda x: _each(Kind.LOG, x**2 - 1),
    (sp.asec, sp.acsc): lambda x: [Hazard(Kind.POLE, x), Hazard(Kind.ROOT, x**2 - 1)],
    (sp.atan2,): _of_angle,
    (sp.arg,): lambda z: _of_angle(sp.im(z), sp.re(z)),
    (sp.Abs,): lambda x: _each(Kind.KINK, x),
    (sp.Min, sp.Max): _of_extreme,
    (sp.sign, sp.Heaviside): lambda x, *_: _each(Kind.JUMP, x),
    (sp.DiracDelta,): lambda x, *_: _each(Kind.POLE, x),
    (sp.floor, sp.ceiling): lambda x: _each(Kind.JUMP, sp.sin(sp.pi * x)),
    (sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Eq, sp.Ne): lambda a, b: _each(Kind.JUMP, a - b),
    (sp.gamma,): _of_gamma,
    (sp.polygamma,): _of_polygamma,
    (sp.factorial, sp.binomial): lambda x, *_: _of_gamma(x + 1),
    (sp.beta,): lambda a, b: [*_of_gamma(a), *_of_gamma(b)],
    (sp.besselj, sp.besseli): lambda order, x: [] if order.is_integer else _of_power(x, order),
    (struveh,): lambda order, x: _of_power(x, order + 1),
    (sp.bessely, sp.besselk, sp.hankel1, sp.hankel2, sp.expint, sp.uppergamma): lambda _, x: _each(Kind.LOG, x),
    (sp.lowergamma,): lambda order, x: [*_of_gamma(order), Hazard(Kind.LOG, x)],
    (sp.elliptic_k,): lambda m: _each(Kind.LOG, 1 - m),
    (sp.elliptic_e,): _of_second_kind,
    (sp.elliptic_f,): lambda angle, m: _of_incomplete(angle, m, Kind.ROOT, Kind.LOG),
    (sp.elliptic_pi,): _of_third_kind,
    (sp.Ei,): lambda x: _each(Kind.LOG if x.has(sp.I) else Kind.POLE, x),
    (sp.LambertW,): _of_lambert,
    (sp.polylog,): lambda order, x: _each(Kind.ROOT if (order - 1).is_positive else Kind.LOG, 1 - x),
    (sp.zeta,): _of_zeta,
    (sp.Add, sp.Mul, sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.sinc, sp.erf, sp.erfc, sp.erfi, sp.Si, sp.Shi,
     sp.fresnels, sp.fresnelc, sp.airyai, sp.airybi, sp.airyaiprime, sp.airybiprime, sp.re, sp.im, sp.conjugate,
     sp.Piecewise): lambda *_: [],
}  # fmt: skip
_RULES = {function: rule for functions, rule in _TABLE.items() for function in functions}
KNOWN_FUNCTIONS = tuple(operation for operation in _RULES if issubclass(operation, sp.Function))


@sp.cacheit
def hazards_of(operation: type, *args: sp.Basic) -> tuple[Hazard, ...]:
    """The hazards of an operation on `args`, before SymPy has had a chance to simplify them away."""
    rule = _RULES.get(operation)
    return tuple(rule(*args)) if rule else ()


def hazards_at(node: sp.Basic) -> tuple[Hazard, ...]:
    """The hazards of the outermost operation alone."""
    return hazards_of(type(node), *node.args)


def is_known_operation(node: sp.Basic) -> bool:
    """Whether the table lists every way in which the outermost operation can fail to be real, finite or smooth."""
    is_side_branch = isinstance(node, sp.LambertW) and node.args[1:] not in ((), (0,))
    is_fractional = isinstance(node, sp.polygamma) and not (node.args[0].is_integer and node.args[0].is_nonnegative)
    return type(node) in _RULES and not (is_side_branch or is_fractional or isinstance(node, sp.DiracDelta | sp.erfinv))


def parts_of(expr: sp.Basic) -> Iterator[sp.Basic]:
    """Each part once, the inner ones first. An integral, sum, limit or derivative is not entered."""
    seen: set[sp.Basic] = set()

    def visit(node: sp.Basic) -> Iterator[sp.Basic]:
        if node not in seen:
            seen.add(node)
            for arg in () if isinstance(node, BINDERS) else node.args:
                yield from visit(arg)
            yield node

    return visit(expr)


@sp.cacheit
def hazards_in(expr: sp.Basic) -> tuple[Hazard, ...]:
    return tuple(dict.fromkeys(hazard for part in parts_of(expr) for hazard in hazards_at(part)))


def divisors_of(expr: sp.Basic) -> set[sp.Expr]:
    """The gaps at whose zeros it has no value."""
    return {hazard.gap for hazard in hazards_in(expr) if hazard.is_divisor}


def is_charted(expr: sp.Basic) -> bool:
    """Whether the table knows every function in `expr`. Only then does no hazard mean smooth."""
    parts = (part for part in parts_of(expr) if isinstance(part, sp.Expr) and part.args)
    return all(map(is_known_operation, parts))


@sp.cacheit
def is_complex(expr: sp.Basic) -> bool:
    """Whether it is meant to take complex values."""
    return bool(expr.has(sp.I, sp.hankel1, sp.hankel2, sp.re, sp.im, sp.arg, sp.conjugate))


@sp.cacheit
def is_complex_valued(expr: sp.Basic) -> bool:
    """Unlike the modulus of a complex number, which only passes through such values."""
    if isinstance(expr, sp.re | sp.im | sp.arg | sp.Abs):
        return False
    return expr is sp.I or isinstance(expr, sp.hankel1 | sp.hankel2) or any(map(is_complex_valued, expr.args))
