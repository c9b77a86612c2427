"""A step holds on the whole declared domain: an integer gets its cases, and a real parameter its named exceptions."""

import mpmath
import pytest
import sympy as sp
from sympy import Abs, Eq, Integral, atan, cos, exp, oo, pi, sin, sqrt

import foundsym
from foundsym import Derivation, DerivationError, InputError, Topic, Variable

m, n, k = (Variable(name, 0, oo, integer=True) for name in "mnk")
r, s, z = (Variable(name, 0, oo) for name in "rsz")
c, R = (Variable(name, 0, oo, ends="()") for name in "cR")
x, u, X, K = Variable("x", 0, pi), Variable("u", 0, 1), Variable("X", 0, 10), Variable("K", 1, 5)
w = sp.Function("w")
AT_REST = [w(0), w(X).diff(X).subs(X, 0)]


def derived(method, *arguments):
    """The value, and the exceptions of its steps."""
    work = Derivation()
    value = getattr(work, method)(*arguments)
    return value, {condition.canonical for step in work.steps for condition in step.exceptions}


@pytest.mark.parametrize(
    ("call", "values"),
    [
        (("integrate", cos(n * x) ** 2, (x, 0, pi)), {(0, 0): pi, (0, 1): pi / 2}),
        (("integrate", cos(m * x) * cos(n * x), (x, 0, pi)), {(0, 0): pi, (2, 2): pi / 2, (0, 3): 0, (1, 2): 0}),
        (("integrate", cos(37 * x) * cos(n * x), (x, 0, pi)), {(0, 37): pi / 2, (0, 36): 0}),
        (("integrate", sp.Matrix([cos(n * x)]), (x, 0, pi)), {(0, 0): sp.Matrix([pi]), (0, 1): sp.Matrix([0])}),
        (("simplify", Abs(2 * n - 1)), {(0, 0): 1, (0, 3): 5}),
        (("sum", k**n, (k, 0, 3)), {(0, 0): 4, (0, 2): 14}),
        (("limit", n / (n + r), r, 0), {(0, 0): 0, (0, 1): 1}),
    ],
    ids=lambda value: str(value[:2]) if isinstance(value, tuple) else "",
)
def test_an_integers_exceptional_values_become_cases(call, values):
    value, exceptions = derived(*call)
    assert {place: value.subs({m: place[0], n: place[1]}) for place in values} == values
    assert not exceptions


@pytest.mark.parametrize(
    ("call", "general", "exception"),
    [
        (("integrate", u * exp(-u * s), (s, 0, oo)), 1, Eq(u, 0)),
        (("integrate", sin(z * s) / s, (s, 0, oo)), pi / 2, Eq(z, 0)),
        (
            ("integrate", (z - c) ** 2 / sqrt(r**2 + (z - c) ** 2) ** 3, (r, 0, R)),
            R / sqrt(R**2 + (z - c) ** 2),
            Eq(c, z),
        ),
        (("integrate", z * r / sqrt(r**2 + z**2) ** 3, (r, 0, R)), 1 - z / sqrt(R**2 + z**2), Eq(z, 0)),
        (("integrate", u ** (n - 1), (u, 0, 1)), 1 / n, Eq(n, 0)),  # it diverges there
        (("integrate", sp.DiracDelta(x - u), (x, 0, 2)), 1, Eq(u, 0)),
        (("limit", z / (z + r), r, 0), 1, Eq(z, 0)),
        (("simplify", sp.sign(z)), 1, Eq(z, 0)),
        (("sum", u**k * (1 - u), (k, 0, oo)), 1, Eq(u, 1)),
        (("solve_ode", w(s).diff(s, 2) - z**2 * w(s), w(s), [w(0) - 1, w(oo)]), exp(-z * s), Eq(z, 0)),
        (("solve_ode", w(X).diff(X, 2) + c**2 * w(X), w(X), [w(0), w(1) - 1]), sin(c * X) / sin(c), Eq(sin(c), 0)),
    ],
    ids=lambda value: str(value[:2]) if isinstance(value, tuple) else "",
)
def test_a_jump_keeps_the_general_form_and_is_named(call, general, exception):
    value, exceptions = derived(*call)
    assert sp.simplify(value - general) == 0 and exceptions == {exception.canonical}


@pytest.mark.parametrize(
    "call",
    [
        ("integrate", cos(z * x), (x, 0, 1)),  # the limit of sin(z)/z is right
        ("integrate", exp(-z * s), (s, 0, oo)),  # both are infinite
        ("integrate", sin(c * x) * sin(R * x), (x, 0, 1)),
        ("solve_ode", w(X).diff(X, 2) - z**2 * w(X), w(X), [w(0), w(1) - 1]),
    ],
    ids=lambda call: str(call[:2]),
)
def test_what_holds_everywhere_has_no_exception(call):
    assert derived(*call)[1] == set()


def test_a_derivation_decides_as_check_does():
    with pytest.raises(DerivationError, match="at u = 0: 0 against 1") as found:
        Derivation().prove("it is one", Integral(u * exp(-u * s), (s, 0, oo)), 1)
    assert found.value.is_refuted


def test_a_limit_whose_sides_differ_is_refused_though_it_holds_no_imaginary_unit():
    p = Variable("p", -1, 1)
    with pytest.raises(DerivationError):
        Derivation().limit(sp.im(sp.asin(1 + p)) / sqrt(Abs(p)), p, 0, "+-")


