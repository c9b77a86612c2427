"""What it takes to make a Certificate. import-linter lets only the prover import this module."""

SEAL = object()
