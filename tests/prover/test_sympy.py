"""What the prover takes from SymPy on trust, against Arb: its automatic rewrites and its derivatives."""

import itertools
import random
from contextlib import suppress

import pytest
import sympy as sp
from expressions import NAMES, expression
from flint import acb, arb, ctx

from foundsym.model.hazards import _RULES, is_complex
from foundsym.prover.enclosures.balls import Pass, ball_of
from foundsym.prover.faults import NotReal
from foundsym.prover.signs import OF_REAL_ARGUMENTS

X = NAMES["x"]
FUNCTIONS = [f for f in _RULES if isinstance(f, sp.FunctionClass) and f not in (sp.Piecewise, sp.Min, sp.Max)]
FEW = expression("[x, -x, 0, 1, 1/2, 2, pi, -1]")
MANY = [*FEW, *expression("[1 - x, I*x, -I*x, -2, -1/2, 3/2, -3/2, 1/3, pi/2, I]")]
POINTS = (-2.5, -1, -0.25, 0, 0.25, 1, 2.5)


def applications(function, choices):
    """Each as it is written, and as SymPy builds it."""
    for count in (count for count in (1, 2, 3) if count in function.nargs):
        for args in itertools.product(choices if count < 3 else choices[: len(FEW)], repeat=count):
            args = sp.Tuple(*args)
            if not (function is sp.atan2 and args.has(sp.I)):  # the prover refuses that
                with suppress(TypeError, ValueError):
                    yield function(*args, evaluate=False), function(*args)


def value(expr, x, is_real, smooth=False):
    """A ball, NotReal, or None."""
    try:
        with ctx.workprec(120):
            return ball_of(expr, Pass({X: acb(x)}, is_real, smooth))
    except NotReal:
        return NotReal
    except (ArithmeticError, ValueError, TypeError):
        return None


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_rewrite_keeps_the_value_and_keeps_it_real(function):
    for written, built in applications(function, MANY):
        points = () if written == built else POINTS if written.has(X) else (0,)
        for x, is_real in itertools.product(points, (False,) if is_complex(written) else (True, False)):
            true, found = value(written, x, is_real), value(built, x, is_real)
            if isinstance(true, acb) and found is not None:
                assert found is not NotReal and found.overlaps(true), (written, built, x)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_derivative_is_the_slope_wherever_the_function_is_analytic(function):
    step = arb(2) ** -40
    for _, built in applications(function, expression("[x, x + 3*I/2, x - I/2, 1/3, 2]")):
        for x in (-2.5, -0.75, 0.375, 2.5) if built.has(X) else ():
            is_real = not is_complex(built)
            with ctx.workprec(120):
                places = acb(x) + acb(arb(0, step), arb(0, step)), acb(x) - step, acb(x) + step
                around, below, above = (value(built, at, is_real, at is places[0]) for at in places)
                slope = value(built.diff(X), x, is_real)
                is_analytic = all(isinstance(each, acb) for each in (around, below, above))
                if is_analytic and slope is not None:
                    assert slope is not NotReal, (built, x)
                    assert not abs((above - below) / (2 * step) - slope) > 1e-12 * (1 + abs(slope)), (built, x)


@pytest.mark.slow
@pytest.mark.parametrize("function", [f for f in FUNCTIONS if 1 in f.nargs], ids=lambda function: function.__name__)
def test_a_function_of_a_function_keeps_its_value(function):
    for inner, factor in itertools.product((f(X) for f in FUNCTIONS if 1 in f.nargs), (1, -1, sp.I)):
        with suppress(TypeError, ValueError):
            written, built = function(factor * inner, evaluate=False), function(factor * inner)
            for x in POINTS if written != built else ():
                true, found = (value(each, x, not is_complex(written)) for each in (written, built))
                if isinstance(true, acb):
                    assert isinstance(found, acb) and found.overlaps(true), (written, built, x)


OUTER = (sp.conjugate, sp.Abs, sp.re, sp.im, sp.sign, sp.sqrt, lambda f, **how: sp.Pow(f, 2, **how))
FACTS = {
    "zero": (lambda v: v.contains(0), lambda v: not v.is_zero()),
    "real": (lambda v: v.imag.contains(0), lambda v: not v.imag.is_zero()),
    "positive": (lambda v: not v.real <= 0 and v.imag.contains(0), lambda v: not (v.real > 0 and v.imag.is_zero())),
    "negative": (lambda v: not v.real >= 0 and v.imag.contains(0), lambda v: not (v.real < 0 and v.imag.is_zero())),
    "imaginary": (lambda v: v.real.contains(0) and not v.is_zero(), lambda v: not v.real.is_zero() or v.contains(0)),
    "even": (lambda v: (v / 2).contains_integer(), lambda v: not (v.imag.is_zero() and (v.real / 2).is_integer())),
    "integer": (lambda v: v.contains_integer(), lambda v: not (v.imag.is_zero() and v.real.is_integer())),
}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_what_stands_around_a_function_keeps_its_value(function):
    for _, inner in applications(function, expression("[x, I*x, x + I, 1/2, -1]")):
        for outer in OUTER if inner.has(X) and not (function is sp.Heaviside and inner.has(sp.I)) else ():
            written, built = outer(inner, evaluate=False), outer(inner)
            for x in POINTS if written != built else ():
                true, found = (value(each, x, False) for each in (written, built))
                assert true is None or found is None or found.overlaps(true), (written, built, x)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
