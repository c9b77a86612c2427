"""How large and how small a program's inputs may be before it needs its wide twin."""

from __future__ import annotations

import math
import sys
from functools import lru_cache

import numpy as np
import sympy as sp

from foundsym.model import Variable
from foundsym.program.crowds import gap_between, inputs_of, meeting, run_on
from foundsym.program.lower import lower
from foundsym.program.nodes import ROUNDING, Node, in_order
from foundsym.program.simulate import Floats, simulate
from foundsym.program.wide import UNLIMITED, Reach, can_widen, is_ordinary, widened
from foundsym.sampling.columns import draw_columns

_LIMITS = (2.0**400, 2.0**200, 2.0**100, 2.0**50)
WIDEST, MODERATE = Reach(_LIMITS[0]), Reach(_LIMITS[-1])
_SPOILT = 2.0**-48  # relative: 16 ULP
_BRINK_POINTS = 400


@lru_cache(maxsize=64)
def _everywhere(variables: tuple[Variable, ...], requires: tuple[sp.Basic, ...]) -> list[Floats]:
    """Points of the whole domain, and for each limit, points on the corners of the ordinary inputs."""
    columns = meeting(requires, variables, draw_columns(variables, {}, 4000, seed=5, is_typical=False))
    return [columns, *(np.sign(columns) * _clipped(columns, variables, limit) for limit in _LIMITS)]


def _clipped(columns: Floats, variables: tuple[Variable, ...], limit: float) -> Floats:
    least = [[max(v.bounds[0], -v.bounds[1], 0)] for v in variables]
    return np.maximum(np.clip(abs(columns), 1 / limit, limit), least)


def _on_the_brink(
    wide: Node, variables: tuple[Variable, ...], requires: tuple[sp.Basic, ...], columns: Floats
) -> Floats:
    """Inputs whose result is barely within range, found by following the power of their most extreme variable."""

    def binades(values: Floats) -> Floats:
        return np.where(np.isfinite(values) & (values != 0), np.frexp(values)[1], np.nan)

    found = binades(run_on(wide, variables, columns))
    chosen = np.flatnonzero(abs(found) > 100)[:_BRINK_POINTS]
    columns, found = columns[:, chosen], found[chosen]
    is_extreme = np.arange(len(variables))[:, None] == np.argmax(np.nan_to_num(abs(binades(columns))), axis=0)
    with np.errstate(all="ignore"):
        power = (binades(run_on(wide, variables, np.ldexp(columns, 12 * is_extreme))) - found) / 12
        target = np.sign(found) * (1024 - (found < 0) * 3 - np.arange(len(found)) % 6)
        shifts = np.nan_to_num((target - found) * 2 / np.round(2 * power), posinf=0, neginf=0)
        moved = np.ldexp(columns, np.round(shifts).astype(np.int32) * is_extreme)
    is_inside = [
        (v.bounds[0] <= x) & (x <= v.bounds[1]) & np.isfinite(x) for v, x in zip(variables, moved, strict=True)
    ]
    is_inside += [run_on(lower(condition), variables, moved) for condition in requires]
    return moved[:, np.all(is_inside, axis=0)]


def reach_for(root: Node, variables: tuple[Variable, ...], requires: tuple[sp.Basic, ...]) -> Reach:
    """How far the inputs may go before an overflow or underflow on the way spoils the result."""
    if not can_widen(root):
        return UNLIMITED

    def is_spoilt(columns: Floats, limit: float) -> bool:
        values = inputs_of(variables, columns)
        narrow = simulate(root, values, is_quick=True)
        has_strayed = np.zeros(len(narrow), dtype=bool)
        for n, value in values.items():
            if n.op in ROUNDING:
                is_plain = np.all([np.isfinite(values[arg]) & (values[arg] != 0) for arg in n.args], axis=0)
                has_strayed |= is_plain & (np.isinf(value) | (abs(value) < sys.float_info.min))
        wide = run_on(widened(root, variables), variables, columns)
        is_inside = run_on(is_ordinary(variables, Reach(limit)), variables, columns) | (limit == math.inf)
        return bool((has_strayed & is_inside & ~np.isnan(wide) & (gap_between(narrow, wide) > _SPOILT)).any())

    whole, *corners = _everywhere(variables, requires)
    whole = np.hstack([whole, _on_the_brink(widened(root, variables), variables, requires, whole)])
    # x^0.8 has its exponent rounded, which costs about log(x) ULP.
    drifts = any(n.op == "pow" and n.args[1].rest for n in in_order(root))
    if not (drifts or is_spoilt(whole, math.inf)):
        return UNLIMITED
    safe = (limit for limit, at in zip(_LIMITS, corners, strict=True) if not is_spoilt(at, limit))
    limit = next(safe, 0.0)
    return Reach(min(limit, MODERATE.limit) if drifts else limit)
