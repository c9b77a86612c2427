"""Gazetas' Fig. 2 beside elasticity, and the wall factors and damping curves of the two rocking papers."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from foundsym.foundation import Embedment, Footprint, Impedances, Soil, impedance
from foundsym.report.figures.drawing import Curve, Figure, Panel, chart, work_of
from foundsym.verify.run import Verification

_A0, _RATIOS = 2 * np.linspace(0, 1, 17) ** 1.5, (1, 4, 10)
_SHARES = {"0": 0, "1/3": 1 / 3, "2/3": 2 / 3, "1": 1}
_CHARTS = (("kz", 0.33), ("kz", 0.5), ("ky", 0.33), ("cz", 0.33), ("cz", 0.5), ("cy", 0.33), ("cy", 0.5),
           ("crx", 0.33), ("cry", 0.33), ("ct", 0.33))  # fmt: skip


@cache
def _sweep(ratio: float, nu: float, method: str = "gazetas", depth: float = 0, contact: float = 0) -> Impedances:
    """With B = G = Vs = 1."""
    soil, plan = Soil(G=1, Vs=1, nu=nu), Footprint.rectangle(2 * ratio, 2)
    return impedance(soil, plan, _A0 / (2 * math.pi), Embedment(depth, contact), method=method)


@cache
def _unit_dashpot(ratio: float, nu: float, mode: str) -> Any:
    """What a chart's coefficient multiplies, such as rho VLa Ibx."""
    result = impedance(Soil(G=1, Vs=1, nu=nu), Footprint.rectangle(2 * ratio, 2), readings={f"c{mode}": 1})
    return result[mode].radiation_dashpot


def _coefficient(name: str, ratio: float, nu: float, method: str) -> Any:
    mode = _sweep(ratio, nu, method)[name[1:]]
    if name.startswith("k"):
        return mode.dynamic_stiffness / mode.static_stiffness
    return mode.radiation_dashpot / _unit_dashpot(ratio, nu, name[1:])


def charts(run: Verification) -> Figure:
    drawn = []
    for name, nu in _CHARTS:
        curves = [
            Curve(_coefficient(name, ratio, nu, method), f"C{k}{style}", label)
            for k, ratio in enumerate(_RATIOS)
            for method, style, label in (("gazetas", "-", f"L/B = {ratio}"), ("rigorous", "--", ""))
        ]
        drawn.append(chart(f"{name}, ν = {nu}", _A0, curves, xlabel="a₀"))
    caption = (
        "Dynamic stiffness coefficients k and damping coefficients c of surface rectangles: our fits to the charts"
        " (solid) beside the rigorous solver (dashed)."
    )
    return Figure(work_of(run, "kz"), "Fig. 2", caption, drawn)


def wall_factors(run: Verification) -> Figure:
    factors = {"About x, Eq. 6a": partial(run.kernels.wall_factor_rx, 1), "About y, Eq. 6b": run.kernels.wall_factor_ry}
    heights, drawn = np.linspace(0, 2, 41), []
    for title, factor in factors.items():
        curves = [
            Curve(factor(ratio, depth, heights), f"C{k}{style}", label)
            for k, ratio in enumerate(_RATIOS)
            for depth, style, label in ((heights, "-", f"L/B = {ratio}"), (2, "--", ""))
        ]
        drawn.append(chart(title, heights, curves, xlabel="contact height d/B", ylabel="wall factor"))
    caption = "Rocking stiffness over that on the surface: in full contact (solid), and in a trench 2B deep (dashed)."
    return Figure(work_of(run, "wall_factor_rx"), "The wall factors of Figs. 5 and 6", caption, drawn)


def _damping(mode: str, ratio: float, embedments: dict[str, tuple[float, float]]) -> Panel:
    unit = _unit_dashpot(ratio, 0.4, mode)
    curves = [
        Curve(_sweep(ratio, 0.4, "gazetas", *embedment)[mode].radiation_dashpot / unit, f"C{k}-", label)
        for k, (label, embedment) in enumerate(embedments.items())
    ]
    return chart(f"About {mode[1]}, L/B = {ratio}", _A0, curves, xlabel="a₀", ylabel=f"C{mode} / (ρ VLa Ib{mode[1]})")


def damping_by_depth(run: Verification) -> Figure:
    depths = {f"D/B = {depth}": (depth, depth) for depth in (0, 0.5, 1, 2)}
    drawn = [_damping(mode, ratio, depths) for mode in ("rx", "ry") for ratio in _RATIOS]
    caption = "Radiation damping of fully embedded rectangles by Eq. 16, at ν = 0.4."
    return Figure(work_of(run, "wall_dashpot_rx"), "The damping curves of Figs. 4 to 6", caption, drawn)


def damping_by_contact(run: Verification) -> Figure:
    contacts = {f"d/D = {label}": (1.0, share) for label, share in _SHARES.items()}
    drawn = [_damping(mode, ratio, contacts) for mode in ("rx", "ry") for ratio in _RATIOS[1:]]
    caption = "Partial contact at D = B and ν = 0.4. It matters far more about x than about y."
    return Figure(work_of(run, "wall_dashpot_rx"), "The damping curves of Figs. 10 and 11", caption, drawn)
