"""Derive closed forms, emit stable kernels from them, and verify both.

Public: the names below, those that `foundsym.foundation` and `foundsym.testing` export, and the
modules in `foundsym.generated`. Every other module is private.
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from foundsym.support.errors import DerivationError, InputError
from foundsym.support.host import filters_kept

if TYPE_CHECKING:
    from foundsym.api.emission import emit
    from foundsym.api.generation import generate
    from foundsym.api.questions import check, value_of
    from foundsym.api.topics import find_formula
    from foundsym.api.verification import verify
    from foundsym.cas.derivation import Derivation
    from foundsym.model.claims import Correction, Equal, Matches, Measured, Outcome, Printed, Property, Verdict
    from foundsym.model.formulas import Formula, Grouped, Origin, Source, written_out
    from foundsym.model.topic import Topic
    from foundsym.model.units import KILOGRAM, METRE, NEWTON, ONE, PASCAL, SECOND
    from foundsym.model.variables import Variable, exact

__version__ = "0.1.0"
__all__ = [
    "KILOGRAM", "METRE", "NEWTON", "ONE", "PASCAL", "SECOND", "Correction", "Derivation", "DerivationError",
    "Equal", "Formula", "Grouped", "InputError", "Matches", "Measured", "Origin", "Outcome", "Printed", "Property",
    "Source", "Topic", "Variable", "Verdict", "check", "emit", "exact", "find_formula", "generate", "value_of",
    "verify", "written_out",
]  # fmt: skip

# In a checkout, derivations/, generated/ and templates/ lie beside the package; a wheel has them inside.
_package = Path(__file__).resolve().parent
_checkout = None if (_package / "generated").is_dir() else _package.parent
if _checkout:
    __path__.append(str(_checkout))

# A subpackage binds its name here when it is first imported. That is done now, so that `verify` stays the function.
importlib.import_module("foundsym.verify")
globals().pop("verify", None)

_HOMES = {
    "Derivation": "cas.derivation",
    "check": "api.questions",
    "emit": "api.emission",
    "find_formula": "api.topics",
    "generate": "api.generation",
    "value_of": "api.questions",
    "verify": "api.verification",
}


def __getattr__(name: str) -> Any:
    """Import SymPy only when a name needs it."""
    if name not in __all__:
        raise AttributeError(f"module 'foundsym' has no attribute {name!r}")
    with filters_kept():
        found = globals()[name] = getattr(importlib.import_module(f"foundsym.{_HOMES.get(name, 'model')}"), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
