"""The derivative of a program, as a program. It gives the conditioning next to a true zero."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, partial

from foundsym.program.nodes import ONE, ZERO, Node, argument, constant, gap_of, in_order, node

_UNKNOWN = constant(math.nan)
_TWO_OVER_ROOT_PI = constant(2 / math.sqrt(math.pi), 2.0**-51)  # with two ULP for its rounding
_add, _div = partial(node, "add"), partial(node, "div")


def _mul(a: Node, b: Node) -> Node:
    return ZERO if ZERO in (a, b) else node("mul", a, b)


# Given the argument and the value.
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "neg": lambda x, y: constant(-1),
    "abs": lambda x, y: node("where", node("lt", x, ZERO), constant(-1), ONE),
    "sqrt": lambda x, y: _div(constant(0.5), y),
    "cbrt": lambda x, y: _div(y, _mul(constant(3), x)),
    "exp": lambda x, y: y,
    "expm1": lambda x, y: node("exp", x),
    "log": lambda x, y: _div(ONE, x),
    "log1p": lambda x, y: _div(ONE, _add(ONE, x)),
    "sin": lambda x, y: node("cos", x),
    "cos": lambda x, y: node("neg", node("sin", x)),
    "tan": lambda x, y: _add(ONE, _mul(y, y)),
    "atan": lambda x, y: _div(ONE, _add(ONE, _mul(x, x))),
    "sinh": lambda x, y: node("cosh", x),
    "cosh": lambda x, y: node("sinh", x),
    "erf": lambda x, y: _mul(_TWO_OVER_ROOT_PI, node("exp", node("neg", _mul(x, x)))),
    "erfc": lambda x, y: node("neg", _SLOPES["erf"](x, y)),
}


@cache
def scaled_slope(root: Node, name: str) -> Node:
    """The program for x df/dx, where x is the input `name`. What is not known is NaN, which has no bound."""
    slopes: dict[Node, Node] = {argument(name): argument(name)}
    for n in in_order(root):
        inner = [slopes[arg] for arg in n.args]
        if n.op == "near" and gap_of(n):  # an approximation need not keep the slope, even if it is a constant
            slopes[n] = _UNKNOWN
        elif all(each is ZERO for each in inner):
            slopes.setdefault(n, ZERO)
        else:
            slopes[n] = _slope(n, inner)
    return slopes[root]


def _sum(a: Node, b: Node) -> Node:
    return a if b is ZERO else b if a is ZERO else _add(a, b)


def _slope(n: Node, inner: list[Node]) -> Node:
    x, y, dx, dy = n.args[0], n.args[-1], inner[0], inner[-1]
    if n.op in ("where", "either"):
        return node(n.op, x, *inner[1:])
    if n.op in ("min", "max"):
        return node("where", node("le", x, y), *(inner if n.op == "min" else inner[::-1]))
    if n.op in ("add", "sub"):
        return _sum(dx, dy if n.op == "add" else _mul(constant(-1), dy))
    if n.op == "mul":
        return _sum(_mul(dx, y), _mul(x, dy))
    if n.op == "div":
        return _div(_sum(dx, _mul(node("neg", n), dy)), y)
    if n.op == "pow" and y.op == "const":
        return _mul(_mul(y, n), _div(dx, x))
    if n.op == "near":
        return dx
    return _mul(_SLOPES[n.op](x, n), dx) if n.op in _SLOPES else _UNKNOWN
