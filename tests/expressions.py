"""Short names for variables with ranges, so that a table of cases for the prover reads as mathematics."""

import sympy as sp

from foundsym import Variable
from foundsym.model.functions import struveh

oo = sp.oo
NAMES = {
    **{name: Variable(name, ends="()") for name in "xy"},  # any real
    **{name: Variable(name, 0, oo, ends="()") for name in "pq"},  # positive
    **{name: Variable(name, 0, 1, ends="()") for name in "uv"},
    "m": Variable("m", -oo, 0, ends="()"),
    "w": Variable("w", -1, 1, ends="()"),
    "g": Variable("g", 1, 2, ends="()"),
    "z": Variable("z", 0, oo),  # the closed ranges
    "c": Variable("c", 0, 1),
    "b": Variable("b", 1, 2),
    "n": Variable("n", 0, oo, integer=True),
    "j": Variable("j", 1, oo, integer=True),
    "d": Variable("d", 0, 9, integer=True),
    "k": Variable("k", integer=True),
    **{name: sp.Symbol(name, real=True) for name in "st"},  # to be bound
    "i": sp.Symbol("i", integer=True),
    "struveh": struveh,
    "e": sp.E,
}


def expression(text, **more):
    return sp.sympify(text, locals=NAMES | more, rational=True)
