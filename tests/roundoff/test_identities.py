"""A rewritten program stands for its formula only by a proof."""

import math

import numpy as np
import sympy as sp
from mpmath import mpf

from foundsym import Variable
from foundsym.program.lower import lower
from foundsym.program.nodes import ONE, Form, argument, near, node, substitute
from foundsym.program.simulate import simulate
from foundsym.program.wide import UNLIMITED
from foundsym.roundoff.bounds import prove
from foundsym.roundoff.identities import end_mark, face_mark, identity_gap, identity_mark, point_mark, program_mark

x, y = Variable("x", 0, 1), Variable("y", 0, 1)
ROOT = sp.sqrt(x + 1)


def test_only_an_identity_has_no_gap():
    assert identity_gap(x / (ROOT + 1), ROOT - 1) == 0
    assert identity_gap(x / (ROOT + 2), ROOT - 1) == math.inf


def test_an_identity_inside_the_range_may_fail_on_its_end():
    assert identity_gap(x + 1, x + sp.sign(x)) == math.inf


def test_an_identity_of_integers_is_not_one_for_a_caller():
    n = Variable("n", 0, 9, integer=True)
    assert identity_gap(sp.S.One, (-1) ** n * sp.cos(sp.pi * n, evaluate=False)) == math.inf


def test_a_program_is_read_back_with_both_of_its_ways():
    def gap(first, second):
        return program_mark(node("either", lower(x < y), first, second), (ROOT - 1) * y / 3).gap()

    plain, conjugated = lower((ROOT - 1) * y / 3), lower(x * y / (ROOT + 1) / 3)
    assert gap(conjugated, plain) == 0
    assert gap(ONE, plain) == gap(plain, ONE) == gap(node("j0", lower(x)), plain) == math.inf


def test_an_identity_does_not_serve_a_call_outside_its_range():
    z = Variable("z", 1, 2)
    root = near(lower(z - 1), identity_mark(z - 1, abs(z - 1)))
    called = substitute(Form(root), {"z": argument("x")}).root
    assert prove(root, (z,), (), UNLIMITED).ulps <= 2
    assert prove(called, (x,), (), UNLIMITED).ulps == math.inf


def test_a_limit_needs_a_proof_where_the_formula_has_a_value():
    assert face_mark(y, sp.sin(x * y) / x, x, 0.0).gap == 0
    assert face_mark(y, y + sp.sign(x), x, 0.0).gap == math.inf
    assert face_mark(y, y + x, x, 0.0).gap() == 0
    assert face_mark(2 * y, y + x, x, 0.0).gap() == math.inf


def test_a_value_beyond_the_floats_is_not_marked_as_right():
    assert point_mark(mpf(0), 0.0, ()).gap == 0
    assert point_mark(mpf("1e-400"), 0.0, ()).gap == point_mark(mpf("1e400"), math.inf, ()).gap == math.inf


def test_a_form_for_an_end_holds_only_on_the_ranges_of_the_other_variables():
    """At x = 1 it is y, since y is not negative; but a caller may pass any y."""
    at_one = (node("eq", argument("x"), ONE),)
    form = near(argument("y"), end_mark(sp.sqrt(y**2 + (x - 1) ** 2), at_one))
    called = substitute(Form(form), {"x": ONE, "y": argument("s")}).root
    assert prove(called, (Variable("s", 0.25, 1),), (), UNLIMITED).ulps == 0
    assert prove(called, (Variable("s", -1, 1),), (), UNLIMITED).ulps == math.inf


def test_a_form_for_an_end_does_not_hold_at_an_open_end_of_another_variable():
    p = Variable("p", 0, 1, ends="(]")
    form = near(ONE, end_mark(sp.sign(p * x - 1 + x), (node("eq", argument("x"), ONE),)))
    called = substitute(Form(form), {"x": ONE, "p": argument("s")}).root
    assert prove(called, (Variable("s", 0, 1, ends="(]"),), (), UNLIMITED).ulps == 0
    assert prove(called, (Variable("s", 0, 1),), (), UNLIMITED).ulps == math.inf


def test_a_sign_keeps_its_three_cases_whatever_its_range():
    assert simulate(lower(sp.sign(x)), {argument("x"): np.array([-0.5, 0, 0.5])}).tolist() == [-1, 0, 1]
