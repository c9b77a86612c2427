"""Where to look for a counterexample or a rounding error, and the reference values there. Nothing here proves."""
