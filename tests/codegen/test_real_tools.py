"""C, Fortran, MATLAB and Excel output, in gcc, gfortran, Octave and LibreOffice, against exact values."""

import math
import sys
from functools import cache

import numpy as np
import openpyxl
import pytest
import sympy as sp
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from runners import RUNNERS

import foundsym
from foundsym import InputError, Topic, Variable
from foundsym.api.topics import load
from foundsym.codegen.backends import backend_named
from foundsym.codegen.render import render
from foundsym.derivations import TOPICS
from foundsym.model.formulas import entries
from foundsym.program.accuracy import Reference, exact_value
from foundsym.sampling.floats import draw_samples
from foundsym.stabilise.stabiliser import Stabiliser
from foundsym.support.files import write_aside

WORKBOOK_ULPS = 450  # 1e-13
STABILISER = Stabiliser()


@cache
def references(formula, count):
    """Inputs, and the exact value of each distinct entry there."""
    samples = draw_samples(formula.args, count // 4 if len(formula.shape) == 2 else count, 5, formula.requires)
    return samples, {entry: Reference(entry, formula.args, samples) for entry in set(entries(formula.exact))}


def fits_a_cell(x):
    return x == 0 or sys.float_info.min <= abs(x) < 1e308


def outside(formula, inside):
    """The first float past an end, if a range has one."""
    for k, v in reversed(list(enumerate(formula.args))):
        for end, way in zip(v.bounds, (-math.inf, math.inf), strict=True):
            if abs(end) < 1e308:
                past = math.nextafter(end, way)
                return (*inside[:k], past if fits_a_cell(past) else math.copysign(1e-300, way), *inside[k + 1 :])
    return (math.nan, *inside[1:])


def assert_accurate(topic, backend, folder, count):
    inputs = {}
    for name, formula in topic.formulas.items():
        samples = [s for s in references(formula, count)[0] if backend != "excel" or all(map(fits_a_cell, s))]
        inputs[name] = [*samples, (math.nan, *samples[0][1:]), outside(formula, samples[0])]
    misses = []
    for name, found in RUNNERS[backend](topic, folder, inputs).items():
        formula, rows = topic.formulas[name], dict(zip(inputs[name], found, strict=True))
        assert np.isnan(found[-2:]).all(), (name, inputs[name][-2:])
        for index, entry in enumerate(entries(formula.exact)):
            reference = references(formula, count)[1][entry]
            got = np.array([rows[s][index] if s in rows else math.nan for s in reference.samples])
            for sample, error, value in zip(reference.samples, reference.forgiven(got, 4, "ulp"), got, strict=True):
                if sample in rows and not error <= (WORKBOOK_ULPS if backend == "excel" else formula.ulps):
                    exact = exact_value(entry, formula.args, sample)
                    is_lost = backend == "excel" and abs(exact) < 1e-300 and abs(value) < 1e-300  # it has no subnormals
                    misses += [] if is_lost else [(name, index, sample, value, float(exact))]
    assert misses == []


def write(topic, backend, folder):
    chosen = backend_named(backend)
    stabilised = {name: STABILISER.stabilise(formula) for name, formula in topic.formulas.items()}
    for ending, text in render(topic, stabilised, backend, "").items():
        write_aside(folder / chosen.path(topic.name, ending), chosen.pack(text))


@pytest.mark.slow
@pytest.mark.parametrize("backend", RUNNERS)
@pytest.mark.parametrize("name", [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in TOPICS])
def test_every_built_in_kernel(name, backend, tmp_path):
    [topic] = load(name)
    assert foundsym.generate(name, out=tmp_path, backend=backend)
    assert_accurate(topic, backend, tmp_path, 32)


@cache
def functions():
    """Each function that some language lacks, and each trap that a spreadsheet sets."""
    topic, x, y = Topic("functions"), Variable("x", -700, 700), Variable("y", 0, sp.oo)
    p, q, u = Variable("p", 0, 1e6, ends="(]"), Variable("P", 0, 1e6, ends="(]"), Variable("u", -1, 1, ends="()")
    for name, expr in {
        "grown": sp.exp(x) - 1, "logged": sp.log(1 + y), "odd": sp.sinh(x), "even": sp.cosh(x), "flat": sp.tanh(x),
        "area": sp.asinh(y), "steep": sp.atanh(u), "above": sp.acosh(1 + p), "third": y ** sp.Rational(1, 3),
        "side": sp.sqrt(1 + y**2), "angle": sp.atan2(u, x), "bell": sp.exp(-(x**2)), "tail": sp.erfc(u),
        "gap": (p - q) / (p + q), "raised": p ** (u / 3), "inverse": sp.atan(1 / y), "whole": sp.floor(x),
        "branch": sp.Piecewise((sp.sqrt(x), x > 0), (sp.log(1 - x), True)),
        "table": sp.Matrix([[p, 1, q / p], [-p, p * q, q / p]]), "column": sp.Matrix([p, -2 * q, p]),
    }.items():  # fmt: skip
        topic.formula(name, expr, sorted(expr.free_symbols, key=str))
    return topic


@pytest.mark.xdist_group("functions")
@pytest.mark.parametrize("backend", RUNNERS)
def test_functions_and_traps(backend, tmp_path):
    write(functions(), backend, tmp_path)
    assert_accurate(functions(), backend, tmp_path, 60)


AWKWARD = """load load_point load_array Load fdim nextafter xor try sqrt size end out n i v1 V1 t dp real merge entries
    gamma D d result About History foundsym_start std NaN Inf M_PI I errno erf max k awkward type float xp
    log1p""".split()  # noqa: SIM905
NAMES = st.sampled_from([*AWKWARD, "a" * 40, "a" * 41, "b" * 70])
TEXT = """=1+1 */ /* ??/ \" ' %{ & \\\nend\x00 é \\"""


@pytest.mark.slow
@pytest.mark.parametrize("backend", RUNNERS)
@settings(max_examples=6, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    kernels=st.lists(NAMES, min_size=1, max_size=5, unique=True),
    arguments=st.lists(NAMES | st.sampled_from(["lambda", "_x", "ν", "nu", "长"]), min_size=1, max_size=9, unique=True),
)
@example(kernels=["load", "load_point", "fdim", "nextafter", "load_array"], arguments=["xor", "try", "D", "d", "load"])
def test_awkward_names_are_renamed_or_refused(backend, tmp_path_factory, kernels, arguments):
    topic, args = Topic("awkward", TEXT), [Variable(name, 1, 99, TEXT) for name in arguments]
    folder, expr = tmp_path_factory.mktemp(backend), sum(k * x for k, x in enumerate(args, start=2)) + sp.sqrt(args[0])
    for name in filter(lambda name: name != "try", kernels):
        formula = topic.formula(name, expr, args, TEXT)
        try:
            render(
                topic,
                dict.fromkeys(topic.formulas, STABILISER.stabilise(next(iter(topic.formulas.values())))),
                backend,
                "",
            )
        except InputError as error:
            assert name in str(error)
            del topic.formulas[formula.name]
    if topic.formulas:
        write(topic, backend, folder)
        point = tuple(4.0 + k for k in range(len(args)))
        for found in RUNNERS[backend](topic, folder, dict.fromkeys(topic.formulas, (point, point))).values():
            assert found.ravel().tolist() == [2 + sum(k * x for k, x in enumerate(point, start=2))] * 2


def test_a_workbook_is_the_same_each_time_keeps_text_as_text_and_is_not_overwritten_once_used(tmp_path):
    topic, x = Topic("book", "=1+1"), Variable("x", 0, 1, '=HYPERLINK("a")')
    topic.formula("f", 2 * x, [x])
    assert foundsym.generate(topic, out=tmp_path, backend="excel")
    assert foundsym.generate(topic, out=tmp_path, backend="excel", check=True)
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert book.sheetnames == ["f", "About"] and {cell.data_type for cell in book["About"]["A"] if cell.value} == {"s"}
    book["f"]["A3"] = 0.25
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="was changed"):
        foundsym.generate(topic, out=tmp_path, backend="excel")


def test_a_matlab_package_loses_a_kernel_that_is_gone(tmp_path):
    topic, x = Topic("fits"), Variable("x", 0, 1)
    for name in "fg":
        topic.formula(name, 2 * x, [x])
    foundsym.generate(topic, out=tmp_path, backend="matlab")
    (tmp_path / "+fits/mine.m").write_text("% kept", encoding="utf-8")
    del topic.formulas["g"]
    foundsym.generate(topic, out=tmp_path, backend="matlab")
    assert sorted(path.name for path in (tmp_path / "+fits").iterdir()) == ["f.m", "mine.m"]


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges")
def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link.py").symlink_to("target.py")
    for formula in ("2*x", "3*x"):
        foundsym.emit(formula, "x=0..1", out=tmp_path / "link.py")
    assert (tmp_path / "link.py").is_symlink() and "3.0 * x" in (tmp_path / "target.py").read_text(encoding="utf-8")
