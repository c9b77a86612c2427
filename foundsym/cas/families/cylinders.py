"""Powers of x times one or two Bessel functions of whole order, by undetermined coefficients."""

from __future__ import annotations

from itertools import combinations_with_replacement

import sympy as sp
from sympy.functions.special.bessel import BesselBase

from foundsym.cas.linear import combination
from foundsym.prover.recurrences import in_lowest_orders


def cylinder_primitive(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    f = sp.expand(in_lowest_orders(f))
    present = sorted((bessel for bessel in f.atoms(BesselBase) if bessel.has(x)), key=sp.default_sort_key)
    if not present or not all(bessel.order.is_Integer and not bessel.argument.diff(x).has(x) for bessel in present):
        return None
    basis = list(dict.fromkeys(bessel.func(order, bessel.argument) for bessel in present for order in (0, 1)))
    shapes = [term.as_powers_dict() for term in sp.Add.make_args(f)]
    counts, powers = (
        {sum(shape[bessel] for bessel in present) for shape in shapes},
        [sp.S(shape[x]) for shape in shapes],
    )
    if not counts <= {0, 1, 2} or not all(power.is_Integer for power in powers):
        return None
    products = [
        sp.Mul(*chosen) for count in sorted(counts) for chosen in combinations_with_replacement(basis, int(count))
    ]
    candidates = [x**k * product for k in range(min(*powers, 0), max(*powers, 0) + 2) for product in products]
    weights = combination(f, [in_lowest_orders(candidate.diff(x)) for candidate in candidates], x)
    return weights and sp.Add(*(weight * candidate for weight, candidate in zip(weights, candidates, strict=True)))
