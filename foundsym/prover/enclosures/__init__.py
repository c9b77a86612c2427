"""In: an expression and a point. Out: a ball, in Arb's arithmetic, that is sure to hold its value there."""
