"""What a programming language's dialect declares, and the functions that several of them share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from lark import Token

from foundsym.reading import sizes
from foundsym.reading.parts import Part, form, group, literal
from foundsym.reading.vocabulary import FUNCTIONS

DECIMAL = r"(?:\d+\.?\d*|\.\d+)"

Functions = dict[str, Callable[..., Any]]


@dataclass(frozen=True)
class Dialect:
    """
    evidence        a pattern that plain text never holds, and this language may
    levels          the infix operators but the power, the loosest first; each maps a spelling to its meaning
    powers          the spellings of the power
    functions       of values; with `ignores_case`, by lower-case names
    forms           calls that are rewritten as one of the plain dialect's forms
    skipped         white space, comments and continuation marks
    prelude         what may stand before the formula, such as `y =`
    signs_bind_tightly   -x^2 is (-x)^2
    powers_from_right    x^y^z is x^(y^z)
    unsure_after_signed_power   operators that the language's own documents or compilers read in two ways after x^-y
    """

    name: str
    evidence: str
    levels: tuple[Mapping[str, str], ...]
    powers: tuple[str, ...]
    functions: Mapping[str, Callable[..., Any]]
    constants: Mapping[str, sp.Basic]
    forms: Mapping[str, Callable[..., Part]] = field(default_factory=dict)
    prefixes: Mapping[str, str] = field(default_factory=dict)
    postfixes: Mapping[str, str] = field(default_factory=dict)
    number: str = rf"{DECIMAL}(?:[eE][-+]?\d+)?"
    word: str = r"[^\W\d]\w*"
    skipped: str = r"\s+"
    prelude: str = ""
    call_brackets: str = "()"
    separator: str = ","
    ignores_case: bool = False
    signs_bind_tightly: bool = False
    powers_from_right: bool = True
    unsure_after_signed_power: tuple[str, ...] = ()
    multiplies_side_by_side: bool = False
    chains_comparisons: bool = False
    divides_integers: bool = False


def same(*spellings: str) -> dict[str, str]:
    return {spelling: spelling for spelling in spellings}


def plain(names: str) -> Functions:
    """Those that mean what they do in plain text. `arcsin=asin` gives one another name."""
    pairs = (word.partition("=") for word in names.split())
    return {name: FUNCTIONS[meaning or name.lower()] for name, _, meaning in pairs}


ELEMENTARY = "sqrt exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"


def if_else(name: Token, condition: Part, then: Part, otherwise: Part) -> Part:
    return form(name, "piecewise", group(then, condition), group(otherwise, literal(name, sp.true)))


def natural_log(x: sp.Expr) -> sp.Expr:
    return sp.log(x)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    return sizes.power(base, exponent, None)


def truncated(x: sp.Expr) -> sp.Expr:
    return x if x.is_integer else sp.sign(x) * sp.floor(abs(x))


def rounded(x: sp.Expr) -> sp.Expr:
    """Halves go away from zero."""
    return sp.sign(x) * sp.floor(abs(x) + sp.S.Half)


def modulo(x: sp.Expr, y: sp.Expr) -> sp.Expr:
    """With the sign of y."""
    return x - y * sp.floor(x / y)


def remainder(x: sp.Expr, y: sp.Expr) -> sp.Expr:
    """With the sign of x."""
    return x - y * truncated(x / y)


def with_sign_of(x: sp.Expr, y: sp.Expr) -> sp.Expr:
    return sp.Piecewise((abs(x), y >= 0), (-abs(x), True))


def radians(degrees: sp.Expr) -> sp.Expr:
    return degrees * sp.pi / 180


def degrees(angle: sp.Expr) -> sp.Expr:
    return angle * 180 / sp.pi


def normalised_sinc(x: sp.Expr) -> sp.Expr:
    """At zero a limit gives the 1, but not for an argument that goes in steps."""
    if x == 0:
        return sp.S.One
    quotient = sp.sin(sp.pi * x) / (sp.pi * x)
    is_continuous = not any(symbol.is_integer for symbol in x.free_symbols) and not x.has(sp.Function)
    return quotient if is_continuous else sp.Piecewise((1, sp.Eq(x, 0)), (quotient, True))


def of_order(function: Callable[..., sp.Expr], order: int) -> Callable[[sp.Expr], sp.Expr]:
    return lambda x: function(order, x)
