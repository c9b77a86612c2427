"""The thin sets on which a statement may fail alone: faces of its domain, and the zeros of divisors and switches."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from foundsym.model import Variable
from foundsym.model.hazards import BINDERS, hazards_in, parts_of
from foundsym.model.variables import variables_of
from foundsym.prover.algebra import factored
from foundsym.prover.cells import may_jump_in, opened
from foundsym.prover.signs import is_nonzero, is_positive
from foundsym.prover.statements import Statement
from foundsym.prover.substitution import outermost
from foundsym.sampling.points import contains
from foundsym.support.deadline import attempt

Locus = tuple[Variable, sp.Expr]  # where the variable has that value, which may hold other variables

_EFFORT = 0.3
_MOST_GAPS = 24  # of one statement; a long formula repeats a few in many spellings
_MOST_TURNS = 4  # zeros of a sine, or poles of the gamma function, that are looked at


@lru_cache(maxsize=4096)
def roots_of(gap: sp.Expr, v: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The values of `v` at which `gap` is plainly zero. There may be others."""
    return tuple(dict.fromkeys(attempt(_EFFORT, lambda: list(_roots(gap, v))) or ()))


def _roots(gap: sp.Expr, v: sp.Symbol) -> Iterator[sp.Expr]:
    for factor in _factors(gap):
        if not factor.has(v):
            continue
        if isinstance(factor, sp.gamma | sp.sin | sp.cos):
            yield from (root for place in _zeros_of(factor) for root in _roots(factor.args[0] - place, v))
        elif factor.is_Pow or isinstance(factor, sp.Abs | sp.sinh | sp.atan | sp.tanh):
            yield from _roots(factor.args[0], v)
        elif isinstance(factor, sp.log):
            yield from _roots(factor.args[0] - 1, v)
        elif factor.has(sp.I):
            yield from _common_roots(factor, v)
        elif factor.is_polynomial(v):
            yield from _of_polynomial(factor, v)


@lru_cache(maxsize=4096)
def _factors(gap: sp.Expr) -> tuple[sp.Expr, ...]:
    """A sum of several functions is slow to factor, and seldom has a plain root."""
    is_plain = gap.is_Add and len(gap.atoms(sp.Function)) + sum(not p.exp.is_integer for p in gap.atoms(sp.Pow)) <= 1
    return sp.Mul.make_args((attempt(_EFFORT, lambda: factored(gap)) if is_plain else None) or gap)


def _zeros_of(function: sp.Expr) -> list[sp.Expr]:
    """A few values of its argument where a wave is zero, or the gamma function has a pole."""
    if isinstance(function, sp.gamma):
        return [sp.Integer(-k) for k in range(_MOST_TURNS)]
    shift = sp.S.Half if isinstance(function, sp.cos) else 0
    return [sp.pi * (k + shift) for k in sorted(range(-_MOST_TURNS, _MOST_TURNS + 1), key=abs)]


def _common_roots(gap: sp.Expr, v: sp.Symbol) -> Iterator[sp.Expr]:
    """Where it is real, and so may meet a cut or be zero."""
    imaginary = sp.expand(gap).coeff(sp.I)
    if not imaginary.has(sp.I):
        yield from _roots(imaginary, v)


def _of_polynomial(polynomial: sp.Expr, v: sp.Symbol) -> list[sp.Expr]:
    """The root of a line, or the real roots of a quadratic with constant coefficients."""
    slope = polynomial.diff(v)
    if not slope.has(v):
        return [sp.expand(-polynomial.xreplace({v: sp.S.Zero}) / slope)] if slope != 0 else []
    if polynomial.free_symbols == {v} and sp.degree(polynomial, v) <= 2:
        return [root for root in sp.roots(polynomial, v) if root.is_real]
    return []


def special_places(statement: Statement) -> list[Locus]:
    """The closed ends at which it may jump, and the places inside where a gap is zero. The integers come first."""
    sides = sp.Tuple(*statement.sides)
    doubtful = may_jump_in(sides, statement.is_real)
    ends = [(v, end) for v in statement.variables if v.integer or v in doubtful for end in (v.low, v.high)]
    faces = [(v, end) for v, end in ends if end.is_finite and contains(v, end)]
    return sorted(
        dict.fromkeys([*faces, *zeros_inside(sides, statement.variables)]), key=lambda each: not each[0].integer
    )


