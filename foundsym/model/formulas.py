"""A formula, with all that follows from one declaration."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Literal

import sympy as sp

from foundsym.model.functions import struveh
from foundsym.model.hazards import BINDERS, is_complex, is_complex_valued
from foundsym.model.text import exceptions_text, formula_latex, name_latex, with_decimals
from foundsym.model.variables import Variable, exact
from foundsym.support.errors import InputError

if TYPE_CHECKING:
    from foundsym.model.claims import Outcome

Origin = Literal["derived", "published fit", "our fit"]


@dataclass(frozen=True)
class Source:
    """A citation: `Source("Gazetas 1991").at("Eq. 5")`."""

    work: str
    place: str = ""

    def at(self, place: str) -> Source:
        return Source(self.work, place)

    def __str__(self) -> str:
        return ", ".join(part for part in (self.work, self.place) if part)


@dataclass(frozen=True)
class Step:
    """One line of a derivation, and what vouches for it.

    Attributes
    ----------
    outcome
        The verdict on a line that states something.
    exceptions
        Conditions, such as Eq(z, 0), where the result is only the limit of the true value, or the problem has no
        single solution. There are none if it holds on the whole domain.
    side_conditions
        What was proved on the way, in words.
    """

    text: str
    result: sp.Basic | None = None
    certificate: str = ""
    outcome: Outcome | None = None
    exceptions: tuple[sp.Basic, ...] = ()
    side_conditions: tuple[str, ...] = ()

    @property
    def remark(self) -> str:
        """Its certificate, and the sentence that names its exceptions."""
        return "; ".join(filter(None, (self.certificate, exceptions_text(self.exceptions))))

    @property
    def proof(self) -> str:
        """How its statement was shown; empty if it has none."""
        return "" if self.outcome is None else self.outcome.method

    @property
    def is_exact(self) -> bool:
        """False if its statement rests on values at points."""
        return self.outcome is None or self.outcome.verdict == "proved"


class Call(sp.Function):
    """One formula used inside another, so that its stable form is reused."""

    formula: Formula

    def _eval_is_real(self) -> bool | None:
        return None if is_complex_valued(self.formula.exact) else True

    def _eval_is_extended_real(self) -> bool | None:
        return self._eval_is_real()

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        return written_out(self).diff(x)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        call = rf"{name_latex(self.formula.name)}\left({', '.join(map(printer._print, self.args))}\right)"
        return f"{call}^{{{exp}}}" if exp else call


class Grouped(sp.Function):
    """A quantity that SymPy must keep whole: Grouped(d/B)**0.8 is one power, not two."""

    is_real = True

    _imp_ = staticmethod(lambda inside: inside)  # what sympy.lambdify calls

    @classmethod
    def eval(cls, inside: sp.Expr) -> sp.Expr | None:
        return inside if inside.is_number else None

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside = self.args[0]
        bare = inside.is_Symbol or not (exp or inside.is_Add or inside.could_extract_minus_sign())
        latex = printer._print(inside) if bare else rf"\left({printer._print(inside)}\right)"
        return f"{latex}^{{{exp}}}" if exp else str(latex)


@dataclass(frozen=True, eq=False, repr=False)
class Formula:
    """A closed form. `Topic.formula` makes one and explains the fields."""

    name: str
    expr: sp.Basic
    args: tuple[Variable, ...]
    meaning: str = ""
    source: Source | None = None
    unit: sp.Expr | None = None
    origin: Origin = "derived"
    steps: tuple[Step, ...] = ()
    requires: tuple[sp.Basic, ...] = ()
    valid: tuple[sp.Basic, ...] = ()
    integral: Any = None
    ulps: float = 16
    is_complex: bool = False
    axes: tuple[int, ...] = ()  # of a gradient, whose `expr` has a row for each entry of its formula

    def __call__(self, *values: Any) -> sp.Expr:
        """Use this formula in another; with no values, at its own arguments."""
        if values and len(values) != len(self.args):
            raise InputError(f"{self.name} takes {len(self.args)} arguments {self.args}, not {len(values)}")
        if self.shape:
            raise InputError(f"{self.name} is a matrix: take entries from its `expr`")
        return self._call(*map(exact, values or self.args))

    def __repr__(self) -> str:
        return f"<Formula {self._signature}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {formula_latex(self._call(*self.args))} = {formula_latex(self._displayed)}$"

    @property
    def _signature(self) -> str:
        return f"{self.name}({', '.join(map(str, self.args))})"

    @property
    def _displayed(self) -> sp.Basic:
        shown = self.exact if self.shape else self.expr  # a matrix is grouped only for speed
        return shown if self.origin == "derived" else with_decimals(shown)

    @cached_property
    def _call(self) -> type[Call]:
        return type(self.name, (Call,), {"formula": self})

    @cached_property
    def exact(self) -> sp.Basic:
        """The expression with every formula that it calls written out."""
        return written_out(self.expr)

    @cached_property
    def exceptions(self) -> tuple[sp.Basic, ...]:
        """Where it is only a limit, or the problem has no single solution: by its steps and the formulas it calls."""
        found = [condition for step in self.steps for condition in step.exceptions]
        for call in sorted(self.expr.atoms(Call), key=sp.default_sort_key):
            given = dict(zip(call.formula.args, map(written_out, call.args), strict=True))
            found += [condition.xreplace(given) for condition in call.formula.exceptions]
        return tuple(condition for condition in dict.fromkeys(found) if condition != sp.false)

    @property
    def shape(self) -> tuple[int, ...]:
        """Trailing shape of the result: (), (n,) for a column, or (n, m)."""
        if self.axes or not isinstance(self.expr, sp.MatrixBase):
            return self.axes
        return (self.expr.rows,) if self.expr.cols == 1 else self.expr.shape


def usual_ulps(expr: sp.Basic) -> float:
    """Special functions, complex arithmetic and long sums cost digits of their own, so their target is 1e-13."""
    expr = written_out(expr)
    is_special = any(".special." in type(f).__module__ for f in expr.atoms(sp.Function) - expr.atoms(sp.erf, sp.erfc))
    return 450 if is_special or is_complex(expr) or expr.has(sp.Sum, struveh) else Formula.ulps


def default_ulps(expr: sp.Basic) -> float:
    """A function of several variables is expanded in regimes, whose seams cost digits too."""
    parts = written_out(expr).atoms(sp.Function, sp.Pow)
    is_mixed = any(len(part.free_symbols) > 1 and not (part.is_Pow and part.exp.is_Integer) for part in parts)
    return 450 if is_mixed else usual_ulps(expr)


def entries(expr: sp.Basic) -> list[sp.Expr]:
    """A matrix row by row, or a lone expression."""
    return list(expr) if isinstance(expr, sp.MatrixBase) else [expr]


def written_out(expr: sp.Basic) -> sp.Basic:
    """`expr` with each call of a formula replaced by that formula, and each `Grouped` opened."""
    if isinstance(expr, sp.MatrixBase):
        return expr.applyfunc(written_out) if expr.has(Grouped, Call) else expr
    return _written_out(expr)


@lru_cache(maxsize=4096)  # the entries of a matrix and the arguments of calls repeat
def _written_out(expr: sp.Basic) -> sp.Basic:
    expr = _ungrouped(expr)
    calls = {call: _value_of(call.formula, tuple(map(written_out, call.args))) for call in expr.atoms(Call)}
    if not calls:
        return expr
    moduli = (size for size in expr.atoms(sp.Abs) if size.has(Call) and not size.args[0].is_real)  # SymPy trips on them
    return expr.xreplace(calls | {size: sp.Abs(size.args[0].xreplace(calls), evaluate=False) for size in moduli})


@lru_cache(maxsize=50_000)
def _ungrouped(expr: sp.Basic) -> sp.Basic:
    args = tuple(map(_ungrouped, expr.args))
    if isinstance(expr, Grouped):
        return args[0]
    return expr if args == expr.args else expr.func(*args)


@lru_cache(maxsize=1024)
def _value_of(formula: Formula, values: tuple[sp.Expr, ...]) -> sp.Expr:
    """Where a part is singular it is the limit, as in the kernel: SymPy would take im(besselk(0, 0)) for 0."""
    given = dict(zip(formula.args, values, strict=True))
    fixed = {v: x for v, x in given.items() if x.is_number}
    if not fixed or not _meets_infinity(formula.exact, fixed):
        return formula.exact.xreplace(given)
    for v, x in fixed.items():
        others = {other: value for other, value in given.items() if other != v}
        if not _meets_infinity(formula.exact, {other: fixed[other] for other in others if other in fixed}):
            moving = Variable(f"{v}_", v.low, v.high)
            return sp.Limit(formula.exact.xreplace(others | {v: moving}), moving, x, "-" if x == v.high else "+")
    raise InputError(f"{formula.name} is singular at {tuple(values)}: take the limit in one argument at a time")


def _meets_infinity(expr: sp.Basic, point: dict[Variable, sp.Expr]) -> bool:
    @cache
    def at_point(part: sp.Basic) -> sp.Basic:
        if not part.has(*point) or isinstance(part, BINDERS):
            return part
        if isinstance(part, sp.Piecewise):
            cases = [(value, when.xreplace(point)) for value, when in part.args]
            last = next((k for k, (_, when) in enumerate(cases) if when == sp.true), len(cases))
            return sp.Piecewise(*((at_point(value), when) for value, when in cases[: last + 1] if when != sp.false))
        value = point[part] if part in point else part.func(*map(at_point, part.args))
        if value.has(sp.oo, -sp.oo, sp.zoo, sp.nan) and not part.has(sp.oo, -sp.oo):
            raise OverflowError
        return value

    try:
        at_point(expr)
    except OverflowError:
        return True
    return False
