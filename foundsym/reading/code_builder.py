"""From the tree of a formula in a programming language to a SymPy expression, with that language's meanings."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from lark import Token

from foundsym.reading import sizes
from foundsym.reading.builder import RELATIONS, Builder
from foundsym.reading.dialect import Dialect, modulo, truncated
from foundsym.reading.names import undeclared, variable_named
from foundsym.reading.parts import Part, place_of, rule_of
from foundsym.reading.vocabulary import Misread, plain_name
from foundsym.support.progress import warn

_LOGIC = {"and": sp.And, "or": sp.Or}
_OF_CONDITIONS = (sp.And, sp.Or, sp.Not)
_INTEGER_RESULTS = ("int", "nint", "floor", "ceiling", "iabs", "min0", "max0")
_INTEGER_OF_INTEGERS = ("abs", "min", "max", "mod", "modulo", "sign", "dim")
_KIND_TAKERS = ("real", "int", "nint")  # their second argument is a kind, which may be any name


@dataclass(frozen=True, kw_only=True)
class CodeBuilder(Builder):
    dialect: Dialect

    def value(self, part: Part) -> sp.Expr:
        """A condition counts as 1 or 0."""
        built = self.any(part)
        return built if isinstance(built, sp.Expr) else sp.Piecewise((1, built), (0, True))

    def test(self, part: Part) -> sp.Basic:
        built = self.any(part)
        return sp.Ne(built, 0) if isinstance(built, sp.Expr) else built

    def number(self, token: Token) -> sp.Expr:
        text = re.sub(r"`[\d.]*|_\w+$" if self.dialect.name != "python" else "_", "", token.lower())
        text = re.sub(r"[dq]|\*\^", "e", text).replace(",", ".")
        size = super().number(token.update(value=text.rstrip("ij")))
        return size * sp.I if text[-1] in "ij" else size

    def name(self, token: Token) -> sp.Basic:
        if (variable := self._variable(token)) is not None:
            return variable
        constant = self.dialect.constants.get(self._key(token), self.dialect.constants.get(_spelled(token)))
        if constant is None:
            raise undeclared(_spelled(token), self.scope, token.start_pos)
        return constant

    def _variable(self, token: Token) -> sp.Symbol | None:
        name = _spelled(token)
        alike = [each for each in self.scope if each.lower() == name.lower()] if self.dialect.ignores_case else []
        found = variable_named(name, self.scope) or (alike[0] if len(alike) == 1 else None)
        return self.scope[found] if found else None

    def _key(self, token: Token) -> str:
        return token.lower() if self.dialect.ignores_case else str(token)

    def applied(self, name: Token, *parts: Part) -> sp.Basic:
        key = self._key(name)
        function = self.dialect.functions.get(key)
        if self.dialect.name in ("matlab", "fortran") and name in self.scope:
            raise Misread(
                f"{name} is a variable, so brackets after it would be an index; write {name}*(", name.start_pos
            )
        if function is None:
            close = difflib.get_close_matches(key, [*self.dialect.functions, *self.dialect.forms], 1, 0.74)
            advice = f"; write {name}*(" if self._variable(name) else f"; did you mean {close[0]}?" if close else ""
            raise Misread(f"{name} is not a known function of {self.dialect.name}{advice}", name.start_pos)
        if self.dialect.divides_integers and key in _KIND_TAKERS:
            parts = parts[:1]
        values = [(self.test if function in _OF_CONDITIONS else self.value)(part) for part in parts]
        return self.called(name, function, values)

    def negation(self, _: Token, part: Part) -> sp.Basic:
        return sp.Not(self.test(part))

    def percent(self, part: Part, _: Token) -> sp.Expr:
        return self.value(part) / 100

    def handle(self, symbol: Token, _: Part) -> sp.Basic:
        raise Misread("a function handle belongs only in integral(...)", place_of(symbol))

    def power(self, base: Part, caret: Token, exponent: Part) -> sp.Expr:
        value = super().power(base, caret, exponent)
        return self._truncated(value) if self._are_integers([base, exponent]) else value

    def infix(self, *parts: Part) -> sp.Basic:
        operands, signs = parts[::2], parts[1::2]
        if signs[0] in RELATIONS:
            if signs[1:] and not self.dialect.chains_comparisons:
                raise Misread(f"{self.dialect.name} does not chain comparisons: join them by and", signs[1].start_pos)
            return self.comparison(*parts)
        if signs[0] in _LOGIC and self.dialect.name != "python":
            return _LOGIC[signs[0]](*map(self.test, operands))
        if signs[0] in _LOGIC:  # between numbers, Python's operators give no truth value
            return _LOGIC[signs[0]](*(Builder.test(self, operand) for operand in operands))
        if signs[0] == "->":
            raise Misread("a rule belongs only in Limit[...]", signs[0].start_pos)
        return self.sum(*parts) if signs[0] in ("+", "-") else self._product(operands, signs)

    def _product(self, operands: Sequence[Part], signs: Sequence[Token]) -> sp.Expr:
        """A condition among the factors is a mask: where it fails, the others need no value."""
        masks, total = [], sp.S.One
        for count, (sign, part) in enumerate(zip([signs[0].update(value="*"), *signs], operands, strict=True), 1):
            built = self.any(part) if sign == "*" else self.value(part)
            if not isinstance(built, sp.Expr):
                masks.append(built)
            elif sign == "*":
                total *= built
            elif sign == "/":
                total *= self.noted(1 / built, place_of(part))
                total = self._truncated(total) if self._are_integers(operands[:count]) else total
            elif masks:
                raise Misread("put the condition and its factor in brackets of their own", sign.start_pos)
            else:
                self.noted(1 / (total if sign == "under" else built), place_of(part))  # n // n would hide its divisor
                total = (
                    built / total
                    if sign == "under"
                    else sp.floor(total / built)
                    if sign == "//"
                    else modulo(total, built)
                )
            total = sizes.checked(total, place_of(part))
        return sp.Piecewise((total, sp.And(*masks)), (0, True)) if masks else total

    def _truncated(self, value: sp.Expr) -> sp.Expr:
        if (whole := truncated(value)) != value:
            warn(f"Fortran divides integers without a remainder, so {value} is read as {whole}")
        return whole

    def _are_integers(self, parts: Sequence[Part]) -> bool:
        """By Fortran's rules of type. A variable is real unless it is declared with :int."""
        return self.dialect.divides_integers and all(map(self._is_integer, parts))

    def _is_integer(self, part: Part) -> bool:
        rule = rule_of(part)
        if rule == "NUMBER":
            return bool(re.fullmatch(r"\d+(_\w+)?", part))
        if rule == "NAME":
            return bool(getattr(self._variable(part), "is_integer", False))
        if rule == "applied":
            name, *arguments = part.children
            is_kept = name.lower() in _INTEGER_OF_INTEGERS and self._are_integers(arguments)
            return is_kept or name.lower() in _INTEGER_RESULTS
        operands = (child for child in part.children if rule_of(child) not in ("MARK", "OPEN"))
        return rule in ("group", "unary", "infix", "power") and all(map(self._is_integer, operands))


def _spelled(token: str) -> str:
    """$B$2 is B2, and \\[Nu] is nu."""
    words = re.sub(r"\\\[(Capital|Curly)?(\w+)\]", lambda m: m[2] if m[1] == "Capital" else m[2].lower(), token)
    return plain_name(words)
