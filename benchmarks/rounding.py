"""Prove bounds for random programs, and try to contradict them in mpmath.

Each program runs with functions as poor as its back end's table allows, at points that are aimed at its switches,
the ends of its ranges and the worst boxes of its proof. The exact values are made here, from the formula alone.
Usage: python benchmarks/rounding.py [--programs N] [--seed FIRST]
"""

import argparse
import math
import operator
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from mpmath import mp, mpf
from sympy.codegen.cfunctions import expm1, log1p

from foundsym import Variable
from foundsym.program.crowds import inputs_of
from foundsym.program.lower import lower
from foundsym.program.nodes import Node
from foundsym.program.simulate import poor_libraries, simulate
from foundsym.program.wide import Reach, within_reach
from foundsym.roundoff.bounds import Proof, prove
from foundsym.roundoff.library import LIBRARIES
from foundsym.sampling.boxes import inputs_in_box
from foundsym.sampling.columns import draw_columns
from foundsym.sampling.switches import beside_switches
from foundsym.support.deadline import attempt
from foundsym.support.host import isolated

R, oo = sp.Rational, sp.oo
RANGES = [
    (0, 1), (1, oo), (0, oo), (-3, 3), (0.5, 2), (-oo, oo), (1e-3, 1e3), (-1, 0), (-oo, -2), (0.1, 0.7), (0, sp.pi / 2),
    (1, 1e9), (0, 1e-300), (1e-320, 1e-305), (1e150, 1e308), (-0.9, 0.9), (2, 25), (0, 700), (-1e7, -1e5),
]  # fmt: skip
NUMBERS = [1, 1, 2, 3, -1, R(1, 2), R(3, 10), R(1, 10), R(-7, 3), sp.pi, R(1, 10**8), R(1, 10**200), 10**200]
NUMBERS += [R(1, 10**315), 1 + R(1, 10**40), 10**310]
EXPONENTS = [2, 2, 3, -1, -2, 13, -15, R(1, 3), R(3, 4), R(4, 5), R(-3, 2), R(123, 1000), R(633, 10), 100, sp.sqrt(2)]
UNARY = [
    sp.sqrt, sp.cbrt, sp.exp, expm1, sp.log, log1p, sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan, sp.acot, sp.sinh,
    sp.cosh, sp.tanh, sp.asinh, sp.acosh, sp.atanh, sp.erf, sp.erfc, sp.Abs, sp.sign, sp.floor,
]  # fmt: skip
BINARY = [
    sp.Add, sp.Add, sp.Mul, sp.Mul, operator.sub, operator.sub, operator.truediv, sp.Min, sp.Max, sp.atan2, sp.Pow,
    lambda a, b: sp.sqrt(a**2 + b**2),
]  # fmt: skip
ORDERS = [sp.Lt, sp.Le, sp.Gt, sp.Ge]
STEPS = 2500  # of a proof: most that succeed at all need fewer
BACKENDS = ["numpy", "c", "numba"]
EFFORT = 0.2  # for building one program
MOST_BITS = 16_000


class Program(NamedTuple):
    expr: sp.Expr
    variables: tuple[Variable, ...]
    requires: tuple[sp.Basic, ...]
    root: Node
    reach: Reach
    backend: str


class Finding(NamedTuple):
    """`ratio` is the largest error over what the bound allows, among `points` inputs."""

    seed: int
    program: Program
    ulps: float
    points: int
    ratio: float
    at: tuple[float, ...]


def random_formula(rng: random.Random, variables: Sequence[Variable], depth: int) -> sp.Expr:
    if not depth:
        return rng.choice(variables) if rng.random() < 0.7 else sp.S(rng.choice(NUMBERS))

    def part() -> sp.Expr:
        return random_formula(rng, variables, rng.randrange(depth))

    kind, first = rng.random(), part()
    if kind < 0.15:
        return sp.Piecewise((first, random_condition(rng, variables, depth)), (part(), True))
    if not first.free_symbols:  # SymPy would work out a power or a function of it, however large
        return first + part() if kind < 0.5 else first * part()
    if kind < 0.27:
        return first ** rng.choice(EXPONENTS)
    if kind < 0.57:
        return rng.choice(UNARY)(first)
    function, second = rng.choice(BINARY), part()
    return function(first, rng.choice(variables) if function is sp.Pow and second.is_number else second)


def random_condition(rng: random.Random, variables: Sequence[Variable], depth: int) -> sp.Basic:
    sides = (random_formula(rng, variables, rng.randrange(min(depth, 3))) for _ in range(2))
    comparison = rng.choice([*ORDERS, *ORDERS, sp.Eq, sp.Ne])(*sides)
    if rng.random() < 0.15:
        return rng.choice([sp.And, sp.Or])(comparison, random_condition(rng, variables, 1))
    return comparison


