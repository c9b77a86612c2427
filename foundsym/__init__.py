"""Derive closed forms, emit stable kernels from them, and verify both.

Public: the names below, those that `foundsym.foundation` and `foundsym.testing` export, and the
modules in `foundsym.generated`. Every other module is private.
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from foundsym._errors import DerivationError, InputError

if TYPE_CHECKING:
    from foundsym._questions import check
    from foundsym._topics import find_formula
    from foundsym.model.claims import Correction, Equal, Matches, Measured, Outcome, Printed, Property, Verdict
    from foundsym.model.formulas import Formula, Grouped, Source
    from foundsym.model.topic import Topic
    from foundsym.model.units import KILOGRAM, METRE, NEWTON, PASCAL, SECOND
    from foundsym.model.variables import Variable
    from foundsym.symbolic import Derivation

__version__ = "0.1.0"
__all__ = [
    "KILOGRAM", "METRE", "NEWTON", "PASCAL", "SECOND", "Correction", "Derivation", "DerivationError",
    "Equal", "Formula", "Grouped", "InputError", "Matches", "Measured", "Outcome", "Printed", "Property", "Source",
    "Topic", "Variable", "Verdict", "check", "find_formula",
]  # fmt: skip

# In a checkout, derivations/, generated/ and templates/ lie beside the package; a wheel has them inside.
_package = Path(__file__).resolve().parent
_checkout = None if (_package / "generated").is_dir() else _package.parent
if _checkout:
    __path__.append(str(_checkout))

_HOMES = {"Derivation": "foundsym.symbolic", "check": "foundsym._questions", "find_formula": "foundsym._topics"}


def __getattr__(name: str) -> Any:
    """Import SymPy only when a name needs it."""
    if name not in __all__:
        raise AttributeError(f"module 'foundsym' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES.get(name, "foundsym.model")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
