"""The small types that every other room shares. Their public names are exported by `foundsym`."""

from foundsym.model import sympy_rewrites  # noqa: F401 (to import it is to put it in force)
from foundsym.model.claims import (
    Claim,
    Correction,
    Counterexample,
    Equal,
    Matches,
    Measured,
    Outcome,
    Printed,
    Property,
    Verdict,
)
from foundsym.model.formulas import Formula, Grouped, Origin, Source, Step, written_out
from foundsym.model.topic import Topic
from foundsym.model.units import KILOGRAM, METRE, NEWTON, ONE, PASCAL, SECOND
from foundsym.model.variables import Variable, exact

__all__ = [
    "KILOGRAM", "METRE", "NEWTON", "ONE", "PASCAL", "SECOND", "Claim", "Correction", "Counterexample",
    "Equal", "Formula", "Grouped", "Matches", "Measured", "Origin", "Outcome", "Printed", "Property", "Source", "Step",
    "Topic", "Variable", "Verdict", "exact", "written_out",
]  # fmt: skip
