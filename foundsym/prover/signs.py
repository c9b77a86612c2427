"""Facts that hold at every point strictly inside the variables' ranges: a value, a real value, a sign.

Each function answers True or gives a sign only with a proof. A sign is looked for only once the expression is proved
to be real, so every rule below speaks of a real function that is defined on the whole open box.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import count
from math import prod
from typing import Any

import sympy as sp
from flint import acb, ctx

from foundsym.model import Variable
from foundsym.model.hazards import Hazard, Kind, divisors_of, hazards_at, hazards_in, is_known_operation
from foundsym.model.variables import range_of, value_inside, variable_for
from foundsym.prover.algebra import factored, is_identically_zero
from foundsym.prover.boxes import is_positive_on
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.balls import Pass, ball_of, number_ball
from foundsym.prover.enclosures.switches import side_of
from foundsym.prover.faults import NotReal, Singular, Unresolved
from foundsym.prover.substitution import substituted
from foundsym.support.deadline import attempt

# These compare their arguments, or are real functions by definition.
OF_REAL_ARGUMENTS = (sp.Min, sp.Max, sp.floor, sp.ceiling, sp.Heaviside, sp.atan2, sp.Ei, sp.Lt, sp.Le, sp.Gt, sp.Ge)
_EFFORT = 0.6  # a sign that takes longer is seldom found at all
_SAMPLES, _SAMPLE_BITS = 4, 200  # to guess which sign there is to prove
_MOST_BOX_VARIABLES = 3  # with more, the boxes run out before they are small
_EDGES = count()

_LIKE_THEIR_ARGUMENT = (sp.atan, sp.asinh, sp.sinh, sp.tanh, sp.coth, sp.erf, sp.asin, sp.atanh, sp.sign, sp.acot)
# A real function has this sign where all of the listed expressions are positive.
_POSITIVE_WHERE: dict[Any, Callable[..., list[sp.Expr]]] = {
    **dict.fromkeys((sp.exp, sp.cosh, sp.sech, sp.erfc), lambda x: []),
    **dict.fromkeys((*_LIKE_THEIR_ARGUMENT, sp.gamma), lambda x: [x]),
    **dict.fromkeys((sp.log, sp.acosh), lambda x: [x - 1]),
    sp.factorial: lambda x: [x + 1],
    sp.sin: lambda x: [x, sp.pi - x],
    sp.cos: lambda x: [sp.pi / 2 - x, sp.pi / 2 + x],
    sp.tan: lambda x: [x, sp.pi / 2 - x],
    sp.acos: lambda x: [1 - x],
    sp.besselk: lambda order, x: [x],
    sp.besseli: lambda order, x: [x, order + 1],
    sp.elliptic_k: lambda m: [],
    sp.elliptic_e: lambda *args: list(args[:-1]),
    sp.Min: lambda *values: list(values),
}
_NEGATIVE_WHERE: dict[Any, Any] = {
    **dict.fromkeys(_LIKE_THEIR_ARGUMENT, lambda x: [-x]),
    sp.log: lambda x: [1 - x],
    sp.sin: lambda x: [-x, sp.pi + x],
    sp.tan: lambda x: [-x, sp.pi / 2 + x],
    sp.Max: lambda *values: [-value for value in values],
}
_WITH_KNOWN_ZEROS = (sp.sin, sp.cos, sp.sinh, sp.cosh, sp.besselj, sp.besseli, sp.besselk, sp.hankel1, sp.hankel2)


@lru_cache(maxsize=50_000)
def is_real(expr: sp.Basic) -> bool:
    """Whether it has a finite real value. So has each of its parts, but for those inside abs, re, im and arg."""
    if not expr.args:
        return _is_finite_atom(expr) and (expr.is_real or expr.is_real is None)
    if isinstance(expr, sp.Abs | sp.re | sp.im | sp.arg | sp.Piecewise):
        branches = [pair.expr for pair in expr.args] if expr.is_Piecewise else []
        return has_value(expr) and all(map(is_real, branches))
    if not is_known_operation(expr) or isinstance(expr, sp.hankel1 | sp.hankel2):
        return False
    return all(map(is_real, expr.args)) and all(map(_is_clear_on_the_reals, hazards_at(expr)))


def _is_finite_atom(atom: sp.Basic) -> bool:
    return bool(atom.is_Symbol or atom.is_Rational or atom.is_NumberSymbol or atom is sp.I)


def _is_clear_on_the_reals(hazard: Hazard) -> bool:
    if hazard.kind == Kind.POLE:
        return is_nonzero(hazard.gap)
    if hazard.kind == Kind.ROOT:
        return is_nonnegative(hazard.gap)
    return hazard.is_switch or is_positive(hazard.gap)


@lru_cache(maxsize=50_000)
def has_value(expr: sp.Basic) -> bool:
    """Whether it has a finite value, which may be complex."""
    if not expr.args:
        return _is_finite_atom(expr)
    if isinstance(expr, sp.Piecewise):
        relations = [each for pair in expr.args for each in pair.cond.atoms(sp.Rel)]
        return expr.args[-1].cond == sp.true and all(map(has_value, [*relations, *(pair.expr for pair in expr.args)]))
    if not is_known_operation(expr):
        return False
    if not all(map(is_real if isinstance(expr, OF_REAL_ARGUMENTS) else has_value, expr.args)):
        return False
    return all(is_nonzero(hazard.gap) for hazard in hazards_at(expr) if hazard.is_divisor)


@lru_cache(maxsize=50_000)
def sign_of(expr: sp.Expr) -> int | None:
    """1 or -1 if it is real and has that sign strictly, 0 if it is zero throughout, and otherwise None."""
    if expr.is_Rational or expr in (sp.oo, -sp.oo):
        return int(sp.sign(expr))
    if not is_real(expr):
        return None
    if not expr.free_symbols:
        return exact_sign(expr)
    if sign := _sign_from_parts(expr):
        return sign
    guess = _sampled_sign(expr)
    if guess == 0:
        return 0 if is_identically_zero(expr) else None
    return guess if guess and attempt(_EFFORT, lambda: _is_positive_as_a_whole(guess * expr)) else None


def is_positive(expr: sp.Expr) -> bool:
    return sign_of(expr) == 1


@lru_cache(maxsize=50_000)
def is_nonnegative(expr: sp.Expr) -> bool:
    if sign_of(expr) is not None:
        return sign_of(expr) in (0, 1)
    return is_real(expr) and bool(attempt(_EFFORT, lambda: _is_nonnegative(expr)))


@lru_cache(maxsize=50_000)
def is_nonzero(expr: sp.Expr) -> bool:
    """Whether it has a value that is never zero, real or complex."""
    if expr.is_Pow and isinstance(expr.base, sp.gamma) and expr.exp == -1:  # it is zero at 0, -1, -2, ...
        return is_off_cut(expr.base.args[0]) or is_nonzero(sp.sin(sp.pi * expr.base.args[0]))
    if not has_value(expr):
        return False
    if expr.is_Mul:
        return all(map(is_nonzero, expr.args))
    if expr.is_Pow or isinstance(expr, sp.Abs):
        return is_nonzero(expr.args[0])
    if isinstance(expr, sp.exp | sp.gamma | sp.factorial):
        return True
    if is_real(expr):
        return bool(sign_of(expr)) or _skips_zero(expr)
    return _is_clear_of_its_zeros(expr) or any(map(sign_of, _real_and_imaginary(expr)))


def _is_clear_of_its_zeros(function: sp.Expr) -> bool:
    """A function of z = x + iy, by where its zeros lie: DLMF 4.16, 10.21(i) and 10.42."""
    if not isinstance(function, _WITH_KNOWN_ZEROS) or not (parts := _real_and_imaginary(function.args[-1])):
        return False
    (x, y), order = parts, function.args[0]
    if isinstance(function, sp.sin | sp.cos):
        return bool(sign_of(y))
    if isinstance(function, sp.sinh | sp.cosh):
        return bool(sign_of(x))
    if isinstance(function, sp.besselj | sp.besseli):
        return is_nonnegative(order) and bool(sign_of(y if isinstance(function, sp.besselj) else x))
    return is_real(order) and is_positive(x) and (isinstance(function, sp.besselk) or sign_of(y) == 0)


def _skips_zero(expr: sp.Expr) -> bool:
    """2n - 7 changes its sign, but in steps that pass over zero."""
    constant, rest = expr.as_coeff_Add(rational=True)
    step, multiple = rest.primitive()
    return bool(multiple.is_integer and not (constant / step).is_Integer)


def is_off_cut(gap: sp.Expr) -> bool:
    """Whether it keeps clear of zero and of the negative real axis."""
    if is_real(gap):
        return is_positive(gap)
    parts = _real_and_imaginary(gap) if has_value(gap) else ()
    return bool(parts) and (is_positive(parts[0]) or bool(sign_of(parts[1])))


def _real_and_imaginary(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """Only for their signs, since they may hold stand-ins."""
    if expr.is_number:
        return _signs_of_parts(expr)
    return attempt(_EFFORT, with_roots_in_sectors(expr).as_real_imag) or ()


def _signs_of_parts(constant: sp.Expr) -> tuple[sp.Expr, ...]:
    try:
        with ctx.workprec(_SAMPLE_BITS):
            ball = number_ball(constant)
    except ArithmeticError:
        return ()
    signs = (side_of(acb(part)) for part in (ball.real, ball.imag))
    return tuple(sp.nan if sign is None else sp.S(sign) for sign in signs)


def with_roots_in_sectors(expr: sp.Expr) -> sp.Expr:
    """Each square or fourth root of a complex number that stays off the cut, as any point of the sector it lies in."""
    roots = (p for p in expr.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q in (2, 4) and p.base.has(sp.I))
    points = {root: _in_sector(root.base, root.exp.q) for root in roots if root.free_symbols}
    return expr.xreplace({root: point**root.exp.p for root, point in points.items() if point is not None})


@cache
def _in_sector(base: sp.Expr, degree: int) -> sp.Expr | None:
    """A sum of the sector's two edges with positive weights. The root is on the same side of the axis as its base."""
    if not is_off_cut(base):
        return None
    p, q = (Variable(f"_edge{next(_EDGES)}", 0, sp.oo, ends="()") for _ in range(2))
    parts = _real_and_imaginary(base)
    side = sign_of(parts[1]) if parts else None
    if not side:  # in the right half-plane, so either root is within 45 degrees of the axis
        return p + q + sp.I * (p - q) if parts and is_positive(parts[0]) else None
    return p + (q if degree == 4 else 0) + sp.I * side * q


