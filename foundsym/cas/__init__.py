"""Untrusted: proposes antiderivatives, sums, limits and solutions, and has `decision.decide` check them."""
