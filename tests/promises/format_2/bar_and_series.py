"""A derivation file of format 2, with an ODE, a gradient, sums and an integer variable. It must stay as it is."""

import sympy as sp

from foundsym import Derivation, Equal, Printed, Topic, Variable

topic = Topic("bar", "A bar on springs, and some sums")
mu = Variable("mu", 0.5, 4, "sqrt(k/(EA))")
z, w = Variable("z", 0, 1), sp.Function("w")

bar = Derivation()
slope = w(z).diff(z)
settlement = bar.solve_ode(w(z).diff(z, 2) - mu**2 * w(z), w(z), {w(0): 1, slope.subs(z, 1): 0})
head = bar.simplify(-settlement.diff(z).subs(z, 0))
topic.formula("stiffness", head, mu, "At the head, over EA", steps=bar.steps, gradient=True)
topic.claim("The textbook's form", Equal(head, mu * sp.tanh(mu)))

k, n = Variable("k", 0, sp.oo, integer=True), Variable("n", 1, 1000, integer=True)
sums = Derivation()
staircase = sums.sum(k * mu, (k, 1, 10))
topic.formula("staircase", staircase, mu, "Ten springs, each stiffer than the last", steps=sums.steps)
topic.claim("Squares", Equal(sums.sum(k**2, (k, 1, n)), n * (n + 1) * (2 * n + 1) / 6))
topic.claim("Odd squares", Printed("1.2337", sums.sum(1 / (2 * k + 1) ** 2, (k, 0, sp.oo))))
