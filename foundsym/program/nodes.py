"""Floating-point operations as a graph. Unlike SymPy, it keeps the order in which they are done."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

FUNCTIONS = (
    "exp", "expm1", "log", "log1p", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
    "asinh", "acosh", "atanh", "erf", "erfc", "floor",
)  # fmt: skip

# From scipy.special, by its names; a "c" marks the complex version of one that is also above.
SPECIAL = (
    "jv", "yv", "iv", "kv", "ive", "kve", "j0", "j1", "y0", "y1", "i0", "i1", "k0", "k1", "i0e", "i1e", "k0e", "k1e",
    "hankel1", "hankel2", "hankel1e", "hankel2e", "struve", "ellipkm1", "ellipe", "ellipkinc", "ellipeinc", "elliprf",
    "elliprj", "gamma", "gammaln", "erfcx", "erfi", "cerf", "cerfc", "si", "ci", "expi", "expn",
)  # fmt: skip
ROUNDING = ("add", "sub", "mul", "div", "sqrt", "cbrt", "pow", "hypot", "poly", *FUNCTIONS[:-1], *SPECIAL)
COMPLEX = ("imaginary", "real", "imag", "angle", "conj")  # the first is a constant

# "exponent" is frexp's, and this for infinity, or minus this for zero. Sums of a few such are still exact.
ENDLESS = 2.0**49

# Rough cost in additions. It only has to rank forms.
_COSTS = {
    "const": 0,
    "input": 0,
    "div": 1.5,
    "sqrt": 4,
    "where": 4,
    "either": 4,
    "near": 0,
    "min": 2,
    "max": 2,
    "hypot": 20,
    "pow": 12,
}
_COSTS |= dict.fromkeys(("add", "sub", "mul", "neg", "abs", "lt", "le", "eq", "ne", "and", "or", "not"), 1)
_COSTS |= {**dict.fromkeys(SPECIAL, 40), **dict.fromkeys(COMPLEX, 1)}
_FUNCTION_COST = 8


@dataclass(frozen=True, eq=False)
class Node:
    """One operation. Equal nodes are the same object, so common subexpressions need no search.

    `value` is a constant's float, an input's name, or a polynomial's coefficients, highest first.
    `rest` is what a constant lost in rounding; it is zero only if the constant is exact.

    Two operations only tell the proof what the stabiliser knows, and `unmarked` takes them out. "either" is a
    "where" between two ways to one value. "near" is its argument, standing for another value as its `Mark` says.
    """

    op: str
    args: tuple[Node, ...]
    value: Any
    rest: float = 0.0


class Mark(NamedTuple):
    """How far a step is from what it stands for.

    gap         relative; infinite if nothing is proved. A function, if it costs a proof to find
    conditions  comparisons that must hold, in exact arithmetic, for the gap to be true
    distance    of a series' variable from its centre
    """

    gap: float | Callable[[], float]
    conditions: tuple[Node, ...] = ()
    distance: Node | None = None


UNPROVED = Mark(math.inf)


@dataclass(frozen=True)
class Form:
    """A way to compute a formula: its graph, names for some nodes, and notes on why it is right.

    A note that is costly to write is a function, until `explained` calls it.
    """

    root: Node
    names: Mapping[Node, str] = field(default_factory=dict)
    notes: tuple[Any, ...] = ()


@cache
def _interned(op: str, args: tuple[Node, ...], value: Any, rest: float) -> Node:
    return Node(op, args, value, rest)


def node(op: str, *args: Node, value: Any = None) -> Node:
    if op == "mul" and ONE in args:
        return args[args[0] is ONE]
    return _interned(op, args, value, 0.0)


def constant(value: complex, rest: float = 0.0) -> Node:
    if isinstance(value, complex):
        imaginary = node("imaginary", value=float(value.imag) + 0.0)
        return node("add", constant(value.real), imaginary) if value.real else imaginary
    return _interned("const", (), float(value) + 0.0, rest + 0.0)


def argument(name: str) -> Node:
    return node("input", value=name)


def polynomial(x: Node, coefficients: Iterable[float]) -> Node:
    values = tuple(map(float, coefficients))
    return constant(values[0]) if len(values) == 1 else node("poly", x, value=values)


ZERO, ONE = constant(0), constant(1)


def within(x: Node, low: float, high: float) -> tuple[Node, ...]:
    """The comparisons that keep `x` in low..high."""
    above = [node("le", constant(low), x)] if low > -math.inf else []
    below = [node("le", x, constant(high))] if high < math.inf else []
    return (*above, *below)


def near(value: Node, mark: Mark) -> Node:
    """`value`, standing for another."""
    return node("near", value, value=mark)


def gap_of(marked: Node) -> float:
    """The gap of a step that `near` made."""
    gap = marked.value.gap
    return float(gap() if callable(gap) else gap)


def in_order(*roots: Node) -> list[Node]:
    """Every node once, each after its arguments."""
    done: dict[Node, None] = {}
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        current, ready = pending.pop()
        if ready:
            done[current] = None
        elif current not in done:
            pending += [(current, True), *((arg, False) for arg in reversed(current.args))]
    return list(done)


def cost(root: Node) -> float:
    return sum(2 * len(n.value) - 2 if n.op == "poly" else _COSTS.get(n.op, _FUNCTION_COST) for n in in_order(root))


def substitute(form: Form, inputs: Mapping[str, Node]) -> Form:
    """The same form, fed from other nodes."""

    def fed(root: Node) -> Node:
        return substitute(Form(root), inputs).root

    def replacement(n: Node, args: list[Node]) -> Node | None:
        if n.op != "near":
            return inputs.get(n.value) if n.op == "input" else None
        gap, conditions, distance = n.value
        return near(args[0], Mark(gap, tuple(map(fed, conditions)), distance and fed(distance)))

    return rebuilt(form, replacement)


def rebuilt(form: Form, replacement: Callable[[Node, list[Node]], Node | None]) -> Form:
    """From the inputs up, with each node replaced where `replacement(node, its new arguments)` offers another."""
    images: dict[Node, Node] = {}
    for n in in_order(form.root):
        args = [images[arg] for arg in n.args]
        images[n] = replacement(n, args) or (node(n.op, *args, value=n.value) if args else n)
    return Form(images[form.root], {images[n]: name for n, name in form.names.items() if n in images}, form.notes)


def explained(form: Form, is_hurried: bool = False) -> Form:
    notes = (note if isinstance(note, str) else "" if is_hurried else note() for note in form.notes)
    return Form(form.root, form.names, tuple(dict.fromkeys(filter(None, notes))))


def unmarked(form: Form) -> Form:
    def plain(n: Node, args: list[Node]) -> Node | None:
        return args[0] if n.op == "near" else node("where", *args) if n.op == "either" else None

    return rebuilt(form, plain)


def combine(root: Node, parts: Iterable[Form], *notes: str | Callable[[], str]) -> Form:
    """A form built from others, which keeps their names and notes."""
    parts = list(parts)
    names = {n: name for part in parts for n, name in part.names.items()}
    return Form(root, names, tuple(dict.fromkeys([*(note for part in parts for note in part.notes), *notes])))
