"""Why a box has no bound. Every side condition of this package raises one of these."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from foundsym.roundoff.blame import Blame
    from foundsym.roundoff.boxes import Box


class Unprovable(Exception):
    """A side condition fails, and no smaller box would help."""


class Unsettled(Exception):
    """A side condition fails on this box, and may hold on its parts. `blame` names the ratios to split it on."""

    def __init__(self, blame: Blame, is_out_of_range: bool = False) -> None:
        self.blame, self.is_out_of_range = blame, is_out_of_range


class Undecided(Exception):
    """A condition goes both ways on this box. `parts` cover the box, and each fixes the outcome."""

    def __init__(self, parts: list[Box]) -> None:
        self.parts = parts
