"""Faults that SymPy's own code generation has, and that ours must not."""

import math
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.codegen.cfunctions import expm1

from foundsym import Source, Topic, Variable, emit, verify
from foundsym.codegen.pipeline import build
from foundsym.codegen.render import render
from foundsym.program.accuracy import Accuracy
from foundsym.program.lower import lower
from foundsym.program.nodes import Form
from foundsym.sampling.values import value_at
from foundsym.stabilise.results import Stabilised
from foundsym.support.scripts import module_from

x, y = Variable("x", -1e6, 1e6), Variable("y", 1, 2)
pytestmark = pytest.mark.filterwarnings("error")


def kernel_of(expr, *args, **details):
    topic = Topic("trap")
    topic.formula("f", expr, args, **details)
    return module_from(build(topic).texts[".py"], Path("trap.py")).f


def test_constants_and_matrix_entries_broadcast():
    assert kernel_of(sp.pi, x)(np.zeros(3)).tolist() == [math.pi] * 3
    matrix = kernel_of(sp.Matrix([[1, x], [y, x]]), x, y)
    assert matrix([[3], [4]], [1, 2]).shape == (2, 2, 2, 2)
    assert matrix([3, 4], 2)[1].tolist() == matrix(4.0, 2.0).tolist() == [[1, 4], [2, 4]]


def test_the_branch_not_taken_is_silent():
    kernel = kernel_of(sp.Piecewise((sp.sqrt(x) + 1 / x, x > 0), (7, True)), x)
    with np.errstate(all="raise"):
        assert kernel([-1, 0, 4]).tolist() == [kernel(-1.0), kernel(0.0), kernel(4.0)] == [7, 7, 2.25]


def test_integer_arrays_neither_wrap_nor_raise():
    assert kernel_of(x**5, x)(np.array([100_000], dtype=np.int32))[0] == 1e25
    assert kernel_of(y**-2, y)(np.array([2]))[0] == 0.25


def test_integers_past_64_bits():
    assert kernel_of(2**80 * y + sp.sqrt(10**41 + 1), y)([1])[0] == pytest.approx(2.0**80 + 10**20.5, rel=1e-15)


def test_the_floor_of_a_large_float_is_a_float():
    assert emit("log(floor(x))", "x=2..1e300")(1e20) == pytest.approx(20 * math.log(10))


def test_a_series_of_one_term_gets_its_note():
    assert emit("exp(-x)*x^40", "x=0..inf")(40.0) == pytest.approx(math.exp(-40) * 40.0**40, rel=1e-13)


def test_a_formula_of_an_integer_may_be_called_with_a_real():
    n, share = Variable("n", 0, 20, integer=True), Variable("share", 0, 1)
    y, w = Variable("y", 0.1, 0.4), Variable("w", 0, 1.5)
    topic = Topic("modes")
    mode = topic.formula("mode", sp.sin(sp.pi * n * share), (n, share))
    topic.formula("shifted", mode(y, w), (y, w))
    module = module_from(build(topic).texts[".py"], Path("modes.py"))
    assert module.shifted(0.25, 1.0) == pytest.approx(math.sqrt(0.5))


@pytest.mark.parametrize("typical", [None, (1, 20)])
def test_a_kernel_of_an_integer_is_verified_at_integers(typical):
    n, share, s = Variable("n", 0, 50, integer=True, typical=typical), Variable("share", 0, 1), sp.Symbol("s")
    topic = Topic("counted")
    topic.formula("area", n * share, (n, share), integral=sp.Integral(n, (s, 0, share)))
    assert verify(topic)


def test_constants_keep_every_digit():
    assert kernel_of(y / 3 + 0 * x, y)(1) == 1 / 3
    assert kernel_of(0.1234567890123456 * y, y)(1) == 0.1234567890123456


@pytest.mark.parametrize("name", ["e", "E", "pi", "lambda", "xp", "np", "v1", "exp", "_x", "f", "ν"])
def test_a_variable_may_have_any_name(name):
    v = Variable(name, 0, 1)
    assert kernel_of(sp.E * v + sp.pi * sp.exp(v) * (1 + sp.exp(v)), v)(0.0) == pytest.approx(2 * math.pi)


@pytest.mark.parametrize("expr", [expm1(x / 10**4), sp.exp(x / 10**4) - 1])
def test_expm1_is_not_expanded_back(expr):
    assert kernel_of(expr, x)(1e-16) == pytest.approx(1e-20, rel=1e-15, abs=0)


def test_a_tiny_value_is_not_taken_for_zero():
    assert float(value_at(sp.cos(y / 10**100) - 1, {y: 1})) == pytest.approx(-5e-201, rel=1e-15, abs=0)
    huge = Variable("huge", 0, sp.oo)
    assert value_at(1 + sp.atan(sp.sqrt(huge**2 + 3) - huge), {huge: 1e200 / 3}) == 1


def test_users_text_stays_text():
    words = '""" + str(1/0) + """ \\N \n{{ 7*7 }} */'
    kernel = kernel_of(y, y, meaning=words, source=Source(words))
    assert " ".join(words.split()) in kernel.__doc__


def test_a_relation_between_arguments_is_enforced():
    kernel = kernel_of(x * y, x, y, requires=[x <= y])
    assert np.isnan(kernel([math.nan, 1], 2)).tolist() == [True, False]
    for arguments in ((3.0, 2.0), ([1, 3], 2)):
        with pytest.raises(ValueError, match=r"x <= y does not hold at x = 3\.0, y = 2\.0"):
            kernel(*arguments)


def grown(parts):
    binary = [
        sp.Add,
        sp.Mul,
        sp.Max,
        lambda a, b: a - b,
        lambda a, b: a / (1 + b**2),
        lambda a, b: (1 + a**2) ** sp.sin(b),
    ]
    unary = [sp.sin, sp.atan, sp.erf, abs, lambda a: -a, lambda a: a**3, lambda a: (2 + a**2) ** sp.Rational(-3, 2)]
    return st.builds(lambda f, a, b: f(a, b), st.sampled_from(binary), parts, parts) | st.builds(
        lambda f, a: f(a), st.sampled_from(unary), parts
    )


@settings(max_examples=80, derandomize=True)
@given(st.recursive(st.sampled_from([x, y, sp.Rational(-2, 3), sp.pi]), grown, max_leaves=8), st.booleans())
def test_emitted_code_equals_its_expression(expr, careful):
    topic, unknown = Topic("tree"), Accuracy(0, {}, 0, 0)
    topic.formula("f", expr, (x, y))
    stable = Stabilised((Form(lower(expr, careful=careful)),), unknown, unknown, None)
    kernel = module_from(render(topic, {"f": stable}, "numpy", "")[".py"], Path("tree.py")).f
    expected = float(expr.subs({x: sp.Rational(-5, 8), y: sp.Rational(11, 8)}).n(30))
    assert kernel(-0.625, 1.375) == kernel([-0.625], 1.375)[0] == pytest.approx(expected, rel=1e-10)
