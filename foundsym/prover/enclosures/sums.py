"""Sums and products: the first terms one by one, and an infinite tail from the series of its term in u = 1/n."""

from __future__ import annotations

import math
from itertools import pairwise

import sympy as sp
from flint import acb, acb_series, arb, ctx

from foundsym.model.hazards import BINDERS
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.balls import Pass, ball_of
from foundsym.prover.enclosures.functions import disk
from foundsym.prover.enclosures.quadrature import Rule
from foundsym.prover.faults import Divergent, Imprecise, NotReal, NoValue, Singular, Unresolved
from foundsym.prover.limits import settling_part
from foundsym.prover.series.arithmetic import Series
from foundsym.prover.series.coefficients import coefficient
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import Near, Scale, U, modulus, over
from foundsym.prover.series.sequences import LINEAR, aliased, in_exponentials
from foundsym.prover.substitution import substituted
from foundsym.support.deadline import checkpoint

_MOST_TERMS = 200_000
_TRIES = ((3, 64), (11, 512), (11, 4096), (11, 32768))  # the order of the series, and where the tail starts
_DIFFERENCES = 24  # each gains a factor of about 1/(n |1 - z|) in a tail of z^n g(n)
_NOTHING = arb(2) ** -(2**64)  # Arb's loose bound on exp(-1e300) is below this, and more terms do not sharpen it
_MONOTONIC = (sp.exp, sp.log, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)
_BARELY_DIVERGENT = Scale(sp.S.One, sp.S.NegativeOne)  # 1/(n log n)


def sum_ball(node: sp.Sum | sp.Product, rule: Rule) -> acb:
    """Of a sum or product that has no parameter. One whose last index is below its first is empty."""
    *inner, (n, first, last) = node.limits
    term, is_sum = node.func(node.function, *inner) if inner else node.function, isinstance(node, sp.Sum)
    if not all(end.is_Integer or end.is_infinite for end in (first, last)):
        raise Unresolved("the ends of a sum or product are not whole numbers; declare the variable as n=0..10:int")
    if first == sp.oo or last == -sp.oo:
        raise Unresolved("a sum or product starts at infinity")
    if first == -sp.oo:
        split = min(last, 0)
        left = sum_ball(node.func(term.xreplace({n: -n}), (n, -split, sp.oo)), rule)
        right = sum_ball(node.func(term, (n, split + 1, last)), rule)
        return left + right if is_sum else left * right
    if last.is_finite:
        if last < first - 1:
            raise Unresolved("a sum or product runs backwards")
        return _head(term, n, range(first, last + 1), is_sum, rule)
    return _infinite(term, n, int(first), is_sum, rule)


def _head(term: sp.Expr, n: sp.Symbol, indices: range, is_sum: bool, rule: Rule) -> acb:
    if indices.stop - indices.start > _MOST_TERMS:
        raise Unresolved(f"a sum or product has more than {_MOST_TERMS} terms")
    total, is_nested = acb(0 if is_sum else 1), term.has(*BINDERS)
    for index in indices:
        checkpoint()
        rule.evaluations += 1
        try:
            if is_nested:
                raise Imprecise
            value = ball_of(term, Pass({n: acb(index)}, rule.is_real))
        except Imprecise:
            value = _exact_term(term, n, index, rule)
        except Singular:
            raise _no_term(n, index) from None
        total = total + value if is_sum else total * value
    return total


def _exact_term(term: sp.Expr, n: sp.Symbol, index: int, rule: Rule) -> acb:
    try:
        return rule.constant(substituted(term, {n: sp.Integer(index)}))
    except Singular:
        raise _no_term(n, index) from None


def _no_term(n: sp.Symbol, index: int) -> NoValue:
    return NoValue(f"has a term with no value, at {n.name} = {index}")


def _infinite(term: sp.Expr, n: sp.Symbol, first: int, is_sum: bool, rule: Rule) -> acb:
    smooth = in_exponentials(term, n)
    shift = _shift(smooth, n) if rule.is_real else sp.S.Zero
    local = smooth.xreplace({n: 1 / U - shift})
    head, reached, best = acb(0 if is_sum else 1), first, None
    fault = Unresolved("the tail of a sum or product could not be bounded")
    for order, start in _TRIES:
        start += max(first, 0)
        try:
            tail = _tail(local, order, arb(start) + arb(shift.p) / shift.q, is_sum, rule.is_real)
        except Divergent:
            _head(term, n, range(reached, start), is_sum, rule)  # a term with no value comes first
            raise
        except Unresolved as error:
            fault = error
            continue
        if tail.is_finite():
            more = _head(term, n, range(reached, start), is_sum, rule)
            head, reached = head + more if is_sum else head * more, start
            total = head + tail if is_sum else head * tail
            best = total if best is None or total.rad() < best.rad() else best
            allowed = (head if is_sum else tail).abs_upper() * arb(2) ** -rule.bits + _NOTHING
            if tail.rad().upper() <= allowed.upper():  # exact, since balls near exp(-1e30) fail to compare
                break
    if best is None:
        raise fault
    return acb(best.real) if rule.is_real else best


