"""The solutions of a homogeneous linear ODE: constant coefficients, Euler's, Bessel's, or a plate's in polar form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from foundsym.cas.families.radicals import plain_root
from foundsym.cas.families.terms import coefficients_of
from foundsym.cas.fields import in_lowest_terms
from foundsym.prover.signs import sign_of
from foundsym.prover.smoothness import is_analytic
from foundsym.sampling.floats import moderate_points
from foundsym.sampling.values import value_at

_ROOT = sp.Dummy("lambda")


class Basis(NamedTuple):
    kind: str
    functions: list[sp.Expr]


class Undetermined(Exception):
    """The form of the solution depends on a sign that the ranges leave open."""


def basis_of(weights: Sequence[sp.Expr], x: sp.Symbol, is_endless: bool, radiates: bool) -> Basis | None:
    """`weights[k]` multiplies the kth derivative. On an endless range, what grows is kept apart from what decays."""
    order = len(weights) - 1
    weights = [in_lowest_terms(weight / weights[-1]) for weight in weights]
    if not any(weight.has(x) for weight in weights):
        characteristic = sp.Add(*(weight * _ROOT**k for k, weight in enumerate(weights)))
        return Basis("constant coefficients", list(_exponentials(characteristic, x, is_endless, radiates)))
    origin = _origin(weights, x)
    scaled = [in_lowest_terms(weight * origin ** (order - k)) for k, weight in enumerate(weights)]
    if not any(weight.has(x) for weight in scaled):
        t = sp.Dummy(real=True)
        indicial = sp.Add(*(weight * sp.Mul(*(_ROOT - j for j in range(k))) for k, weight in enumerate(scaled)))
        in_logarithm = _exponentials(indicial, t, True, False)
        return Basis("Euler's equation", [_in_powers(function, t, origin) for function in in_logarithm])
    functions = _bessels(scaled, x, origin, radiates) if order == 2 else _kelvins(weights, x, radiates)
    return Basis("Bessel's equation", functions) if functions else None


def _origin(weights: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr:
    """The distance from the one singular point, as for a tapered bar or a modulus that grows with depth."""
    factors = (part.as_base_exp()[0] for weight in weights for part in sp.Mul.make_args(weight))
    lines = [factor for factor in factors if factor.has(x) and not factor.diff(x).has(x)]
    distance = sp.expand(lines[0] / lines[0].diff(x)) if lines else x
    return -distance if sign_of(distance) == -1 else distance


def _in_powers(function: sp.Expr, t: sp.Symbol, distance: sp.Expr) -> sp.Expr:
    return function.replace(sp.exp, lambda argument: distance ** (argument / t)).xreplace({t: sp.log(distance)})


def _exponentials(characteristic: sp.Expr, x: sp.Symbol, is_endless: bool, radiates: bool) -> Iterator[sp.Expr]:
    factors = dict(part.as_base_exp() for part in sp.Mul.make_args(in_lowest_terms(characteristic)))
    while factors:
        factor, count = factors.popitem()
        mirror = sp.expand(factor.xreplace({_ROOT: -_ROOT}))
        if twin := next((each for each in (mirror, -mirror) if each.has(_ROOT) and factors.get(each) == count), None):
            factor = sp.expand(factor * twin)  # together they give cosh and sinh
            del factors[twin]
        for function in _of_factor(factor, x, is_endless, radiates) if factor.has(_ROOT) else ():
            yield from (x**k * function for k in range(count))


def _of_factor(factor: sp.Expr, x: sp.Symbol, is_endless: bool, radiates: bool) -> list[sp.Expr]:
    weights = coefficients_of(factor, _ROOT)
    degree = max(weights)
    c = [in_lowest_terms(weights.get(k, sp.S.Zero) / weights[degree]) for k in range(degree)]
    if degree == 1:
        return [sp.exp(-c[0] * x)]
    if degree == 2:
        return _pair(-c[1] / 2, in_lowest_terms(c[1] ** 2 / 4 - c[0]), x, is_endless, radiates)
    if degree != 4 or c[1] != 0 or c[3] != 0:
        raise Undetermined(f"the roots of {factor.xreplace({_ROOT: sp.Symbol('s')})} have no simple form")
    if c[2] == 0 and c[0].has(sp.I):
        return _on_damped_springs(c[0], x, is_endless)
    spread = in_lowest_terms(c[2] ** 2 / 4 - c[0])
    if spread.has(sp.I) or _sign(spread) > 0:
        squares = (-c[2] / 2 + sign * _root(spread) for sign in (1, -1))
        return [function for square in squares for function in _pair(sp.S.Zero, square, x, is_endless, radiates)]
    decay, frequency = (_root((_root(c[0]) + sign * c[2] / 2) / 2) for sign in (-1, 1))
    envelopes = _pair(sp.S.Zero, decay**2, x, is_endless, False)
    return [envelope * wave(frequency * x) for envelope in envelopes for wave in (sp.cos, sp.sin)]


def _on_damped_springs(stiffness: sp.Expr, x: sp.Symbol, is_endless: bool) -> list[sp.Expr]:
    """The roots of s^4 + 4 b^4 are (+-1 +- i) b, for a complex b too."""
    scale, varying = stiffness.as_independent(sp.I, as_Add=False)
    if not (sign := sign_of(scale)) or not _is_continuous(sp.sqrt(sign * varying)):
        raise Undetermined(f"the root of {stiffness} may cross its branch cut; narrow the ranges")
    phase = sp.root(sign * scale / 4, 4) * sp.root(sp.expand_mul(sign * varying), 4) * x
    if is_endless:
        return [sp.exp((growth + turn) * phase) for growth in (1, -1) for turn in (sp.I, -sp.I)]
    return [envelope(phase) * wave(phase) for envelope in (sp.cosh, sp.sinh) for wave in (sp.cos, sp.sin)]


def _pair(mean: sp.Expr, square: sp.Expr, x: sp.Symbol, is_endless: bool, radiates: bool) -> list[sp.Expr]:
    """For the roots mean +- sqrt(square)."""
    if not square.has(sp.I) and _sign(square) < 0:
        phase = _root(-square) * x
        waves = [sp.exp(sp.I * phase), sp.exp(-sp.I * phase)] if radiates else [sp.cos(phase), sp.sin(phase)]
        return [sp.exp(mean * x) * wave for wave in waves]
    rate = _root(square)
    if is_endless:
        return [sp.exp((mean + sign * rate) * x) for sign in (1, -1)]
    return [sp.exp(mean * x) * function(rate * x) for function in (sp.cosh, sp.sinh)]


def _is_continuous(root: sp.Expr) -> bool:
    return is_analytic(root, root.free_symbols)


def _sign(value: sp.Expr) -> int:
    if not (sign := sign_of(value)):
        raise Undetermined(f"the form of the solution depends on the sign of {value}; narrow the ranges")
    return sign


def _root(square: sp.Expr) -> sp.Expr:
    """With a positive real part."""
    if not square.has(sp.I):
        root = sp.powdenest(plain_root(square))
        return root if sign_of(root) == 1 else sp.sqrt(square)
    if not _is_continuous(sp.sqrt(square)):
        raise Undetermined(f"the root of {square} may cross its branch cut; narrow the ranges")
    scale, varying = square.as_independent(sp.I, as_Add=False)
    if varying.is_Add and sign_of(scale) == -1 and sign_of(sp.re(varying)) != 1:  # factoring turned k - m w^2 round
        scale, varying = -scale, -varying
    root = (
        plain_root(-scale) * sp.I * sp.sqrt(varying) if sign_of(scale) == -1 else plain_root(scale) * sp.sqrt(varying)
    )
    if not _is_continuous(root):
        return sp.sqrt(square)
    [point] = moderate_points(root.free_symbols, 1)
    return root if value_at(root, point).real > 0 else -root


def _bessels(scaled: Sequence[sp.Expr], x: sp.Symbol, distance: sp.Expr, radiates: bool) -> list[sp.Expr]:
    """d^2 y'' + (1 - 2a) d y' + (b d^(2g) + a^2 - v^2 g^2) y = 0 has the solutions d^a C_v(sqrt(b) d^g/g)."""
    d = sp.Dummy(positive=True)
    slope = distance.diff(x)
    level = sp.expand(scaled[0].xreplace({x: (d - distance.xreplace({x: 0})) / slope}), power_base=False)
    fixed, varying = level.as_independent(d, as_Add=True)
    strength, power = sp.factor_terms(varying).as_independent(d, as_Add=False)
    base, exponent = sp.powsimp(power).as_base_exp()
    if scaled[1].has(x) or base != d:
        return []
    a, pace = (1 - scaled[1] * slope) / 2, exponent / 2
    order, strength = plain_root(in_lowest_terms((a**2 - fixed) / pace**2)), in_lowest_terms(strength / pace**2)
    return [distance**a * function for function in _cylinders(order, strength, distance**pace, radiates)]


def _cylinders(order: sp.Expr, strength: sp.Expr, place: sp.Expr, radiates: bool) -> list[sp.Expr]:
    if strength.has(sp.I) or _sign(strength) < 0:
        return [function(order, _root(-strength) * place) for function in (sp.besseli, sp.besselk)]
    functions = (sp.hankel1, sp.hankel2) if radiates else (sp.besselj, sp.bessely)
    return [function(order, _root(strength) * place) for function in functions]


def _kelvins(weights: Sequence[sp.Expr], r: sp.Symbol, radiates: bool) -> list[sp.Expr]:
    """The Laplacian twice, plus a constant: a plate on springs, or one that vibrates."""
    if len(weights) != 5 or weights[0].has(r) or list(weights[1:]) != [r**-3, -(r**-2), 2 / r, 1]:
        return []
    square = _root(weights[0]) * sp.I if _sign(weights[0]) > 0 else _root(-weights[0])
    return [function for sign in (1, -1) for function in _cylinders(sp.S.Zero, sign * square, r, radiates)]
