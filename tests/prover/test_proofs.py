"""The prover alone, with no number to shield it. A statement is "left = right", and its conditions follow "if"."""

import pytest
import sympy as sp
from expressions import NAMES, expression

from foundsym import Variable
from foundsym.cas.advice import ADVISOR
from foundsym.cas.decision import decide, proof_of
from foundsym.model.hazards import is_complex
from foundsym.prover.calculus import cut_inside, path_between
from foundsym.prover.cells import Cell, cells_of, may_jump_in, split
from foundsym.prover.certificates import Certificate, Rule
from foundsym.prover.faults import Open
from foundsym.prover.inside import closed_inside
from foundsym.prover.proofs import prove, scope_on
from foundsym.prover.recurrences import in_lowest_orders
from foundsym.prover.reduction import reduced
from foundsym.prover.smoothness import analytic_proof
from foundsym.prover.statements import Statement
from foundsym.prover.zero import zero_rule
from foundsym.support.errors import InternalError


def statement_of(text):
    equation, *conditions = text.split(" if ")
    left, right = map(expression, equation.split(" = "))
    is_real = not (is_complex(left) or is_complex(right))
    return Statement(left, right, 0.0, tuple(map(expression, conditions)), is_real)


def rows(text):
    return [line.strip() for line in text.splitlines() if line.strip() and not line.strip().startswith("#")]


