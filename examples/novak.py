"""The soil's reaction on a pile that vibrates vertically, in plane strain (Novak, Nogami and Aboul-Ella 1978)."""

import sympy as sp

from foundsym import Derivation, Equal, Source, Topic, Variable

topic = Topic("novak", "Complex vertical reaction of a slice of soil")
a0 = Variable("a0", 0, sp.oo, "omega r0/Vs", typical=(1e-300, 1e300))  # K1 overflows at the very least floats
D = Variable("D", 0, 1, "loss factor, twice the damping ratio")
r, w = Variable("r", 1, sp.oo, "distance over r0"), sp.Function("w")

modulus = 1 + sp.I * D  # over G
wave = modulus * (w(r).diff(r, 2) + w(r).diff(r) / r) + a0**2 * w(r)

work = Derivation()
motion = work.solve_ode(wave, w(r), {w(1): 1, w(sp.oo): 0})
force = -2 * sp.pi * modulus * motion.diff(r).subs(r, 1)
reaction = topic.formula("reaction", force, (a0, D), "Force per length, over G and the amplitude", steps=work.steps)

# Without damping it is S_w1 + i S_w2, as Novak printed them.
J0, J1, Y0, Y1 = (kind(order, a0) for kind in (sp.besselj, sp.bessely) for order in (0, 1))
printed = (2 * sp.pi * a0 * (J1 * J0 + Y1 * Y0) + 4 * sp.I) / (J0**2 + Y0**2)
topic.claim("Without damping", Equal(reaction(a0, 0), printed), Source("Novak 1974"))
