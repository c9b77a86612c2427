"""From the parse tree to a SymPy expression."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

import sympy as sp
from lark import Token, Tree

from foundsym.model import Variable
from foundsym.model.hazards import is_complex_valued
from foundsym.model.text import formula_text
from foundsym.reading import losses, sizes
from foundsym.reading.forms import FORM_BUILDERS
from foundsym.reading.juxtaposition import factors_of, is_bracketed, names_in
from foundsym.reading.names import undeclared
from foundsym.reading.parts import Part, first_token, form, group, is_function, members, place_of, rule_of
from foundsym.reading.vocabulary import CONSTANTS, FUNCTIONS, INVERSES, WITH_ORDER, Misread, plain_name, real_root
from foundsym.support.progress import warn

RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "==": sp.Eq, "!=": sp.Ne}
_OF_ANGLES = [FUNCTIONS[name] for name in ("sin", "cos", "tan", "cot")]
_LIKELY_DEGREES = (30, 45, 60, 90, 180)


@dataclass(frozen=True)
class Builder:
    """Each method is named after a rule of the grammar, and takes that rule's children."""

    scope: Mapping[str, Variable]
    is_complex: bool
    literals: Mapping[str, sp.Expr]  # other values for some of the decimals
    spaced: frozenset[int] = frozenset()
    decimals: dict[str, None] = field(default_factory=dict)  # those met so far
    needed: list[losses.Need] = field(default_factory=list)  # of the parts built so far
    improper: set[sp.Basic] = field(default_factory=set)  # their integrals, sums and limits that may have no value

    def whole(self, part: Part) -> sp.Expr:
        """A value that keeps its own conditions for being real."""
        inner = replace(self, needed=[], improper=set())
        value = inner.value(part)
        inner.refuse_losses(value, part)
        if (guarded := losses.guarded(value, inner.needed, not self.is_complex)) is sp.nan:
            raise Misread("a part of this has no real value", place_of(part))
        return guarded

    def refuse_losses(self, value: sp.Expr, part: Part) -> None:
        if lost := [each for each in self.improper if not losses.is_kept(each, value)]:
            cause = f"{min(map(formula_text, lost))} cancels out, whether it has a value or not; check it on its own"
            raise Misread(cause, place_of(part))

    def noted(self, expr: sp.Basic, position: int | None) -> sp.Basic:
        if expr.has(sp.I) and not self.is_complex:
            raise Misread("this has no real value", position)
        self.needed.extend(losses.needs_throughout(expr))
        self.improper.update(losses.may_lack_a_value(expr))
        return sizes.checked(expr, position)

    def any(self, part: Part) -> sp.Basic:
        if is_function(part):
            raise Misread(f"{first_token(part)} needs an argument", place_of(part))
        if isinstance(part, Tree):
            return self.noted(getattr(self, part.data)(*part.children), place_of(part))
        if part.type not in ("NUMBER", "NAME"):
            raise Misread("unexpected", part.start_pos)
        return self.number(part) if part.type == "NUMBER" else self.name(part)

    def number(self, token: Token) -> sp.Expr:
        value, text = sizes.number(token, token.start_pos), token.removesuffix("e0")
        if "." in text:
            self.decimals[text] = None
        return self.literals.get(text, value)

    def name(self, token: Token) -> sp.Basic:
        if token not in self.scope and token not in CONSTANTS:
            raise undeclared(token, self.scope, token.start_pos)
        return self.scope[token] if token in self.scope else CONSTANTS[token]

    def value(self, part: Part) -> sp.Expr:
        if not isinstance(built := self.any(part), sp.Expr):
            raise Misread("a condition stands where a value should", place_of(part))
        return built

    def test(self, part: Part) -> sp.Basic:
        if isinstance(built := self.any(part), sp.Expr):
            raise Misread("a value stands where a condition should", place_of(part))
        return built

    def condition(self, *parts: Part) -> sp.Basic:
        if len(set(map(str, parts[1::2]))) > 1:
            raise Misread("`and` mixed with `or` is ambiguous: add brackets", place_of(parts[1]))
        return (sp.And if parts[1] == "and" else sp.Or)(*map(self.test, parts[::2]))

    def comparison(self, *parts: Part) -> sp.Basic:
        values = [self.value(part) for part in parts[::2]]
        return sp.And(*(RELATIONS[op](*values[k : k + 2]) for k, op in enumerate(parts[1::2])))

    def sum(self, *parts: Part) -> sp.Expr:
        return sp.Add(self.value(parts[0]), *map(self.unary, parts[1::2], parts[2::2]))

    def unary(self, sign: Token, part: Part) -> sp.Expr:
        return -self.value(part) if sign == "-" else self.value(part)

    def term(self, *parts: Part) -> sp.Expr:
        factors = [self.value(parts[0])]
        for before, operator, part in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            if operator.type == "OVER":
                self._refuse_loose_division(before, operator, part)
            factors.append(self._inverse(part) if operator.type == "OVER" else self.value(part))
        return sp.Mul(*factors)

    def _inverse(self, part: Part) -> sp.Expr:
        return self.noted(1 / self.value(part), place_of(part))

    def _refuse_loose_division(self, before: Part, operator: Token, after: Part) -> None:
        above, below = (self._unsigned_factors(part) for part in (before, after))
        if len(below) > 1:
            raise Misread("a/b c is ambiguous: write a/(b c) or (a/b) c", operator.start_pos)
        if len(above[-1]) > 1 and not is_bracketed(above[-1][-1]) and not is_function(below[0][0]):
            raise Misread("f a/b is ambiguous: write f(a/b) or f(a)/b", operator.start_pos)

    def _unsigned_factors(self, part: Part) -> list[list[Part]]:
        if rule_of(part) == "unary":
            return self._unsigned_factors(part.children[1])
        return factors_of(part.children, self.spaced) if rule_of(part) == "chain" else [[part]]

    def chain(self, *parts: Part) -> sp.Expr:
        for before, part in pairwise(parts):
            may_lead_a_number = is_function(before) or rule_of(before) in ("fraction", "group")
            is_base = rule_of(part) == "power" and rule_of(before) != "NUMBER"  # n 2^n
            if first_token(part).type == "NUMBER" and not (may_lead_a_number or is_base):
                raise Misread("an operator is missing before this number", place_of(part))
            if _is_whole(before) and rule_of(part) == "fraction" and all(map(_is_whole, part.children[1:])):
                raise Misread("a mixed number is ambiguous: write + or \\cdot before the fraction", place_of(part))
        return sp.Mul(
            *(
                self._applied(*factor) if factor[1:] else self.value(*factor)
                for factor in factors_of(parts, self.spaced)
            )
        )

    def _applied(self, function: Part, *argument: Part) -> sp.Expr:
        exponent = sp.S.One
        if rule_of(function) == "power":
            function, exponent = function.children[0], self.value(function.children[2])
        name = first_token(function)
        if exponent == -1:
            if name not in INVERSES:
                raise Misread(f"{name}^-1 is ambiguous: name the inverse, or write 1/{name}(...)", name.start_pos)
            name, exponent = name.update(value=INVERSES[name]), sp.S.One
        if len(argument) == 1 and rule_of(argument[0]) == "power" and is_bracketed(argument[0]):
            argument, exponent = argument[0].children[:1], exponent * self.value(argument[0].children[2])
        values = [self.chain(*argument)]
        if rule_of(function) == "based":
            if name != "log" and name not in WITH_ORDER:
                raise Misread(f"{name} takes no subscript", name.start_pos)
            values.insert(name == "log", self.value(function.children[2]))
        value = self.noted(self._function(name, values), name.start_pos)
        return self.noted(sizes.power(value, exponent, name.start_pos), name.start_pos)

    def _function(self, name: Token, values: Sequence[sp.Basic]) -> sp.Basic:
        if name not in FUNCTIONS:
            raise Misread(f"{name} needs its arguments in brackets", name.start_pos)
        return self.called(name, FUNCTIONS[name], values)

    def called(self, name: Token, function: Callable[..., sp.Basic], values: Sequence[sp.Basic]) -> sp.Basic:
        sizes.arguments(name, values, name.start_pos)
        if len(values) == 1 and name.lower() in ("min", "max"):
            raise Misread(f"{name} needs two values or more, with commas between them", name.start_pos)
        if function in (sp.Min, sp.Max) and any(map(is_complex_valued, values)):
            raise Misread(f"{name} compares its values, so they must be real", name.start_pos)
        if function in _OF_ANGLES and abs(angle := values[0].as_coeff_Add()[0]) in _LIKELY_DEGREES:
            warn(f"{abs(angle)} in {name} is read as radians; for degrees write {abs(angle)}°")
        try:
            self.needed.extend(losses.needs_inside(function, values))
            return function(*values)
        except Misread as error:
            raise Misread(str(error), name.start_pos) from None
        except (TypeError, ValueError, KeyError) as error:
            raise Misread(f"{name} cannot take these {len(values)} argument(s)", name.start_pos) from error

    def power(self, base: Part, caret: Token, exponent: Part) -> sp.Expr:
        return sizes.power(self.value(base), self.value(exponent), caret.start_pos)

    def factorial(self, part: Part, bang: Token) -> sp.Expr:
        return self._function(bang.update(value="factorial"), [self.value(part)])

    def fraction(self, _: Token, above: Part, below: Part) -> sp.Expr:
        return self.value(above) * self._inverse(below)

    def radical(self, _: Token, part: Part) -> sp.Expr:
        return sp.sqrt(self.value(part))

    def root(self, sign: Token, degree: Part, part: Part) -> sp.Expr:
        sizes.power(abs(self.value(part)), 1 / self.value(degree), sign.start_pos)
        return real_root(self.value(part), self.value(degree))

    def absolute(self, _: Token, part: Part) -> sp.Expr:
        return sp.Abs(self.value(part))

    def group(self, bracket: Token, *parts: Part) -> sp.Basic:
        if len(parts) > 1:
            raise Misread(
                "a comma belongs only between a function's arguments; decimals take a point", place_of(parts[1])
            )
        return self.any(parts[0])

    def call(self, name: Token, inside: Tree[Token]) -> sp.Basic:
        parts: list[Part] = inside.children[1:]
        if len(parts) == 1 and rule_of(parts[0]) == "group" and name != "piecewise":  # \max{\left(x, y\right)}
            parts = parts[0].children[1:]
        if name in FORM_BUILDERS:
            return FORM_BUILDERS[name](self, name, *parts)
        return self._function(name, [self.value(part) for part in parts])

    def literal(self, _: Token, value: sp.Basic) -> sp.Basic:
        return value

    def integral(self, *parts: Part) -> sp.Basic:
        sign, _, low, _, high, function, differential = parts
        return self.any(form(sign, "integral", function, group(differential.update("NAME"), low, high)))

    def series(self, sign: Token, start: Tree[Token], _: Token, last: Part, term: Part) -> sp.Basic:
        return self.any(form(sign, sign, term, group(*members(start, 2, "a lower limit such as {n=1}"), last)))

    def derivative(self, token: Token, function: Part) -> sp.Basic:
        first, *rest = function.children if rule_of(function) in ("chain", "term") else [function]
        if rule_of(first) == "group" and any(name in token.split() for part in rest for name in names_in(part)):
            raise Misread("it is ambiguous how far this derivative reaches: add brackets", place_of(rest[0]))
        by = (token.update("NUMBER" if word.isdigit() else "NAME", word) for word in token.split())
        return self.any(form(token, "diff", function, *by))

    def limit(self, name: Token, target: Tree[Token], function: Part) -> sp.Basic:
        return self.any(form(name, "limit", function, name.update("NAME"), *target.children[1:]))

    def binding(self, name: Part, is_integer: bool) -> Self:
        """The builder for the inside of an integral, a sum or a limit."""
        if rule_of(name) != "NAME":
            raise Misread("a variable's name belongs here", place_of(name))
        shadowed = self.scope.get(name)
        meaning = f"{shadowed.meaning} again" if shadowed else "bound"  # so that SymPy keeps the two apart
        bound = Variable(plain_name(name), meaning=meaning, integer=is_integer)
        return replace(self, scope={**self.scope, str(name): bound, bound.name: bound}, needed=[], improper=set())


def _is_whole(part: Part) -> bool:
    if rule_of(part) == "group":
        return len(part.children) == 2 and part.children[0] == "{" and _is_whole(part.children[1])
    return rule_of(part) == "NUMBER" and part.isdigit()
