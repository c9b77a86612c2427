"""Series about a point and polynomials on an interval, for a function of one variable."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp
from flint import acb, ctx
from mpmath import mp

from foundsym.model import Variable
from foundsym.model.numerals import midpoint
from foundsym.program.nodes import Form, argument, constant, node, polynomial
from foundsym.roundoff.series import Truncation, series_mark
from foundsym.sampling.values import value_at
from foundsym.stabilise import powerseries
from foundsym.stabilise.powerseries import NeedsRoot, Series
from foundsym.stabilise.regimes import Candidate, unproved

_LENGTHS = (1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 19, 22, 25, 28)
_NODES, _HIGHEST_DEGREE = 32, 22


def series_about(expr: sp.Expr, x: Variable, centre: sp.Expr) -> Iterator[Candidate]:
    """The series from each side of `centre` that lies in the domain, cut at many lengths."""
    for side in (1, -1):
        if centre == (x.high if side == 1 else x.low):
            continue
        try:
            root, plain, logarithmic = _expansion(expr, x, centre, side)
        except ArithmeticError:
            continue
        for length in _LENGTHS:
            if any(
                len(part.terms[:: _stride(part)]) < length * 5 // 4 + 1 for part in (plain, logarithmic) if part.terms
            ):
                break
            series = _truncated(plain, length, x, centre, side, root)
            value = series.program if plain.terms else constant(0)
            if logarithmic.terms:
                factor = _truncated(logarithmic, length, x, centre, side, root).program
                log_v = node("mul", constant(1 / root), node("log", series.distance))
                value = node("add", value, node("mul", log_v, factor))
            note = partial(_series_note, plain if plain.terms else logarithmic, length, root, centre)
            mark = unproved if logarithmic.terms else partial(series_mark, expr, series)
            yield Candidate(Form(value, {value: "series"}), note, mark)


def _expansion(expr: sp.Expr, x: Variable, centre: sp.Expr, side: int) -> tuple[int, Series, Series]:
    """A + B log v, where v^root is the distance from the centre, or the reciprocal of x."""
    root = 1
    with ctx.workprec(powerseries.BITS):
        while root <= 6:
            variable = _variable(centre, side, root)
            try:
                plain = powerseries.expand(expr, x, variable, 0)
                if not expr.has(sp.log, sp.asinh, sp.acosh, sp.atanh, sp.bessely, sp.besselk):
                    return root, plain, Series(0, ())
                shifted = powerseries.expand(expr, x, variable, 1)
                return (
                    root,
                    plain,
                    powerseries.add(shifted, powerseries.multiply(powerseries.monomial(-1), plain)),
                )
            except NeedsRoot as need:
                root *= need.degree
    raise powerseries.NoSeries


def _variable(centre: sp.Expr, side: int, root: int) -> Series:
    if centre.is_infinite:
        return powerseries.monomial(-side, -root)
    return powerseries.add(powerseries.monomial(centre), powerseries.monomial(side, root))


def _stride(series: Series) -> int:
    return math.gcd(*(k for k, term in enumerate(series.terms) if not term.is_zero())) or 1


def _truncated(series: Series, length: int, x: Variable, centre: sp.Expr, side: int, root: int) -> Truncation:
    stride = _stride(series)
    return Truncation(x, centre, side, root, series.start, stride, tuple(map(float, series.terms[::stride][:length])))


def _series_note(series: Series, length: int, root: int, centre: sp.Expr, low: float, high: float) -> str:
    """Bounds the remainder by the further terms computed, and a geometric tail at their rate of growth."""
    reach = 1 / min(abs(low), abs(high)) if centre.is_infinite else max(abs(end - float(centre)) for end in (low, high))
    stride, radius = _stride(series), mp.root(reach, root)
    terms = [midpoint(acb(term)) for term in series.terms[::stride]]
    sizes = [abs(term / terms[0]) * radius ** (k * stride) for k, term in enumerate(terms)]
    ratio = max((mp.root(size, k) for k, size in enumerate(sizes) if k >= length), default=mp.inf)
    bound = mp.fsum(sizes[length:]) + ratio ** len(sizes) / (1 - ratio) if ratio < 1 else mp.inf
    place = centre if len(str(centre)) < 12 else repr(float(centre))
    counted = f"{length} terms" if length > 1 else "the first term"
    if not bound < 1e-6:  # it serves beyond its reach, as a constant can
        return f"{counted} of a series, with no bound on the remainder"
    return f"{counted} of the series about {place}, remainder below {float(bound * 1.1):.1e} of the first term"


def polynomials_on(
    expr: sp.Expr, x: Variable, low: float, high: float, splits: int = 3
) -> list[tuple[Candidate, float, float]]:
    """Chebyshev interpolants that cover low..high to rounding, each with its interval."""
    middle, half = low / 2 + high / 2, (high - low) * 0.52  # a little wider, so that neighbours overlap
    with mp.workprec(160):
        try:
            fit = _chebyshev(expr, x, max(middle - half, x.bounds[0]), min(middle + half, x.bounds[1]))
        except ArithmeticError:
            fit = None
    if fit:
        return [(fit, low, high)]
    if not splits:
        return []
    if low * high > 0:
        middle = math.copysign(math.sqrt(abs(low)) * math.sqrt(abs(high)), low)
    return polynomials_on(expr, x, low, middle, splits - 1) + polynomials_on(expr, x, middle, high, splits - 1)


def _chebyshev(expr: sp.Expr, x: Variable, low: float, high: float) -> Candidate | None:
    middle = float(f"{low / 2 + high / 2:.6g}")
    middle = middle if low < middle < high else low / 2 + high / 2
    half = mp.mpf(min(middle - low, high - middle))
    cosines = [mp.cospi(mp.mpf(k) / (2 * _NODES)) for k in range(4 * _NODES)]
    values = [value_at(expr, {x: middle + half * cosines[2 * j + 1]}, 90) for j in range(_NODES)]
    weights = [
        mp.fdot((v, cosines[k * (2 * j + 1) % (4 * _NODES)]) for j, v in enumerate(values)) * (2 if k else 1) / _NODES
        for k in range(_NODES)
    ]
    smallest = min(map(abs, values))
    tails = (mp.fsum(weights[n + 1 :], absolute=True) for n in range(_HIGHEST_DEGREE + 1))
    degree, tail = next(((n, t) for n, t in enumerate(tails) if t < smallest * 2.0**-55), (None, 0.0))
    if degree is None:
        return None
    terms = [c / half**k for k, c in enumerate(_monomial_basis(weights[: degree + 1]))]
    if mp.fsum(abs(c) * half**k for k, c in enumerate(terms)) > 8 * smallest:
        return None  # Horner's rule would cancel
    value = polynomial(node("sub", argument(x.name), constant(middle)), reversed(terms))
    remainder = float(2.2 * tail / smallest)

    def note(start: float, stop: float) -> str:
        is_inside = low <= start and stop <= high
        bound = f"remainder below {remainder:.1e} of the value" if is_inside else "in part beyond where it was fitted"
        return f"a Chebyshev interpolant of degree {degree}, {bound}"

    return Candidate(Form(value, {value: "fit"}), note, unproved)


def _monomial_basis(weights: list[Any]) -> list[Any]:
    total = [mp.zero] * len(weights)
    for degree, weight in enumerate(weights):
        for power, factor in enumerate(reversed(sp.chebyshevt_poly(degree, sp.Symbol("x"), polys=True).all_coeffs())):
            total[power] += weight * int(factor)
    return total