@pytest.mark.parametrize(
    "call",
    [("integrate", Abs(u), (u, -1, 1)), ("sum", Abs(k), (k, -2, 2)), ("limit", Abs(u) / u, u, 0, "-")],
    ids=lambda call: call[0],
)
def test_a_variable_may_not_run_out_of_the_sign_that_sympy_has_used(call):
    with pytest.raises(InputError, match="with a range that holds its limits"):
        derived(*call)


def test_in_a_file_such_a_variable_takes_its_range_from_its_limits(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import sympy as sp\n"
        "from foundsym import Derivation, Equal, Topic, Variable\n"
        "topic, u = Topic('mine'), Variable('u', 0, 1)\n"
        "topic.claim('kink', Equal(Derivation().integrate(abs(u), (u, -1, 1)), 1))\n"
        "topic.claim('as given', Equal(sp.Integral(sp.Max(u, 0), (u, -1, 1)), sp.S.Half))\n",
        encoding="utf-8",
    )
    assert foundsym.verify(tmp_path / "mine.py").counts["proved"] == 2


def test_a_plain_symbol_that_must_be_positive_says_so():
    a = sp.Symbol("a")
    assert derived("integrate", exp(-a * s), (s, 0, oo)) == (1 / a, {a <= 0})


def test_a_solution_is_smooth_across_a_hidden_jump_of_its_load():
    solution, exceptions = derived("solve_ode", w(X).diff(X, 2) - atan(1 / (X - 1)), w(X), AT_REST)
    true = mpmath.quad(lambda t: (3 - t) * mpmath.atan(1 / (t - 1)), [0, 1, 3])
    assert float(solution.subs(X, 3)) == pytest.approx(float(true), rel=1e-12) and not exceptions


def test_a_solution_ends_at_a_singular_point():
    tapered = ((2 - X) * w(X).diff(X)).diff(X)
    assert derived("solve_ode", tapered, w(X), [w(0) - 1, w(1)])[1] == {X >= 2}
    assert derived("solve_ode", w(X).diff(X, 2) - 1 / (X - 1), w(X), AT_REST)[1] == {X >= 1}
    with pytest.raises(DerivationError, match="singular at X = 2"):
        Derivation().solve_ode(tapered, w(X), [w(0) - 1, w(3)])


def test_a_pivot_that_is_zero_in_disguise():
    with pytest.raises(DerivationError, match="no solution"):
        Derivation().solve_ode(w(X).diff(X, 2) + w(X), w(X), [w(0) - 1, w(2 * K) - 2 * cos(K) * w(K)])


def test_resonance_at_an_integer_is_a_case():
    solution, _ = derived("solve_ode", w(X).diff(X, 2) + 4 * w(X) - sin(n * X), w(X), AT_REST)
    assert sp.simplify(solution.subs(n, 2) - (sin(2 * X) - 2 * X * cos(2 * X)) / 8) == 0


@pytest.mark.parametrize("ends", [(2, 9), (-3, 2)])
def test_resonance_at_an_integers_end_is_a_case(ends):
    k = Variable("k", *ends, integer=True)
    solution, _ = derived("solve_ode", w(X).diff(X) + k * w(X) - sp.exp(-2 * X), w(X), [w(0)])
    assert sp.simplify(solution.subs(k, 2) - X * sp.exp(-2 * X)) == 0
    integral, _ = derived("integrate", sp.exp((k - 2) * r), (r, 0, 1))
    assert integral.subs(k, 2) == 1


def test_an_exception_reaches_the_docstring_verify_emit_and_the_report(cli, tmp_path):
    topic, work = Topic("surface"), Derivation()
    stress = topic.formula("stress", work.integrate(z * r / sqrt(r**2 + z**2) ** 3, (r, 0, 1)), z, steps=work.steps)
    topic.formula("twice", 2 * stress(u), u)
    foundsym.generate(topic, out=tmp_path)
    text = " ".join((tmp_path / "surface.py").read_text(encoding="utf-8").split())
    assert "where z = 0, this is only the limit" in text and "where u = 0, this is only the limit" in text
    verified = foundsym.verify(topic, kernels=tmp_path, report=tmp_path / "page.html")
    assert "surface.stress: where z = 0" in str(verified)
    assert [each["exceptions"] for each in verified.as_json()["results"] if "exceptions" in each] == [
        ["z = 0"],
        ["u = 0"],
    ]
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "where z = 0" in page and "differentiates back" in page
    run = cli(
        "emit", "Integral(a exp(-a t), (t, 0, oo)) + a", "--var", "a=0..1", "--name", "f", "--out", tmp_path / "f.py"
    )
    assert run.status == 0 and "where a = 0" in run.out


def test_an_emitted_integral_has_its_cases():
    kernel = foundsym.emit("Integral(cos(n*t)^2,(t,0,pi))", "n=0..20:int")
    assert kernel([0, 1]).tolist() == [float(pi), float(pi / 2)]


def test_zeros_of_a_wave_beyond_those_that_were_looked_at_are_named():
    j, t = Variable("j", 0, sp.oo, integer=True), Variable("t")
    work = Derivation()
    value = work.limit(t / (sp.sin(sp.pi * j / 1000) + t), t, 0)
    assert [value.subs(j, each) for each in (0, 1, 1000)] == [1, 0, 1]
    assert any(condition.subs(j, 5000) == sp.true for condition in work.steps[-1].exceptions)


def test_a_leading_term_is_taken_from_inside_the_range_and_is_not_zero_in_general():
    share, order = Variable("share", 0, 1), Variable("order", 0, 5, integer=True)
    assert Derivation().leading_term(abs(share - 1), share, 1) == 1 - share
    with pytest.raises(DerivationError, match="depends on its parameters"):
        Derivation().leading_term(sp.besselj(order, share), share, 0)
