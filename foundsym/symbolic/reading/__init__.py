"""Formula text, plain or LaTeX, read by a grammar and never executed."""
