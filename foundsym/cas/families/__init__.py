"""The families of integrands that are tried before SymPy's general integrator. Each only proposes a result."""