def draw_program(rng: random.Random) -> Program | None:
    variables = tuple(
        Variable(name, rng.choice([-5, 0, 1]), 40, integer=True)
        if rng.random() < 0.1
        else Variable(name, *rng.choice(RANGES), ends=rng.choice(["[]", "[]", "()"]))
        for name in "xyz"[: rng.choice([1, 2, 2, 3])]
    )
    expr = random_formula(rng, variables, rng.choice([3, 4, 5]))
    order = rng.choice(ORDERS)(*(random_formula(rng, variables, rng.randrange(2)) for _ in range(2)))
    requires = (order,) if rng.random() < 0.15 and order.free_symbols else ()
    is_real = not sp.Tuple(expr, *requires).has(sp.I, sp.zoo, sp.nan, oo, -oo, sp.re, sp.im, sp.arg)
    if not (is_real and expr.free_symbols and expr.count_ops() > 1):
        return None
    is_careful, limit = rng.random() < 0.3, rng.choice([math.inf, math.inf, 2.0**50, 0.0])
    reach = Reach(limit, is_nudged=limit < math.inf and rng.random() < 0.3)
    for condition in requires:
        lower(condition)
    return Program(expr, variables, requires, lower(expr, careful=is_careful), reach, rng.choice(BACKENDS))


def random_program(seed: int) -> Program:
    """The first that SymPy can build: it may meet a complex number or a pole, or not end its search for a sign."""
    programs = (attempt(EFFORT, partial(draw_program, random.Random(f"{seed}/{turn}"))) for turn in count())
    return next(filter(None, programs))


def _power(base: Any, exponent: Any) -> Any:
    if base and abs(exponent * mp.log(abs(base))) > 2.0**1000:
        raise OverflowError
    return base**exponent


def _erfc(x: Any) -> Any:
    if x > 1e6:
        raise OverflowError
    return mp.erfc(max(x, -1e6))


IN_MPMATH: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *terms: mp.fsum(terms), sp.Mul: lambda *factors: mp.fprod(factors), sp.Pow: _power,
    sp.Abs: abs, sp.Min: min, sp.Max: max, sp.erf: lambda x: mp.erf(max(-1e6, min(x, 1e6))), sp.erfc: _erfc,
    sp.Lt: operator.lt, sp.Le: operator.le, sp.Gt: operator.gt, sp.Ge: operator.ge, sp.Eq: operator.eq,
    sp.Ne: operator.ne, sp.And: lambda *parts: all(parts), sp.Or: lambda *parts: any(parts), sp.Not: operator.not_,
    sp.ITE: lambda condition, first, second: first if condition else second,
    sp.acot: lambda x: mp.atan(1 / x) if x else mp.pi / 2,
    sp.atan2: lambda y, x: mp.atan2(y, x) if x or y else mp.nan,
}  # fmt: skip


def evaluate(expr: sp.Basic, point: dict[sp.Symbol, Any]) -> Any:
    """The value in mpmath. Raises ArithmeticError where it has no real one, or is too large to find."""
    if expr in (sp.true, sp.false):
        return bool(expr)
    if expr.is_Symbol:
        return point[expr]
    if expr.is_Atom:
        return mpf(expr.p) / expr.q if expr.is_Rational else +{sp.pi: mp.pi, sp.E: mp.e}[expr]
    if isinstance(expr, sp.Piecewise):
        return evaluate(next(branch for branch, condition in expr.args if evaluate(condition, point)), point)
    args = [evaluate(arg, point) for arg in expr.args]
    if type(expr) not in (*IN_MPMATH, sp.log, log1p, sp.atan, sp.asinh, sp.sign) and abs(args[0]) > mpf(2) ** 2200:
        raise OverflowError
    value = (IN_MPMATH.get(type(expr)) or getattr(mp, type(expr).__name__))(*args)
    if isinstance(value, mp.mpc) or not mp.isfinite(value):
        raise ArithmeticError
    return value


def error_ratio(program: Program, ulps: float, sample: Sequence[float], values: Sequence[float], bits: int) -> float:
    """The worst error of the `values` over what docs/trust.md lets a bound of `ulps` mean."""
    with mp.workprec(bits):
        point = dict(zip(program.variables, map(mpf, sample), strict=True))
        if not all(evaluate(condition, point) for condition in program.requires):
            raise ArithmeticError
        exact = evaluate(program.expr, point)
        if abs(exact) >= 2.0**1018:
            values = [got for got in values if not got * mp.sign(exact) >= 2.0**1018]
        error = max((abs(got - exact) if math.isfinite(got) else mp.inf for got in values), default=0)
        underflow = mpf(2) ** (-1018 if abs(exact) < sys.float_info.min else -1070)
        ratio = error / (ulps * abs(exact) / 2**53 + underflow)
        if ratio > 1:
            ratio = min(ratio, error / (ulps * conditioning(program, point, exact) / 4 / 2**53 + underflow))
        return float(ratio)


