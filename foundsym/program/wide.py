"""The same program with no overflow or underflow on the way: each value is a mantissa and a separate exponent.

Arithmetic rounds just as before. It is several times slower, so a kernel uses it only for inputs past its `Reach`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from functools import lru_cache, partial, reduce
from typing import NamedTuple

from foundsym.model import Variable
from foundsym.program.nodes import (
    COMPLEX,
    ENDLESS,
    ZERO,
    Form,
    Node,
    argument,
    constant,
    cost,
    in_order,
    node,
    unmarked,
)

_TINY, _HUGE = 1e-150, 1e150  # past these, the first term of a function's series or asymptote is exact
_LARGEST_EXP = 700.0  # of an argument that exp takes as it is
LN2_HIGH, LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the first has 32 bits, so its multiples are exact
_MOST_DRIFT = 200  # binades that a mantissa may stray from 1
_MOST_COST = 3500  # of a program; past that the wide one would run to thousands of lines
_EULER = 0.5772156649015329
_NUDGE = 20_000  # binades: where "next to zero" and "next to infinity" lie
_SLOPES_AT_ZERO = dict.fromkeys(("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "log1p", "expm1"), 1.0)
_SLOPES_AT_ZERO |= {"erf": 2 / math.sqrt(math.pi), "j1": 0.5, "i1": 0.5, "i1e": 0.5}


class Reach(NamedTuple):
    """Inputs from 1/limit to limit in size are ordinary, and the others take the wide program.

    So does zero if `is_nudged`. Then zero and infinity stand for values next to them, which gives a limit.
    """

    limit: float = math.inf
    is_nudged: bool = False

    @property
    def least(self) -> float:
        return 1 / self.limit if self.limit else math.inf


UNLIMITED = Reach()


class _Wide(NamedTuple):
    """mantissa 2^exponent"""

    mantissa: Node
    exponent: Node
    drift: int = 1


def can_widen(root: Node) -> bool:
    return cost(root) <= _MOST_COST and is_real(root)


def is_real(root: Node) -> bool:
    return not any(n.op in COMPLEX for n in in_order(root))


def is_ordinary(variables: Collection[Variable], reach: Reach) -> Node:
    """The condition on the inputs."""
    conditions = []
    for variable in variables:
        x = argument(variable.name)
        size = x if variable.low >= 0 else node("abs", x)
        is_sizeable = node("le", constant(reach.least), size)
        is_sizeable = is_sizeable if reach.is_nudged else node("or", is_sizeable, node("eq", x, ZERO))
        conditions.append(node("and", is_sizeable, node("le", size, constant(reach.limit))))
    return reduce(partial(node, "and"), conditions)


def is_usual(variables: Collection[Variable], reach: Reach) -> Node:
    """Whether the inputs are in their ranges and ordinary too, in as few comparisons as will do."""
    conditions = []
    for variable in variables:
        x, (low, high) = argument(variable.name), variable.bounds
        least = reach.least if reach.limit < math.inf else 0.0
        low, high = max(low, -reach.limit), min(high, reach.limit)
        has_zero = low <= 0 <= high and not reach.is_nudged
        is_sizeable = node("le", constant(max(low, least)), x if low >= 0 else node("abs", x))
        is_sizeable = node("or", is_sizeable, node("eq", x, ZERO)) if has_zero and least else is_sizeable
        conditions += [node("le", constant(low), x)] * (low < 0) + [is_sizeable] * (low >= 0 or least > 0)
        conditions += [node("le", x, constant(high))] * (high < math.inf)
    return reduce(partial(node, "and"), conditions)


def within_reach(root: Node, variables: tuple[Variable, ...], reach: Reach) -> Node:
    """What a kernel does as a whole, in one graph."""
    if reach.limit == math.inf:
        return root
    wide = widened(root, variables, reach.is_nudged)
    return node("where", is_ordinary(variables, reach), root, wide) if reach.limit else wide


@lru_cache(maxsize=2000)
def widened(root: Node, variables: tuple[Variable, ...], is_nudged: bool = False) -> Node:
    root = unmarked(Form(root)).root
    values = {
        argument(v.name): _nudged(v, k) if is_nudged else _split(argument(v.name)) for k, v in enumerate(variables)
    }
    never_negative = {argument(v.name) for v in variables if v.low >= 0}
    for n in in_order(root):
        if _is_never_negative(n, never_negative):
            never_negative.add(n)
        if n.op != "input":
            value = _operation(n, [values[arg] for arg in n.args])
            may_cancel = n.op == "sub" or (n.op == "add" and n not in never_negative)
            values[n] = _normalised(value) if may_cancel or value.drift > _MOST_DRIFT else value
    return _narrow(values[root])


def _is_never_negative(n: Node, known: set[Node]) -> bool:
    if n.op == "const":
        return bool(n.value >= 0)
    if n.op in ("add", "mul", "div"):
        return known.issuperset(n.args) or (n.op != "add" and n.args[0] is n.args[1])
    return n.op in ("abs", "sqrt", "exp", "hypot") or (n.op == "pow" and n.args[0] in known)


def _operation(n: Node, args: list[_Wide]) -> _Wide:
    if n.op == "const":
        return _number(n.value)
    if n.op in ("and", "or", "not"):
        return _Wide(node(n.op, *(arg.mantissa for arg in args)), ZERO)
    if n.op in ("lt", "le", "eq", "ne"):
        return _Wide(_compared(n.op, *args), ZERO)
    if n.op == "where":
        return _chosen(args[0].mantissa, *args[1:])
    if n.op in ("neg", "abs"):
        return args[0]._replace(mantissa=node(n.op, args[0].mantissa))
    if n.op in ("add", "sub", "hypot"):
        first, second, exponent = _aligned(*args)
        return _Wide(node(n.op, first, second), exponent, max(arg.drift for arg in args) + 1)
    if n.op == "pow":
        return _power(args[0], n.args[1], args[1])
    if n.op in _RULES:
        return _RULES[n.op](*args)
    narrow = [_narrow(arg) for arg in args]
    if n.op in ("sin", "cos"):  # past the largest float only their bound matters
        narrow = [_clamped(narrow[0], 1e308)]
    value = _split(node(n.op, *narrow, value=n.value))
    if n.op in _SLOPES_AT_ZERO:
        tangent = args[0]._replace(mantissa=node("mul", constant(_SLOPES_AT_ZERO[n.op]), args[0].mantissa))
        value = _chosen(node("lt", node("abs", narrow[0]), constant(_TINY)), tangent, value)
    if n.op in _POLES:
        value = _chosen(node("lt", narrow[0], constant(_TINY)), _POLES[n.op](args[0]), value)
    if n.op in _ASYMPTOTES:
        start, asymptote = _ASYMPTOTES[n.op]
        size = narrow[0] if n.op == "expm1" else node("abs", narrow[0])
        value = _chosen(node("lt", constant(start), size), asymptote(args[0]), value)
    return value


def _number(value: float) -> _Wide:
    if not value or math.isinf(value):
        return _Wide(constant(value), constant(ENDLESS if value else -ENDLESS))
    mantissa, exponent = math.frexp(value)
    return (
        _Wide(constant(value), ZERO, abs(exponent))
        if abs(exponent) < 20
        else _Wide(constant(mantissa), constant(exponent))
    )


def _split(x: Node) -> _Wide:
    exponent = node("exponent", x)
    return _Wide(node("scaled", x, node("neg", exponent)), exponent)


def nudge_of(number: int) -> int:
    """The binades at which a variable's zero and infinity are taken to lie. Each goes at a pace of its own."""
    return _NUDGE + 3001 * number


