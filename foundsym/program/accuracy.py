"""Exact values at sample points, and the error of floats against them."""

from __future__ import annotations

import cmath
import math
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from foundsym.model import Variable
from foundsym.model.formulas import written_out
from foundsym.model.hazards import Kind, hazards_in, is_complex_valued
from foundsym.program.crowds import inputs_of
from foundsym.program.nodes import ONE, ZERO, Node, in_order, node
from foundsym.program.simulate import Floats, poor_libraries, simulate
from foundsym.program.wide import Reach, within_reach
from foundsym.prover.faults import NoValue
from foundsym.sampling.floats import Sample, draw_samples
from foundsym.sampling.heat import first_terms
from foundsym.sampling.landmarks import landmarks
from foundsym.sampling.values import is_singular_at, value_at
from foundsym.support.deadline import checkpoint

EPSILON = sys.float_info.epsilon
_ILL_CONDITIONED = 4
_LIMITS_PER_FACE = 4
_TO_A_JUMP = (1, -1, 4, -4, 16, -16, 64, -64)  # floats from a point at which the value is looked at


@dataclass(frozen=True)
class Accuracy:
    """The worst error over `points` inputs, in ULP, and where it is.

    ulps        is divided by the condition number where that exceeds 4, as it does near a true zero
    plain       has no such allowance
    unresolved  counts the further inputs at which no reference value could be had
    """

    ulps: float
    at: dict[str, float]
    plain: float
    points: int
    plain_at: dict[str, float] = field(default_factory=dict)
    unresolved: int = 0

    @property
    def where(self) -> str:
        return _place(self.at)

    @property
    def plain_where(self) -> str:
        return _place(self.plain_at)


def _place(point: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in point.items())


def worst_of(accuracies: Sequence[Accuracy]) -> Accuracy:
    """The worst of each figure, as for the entries of a matrix."""
    plainest = max(accuracies, key=lambda each: each.plain)
    unresolved = max(each.unresolved for each in accuracies)
    worst = max(accuracies, key=lambda each: each.ulps)
    return replace(worst, plain=plainest.plain, plain_at=plainest.plain_at, unresolved=unresolved)


class Reference:
    """An expression's exact values at a growing set of points. Points with no real value are set aside."""

    def __init__(
        self, expr: sp.Expr, variables: Sequence[Variable], samples: Iterable[Sample], requires: Sequence[sp.Basic] = ()
    ) -> None:
        self.expr, self.variables, self.requires = expr, tuple(variables), tuple(requires)
        self.samples: list[Sample] = []
        self.undefined: list[Sample] = []
        self.reach = Reach()  # of the programs that it runs
        self._on_faces: Counter[object] = Counter()
        self.extend(samples)

    def extend(self, samples: Iterable[Sample]) -> None:
        known = {*self.samples, *self.undefined}
        for sample in dict.fromkeys(samples):
            checkpoint()
            if sample not in known and not self._is_one_limit_too_many(sample):
                defined = exact_value(self.expr, self.variables, sample) is not None
                (self.samples if defined else self.undefined).append(sample)
        values = [exact_value(self.expr, self.variables, sample) for sample in self.samples]
        kind = complex if is_complex_valued(self.expr) else float
        self.high = np.array([kind(value) for value in values])
        self._low = np.array(
            [kind(v - h) if cmath.isfinite(h) else 0.0 for v, h in zip(values, self.high.tolist(), strict=True)]
        )
        self.columns = np.array(self.samples, dtype=float).reshape(-1, len(self.variables)).T
        self._values = inputs_of(self.variables, self.columns)
        self._quick_values = dict(self._values)

    def _is_one_limit_too_many(self, sample: Sample) -> bool:
        """A limit costs as much as a hundred values, and a few of them show what a form does on a face."""
        faces = [(v, x) for v, x in zip(self.variables, sample, strict=True) if x == 0 or math.isinf(x)]
        if not faces or not is_singular_at(self.expr, dict(zip(self.variables, sample, strict=True))):
            return False
        self._on_faces[key := tuple(faces)] += 1
        return self._on_faces[key] > _LIMITS_PER_FACE

    def run(self, root: Node) -> Floats:
        checkpoint()
        return simulate(within_reach(root, self.variables, self.reach), self._values)

    def run_quickly(self, root: Node) -> Floats:
        return simulate(root, self._quick_values, is_quick=True)

    def is_true(self, condition: Node) -> np.ndarray:
        return self.run(node("where", condition, ONE, ZERO)) == 1

    def errors(self, got: Floats, unit: str = "epsilon") -> Floats:
        """Relative error in units of 2^-52, or in "ulp". Below the normal range only the size must be right."""
        size = np.maximum(np.abs(self.high), sys.float_info.min)
        with np.errstate(all="ignore"):
            gap = np.abs((got - self.high) - self._low)
            errors = gap / np.spacing(size) if unit == "ulp" else gap / size / EPSILON
            underflow = (np.abs(self.high) < sys.float_info.min) & (np.abs(got) <= sys.float_info.min)
        errors[underflow | (got == self.high) & np.isinf(got)] = 0
        return np.nan_to_num(errors, nan=np.inf, posinf=np.inf)

    def forgiven(self, got: Floats, above: float, unit: str = "epsilon", excuses_ends: bool = True) -> Floats:
        """The errors, those over `above` judged by the conditioning.

        A kernel is rated without `excuses_ends`: an argument on an end of its range is then taken as exact.
        """
        errors = self.errors(got, unit)
        for index in np.flatnonzero(errors > above).tolist():
            errors[index] = self._judged(index, got[index].item(), errors[index], excuses_ends)
        return errors

    def _judged(self, index: int, got: complex, error: float, excuses_ends: bool) -> float:
        """The error at one point, in units of how far the exact value moves with the inputs."""
        exact = self.high[index].item()
        if not (cmath.isfinite(got) and cmath.isfinite(exact)):
            return error
        slack = _sensitivity(self.expr, self.variables, self.samples[index], excuses_ends)
        return min(error, abs(got - exact) / slack) if slack > _ILL_CONDITIONED * EPSILON * abs(exact) else error

    def worst_values(self, root: Node, ulps: Mapping[str, float]) -> Floats:
        """At each point, the worst value of the program when its functions err by up to `ulps`."""
        whole, ways = within_reach(root, self.variables, self.reach), [self.run(root)]
        if any(n.op in ulps for n in in_order(whole)):
            for library in poor_libraries(ulps):
                checkpoint()
                ways.append(simulate(whole, inputs_of(self.variables, self.columns), library=library))
        return np.choose(np.argmax([self.errors(way) for way in ways], axis=0), ways)

    def accuracy(self, got: Floats, forgiving: bool = True) -> Accuracy:
        """The rating of these values. The conditioning is found only at the points that could be the worst."""
        plain = self.errors(got, "ulp")
        order = np.argsort(-plain, kind="stable").tolist()
        worst, ulps = order[0], 0.0
        for index in order:
            error = float(plain[index])
            if error <= ulps:
                break
            if forgiving and error > _ILL_CONDITIONED:
                error = self._judged(index, got[index].item(), error, excuses_ends=False)
            if error > ulps:
                worst, ulps = index, error
        at, plain_at = self.point(worst), self.point(order[0])
        return Accuracy(ulps, at, float(plain.max()), len(plain), plain_at, len(self.unresolved))

    def point(self, index: int) -> dict[str, float]:
        return dict(zip((v.name for v in self.variables), self.samples[index], strict=True))

    @property
    def unresolved(self) -> list[Sample]:
        """The points that were set aside though the expression may have a value there."""
        faults = ((sample, _value_or_fault(self.expr, self.variables, sample)) for sample in self.undefined)
        return [sample for sample, fault in faults if not issubclass(fault, NoValue)]