def _sign_from_parts(expr: sp.Expr) -> int | None:
    if expr.is_Symbol:
        low, high = range_of(expr)
        return 1 if low >= 0 else -1 if high <= 0 else None
    if expr.is_Mul:
        return prod(sign_of(factor) or 0 for factor in expr.args)
    if expr.is_Pow:
        base = sign_of(expr.base)
        if base == -1:
            return 1 if expr.exp.is_even else -1 if expr.exp.is_odd else None
        return 1 if base == 1 or (expr.exp.is_even and is_nonzero(expr.base)) else None
    if expr.is_Add:
        signs = {sign_of(term) for term in expr.args}
        return signs.pop() if len(signs) == 1 else None
    if isinstance(expr, sp.Abs):
        return int(is_nonzero(expr.args[0]))
    if isinstance(expr, sp.Max) and any(map(is_positive, expr.args)):
        return 1
    for sign, table in ((1, _POSITIVE_WHERE), (-1, _NEGATIVE_WHERE)):
        if type(expr) in table and all(map(is_positive, table[type(expr)](*expr.args))):
            return sign
    return None


def _sampled_sign(expr: sp.Expr) -> int | None:
    """What there is to prove, if anything. It is only a guess."""
    signs = set()
    for turn in range(_SAMPLES):
        try:
            with ctx.workprec(_SAMPLE_BITS):
                point = {symbol: number_ball(value_inside(symbol, turn)) for symbol in expr.free_symbols}
                signs.add(side_of(ball_of(expr, Pass(point, is_real=False))) or 0)
        except ArithmeticError:
            return None
    return signs.pop() if len(signs) == 1 else None


