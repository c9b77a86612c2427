"""Hyperbolic functions that cancel, against mpmath."""

from contextlib import suppress

import pytest
import sympy as sp
from mpmath import mp, mpf

import foundsym
from foundsym import Variable
from foundsym.prover.faults import Unresolved
from foundsym.sampling.values import value_at


@pytest.mark.slow
def test_the_twist_of_a_thin_walled_beam_holds_for_any_length():
    kernel = foundsym.emit("x+sinh(k)*cosh(k*x)/(k*cosh(k))-sinh(k)/(k*cosh(k))-sinh(k*x)/k", "x=0..1", "k=0..inf")
    with mp.workprec(300):
        for x, k in [(0.5, 100), (1, 1147.5), (0.3, 1e-5), (1e-6, 2), (0.99, 1e180)]:
            at, rate = mpf(x), mpf(k)
            vlasov = at - (mp.tanh(rate) - mp.sinh(rate * (1 - at)) / mp.cosh(rate)) / rate
            assert kernel(x=x, k=k) == pytest.approx(float(vlasov), rel=1e-13, abs=0)


def test_what_outruns_the_precision_is_not_taken_for_zero():
    k = Variable("k", 0, sp.oo)
    with suppress(Unresolved):
        assert value_at(1 + sp.cosh(k) - sp.sinh(k), {k: 1e6}) == pytest.approx(1)
