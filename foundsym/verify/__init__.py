"""Running claims and kernels against their oracles. Internal."""
