"""Trusted: everything that a "proved" or a certified "refuted" rests on. docs/trust.md lists its rules."""

from foundsym.prover import sympy_numbers  # noqa: F401 (to import it is to put it in force)
