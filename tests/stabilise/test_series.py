"""Kernels that hold a series, against mpmath's sum of the textbook's terms."""

import numpy as np
import pytest
import sympy as sp
from mpmath import mp, mpf

from foundsym import Topic, Variable, value_of
from foundsym.program.crowds import run_on
from foundsym.program.lower import lower
from foundsym.stabilise.stabiliser import Stabiliser

m, T, b = Variable("m", 0, sp.oo, integer=True), Variable("T", 0, 10), Variable("b", 1, sp.oo)
M = sp.pi * (2 * m + 1) / 2
LEVY = sp.Rational(5, 384) - sp.Sum(
    (-1) ** m * (M * b * sp.tanh(M * b) + 2) / (16 * sp.cosh(M * b) * M**5), (m, 0, sp.oo)
)


def stabilised(expr, variable):
    return Stabiliser().stabilise(Topic("series").formula("f", expr, variable))


def test_a_program_runs_on_no_points():
    assert run_on(lower(sp.erf(T) * sp.erfc(T)), (T,), np.empty((1, 0))).size == 0


def test_a_ramp_load_is_accurate_from_its_start():
    def olson(time):
        roots = (mp.pi * (k + 0.5) for k in range(400))  # the last weighs exp(-157) at the earliest time
        return time - mpf(1) / 3 + 2 * mp.fsum(mp.exp(-(root**2) * time) / root**4 for root in roots)

    stable = stabilised(T - sp.Sum(2 * (1 - sp.exp(-(M**2) * T)) / M**4, (m, 0, sp.oo)), T)
    times = [1e-4, 0.0203, 0.022768587792180696, 0.101, 0.102, 1, 10]
    start, *got = run_on(stable.forms[0].root, (T,), np.array([[0, *times]]))
    with mp.workdps(40):
        assert got == pytest.approx([float(olson(mpf(time))) for time in times], rel=2e-14, abs=0)
    assert start == 0 and stable.after.ulps <= 450


@pytest.mark.parametrize("aspect", [8.4e134, 1e300])
def test_a_very_long_plate_is_a_strip(aspect):
    assert value_of(LEVY, {b: aspect}) == 5 / 384


@pytest.mark.slow
def test_only_what_is_not_real_is_said_to_be():
    assert stabilised(LEVY, b).undefined_at is None
    assert stabilised(sp.sqrt(T - 1) * sp.Sum(sp.exp(-m * (T + 1)) / (m + 1), (m, 0, sp.oo)), T).undefined_at["T"] < 1
