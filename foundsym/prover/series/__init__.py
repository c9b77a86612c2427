"""In: an expression in a small positive `U`. Out: its first terms, and a proved bound on the rest.

Limits, the singular ends and infinite tails of integrals, and the tails of sums are all read off these series.
"""