def _is_positive_as_a_whole(expr: sp.Expr) -> bool:
    if expr.is_Add and any(map(is_positive, expr.args)) and all(map(is_nonnegative, expr.args)):
        return True
    if any(symbol.is_integer for symbol in expr.free_symbols) and _holds_as_reals(expr, is_positive):
        return True
    rules = (_by_coefficients, _by_boxes, _by_factors, _by_radical, _by_waves, _by_slope)
    return any(rule(expr) for rule in rules)


def _is_nonnegative(expr: sp.Expr) -> bool:
    if isinstance(expr, sp.Abs) or (expr.is_Pow and (expr.exp.is_even or is_nonnegative(expr.base))):
        return True
    if (expr.is_Add or isinstance(expr, sp.Min | sp.floor)) and all(map(is_nonnegative, expr.args)):
        return True
    if isinstance(expr, sp.Max) and any(map(is_nonnegative, expr.args)):
        return True
    if any(all(map(is_nonnegative, ends)) for ends in _wave_extremes(expr)):
        return True
    if any(symbol.is_integer for symbol in expr.free_symbols) and _holds_as_reals(expr, is_nonnegative):
        return True
    factors = sp.Mul.make_args(expr if expr.is_Mul else factored(expr))
    unsigned = [factor for factor in factors if not sign_of(factor)]
    is_upright = prod(sign_of(factor) or 1 for factor in factors) == 1
    return factors != (expr,) and is_upright and all(map(is_nonnegative, unsigned))