def _nudged(variable: Variable, number: int) -> _Wide:
    x, pace = argument(variable.name), nudge_of(number)
    value, (low, high) = _split(x), variable.bounds
    if low <= 0 <= high:
        value = _chosen(node("eq", x, ZERO), _Wide(constant(1 if high else -1), constant(-pace)), value)
    if math.inf in (-low, high):
        endless = _Wide(_clamped(x, 1.0), constant(pace))
        value = _chosen(node("eq", node("abs", x), constant(math.inf)), endless, value)
    return value


def _narrow(x: _Wide) -> Node:
    return _scaled(x.mantissa, x.exponent)


def _scaled(x: Node, exponent: Node) -> Node:
    if exponent is ZERO:
        return x
    is_own = x.op == "scaled" and exponent.op == "exponent" and x.args[0] is exponent.args[0]
    return x.args[0] if is_own and x.args[1] is node("neg", exponent) else node("scaled", x, exponent)


def _normalised(x: _Wide) -> _Wide:
    mantissa, exponent, _ = _split(x.mantissa)
    return _Wide(mantissa, _plus(x.exponent, exponent))


def _plus(a: Node, b: Node) -> Node:
    return a if b is ZERO else b if a is ZERO else node("add", a, b)


def _minus(a: Node, b: Node) -> Node:
    return ZERO if a is b else a if b is ZERO else node("neg", b) if a is ZERO else node("sub", a, b)


