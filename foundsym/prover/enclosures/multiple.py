"""Multiple integrals: as products of single ones, or on the unit cube after a change that makes them smooth."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import sympy as sp
from flint import acb, arb

from foundsym.model import Variable
from foundsym.prover.algebra import factored
from foundsym.prover.boxes import is_smooth_on
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.integrals import single_integral
from foundsym.prover.enclosures.quadrature import Rule
from foundsym.prover.faults import Divergent, NotReal, Unresolved
from foundsym.support.deadline import attempt

_CUBE = tuple(Variable(f"s{k}", 0, 1) for k in range(3))
_NESTED_BITS = 46  # the work grows as the square of the digits
_EFFORT = 0.5


def integral_ball(integral: sp.Integral, rule: Rule) -> acb:
    """Of an integral that has no parameter."""
    if any(len(limit) != 3 for limit in integral.limits):
        raise Unresolved("an integral has no limits")
    f, limits = integral.function, integral.limits
    if 1 < len(limits) <= len(_CUBE) and not f.has(sp.Integral):
        has_fixed_ends = not any(end.free_symbols for limit in limits for end in limit[1:])
        cube = _CUBE[: len(limits)]
        unit = (f, limits) if has_fixed_ends else (_on_cube(f, limits, cube), [(s, sp.S.Zero, sp.S.One) for s in cube])
        if (value := _as_product(unit[0], unit[1], rule)) is not None:
            return value
    if len(limits) > 1 or f.has(sp.Integral):
        rule.bits = min(rule.bits, _NESTED_BITS)
    if 1 < len(limits) <= len(_CUBE) and not f.has(sp.Integral):
        cube = _CUBE[: len(limits)]
        for smooth in _changes(_on_cube(f, limits, cube), cube):
            if all(is_smooth_on(part, cube, rule.is_real) for part in smooth):
                nested = sp.Integral(sp.Add(*smooth), *((s, 0, 1) for s in cube[:-1]))
                return rule.integral(nested, cube[-1], acb(0), acb(1), arb(0))
    inner = sp.Integral(f, *limits[:-1]) if limits[:-1] else f
    return single_integral(inner, *limits[-1], rule)  # type: ignore[call-arg]


def _as_product(f: sp.Expr, limits: Sequence[Any], rule: Rule) -> acb | None:
    factors = attempt(_EFFORT, lambda: _separated(f, limits))
    if not factors or any(len(factor.free_symbols) > 1 for factor in factors):
        return None
    total, divergence = rule.constant(sp.Mul(*(factor for factor in factors if factor.is_number))), None
    for symbol, low, high in limits:
        own = sp.Dummy(symbol.name, real=True)
        line = sp.Mul(*(factor for factor in factors if factor.has(symbol))).xreplace({symbol: own})
        try:
            total *= single_integral(line, own, low, high, rule)
        except Divergent as found:
            divergence = Divergent("is an integral that diverges", 0) if symbol in _CUBE else Divergent(str(found))
        except NotReal:  # two factors may change their signs together
            return None
    if divergence and not total.contains(0):
        raise divergence
    return None if divergence else total


def _separated(f: sp.Expr, limits: Sequence[Any]) -> list[sp.Expr]:
    """Factors of `f`. Those of a radicand are turned so that each is positive at a point inside."""
    inside = {
        t: (low + 2 * high) / 3 if (high - low).is_finite else sp.Min(high - 1, sp.Max(low + 1, 1))
        for t, low, high in limits
    }
    factors: list[sp.Expr] = []
    for factor in sp.Mul.make_args(sp.factor_terms(f)):
        base, exponent = factor.as_base_exp()
        if isinstance(factor, sp.exp):
            factors += map(sp.exp, sp.Add.make_args(sp.expand(exponent)))
        elif len(factor.free_symbols) < 2 or exponent.free_symbols:
            factors.append(factor)
        elif exponent.is_Integer or exact_sign(base.xreplace(inside)) == 1:
            for part, power in (each.as_base_exp() for each in sp.Mul.make_args(factored(base))):
                side = 1 if exponent.is_Integer else exact_sign(part.xreplace(inside))
                factors.append(((side * part) ** power) ** exponent)
        else:
            factors.append(factor)
    return factors


def _on_cube(f: sp.Expr, limits: Sequence[sp.Tuple], cube: Sequence[Variable]) -> sp.Expr:
    for (t, low, high), s in zip(limits, cube, strict=True):
        if low.is_finite is False and high.is_finite is False:
            x = sp.sign(high) * (2 * s - 1) / (s * (1 - s))
        elif low.is_infinite or high.is_infinite:
            x = low + sp.sign(high) * s / (1 - s) if high.is_infinite else high + sp.sign(low) * (1 - s) / s
        else:
            x = low + (high - low) * s
        f = f.xreplace({t: x}) * factored(x.diff(s))
    return f


def _changes(f: sp.Expr, cube: Sequence[Variable]) -> Iterator[list[sp.Expr]]:
    """Integrands over the cube whose sum has the same integral as `f`."""
    yield [f]
    corners = product(*((s, 1 - s) for s in cube)) if len(cube) == 2 else ()
    for corner in corners:  # Duffy's triangles, which cancel 1/r at a corner
        turned, (x, y) = f.xreplace(dict(zip(cube, corner, strict=True))), cube
        yield [_tidied(turned.xreplace(swap), x, cube) for swap in ({y: x * y}, {x: x * y, y: x})]
    for chosen in ([s] for s in cube), [cube]:  # a map that is flat at both ends cancels a square root there
        for some in chosen:
            flat = {s: s**2 * (3 - 2 * s) for s in some}
            yield [_tidied(f.xreplace(flat), sp.Mul(*(6 * s * (1 - s) for s in some)), cube)]


def _tidied(f: sp.Expr, jacobian: sp.Expr, cube: Sequence[Variable]) -> sp.Expr:
    """The product, with the factors s and 1 - s taken out of each power, where they can cancel."""

    def taken_out(power: sp.Expr) -> sp.Expr:
        rest, outside = factored(power.base), sp.S.One
        exponents = rest.as_powers_dict()
        for s in cube:
            for factor, positive in ((s, s), (s - 1, 1 - s)):
                if (count := sp.S(exponents.get(factor, 0))).is_Integer and count:
                    rest *= factor**-count * (1 if factor == positive else -1) ** count
                    outside *= positive ** (count * power.exp)
        return outside * rest**power.exp

    def work() -> sp.Expr:
        terms = sp.Add.make_args(f.replace(lambda part: part.is_Pow and part.exp.is_Rational, taken_out))
        return sp.Add(*(term * jacobian for term in terms))

    return attempt(_EFFORT, work) or f * jacobian
