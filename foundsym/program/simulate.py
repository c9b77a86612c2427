"""Running a graph in float64 with correctly rounded functions, so that every machine gets the same bits.

Special and complex functions are the libraries' own, since their error is too large to leave out.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from foundsym.program.nodes import ENDLESS, SPECIAL, Node, in_order

Floats = NDArray[np.float64]

# IEEE 754 fixes the result of each of these.
_EXACT: dict[str, Callable[..., Any]] = {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide, "neg": np.negative, "abs": np.abs,
    "sqrt": np.sqrt, "min": np.minimum, "max": np.maximum, "floor": np.floor, "where": np.where, "lt": np.less,
    "le": np.less_equal, "eq": np.equal, "ne": np.not_equal, "and": np.logical_and, "or": np.logical_or,
    "not": np.logical_not, "real": np.real, "imag": np.imag, "angle": np.angle, "conj": np.conj, "either": np.where,
    "near": lambda x: x,
}  # fmt: skip
_AT_MOST_ONE = ("sin", "cos", "tanh", "erf")
_EXACT_REST = 2.0**-20  # ULP: a library gets a value so near to a float, such as exp(0) or tanh(30)
_IN_ARB: dict[str, Callable[..., arb]] = {
    "pow": lambda x, y: x**y,
    "cbrt": lambda x: x.sgn() * abs(x).root(3),
    "hypot": lambda x, y: (x * x + y * y).sqrt(),
}
_IN_NUMPY: dict[str, Any] = {
    "pow": np.power,
    "erf": np.vectorize(math.erf, otypes=[float]),  # without the type, it refuses an empty array
    "erfc": np.vectorize(math.erfc, otypes=[float]),
}


class PoorLibrary(NamedTuple):
    """Functions that are as far off as `ulps` allows: away from zero or towards it, by one bit of their value."""

    ulps: Mapping[str, float]
    bit: int
    is_reversed: bool


def poor_libraries(ulps: Mapping[str, float]) -> list[PoorLibrary]:
    """A few that err in different ways. Each gives one value for one argument, as a real library does."""
    return [PoorLibrary(ulps, bit, is_reversed) for bit in (0, 1) for is_reversed in (False, True)]


def simulate(
    root: Node, values: dict[Node, Floats], is_quick: bool = False, library: PoorLibrary | None = None
) -> Floats:
    """The value of `root`. `values` holds the inputs, and keeps every node computed.

    With `is_quick` the functions are this machine's own, so the last bits must not matter. With a `library` they are
    that one's.
    """
    size = len(next(iter(values.values())))
    with np.errstate(all="ignore"):
        for n in in_order(root):
            if n not in values:
                args = [values[arg] for arg in n.args]
                if args:
                    values[n] = _operation(n, args, is_quick, library)
                else:
                    values[n] = np.full(size, n.value * (1 if n.op == "const" else 1j))
    return values[root]


def _operation(n: Node, args: list[Floats], is_quick: bool, library: PoorLibrary | None) -> Floats:
    if n.op == "exponent":
        [x] = args
        return np.where(x == 0, -ENDLESS, np.where(np.isinf(x), ENDLESS, np.frexp(x)[1]))
    if n.op == "scaled":
        return np.ldexp(args[0], np.clip(args[1], -2200, 2200).astype(np.int32))
    if n.op in _EXACT:
        return _EXACT[n.op](*args)
    if n.op == "poly":
        total = n.value[0]
        for coefficient in n.value[1:]:
            total = total * args[0] + coefficient
        return total
    if n.op in SPECIAL:
        return _special(n.op, args)
    result = (_IN_NUMPY.get(n.op) or getattr(np, n.op))(*args)
    if is_quick or np.iscomplexobj(result):
        return result
    ordinary = np.isfinite(result) & (result != 0) & np.isfinite(args).all(axis=0)
    rows = zip(*(arg[ordinary].tolist() for arg in args), strict=True)
    nearest, rests = np.reshape([_rounded(n.op, *row) for row in rows], (-1, 2)).T
    result[ordinary] = _spoilt(n.op, nearest, rests, library) if library else nearest
    return result


def _spoilt(op: str, nearest: Floats, rests: Floats, library: PoorLibrary) -> Floats:
    """The farthest floats that are within the library's error of the exact values, nearest + rests ULP."""
    size, rests, ulps = np.abs(nearest), rests * np.sign(nearest), library.ulps[op]
    goes_out = (size.view(np.int64) >> library.bit & 1) == library.is_reversed
    steps = np.where(goes_out, np.floor(rests + ulps), np.ceil(rests - ulps))
    moved = np.clip(size + steps * np.spacing(size), 0, 1 if op in _AT_MOST_ONE else sys.float_info.max)
    return np.where(abs(rests) < _EXACT_REST, nearest, np.copysign(moved, nearest))


def _special(op: str, args: list[Floats]) -> Floats:
    from scipy import special

    if op in ("si", "ci"):
        return special.sici(*args)[op == "ci"]
    return getattr(special, op.removeprefix("c"))(*args)


@lru_cache(maxsize=200_000)
def _rounded(op: str, *args: float) -> tuple[float, float]:
    """The nearest float to a function's value, and the rest in ULP."""
    bits = 90
    while True:
        with ctx.workprec(bits):
            value = (_IN_ARB.get(op) or getattr(arb, op))(*map(arb, args))
            if value.rel_accuracy_bits() >= 80 or bits > 2000:
                nearest = float(value)
                return nearest, float((value - nearest) / math.ulp(nearest))
        bits *= 4