def conditioning(program: Program, point: dict[sp.Symbol, Any], exact: Any) -> Any:
    """The sum of |x df/dx| over the real arguments that are not on an end. A jump does not count."""
    step, total = mpf(2) ** -(mp.prec // 2), mp.zero
    for variable, x in point.items():
        if not variable.integer and float(x) not in (float(variable.low), float(variable.high)):
            moved = (evaluate(program.expr, point | {variable: x * (1 + way * step)}) for way in (1, -1))
            low, high = sorted(abs(value - exact) / step for value in moved)
            total += high if high < (low + abs(exact) + 1) * 2 ** (mp.prec // 4) else low
    return total


def aimed_points(program: Program, proof: Proof, seed: int) -> list[tuple[float, ...]]:
    variables = program.variables
    drawn = list(map(tuple, draw_columns(variables, {}, 40, seed).T.tolist()))
    switches = beside_switches(program.expr, variables, (), drawn[:12]) if program.expr.count_ops() < 40 else []
    ends = [{*v.bounds, 0.0, math.nextafter(*v.bounds), 5e-324, sys.float_info.max} for v in variables]
    corners = sorted(product(*ends))
    boxes = [sample for box in proof.worst for sample in inputs_in_box(box, variables, 2)]

    def is_inside(sample: tuple[float, ...]) -> bool:
        pairs = zip(variables, sample, strict=True)
        return all(v.bounds[0] <= x <= v.bounds[1] and math.isfinite(x) and not (v.integer and x % 1) for v, x in pairs)

    corners = list(filter(is_inside, corners))
    corners = random.Random(seed).sample(corners, min(len(corners), 16))
    return list(filter(is_inside, dict.fromkeys([*drawn, *switches[:80], *corners, *boxes])))


@isolated()
def examine(seed: int) -> Finding:
    program = random_program(seed)
    root, library = program.root, LIBRARIES[program.backend]
    proof = prove(root, program.variables, program.requires, program.reach, library, STEPS, program.expr)
    samples = aimed_points(program, proof, seed) if proof.ulps < math.inf else []
    if not samples:
        return Finding(seed, program, proof.ulps, 0, 0, ())
    whole, columns = within_reach(root, program.variables, program.reach), np.array(samples).T + 0.0
    runs = [
        simulate(whole, inputs_of(program.variables, columns), library=poor) for poor in poor_libraries(library.ulps)
    ]
    ratios = []
    for sample, values in zip(samples, np.transpose(runs).tolist(), strict=True):
        bits = 300 + 2 * max(abs(math.frexp(x)[1]) for x in sample)
        try:
            ratio = error_ratio(program, proof.ulps, sample, values, bits)
            if ratio > 1:  # perhaps mpmath's own digits cancelled
                ratio = error_ratio(program, proof.ulps, sample, values, MOST_BITS)
        except ArithmeticError:
            continue
        ratios.append((ratio, sample))
    return Finding(seed, program, proof.ulps, len(ratios), *max(ratios, default=(0, ())))


def findings(first: int, wanted: int) -> Iterator[Finding]:
    """One for each seed from `first`, until `wanted` programs have a bound that was tried at some point."""
    for seed in count(first):
        if not wanted:
            return
        found = examine(seed)
        wanted -= found.points > 0
        yield found


def has_condition(program: Program) -> bool:
    return bool(program.requires) or program.expr.has(sp.Piecewise, sp.sign, sp.floor, sp.Min, sp.Max)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=2000, help="how many must have a bound")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    results = []
    for found in findings(options.seed, options.programs):
        results.append(found)
        if found.ratio > 1:
            print(
                f"seed {found.seed}: {found.program.expr} is {found.ratio:.3g} times its bound off at {found.at}",
                flush=True,
            )
    tried = [found for found in results if found.points]
    print(
        f"{len(results)} programs, {len(tried)} with a bound that was tried "
        f"({sum(has_condition(found.program) for found in tried)} with conditions), "
        f"at {sum(found.points for found in tried)} points; "
        f"the worst error is {max(found.ratio for found in tried):.3f} of its bound; "
        f"{sum(found.ratio > 1 for found in tried)} contradicted"
    )
    return int(any(found.ratio > 1 for found in tried))


if __name__ == "__main__":
    sys.exit(main())
