"""Each side condition of the rounding rules: a case that it must refuse, beside one that it must let through."""

import math
from fractions import Fraction

import pytest
import sympy as sp

from foundsym import Variable
from foundsym.program.lower import lower
from foundsym.program.nodes import ONE, UNPROVED, ZERO, Mark, argument, constant, near, node, within
from foundsym.program.wide import UNLIMITED, Reach
from foundsym.roundoff import comparisons, extended, functions, values
from foundsym.roundoff.analysis import Analysis
from foundsym.roundoff.bounds import prove
from foundsym.roundoff.boxes import POWER_SCALE, whole_domain
from foundsym.roundoff.extended import Extended
from foundsym.roundoff.faults import Unprovable, Unsettled
from foundsym.roundoff.identities import has_no_value
from foundsym.roundoff.intervals import Interval
from foundsym.roundoff.library import LIBRARIES
from foundsym.roundoff.values import DOUBLE, Value

INF = math.inf
[BOX] = whole_domain([Variable("x", 1, 2)], INF)
X, Y = argument("x"), argument("y")
WIDE = Reach(0.0)
HALF = Fraction(1, 2)


def value(low, high, **fields):
    """One unit off, unless the fields say otherwise."""
    return Value((0,), Interval(low, high), **{"relative": 1.0, "absolute": max(-low, high), **fields})


PLAIN, NEGATIVE = value(1, 2), value(-2, -1)
OVERFLOWED = value(1, INF, overflow=1024)
UNDERFLOWED = value(1e-300, 1, underflow=-1075)
FLIPPED = UNDERFLOWED._replace(may_flip=True)
CANCELLED = value(1, 2, relative=INF, absolute=1e10)
UNKNOWN = value(1, 2, relative=INF, absolute=INF)
POLE = value(1, INF, overflow=1024, may_flip=True)
PLUS, MINUS, UNSIGNED, NOUGHT = Extended(True, 1), Extended(True, -1), Extended(True, 0), Extended(False, 1)


def rounded(a, box):
    return values.round_off(a, box, 1, DOUBLE)


def inverted(a, box):
    return values.reciprocal(a)


def smaller(a, b, box):
    return values.extreme(min, a, b, box)


