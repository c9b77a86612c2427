"""The half-space under a set of loaded cells, for the plate and the rigid solvers. Here G = 1."""
