"""Kernels written by `foundsym generate`. Correct a formula in derivations/, never here."""
