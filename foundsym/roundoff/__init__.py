"""Trusted: proved bounds on a program's rounding error. docs/trust.md gives the model and every rule.

In: a program, its domain and its back end's library. Out: a bound, or the boxes on which none was found.

    bounds       splits the domain into `boxes` until the bound is low enough; `blame` says where to split
    analysis     one pass through the program on one box, with `comparisons` for its conditions
    operations   the rule for each operation: `values` and `functions`, or `extended` at zero and infinity
    slopes       the conditioning, for the allowance next to a true zero
    series       the remainder of a truncated series, in `taylor` models
    identities   that a rewritten formula equals the given one
    library      the error of each function, by back end
"""
