"""Vijayan et al.'s Figs. 4 to 9, and what rounding does to their formulas at depth."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp

from foundsym.model import Matches, exact
from foundsym.report.figures.drawing import Curve, Figure, chart, work_of
from foundsym.sampling.values import value_at
from foundsym.verify.run import Verification

_LAWS, _POISSON = ("rigid", "uniform", "parabolic"), (0, 0.3, 0.5)
_DEPTHS, _FAR_DEPTHS = np.linspace(0, 3, 121) ** 2, np.geomspace(1e-2, 1e8, 51)
_AXES = {"xlabel": "embedment ratio e = h/r₀", "ylabel": "stiffness increase factor"}


def _trench(run: Verification, law: str, nu: float) -> Any:
    return getattr(run.kernels, f"trench_factor_{law}")(_DEPTHS, nu)


def by_pressure(run: Verification) -> Figure:
    drawn = []
    for number, nu in enumerate(_POISSON, start=4):
        curves = [Curve(_trench(run, law, nu), f"C{k}-", law) for k, law in enumerate(_LAWS)]
        deep = Curve(run.kernels.trench_factor_rigid(np.inf, nu), "k:", "e → ∞")
        drawn.append(chart(f"Fig. {number}: ν = {nu}", _DEPTHS, [*curves, deep], **_AXES))
    caption = (
        "Embedment stiffens the footing most under parabolic pressure. All three laws share the deep limit of Eq. 37."
    )
    return Figure(work_of(run, "f1_rigid"), "Figs. 4 to 6", caption, drawn)


def by_poisson(run: Verification) -> Figure:
    drawn = []
    for number, law in enumerate(_LAWS, start=7):
        curves = [Curve(_trench(run, law, nu), f"C{k}-", f"ν = {nu}") for k, nu in enumerate(_POISSON)]
        drawn.append(chart(f"Fig. {number}: {law} pressure", _DEPTHS, curves, **_AXES))
    return Figure(
        work_of(run, "f1_rigid"), "Figs. 7 to 9", "The increase is largest at ν = 0 and least at ν = 0.5.", drawn
    )


def rounding_errors(run: Verification) -> Figure:
    axes = {"xscale": "log", "yscale": "log", "ylim": (1e-17, 5), "xlabel": "e", "ylabel": "relative error"}
    drawn = [
        chart(title, _FAR_DEPTHS, _errors(run, name), **axes)
        for name, title in (("f4", "F4 of Table 1"), ("f6", "F6 of Table 1"), ("compliance", "The compliance, Eq. 26"))
    ]
    caption = (
        "The printed forms (dashed) and the generated kernels (solid) in double precision, against the exact value,"
        " at ν = 0.3. The curves stop at 1, where no digit is right."
    )
    return Figure(work_of(run, "f1_rigid"), "Printed against generated forms", caption, drawn)


def _errors(run: Verification, name: str) -> Iterator[Curve]:
    printed = {c.test.formula.name: c.test.expr for c in run.topic.claims if isinstance(c.test, Matches)}
    for k, law in enumerate(_LAWS):
        formula = run.topic.formulas[f"{name}_{law}"]
        points = [dict(zip(formula.args, (sp.Rational(e), exact(0.3)), strict=True)) for e in _FAR_DEPTHS]
        true = np.array([float(value_at(formula.exact, point)) for point in points])
        as_printed = sp.lambdify(formula.args, printed[formula.name])
        for function, style, label in ((as_printed, "--", ""), (getattr(run.kernels, formula.name), "-", law)):
            yield Curve(np.clip(abs(function(_FAR_DEPTHS, 0.3) / true - 1), 2.0**-54, 1), f"C{k}{style}", label)
