"""Each rule for a sign, with a case that it proves and the cases that its conditions must keep out."""

import pytest
import sympy as sp
from expressions import NAMES, expression

from foundsym.prover import signs
from foundsym.prover.constants import exact_sign, numerical_sign


def cases(text):
    return [each.strip() for each in text.replace("\n", ";").split(";") if each.strip()]


@pytest.fixture
def unscreened(monkeypatch):
    """No sample stands between a false claim and the rules."""

    def forget():
        for function in (signs.sign_of, signs.is_nonnegative, signs.is_nonzero, signs.is_real, signs.has_value):
            function.cache_clear()

    def guessing(guess):
        forget()
        monkeypatch.setattr(signs, "_sampled_sign", lambda expr: guess)

    yield guessing
    forget()


POSITIVE = cases("""
    p; -m; p*q/u; m**2; -m**3; (-1)**(2*k); exp(x); x**2 + 1; Abs(m); Max(x, p); Min(p, q); log(g); -atan(m); sin(u)
    j - 1/2; 2*j - 1; 1 - u; x**2 - x + 1; x**2 - 2*x*y + 2*y**2 + 1; x**4 - x**3 + 1; exp(w) - w**2/4; p*q - u*p*q
    sqrt(p**2 + 1) - p; 2 + sin(x); 2 + (-1)**k; p - atan(p); -log(u); -sin(-u); -Max(m, u - 1)
    sinh(p) - sin(p); besselk(0, p); elliptic_e(u); Abs(p + I*x)
""")
NOT_POSITIVE = cases("""
    x; w; n; n - 1/2; j - 3/2; x**2; m**3; m**k; w**2; x*p; m*p; p + m; Abs(x); Max(x, m); Min(x, p); log(p); atan(x)
    -log(p); -gamma(m - 1/2); -acos(-u); -erfc(m); sin(4*u); cos(2*u); x**2 + w; x**2 + y**2; p - x**2; x**3 + 1; p - 1
    x**2 - 1; 1 - x**2; -x**2 - 1; x**2 + x; x**2 - 3*x + 2; (p - 1)**2; p**2 - 3*p + 2; x**4 - 2*x**3 + 1; x**4 - x**2
    -p**4 - p - 1; x**4 + x**3; p*q - u*q; exp(w) - 1/2; 1 - exp(p - 10**20); sqrt(p**2 + 1) - 2*p; p - sqrt(p**2 + 1)
    -p - sqrt(p**2 + 1); -p - sqrt(p**2/4); 1 + sin(x); 1 + 2*sin(x); 1 + (-1)**k; 1/2 + cos(x)**2 - cos(x)**4 * 2
    atan(p) - 1; atan(p) - p; 1 + p - 2*Heaviside(p - 1); log(p) + 1; p - 2*sin(p); besseli(-3/2, u); elliptic_e(x, u)
    sqrt(x) + 1; 1/x**2; 1 + 1/x**2; exp(I*x); exp(sqrt(x)); Abs(1/x); cosh(asin(g)); Abs(x + I*y); k**2 - k; j*k
    cosh(hankel1(0, p)); exp(erfinv(u)); Piecewise((1, x > 0)); exp(Piecewise((I, x > 0), (1, True))); exp(tan(x))
    sin(sqrt(p)) + 1/2; sqrt(p)*sin(sqrt(p)) + 1; (2*j - 3)*(2*j - 1)/p; exp(log(w)); 1 + sin(x) - sin(x)**3*3
    1/10 + (sin(x) - 1)*(sin(x) + 1); 1/2 + Abs(sin(x))*(2*Abs(sin(x)) - 3)
    p + 1/2 - floor(p + 9/10); 1000*u - u/((u + g + 1)**2 - g**2 - 2*g - 1)
""")
NONNEGATIVE = cases("""
    n; j - 1; x**2; Abs(x); sqrt(x**2 + y**2); x**2 + y**2; Max(x, y**2); Min(x**2, p); floor(p); 1 + sin(x); 9 - d
    x**2 - 2*x*y + y**2; p*x**2; -m*x**2
""")
NOT_NONNEGATIVE = cases("""
    x; n - 1; x**3; x**2 + y; Max(x, y); Min(x, p); floor(x); 1 + 2*sin(x); 8 - d; m*x**2; x*y**2; x**2 - y**2; m
    sqrt(x); 1/x**2; Abs(1/x); Abs(log(x)); sin(x**2); log(u*x**2 + u); x**k; cos(p + x**2)
""")
NONZERO = cases("""
    p; m*p; 2*k - 7; exp(I*x); p + I*x; x + I*p; sqrt(m); 1/gamma(p); 1/gamma(-u); gamma(-u); 1 + I; sqrt(p + I*x) + 1
    cos(x + I*p); cosh(p + I*x); besselk(0, p + I*x); hankel1(0, p); besselj(0, x + I*p); besseli(1, p + I*x)
""")
NOT_NONZERO = cases("""
    x; n; x*p; 2*k - 6; x + 1/2
    k - pi*j + pi - 1; x + I*y; exp(1/x); 1/gamma(x); gamma(x); 1/x; Abs(x); sin(x); sqrt(x)
    cos(x + I*y); cosh(x + I*p); besselk(0, m + I*x); hankel1(0, m + I*x); besselj(-3/2, x + I*p); erf(p + I*q)
    sqrt(x + I*y) + I; sqrt(m + I*x) - I; sqrt(p + I*x) - 1; (1 + I)**2 - 2*I; exp(Max(x, asin(x))); exp(erfinv(x))
    exp(Piecewise((1, x > 0))); exp(Piecewise((1/x, y > 0), (1, True))); exp(Piecewise((1, sqrt(x) > 1), (2, True)))
    besselk(I*p, q + I*x); hankel1(0, p + I*x); erf(x) - I*erf(y); exp(zoo*p); exp(I*erfinv(x)); exp(Mod(x, y))
""")


