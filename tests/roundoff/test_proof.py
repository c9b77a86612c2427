"""Proved bounds: never below an error that occurs, and lost by a kernel that does not earn them."""

import math
import runpy

import pytest
import sympy as sp

import foundsym
from foundsym import Variable
from foundsym.codegen.seals import stated_in
from foundsym.derivations import TOPICS
from foundsym.program.lower import lower
from foundsym.program.wide import UNLIMITED, Reach
from foundsym.roundoff.bounds import prove
from foundsym.support.errors import InputError


@pytest.mark.parametrize(("first", "count"), [(0, 48), pytest.param(1000, 500, marks=pytest.mark.slow)])
def test_no_error_of_a_random_program_exceeds_its_bound(root, first, count):
    study = runpy.run_path(str(root / "benchmarks/rounding.py"))
    tried = [found for found in study["findings"](first, count) if found.points]
    assert [found for found in tried if found.ratio > 1] == []
    assert max(found.ratio for found in tried) > 0.7  # so the bounds are tight enough for a slip to show
    assert sum(study["has_condition"](found.program) for found in tried) > count / 5


def test_a_program_that_cancels_or_overflows_has_no_bound():
    x = Variable("x", 1, sp.oo, ends="[)")
    assert prove(lower(sp.sqrt(x + 1) - sp.sqrt(x)), (x,), (), Reach(0.0)).ulps == math.inf
    assert prove(lower(1 / (sp.sqrt(x + 1) + sp.sqrt(x))), (x,), (), Reach(0.0)).ulps <= 8
    assert prove(lower(sp.sqrt(x**2 + 1) / x), (x,), (), UNLIMITED).ulps == math.inf
    assert prove(lower(sp.sqrt(x**2 + 1) / x), (x,), (), Reach(2.0**400)).ulps <= 8


UNPROVED = {
    "charts": "cz embedded_kx embedded_ky kz",
    "gazetas": "coefficient_factor_z coefficient_ry damping_ratio",
    "halfspace": "inner_density mean_inverse_distance outer_density rayleigh_function residues skew_corner",
    "pais_kausel": "coefficient_z",
    "plate": "shape_curvatures shape_gradients stiffness_matrix",
    "rocking": """facing_wall_dashpot_rx facing_wall_dashpot_ry rectangle_dashpot_rx rectangle_dashpot_ry
        side_wall_dashpot_rx side_wall_dashpot_ry wall_coefficient_rx wall_coefficient_ry wall_dashpot_rx
        wall_dashpot_ry""",
}


def test_no_built_in_kernel_loses_its_proof(root):
    bounds = {}
    for topic in TOPICS:
        text = (root / f"generated/{topic}.py").read_text(encoding="utf-8")
        names = __import__(f"foundsym.generated.{topic}", fromlist=["*"]).__all__
        bounds |= {(topic, name): stated_in(text, name).bound for name in names}
    unproved = {(topic, name) for topic, names in UNPROVED.items() for name in names.split()}
    assert {kernel for kernel, bound in bounds.items() if bound is None} <= unproved
    assert all(bound <= 64 for (topic, _), bound in bounds.items() if topic == "sliding")


def test_a_damaged_kernel_loses_its_proof(tmp_path):
    topic, x = foundsym.Topic("damaged"), Variable("x", 0, 1)
    topic.formula("f", sp.pi * (1 + x), x)
    topic.formula("g", sp.pi * (2 + x), x)
    foundsym.generate(topic, out=tmp_path)

    def bounds():
        results = foundsym.verify(topic, kernels=tmp_path).as_json()["results"]
        return {result["kernel"]: result["bound"] for result in results if "bound" in result}

    assert all(0 < bound < 1e-15 for bound in bounds().values())
    path = tmp_path / "damaged.py"
    slip = "(1.0 + x + 1e-9 * (x == 0.123456))"  # which no search would find
    path.write_text(path.read_text(encoding="utf-8").replace("(1.0 + x)", slip), encoding="utf-8")
    assert bounds()["f"] is None and bounds()["g"]


@pytest.mark.parametrize(
    ("formula", "ranges", "at", "true"),
    [
        ("x^(y/z)", "x=0..1 y=1e-170..0.01 z=1..1e154", (0, 1e-170, 1e154), 0),
        ("x^(y^2)", "x=0..1 y=1e-200..0.01", (0, 1e-200), 0),
        ("w*(x^0.000001+y^0.000001)^0.000001+z", "x=0..1 y=0..1 w=1..1e300 z=0..1", (0, 0, 1e300, 1e-200), 1e-200),
    ],
)
def test_a_zero_and_an_underflow_stay_apart(formula, ranges, at, true):
    kernel = foundsym.emit(formula, *ranges.split())
    assert kernel(*at) == pytest.approx(true, rel=1e-13, abs=0)


def test_no_bound_covers_a_sign_that_an_underflow_has_lost():
    kernel = foundsym.emit("atan(1/(y-x*z*w))", "x=1e-108..1", "z=1e-108..1", "w=1e-108..1", "y=-1..0")
    assert kernel.bound is None or kernel(1e-108, 1e-108, 1e-108, 0) == pytest.approx(-math.pi / 2)


def test_the_largest_of_values_that_are_not_real_is_refused():
    with pytest.raises(InputError, match="real"):
        foundsym.emit("Max(0,log(x))", "x=-1..1")