TRUE = rows("""
    (x**2 - 1)/(x - 1) = x + 1
    (x**2 - n**2)/(x - n) = x + n
    Abs(2*j - 1) = 2*j - 1
    Max(x, y) + Min(x, y) = x + y
    Abs(sin(x))*(1 + x) = Abs(sin(x)) + x*Abs(sin(x))
    Piecewise((x, x > 0), (-x, True)) = Abs(x)
    Piecewise((sqrt(x - y), x >= y), (0, True)) = sqrt(Max(x - y, 0))
    sqrt(x - y)*(1 + x) = sqrt(x - y) + x*sqrt(x - y) if x >= y
    Piecewise((sqrt(sin(x)), sin(x) >= 0)) = sqrt(sin(x)) if sin(x) >= 0
    sign(z) = 1 if z > 0
    atan(p) + atan(1/p) = pi/2
    sqrt(1 + p**2/q**2) = sqrt(p**2 + q**2)/q
    besselj(0, p) + besselj(2, p) = 2*besselj(1, p)/p
    x*gamma(x) = gamma(x + 1)
    sqrt(x)*(I + x) = I*sqrt(x) + x*sqrt(x)
    Abs(I*x + y)**2 = x**2 + y**2
    d*(d - 1)*Max(d, 2) = d**2*(d - 1)
    binomial(d, 2) = d*(d - 1)/2
    0**p = 0
    # integrals
    Integral(cos(n*t)**2, (t, 0, pi)) = Piecewise((pi, Eq(n, 0)), (pi/2, True))
    Integral(cos(z*t), (t, 0, 1)) = sin(z)/z
    Integral(exp(-z*t), (t, 0, oo)) = 1/z
    Integral(Abs(t - x), (t, 0, 1)) = (x*Abs(x) + (1 - x)*Abs(1 - x))/2
    Integral(t, (t, x, y)) = (y**2 - x**2)/2
    Integral(exp(t), (t, -oo, x)) = exp(x)
    Integral(log(t), (t, 1, 0)) = 1
    Integral(t*s, (t, 0, s), (s, 0, b)) = b**4/8
    Integral(Integral(t, (t, 0, t)), (t, 0, 1)) = 1/6
    Integral(t**b, (t, 0, 1)) = 1/(b + 1)
    Integral((-1)**floor(t/pi)*sin(t), (t, 0, 2*pi)) = 4
    # limits, derivatives, sums
    Limit(sin(x*t)/t, t, 0, "+-") = x
    Limit(t*log(t), t, 0, "+-") = 0
    Limit(t**t, t, 0, "+-") = 1
    Limit(1/t**2, t, 0, "+-") = oo
    Limit((-1)**t/t, t, oo) = 0
    Limit(Sum(i, (i, 1, t))/t**2, t, oo) = 1/2
    Derivative(Integral(exp(-b*t), (t, 0, oo)), b) = -1/b**2
    Derivative(sin(c), c) = cos(c)
    Sum(i, (i, 1, n)) = n*(n + 1)/2
    Sum(u**i, (i, 0, oo)) = 1/(1 - u)
    Product(x + i, (i, 0, 1)) = x*(x + 1)
    Limit((asinh(2 + I + s) - asinh(2 + I))/s, s, 0) = 1/sqrt(4 + 4*I)
    Limit((-1)**s/s, s, oo) = 0
    sin(acot(p)) = 1/sqrt(1 + p**2)
    Limit(w*sqrt(s) + c*sqrt(s)*log(s), s, 0, "+-") = 0
    floor(erf(16)) = 0
    ceiling(cosh(10**-200)) = 2
    floor(sin(1)**2 + cos(1)**2) = 1
    gamma(x + 1) = x*gamma(x)
    gamma(sqrt(p) + 1) = sqrt(p)*gamma(sqrt(p))
    besselj(1, 1 - n) = -besselj(1, n - 1)
""")
FALSE = rows("""
    # at an end, or at one integer
    sign(z) = 1
    Heaviside(1 - c) = 1
    floor(b) = 1
    Abs(2*n - 1) = 2*n - 1
    Abs(2*d - 17) = 17 - 2*d
    0**z = 0
    0**n = 0
    0**x = 0
    0**m = 0
    Piecewise((0**(1 - z), z < 2), (0, True)) = 0
    z**(g - 1) + sign(z) = z**(g - 1) + 1
    Max(x, 0)**c*Max(-x, 0) = 0**c*Max(-x, 0) + Max(-x, 0)*(1 - sign(c))
    im(sqrt(-1 - I*z)) = -im(sqrt(-1 + I*z))
    (n**2 - 307**2)/(n - 307) = n + 307
    I*(n**2 - 307**2)/(n - 307) = I*(n + 307)
    (k**2 - n**2)/(k - n) = k + n
    sin(2*n*x)/sin(n*x) = 2*cos(n*x)
    (x**2 + x*Abs(x))/(x + Abs(x)) = x
    sign(sin(x))**2*(x**2 + x)/x = sign(sin(x))**2*(x + 1)
    sqrt(-1 - I*sin(x)**2)*(x**2 + x)/x = sqrt(-1 - I*sin(x)**2)*(x + 1)
    sign(z) = 0 if z >= 0
    x = 0 if x > 0
    c = 1 if c <= 0
    Abs(c - 1)/(c - 1) = Piecewise((-1, c < 1), (1, True))
    exp(1/(c - 1)) = Piecewise((7, Eq(c, 1)), (exp(1/(c - 1)), True))
    Sum(exp(acosh(1 + i/10**8)), (i, 1, 3)) = 3
    Integral(z*exp(-z*t), (t, 0, oo))*sin(z)/z = sin(z)/z
    # not equal
    sin(2*x) = 2*sin(x)
    atan(x) + atan(1/x) = pi/2
    atan(tan(x)) = x
    sqrt(x**2) = x
    atan(u) + elliptic_k((sqrt(u + 1) + sqrt(u))*(sqrt(u + 1) - sqrt(u)) - 1) = pi/2
    Limit((elliptic_f(1, t + g*(g + 1) - g**2 - g) - 1)/t, t, 0) = 7
    # not real
    sqrt(x)*(1 + x) = sqrt(x) + x*sqrt(x)
    sqrt(x - y)*(1 + x) = sqrt(x - y) + x*sqrt(x - y) if y >= x
    sqrt(x*sin(y))*(1 + x) = sqrt(x*sin(y)) + x*sqrt(x*sin(y)) if sin(y) >= 0
    Piecewise((sqrt(sin(x)), cos(x) > 0), (0, True)) = Piecewise((sqrt(sin(x)), cos(x) > 0), (0, True))
    Piecewise((1, sin(x) > 0)) = Piecewise((1, sin(x) > 0))
    Piecewise((1, u > 2)) = 1
    n*sqrt(n - 1/2) = sqrt(n - 1/2)*n
    Abs(exp(I*x)*asin(g)) = asin(g)
    I*floor(asin(g)) = I*floor(asin(g))
    elliptic_e(g + 2, 2)*(1 + x) = elliptic_e(g + 2, 2) + x*elliptic_e(g + 2, 2)
    erfinv(x)*(1 + x) = erfinv(x) + x*erfinv(x)
    exp(oo*x) = exp(oo*x)
    atan(p) + atan(1/p) = pi/3
    log(1 + p) = log(1 + 2*p)
    besselj(0, x + Abs(x)) + besselj(2, x + Abs(x)) = 1
    # integrals
    Integral(cos(n*t)**2, (t, 0, pi)) = pi/2
    Integral(c*exp(-c*t), (t, 0, oo)) = 1
    Integral(exp(-t/z)/z, (t, 0, oo)) = 1
    Integral(1/t**2, (t, -1, 1)) = -2
    Integral(1/(t - x)**2, (t, 0, 1)) = 1/(x*(x - 1))
    Integral(1/t, (t, 1, oo)) = 0
    Integral(t/(n - 3), (t, 0, 1)) = 1/(2*n - 6)
    Integral(1/(2 + cos(t)), (t, 0, 2*pi)) = 0
    Integral(sqrt(t), (t, -1, 1)) = 2/3
    Integral(I*sqrt(-1 + I*t), (t, -1, 1)) = 2*((-1 + I)**(3/2) - (-1 - I)**(3/2))/3
    Integral(sign(sin(t) - 1/3), (t, 0, 1)) = 1
    Integral(Derivative(Heaviside(t), t), (t, -1, 1)) = 0
    Integral(DiracDelta(t), (t, -1, 1)) = 0
    Integral(Abs(t), (t, -1, 1)) = 0
    Integral(I*Abs(t), (t, 0, asin(g))) = I*asin(g)**2/2
    Integral(x, x) = 0
    Integral(Limit(atan(t/s), s, 0, "+"), (t, -1, 2)) = 3*pi/2
    Integral(1, (t, 0, Limit(c/(c + s), s, 0))) = 1
    Integral(1/n, (t, 0, n)) = sign(n)
    Integral(1/(k*t + k), (t, 1, 1)) = 0
    Integral(t, (t, 0, I*p)) = -p**2/2
    Integral((1 + Abs(t))*Derivative(Heaviside(t), t), (t, -1, 1)) = 0
    1/Integral(1, (t, 0, oo)) = 0
    Integral(exp(t), (t, 0, oo)) = oo
    # limits
    Limit(t*Piecewise((1, w > 0)), t, 0) = 0
    Limit(Piecewise((t, u > 2)), t, 0) = 0
    Limit(sin(pi*t) + Sum(Sum(1, (i, 1, t)), (t, 1, 2)), t, oo) = 3
    Limit(besselj(1/3, t)*sign(t - 1), t, 1, "+-") = besselj(1/3, 1)
    Limit(elliptic_pi(1/2, g + 1, t), t, 0) = sqrt(2)*atan(tan(g + 1)/sqrt(2))
    Limit(struveh(-3/2, t)/t**(3/2), t, 0) = 0
    Limit(t**(1 + 10**-20)/(t + t**(1 + 10**-20)), t, 0) = 1
    Limit(log(-t) - log(-t + floor(c/2)) + Piecewise((log(-t), t > 10**-5), (0, True)), t, 0) = 0
    Limit(t/(n - 307), t, 0) = 0
    Limit(t*gamma(n - 307), t, 0) = 0
    Limit(1 + sqrt(1 - 11*sin(p)/10)/t, t, oo) = 1
    Limit(Abs(t)/t, t, 0, "+-") = 1
    Limit(1/t, t, 0, "+-") = oo
    Limit(1/t, t, 0, "-") = oo
    Limit(1/t, t, 0, "+") = 1
    Limit(sin(t), t, oo) = 0
    Limit(sin(t), t, oo) = Limit(sin(t), t, oo)
    -Limit(1/t, t, 0, "+") = oo
    Limit(-Limit(1/s, s, 0, "+"), t, 0) = oo
    Limit(sqrt(-t), t, 0, "+") = 0
    Limit(t**floor(t + 3/2)/Abs(t), t, 0, "+-") = 1
    Limit(t**b/Abs(t)**b, t, 0, "+-") = 1
    Limit((-1)**floor(t)*sin(pi*t), t, oo) = 0
    Limit((-1)**(2*t)*sin(pi*t), t, oo) = 0
    Limit(Piecewise(((-1)**t, sin(t) > 2), (sin(pi*t), True)), t, oo) = 0
    Limit(Sum(1, (i, 1, floor(t))) - t, t, oo) = 0
    Limit(Piecewise((Sum(1, (i, 1, t)), t < 5), (sin(pi*t), True)), t, oo) = 0
    Limit(n*sqrt(t + n - 1/2), t, 0) = n*sqrt(n - 1/2)
    Limit(x*Piecewise((1, t > 1)), t, 0) = x
    # derivatives and sums
    Derivative(sign(x), x) = 0
    Derivative(floor(c), c) = 0
    Derivative(k**2, k) = 2*k
    Sum(1, (i, 1, k)) = k
    Sum(1, (i, 1, p)) = p
    Sum(i, (i, k, 3)) = 6
    Sum(1/(i - 300) - 1/(i - 299), (i, 1, oo)) = -1/299
    Sum((i**2 - x**2)/(i - x), (i, 1, 2)) = 3 + 2*x
    Sum(c**i*(1 - c), (i, 0, oo)) = 1
    Product(2, (i, 1, j)) = 2*j
    Limit(s**2/(asinh(2 + I + s) - asinh(2 + I) - s/sqrt(4 + 4*I)), s, 0) = 0
    Limit((-1)**s*sin(pi*s)*sqrt(5 - s), s, oo) = 0
    Limit((-1)**s*sin(pi*s)*gamma(-s), s, oo) = 0
    Limit(Piecewise((1, Abs(s) > 10**-5)) - Piecewise((1, s > 10**-5)), s, 0) = 0
    Limit((Abs(s) - s)*li(-s), s, oo) = 0
    sin(acot(c - 1)) = -1/sqrt(1 + (c - 1)**2)
    Sum(acoth((-1)**i*w), (i, 0, 1)) + I = I
    cosh(acoth(-u)) + I = -u/(sqrt(-u - 1)*sqrt(1 - u)) + I
    besselk(1, 1 - g) + I = I - besselk(1, g - 1)
    besselj(1/3, w) + I = I + (-1)**(1/3)*besselj(1/3, -w)
    besselj(2, Max(x, 0)*Min(x, 0) + sqrt(m**2) + m) = -1
    Limit(acot(1/floor(s)), s, 0, "+") = 0
    Limit((s + 21/2)*binomial(n - 3, s), s, -21/2) = 0
    Limit((s - 10)*beta(s, k), s, 10) = 0
    binomial(c - 1, c) = 0
    besselj(k - 1, k) + besselj(k + 1, k) = 2*besselj(k, k)
    Abs(sinc(j*pi/2) + 0*I) = 2/(pi*j)
    Limit(sign(s) + sqrt(s*(u - cos(u))**2), s, 0, "+-") = 1
    floor(erf(100)) = 1
    floor(n + erf(16)) = n + 1
    floor(1/2 + sqrt(2)*I) = 0
    Sum(floor(erf(30*i)), (i, 1, 3)) = 3
    gamma(1 + sin(2*g) - 2*sin(g)*cos(g)) = 0
    gamma(sin(1)**2 + cos(1)**2 - cosh(1)**2 + sinh(1)**2 + 1) = 0
    besselj(2, sin(1)**2 + cos(1)**2 - 1) = -1
    besselj(2, g*(sin(1)**2 + cos(1)**2) - g) = -1
    Sum(1, (i, k, j)) = j - k + 1
    Sum(1, (i, 1/2, j)) = j + 1/2
    Derivative(besselj(p, 1), p) = Derivative(besselj(p, 1), p)
    Derivative(sqrt(1 + sin(x)), x) = cos(x)/(2*sqrt(1 + sin(x)))
""")


