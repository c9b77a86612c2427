"""Each series, with its remainder, must hold the function's value, which mpmath computes on its own."""

import pytest
import sympy as sp
from flint import acb, arb, ctx
from mpmath import mp

from foundsym.model.functions import struveh
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.functions import disk
from foundsym.prover.series.expansion import series_of
from foundsym.prover.series.scales import Near, U

THIRD = sp.Rational(1, 3)
BESSELS = [sp.besselj, sp.bessely, sp.besseli, sp.besselk, struveh]
FUNCTIONS = [
    *(function(order, x) for function in BESSELS for order in (0, 1, 2, THIRD) for x in (U, 1 / U)),
    *(function(-1, U) for function in BESSELS[:4]),
    *(function(x) for function in (sp.Si, sp.Ci, sp.erf, sp.erfc, sp.gamma, sp.asinh, sp.atan) for x in (U, 1 / U)),
    *(sp.expint(order, x) for order in (1, 3, THIRD) for x in (U, 1 / U)),
    *(function(m) for function in (sp.elliptic_k, sp.elliptic_e) for m in (U, 1 - U, THIRD + U)),
    *(function(1 - U) for function in (sp.asin, sp.acos, sp.atanh)),
    sp.Ei(U), sp.Ei(-U), sp.Ei(-1 / U), sp.acosh(1 + U), sp.gamma(U - 2), U**U, sp.tanh(1 / U),
    (1 + U) ** (1 / U), 1 / (U - sp.sin(U)), sp.log(U + sp.exp(-1 / U)), sp.sqrt(1 / U + sp.cos(1 / U)),
    sp.exp(-sp.cosh(U ** -THIRD)), abs(sp.sin(1 / U)), 1 / (2 + sp.cos(1 / U)), sp.log(-sp.log(U)), sp.atan2(U, -1),
]  # fmt: skip


@pytest.mark.parametrize("expr", FUNCTIONS, ids=str)
@pytest.mark.parametrize("order", [4, 8])
def test_the_remainder_is_a_bound(expr, order):
    with ctx.workprec(300), mp.workprec(300):
        series = series_of(expr, Near(arb(1) / 256, order, True, exact_sign))
        for u in (256, 400):
            there = Near(arb(1) / u, order, True, exact_sign)
            known = sum((c.ball * there.value(scale) for scale, c in series.terms.items()), acb(0))
            rest = sum((size * there.value(scale).abs_upper() for scale, size in series.errors.items()), arb(0))
            true = acb(mp.mpc(sp.lambdify(U, expr, "mpmath")(mp.mpf(1) / u)))
            assert rest.is_finite() and not series.near.is_too_wide
            assert (known + disk(rest + true.abs_upper() * 2.0**-250)).overlaps(true)
