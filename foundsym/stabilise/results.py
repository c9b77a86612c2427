"""What the stabiliser hands over."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from foundsym.program.accuracy import Accuracy
from foundsym.program.nodes import Form
from foundsym.program.wide import UNLIMITED, Reach
from foundsym.roundoff.library import library_of
from foundsym.sampling.floats import Sample

_MARGIN, _LEAST_STATED = 4, 32  # benchmarks/accuracy.py tries them with a search of its own
_WORKBOOK_ULPS = 450  # 1e-13: a spreadsheet's arithmetic is not simulated, and the tests hold it to this


class Rating(NamedTuple):
    """A program's error in one back end, in ULP.

    after           the worst that was found, with the library's functions as poor as they may be
    bound           the proved one, which `is_conditioned` if it rests on the allowance for conditioning
    exception       why a bound that was proved is not stated
    """

    after: Accuracy
    bound: float | None = None
    is_conditioned: bool = False
    exception: str = ""


@dataclass(frozen=True)
class Stabilised:
    """One form per entry of a formula, with its error as written and as stabilised.

    `after`, `bound`, `is_conditioned` and `exception` are one back end's `Rating`, and `ratings` has each one's.
    `rounded` is the error with correctly rounded functions, and `hardest` are the inputs where errors were worst.
    """

    forms: tuple[Form, ...]
    before: Accuracy
    after: Accuracy
    undefined_at: dict[str, float] | None
    reach: Reach = UNLIMITED
    bound: float | None = None
    is_conditioned: bool = False
    exception: str = ""
    ratings: Mapping[str, Rating] = field(default_factory=dict)
    rounded: Accuracy | None = None
    hardest: tuple[Sample, ...] = ()
    least_stated: float = _LEAST_STATED

    def in_backend(self, name: str) -> Stabilised:
        """The same forms, with that back end's figures."""
        rating = self.ratings.get(name, Rating(self.after))
        least = _LEAST_STATED if library_of(name).is_ieee else _WORKBOOK_ULPS
        return replace(self, **rating._asdict(), least_stated=least)

    @property
    def stated(self) -> float:
        """The proved bound; or else a figure with room above the worst found, since no search finds the worst."""
        if self.bound is not None:
            return self.bound
        return max(math.ldexp(1, math.frexp(_MARGIN * self.after.ulps)[1]), self.least_stated)
