"""An evaluation of statements in mpmath, by the rules of docs/verdicts.md. It shares no code with the product.

Where it cannot be sure of a point, that point does not count. A contradiction must show twice, the second time with
more digits and a finer quadrature.
"""
