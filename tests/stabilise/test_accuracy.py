"""What a kernel says of its error is true: beside switches, on the ends of ranges, and in each back end."""

import json
import math
import re

import numpy as np
import pytest
import sympy as sp
from mpmath import mp, mpf
from runners import in_c

import foundsym
from foundsym import Topic, Variable
from foundsym.model.functions import struveh
from foundsym.program import accuracy
from foundsym.program.accuracy import Reference
from foundsym.program.crowds import run_on
from foundsym.program.lower import lower
from foundsym.prover.faults import Unresolved
from foundsym.roundoff.bounds import Proof
from foundsym.sampling.switches import beside_switches
from foundsym.stabilise import ratings
from foundsym.stabilise.compensation import compensated
from foundsym.support.errors import InternalError

x, y = Variable("x", 1, 2), Variable("y", 1, 2)


def words(text):
    return " ".join(text.replace("\n *", " ").split())


@pytest.mark.parametrize(
    ("formula", "below", "above"),
    [
        ("Piecewise((1,sqrt(x^2+1)-x>1e-8),(2,True))", 1, 2),
        ("Piecewise((1,sqrt(x^2+1)>x+1e-8),(2,True))", 1, 2),
        ("sign(sqrt(x^2+1)-x-1e-8)", 1, -1),
        ("floor(1e8*(sqrt(x^2+1)-x))", 1, 0),
    ],
)
def test_a_condition_that_cancels_is_stabilised(formula, below, above):
    """sqrt(x^2 + 1) - x is 1e-8 at x = (1e8 - 1e-8)/2."""
    kernel = foundsym.emit(formula, "x=3e7..1e9")
    assert kernel([4.6e7, 5e7 - 1e-4, 5e7 + 1e-4, 6e7]).tolist() == [below, below, above, above]
    assert kernel.bound is None


def test_the_search_finds_both_sides_of_a_switch():
    found = beside_switches(sp.Piecewise((1, x**2 < 2), (0, True)), [x], (), [(1.0,), (2.0,)])
    assert {(math.sqrt(2),), (math.nextafter(math.sqrt(2), 0),)} <= set(found)


def test_the_wrong_side_of_a_jump_counts_by_its_distance():
    points = [(1.5 + k * 2.0**-52,) for k in (1, 16, 1000)]
    reference = Reference(sp.Piecewise((1, x <= 1.5), (2, True)), [x], points)
    near, farther, far = reference.forgiven(np.ones(3), 4, "ulp")
    assert near < 2 < farther < 32 and far > 1e15


def test_a_header_is_true_of_its_own_library(tmp_path):
    topic, t = Topic("growth"), Variable("t", 1, 1000)
    topic.formula("f", sp.exp(sp.cbrt(t)), t)
    foundsym.generate(topic, out=tmp_path, backend="c")
    header = words((tmp_path / "growth.h").read_text(encoding="utf-8"))
    bound, worst = map(
        float, re.search(r"at most (\d+) ULP, proved; the worst of \d+ points is (\S+)", header).groups()
    )
    points = [(899.5934098711384,), *((point,) for point in np.linspace(1, 1000, 2000).tolist())]
    got = in_c(topic, tmp_path, {"f": points})["f"].ravel().tolist()
    with mp.workdps(40):
        errors = [abs(value - mp.exp(mp.cbrt(at))) / math.ulp(value) for [at], value in zip(points, got, strict=True)]
    assert max(errors) <= worst <= bound


def test_each_back_end_has_its_own_bound():
    bounds = {name: foundsym.emit("atan(x)", "x=0..9", backend=name).bound for name in ("numpy", "c", "excel")}
    assert bounds["numpy"] < bounds["c"] and bounds["excel"] is None


@pytest.mark.parametrize(("order", "sign"), [(0, 1), (0, -1), (-1, 1), (sp.Rational(3, 10), 1)])
def test_struves_function_beside_its_zeros(order, sign):
    t, grid = Variable("t", -200, 200) if sign < 0 else Variable("t", 0, 200), np.linspace(1, 130, 173)
    with mp.workdps(30):
        nu = mpf(sp.S(order).p) / sp.S(order).q
        values = np.array([float(mp.struveh(nu, at)) for at in grid])
        starts = grid[np.flatnonzero(values[1:] * values[:-1] < 0)]
        zeros = [float(mp.findroot(lambda at: mp.struveh(nu, at), (at, at + 0.75), solver="anderson")) for at in starts]
        points = sign * np.array([*grid, *zeros])
        exact = np.array([float(mp.struveh(nu, at)) for at in points])
    assert len(zeros) > 30
    assert run_on(lower(struveh(order, t)), (t,), points[None]) == pytest.approx(exact, abs=5e-15, rel=0)


def test_the_plain_error_is_reported(cli, tmp_path):
    flags = "--var", "x=-28..28", "--var", "y=-28..28", "--name", "f", "--out", tmp_path / "f.py"
    found = json.loads(cli("emit", "erf(x)-erf(y)", *flags, "--json").out)
    assert found["error"] < 1e-13 and found["plain_error"] > 8e-10
    source = words((tmp_path / "f.py").read_text(encoding="utf-8"))
    assert re.search(r"Plain error: with no allowance for conditioning, .*?, at x = \S+ y = ", source)


