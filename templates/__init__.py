"""Layout of the emitted files."""