@pytest.mark.parametrize("text", TRUE)
def test_proved(text):
    assert proof_of(statement_of(text))


@pytest.mark.parametrize("text", FALSE)
def test_not_proved(text):
    assert proof_of(statement_of(text)) is None


@pytest.mark.parametrize("text", ["hankel1(0, p) = hankel1(0, p)", "I*x = I*x"])
def test_a_real_statement_has_no_complex_part(text):
    statement = statement_of(text)
    assert proof_of(statement) and not proof_of(Statement(*statement.sides, is_real=True))


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("Integral(t, (t, 0, 1)) = 1", "t**2"),  # no antiderivative
        ("Integral(1, (t, -1, 1)) = 2 + pi", "t + atan(t) + atan(1/t)"),  # it jumps
        ("Integral(1, (t, 0, 1)) = 0", "t - floor(t)"),  # at the end
        ("Integral(I, (t, 0, 1)) = I + 2*I*pi", "I*t + log(-1 + I*(t - 1)) - log(1 - I*(t - 1))"),  # onto a cut
        ("Integral(1, (t, 0, 1)) = 1", "t + p"),  # with a variable of its own
        ("Integral(1, (t, 0, 1)) = 2", "2*t + elliptic_k((t + 1)**2 - t**2 - 2*t - 1)"),  # its slope is 0/0
        ("Sum(i, (i, 1, n)) = n**2", "t**2"),  # a wrong step
        ("Sum(i, (i, 1, j)) = j*(j + 1)/2 + 1", "t*(t + 1)/2 + 1"),  # a wrong start
    ],
)
def test_a_wrong_hint_proves_nothing(text, hint):
    def lie(_, variable, __):
        return [expression(hint, t=variable)]

    assert prove(statement_of(text), ADVISOR._replace(antiderivatives=lie, partial_sums=lie)) is None


