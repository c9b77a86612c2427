"""Linear boundary-value problems. `solving.solve_ode` is the way in."""