def _shift(term: sp.Expr, n: sp.Symbol) -> sp.Rational:
    """In u = 1/(n + 1/2), a power of 2n + 1 is one exact term. A wave is reduced only at whole 1/u, so it gets none."""
    if term.has(sp.I, *BINDERS) or not all(isinstance(f, _MONOTONIC) for f in term.atoms(sp.Function) if f.has(n)):
        return sp.S.Zero
    lines = (p.base for p in term.atoms(sp.Pow) if p.base.is_polynomial(n) and sp.degree(p.base, n) == 1)
    shifts = {sp.expand(line / line.diff(n) - n) for line in lines}
    shift = shifts.pop() if len(shifts) == 1 else sp.S.Zero
    return shift if shift.is_Rational and abs(shift) <= 1 else sp.S.Zero


def _tail(local: sp.Expr, order: int, start: arb, is_sum: bool, is_real: bool) -> acb:
    near = Near((1 / start).upper(), order, is_real, exact_sign)
    try:
        series = aliased(series_of(local if is_sum else sp.log(local, evaluate=False), near))
        near.is_too_wide |= not all(size.is_finite() for size in series.errors.values())
        series = _convergent_part(series)
    except NotReal as error:
        raise Unresolved("the terms of a sum or product have no real series") from error
    except Divergent as divergence:
        if near.is_too_wide and start < _TRIES[-1][1] - 1:
            return acb("nan")  # a later start may show a pole among the first terms
        if is_sum:
            raise
        if divergence.sign < 0:
            return acb(0)
        raise Unresolved("a product has no finite limit, unless one of its factors is zero") from None
    terms = (value.ball * _sum_of(near, scale, start) for scale, value in series.terms.items())
    errors = (size * _absolute_sum(near, scale, start) for scale, size in series.errors.items())
    total = sum(terms, acb(0)) + disk(sum(errors, arb(0)))
    return acb("nan") if near.is_too_wide else total if is_sum else total.exp()


def _convergent_part(series: Series) -> Series:
    near = series.near

    def converges(scale: Scale) -> bool:
        if scale.phase:
            return near.growth(scale) < 0
        if (sign := near.sign(scale.power - 1)) == 0 and (scale.power.has(sp.I) or scale.logs < -1):
            raise Unresolved("a sum converges too slowly, if at all")
        return sign > 0

    return settling_part(series, converges, _BARELY_DIVERGENT, "is a sum that diverges")


def _absolute_sum(near: Near, scale: Scale, start: arb) -> arb:
    """By comparison with a power of 1/n."""
    scale, power = modulus(scale), sp.S(2)
    if not scale.phase:
        power = scale.power - (sp.Min(1, scale.power - 1) / 2 if scale.logs > 0 else 0)
    return near.supremum(over(scale, Scale(power))) * coefficient(power).ball.zeta(start).abs_upper()


def _sum_of(near: Near, scale: Scale, start: arb) -> acb:
    if not scale.phase and scale.logs.is_Integer and scale.logs >= 0:
        logs = int(scale.logs)
        zeta = acb_series([coefficient(scale.power).ball, -1], prec=logs + 1).zeta(start)
        return [*zeta.coeffs(), acb(0)][logs] * math.factorial(logs) if logs < ctx.cap else acb("nan")
    is_geometric = len(scale.phase) == 1 and scale.phase[0][:2] == LINEAR
    if is_geometric and not modulus(scale).phase:
        return _by_differences(near, scale, start)
    bound = _absolute_sum(near, scale, start)
    if is_geometric and not bound < 2.0**-150 and (value := _by_differences(near, scale, start)).is_finite():
        return disk(bound) if bound < value.rad() else value
    return disk(bound)


def _by_differences(near: Near, scale: Scale, start: arb) -> acb:
    """Summation by parts, again and again. The last difference of g is bounded by the derivative of that order."""
    with ctx.extraprec(_DIFFERENCES * int(float(start)).bit_length()):
        z, (power, logs) = (
            coefficient(scale.phase[0][2]).ball.exp(),
            (coefficient(x).ball for x in (scale.power, scale.logs)),
        )
        values = [acb(start + k) ** -power * acb(start + k).log() ** logs for k in range(_DIFFERENCES)]
        ratio, total = z / (1 - z), acb(0)
        for j in range(_DIFFERENCES):
            total += ratio**j * values[0]
            values = [b - a for a, b in pairwise(values)]
        # Each derivative multiplies n^-p (log n)^k by at most (|p| + |k|)/n, and p and |k| grow.
        slope = (power.abs_upper() + logs.abs_upper()).rising(_DIFFERENCES) * (2**_DIFFERENCES if scale.logs else 1)
        steep = Scale(modulus(scale).power + _DIFFERENCES, scale.logs)
        is_falling = near.sign(steep.power - 2) > 0 and near.sign(steep.power - abs(scale.logs)) > 0
        rest = slope * _absolute_sum(near, steep, start) if is_falling else arb.pos_inf()
        return z**start * (total / (1 - z) + disk(ratio.abs_upper() ** _DIFFERENCES * rest))
