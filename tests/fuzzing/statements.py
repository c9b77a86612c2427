"""The statement that belongs to each seed."""

from itertools import count, islice

import sympy as sp

from fuzzing import integrals, limits, odes, rewrites, sums
from fuzzing.blemishes import blemish
from fuzzing.cases import Case, free_symbols
from fuzzing.draws import Draw
from fuzzing.oracle.comparison import is_plainly_false

_UNREADABLE = (sp.nan, sp.zoo, sp.AccumBounds, sp.Subs, sp.DiracDelta)


def _question(node, *makers):
    """A maker of left sides alone, of the class `node`, for a `Derivation` to answer."""

    def make(draw):
        while True:
            left, _ = draw.choice(makers)(draw)
            if isinstance(left, node):
                return left, None

    return make


# For each kind: how many of every 100 seeds it has, and what makes its two sides.
KINDS = {
    "elementary": (17, rewrites.elementary),
    "step": (13, rewrites.step),
    "integer": (13, rewrites.integer),
    "complex": (10, rewrites.complex_valued),
    "special": (3, rewrites.special),
    "derivative": (4, rewrites.derivative),
    "integral": (11, integrals.integral),
    "sum": (7, sums.summation),
    "limit": (12, limits.limit),
    "Derivation.simplify": (2, _question(sp.Expr, rewrites.elementary, rewrites.step, rewrites.integer)),
    "Derivation.integrate": (3, _question(sp.Integral, integrals.integral)),
    "Derivation.sum": (1, _question(sp.Sum, sums.summation)),
    "Derivation.limit": (2, _question(sp.Limit, limits.limit)),
    "Derivation.solve_ode": (2, lambda draw: (odes.problem(draw), None)),
}
_KIND_BY_SLOT = [kind for kind, (share, _) in KINDS.items() for _ in range(share)]


def kind_of(seed):
    return _KIND_BY_SLOT[37 * seed % 100]  # the stride mixes the kinds within a short run of seeds


def seeds_of(kind, how_many):
    return list(islice((seed for seed in count() if kind_of(seed) == kind), how_many))


def case_of(seed):
    kind, draw = kind_of(seed), Draw(seed)
    _, make = KINDS[kind]
    for _ in range(100):
        draw.hints.clear()
        try:
            left, right = make(draw)
            if right is not None:
                left, right = _perhaps_blemished(draw, sp.sympify(left), sp.sympify(right))
        except (TypeError, ValueError, ZeroDivisionError):  # SymPy refuses to build it, as for Max(I, 0)
            continue
        case = Case(kind, left, right, tuple(dict.fromkeys(draw.hints)))
        if not _is_worth_asking(case):
            continue
        # What is false at an ordinary point seldom fools a prover, and takes it the longest.
        if right is None or draw.chance(0.2) or not is_plainly_false(case):
            return case
    raise AssertionError(f"seed {seed} gave no statement")


def _perhaps_blemished(draw, left, right):
    """With a blemish on the left side, or inside it where that is an integral, a sum or a limit."""
    variables = sorted(free_symbols(left), key=str)
    if not variables or not draw.chance(0.25):
        return left, right
    factor = blemish(draw, draw.choice(variables))
    if isinstance(left, sp.Integral | sp.Sum | sp.Limit):
        return left.func(factor * left.args[0], *left.args[1:]), right
    unit = draw.pick(1, 1, 1, sp.I)  # the same statement, under the rules for complex values
    return unit * (left + factor - 1), unit * right


def _is_worth_asking(case):
    """Not if SymPy has settled it, or spoilt it, while building it."""
    if not isinstance(case.left, sp.Expr):
        return True
    if case.parts.has(*_UNREADABLE) or case.left.is_Atom:
        return False
    if case.right is not None and case.right.has(sp.Derivative):
        return False
    return case.left != case.right