def zeros_inside(expr: sp.Basic, variables: tuple[Variable, ...]) -> Iterator[Locus]:
    """The places inside the ranges where a divisor, radicand or switch of `expr` is zero."""
    inside = {v: opened(v) for v in variables}
    gaps = (gap for gap in _gaps(expr) if gap.free_symbols and gap.free_symbols <= inside.keys())
    for gap in list(dict.fromkeys(gaps))[:_MOST_GAPS]:
        if not (gap.has(*BINDERS) or gap.xreplace(inside).is_nonzero):
            yield from _solved(gap, inside)


def waves_with_more_zeros(expr: sp.Basic, variables: tuple[Variable, ...]) -> list[sp.Expr]:
    """The sines and cosines among its gaps that may have zeros beyond the few that `zeros_inside` lists."""
    inside = {v: opened(v) for v in variables}
    factors = (factor for gap in dict.fromkeys(_gaps(expr)) if gap.has(sp.sin, sp.cos) for factor in _factors(gap))
    bases = (factor.args[0] if factor.is_Pow or isinstance(factor, sp.Abs) else factor for factor in factors)
    waves = (base for base in bases if isinstance(base, sp.sin | sp.cos) and base.free_symbols <= inside.keys())

    def may_have_more(wave: sp.Expr) -> bool:
        reach, angle = (_MOST_TURNS + sp.S.Half) * sp.pi, wave.args[0]
        return not (is_nonzero(wave) or (is_positive(reach - angle) and is_positive(reach + angle)))

    return [wave for wave in dict.fromkeys(waves) if may_have_more(wave.xreplace(inside))]


def zeros_on_domain(gap: sp.Expr) -> list[Locus]:
    """Places that hold every plain zero of `gap`: inside the ranges, or else on the faces where it may vanish."""
    variables = variables_of(gap)
    inside = {v: opened(v) for v in variables}
    if not is_nonzero(gap.xreplace(inside)):
        return list(_solved(gap, inside, may_be_end=True))
    faces = [(v, end) for v in variables for end in (v.low, v.high) if end.is_finite and contains(v, end)]
    return [(v, end) for v, end in faces if not _is_nonzero_with_ends(gap.xreplace({v: end}))]


def _is_nonzero_with_ends(gap: sp.Expr) -> bool:
    return not zeros_on_domain(gap) and is_nonzero(gap.xreplace({v: opened(v) for v in gap.free_symbols}))


def _solved(gap: sp.Expr, inside: dict[Variable, Variable], may_be_end: bool = False) -> Iterator[Locus]:
    """Each factor is solved for one of its variables: a real one if it has one."""
    for factor in _factors(gap):
        options = [[(v, root) for root in roots_of(factor, v)] for v in inside if factor.has(v)]
        best = min(filter(None, options), key=lambda loci: (loci[0][0].integer, not loci[0][1].is_integer), default=[])
        for v, place in best:
            is_possible = contains(v, place) if place.is_comparable else _may_be_met(v, place, inside)
            if is_possible and (may_be_end or place not in (v.low, v.high)):
                yield v, place


def _may_be_met(v: Variable, place: sp.Expr, inside: dict[Variable, Variable]) -> bool:
    return not place.has(sp.I) and not is_nonzero((v - place).xreplace(inside))


def _gaps(expr: sp.Basic) -> Iterator[sp.Expr]:
    """Those inside an integral, a sum or a limit too, at its ends: a singular point enters through an end."""
    yield from (hazard.gap for hazard in hazards_in(expr))
    for node in (part for part in parts_of(expr) if isinstance(part, BINDERS)):
        if isinstance(node, sp.Derivative):
            yield from _gaps(node.expr)
            continue
        inner, (bound, *ends) = (node.args[0], node.args[1:3]) if isinstance(node, sp.Limit) else outermost(node)
        yield from _gaps(sp.Tuple(*ends))
        for gap in _gaps(inner):
            yield from (gap.xreplace({bound: end}) for end in ends if end.is_finite or not gap.has(bound))
        if any(end.is_infinite for end in ends):  # what decays or oscillates stops doing so where its rate is zero
            waves = sorted(inner.atoms(sp.exp, sp.sin, sp.cos, sp.besselj), key=sp.default_sort_key)
            yield from (wave.args[-1].diff(bound).as_independent(bound, as_Add=False)[0] for wave in waves)
