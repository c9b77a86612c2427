"""The sliding kernels against the paper's Table 1 in mpmath, with none of the toolkit in between."""

import math
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp, mpf

from foundsym.generated import sliding

LAWS = ("rigid", "uniform", "parabolic")
pytestmark = pytest.mark.filterwarnings("error")


def table_1(law, e, nu):
    b1, b2, s = 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), mp.sqrt(1 + 4 * e**2)
    t = s - 2 * e
    if law == "rigid":
        angle = mp.asin(1 / s)
        return [
            mp.pi * b1 / 2,
            angle,
            mp.pi / 4,
            b1 / 2 * (angle - 2 * e / s**2),
            4 * e**3 / s**4,
            b2 * mp.atan(t),
        ]
    if law == "uniform":
        return [2 * b1, 2 * t, mpf(1), b1 * ((8 * e**2 + 1) / s - 4 * e), 2 * e**2 / s**3, b2 * t]
    return [
        8 * b1 / 3,
        8 * (s**3 - 8 * e**3 - 3 * e) / 3,
        mpf(4) / 3,
        2 * b1 / 3 * ((128 * e**4 + 40 * e**2 + 2) / s - 64 * e**3 - 12 * e),
        4 * e**2 * ((64 * e**4 + 24 * e**2 + 2) / s**3 - 8 * e),
        2 * b2 / 3 * (3 * t - 8 * e**3 + t**3 - 2 * s**2 * (s - 3 * e)),
    ]


@pytest.mark.parametrize("law", LAWS)
def test_every_kernel_is_within_16_ulp(law):
    rng = np.random.default_rng(1)
    e = np.concatenate(
        [
            [0, np.inf],
            10.0 ** np.arange(-300, 301, 2.5),
            rng.uniform(0, 3, 2500),
            10 ** rng.uniform(-9, 9, 500),
        ]
    )
    nu = rng.choice([0, 0.5, math.nextafter(0.5, 0), 1e-300, *rng.uniform(0, 0.5, 40)], len(e))
    names = [*(f"f{j}" for j in range(1, 7)), "compliance", "trench_factor"]
    with np.errstate(all="raise"):
        got = [getattr(sliding, f"{name}_{law}")(e, nu) for name in names]
        got.append(getattr(sliding, f"stiffness_{law}")(3e7, 2.0, 2 * e, nu))
    for row, depth, poisson in zip(np.transpose(got), e.tolist(), nu.tolist(), strict=True):
        depth = mpf(depth) if depth < math.inf else mpf(10) ** 400
        with mp.workprec(200 + 8 * abs(mp.mag(depth or 1))):
            terms = table_1(law, depth, mpf(poisson))
            total, surface = sum(terms), sum(table_1(law, mpf(0), mpf(poisson)))
            exact = [*terms, total, surface / total, 16 * mp.pi * 6e7 * (1 - mpf(poisson)) / total]
            for name, value, true in zip([*names, "stiffness"], row.tolist(), exact, strict=True):
                if float(true) == 0 or abs(true) >= sys.float_info.min:
                    assert abs(value - true) <= 16 * mpf(math.ulp(float(true))), (name, float(depth), poisson)


def test_table_2():
    assert sliding.surface_stiffness_rigid(5.0, 2.0, 0.25) == pytest.approx(80 / 1.75, rel=1e-15)
    assert sliding.deep_stiffness_parabolic(5.0, 2.0, 0.25) == pytest.approx(18 * math.pi, rel=1e-15)


@pytest.mark.parametrize("name", ["f1_rigid", "f3_uniform", "f4_rigid", "compliance_parabolic"])
def test_arguments_broadcast_and_nan_passes_through(name):
    kernel = getattr(sliding, name)
    values = kernel([[0.5], [math.nan], [3]], (0.1, math.nan))
    assert values.dtype == np.float64
    assert np.isnan(values).tolist() == [[False, True], [True, True], [False, True]]
    assert values[2, 0] == kernel(3.0, 0.1)
    assert math.isnan(kernel(math.nan, 0.3))
    assert kernel(np.empty((0, 3)), 0.3).shape == (0, 3)


@pytest.mark.parametrize(
    "e", [2, 2.0, np.int8(2), np.float32(2), np.float64(2), np.array(2), np.longdouble(2), Fraction(2)]
)
def test_a_scalar_of_any_real_type_gives_a_float64(e):
    value = sliding.f2_uniform(e, 0)
    assert type(value) is np.float64
    assert value == pytest.approx(2 * (math.sqrt(17) - 4), rel=1e-14)


def test_integers_do_not_wrap():
    assert sliding.f5_uniform(np.array([200], dtype=np.uint8), 0)[0] == pytest.approx(8e4 / 160001**1.5, rel=1e-14)
    assert sliding.f2_uniform([10**30], 0)[0] == pytest.approx(0.5e-30, rel=1e-14)


def test_negative_zero_is_zero():
    assert sliding.f2_rigid(-0.0, 0.3) == sliding.f2_rigid([-0.0, 1], 0.3)[0] == math.pi / 2


def test_blocks_and_strides_give_the_same_digits_as_scalars():
    e = np.random.default_rng(0).uniform(0, 10, (300, 400)).T[::-1, ::2]
    values = sliding.compliance_rigid(e, 0.3)
    assert values.flat[::97].tolist() == [sliding.compliance_rigid(x, 0.3) for x in e.flat[::97].tolist()]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sliding.f1_rigid(-1, 0.3), r"e = -1.0 is outside \[0, inf\]"),
        (lambda: sliding.compliance_rigid(1, [0.3, math.nan, 0.6]), r"nu = 0.6 is outside \[0, 0.5\]"),
        (lambda: sliding.stiffness_rigid(1, 0, 1, 0.3), r"r0 = 0.0 is outside \(0, inf\)"),
    ],
)
def test_a_value_outside_the_domain_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("e", ["1", 1j, None])
def test_what_is_not_a_real_number_is_refused(e):
    with pytest.raises(TypeError, match="e must hold real numbers"):
        sliding.f2_rigid(e, 0.3)


def test_no_full_size_temporary_is_made():
    e = np.arange(2_000_000, dtype=np.int32)
    tracemalloc.start()
    result = sliding.compliance_parabolic(e, 0.3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * result.nbytes


def test_importing_loads_no_sympy():
    code = "import sys, foundsym.generated.sliding; sys.exit(bool({'sympy', 'scipy', 'mpmath'} & set(sys.modules)))"
    assert subprocess.call([sys.executable, "-c", code]) == 0