@pytest.mark.parametrize("root", ["2", "-1", "x", "I", "t"])
def test_an_integral_is_split_only_between_its_limits(root):
    def roots(gap, variable):
        return [expression(root, t=variable)]

    path = path_between(sp.S.Zero, sp.S.One, lambda a, b: Variable("t", a, b, ends="()"))
    endless = path_between(-sp.oo, sp.oo, lambda a, b: Variable("t", a, b, ends="()"))
    assert cut_inside([path.s], path, roots) is None
    assert root in ("2", "-1", "x") or cut_inside([endless.s], endless, roots) is None


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("u", "2"),
        ("u", "-1"),
        ("u", "u/2"),
        ("u", "y"),
        ("u", "sqrt(x)"),
        ("a", "20"),
        ("a", "x"),
        ("a", "floor(erfinv(1/3))"),
    ],
)
def test_a_cell_is_split_only_at_a_place_of_its_own(name, place):
    variables = {"a": Variable("a", 0, 9, ends="()", integer=True), **{each: NAMES[each] for each in "ux"}}
    cell = Cell({v: v for v in variables.values()}, {v: v for v in variables.values()})
    assert split(cell, variables[name], expression(place)) == []


@pytest.mark.parametrize(
    "text",
    ["Derivative(besselj(p, 1), p)", "Limit(Piecewise((t, u > 2)), t, 0)", "Limit(t*Piecewise((1, w > 0)), t, 0)"],
)
def test_no_closed_form(text):
    statement = statement_of(f"{text} = 0")
    with pytest.raises(Open):
        reduced(statement.left, scope_on(statement, next(cells_of(statement.variables, (), False)), ADVISOR))


