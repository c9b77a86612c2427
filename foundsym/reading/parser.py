"""Formula text in one given dialect, as an expression."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import sympy as sp
from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import Lexer

from foundsym.model import Variable
from foundsym.reading.builder import Builder
from foundsym.reading.code_builder import CodeBuilder
from foundsym.reading.code_parser import code_tokens, code_tree
from foundsym.reading.dialect import Dialect
from foundsym.reading.dialects import LANGUAGES
from foundsym.reading.dialects.excel import WITH_SEMICOLONS
from foundsym.reading.literals import meant_by
from foundsym.reading.parts import Part
from foundsym.reading.tokens import scanned
from foundsym.reading.vocabulary import COMPLEX, DEEPEST_NESTING, FUNCTIONS, Misread
from foundsym.support.deadline import watched, within
from foundsym.support.progress import listening

_MOST_SECONDS = 10
_PARAMETER = re.compile(r"(?i)\s*parameter\s*\(\s*(\w+)\s*=\s*([\d.]+)(?:[de]0)?\s*\)")
_FULL_PRECISION = 16  # digits; a named constant that has them stands for the exact one
_COMPLEX_CALLS = ("cmplx", "dcmplx", "besselh")


@dataclass(frozen=True)
class Request:
    """`literals` gives other values to some of the decimals."""

    text: str
    scope: Mapping[str, Variable]
    allow_complex: bool
    literals: Mapping[str, sp.Expr]


@dataclass(frozen=True)
class Reading:
    """`decimals` are the literals that have a point, as typed."""

    expr: sp.Expr
    dialect: str
    is_complex: bool
    decimals: tuple[str, ...]
    warnings: tuple[str, ...] = ()


def reading_in(dialect: str, request: Request) -> Reading:
    """Raises Misread."""
    with listening(show=False) as warnings:
        if dialect == "excel":
            reading = _as_excel(request)
        else:
            reading = _as_code(LANGUAGES[dialect], request) if dialect in LANGUAGES else _as_written(dialect, request)
    return replace(reading, warnings=tuple(warnings))


def _as_written(dialect: str, request: Request) -> Reading:
    scope = request.scope
    tokens, spaced = scanned(request.text, scope, dialect == "latex")
    is_complex = any(("I" not in scope and t == "I") if t.type == "NAME" else t in COMPLEX for t in tokens)
    builder = Builder(scope, request.allow_complex or is_complex, request.literals, spaced)
    return _built(builder, _tree(tokens, len(request.text.rstrip())), dialect, is_complex)


def _as_code(dialect: Dialect, request: Request) -> Reading:
    start = 0
    while dialect.name == "fortran" and (found := _PARAMETER.match(request.text, start)):
        exact = meant_by(found[2]) if len(found[2]) > _FULL_PRECISION else None
        constants = {**dialect.constants, found[1].lower(): exact or sp.Rational(found[2])}
        dialect, start = replace(dialect, constants=constants), found.end()
    tokens = list(code_tokens(request.text, dialect, start))
    is_complex = any(_is_complex(token, dialect, request) for token in tokens)
    builder = CodeBuilder(request.scope, request.allow_complex or is_complex, request.literals, dialect=dialect)
    return _built(builder, code_tree(tokens, dialect), dialect.name, is_complex)


def _is_complex(token: Token, dialect: Dialect, request: Request) -> bool:
    if token.type == "NUMBER":
        return token[-1] in "ijJ" and "_" not in token
    key = token.lower() if dialect.ignores_case else str(token)
    is_complex_call = key in _COMPLEX_CALLS or any(dialect.functions.get(key) is FUNCTIONS[name] for name in COMPLEX)
    return token not in request.scope and (is_complex_call or dialect.constants.get(key) is sp.I)


def _as_excel(request: Request) -> Reading:
    """A comma between digits is a decimal sign in some countries, and parts arguments in others."""
    if ";" in request.text:
        return _as_code(WITH_SEMICOLONS, request)
    comma = re.search(r"(?<![\w$.])\d+,\d", request.text)
    if not comma or re.search(r"\d\.\d", request.text):
        return _as_code(LANGUAGES["excel"], request)
    found: list[Reading] = []
    faults: list[Misread] = []
    for dialect in (LANGUAGES["excel"], WITH_SEMICOLONS):
        try:
            found.append(_as_code(dialect, request))
        except Misread as fault:
            faults.append(fault)
    if not found:
        raise faults[0]
    if found[0].expr != found[-1].expr:
        advice = "write a decimal point, or a space after a comma that parts two arguments"
        raise Misread(f"this comma is ambiguous: {advice}", comma.end() - 2)
    return found[0]


def _built(builder: Builder, tree: Part, dialect: str, is_complex: bool) -> Reading:
    try:
        expr = within(_MOST_SECONDS, lambda: watched(lambda: builder.whole(tree)))
    except Misread:
        raise
    except (ArithmeticError, RecursionError, TypeError, ValueError, AttributeError) as error:
        cause = error.__context__ if isinstance(error, AttributeError) else None  # SymPy trips over its own TypeError
        raise Misread(f"cannot make a formula of this: {cause or error}", 0) from error
    if expr is None:
        raise Misread("the formula takes too long to set up; simplify it", 0)
    return Reading(expr, dialect, is_complex, tuple(builder.decimals))


class _Ready(Lexer):
    """Hands lark the tokens that tokens.py made."""

    def __init__(self, _: Any) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _grammar() -> Lark:
    return Lark(Path(__file__).with_name("formula.lark").read_text(encoding="utf-8"), parser="lalr", lexer=_Ready)


def _tree(tokens: list[Token], end: int) -> Any:
    if not tokens:
        raise Misread("the formula is empty", 0)
    try:
        tree = _grammar().parse(tokens)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Misread("the formula ends too soon", end) from None
        advice = "; decimals take a point" if error.token == "," else ""
        raise Misread(f"unexpected {error.token.value}{advice}", error.token.start_pos) from None
    level: list[Any] = [tree]
    for _ in range(4 * DEEPEST_NESTING):  # a bracket adds a few levels to the tree
        level = [child for part in level if isinstance(part, Tree) for child in part.children]
    if level:
        raise Misread(f"the formula nests deeper than the limit of {DEEPEST_NESTING}", 0)
    return tree
