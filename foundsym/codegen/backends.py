"""The back ends: for each, how its language spells things and which templates it fills."""

from __future__ import annotations

import keyword
from collections.abc import Mapping
from dataclasses import dataclass

from foundsym.codegen.printing import Language


@dataclass(frozen=True)
class Backend:
    """`templates` maps the suffix of each file written to its template."""

    language: Language
    templates: Mapping[str, str]


def _horner_call(x: str, coefficients: list[str]) -> str:
    rows = (", ".join(coefficients[start : start + 4]) for start in range(0, len(coefficients), 4))
    return f"_horner(\n    {x},\n" + "".join(f"    {row},\n" for row in rows) + ")"


_NUMPY = Language(
    function="xp.{}({})",
    spellings={
        "inf": "_INF", "nan": "_NAN", "and": "{} & {}", "or": "{} | {}", "not": "xp.logical_not({})",
        "min": "xp.minimum({}, {})", "max": "xp.maximum({}, {})", "erf": "_erf({})", "erfc": "_erfc({})",
    },
    polynomial=_horner_call,
    is_reserved=lambda name: keyword.iskeyword(name) or name == "xp",
)  # fmt: skip

BACKENDS = {"numpy": Backend(_NUMPY, {".py": "numpy.py.j2"})}