def _clamped(x: Node, most: float) -> Node:
    return node("min", node("max", x, constant(-most)), constant(most))


def _aligned(a: _Wide, b: _Wide) -> tuple[Node, Node, Node]:
    """Both mantissas at the larger exponent, and that."""
    top = a.exponent if a.exponent is b.exponent else node("max", a.exponent, b.exponent)
    return _scaled(a.mantissa, _minus(a.exponent, top)), _scaled(b.mantissa, _minus(b.exponent, top)), top


def _compared(relation: str, a: _Wide, b: _Wide) -> Node:
    if ZERO in (a.mantissa, b.mantissa):
        return node(relation, a.mantissa, b.mantissa)
    return node(relation, *_aligned(a, b)[:2])


def _chosen(condition: Node, a: _Wide, b: _Wide) -> _Wide:
    mantissa, exponent = (x if x is y else node("where", condition, x, y) for x, y in zip(a[:2], b[:2], strict=True))
    return _Wide(mantissa, exponent, max(a.drift, b.drift))


def _times(a: _Wide, b: _Wide) -> _Wide:
    return _Wide(node("mul", a.mantissa, b.mantissa), _plus(a.exponent, b.exponent), a.drift + b.drift)


def _over(a: _Wide, b: _Wide) -> _Wide:
    return _Wide(node("div", a.mantissa, b.mantissa), _minus(a.exponent, b.exponent), a.drift + b.drift)


def _wear(power: float) -> int:
    """A power below 1 shrinks the exponent that marks a zero. Counted as drift, that is renewed before 25 bits go."""
    return math.ceil(-_MOST_DRIFT / 25 * math.log2(abs(power))) if 0 < abs(power) < 1 else 0


def _root(op: str, degree: int, x: _Wide) -> _Wide:
    share = node("floor", node("div", x.exponent, constant(degree)))
    left = node("sub", x.exponent, node("mul", constant(degree), share))
    return _Wide(node(op, node("scaled", x.mantissa, left)), share, x.drift + _wear(1 / degree))


def _exp_of(x: Node) -> _Wide:
    x = _clamped(x, ENDLESS / 16)
    twos = node("floor", node("div", x, constant(math.log(2))))
    rest = node("sub", node("sub", x, node("mul", constant(LN2_HIGH), twos)), node("mul", constant(LN2_LOW), twos))
    return _Wide(node("exp", rest), twos)


def _half_exp(x: _Wide) -> _Wide:
    return _times(_number(0.5), _exp_of(node("abs", _narrow(x))))


def _log_of(x: _Wide) -> Node:
    narrow = _narrow(x)
    is_plain = node("and", node("lt", constant(_TINY), narrow), node("lt", narrow, constant(_HUGE)))
    apart = node("add", node("log", x.mantissa), node("mul", constant(math.log(2)), x.exponent))
    return node("where", is_plain, node("log", narrow), apart)


def _log_of_twice(x: _Wide) -> _Wide:
    return _split(node("add", _log_of(x._replace(mantissa=node("abs", x.mantissa))), constant(math.log(2))))


def _over_root(factor: float, x: _Wide) -> _Wide:
    return _over(_number(factor), _root("sqrt", 2, x))


