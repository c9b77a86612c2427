"""The workbench of a derivation script: each operation is decided, and leaves a step behind."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from foundsym.cas.assumptions import as_variables, inverse, require_declared_signs
from foundsym.cas.decision import decide
from foundsym.cas.iterated import Valued, integrated
from foundsym.cas.odes.solving import posed, solve_ode
from foundsym.cas.outcomes import outcome_of, weakest
from foundsym.cas.simplification import closed_as_proved, limit_result, simplified, with_positive_factors
from foundsym.cas.special_cases import Result, established, step_for_matrix, steps_in
from foundsym.cas.summation import summed
from foundsym.model import Step, Verdict, exact
from foundsym.model.formulas import entries, written_out
from foundsym.model.hazards import BINDERS, is_complex
from foundsym.model.variables import variable_for
from foundsym.prover.statements import Statement
from foundsym.prover.substitution import outermost
from foundsym.support.errors import DerivationError, InputError
from foundsym.support.host import isolated

_HIGHEST_POWER = 8  # that a leading term may have
_SECONDS_TO_EXPLAIN = 2  # for the counterexample of a statement that is refuted


class Derivation:
    """Records steps. `Derivation(earlier)` carries on from another's without changing it.

    A result holds on the whole declared domain, but for the `exceptions` of its step. An operation that fails, or whose
    result cannot be vouched for, raises DerivationError. Each SymPy call is stopped after about `seconds` of work,
    which is counted in steps.
    """

    def __init__(self, *earlier: Derivation, seconds: float = 20) -> None:
        self.steps: list[Step] = list(dict.fromkeys(step for work in earlier for step in work.steps))
        self.seconds = seconds

    def note(self, text: str, expr: Any = None) -> Any:
        """Record a definition or a plain manipulation, and return `expr`."""
        expr = None if expr is None else exact(expr)
        self.steps.append(Step(text, expr))
        return expr

    @isolated()
    def factor(self, expr: Any) -> sp.Expr:
        """Factored, with each bracket turned so that it is positive: 1 - nu rather than nu - 1."""
        return self.note("Factored", with_positive_factors(sp.factor(exact(expr))))

    @isolated()
    def simplify(self, expr: Any) -> sp.Expr:
        """As one factored fraction, by exact algebra and the Bessel recurrences. It takes a matrix too."""
        return self._entry_by_entry("Simplified", _value(expr), lambda entry: simplified(entry, self.seconds))

    @isolated()
    def integrate(self, integrand: Any, *limits: tuple[sp.Symbol, Any, Any]) -> sp.Expr:
        """A definite integral over `(symbol, low, high)` limits, the innermost first. It takes a matrix too."""
        f, ranges = _value(integrand), sp.Tuple(*map(_range, limits))
        if not limits:
            return f
        require_declared_signs(sp.Integral(sp.Add(*entries(f)), *ranges))
        return self._recorded(
            lambda f, ranges: integrated(f, [tuple(each) for each in ranges], self.seconds), f, ranges
        )

    @isolated()
    def sum(self, term: Any, limits: tuple[sp.Symbol, Any, Any]) -> sp.Expr:
        """A sum over `(index, first, last)`. A convergent series with no closed form is returned as a `Sum`."""
        series = sp.Sum(_value(term), _range(limits))
        require_declared_signs(series)

        def closed(series: sp.Sum) -> Valued:
            result, step = summed(series, self.seconds)
            return result.value, [step]

        return self._recorded(closed, series)

    @isolated()
    def solve_ode(self, equation: Any, function: sp.Expr, conditions: Any) -> sp.Expr:
        """The one solution of a linear equation in `function`, such as w(x).

        `conditions` is a list of equations, or a dict as for sympy.dsolve. Where they are too few, the solution
        must also stay finite at 0 or at infinity.
        """
        solve = partial(solve_ode, function=function, effort=self.seconds)
        return self._recorded(solve, *posed(equation, function, conditions), bound=function.args)

    @isolated()
    def limit(self, expr: Any, symbol: sp.Symbol, target: Any, side: str = "+") -> sp.Expr:
        """The limit from above ("+"), below ("-") or both sides ("+-")."""
        if not isinstance(symbol, sp.Symbol) or side not in ("+", "-", "+-"):
            raise InputError(f"a limit takes a variable and the side '+', '-' or '+-', not {symbol} and {side!r}")
        target = _value(target)
        inner = _value(expr)
        limit = partial(sp.Limit, z=symbol, z0=target, dir=side)
        limits = inner.applyfunc(limit) if inner.is_Matrix else limit(inner)
        require_declared_signs(sp.Tuple(*entries(limits)))
        return self._entry_by_entry(
            f"Limit as {symbol} -> {target}", limits, lambda each: limit_result(each, self.seconds)
        )

    @isolated()
    def leading_term(self, expr: Any, symbol: sp.Symbol, target: Any) -> sp.Expr:
        """The first term of `expr` in powers of 1/symbol at infinity, or of symbol - target.

        A finite target is approached from above, unless it is the top of the symbol's range. For some values of the
        parameters the term may be zero.
        """
        expr, target = _value(expr), _value(target)
        small = 1 / symbol if target.is_infinite else symbol - target
        side = "-" if target == getattr(symbol, "high", None) else "+"
        for power in range(_HIGHEST_POWER + 1):
            trial = Derivation(seconds=self.seconds)
            coefficient = trial.limit(expr / small**power, symbol, target, side)
            if coefficient.is_infinite:
                break
            if coefficient.is_Piecewise and any(value == 0 for value, _ in coefficient.args[-1:]):
                raise DerivationError(f"the power with which {expr} starts depends on its parameters")
            if coefficient != 0:
                term = coefficient * small**power
                self.steps.append(replace(trial.steps[-1], text=f"Leading term as {symbol} -> {target}", result=term))
                return term
        raise DerivationError(f"{expr} does not start with a whole power, 0 to {_HIGHEST_POWER}, of {small}")

    @isolated()
    def prove(self, text: str, left: Any, right: Any = 0) -> None:
        """Prove `left` equal to `right` on the whole domain, entry by entry if they are matrices."""
        left, right = _value(left), _value(right)
        right = sp.zeros(*left.shape) if left.is_Matrix and right == 0 else right
        if getattr(left, "shape", ()) != getattr(right, "shape", ()):
            raise InputError("the two sides differ in shape")
        require_declared_signs(both := sp.Tuple(*entries(left), *entries(right)))
        declared, outcomes = as_variables(both), []
        for sides in dict.fromkeys(zip(entries(left), entries(right), strict=True)):
            first, second = (side.xreplace(declared) for side in sides)
            statement = Statement(first, second, is_real=not is_complex(both))
            outcomes.append(outcome := outcome_of(decide(statement), _SECONDS_TO_EXPLAIN))
            if not outcome:
                cause = f"could not prove that {text}: {outcome}"
                raise DerivationError(cause, is_refuted=outcome.verdict == Verdict.REFUTED)
        outcome = weakest(outcomes)
        certificate = f"{outcome.verdict}: {outcome.method}"
        self.steps.append(Step(text[:1].upper() + text[1:], None, certificate, outcome, (), outcome.side_conditions))

    def _entry_by_entry(self, text: str, expr: sp.Basic, solve: Callable[[sp.Expr], Result]) -> sp.Expr:
        def solved(expr: sp.Basic) -> Valued:
            found = {entry: solve(entry) for entry in dict.fromkeys(entries(expr))}
            steps = [result.step(text) for result in found.values()]
            if not expr.is_Matrix:
                return found[expr].value, steps
            value = expr.applyfunc(lambda entry: found[entry].value)
            return value, [step_for_matrix(text, value, steps)]

        return self._recorded(solved, expr)

    def _recorded(
        self, operation: Callable[..., Valued], *parts: sp.Basic, bound: tuple[sp.Symbol, ...] = ()
    ) -> sp.Expr:
        """Run an operation with a range for each plain symbol: all the reals, or else the positive ones."""
        whole = sp.Tuple(*(entry for part in parts for entry in entries(part)))
        declared = {symbol: v for symbol, v in as_variables(whole).items() if symbol not in bound}
        remarks = []
        try:
            value, steps = operation(*(part.xreplace(declared) for part in parts))
        except DerivationError:
            unsigned = [symbol for symbol, v in declared.items() if v.low < 0 < v.high]
            if not unsigned:
                raise
            declared |= {
                s: variable_for(s, sp.S(-1 if s.is_integer else 0), sp.oo, bool(s.is_integer)) for s in unsigned
            }
            value, steps = operation(*(part.xreplace(declared) for part in parts))
            outside = tuple(sp.Lt(s, 0) if s.is_integer else sp.Le(s, 0) for s in sorted(unsigned, key=str))
            remarks = [Step("A symbol with no range is taken as positive", exceptions=outside)]
        self.steps += [*steps_in(steps, inverse(declared)), *remarks]
        return value.xreplace(inverse(declared))


def _value(given: Any) -> sp.Basic:
    """A number, an expression or a matrix as SymPy, with the formulas that it calls written out."""
    try:
        value = written_out(exact(given))
    except (sp.SympifyError, AttributeError) as error:
        raise InputError(f"expected a number, a SymPy expression or a matrix, not {given!r}") from error
    if not isinstance(value, sp.Expr | sp.MatrixBase):
        raise InputError(f"expected a number, a SymPy expression or a matrix, not {given!r}")
    return value


def _range(limits: Any) -> sp.Tuple:
    if not (isinstance(limits, tuple | list | sp.Tuple) and len(limits) == 3 and isinstance(limits[0], sp.Symbol)):
        raise InputError(f"limits are given as (variable, low, high), not as {limits}")
    return sp.Tuple(limits[0], _value(limits[1]), _value(limits[2]))


def closed_form(expr: sp.Basic, seconds: float) -> Valued:
    """`expr` without its integrals, limits and derivatives, and with only such sums as have no closed form.

    Returns the steps too. Raises DerivationError where one resists.
    """
    work = Derivation(seconds=seconds)

    def closed(node: sp.Basic) -> sp.Basic:
        if not node.has(*BINDERS):
            return node
        if not isinstance(node, BINDERS):
            return node.applyfunc(closed) if node.is_Matrix else node.func(*map(closed, node.args))
        if isinstance(node, sp.Integral) and not node.function.has(*BINDERS):
            return work.integrate(node.function, *node.limits)
        if not (value := closed_as_proved(node)).has(*BINDERS) and (result := established(node, value, solve)):
            work.steps.append(result.step("In closed form"))
            return result.value
        if isinstance(node, sp.Limit):
            return work.limit(closed(node.args[0]), node.args[1], node.args[2], str(node.args[3]))
        if isinstance(node, sp.Integral):
            return work.integrate(closed(node.function), *node.limits)
        if isinstance(node, sp.Sum):
            term, limits = outermost(node)
            return work.sum(closed(term), limits)
        raise DerivationError(f"found no closed form for {node}")

    def solve(special: sp.Expr) -> Result:
        value, steps = closed_form(special, seconds)
        return Result(value, exceptions=[condition for step in steps for condition in step.exceptions])

    return closed(expr), work.steps
