"""The chapters of a run, sorted by paper and equation into one page."""

import platform
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from typing import NamedTuple

import foundsym
from foundsym.model import Source
from foundsym.report.chapter import Chapter, ClaimEntry, FormulaEntry
from foundsym.report.figures.drawing import Figure
from foundsym.support.templates import render_template
from foundsym.verify.results import kernel_errors, ulps_text, verdict_counts

_LIBRARIES = ("sympy", "mpmath", "python-flint", "numpy", "scipy", "hypothesis", "shapely")
_KINDS_OF_PLACE = ("Eq", "Table", "Fig", "")


class Place(NamedTuple):
    name: str
    formulas: list[FormulaEntry]
    claims: list[ClaimEntry]


class Paper(NamedTuple):
    name: str
    places: list[Place]
    figures: list[Figure]
    discrepancies: list[ClaimEntry]


def page_of(chapters: Sequence[Chapter], command: str, seed: int) -> str:
    results = [result for chapter in chapters for result in chapter.results]
    claims = [claim for chapter in chapters for claim in chapter.claims]
    anchors = {id(claim.result): claim.anchor for claim in claims}
    versions = {"foundsym": foundsym.__version__, "Python": platform.python_version()}
    return render_template(
        "report.html.j2",
        topics=list(dict.fromkeys(result.topic for result in results)),
        counts=verdict_counts(results),
        failures=[(r, anchors.get(id(r), f"{r.topic}.{r.kernel}")) for r in results if not r.as_expected],
        accuracies=kernel_errors(results),
        ulps_text=ulps_text,
        papers=_papers(chapters),
        command=command,
        seed=seed,
        date=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        system=f"{platform.system()} {platform.machine()}",
        versions=versions | {name: version(name) for name in _LIBRARIES},
        digests={name: digest for chapter in chapters for name, digest in chapter.digests.items()},
    )


def _papers(chapters: Sequence[Chapter]) -> list[Paper]:
    """Those with discrepancies come first."""
    works: dict[str, dict[str, Place]] = {}

    def place_of(source: Source) -> Place:
        return works.setdefault(source.work, {}).setdefault(source.place, Place(source.place, [], []))

    for chapter in chapters:
        for formula in chapter.formulas:
            place_of(formula.source).formulas.append(formula)
        for claim in chapter.claims:
            place_of(claim.source).claims.append(claim)
    papers = []
    for work, by_name in works.items():
        places = sorted(by_name.values(), key=_reading_order)
        figures = [figure for chapter in chapters for figure in chapter.figures if figure.work == work]
        known = [c for place in places for c in place.claims if c.result.discrepancy and c.result.as_expected]
        known.sort(key=lambda claim: bool(claim.result.discrepancy and claim.result.discrepancy.in_example))
        papers.append(Paper(work, places, figures, known))
    return sorted(papers, key=lambda paper: not paper.discrepancies)


def _reading_order(place: Place) -> tuple[int, int, str]:
    """Equations, tables, figures and the rest, each by number."""
    kind = next(k for k, word in enumerate(_KINDS_OF_PLACE) if word in place.name)
    number = re.search(r"\d{1,9}", place.name)
    return kind, int(number[0]) if number else 0, place.name