@pytest.mark.parametrize("text", POSITIVE)
def test_positive(text):
    assert signs.sign_of(expression(text)) == 1


@pytest.mark.parametrize("text", NONNEGATIVE)
def test_nonnegative(text):
    assert signs.is_nonnegative(expression(text))


@pytest.mark.parametrize("text", NONZERO)
def test_nonzero(text):
    assert signs.is_nonzero(expression(text))


@pytest.mark.parametrize("text", NOT_POSITIVE)
def test_what_is_not_always_positive(text, unscreened):
    unscreened(1)
    assert signs.sign_of(expression(text)) != 1


@pytest.mark.parametrize(
    "text", cases("x; -x**2; x**3; m**k; log(p); acos(-u); erfc(m); sin(-4*u); atan(x); gamma(-g)")
)
def test_what_is_not_always_negative(text, unscreened):
    unscreened(-1)
    assert signs.sign_of(expression(text)) != -1


@pytest.mark.parametrize("text", NOT_NONNEGATIVE)
def test_what_is_sometimes_negative_or_not_real(text, unscreened):
    unscreened(1)
    assert not signs.is_nonnegative(expression(text))


@pytest.mark.parametrize("text", NOT_NONZERO)
def test_what_is_sometimes_zero_or_has_no_value(text):
    assert not signs.is_nonzero(expression(text))


def test_zero_needs_algebra_and_no_number_of_samples(unscreened):
    assert signs.sign_of(expression("sin(x)**2 + cos(x)**2 - 1")) == 0
    unscreened(0)
    assert signs.sign_of(expression("Max(0, x - 1000)")) is None


@pytest.mark.parametrize(
    ("text", "is_off"),
    [("p + I*x", True), ("x + I*p", True), ("p", True), ("m", False), ("x + I*y", False), ("p + I/x", False)],
)
def test_off_the_cut(text, is_off):
    assert signs.is_off_cut(expression(text)) == is_off


@pytest.mark.parametrize(
    "text", cases("I; oo; nan; sqrt(x); hankel1(0, p); erfinv(u); re(1/x); sin(I*p + 1); 1/n; log(x**2)")
)
def test_what_is_not_real_throughout(text):
    assert not signs.is_real(expression(text))


@pytest.mark.parametrize("text", ["1/10 + exp(sin(x))", "2 + (sin(x) + 1)*(sin(x) + 2)"])
def test_what_is_not_linear_in_a_wave(text):
    assert signs._linear_in(expression(text), expression("sin(x)")) is None


@pytest.mark.parametrize("text", ["p + 1 - 2*sign(p - 1)", "p + im(erf(p + I), evaluate=False)", "j**2 - 3*j"])
def test_a_slope_says_nothing_across_a_jump_or_between_integers(text, monkeypatch):
    monkeypatch.setattr(signs, "is_positive", lambda slope: True)
    monkeypatch.setattr(signs, "_is_above_its_waves", lambda slope: True)
    monkeypatch.setattr(signs, "is_nonnegative", lambda start: True)
    assert not signs._by_slope(expression(text))


def test_a_root_on_either_side_of_the_cut_lies_in_no_sector():
    root = sp.sqrt(NAMES["m"] + sp.I * NAMES["x"])
    assert signs.with_roots_in_sectors(root) == root


def test_sympy_gets_no_sign_for_a_constant_that_arb_cannot_tell_from_zero():
    assert expression("acosh(1 + 10**-6)").is_positive
    assert expression("acosh(1 + exp(-10000))").is_positive is None


def test_a_constant_is_zero_only_by_algebra():
    tiny = expression("log(1 + exp(-10000))")
    assert (numerical_sign(tiny), exact_sign(tiny)) == (0, None)
    assert exact_sign(expression("(1 + sqrt(2))**2 - 3 - 2*sqrt(2)")) == 0
    assert numerical_sign(sp.zoo) is None


@pytest.mark.parametrize("text", ["besselj(0, p + I*x)", "besseli(0, x + I*p)", "elliptic_e(x, g)"])
def test_a_function_is_not_clear_of_its_zeros_by_another_rule(text):
    assert not signs.is_nonzero(expression(text))


def test_a_slope_starts_from_no_end_where_a_divisor_is_zero_in_disguise():
    expr = expression("u - u/(u + sin(g)**2 + cos(g)**2 - 1)")
    assert not signs._starts_well(expr, NAMES["u"], sp.S.Zero)