def sampled(
    expr: sp.Expr, variables: Sequence[Variable], requires: Sequence[sp.Basic], count: int, seed: int
) -> Reference:
    exact = written_out(expr)
    samples = draw_samples(variables, count, seed, requires, marks_of(exact, variables))
    return Reference(exact, variables, samples, requires)


def exact_value(expr: sp.Expr, variables: tuple[Variable, ...], sample: Sample) -> Any:
    """The value at a point; None if it has none, or none was found."""
    value = _value_or_fault(expr, variables, sample)
    return None if isinstance(value, type) else value


@lru_cache(maxsize=100_000)
def _value_or_fault(expr: sp.Expr, variables: tuple[Variable, ...], sample: Sample) -> Any:
    try:
        return value_at(expr, dict(zip(variables, sample, strict=True)))
    except ArithmeticError as fault:
        return type(fault)


def closed_ends(variable: Variable) -> list[float]:
    """The ends that an argument can sit on, other than zero and infinity, which no rounding moves."""
    low, high = variable.bounds
    return [
        end for end in (float(variable.low), float(variable.high)) if 0 < abs(end) < math.inf and low <= end <= high
    ]


@lru_cache(maxsize=100_000)
def _sensitivity(expr: sp.Expr, variables: tuple[Variable, ...], sample: Sample, excuses_ends: bool) -> float:
    """The sum of |x df/dx| times 2^-52, from how far the exact value moves with each real input.

    A jump that is k floats away counts as 1/k of its height, so the wrong side of it is an error of about k.
    """
    kinds = {hazard.kind for hazard in hazards_in(expr)}
    centre, total = exact_value(expr, variables, sample), mp.zero
    for index, (variable, x) in enumerate(zip(variables, sample, strict=True)):
        if variable.integer or x == 0 or math.isinf(x) or (x in closed_ends(variable) and not excuses_ends):
            continue
        step = math.ulp(x) if abs(x) >= sys.float_info.min else mp.ldexp(abs(x), -52)
        moves: list[Any] = []
        for count in _TO_A_JUMP if Kind.JUMP in kinds else (1, -1):
            nudged = x + count * step if isinstance(step, float) else mp.fadd(x, count * step, exact=True)
            if variable.bounds[0] <= nudged <= variable.bounds[1] and (not moves or kinds & {Kind.JUMP, Kind.KINK}):
                moved = exact_value(expr, variables, (*sample[:index], nudged, *sample[index + 1 :]))
                if moved is not None and mp.isfinite(moved) and mp.isfinite(nudged):
                    moves.append(abs(moved - centre) * (EPSILON * abs(x / (nudged - x))))
        total += max(moves, default=0)
    return float(total)


@lru_cache(maxsize=1000)
def centres_of(expr: sp.Expr, variable: Variable) -> tuple[sp.Expr, ...]:
    return tuple(landmarks(expr, variable, {}, *(variable.typical or variable.bounds)))


def marks_of(expr: sp.Expr, variables: Sequence[Variable]) -> dict[Variable, list[float]]:
    """Where sampling should crowd: at the landmarks, and where an exponential is about to overflow."""
    if expr.has(sp.Sum):
        expr = expr.replace(lambda part: isinstance(part, sp.Sum), lambda series: first_terms(series, 1))
    growing = sorted(expr.atoms(sp.exp, sp.sinh, sp.cosh, sp.besseli, sp.besselk), key=sp.default_sort_key)
    brinks = sp.Tuple(*(each.args[-1] + edge for each in growing if not each.has(sp.I) for edge in (711, -711)))
    return {v: [float(x) for x in (*centres_of(expr, v), *centres_of(brinks, v))] for v in variables}
