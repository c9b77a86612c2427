"""Sums and products. A series is its first terms, and a tail by Levin's transformation."""

from itertools import accumulate, pairwise

import sympy as sp
from mpmath import mp

from fuzzing.oracle.faults import Divergent, Unsure
from fuzzing.oracle.limits import is_close
from fuzzing.oracle.numbers import add, is_complex
from fuzzing.oracle.quadrature import is_no_smaller

_MOST_TERMS = 1100
_TAIL_TERMS = 16


def sum_value(evaluator, node, point):
    term, first, last = _parts(evaluator, node, point)
    if last == mp.inf:
        sizes = [abs(size) for size in (*evaluator.hints, *point.values(), first)]
        return _series(term, first, int(max(sizes)) + 4)
    k = node.limits[-1][0]
    if last - first > 20 and len(node.limits) == 1 and node.function.is_polynomial(k):
        return _polynomial_sum(term, first, last, max(0, sp.degree(node.function, k)))
    return add(mp.zero, *_terms(term, first, last))


def product_value(evaluator, node, point):
    return mp.fprod(_terms(*_parts(evaluator, node, point)))


def _parts(evaluator, node, point):
    """The term as a function of its index, and the first and last index."""
    *inner, (k, first, last) = node.limits
    expr = node.func(node.function, *inner) if inner else node.function
    first = evaluator.value(first, point)
    last = mp.inf if last == sp.oo else evaluator.value(last, point)
    if not (mp.isint(first) and (mp.isint(last) or last == mp.inf)) or last < first - 1:
        raise Unsure("limits that are reversed or not whole have more than one convention")
    return lambda index: evaluator.value(expr, {**point, k: mp.mpf(index)}), first, last


def _terms(term, first, last):
    if last - first > _MOST_TERMS:
        raise Unsure("too many terms")
    return [term(index) for index in range(int(first), int(last) + 1)]


def _polynomial_sum(term, first, last, degree):
    """By Newton's forward differences, which serve for any number of terms."""
    differences = _terms(term, first, first + int(degree))
    count = last - first + 1
    parts, binomial = [], mp.one
    for order in range(len(differences)):
        binomial *= (count - order) / (order + 1)
        parts.append(differences[0] * binomial)
        differences = [add(b, -a) for a, b in pairwise(differences)]
    return add(*parts)


def _series(term, first, turn):
    """Past the index `turn`, the terms are taken to be regular."""
    head = _terms(term, first, turn)
    tail = _terms(term, turn + 1, turn + _TAIL_TERMS)
    far_indices = [int(mp.sqrt(3) * 10**digits) + digits for digits in range(6, 13)]
    far = [term(index) for index in far_indices]
    masses = [index * value for index, value in zip(far_indices, far, strict=True)]
    if all(is_no_smaller(b, a) for a, b in pairwise(masses)):
        raise Divergent("a series diverges")
    if all(is_no_smaller(abs(b), abs(a)) for a, b in pairwise(far)):
        raise Divergent("the terms of a series do not tend to zero")
    if not any(tail) and not any(far):
        return add(mp.zero, *head)
    is_alternating = all(not is_complex(a * b) and a * b < 0 for a, b in pairwise(tail))
    sizes = far if is_alternating else masses
    if abs(sizes[-1]) > abs(sizes[0]) / 100 or not all(tail):
        raise Unsure("a series may not converge")
    rough, fine = (_levin(tail[:count], turn + 1) for count in (_TAIL_TERMS - 4, _TAIL_TERMS))
    total = add(*head, fine)
    if not is_close(total, total - fine + rough, 1e-9):
        raise Unsure("the tail of a series is unclear")
    return total


def _levin(terms, start):
    """The u-transformation of a series whose first index is `start`."""
    order = len(terms) - 1
    weights = [
        (-1) ** j * mp.binomial(order, j) * mp.mpf(start + j) ** (order - 2) / term for j, term in enumerate(terms)
    ]
    if not (divisor := add(*weights)):
        raise Unsure("the tail of a series is unclear")
    return mp.fdot(weights, accumulate(terms)) / divisor
