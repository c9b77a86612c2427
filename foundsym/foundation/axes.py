"""From the papers' axes, in which x runs along the footing, to the user's."""

from collections.abc import Mapping

import numpy as np

from foundsym.foundation.checks import Array
from foundsym.foundation.results import Note, Term

_EXCHANGE = {"x": "y", "y": "x", "rx": "ry", "ry": "rx", "x-ry": "y-rx", "y-rx": "x-ry"}


def _mixed(first: Term, second: Term, first_weight: Array, second_weight: Array) -> Term:
    return Term(*(first_weight * a + second_weight * b for a, b in zip(first, second, strict=True)))


def in_users_axes(modes: Mapping[str, Term], crosswise: Array, angle: Array) -> dict[str, Term]:
    """The matrix's entries, for a footing long in y where `crosswise`, then turned by `angle`."""
    along, across = np.cos(angle) ** 2, np.sin(angle) ** 2
    same, other = np.where(crosswise, across, along), np.where(crosswise, along, across)
    terms = {"z": modes["z"], "t": modes["t"]}
    for mode, partner in _EXCHANGE.items():
        sign = -1 if mode == "y-rx" else 1
        terms[mode] = _mixed(modes[mode], modes[partner], sign * same, sign * other)
    if np.any(angle):
        skew = np.where(crosswise, -0.5, 0.5) * np.sin(2 * angle)
        for key, mode, sign in (("x-y", "x", 1), ("rx-ry", "rx", 1), ("y-ry", "x-ry", 1), ("x-rx", "x-ry", -1)):
            terms[key] = _mixed(modes[mode], modes[_EXCHANGE[mode]], sign * skew, -sign * skew)
    return terms


def notes_in_users_axes(note: Note, crosswise: Array) -> list[Note]:
    exchanged = tuple(_EXCHANGE.get(mode, mode) for mode in note.modes)
    if set(exchanged) == set(note.modes):
        return [note]
    return [note._replace(where=note.where & ~crosswise), Note(note.text, note.where & crosswise, exchanged)]


def in_papers_axes(by_mode: Mapping[str, Array], prefix: str, mode: str, crosswise: Array) -> Array:
    """The user's value for one of the papers' modes; NaN where there is none."""
    return np.where(
        crosswise, by_mode.get(prefix + _EXCHANGE.get(mode, mode), np.nan), by_mode.get(prefix + mode, np.nan)
    )
