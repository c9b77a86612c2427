import json
import math

import numpy as np
import pytest
from hypothesis import given

from foundsym.testing import assert_matches, inputs

ANGLE = r"\sin^{-1}\left(\frac{1}{\sqrt{1+4e^2}}\right)"
TABLE_1 = {
    "f1": (r"\frac{\pi\beta_1}{2}", r"2\beta_1", r"\frac{8\beta_1}{3}"),
    "f2": (ANGLE, r"2(\sqrt{1+4e^2}-2e)", r"\frac{8}{3}\left\{(1+4e^2)^{3/2}-8e^3-3e\right\}"),
    "f3": (r"\frac{\pi}{4}", "1", r"\frac{4}{3}"),
    "f4": (
        r"\frac{\beta_1}{2}\left\{" + ANGLE + r"-\frac{2e}{1+4e^2}\right\}",
        r"\beta_1\left\{\frac{8e^2+1}{\sqrt{1+4e^2}}-4e\right\}",
        r"\frac{2\beta_1}{3}\left\{\frac{128e^4+40e^2+2}{\sqrt{1+4e^2}}-64e^3-12e\right\}",
    ),
    "f5": (
        r"\frac{4e^3}{(1+4e^2)^2}",
        r"\frac{2e^2}{(1+4e^2)^{3/2}}",
        r"4e^2\left\{\frac{64e^4+24e^2+2}{(1+4e^2)^{3/2}}-8e\right\}",
    ),
    "f6": (
        r"\beta_2 \tan^{-1}(\sqrt{1+4e^2}-2e)",
        r"\beta_2(\sqrt{1+4e^2}-2e)",
        r"\frac{2}{3}\beta_2\left\{3(\sqrt{1+4e^2}-2e)-8e^3\right. \\ \left. +(\sqrt{1+4e^2}-2e)^3"
        r"-2(1+4e^2)(\sqrt{1+4e^2}-3e)\right\}",
    ),
}


@pytest.mark.xdist_group("sliding")
@pytest.mark.parametrize("term", TABLE_1)
@pytest.mark.parametrize("beta2", [r"(4(1-\nu)(1-2\nu))", r"4(1-\nu)(1-2\nu)"])
def test_table_1_as_pasted(cli, term, beta2):
    for law, cell in zip(("rigid", "uniform", "parabolic"), TABLE_1[term], strict=True):
        text = cell.replace(r"\beta_1", r"(3-4\nu)").replace(r"\beta_2", beta2)
        status, out, err = cli("check", f"${text}$", "--against", f"sliding.{term}_{law}", "--json")
        assert status == 0 and json.loads(out)["verdict"] == "proved", out + err


def test_the_reading_is_echoed_and_a_formula_may_start_with_a_minus(cli):
    status, out, _ = cli("check", "-ν^2", "--against", "-nu", "--var", "nu=-1..1")
    assert status == 1
    assert out.startswith("formula   -nu^2\nagainst   -nu\nfor       nu in [-1, 1]\nrefuted")


def test_json_holds_the_counterexample(cli):
    found = json.loads(cli("check", "sqrt(x^2)", "--against", "x", "--var", "x=-1..1", "--json").out)
    x = float(found["counterexample"]["point"]["x"])
    assert (found["verdict"], float(found["counterexample"]["got"])) == ("refuted", -x)


@pytest.mark.parametrize(
    "arguments",
    [["x"], ["1", "--var", "x=1"], ["1", "--rtol", "-1"], ["--python", "nowhere_at_all:f"], ["--python", "math"], []],
)
def test_bad_input_exits_2(cli, arguments):
    status, _, err = cli("check", *arguments, "--against", "1")
    assert status == 2 and err.startswith("foundsym: error")


def test_a_python_function_by_module(cli, tmp_path, monkeypatch):
    code = "import math\nprint('hello')\ndef f(b, a): return a + b * b if a < 7.5 else a\n"
    (tmp_path / "users_code.py").write_text(code, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    question = "check", "--python", "users_code:f", "--against", "a + b^2", "--var", "b=1..2", "--json", "--var"
    assert json.loads(cli(*question, "a=0..7").out)["verdict"] == "agrees"
    assert 7.5 <= float(json.loads(cli(*question, "a=0..9").out)["counterexample"]["point"]["a"]) <= 9


@pytest.mark.parametrize(
    "function", [lambda x: 1 / (math.sqrt(x + 1) + math.sqrt(x)), lambda x: 1 / (np.sqrt(x[:] + 1) + x**0.5)]
)
def test_a_sound_implementation_passes(function):
    assert_matches(function, "sqrt(x+1) - sqrt(x)", "x=0..inf")


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: math.sqrt(x + 1) - math.sqrt(x), "refuted"),
        (lambda x: 2 / (math.sqrt(x + 1) + math.sqrt(x)), "2 times"),
        (lambda x: x / x / (math.sqrt(x + 1) + math.sqrt(x)), "ZeroDivisionError"),
        (lambda x: 1 / (np.sqrt(x + 1) + np.sqrt(np.max(x))), "part of an array"),
    ],
)
def test_a_faulty_implementation_fails(function, message):
    with pytest.raises(AssertionError, match=message):
        assert_matches(function, "sqrt(x+1) - sqrt(x)", "x=0..1e300")


@given(inputs("a b", "a=-3..-2", "b=0..inf"))
def test_strategies_keep_to_the_domain(point):
    assert -3 <= point["a"] <= -2 and point["b"] >= 0


def test_arguments_passed_in_order_are_shown_on_failure():
    assert_matches(lambda b, a: a - b, "a - b", "a=3..4", "b=0..1")
    with pytest.raises(AssertionError, match="in order: low = a, high = b"):
        assert_matches(lambda low, high: high / low, "a/b", "a=3..4", "b=1..2")
