"""Exact and high-precision mathematics. Internal, but for the names that `foundsym` exports."""

from foundsym.symbolic.derivation import Derivation

__all__ = ["Derivation"]
