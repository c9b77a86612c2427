"""Expressions as plain text, in the notation that `foundsym check` reads back."""

from __future__ import annotations

import sympy as sp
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


def formula_latex(expr: sp.Basic) -> str:
    return str(sp.latex(expr, inv_trig_style="full", ln_notation=True))
