"""The table of library errors, against Arb, in the very code that each back end generates."""

import math
import sys

import numpy as np
import pytest
import sympy as sp
from flint import arb, ctx
from runners import RUNNERS

from foundsym import Topic, Variable
from foundsym.codegen.backends import backend_named, backend_names
from foundsym.codegen.render import render
from foundsym.codegen.sheets.substitutes import with_substitutes
from foundsym.program.accuracy import Accuracy
from foundsym.program.nodes import FUNCTIONS, Form, argument, constant, node
from foundsym.program.simulate import poor_libraries, simulate
from foundsym.roundoff.library import LIBRARIES
from foundsym.stabilise.results import Stabilised
from foundsym.support.files import write_aside
from foundsym.support.scripts import module_from

X, Y, LARGEST = argument("x"), argument("y"), sys.float_info.max
RANGES = {
    "exp": (-745, 709), "expm1": (-50, 709), "log": (5e-324, LARGEST), "log1p": (-1 + 2**-53, LARGEST),
    "asin": (-1, 1), "acos": (-1, 1), "atanh": (-1 + 2**-53, 1 - 2**-53), "acosh": (1, LARGEST),
    "sinh": (-709, 709), "cosh": (-709, 709), "tanh": (-50, 50), "erf": (-30, 30), "erfc": (-30, 27),
    "pow": (1e-70, 1e70), "hypot": (-1e300, 1e300),
}  # fmt: skip
IN_ARB = {"pow": pow, "cbrt": lambda x: x.sgn() * abs(x).root(3), "hypot": lambda x, y: (x * x + y * y).sqrt()}
# Each case is a function, and its second argument if it has one. A fixed exponent is inlined its own way.
CASES = [(op, Y if op in ("pow", "hypot", "atan2") else None) for op in LIBRARIES["numpy"].ulps]
CASES += [("pow", constant(exponent)) for exponent in (0.2, 0.75, 1.7, 2.4, 3.3, 3.99, 13)]


def program(op, second):
    return node(op, X, second) if second else node(op, X)


def inputs(op, count):
    """Of every size, of a moderate one, and next to 1."""
    rng = np.random.default_rng(1)
    sizes = [10 ** rng.uniform(-reach, reach, count) for reach in (1, 3, 308)]
    pool = np.concatenate([*sizes, rng.uniform(0, 4, count), 1 + 10 ** rng.uniform(-16, 0, count)])
    pool = np.concatenate([pool, -pool, 1 - 10 ** rng.uniform(-16, 0, count)])
    low, high = RANGES.get(op, (-LARGEST, LARGEST))
    return np.column_stack([rng.choice(pool[(low <= pool) & (pool <= high)], count), rng.uniform(-4, 4, count)])


def worst_ulps(op, second, rows, got):
    worst = 0.0
    for (x, y), value in zip(np.asarray(rows).tolist(), np.ravel(got).tolist(), strict=True):
        args = [x] if second is None else [x, y if second is Y else second.value]
        with ctx.workprec(1200 if abs(x) > 1e6 else 200):
            exact = (IN_ARB.get(op) or getattr(arb, op))(*map(arb, args))
            if abs(exact) < LARGEST:
                error = float(abs(exact - value) / math.ulp(float(exact)))
                worst = max(worst, error if math.isfinite(error) else math.inf)
    return worst


def run_in(backend, folder, rows, programs):
    """Each program as a kernel, with nothing done to it."""
    topic, unknown, stabilised = Topic("library"), Accuracy(0, {}, 0, 0), {}
    variables = Variable("x"), Variable("y")
    for name, root in zip(rows, programs, strict=True):
        topic.formula(name, sp.Add(*variables), variables)
        stabilised[name] = Stabilised((Form(root),), unknown, unknown, None)
    chosen = backend_named(backend)
    for ending, text in render(topic, stabilised, backend, "").items():
        write_aside(folder / chosen.path(topic.name, ending), chosen.pack(text))
    if backend in RUNNERS:
        return [RUNNERS[backend](topic, folder, rows)]
    module = module_from((folder / "library.py").read_bytes(), folder / "library.py")
    on_arrays = {name: getattr(module, name)(*points.T) for name, points in rows.items()}
    return [on_arrays, {name: [getattr(module, name)(*row) for row in rows[name].tolist()] for name in rows}]


def measured(backend, folder, count):
    rows = {f"f{k}": inputs(op, count) for k, (op, _) in enumerate(CASES)}
    worst = dict.fromkeys(LIBRARIES[backend].ulps, 0.0)
    for found in run_in(backend, folder, rows, [program(*case) for case in CASES]):
        for name, (op, second) in zip(rows, CASES, strict=True):
            worst[op] = max(worst[op], worst_ulps(op, second, rows[name], found[name]))
    return worst


def excess(worst, backend):
    return {op: ulps for op, ulps in worst.items() if ulps > LIBRARIES[backend].ulps[op]}


def test_the_table_has_every_back_end_and_function():
    assert set(LIBRARIES) == set(backend_names())
    for library in LIBRARIES.values():
        assert set(library.ulps) == {*FUNCTIONS, "pow", "cbrt", "hypot"} - {"floor"}
        assert all(ulps >= LIBRARIES["numpy"].ulps[op] for op, ulps in library.ulps.items())


def test_numpy_is_within_the_table(tmp_path):
    assert excess(measured("numpy", tmp_path, 200), "numpy") == {}


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["numpy", "numba", "c", "fortran", "matlab"])
def test_each_back_end_is_within_the_table(backend, tmp_path):
    assert excess(measured(backend, tmp_path, 3000), backend) == {}


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["numpy", "numba", "c", "fortran", "matlab"])
def test_an_odd_function_keeps_the_sign_of_an_underflow(backend, tmp_path):
    lost = node("mul", X, Y)
    names = "sin tan asin atan sinh tanh asinh atanh expm1 log1p erf cbrt"
    odd = [node(op, lost) for op in names.split()]
    odd += [node("pow", lost, constant(13)), node("atan2", lost, constant(2))]
    programs = [node("atan", node("div", constant(1), each)) for each in odd]
    rows = {f"f{k}": np.array([[-1e-200, 1e-200]]) for k in range(len(programs))}
    for found in run_in(backend, tmp_path, rows, programs):
        assert np.ravel(list(found.values())) == pytest.approx([-math.pi / 2] * len(programs))


def measured_substitutes(count):
    worst = {}
    for op, second in CASES:
        root = with_substitutes(Form(program(op, second))).root
        if root is not program(op, second):
            rows = inputs(op, count)
            rows = rows[(abs(rows[:, 0]) > 1e-300) & (abs(rows[:, 0]) < 1e300)]  # all that a cell holds
            worst[op] = worst_ulps(op, second, rows, simulate(root, {X: rows[:, 0], Y: rows[:, 1]}, is_quick=True))
    return worst


def test_a_workbooks_substitutes_are_within_the_table():
    assert excess(measured_substitutes(300), "excel") == {}


@pytest.mark.parametrize("op", ["exp", "cbrt", "erfc"])
def test_a_simulated_library_is_as_poor_as_the_table_allows(op):
    rows, ulps = np.column_stack([np.linspace(0.1, 5, 50)] * 2), LIBRARIES["c"].ulps
    for library in poor_libraries(ulps):
        got = simulate(node(op, X), {X: rows[:, 0]}, library=library)
        assert ulps[op] - 0.3 < worst_ulps(op, None, rows, got) <= ulps[op]
