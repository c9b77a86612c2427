"""Expressions as plain text, in the notation that `foundsym check` reads back, and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter, translate
from sympy.printing.str import StrPrinter


class _Printer(StrPrinter):
    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"  # E and e may be variables

    def _print_And(self, expr: sp.And) -> str:
        return " and ".join(f"({self._print(arg)})" for arg in sorted(expr.args, key=sp.default_sort_key))

    def _print_Or(self, expr: sp.Or) -> str:
        return " or ".join(f"({self._print(arg)})" for arg in sorted(expr.args, key=sp.default_sort_key))

    def _print_Dummy(self, expr: sp.Dummy) -> str:
        return str(expr.name).lstrip("_")

    def _print_Limit(self, expr: sp.Limit) -> str:
        inner, symbol, target, side = expr.args
        ending = "" if target.is_infinite or str(side) == "+-" else f", '{side}'"
        return f"Limit({self._print(inner)}, {self._print(symbol)}, {self._print(target)}{ending})"


class _DecimalPrinter(_Printer):
    def _print_Float(self, expr: sp.Float) -> str:
        return f"{float(expr):.12g}"


def formula_text(expr: sp.Basic) -> str:
    printer = _DecimalPrinter() if expr.has(sp.Float) else _Printer()
    return str(printer.doprint(expr)).replace("**", "^")


class _LatexPrinter(LatexPrinter):
    def _print_Symbol(self, expr: sp.Symbol, style: Any = None) -> str:
        """Ibx is one quantity, and must not look like a product of three."""
        name = expr.name.lstrip("_")
        head = re.split(r"[_\d]", name)[0]
        if not re.fullmatch(r"[^\W_]+(_[^\W_]+)?", name) or not head:
            return name_latex(name)
        if len(head) == 1 or translate(head) == f"\\{head}":
            return str(super()._print_Symbol(sp.Symbol(name)))
        return f"{name[0]}_{{{name[1:]}}}" if re.fullmatch(r"[A-Z][a-z]{1,2}|[a-z][xyzt]", name) else name_latex(name)

    def _print_Dummy(self, expr: sp.Dummy) -> str:
        return self._print_Symbol(expr)

    def _print_Exp1(self, expr: sp.Expr, exp: str | None = None) -> str:
        return r"\mathrm{e}"  # upright, since e may be a variable

    def _print_ExpBase(self, expr: sp.Expr, exp: str | None = None) -> str:
        power = rf"\exp\left({self._print(expr.args[0])}\right)"
        return f"{power}^{{{exp}}}" if exp else power


def exceptions_text(exceptions: Iterable[sp.Basic | str]) -> str:
    """The sentence that names a result's exceptions; empty if it has none."""
    places = "; or ".join(each if isinstance(each, str) else condition_text(each) for each in exceptions)
    return places and f"where {places}, this is only the limit of the true value, or the problem has no single solution"


def condition_text(condition: sp.Basic) -> str:
    if isinstance(condition, sp.And):
        return " and ".join(map(condition_text, condition.args))
    if isinstance(condition, sp.Eq):
        return f"{formula_text(condition.lhs)} = {formula_text(condition.rhs)}"
    return "its arguments are as given" if condition == sp.true else formula_text(condition)


def formula_latex(expr: sp.Basic) -> str:
    return str(_LatexPrinter({"inv_trig_style": "full", "ln_notation": True, "fold_frac_powers": True}).doprint(expr))


def name_latex(name: str) -> str:
    """Upright, and with nothing in it that LaTeX would obey."""
    return r"\mathrm{" + re.sub(r"[^\w]", "?", name).replace("_", r"\_") + "}"


def with_decimals(expr: sp.Basic) -> sp.Basic:
    """For display: the 73/100 of a fit is 0.73 again. Halves and quarters stay fractions."""
    decimals = (number for number in expr.atoms(sp.Rational) if number.q % 5 == 0 and 10**12 % number.q == 0)
    return expr.xreplace({number: sp.Float(number) for number in decimals if abs(number.p) < 10**14})
