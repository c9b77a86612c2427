import pytest
import sympy as sp

from foundsym import METRE, SECOND, Variable
from foundsym.prover.certificates import Rule
from foundsym.prover.dimensions import Inconsistent, NotAsDeclared, unit_of, units_proof

R, T = Variable("r", unit=METRE), Variable("t", unit=SECOND)


def test_the_unit_must_be_the_one_declared():
    assert units_proof([R / T, sp.S.Zero], [R > 0], METRE / SECOND).rule == Rule.UNITS
    with pytest.raises(NotAsDeclared):
        units_proof([R / T, R], [], METRE / SECOND)


@pytest.mark.parametrize(("expr", "condition"), [(R + T, sp.true), (sp.sin(R), sp.true), (R, R > T)], ids=str)
def test_unlike_quantities_do_not_mix(expr, condition):
    with pytest.raises(Inconsistent):
        units_proof([expr], [condition], None)


@pytest.mark.parametrize("expr", [sp.S.Zero, sp.true], ids=str)
def test_what_fits_any_unit(expr):
    assert unit_of(expr) is None
