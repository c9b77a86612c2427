"""Compensated arithmetic: each value is a float and a correction, which together hold about 78 bits.

It serves a sum that cancels where no conditioning excuses it and no identity helps. Every product whose rounding
matters is exact, so a compiler that fuses it with a sum changes nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from foundsym.program.nodes import UNPROVED, ZERO, Form, Node, constant, in_order, near, node

_SPLITTER = constant(2**27)  # Veltkamp's: it leaves 26 bits, so the product of two such halves is exact


class _Pair(NamedTuple):
    value: Node
    correction: Node = ZERO


def compensated(root: Node) -> Form | None:
    """The same steps with their corrections; None if it has any but arithmetic, square roots and extremes."""
    pairs: dict[Node, _Pair] = {}
    for n in in_order(root):
        if n.op in ("input", "const"):
            pairs[n] = _Pair(constant(n.value), constant(n.rest)) if n.rest else _Pair(n)
        elif n.op in _RULES:
            pairs[n] = _RULES[n.op](*(pairs[arg] for arg in n.args))
        else:
            return None
    return Form(near(_plus(*pairs[root]), UNPROVED), notes=("In compensated arithmetic, since its terms cancel",))


def _plus(*terms: Node) -> Node:
    total = ZERO
    for term in terms:
        if term is not ZERO:
            total = term if total is ZERO else node("add", total, term)
    return total


def _times(a: Node, b: Node) -> Node:
    return ZERO if ZERO in (a, b) else node("mul", a, b)


def _halves(x: Node) -> tuple[Node, Node]:
    if x.op == "const":
        scaled = x.value * _SPLITTER.value + x.value
        high = scaled - (scaled - x.value)
        return constant(high), constant(x.value - high)
    shifted = node("add", node("mul", _SPLITTER, x), x)
    upper = node("sub", shifted, node("sub", shifted, x))
    return upper, node("sub", x, upper)


def _negate(a: _Pair) -> _Pair:
    return _Pair(*(part if part is ZERO else node("neg", part) for part in a))


def _add(a: _Pair, b: _Pair) -> _Pair:
    """Knuth's TwoSum."""
    total = node("add", a.value, b.value)
    second = node("sub", total, a.value)
    lost = node("add", node("sub", a.value, node("sub", total, second)), node("sub", b.value, second))
    return _Pair(total, _plus(lost, a.correction, b.correction))


def _multiply(a: _Pair, b: _Pair) -> _Pair:
    """The product of the upper halves is exact. The rest is 2^-26 of it, so its own rounding does not matter."""
    (a_high, a_low), (b_high, b_low) = _halves(a.value), _halves(b.value)
    rest = _plus(_times(a_high, _plus(b_low, b.correction)), _times(_plus(a_low, a.correction), _plus(*b)))
    return _Pair(node("mul", a_high, b_high), rest)


def _residue(a: _Pair, b: _Pair, c: _Pair) -> Node:
    """a - b c"""
    return _plus(*_add(a, _negate(_multiply(b, c))))


def _divide(a: _Pair, b: _Pair) -> _Pair:
    quotient = node("div", _plus(*a), _plus(*b))
    return _Pair(quotient, node("div", _residue(a, _Pair(quotient), b), _plus(*b)))


def _root(a: _Pair) -> _Pair:
    """One step of Newton's method."""
    root = node("sqrt", _plus(*a))
    step = node("div", _residue(a, _Pair(root), _Pair(root)), node("add", root, root))
    return _Pair(root, node("where", node("eq", root, ZERO), ZERO, step))


def _pick(op: str, a: _Pair, b: _Pair) -> _Pair:
    if a.correction is ZERO and b.correction is ZERO:
        return _Pair(node(op, a.value, b.value))
    is_first = node("lt", _plus(*a), _plus(*b)) if op == "min" else node("lt", _plus(*b), _plus(*a))
    return _Pair(*(node("where", is_first, first, second) for first, second in zip(a, b, strict=True)))


_RULES: dict[str, Callable[..., _Pair]] = {
    "add": _add,
    "sub": lambda a, b: _add(a, _negate(b)),
    "neg": _negate,
    "mul": _multiply,
    "div": _divide,
    "sqrt": _root,
    "min": lambda a, b: _pick("min", a, b),
    "max": lambda a, b: _pick("max", a, b),
}