def test_a_kernel_that_needs_no_allowance_does_not_speak_of_one():
    kernel = foundsym.emit("x*y", "x=1..2", "y=1..2")
    assert kernel.plain_error == kernel.error and "conditioning" not in kernel.source


def test_an_argument_on_the_end_of_its_range_is_exact():
    kernel = foundsym.emit("1/(2*(1+z^2))-(1+nu)*(1-z*atan(1/z))", "z=0..inf", "nu=0..0.5")
    with mp.workdps(150):
        for z in map(mpf, (0.5, 30, 1e7, 1e20)):
            exact = 1 / (2 * (1 + z**2)) - 1.5 * (1 - z * mp.atan(1 / z))
            assert kernel(float(z), 0.5) == pytest.approx(float(exact), rel=1e-14, abs=0)


def test_a_true_zero_on_an_end_keeps_its_digits():
    kernel = foundsym.emit("x*y/3-1/10", "x=0.1..1", "y=1..3")
    with mp.workdps(60):
        assert kernel(0.1, 3) == pytest.approx(float(mpf(0.1) - mpf(1) / 10), rel=1e-14, abs=0)


def test_compensated_arithmetic_keeps_the_digits_that_cancel():
    expr = sp.sqrt(x) / (3 * y) - sp.Min(x / 3, y) + sp.Rational(1, 10**6)
    points = [(1.0, 1.0), (1.0000001, 1.0), (1.0000002, 1.0000003)]
    got = run_on(compensated(lower(expr)).root, (x, y), np.array(points).T)
    with mp.workdps(60):
        exact = [float(mp.sqrt(a) / (3 * mpf(b)) - mpf(a) / 3 + mpf(10) ** -6) for a, b in points]
    assert got == pytest.approx(exact, rel=1e-15, abs=0)


def one_kernel(expr, ulps=16):
    topic = Topic("one")
    topic.formula("f", expr, sorted(expr.free_symbols, key=str), ulps=ulps)
    return topic


def exact_values(verified):
    return next(result for result in verified.as_json()["results"] if "plain_error" in result)


@pytest.mark.parametrize("ulps", [0.5, 1, 1.5, 2, 3, 16])
def test_generate_and_verify_agree(ulps, tmp_path):
    topic = one_kernel(sp.exp(x) * sp.sqrt(y) / 7, ulps)
    generated, verified = foundsym.generate(topic, out=tmp_path), foundsym.verify(topic, kernels=tmp_path)
    assert bool(generated) == bool(verified)
    assert bool(generated) == (exact_values(verified)["error"] <= ulps * 2.0**-52)


def test_the_summary_shows_the_worst_of_the_reports_table(tmp_path):
    topic = one_kernel(sp.log(x) - sp.Rational(1, 2))
    topic.formula("g", 2 * x, x)
    verified = foundsym.verify(topic, report=tmp_path / "report.html")
    worst, name = re.search(r"Worst kernel error: (\S+ ULP) in (\S+)", repr(verified)).groups()
    assert f">{name}</a></th><td>{worst}</td>" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_point_with_no_reference_is_counted(monkeypatch, tmp_path):
    value_at, t = accuracy.value_at, Variable("unreached", 1, 2)

    def failing(expr, point):
        if 1.25 < point.get(t, 0) < 1.5:
            raise Unresolved("the digits cancel beyond the working precision")
        return value_at(expr, point)

    monkeypatch.setattr(accuracy, "value_at", failing)
    kernel = foundsym.emit(3 * t, t)
    assert int(re.search(r"Not measured: at (\d+) of the points", words(kernel.source))[1]) > 20
    assert any("no reference value could be had" in warning for warning in kernel.warnings)
    verified = foundsym.verify(one_kernel(3 * t))
    assert exact_values(verified)["unresolved"] > 2 and "No reference value" in repr(verified)


def test_an_error_above_a_proved_bound_is_a_fault_of_ours(monkeypatch):
    monkeypatch.setattr(ratings, "prove", lambda *_, **__: Proof(0))
    with pytest.raises(InternalError, match="was proved to be within 0 ULP"):
        foundsym.emit("x/3", "x=1..2")


def test_a_result_out_of_range_is_excused_only_with_its_size_and_sign():
    assert ratings._is_right_at_the_edge(-math.inf, -1e308)
    assert not any(ratings._is_right_at_the_edge(got, -1e308) for got in (math.inf, math.nan, -1.0))


def test_verify_tells_a_false_bound_from_an_edit_or_another_formula(monkeypatch, tmp_path):
    topic = one_kernel(x / 3)
    with monkeypatch.context() as patch:
        patch.setattr(ratings, "prove", lambda *_, **__: Proof(0))
        patch.setattr(ratings, "exception_to", lambda *_: "")
        foundsym.generate(topic, out=tmp_path)
    with pytest.raises(InternalError):
        foundsym.verify(topic, kernels=tmp_path)
    assert exact_values(foundsym.verify(one_kernel(x / 7), kernels=tmp_path))["bound"] is None
    path = tmp_path / "one.py"
    path.write_text("# edited\n" + path.read_text(encoding="utf-8"), encoding="utf-8")
    assert "was edited" in exact_values(foundsym.verify(topic, kernels=tmp_path))["method"]
