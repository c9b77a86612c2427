"""What a Python module says of each kernel's error, tied by a digest to the very text that it was found for."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from types import ModuleType
from typing import NamedTuple

from foundsym.codegen.changes import definition_of
from foundsym.model import Formula
from foundsym.sampling.floats import Sample
from foundsym.stabilise.records import key_of

_WHOLE = "*"  # the name under which the whole module is sealed


class Stated(NamedTuple):
    """In ULP: the worst error that the generator found, and the bound that it proved."""

    found: float | None = None
    bound: float | None = None


def seal_of(text: str, name: str) -> str:
    return _digest(definition_of(text, name))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8")).hexdigest()[:16]


def seals_of(unsealed: str, names: Iterable[str]) -> dict[str, str]:
    """A digest of each kernel's text, and one of the whole module's."""
    return {**{name: seal_of(unsealed, name) for name in names}, _WHOLE: _digest(unsealed)}


def is_untouched(text: str) -> bool:
    """Whether the whole module is as it was generated, with the helpers that its kernels share."""
    text = text.replace("\r\n", "\n")
    unsealed = re.sub(r"(?ms)^_SEALS = \{\n.*?^\}", "_SEALS = {\n}", text, count=1)
    return f'"{_WHOLE}": "{_digest(unsealed)}"' in text


def hardest_inputs(module: ModuleType, formula: Formula) -> list[Sample] | None:
    """Where the generator found a kernel at its worst; None if it was generated for another formula."""
    key, inputs = getattr(module, "_ORIGINS", {}).get(formula.name, (None, None))
    return inputs if key == key_of(formula) else None


def stated_in(text: str, name: str) -> Stated:
    """A kernel that was edited has neither."""
    text = text.replace("\r\n", "\n")
    if f'"{name}": "{seal_of(text, name)}"' not in text:
        return Stated()
    pattern = r"Accuracy: at most (\S+) ULP, (proved|measured); the worst of \d+ points is (\S+) ULP"
    figures = re.findall(pattern, " ".join(definition_of(text, name).split()))
    if not figures:
        return Stated()
    most, kind, found = figures[-1]  # a formula's meaning comes first, and is the user's text
    return Stated(float(found), float(most) if kind == "proved" else None)
