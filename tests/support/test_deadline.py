import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import pytest
import sympy as sp
from mpmath import mp

from foundsym.prover.faults import Unresolved
from foundsym.support.deadline import attempt, checkpoint, watched, watched_closely, within
from foundsym.support.errors import DerivationError, InputError, InternalError
from foundsym.support.host import isolated

x = sp.Symbol("x")


def endless():
    return sp.expand(sum(sp.symbols("a:z")) ** 40)


def spin():
    while True:
        checkpoint()


def test_a_call_that_hangs_is_stopped_and_one_that_ends_is_not():
    assert attempt(0.2, endless) is None
    assert attempt(60, lambda: sp.integrate(x, x)) == x**2 / 2


def as_ours(source):
    """A function that runs `source` as if it stood in a module of foundsym."""
    names = {"__name__": "foundsym.cas.example", "sp": sp, "mp": mp, "flint": flint, "x": x, "Fraction": Fraction}
    names |= {error.__name__: error for error in (Unresolved, DerivationError, InputError, InternalError)}
    exec(f"def work():\n    {source}\n    return 'done'", names)
    return names["work"]


@pytest.mark.parametrize(
    "source",
    [
        "sp.Poly(sp.sin(x), x)",
        "bool(x > 0)",  # a TypeError
        "sp.Rational('1/x')",
        "mp.gamma(0)",
        "flint.arb('one')",  # compiled code
        "flint.fmpz(5) / 2",
        "1 / 0",
        "10.0**400",
        "work()",
        "raise MemoryError",
        "raise Unresolved('no method')",
        "raise InputError('no such function')",
        "raise DerivationError('no closed form')",
    ],
)
def test_an_attempt_that_gives_up_has_no_result(source):
    assert attempt(60, as_ours(source)) is None


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("x.no_such_method()", AttributeError),
        ("{}[x]", KeyError),
        ("a, b = x.args", ValueError),
        ("sp.integrate(no_such_name)", NameError),
        ("len(x)", TypeError),
        ("assert x.is_Add", AssertionError),
        ("Fraction('one')", ValueError),  # the standard library, called by us
        ("(x + 1).replace(lambda part: {}[part], abs)", KeyError),  # our code, called by SymPy
        ("raise InternalError('proved and refuted')", InternalError),
    ],
)
def test_an_attempt_does_not_hide_a_bug_of_ours(source, error):
    with pytest.raises(error):
        attempt(60, lambda: attempt(60, as_ours(source)))


def test_an_outer_limit_is_not_caught_by_an_inner_one():
    reached = []
    assert within(0.05, lambda: reached.append(attempt(60, endless))) is None
    assert not reached
    assert within(60, lambda: [attempt(0.01, endless), "on"]) == [None, "on"]


def test_a_bare_except_does_not_lift_the_limit():
    def stubborn():
        try:  # noqa: SIM105
            endless()
        except:  # noqa: E722
            pass
        return endless()

    assert attempt(0.05, stubborn) is None


def test_an_attempt_goes_by_steps_and_not_by_the_clock():
    assert attempt(0.001, lambda: time.sleep(0.05) or x + 1) == x + 1


def test_a_users_loop_is_stopped_and_its_lock_let_go():
    lock = threading.Lock()

    def loop():
        with lock:
            while True:
                time.sleep(0)

    assert within(0.05, lambda: watched_closely(loop)) is None
    assert not lock.locked()


def nested_limits(seed):
    rng = random.Random(seed)

    def nest(depth):
        if not depth:
            power = rng.randrange(5, 60)
            return rng.choice([spin, lambda: sp.factor(x**power - sp.Symbol("y") ** power), lambda: sp.pi.n(power)])()
        return rng.choice([within, attempt])(rng.choice([0, 1e-6, 1e-5, 1e-4, 1e-3]), lambda: nest(depth - 1))

    before = sys.gettrace()
    for _ in range(1000):
        with isolated():
            within(0.002, lambda: watched(lambda: nest(rng.randrange(4))))
    return sys.gettrace() is before


@pytest.mark.filterwarnings("error")  # an exception that is lost in a finaliser is one
def test_thousands_of_nested_short_limits_end_and_leave_nothing_behind():
    threads, precision = threading.enumerate(), mp.prec
    assert nested_limits(0)
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(nested_limits, range(1, 5)))
    assert (threading.enumerate(), mp.prec) == (threads, precision)
    assert within(60, lambda: sp.factor(x**2 - 1)) == (x - 1) * (x + 1)