def _holds_as_reals(expr: sp.Expr, holds: Callable[[sp.Expr], bool]) -> bool:
    """An integer's first and last value are done singly, and a real variable stands in for those between."""
    n = min((symbol for symbol in expr.free_symbols if symbol.is_integer), key=sp.default_sort_key)
    low, high = range_of(n)
    first, last = low + 1, high - 1
    parts = [end for end in (first, last) if end.is_finite]
    if first < last:
        parts.append(variable_for(n, first, last, integer=False))
    try:
        return all(holds(substituted(expr, {n: part})) for part in parts)
    except (Singular, NotReal, Unresolved):
        return False


def onto_positive_reals(expr: sp.Expr) -> sp.Expr:
    """Each range as the image of 0 < p < infinity, so that signs which the ranges imply can be seen."""
    images = {}
    for symbol in sorted(expr.free_symbols, key=sp.default_sort_key):
        p, (low, high) = sp.Dummy(positive=True), range_of(symbol)
        if low.is_finite and high.is_finite:
            images[symbol] = (low + high * p) / (1 + p)
        elif low.is_finite:
            images[symbol] = low + p
        elif high.is_finite:
            images[symbol] = high - p
    return expr.xreplace(images)


def _by_coefficients(expr: sp.Expr) -> bool:
    """A polynomial: by the signs of its coefficients, by its discriminant, or by Sturm's count of its roots."""
    symbols = sorted(expr.free_symbols, key=sp.default_sort_key)
    if not expr.is_polynomial(*symbols):
        return False
    top, bottom = sp.together(onto_positive_reals(expr)).as_numer_denom()
    if not is_positive(bottom):
        return False
    unknowns = sorted(top.free_symbols, key=sp.default_sort_key)
    is_orthant = all(unknown.is_positive for unknown in unknowns)
    coefficients = sp.Poly(top, *unknowns).coeffs() if unknowns else [top]
    if is_orthant and all(map(is_positive, coefficients)):
        return True
    for x in symbols:
        if len(coefficients := sp.Poly(expr, x).all_coeffs()) == 3:
            a, b, c = coefficients
            if is_positive(a) and is_positive(sp.expand(4 * a * c - b**2)):
                return True
    if len(unknowns) == 1 and (line := sp.Poly(top, *unknowns)).domain in (sp.ZZ, sp.QQ):
        line = line.terms_gcd()[1] if is_orthant else line
        return line.LC() > 0 and not line.count_roots(0 if is_orthant else None)
    return False


