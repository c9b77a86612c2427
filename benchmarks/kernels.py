"""Our kernels against what a user would do with the printed formula, on one thread.

python benchmarks/kernels.py
"""

import os

os.environ.update(NUMBA_NUM_THREADS="1", NUMEXPR_NUM_THREADS="1")

import importlib.util
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
import symengine
import sympy as sp
from mpmath import mp
from timing import peak_megabytes, print_table, seconds

from foundsym.derivations import gazetas, plate
from foundsym.derivations.published import vijayan

OURS, PEERS = ("numpy", "numba"), ("lambdify", "lambdify, cse", "numexpr", "numba on lambdify", "symengine LLVM")
SIZES = (1, 1000, 10**6, 10**7)


class Case(NamedTuple):
    kernel: str
    printed: sp.Basic
    ranges: dict[sp.Symbol, tuple[float, float]]
    size: int = 10**6


def cases() -> list[Case]:
    def declared(module: Any, name: str, *ranges: tuple[float, float], size: int = 10**6) -> Case:
        formula = module.topic.formulas[name]
        return Case(f"{module.topic.name}.{name}", formula.exact, dict(zip(formula.args, ranges, strict=True)), size)

    return [
        *(
            Case(f"sliding.compliance_{law}", total, {vijayan.e: (0, 10), vijayan.nu: (0, 0.5)})
            for law, total in vijayan.TOTALS.items()
        ),
        declared(gazetas, "stiffness_z", (1e7, 1e8), (0, 0.5), (3, 9), (5, 30)),
        declared(gazetas, "stiffness_t", (1e7, 1e8), (1, 3), (3, 9), (20, 900)),
        declared(plate, "stiffness_matrix", (0.5, 2), (0.5, 2), (1e6, 1e8), (0, 0.5), size=10**5),
    ]


def contenders(case: Case, folder: Path) -> dict[str, Callable[..., Any]]:
    topic, name = case.kernel.split(".")
    spec = importlib.util.spec_from_file_location(topic, folder / f"{topic}.py")
    spec.loader.exec_module(compiled := importlib.util.module_from_spec(spec))
    symbols = [sp.Symbol(v.name) for v in case.ranges]
    expr = case.printed.xreplace(dict(zip(case.ranges, symbols, strict=True)))
    llvm = symengine.Lambdify(symbols, expr if expr.is_Matrix else [expr], backend="llvm", cse=True)
    found = {
        "numpy": getattr(importlib.import_module(f"foundsym.generated.{topic}"), name),
        "numba": getattr(compiled, name),
        "lambdify": sp.lambdify(symbols, expr, "numpy"),
        "lambdify, cse": sp.lambdify(symbols, expr, "numpy", cse=True),
        "symengine LLVM": llvm,
    }
    if not expr.is_Matrix:
        found["numexpr"] = sp.lambdify(symbols, expr.xreplace({sp.pi: sp.pi.n(17)}), "numexpr")
        found["numba on lambdify"] = numba.vectorize(sp.lambdify(symbols, expr, "math", cse=True))
    return found


def inputs(case: Case, size: int) -> list[Any]:
    rng = np.random.default_rng(0)
    return [rng.uniform(*ends, size) if size > 1 else sum(ends) / 2 for ends in case.ranges.values()]


def call(name: str, function: Callable[..., Any], columns: list[Any]) -> Callable[[], Any]:
    """symengine wants its arguments side by side, which is done outside the timing."""
    arguments = [np.stack(columns, axis=-1)] if name == "symengine LLVM" else columns
    return lambda: function(*arguments)


def worst_ulps(case: Case, functions: dict[str, Callable[..., Any]]) -> dict[str, float]:
    """On 2000 of the inputs; for a matrix, its first entry."""
    columns = inputs(case, 2000)
    exactly = sp.lambdify(list(case.ranges), case.printed[0] if case.printed.is_Matrix else case.printed, "mpmath")
    with mp.workdps(60):
        true = np.array([float(exactly(*map(mp.mpf, row))) for row in zip(*columns, strict=True)])
    errors = {}
    for name, function in functions.items():
        got = call(name, function, columns)()
        first = got[0, 0] if got.shape == (16, 16, 2000) else got.reshape(2000, -1)[:, 0]
        errors[name] = float((abs(first - true) / np.spacing(true)).max())
    return errors


def main(folder: Path) -> None:
    generate = [sys.executable, "-m", "foundsym", "generate", "sliding", "gazetas", "plate", "--backend", "numba"]
    subprocess.run([*generate, "--out", str(folder)], check=True, stdout=sys.stderr)
    times: dict[tuple[str, int], dict[str, float]] = {}
    errors = {}
    for case in cases():
        print(f"timing {case.kernel}", file=sys.stderr)
        functions = contenders(case, folder)
        errors[case.kernel] = worst_ulps(case, functions)
        for size in SIZES if case.size == 10**6 else (1, 1000, case.size):
            columns = inputs(case, size)
            timed = {**functions, "numpy.add": lambda *given: np.add(given[0], given[1])}
            times[case.kernel, size] = {name: seconds(call(name, f, columns)) / size * 1e9 for name, f in timed.items()}

    def cell(kernel: str, size: int, name: str) -> str:
        value = times[kernel, size].get(name)
        return "-" if value is None else f"{value:.2g}" if value < 10 else f"{value:.0f}"

    names = (*OURS, *PEERS, "numpy.add")
    print("Nanoseconds per point\n")
    print_table(("Kernel", "Points", *names), ((k, f"{n:,}", *(cell(k, n, name) for name in names)) for k, n in times))
    print("Worst error in ULP\n")
    print_table(
        ("Kernel", *names[:-1]),
        ((k, *(f"{e[n]:.0f}" if n in e else "-" for n in names[:-1])) for k, e in errors.items()),
    )

    for case in cases()[:3]:
        extra = peak_megabytes(call("", contenders(case, folder)["numpy"], inputs(case, 10**7))) - 80
        print(f"{case.kernel}: {extra:.1f} MB beyond inputs and output at ten million points")
    rows = [times[case.kernel, 10**6] for case in cases()[:3]]
    for label, gains in (
        ("numpy over lambdify with cse", [row["lambdify, cse"] / row["numpy"] for row in rows]),
        ("numba over the fastest peer", [min(row[peer] for peer in PEERS) / row["numba"] for row in rows]),
    ):
        each = ", ".join(f"{gain:.1f}" for gain in gains)
        print(f"compliance_*, {label}: {each}; geometric mean {statistics.geometric_mean(gains):.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