def test_a_path_needs_to_know_its_direction():
    with pytest.raises(Open):
        path_between(sp.S.Zero, expression("log(1 + exp(-10000))"), lambda a, b: Variable("t", a, b, ends="()"))


@pytest.mark.parametrize("text", ["Sum(sin(c)*i, (i, 1, j))", "Integral(sin(c)*t, (t, 0, oo))"])
def test_only_a_finite_integral_of_a_polynomial_is_taken_to_be_continuous(text):
    assert NAMES["c"] in may_jump_in(expression(text), True)


@pytest.mark.parametrize(
    "text",
    [
        "atan(x) + atan(1/x) - pi/2",
        "atan(tan(x)) - x",
        "sin(x) - x",
        "sqrt(m**(7/3)*w**2) - w*m**(7/6)",
        "sqrt(p**I*q) - p**(I/2)*sqrt(q)",
    ],
)
def test_what_the_zero_test_does_not_take_for_zero(text):
    assert zero_rule(expression(text)) is None


@pytest.mark.parametrize(
    "text", ["besselj(2, sqrt(g**2 - 2*g + 1) - g + 1)", "besselk(1, 1 - g)", "besselj(1/3, 1 - g)"]
)
def test_what_the_recurrences_leave_alone(text):
    assert in_lowest_orders(expression(text)) == expression(text)