@pytest.mark.parametrize(
    ("name", "points"), [("x", (-1, 0, 0.5)), ("k", (-2, -1, 0, 1, 2)), ("n", (0, 1, 2)), ("z", (0, 0.5, 1, 2.5))]
)
def test_what_sympy_infers_of_a_value_is_so(function, name, points):
    more = ", 3, 2*x + 3/2, 4 - x, I*x, x + I" if function is sp.binomial or list(function.nargs) == [1] else ""
    for _, general in applications(function, expression(f"[x, -x, 1/2, 2{more}]")):
        if function in OF_REAL_ARGUMENTS and general.has(sp.I):
            continue
        built = general.xreplace({X: NAMES[name]})
        claims = {fact: said for fact in FACTS if (said := getattr(built, f"is_{fact}")) is not None}
        for x in points if claims and general.has(X) else ():
            if (true := value(general, x, False)) is not None:
                assert [fact for fact, said in claims.items() if not FACTS[fact][not said](true)] == [], (built, x)


def test_outside_the_toolkit_sympy_is_as_it_was(monkeypatch):
    assert sp.acot(-X).args == (-X,)
    monkeypatch.setattr("foundsym.model.sympy_rewrites.is_isolated", lambda: False)
    assert sp.acot(-X) == -sp.acot(X)


SIGNED = {"i": sp.Symbol("i", integer=True, positive=True), "h": sp.Symbol("h", integer=True, negative=True)}
LEAVES = expression("[j, i, n, k, h, p, z, m, x, 1, 2, 3, -1, -2, 1/2, 3/2, -1/3, sqrt(2), pi]", **SIGNED)
VALUES = {
    "j": (1, 2, 3, 8), "i": (1, 2, 4, 9), "n": (0, 1, 2, 5), "k": (-3, -1, 0, 1, 2), "h": (-4, -2, -1),
    "p": (0.25, 0.5, 1, 2), "z": (0, 0.5, 1, 4), "m": (-2, -1, -0.25), "x": (-2, -0.5, 0, 1, 3),
}  # fmt: skip
UNARY = [sp.exp, sp.log, sp.sqrt, sp.Abs, sp.sign, sp.floor, sp.atan, sp.cos, sp.sinh, sp.gamma, sp.acos, sp.erf]


def random_tree(rng, depth):
    """As it is written, and as SymPy builds it."""
    if depth == 0 or rng.random() < 0.15:
        return [rng.choice(LEAVES)] * 2
    operation = rng.choice([sp.Add, sp.Add, sp.Mul, sp.Mul, sp.Pow, None, rng.choice(UNARY)])
    written, built = zip(*(random_tree(rng, depth - 1) for _ in range(2)), strict=True)
    if operation is None:
        return sp.Pow(written[0], -1, evaluate=False), 1 / built[0]
    count = 1 if operation in UNARY else 2
    return operation(*written[:count], evaluate=False), operation(*built[:count])


def contradictions(seed):
    """What SymPy makes or infers of a random expression, and Arb refutes."""
    rng = random.Random(seed)
    written, built = random_tree(rng, 2 + seed % 2)
    claims = {fact: said for fact in FACTS if (said := getattr(built, f"is_{fact}")) is not None}
    for _ in range(6):
        symbols = sorted(written.free_symbols, key=str)
        point = Pass({symbol: acb(rng.choice(VALUES[symbol.name])) for symbol in symbols}, is_real=False)
        with suppress(ArithmeticError), ctx.workprec(120):
            true = ball_of(written, point)
            yield from ((built, fact, point.balls) for fact, said in claims.items() if not FACTS[fact][not said](true))
            if not ball_of(built, point).overlaps(true):
                yield written, built, point.balls


@pytest.mark.slow
def test_what_sympy_makes_of_random_expressions_is_so():
    assert [found for seed in range(5000) for found in contradictions(seed)] == []


def test_sympy_gets_the_sign_of_a_logarithm_next_to_one():
    assert all((sp.log(1 - sp.exp(-k)) < 0, sp.floor(sp.log(1 - sp.exp(-k)))) == (True, -1) for k in range(20, 40))
