import pytest
from expressions import expression

from foundsym import Variable
from foundsym.prover.boxes import covers
from foundsym.prover.statements import Statement
from foundsym.prover.tolerance import bound_tolerance

A = Variable("a", -1, 1)


def is_bounded(left, right, *requires):
    parts = [expression(text, a=A) for text in (left, right, *requires)]
    return bound_tolerance(Statement(parts[0], parts[1], 0.2, tuple(parts[2:])))[0] is not None


@pytest.mark.parametrize(
    "statement",
    [("sin(c)", "c"), ("sin(a)", "a"), ("z + 101", "z + 100"), ("b + c/10", "b"), ("1 + c", "1", "c < 1/10")],
    ids=str,
)
def test_within(statement):
    assert is_bounded(*statement)


@pytest.mark.parametrize(
    "statement",
    [
        ("1 + c", "1"), ("1 + c", "1", "c > 1/10"), ("sqrt(a)*(1 + a/100)", "sqrt(a)"), ("c + 1 - sign(c)", "c"),
        ("1 + z*q/10**50", "1"), ("1 + z/10**50", "1"), ("1 - m/10**50", "1"), ("sin(d)/d + 100", "100"),
        ("1 + hyper([1], [2], c)/100", "1"), ("1001*asin(10/(z + 5))/1000", "asin(10/(z + 5))"),
        ("asin(10/z)*(1 + z/10)", "asin(10/z)*(z/10 + 1) + asin(10/z)/100"),
        ("1 + sin(exp(z) + asin(100/(z + 5)))/(z + 5)**20", "1"),
        ("Piecewise((1, sqrt(a) + 2 > sqrt(a)), (0, True))", "1"),
        ("Piecewise((1, b + 1/d > 1/d), (0, True))", "1"),
        ("1 + Heaviside(5 - z)*asin(1/(1 + (z - 100)**2/10**4) + 1/10)/100", "1"),
        ("Piecewise((1, b < 5/4), (2, True))", "2"),
        ("Si(pi*d)**2 + 1", "Si(9*pi/2)**2 + 1"),
        ("1 + Heaviside(z - 10**6)*Heaviside(10**6 + 1 - z)", "1"),
    ],
    ids=str,
)  # fmt: skip
def test_not_within(statement):
    assert not is_bounded(*statement)


def test_the_boxes_reach_to_where_a_series_takes_over():
    x = Variable("x", 0, 0.29)
    spike = "10**36*Max(0, 0.04 - 1e-18 - x)*Max(0, x - 0.04 + 5e-18)"
    left = expression(f"sin(x - 0.29)/(x - 0.29) + {spike}", x=x)
    assert bound_tolerance(Statement(left, expression("1"), 0.1))[0] is None


def test_a_box_as_thin_as_floats_is_not_settled_for_that():
    assert not covers(((1.0, 1.0),), lambda box: False)
