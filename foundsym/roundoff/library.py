"""The error of each library function, by back end. Proofs and measurements both take it from here."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Library(NamedTuple):
    """`ulps` is the most that each function is off, in ULP of its exact value. Only IEEE arithmetic has proofs."""

    ulps: Mapping[str, float]
    is_ieee: bool = True


# glibc's sysdeps/x86_64/fpu/libm-test-ulps, for doubles rounded to nearest. It counts from the correctly rounded
# value, so each figure here is half an ULP more. It lists no error for tan and atan2, which get the least figure.
# numpy's own tests allow its vectorized functions no more than these.
_GLIBC = {
    "exp": 1.5, "expm1": 1.5, "log": 1.5, "log1p": 1.5, "pow": 1.5, "hypot": 1.5, "cbrt": 4.5,
    "sin": 1.5, "cos": 1.5, "tan": 1.5, "asin": 1.5, "acos": 1.5, "atan": 1.5, "atan2": 1.5,
    "sinh": 2.5, "cosh": 2.5, "tanh": 2.5, "asinh": 2.5, "acosh": 2.5, "atanh": 2.5,
    "erf": 1.5, "erfc": 5.5,
}  # fmt: skip

# Those of program/inlining.py and codegen/sheets/substitutes.py: the worst that was measured, with a margin.
_INLINED_ATAN = {"atan": 3.0}
_INLINED = _INLINED_ATAN | {"pow": 6.0, "log": 1.5, "log1p": 2.0, "asinh": 3.0}
_SUBSTITUTES = {
    "expm1": 8.0, "log1p": 6.0, "hypot": 3.0, "sinh": 8.0, "tanh": 8.0, "asinh": 8.0, "acosh": 8.0, "atanh": 8.0,
}  # fmt: skip

LIBRARIES = {
    "numpy": Library(_GLIBC),
    "numba": Library(_GLIBC | _INLINED),
    "c": Library(_GLIBC | _INLINED_ATAN),
    "fortran": Library(_GLIBC),
    "matlab": Library(_GLIBC),
    "excel": Library(_GLIBC | _SUBSTITUTES, is_ieee=False),  # a spreadsheet rounds a small difference to zero
}


def library_of(backend: str) -> Library:
    """The row of a back end. One that has none is measured as if with glibc, and gets no proof."""
    return LIBRARIES.get(backend, Library(_GLIBC, is_ieee=False))
