"""Random statements, to test that the prover proves nothing false.

    seed --statements--> Case --trials--> proved? --oracle--> a contradiction, or none

`draws` and `grammar` make ranges and expressions. `rewrites`, `integrals`, `sums`, `limits` and `odes` make statements
of them, by rules that ignore their own conditions. `oracle` evaluates a statement in mpmath. Only `trials` calls
the product.
"""
