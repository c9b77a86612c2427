import pytest
from expressions import NAMES, expression

from foundsym.prover.smoothness import is_analytic, is_rarely_zero, with_branches_resolved

RESOLVED = {
    "Abs(u - 1)": "1 - u",
    "Abs(2*j - 1)": "2*j - 1",
    "sign(g - 3) + Heaviside(1 - u)": "0",
    "Max(u, g, x)": "Max(g, x)",
    "floor(g + 2) + ceiling(u)": "4",
    "atan2(1 - u, x)": "pi/2 - atan(x/(1 - u))",
    "acot(g - 1)": "atan(1/(g - 1))",
    "re(sqrt(1 - u)) + im(sqrt(1 - u))": "sqrt(1 - u)",
    "Piecewise((1, Eq(2*k, 7 + 2*n)), (2, u >= 1), (3, (w - x)**2 >= u - 1), (4, True))": "3",
}
UNDECIDED = [
    "Abs(x)", "Abs(2*n - 1)", "Abs(asin(g))", "sign(w)", "Max(u, v)", "floor(2*u)", "floor(w)", "floor(u + 1/100)",
    "floor(u - 1/100)", "ceiling(2*u)", "floor(sqrt(u - 2))", "atan2(x, y)", "acot(x)", "re(asin(g))", "im(asin(g))",
    "Eq(u, v)", "u <= v", "Abs(u - v) + u*Abs(x) > 0", "Max(asin(g), asin(g) + u)",
    "Max(sqrt(x), sqrt(x) + u*exp(x), evaluate=False)", "floor(u/2 + sqrt(w)*(sin(w)**2 + cos(w)**2 - 1))",
]  # fmt: skip


@pytest.mark.parametrize("text", RESOLVED)
def test_a_switch_that_the_ranges_decide(text):
    assert with_branches_resolved(expression(text)) == expression(RESOLVED[text])


@pytest.mark.parametrize("text", UNDECIDED)
def test_a_switch_that_they_do_not(text):
    assert with_branches_resolved(expression(text)) == expression(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sqrt(1 + x**2)/(2 + sin(x))", True),
        ("Abs(y)*x + log((y + I)*exp(x))", True),
        ("sqrt(m*exp(x))", True),
        ("sqrt(y**2)*x/y", False),
        ("Abs(x)", False),
        ("sqrt(x)", False),
        ("sqrt(-1 + I*x)", False),
        ("acoth(tanh(x))", False),
        ("atan(1/x)", False),
    ],
)
def test_analytic(text, expected):
    assert is_analytic(expression(text), [NAMES["x"]]) == expected


@pytest.mark.parametrize(
    "text", ["x*(x - y)", "x - n", "1 - tan(x)", "1/gamma(x)", "1/x + 1/y", "Abs(x)*sin(y)", "2*k - 1"]
)
def test_zero_on_no_region(text):
    assert is_rarely_zero(expression(text))


@pytest.mark.parametrize(
    "text",
    [
        "x + Abs(x)", "sin(n*x)", "x*(n - 3)", "1/gamma(k)", "atan(x) + atan(1/x) + pi/2", "(x + Abs(x))/y",
        "sin(x)**2 + cos(x)**2 - 1", "x/y + Abs(x)/y", "sqrt(x**2 - 2*x + 1) + x - 1", "sqrt(x**2 - 2*x + 1) - x + 1",
    ],
)  # fmt: skip
def test_zero_on_a_region_or_at_an_integer(text):
    assert not is_rarely_zero(expression(text))
