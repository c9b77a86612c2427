"""Flexible foundations, by the method of Iguchi and Luco (1980)."""
