"""The solution of a `Problem` at a point, by variation of parameters."""

from mpmath import mp

from fuzzing.oracle.faults import Singular, Unsure
from fuzzing.oracle.numbers import add
from fuzzing.oracle.quadrature import weighted_integral

_MOST_DAMPING = 20


def solution_value(evaluator, problem, point):
    """Raises Singular where the conditions do not fix the constants."""
    weights = [evaluator.value(weight, point) for weight in problem.weights]
    if abs(weights[-2]) > _MOST_DAMPING:
        raise Unsure("a solution decays so fast that it would pass for zero")
    basis = _basis(weights)
    response = basis[-1]  # to a unit impulse

    def particular(order, place):
        """A derivative of the solution that starts from rest at 0."""
        total = mp.zero
        if problem.load != 0:
            total += weighted_integral(
                evaluator, problem.load, problem.x, mp.zero, place, point, lambda s: response(order, place - s)
            )
        onsets = [evaluator.value(onset, point) for onset in problem.impulses]
        return total + mp.fsum(response(order, place - onset) for onset in onsets if onset < place)

    rows, totals = [], []
    for terms, total in problem.conditions:
        terms = [(evaluator.value(c, point), order, evaluator.value(place, point)) for c, order, place in terms]
        rows.append([add(*(c * function(order, place) for c, order, place in terms)) for function in basis])
        totals.append(evaluator.value(total, point) - sum(c * particular(order, place) for c, order, place in terms))
    constants = _solved(rows, totals)
    x = point[problem.x]
    return particular(0, x) + mp.fdot(constants, [function(0, x) for function in basis])


def _basis(weights):
    """Solutions without load, as functions of (order of derivative, place). The last starts with a unit jump."""
    if len(weights) == 2:
        return [lambda order, x: (-weights[0]) ** order * mp.exp(-weights[0] * x)]
    decay = weights[1] / 2
    square = add(weights[0], -(decay**2))
    frequency = mp.sqrt(square)

    def waves(x):
        """cos(f x) and sin(f x)/f, which are real for any real square of f, with their decay."""
        cosine, sine = mp.cos_sin(frequency * x)
        scale = mp.exp(-decay * x)
        return scale * mp.re(cosine), scale * (mp.re(sine / frequency) if square else x)

    def even(order, x):
        cosine, sine = waves(x)
        return -square * sine - decay * cosine if order else cosine

    def odd(order, x):
        cosine, sine = waves(x)
        return cosine - decay * sine if order else sine

    return [even, odd]


def _solved(rows, totals):
    """By Cramer's rule."""
    if len(rows) == 1:
        determinant, numerators = rows[0][0], totals
    else:
        (a, b), (c, d) = rows
        determinant = a * d - b * c
        numerators = [totals[0] * d - b * totals[1], a * totals[1] - c * totals[0]]
    if abs(determinant) < mp.mpf(10) ** (-3 * mp.dps // 4):
        raise Singular("the conditions do not fix the solution")
    return [numerator / determinant for numerator in numerators]