def _by_boxes(expr: sp.Expr) -> bool:
    variables = sorted(expr.free_symbols, key=sp.default_sort_key)
    has_ranges = all(isinstance(v, Variable) for v in variables)
    return len(variables) <= _MOST_BOX_VARIABLES and has_ranges and is_positive_on(expr, variables)


def _by_factors(expr: sp.Expr) -> bool:
    product = factored(expr) if expr.is_Add else expr
    return not product.is_Add and product != expr and is_positive(product)


def _linear_in(expr: sp.Expr, part: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """a and b of a + b * part."""
    stand_in = sp.Dummy()
    general = expr.xreplace({part: stand_in})
    if not general.has(stand_in) or not general.is_polynomial(stand_in) or general.diff(stand_in).has(stand_in):
        return None
    return general.xreplace({stand_in: sp.S.Zero}), general.diff(stand_in)


def _by_radical(expr: sp.Expr) -> bool:
    """a + b sqrt(c), by comparing the squares."""
    roots = (power for power in expr.atoms(sp.Pow) if power.exp == sp.S.Half and power.free_symbols)
    for root in sorted(roots, key=sp.default_sort_key):
        if found := _linear_in(expr, root):
            a, b = found
            excess = sp.expand(b**2 * root.base - a**2)
            if (is_positive(b) and is_positive(excess)) or (is_positive(a) and is_positive(-excess)):
                return True
    return False


def _wave_extremes(expr: sp.Expr) -> Iterator[list[sp.Expr]]:
    """What is linear in a sine, a cosine, their square or (-1)^n lies between its values at their extremes."""
    alternating = [power for power in expr.atoms(sp.Pow) if power.base == -1]
    for wave in sorted([*expr.atoms(sp.sin, sp.cos), *alternating], key=sp.default_sort_key):
        for part, least in ((wave**2, 0), (wave, -1)):
            if part.free_symbols and (found := _linear_in(expr, part)):
                yield [found[0] + least * found[1], found[0] + found[1]]


def _by_waves(expr: sp.Expr) -> bool:
    return any(all(map(is_positive, ends)) for ends in _wave_extremes(expr))


def _is_above_its_waves(slope: sp.Expr) -> bool:
    """The slopes of a wave go on for ever, so only this one rule is tried on them."""
    return is_real(slope) and _by_waves(slope)


def _by_slope(expr: sp.Expr) -> bool:
    """It rises from an end where it is not negative."""
    if not expr.is_Add or expr.has(sp.re, sp.im) or any(hazard.is_switch for hazard in hazards_in(expr)):
        return False
    is_rising = _is_above_its_waves if expr.has(sp.sin, sp.cos) else is_positive
    for x in sorted(expr.free_symbols, key=sp.default_sort_key):
        for end, way in zip(range_of(x), (1, -1), strict=True):
            with suppress(Singular, NotReal, Unresolved):
                if _starts_well(expr, x, end) and is_rising(way * expr.diff(x)):
                    return True
    return False


def _starts_well(expr: sp.Expr, x: sp.Symbol, end: sp.Expr) -> bool:
    """Whether it is continuous at that end, and not negative. SymPy would take 0/0 for 0 if the zero is disguised."""
    if not end.is_finite or x.is_integer:
        return False
    divisors = (substituted(gap, {x: end}) for gap in divisors_of(expr) if gap.has(x))
    return all(map(is_nonzero, divisors)) and is_nonnegative(substituted(expr, {x: end}))
