"""Formulas in several variables, at inputs where they cancel or overflow, against mpmath."""

import json
import re

import numpy as np
import pytest
from mpmath import mp, mpf

import foundsym
from foundsym import Topic, Variable
from foundsym.codegen.pipeline import build

R = mp.hypot
CASES = {
    "log(x+sqrt(x^2+1))": ("x=-inf..inf", mp.asinh, [(-1.7976931348623157e308,), (1e-300,)]),
    "4*x^2/(1+(x/1.11)^2)": ("x=0..inf", lambda x: 4 * x**2 / (1 + (x / mpf("1.11")) ** 2), [(7.8e-155,), (1e300,)]),
    "(1-cos(x))/x^2": ("x=-100..100", lambda x: (1 - mp.cos(x)) / x**2, [(-4.1e-322,), (1e-9,)]),
    "(-b+sqrt(b^2-4*a*c))/(2*a)": (
        "a=1e-8..1e8 b=-1e8..1e8 c=-1e8..1e8",
        lambda a, b, c: (mp.sqrt(b**2 - 4 * a * c) - b) / (2 * a),
        [(381362.43, 8.4e-82, -2.8e-304), (1, 1e8, 1)],
    ),
    "e*(exp((a+b)*e)-1)/((exp(a*e)-1)*(exp(b*e)-1))": (
        "a=0.01..700 b=0.01..700 e=0..1",
        lambda a, b, e: e * mp.expm1((a + b) * e) / mp.expm1(a * e) / mp.expm1(b * e),
        [(626.86, 699.99, 0.7414), (0.0222, 0.0221, 0.0597), (1, 2, 1e-200)],
    ),
    "sqrt((a+b+c)/2*((a+b+c)/2-a)*((a+b+c)/2-b)*((a+b+c)/2-c))": (
        "a=0..1e3 b=0..1e3 c=0..1e3",
        lambda a, b, c: mp.sqrt((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)) / 4,
        [(5.68e-233, 5.19, 5.19), (100, 99.99999, 0.00029)],
    ),
    "atan((x+b)/z)-atan((x-b)/z)+z*(x+b)/(z^2+(x+b)^2)-z*(x-b)/(z^2+(x-b)^2)": (
        "x=0..1000 b=0.1..10 z=0.001..100",
        lambda x, b, z: sum(s * (mp.atan((x + s * b) / z) + z * (x + s * b) / R(z, x + s * b) ** 2) for s in (1, -1)),
        [(978.1, 0.1, 0.001), (0.67838, 0.67652, 0.00139)],
    ),
    "m*(asinh(1/m)-asinh(1/sqrt(m^2+n^2)))+asinh(m)-asinh(m/sqrt(n^2+1))": (
        "m=1..inf n=0..1e6",
        lambda m, n: m * (mp.asinh(1 / m) - mp.asinh(1 / R(m, n))) + mp.asinh(m) - mp.asinh(m / R(n, 1)),
        [(2, 1e-9), (1e200, 1e-7)],
    ),
    "elliptic_k(1-1/b^2)": ("b=1..inf", lambda b: mp.ellipk(1 - 1 / b**2), [(11,), (4e200,)]),
}


@pytest.mark.slow
@pytest.mark.parametrize("text", CASES)
def test_a_hard_input_is_within_the_stated_figure(text):
    variables, truth, points = CASES[text]
    kernel = foundsym.emit(text, *variables.split(), seconds=300)
    stated = float(re.search(r"at most (\d+) ULP", kernel.source)[1]) * 2.0**-52
    assert kernel and stated <= 1e-13
    in_one_array = kernel(*np.array(points, dtype=float).T)
    with mp.workprec(4000):
        for point, got in zip(points, in_one_array, strict=True):
            assert abs(got / truth(*map(mpf, point)) - 1) <= stated
            assert kernel(*map(float, point)) == got


def test_json_has_the_error_and_the_bound(cli, tmp_path):
    def emitted(formula):
        run = cli("emit", formula, "--var", "x=0..9", "--name", "f", "--out", tmp_path / "f.py", "--json", "--gradient")
        return json.loads(run.out)

    proved, measured = emitted("sqrt(x+1)-1"), emitted("besselj(0,x)")
    assert 0 < proved["error"] <= proved["bound"] <= 1e-13
    assert measured["bound"] is None and 0 < measured["error"] <= 1e-13
    assert "def f_gradient" in (tmp_path / "f.py").read_text(encoding="utf-8")


def test_a_guard_that_trips_says_so():
    kernel = foundsym.emit("(x-sin(x))/(x-tan(x))", "x=0..1", seconds=0)
    assert not kernel and kernel.bound is None
    assert "stopped after 0 s" in kernel.warnings[0]


def test_kept_results_give_the_same_text_and_follow_a_correction():
    def topic(factor, high=2):
        x, made = Variable("x", 0, high), Topic("kept")
        inner = made.formula("inner", factor * ((x + 1) ** 0.5 - 1), x)
        made.formula("outer", 1 + inner(x), x)
        return made

    records = {}
    assert build(topic(3), records=records) == build(topic(3))
    assert build(topic(3), records=json.loads(json.dumps(records))) == build(topic(3)) and len(records) == 2
    for changed in (topic(5), topic(3, high=4)):
        assert build(changed, records=records) == build(changed)
    assert len(records) == 6
