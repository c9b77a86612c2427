"""The back ends: for each, how its language spells things and which templates it fills."""

from __future__ import annotations

import keyword
import re
from collections.abc import Mapping
from dataclasses import dataclass

from foundsym.codegen.lower import FUNCTIONS
from foundsym.codegen.printing import Language


@dataclass(frozen=True)
class Backend:
    """`templates` maps the suffix of each file written to its template. `inlined` functions become arithmetic."""

    language: Language
    templates: Mapping[str, str]
    inlined: tuple[str, ...] = ()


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


def _nested(x: str, coefficients: list[str]) -> str:
    steps = "".join(f"{chr(10) + '    ' if k % 3 == 0 else ' '}* {x} + {c})" for k, c in enumerate(coefficients[1:]))
    return "(" * (len(coefficients) - 1) + coefficients[0] + steps


_NUMBA = Language(
    function="math.{}({})",
    spellings={
        "inf": "_INF", "nan": "_NAN", "and": "{} & {}", "or": "{} | {}", "not": "not {}", "where": "_where({}, {}, {})",
        "min": "np.minimum({}, {})", "max": "np.maximum({}, {})", "abs": "np.abs({})", "floor": "np.floor({})",
        "cbrt": "np.cbrt({})", "binade": "_binade({})", "scaled": "_scaled({}, {})",
    },
    polynomial=_nested,
    is_reserved=lambda name: keyword.iskeyword(name) or name in ("math", "np", "out", "i", "inside", "range", "len"),
)  # fmt: skip

_C_WORDS = """auto break case char const continue default do double else enum extern float for goto if inline int long
    register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while asm
    bool true false class new delete this template typename namespace operator private public and or not main linux unix
    size_t errno signbit isnan isinf fabs fmin fmax sqrt cbrt hypot pow
    n i out outside entries NAN INFINITY NULL""".split()  # noqa: SIM905
_C = Language(
    function="{}({})",
    spellings={
        "inf": "INFINITY", "nan": "NAN", "and": "{} && {}", "or": "{} || {}", "not": "!{}", "where": "({} ? {} : {})",
        "min": "fmin({}, {})", "max": "fmax({}, {})", "abs": "fabs({})",
    },
    polynomial=_nested,
    is_reserved=lambda name: name in _C_WORDS or name in FUNCTIONS or bool(re.match(r"(M|FP|HUGE)_[A-Z0-9]", name)),
)  # fmt: skip

BACKENDS = {
    "numpy": Backend(_NUMPY, {".py": "numpy.py.j2"}),
    "numba": Backend(_NUMBA, {".py": "numba.py.j2"}, inlined=("atan", "pow")),
    "c": Backend(_C, {".c": "c.c.j2", ".h": "c.h.j2"}, inlined=("atan",)),
}
