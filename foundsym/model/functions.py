"""Functions that SymPy lacks, and those that are defined by others."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.core.function import ArgumentIndexError

# The functions that are quotients of others, and have poles on the real axis.
QUOTIENTS: dict[Any, Callable[..., sp.Expr]] = {
    sp.tan: lambda x: sp.sin(x) / sp.cos(x),
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.coth: lambda x: sp.cosh(x) / sp.sinh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
}


class struveh(sp.Function):
    """Struve's function H, of an order and an argument. mpmath knows it by this name."""

    nargs = 2

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        order, x = self.args
        return struveh(order - 1, x) - order * self / x  # DLMF 11.4.27

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        order, x = map(printer._print, self.args)
        return rf"\mathbf{{H}}{f'^{{{exp}}}' if exp else ''}_{{{order}}}\left({x}\right)"


class Scaled(sp.Function):
    """A function without its exponential growth or decay. Each is named as in scipy.special."""

    def unscaled(self) -> sp.Expr:
        function, growth = SCALINGS[type(self)]
        return function(*self.args) * sp.exp(-growth(self.args[-1]))


def _scaled(name: str) -> type[Scaled]:
    return type(name, (Scaled,), {})


# For each scaled function: the plain one, and the exponent that was taken out of it.
SCALINGS: dict[type, tuple[Any, Callable[[sp.Expr], sp.Expr]]] = {
    _scaled("ive"): (sp.besseli, lambda z: abs(sp.re(z))),
    _scaled("kve"): (sp.besselk, lambda z: -z),
    _scaled("hankel1e"): (sp.hankel1, lambda z: sp.I * z),
    _scaled("hankel2e"): (sp.hankel2, lambda z: -sp.I * z),
    _scaled("erfcx"): (sp.erfc, lambda z: -(z**2)),
}