def test_the_zero_test_leaves_integrals_to_their_own_rules():
    assert (
        zero_rule(
            expression("(1 + x)*Integral(1/t, (t, 0, 1)) - Integral(1/t, (t, 0, 1))*x - Integral(1/t, (t, 0, 1))")
        )
        is None
    )


def test_a_limit_from_both_sides_is_not_closed_from_one():
    statement = statement_of('Limit(Integral(t/(t**2 + s**2), (s, -1, 1))*sin(1/t), t, 0, "+-") = 0')
    assert closed_inside(statement, ADVISOR).left.args[3] == statement.left.args[3]


@pytest.mark.parametrize("text", ["Mod(x, 1)", "atan(1/x)"])
def test_no_certificate_says_that_it_is_analytic(text):
    assert analytic_proof(expression("exp(x)/y"), NAMES["x"]).rule == Rule.ANALYTIC
    with pytest.raises(Open):
        analytic_proof(expression(text), NAMES["x"])


def test_a_certificate_is_data_and_only_the_prover_makes_one():
    certificate = proof_of(statement_of("Integral(1/sqrt(t**2 + z**2), (t, 1, 2))*z = z*(asinh(2/z) - asinh(1/z))"))
    inside, face = certificate.cases
    assert [premise.rule for premise in inside.premises] == [Rule.ANTIDERIVATIVE]
    assert dict(face.region) == {NAMES["z"]: 0}
    assert "t^2 + z^2 is positive" in " ".join(certificate.side_conditions).replace("_", "")
    with pytest.raises(TypeError, match="only the prover"):
        Certificate(object(), Rule.ALGEBRA)


def test_a_proof_that_the_numbers_contradict_is_a_fault(monkeypatch):
    genuine = proof_of(statement_of("x + x = 2*x"))
    monkeypatch.setattr("foundsym.cas.decision.prove", lambda statement, advisor: genuine)
    with pytest.raises(InternalError, match="u = 0"):
        decide(Statement(expression("Integral(c*exp(-c*t), (t, 0, oo))", c=Variable("u", 0, 1)), sp.S.One))