def _k0_at_zero(x: _Wide) -> _Wide:
    return _split(node("sub", constant(math.log(2) - _EULER), _log_of(x)))


def _with_sign_of(x: _Wide, size: _Wide) -> _Wide:
    return size._replace(
        mantissa=node("where", node("lt", x.mantissa, ZERO), node("neg", size.mantissa), size.mantissa)
    )


def _power(x: _Wide, y: Node, wide_y: _Wide) -> _Wide:
    if y.op != "const" or abs(y.value) > 64:
        # A power of zero goes by the sign of its exponent, which an underflow would lose.
        base, exponent = _narrow(x), node("where", node("eq", x.mantissa, ZERO), wide_y.mantissa, _narrow(wide_y))
        plain = node("pow", base, exponent)
        sizes = (node("and", node("lt", constant(1e-300), v), node("lt", v, constant(1e300))) for v in (base, plain))
        is_plain = reduce(partial(node, "or"), (node("and", *sizes), node("le", x.mantissa, ZERO)))
        return _chosen(is_plain, _split(plain), _exp_of(node("mul", _narrow(wide_y), _log_of(x))))
    x = _normalised(x) if x.drift > 8 else x
    coarse = round(y.value * 2**24) / 2**24  # so that its product with the exponent is exact
    exact = node("mul", constant(coarse), x.exponent)
    whole, power = node("floor", exact), node("pow", x.mantissa, y)
    fine = node("mul", constant(y.value - coarse + y.rest), _clamped(x.exponent, 1e6))
    factor = node("exp", node("mul", constant(math.log(2)), node("add", node("sub", exact, whole), fine)))
    return _Wide(node("mul", power, factor), whole, math.ceil(x.drift * abs(y.value)) + 1 + _wear(y.value))


def _angle(y: _Wide, x: _Wide) -> _Wide:
    value = node("atan2", *_aligned(y, x)[:2])
    is_slight = node("and", node("lt", node("abs", value), constant(_TINY)), node("lt", ZERO, x.mantissa))
    return _chosen(is_slight, _over(y, x), _split(value))


_RULES: dict[str, Callable[..., _Wide]] = {
    "mul": _times,
    "div": _over,
    "sqrt": partial(_root, "sqrt", 2),
    "cbrt": partial(_root, "cbrt", 3),
    "min": lambda a, b: _chosen(_compared("lt", a, b), a, b),
    "max": lambda a, b: _chosen(_compared("lt", a, b), b, a),
    "exp": lambda x: _exp_of(_narrow(x)),
    "log": lambda x: _split(_log_of(x)),
    "atan2": _angle,
}
_POLES: dict[str, Callable[[_Wide], _Wide]] = {
    "ellipkm1": lambda x: _split(node("sub", constant(math.log(4)), node("mul", constant(0.5), _log_of(x)))),
    **dict.fromkeys(("k0", "k0e"), _k0_at_zero),
    **dict.fromkeys(("k1", "k1e"), partial(_over, _number(1))),
}
# From what size of the argument, and what the function then is.
_ASYMPTOTES: dict[str, tuple[float, Callable[[_Wide], _Wide]]] = {
    **dict.fromkeys(("k0e", "k1e"), (_HUGE, partial(_over_root, math.sqrt(math.pi / 2)))),
    "i0e": (_HUGE, lambda x: _over_root((2 * math.pi) ** -0.5, x._replace(mantissa=node("abs", x.mantissa)))),
    "i1e": (_HUGE, lambda x: _with_sign_of(x, _ASYMPTOTES["i0e"][1](x))),
    "log1p": (_HUGE, _RULES["log"]),
    "acosh": (_HUGE, _log_of_twice),
    "asinh": (_HUGE, lambda x: _with_sign_of(x, _log_of_twice(x))),
    "expm1": (_LARGEST_EXP, _RULES["exp"]),
    "cosh": (_LARGEST_EXP, _half_exp),
    "sinh": (_LARGEST_EXP, lambda x: _with_sign_of(x, _half_exp(x))),
}