REFUSED = {
    "an error that overflows": (rounded, value(-1e300, 1e300, relative=INF, absolute=1e308)._replace(powers=(10**11,))),
    "an underflow error that overflows": (rounded, value(1, 1e308, underflow=1023)),
    "overflow plus a cancelled term": (values.add, OVERFLOWED, CANCELLED),
    "overflow less a large term": (values.add, OVERFLOWED, value(-1e308, -1)),
    "overflow less what may have overflowed": (values.add, value(1, 2, overflow=99), value(-2, -1, overflow=99)),
    "two poles of doubtful sign": (values.add, POLE, POLE),
    "overflow times underflow": (values.multiply, OVERFLOWED, UNDERFLOWED),
    "overflow times a cancelled term": (values.multiply, OVERFLOWED, CANCELLED),
    "overflow times zero": (values.multiply, OVERFLOWED, value(0, 1)),
    "a cancelled divisor": (inverted, CANCELLED),
    "a divisor whose sign may be lost": (inverted, FLIPPED),
    "a power of a cancelled base": (values.power, CANCELLED, Fraction(2)),
    "a root of a negative base": (values.power, value(-1, 1), HALF),
    "a root of a base whose sign may be lost": (values.power, FLIPPED, HALF),
    "the smaller of an overflow and another": (smaller, OVERFLOWED, PLAIN),
    "the smaller of another and an overflow": (smaller, PLAIN, OVERFLOWED),
    "a function of a large underflow error": (functions.apply, "exp", value(1, 2, underflow=-10)),
    "a function of an overflow": (functions.apply, "asinh", OVERFLOWED),
    "atan of an early overflow": (functions.apply, "atan", value(1, INF, overflow=10)),
    "atan of a pole": (functions.apply, "atan", POLE),
    "below a function's domain": (functions.apply, "acosh", value(0.5, 2)),
    "above a function's domain": (functions.apply, "tan", PLAIN),
    "an error that leaves the domain": (functions.apply, "asin", value(0.5, 1)),
    "log of an underflow": (functions.apply, "log", UNDERFLOWED),
    "log of an overflow": (functions.apply, "log", OVERFLOWED),
    "log of zero": (functions.apply, "log", value(0, 1)),
    "floor of a rounded value": (functions.apply, "floor", PLAIN),
    "infinity less infinity": (extended.add, PLUS, MINUS),
    "infinity plus what may be NaN": (extended.add, PLUS, UNKNOWN),
    "infinity plus the opposite overflow": (extended.add, MINUS, OVERFLOWED),
    "infinity plus a pole": (extended.add, PLUS, POLE),
    "zero times infinity": (extended.multiply, NOUGHT, PLUS),
    "infinity times underflow": (extended.multiply, PLUS, UNDERFLOWED),
    "infinity times a cancelled term": (extended.multiply, PLUS, CANCELLED),
    "zero times what may be NaN": (extended.multiply, NOUGHT, UNKNOWN),
    "zero times overflow": (extended.multiply, NOUGHT, OVERFLOWED),
    "a root of minus infinity": (extended.power, MINUS, HALF),
    "the sine of infinity": (extended.apply, "sin", PLUS),
    "atan of an infinity of doubtful sign": (extended.apply, "atan", UNSIGNED),
}
# With a number that the result must hold, or the result itself.
ACCEPTED = {
    "an overflow with a relative error": (rounded, value(1, 1e308), 1e308),
    "a moderate absolute error": (rounded, CANCELLED, 2),
    "two like overflows": (values.add, OVERFLOWED, OVERFLOWED, 2),
    "overflow less a small term": (values.add, OVERFLOWED, NEGATIVE, -1),
    "overflow times an ordinary factor": (values.multiply, OVERFLOWED, NEGATIVE, -1),
    "a divisor that underflows": (inverted, UNDERFLOWED, 1e300),
    "a pole as a divisor": (inverted, POLE, 1),
    "a whole power of a negative base": (values.power, NEGATIVE, Fraction(3), -8),
    "a whole power of a base whose sign may be lost": (values.power, FLIPPED, Fraction(2), 1),
    "a root of an underflow": (values.power, UNDERFLOWED, HALF, 1e-150),
    "atan of an overflow": (functions.apply, "atan", OVERFLOWED, math.pi / 2),
    "asinh of an ordinary value": (functions.apply, "asinh", PLAIN, math.asinh(2)),
    "floor of an exact value": (functions.apply, "floor", value(-1.5, 2, relative=0, absolute=0), -2),
    "zeros of either sign": (extended.add, NOUGHT, Extended(False, -1), Extended(False, 0)),
    "two like infinities": (extended.add, MINUS, MINUS, MINUS),
    "infinity plus a like overflow": (extended.add, PLUS, OVERFLOWED, PLUS),
    "infinity less an ordinary term": (extended.add, PLUS, NEGATIVE, PLUS),
    "infinity times a negative factor": (extended.multiply, PLUS, NEGATIVE, MINUS),
    "a root of infinity": (extended.power, PLUS, HALF, PLUS),
    "a root of minus zero": (extended.power, Extended(False, -1), HALF, Extended(False, 0)),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_rule_refuses(case):
    rule, *args = REFUSED[case]
    with pytest.raises(Unsettled):
        rule(*args, BOX)


@pytest.mark.parametrize("case", ACCEPTED)
def test_a_rule_accepts(case):
    rule, *args, expected = ACCEPTED[case]
    result = rule(*args, BOX)
    assert result == expected if isinstance(expected, Extended) else result.factor.low <= expected <= result.factor.high


def test_a_difference_of_underflows_may_have_the_wrong_sign():
    assert values.add(UNDERFLOWED, values.negate(UNDERFLOWED), BOX).may_flip
    assert not values.add(UNDERFLOWED, UNDERFLOWED, BOX).may_flip


def bound(root, *ranges, reach=UNLIMITED, requires=(), backend="numpy"):
    variables = tuple(Variable(name, *ends) for name, ends in zip("xy", ranges, strict=False))
    return prove(root, variables, requires, reach, LIBRARIES[backend], most_steps=1500).ulps


def step(root, *ranges):
    variables = [Variable(name, *ends) for name, ends in zip("xy", ranges, strict=False)]
    return Analysis(variables, whole_domain(variables, INF)[-1], LIBRARIES["numpy"], is_wide=False).value(root)


def times(number, factor=X):
    return node("mul", lower(sp.S(number)), factor)


def test_only_known_real_operations_have_rules():
    for root in (node("j0", X), constant(1j)):
        with pytest.raises(Unprovable):
            step(root, (1, 2))
    with pytest.raises(Unsettled):
        step(constant(math.nan), (1, 2))


def test_a_constant_beyond_the_floats_is_not_taken_for_exact():
    for number in (sp.Integer(10) ** -400, sp.Integer(10) ** -320, sp.Integer(10) ** 400):
        with pytest.raises(Unprovable):
            step(lower(number), (1, 2))
    assert bound(times(sp.Rational(1, 2**1000)), (1, 2)) == 0
    assert bound(times(sp.Rational(1, 3)), (1, 2)) == 2


def test_a_constant_that_is_nearly_a_float_is_not_taken_for_it():
    assert bound(node("sub", X, ONE), (1, 2)) <= 2
    assert bound(node("sub", X, lower(1 + sp.Integer(10) ** -60)), (1, 2)) == INF


def test_a_vanishing_exponent_has_no_rule():
    with pytest.raises(Unprovable):
        step(node("pow", X, constant(2.0**-30)), (1, 2))


def test_atan2_is_bounded_only_to_the_right_of_the_axis():
    assert bound(node("atan2", Y, X), (1, 2), (1, 2)) <= 4
    with pytest.raises(Unsettled):
        step(node("atan2", Y, X), (-2, -1), (1, 2))


def test_an_infinity_that_cannot_be_ordered_has_no_extreme():
    with pytest.raises(Unsettled):
        step(node("min", node("div", ONE, node("add", ZERO, node("neg", ZERO))), X), (1, 2))


def test_the_result_must_be_in_range():
    square = node("mul", X, X)
    assert bound(node("sqrt", square), (1, 1e200)) == bound(node("sqrt", square), (1e-200, 1)) == INF
    assert bound(node("sqrt", square), (1e-200, 1e200), reach=WIDE) <= 2
    assert bound(square, (1e-200, 1e200)) <= 2


def test_what_cancels_out_of_range_has_no_bound():
    root = node("sub", node("mul", X, X), times(9, node("mul", Y, Y)))
    assert bound(root, (1e200, 1e220), (1e180, 1e240), reach=WIDE) == INF
    assert bound(root, (1e20, 1e22), (1e18, 1e24), reach=WIDE) < INF


def test_zero_at_the_top_of_a_range_is_approached_from_below():
    inverse = node("div", ONE, X)
    assert bound(node("atan", inverse), (0, 1)) < 8
    assert bound(X, (-1, 0)) == 0 and bound(inverse, (0, 1)) <= 2
    assert bound(node("atan", inverse), (-1, 0)) == bound(inverse, (-1, 0)) == INF


def test_only_ieee_arithmetic_is_bounded():
    assert bound(times(3), (0, 1)) <= 2
    assert bound(times(3), (0, 1), backend="excel") == INF


def test_a_nudge_from_zero_is_an_error_where_the_formula_has_a_value():
    x, nudged = Variable("x", 0, 1), Reach(0.0, is_nudged=True)

    def nudged_bound(expr):
        return prove(lower(expr), (x,), (), nudged, most_steps=1500, expr=expr).ulps

    assert nudged_bound(1 + sp.sqrt(x)) <= 3 and nudged_bound(sp.sin(x) / x) <= 6
    assert nudged_bound(sp.sign(x)) == nudged_bound(x ** sp.Rational(1, 1000)) == INF


def test_the_wide_program_has_limits_of_its_own():
    ratio = node("mul", node("exp", X), node("exp", node("neg", X)))
    assert bound(ratio, (1, 100), reach=WIDE) < 16
    assert bound(ratio, (1e9, 1e10), reach=WIDE) == INF
    angle = node("sin", times(2**100))
    assert bound(angle, (1, 1e200), reach=WIDE) < 8
    assert bound(angle, (1, 1e300), reach=WIDE) == INF


def test_a_mark_holds_only_under_its_conditions():
    def marked(x):
        return near(x, Mark(2.0**-53, within(x, 1, 2)))

    assert bound(marked(X), (1, 2)) <= 2
    assert bound(marked(X), (1, 3)) == bound(marked(times(3)), (0.5, 1)) == INF


def test_a_mark_with_no_proved_gap_has_no_bound():
    for root in (X, ZERO):
        with pytest.raises(Unprovable):
            step(near(root, UNPROVED), (1, 2))


def test_a_series_holds_only_down_to_a_least_distance():
    def marked(distance):
        return near(ONE, Mark(2.0**-53, (), distance))

    square = node("mul", X, X)
    assert bound(marked(square), (0, 1), reach=WIDE) <= 2
    assert bound(marked(node("mul", square, X)), (0, 1), reach=WIDE) == INF


def test_a_mark_that_approximates_has_no_known_slope():
    """With the constant's slope taken for zero, that of the other term would excuse the cancellation."""
    assert bound(node("sub", times(3), constant(4)), (1, 2)) < 450
    assert bound(node("sub", times(3), near(constant(4), Mark(2.0**-53))), (1, 2)) == INF


def jump(condition):
    return node("where", condition, ONE, constant(2))


def test_a_condition_with_an_error_forfeits_the_bound():
    assert bound(jump(node("lt", X, Y)), (1, 2), (1, 2)) == 0
    assert bound(jump(node("lt", times(2), Y)), (1, 2), (1, 4)) == 0
    assert bound(jump(node("lt", times(3), Y)), (1, 2), (7, 8)) == 0
    assert bound(jump(node("lt", times(3), Y)), (1, 2), (1, 8)) == INF
    assert bound(jump(node("lt", ZERO, node("mul", X, X))), (1e-200, 1)) == INF


def test_two_ways_to_one_value_may_be_chosen_between_with_an_error():
    assert bound(node("either", node("lt", times(3), Y), X, X), (1, 2), (1, 8)) == 0


@pytest.mark.parametrize(
    ("op", "threshold", "is_right"), [("lt", 1, True), ("le", 1, False), ("lt", 3, False), ("le", 3, True)]
)
def test_a_rounded_threshold_is_right_on_one_side(op, threshold, is_right):
    """The float 0.1 is above 1/10, and the float 0.3 is below 3/10."""
    assert (bound(jump(node(op, X, lower(sp.Rational(threshold, 10)))), (0, 1)) == 0) == is_right


def test_a_threshold_between_cases_that_meet_is_made_exact():
    x, tenth = Variable("x", 0, 1), sp.Rational(1, 10)
    assert bound(lower(sp.Piecewise((x, x <= tenth), (tenth, True))), (0, 1)) == 1


def test_a_requirement_that_cancels_forfeits_the_bound():
    x = Variable("x", 1, 1e9)
    assert bound(X, (1, 1e9), requires=[sp.sqrt(x**2 + 1) < 1000]) == 0
    assert bound(X, (1, 1e9), requires=[sp.sqrt(x**2 + 1) - x > sp.Rational(1, 10**8)]) == INF


def test_conditioning_excuses_neither_an_end_nor_an_integer():
    root = node("sub", times(sp.Rational(1, 10)), ONE)
    assert prove(root, (Variable("x", 5, 20),), (), UNLIMITED).is_conditioned
    assert bound(root, (5, 20)) < 450
    assert bound(root, (5, 10)) == INF
    assert prove(root, (Variable("x", 5, 20, integer=True),), (), UNLIMITED, most_steps=1500).ulps == INF


def test_an_exact_zero_may_take_the_sign_from_an_underflow():
    assert extended.add(NOUGHT, UNDERFLOWED, BOX).may_flip and not extended.add(NOUGHT, PLAIN, BOX).may_flip


def test_an_overflow_of_doubtful_sign_is_not_compared_faithfully():
    assert comparisons.compare("lt", OVERFLOWED, BOX).is_faithful
    assert not comparisons.compare("lt", POLE, BOX).is_faithful


@pytest.mark.parametrize(
    ("smaller", "larger", "is_exact"),
    [(NEGATIVE, PLAIN, True), (value(-1, 1), value(-1, 1), True), (CANCELLED, PLAIN, False),
     (value(0, 1), PLAIN, True), (PLAIN, value(0, 1), True),
     (value(1, 2, underflow=-1075), PLAIN, False), (value(1, 2, overflow=1024), PLAIN, False)],
)  # fmt: skip
def test_an_order_narrows_a_box_only_between_accurate_values_of_one_sign(smaller, larger, is_exact):
    [box] = whole_domain([Variable("x", 1e-9, 1e9)], INF)
    assert comparisons.restrict_order(PLAIN._replace(powers=(POWER_SCALE,)), PLAIN, box, is_exact) != box
    assert comparisons.restrict_order(smaller._replace(powers=(POWER_SCALE,)), larger, box, is_exact) is box


@pytest.mark.parametrize("doubtful", [value(0, 1), POLE])
def test_a_value_that_may_be_zero_or_flipped_has_no_strict_sign(doubtful):
    assert (extended.strict_sign(PLAIN), extended.strict_sign(doubtful)) == (1, 0)


def test_an_infinity_and_an_overflow_of_unknown_signs_may_cancel():
    with pytest.raises(Unsettled):
        extended.add(UNSIGNED, value(-INF, INF, overflow=1024, absolute=1.0), BOX)


def test_only_a_function_through_zero_is_linear_there():
    assert functions.is_linear_at_zero("sin") and not functions.is_linear_at_zero("erfc")


@pytest.mark.parametrize(
    "inexact", [PLAIN, value(1, 2, relative=0, underflow=-1075), value(1, 2, relative=0, overflow=1024)]
)
def test_only_a_difference_of_exact_floats_keeps_their_spacing(inexact):
    exact = value(-2, -1, relative=0, absolute=0)
    assert values.add(exact, values.negate(exact), BOX).spacing > 0
    assert values.add(exact, inexact, BOX).spacing == values.add(inexact, exact, BOX).spacing == 0


def test_a_formula_with_a_jump_may_have_a_value_on_part_of_a_face():
    x, y = Variable("x", 0, 1), Variable("y", -1, 1)
    assert has_no_value(sp.sin(x * y) / x, {x: sp.S.Zero})
    assert not has_no_value(sp.Piecewise((sp.sin(x * y) / x, y > 0), (1, True)), {x: sp.S.Zero})


def test_a_power_of_zero_may_have_a_value():
    x, y = Variable("x", 0, 1), Variable("y", 0.5, 0.9)
    assert not has_no_value(1 + x ** -sp.log(y), {x: sp.S.Zero})


def test_a_box_with_no_input_is_none():
    assert BOX.limit(0, 1.51, 1.5) is None
    assert BOX.narrow((POWER_SCALE,), 5, 6) is None


def test_the_larger_of_two_underflows_may_be_the_wrong_zero():
    negative = values.negate(UNDERFLOWED)
    assert values.extreme(max, UNDERFLOWED, negative, BOX).may_flip
    assert values.extreme(min, UNDERFLOWED, negative, BOX).may_flip
    for a, b in ((UNDERFLOWED, UNDERFLOWED), (PLAIN, negative), (negative, PLAIN)):
        assert not values.extreme(max, a, b, BOX).may_flip


def test_an_exact_zero_beside_an_underflow_may_take_its_sign():
    negative, up_to_zero = values.negate(UNDERFLOWED), value(-1, 0)
    for a, b in ((negative, up_to_zero), (up_to_zero, negative)):
        assert values.add(a, b, BOX).may_flip and smaller(a, b, BOX).may_flip
    assert not values.add(negative, NEGATIVE, BOX).may_flip
    assert not values.add(up_to_zero, NEGATIVE, BOX).may_flip
    assert not values.add(UNDERFLOWED, value(0, 1), BOX).may_flip  # -0 and +0 add up to +0


def test_a_cancelled_term_beside_an_underflow_may_take_its_sign():
    cancelled = value(1e-9, 1, relative=INF, absolute=1e9)
    assert values.add(UNDERFLOWED, cancelled, BOX).may_flip
    assert not values.add(PLAIN, cancelled, BOX).may_flip
