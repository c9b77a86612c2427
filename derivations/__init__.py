"""The mathematics: one SymPy script per theory."""
