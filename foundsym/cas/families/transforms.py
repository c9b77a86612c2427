"""Integrals of Bessel functions from 0 to infinity, from the DLMF's tables. Each has its conditions proved first."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from foundsym.cas.families.terms import terms_of
from foundsym.cas.fields import Field, in_lowest_terms
from foundsym.prover.signs import is_positive, sign_of

HALF = sp.S.Half
_Z, _A, _B = (sp.Dummy(name, positive=True) for name in "zab")


class _Product(NamedTuple):
    """scale t^power exp(-decay t), times J(order, rate t) for each of the `bessels`."""

    scale: sp.Expr
    power: sp.Expr
    decay: sp.Expr
    bessels: list[tuple[sp.Expr, sp.Expr]]


def hankel_integral(f: sp.Expr, t: sp.Symbol) -> tuple[str, sp.Expr] | None:
    """The words for the method, and the value."""
    if not f.has(sp.besselj):
        return None
    products = [_product(term, t) for whole in terms_of(f, t) for term in _by_powers(whole, t)]
    values = [
        product and (_weber_schafheitlin if product.decay == 0 else _lipschitz_hankel)(product) for product in products
    ]
    if None in values:
        return None
    is_damped = any(product and product.decay != 0 for product in products)
    words = "Lipschitz and Hankel's integrals" if is_damped else "Weber and Schafheitlin's integral, DLMF 10.22(iv)"
    return words, sp.piecewise_fold(sp.Add(*values))


def _by_powers(term: sp.Expr, t: sp.Symbol) -> list[sp.Expr]:
    rational = sp.Mul(
        *(factor for factor in sp.Mul.make_args(term) if factor.has(t) and factor.is_rational_function(t))
    )
    return [term / rational * power for power in sp.Add.make_args(sp.expand(rational))]


def _product(term: sp.Expr, t: sp.Symbol) -> _Product | None:
    """A sine or a cosine is a Bessel function of half order."""
    scale, varying = term.as_independent(t, as_Add=False)
    power, decay, bessels = sp.S.Zero, sp.S.Zero, []
    for factor in sp.Mul.make_args(varying):
        base, count = factor.as_base_exp()
        if base == t:
            power += count
        elif base is sp.E:
            decay -= sp.cancel(count / t)
        elif isinstance(base, sp.besselj | sp.sin | sp.cos) and count.is_Integer and count > 0:
            rate = sp.cancel(base.args[-1] / t)
            order = base.order if isinstance(base, sp.besselj) else HALF if isinstance(base, sp.sin) else -HALF
            if not isinstance(base, sp.besselj):
                scale, power = scale * sp.sqrt(sp.pi * rate / 2) ** count, power + count / 2
            bessels += [(order, rate)] * int(count)
        else:
            return None
    is_plain = not decay.has(t) and all(not rate.has(t) and is_positive(rate) for _, rate in bessels)
    return _Product(scale, power, decay, bessels) if is_plain and len(bessels) in (1, 2) else None


def _lipschitz_hankel(product: _Product) -> sp.Expr | None:
    """Each power of t is a derivative by the decay."""
    scale, power, decay, bessels = product
    if not is_positive(decay):
        return None
    waves = [bessel for bessel in bessels if abs(bessel[0]) == HALF]
    if len(bessels) == 2 and waves:
        return _with_wave(product, waves[0])
    found = (
        _one_bessel(bessels[0][0], power) if len(bessels) == 1 else _two_bessels(bessels[0][0], bessels[1][0], power)
    )
    if found is None:
        return None
    value, lowest = found
    value = (-1) ** (power - lowest) * value.diff(_Z, power - lowest)
    field = Field(value)
    value = min(in_lowest_terms(value), field.expression(field.rationalised(field.of(value), _Z)), key=sp.count_ops)
    return scale * value.xreplace({_Z: decay, _A: bessels[0][1], _B: bessels[-1][1]})


def _one_bessel(order: sp.Expr, power: sp.Expr) -> tuple[sp.Expr, int] | None:
    """The integral for the lowest power, and that power."""
    root = sp.sqrt(_A**2 + _Z**2)
    if not power.is_Integer or not is_positive(order + 1 + min(power, 0)) or power < -1:
        return None
    ratio = (_A / (root + _Z)) ** order
    return (ratio / order, -1) if power < 0 else (ratio / root, 0)


def _two_bessels(first: sp.Expr, second: sp.Expr, power: sp.Expr) -> tuple[sp.Expr, int] | None:
    far = (_A + _B) ** 2 + _Z**2
    m = 4 * _A * _B / far
    K, E = sp.elliptic_k(m), sp.elliptic_e(m)
    level = 2 * K / (sp.pi * sp.sqrt(far))
    known = {
        (0, 0): (level, 0),
        (1, 0): (-level.diff(_A), 1),
        (0, 1): (-level.diff(_B), 1),
        (1, 1): (sp.sqrt(far) * ((2 - m) * K - 2 * E) / (2 * sp.pi * _A * _B), 0),
    }
    found = known.get((first, second))
    return found if found and power.is_Integer and power >= found[1] else None


def _with_wave(product: _Product, wave: tuple[sp.Expr, sp.Expr]) -> sp.Expr | None:
    """The wave joins the decay, which becomes complex."""
    (order, rate), others = wave, list(product.bessels)
    others.remove(wave)
    scale = product.scale / sp.sqrt(sp.pi * rate / 2)
    power = product.power - HALF
    if others[0][0] == 0 and power == -1 and order > 0:  # only the sine makes it converge
        reach = sum(sp.sqrt((others[0][1] + sign * rate) ** 2 + product.decay**2) for sign in (1, -1))
        return scale * sp.asin(2 * rate / reach)
    stand_in = sp.Dummy(positive=True)
    value = _lipschitz_hankel(_Product(sp.S.One, power, stand_in, others))
    part = sp.im if order > 0 else sp.re
    return value and scale * part(value.xreplace({stand_in: product.decay - sp.I * rate}), evaluate=False)


def _weber_schafheitlin(product: _Product) -> sp.Expr | None:
    scale, power, _, bessels = product
    if not is_positive(sum(order for order, _ in bessels) + power + 1):
        return None
    if len(bessels) == 1:  # DLMF 10.22.43
        [(order, rate)] = bessels
        value = 2**power * sp.gamma((order + power + 1) / 2) / sp.gamma((order - power + 1) / 2) / rate ** (power + 1)
        return scale * value if is_positive(HALF - power) else None
    (mu, a), (nu, b) = bessels
    side = sign_of(b - a)
    if not is_positive(int(side != 0) - power):
        return None
    if side == 0:  # DLMF 10.22.57
        below = sp.Mul(*(sp.gamma((1 - power + each) / 2) for each in (nu - mu, mu - nu, mu + nu)))
        return scale * (a / 2) ** (-power - 1) * sp.gamma((mu + nu + power + 1) / 2) * sp.gamma(-power) / (2 * below)
    inside, outside = scale * _unequal(mu, a, nu, b, power), scale * _unequal(nu, b, mu, a, power)
    if side:
        return inside if side > 0 else outside
    if power != 0:
        return sp.Piecewise((inside, a < b), (outside, True))
    return sp.Piecewise((inside, a < b), (outside, a > b), ((inside + outside) / 2, True))  # the middle of a jump


def _unequal(mu: sp.Expr, a: sp.Expr, nu: sp.Expr, b: sp.Expr, power: sp.Expr) -> sp.Expr:
    """DLMF 10.22.56, for a < b."""
    above, ratio = [(mu + nu + power + 1) / 2, (mu - nu + power + 1) / 2], sp.Dummy(positive=True)
    series = sp.hyperexpand(sp.hyper(above, [mu + 1], ratio**2)).xreplace({ratio: a / b})
    size = sp.gamma(above[0]) / (sp.gamma(1 - above[1]) * sp.gamma(mu + 1))
    return in_lowest_terms(size * a**mu * 2**power / b ** (mu + power + 1) * series) if size != 0 else size
