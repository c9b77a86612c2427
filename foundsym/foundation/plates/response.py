"""A flexible foundation's response: the checks before the work, the two schemes, and the result."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from foundsym._errors import InputError
from foundsym._progress import say
from foundsym.foundation.case import soil_notes
from foundsym.foundation.checks import Array, not_negative, require_kind
from foundsym.foundation.ground.flexibility import Ground
from foundsym.foundation.ground.rectangles import ground_under_grid
from foundsym.foundation.notebook import case_table
from foundsym.foundation.plates.coupling import solve_on_grid
from foundsym.foundation.plates.meshing import equal_cells, graded_cells
from foundsym.foundation.plates.model import Plate, PointLoad, Pressure
from foundsym.foundation.soil import Soil

MOST_CELLS, _MOST_A_SIDE = 2304, 200  # 48 by 48 take about 1 GB
_MESH, _COARSER = 26, 1.6
_DOUBTFUL = 0.05  # estimated error
_LIMP = 1e-7  # E t^3/(G a^3)
_FLAGGED_WAVE, _REFUSED_WAVE = 1.3, math.pi  # w h/Vs across the largest cell


@dataclass(frozen=True, eq=False)
class PlateResponse:
    """Complex amplitudes in SI for exp(+i w t); the leading axes are those of `frequency`.

    compliance      3 x 3: settlement and rotations about x and y, from a unit force and moments. They act
                    on the first rigid body, or else as a linear pressure on the whole plate
    deflection      at the nodes of the grid `x`, `y` that was solved; NaN off the plan
    contact_stress  the mean on each cell of that grid
    equivalent_size the factors on the plan that give a rigid mat the same three static compliances
    error_estimate  relative, of the compliances and the loads' work; NaN under the paper's scheme
    """

    frequency: Array
    compliance: Array
    x: Array
    y: Array
    deflection: Array
    contact_stress: Array
    equivalent_size: Array
    error_estimate: Array
    notes: tuple[str, ...]

    @property
    def impedance(self) -> Array:
        """The inverse of the compliance: dynamic stiffness + i w dashpot."""
        return np.linalg.inv(self.compliance)

    def _repr_html_(self) -> str:
        impedance = self.impedance
        rows = {m: (self.compliance[..., k, k], impedance[..., k, k]) for k, m in enumerate(("z", "rx", "ry"))}
        peaks = (np.nanmax(np.abs(values)) for values in (self.deflection, self.contact_stress))
        facts = ["In SI units. The deflection reaches {:.3g} m, and the contact stress {:.3g} Pa.".format(*peaks)]
        facts += [f"The estimated error is up to {error:.2%}."] if (error := np.max(self.error_estimate)) > 0 else []
        return case_table(self.frequency, ("mode", "compliance", "impedance"), rows, [*facts, *self.notes])


def plate_response(
    plate: Plate,
    soil: Soil,
    frequency: ArrayLike = 0.0,
    loads: Sequence[PointLoad | Pressure] = (),
    *,
    scheme: str = "converged",
    mesh: int | None = None,
) -> PlateResponse:
    """The plate on one soil at each `frequency` in Hz, under `loads` or else the unit force.

    "converged" grades a grid of about `mesh` cells a side (default 26) and uses exact cell means.
    "paper" takes the plate's own cells, divided evenly if `mesh` is given, and the mean of their corners.
    """
    if scheme not in ("converged", "paper"):
        raise InputError(f"the scheme is 'converged' or 'paper', not {scheme!r}")
    require_kind(plate, Plate, "plate")
    require_kind(soil, Soil, "soil")
    loads = _on_plate(plate, loads)
    if any(np.ndim(value) for value in vars(soil).values()):
        raise InputError("a plate is solved on one soil at a time")
    if mesh is not None and not 2 <= mesh <= _MOST_A_SIDE:
        raise InputError(f"a mesh of {mesh} a side is past the limits: 2 cells a side, to {MOST_CELLS} in all")
    hertz, converged = not_negative(frequency, "frequency"), scheme == "converged"
    omegas, shape = 2 * math.pi * hertz.ravel(), hertz.shape
    wavenumber = omegas.max(initial=0) / soil.Vs
    if converged:
        mesh = mesh or _default_mesh(plate, loads, wavenumber)
    grid = graded_cells(plate, loads, mesh or _MESH) if converged else equal_cells(plate, mesh)
    meshed = plate._on_grid(*grid)
    notes = (*_admit(meshed, wavenumber), *_limpness(plate, soil), *_implausible(plate, soil))
    for note in notes:
        say(f"warning: {note}")

    ground = _ground_under(meshed)
    solved = solve_on_grid(meshed, ground, soil, np.append(omegas, 0), loads, converged)
    rigid = solve_on_grid(plate._on_grid(*grid, rigid=True), ground, soil, np.zeros(1), (), converged)
    equivalent = (np.diag(rigid.compliance[0]) / np.diag(solved.compliance[-1])).real ** [1, 1 / 3, 1 / 3]
    error = np.full(len(omegas), np.nan)
    if converged:
        coarser = plate._on_grid(*graded_cells(plate, loads, (mesh or _MESH) / _COARSER))
        rough = solve_on_grid(coarser, _ground_under(coarser), soil, omegas, loads, True)
        fine, coarse = (np.column_stack([np.einsum("fii->fi", s.compliance), s.work]) for s in (solved, rough))
        error = (np.abs(coarse - fine[:-1]) / np.maximum(np.abs(fine[:-1]), 1e-300)).max(axis=1)
        if error.max(initial=0) > _DOUBTFUL:
            notes = (*notes, f"the mesh has not converged: the estimated error is up to {100 * error.max():.0f}%")
            say(f"warning: {notes[-1]}")
    compliance, deflection, stress = (values[:-1].reshape(shape + values.shape[1:]) for values in solved[:3])
    return PlateResponse(hertz[()], compliance, *grid, deflection, stress, equivalent, error.reshape(shape)[()], notes)


def _ground_under(plate: Plate) -> Ground:
    return ground_under_grid(plate.x, plate.y, plate.thickness > 0)


def _count_and_wave(plate: Plate, wavenumber: float) -> tuple[int, float]:
    return int(np.count_nonzero(plate.thickness)), wavenumber * max(np.diff(plate.x).max(), np.diff(plate.y).max())


def _default_mesh(plate: Plate, loads: Sequence[PointLoad | Pressure], wavenumber: float) -> int:
    """The usual one, but finer for short waves and coarser for an intricate plan, as memory allows."""
    sizes = {
        mesh: _count_and_wave(plate._on_grid(*graded_cells(plate, loads, mesh)), wavenumber)
        for mesh in range(10, 50, 4)
    }
    fitting = [mesh for mesh, (count, _) in sizes.items() if count <= MOST_CELLS] or [10]
    enough = (m for m in fitting if (m >= _MESH or sizes[m][0] > MOST_CELLS / 2) and sizes[m][1] <= _FLAGGED_WAVE)
    return next(enough, fitting[-1])


def _admit(plate: Plate, wavenumber: float) -> tuple[str, ...]:
    count, wave = _count_and_wave(plate, wavenumber)
    if count > MOST_CELLS:
        raise InputError(
            f"the mesh has {count} cells, past the limit of {MOST_CELLS} (about 1 GB of memory); choose a coarser one"
        )
    if min(plate.thickness.any(axis=1).sum(), plate.thickness.any(axis=0).sum()) < 2:
        raise InputError("the mesh needs at least two cells each way to resist rocking; choose a finer one")
    if wave <= _FLAGGED_WAVE:
        return ()
    problem = (
        f"the mesh is too coarse for the highest frequency, with {2 * math.pi / wave:.2g} cells per shear wavelength"
    )
    if wave > _REFUSED_WAVE:
        raise InputError(f"{problem}; choose a finer mesh or a lower frequency")
    return (problem,)


def _limpness(plate: Plate, soil: Soil) -> tuple[str, ...]:
    """The deflection is what the loads cause less what the ground takes back, and in a membrane the two cancel."""
    thinnest = plate.thickness[(plate.thickness > 0) & ~plate.rigid].min(initial=np.inf)
    delta = plate.E / soil.G * (2 * thinnest / max(np.ptp(plate.x), np.ptp(plate.y))) ** 3
    if delta >= _LIMP:
        return ()
    return (f"the plate is so limp next to the soil (delta = {delta:.1g}) that rounding may spoil the results",)


def _on_plate(plate: Plate, loads: Any) -> tuple[PointLoad | Pressure, ...]:
    """The mesh is graded toward point loads, so they are checked first."""
    loads = tuple(loads) if isinstance(loads, Iterable) else (loads,)
    (left, right), (front, back) = plate.x[[0, -1]], plate.y[[0, -1]]
    slack = 1e-9 * max(right - left, back - front)
    for load in loads:
        if not isinstance(load, PointLoad | Pressure):
            raise InputError(f"a load is a PointLoad or a Pressure, not {load!r}")
        if isinstance(load, PointLoad) and not (
            left - slack <= load.x <= right + slack and front - slack <= load.y <= back + slack
        ):
            raise InputError(
                f"{load} is not on the plate, whose x is {left:g} to {right:g} and y {front:g} to {back:g}"
            )
    return loads


def _implausible(plate: Plate, soil: Soil) -> Iterator[str]:
    yield from (note.text for note in soil_notes(soil) if note.where)
    if soil.G > 2e5 and plate.E < 1e8 and not plate.rigid[plate.thickness > 0].all():
        yield "the plate's E is implausible: is it in Pa, not MPa or kPa?"
