"""The proof of a statement on its whole domain: cell by cell, split further wherever an obligation is open."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from foundsym.model.hazards import BINDERS, parts_of
from foundsym.prover._seal import SEAL
from foundsym.prover.calculus import NEARBY, bound_variable, closed_form, limit_along, limit_value
from foundsym.prover.cells import STEP, Cell, cells_of, may_jump_in, one_by_one, split
from foundsym.prover.certificates import Certificate, Region, Rule
from foundsym.prover.faults import Divergent, Open, Singular
from foundsym.prover.obligations import Demands, Ledger
from foundsym.prover.reduction import Scope, reduced
from foundsym.prover.signs import is_nonzero
from foundsym.prover.statements import Advisor, Statement
from foundsym.prover.zero import zero_rule
from foundsym.support.deadline import tolerantly

Gaps = tuple[sp.Expr, ...]

_MOST_SPLITS = 6  # one inside another; a textbook statement has two or three
_MOST_CELLS, _MOST_COSTLY_CELLS = 400, 90  # about five seconds of each kind
_MOST_INTEGERS, _MOST_COSTLY_INTEGERS = 130, 24  # combinations that are proved one by one
_INFINITIES = (sp.oo, -sp.oo)


def prove(statement: Statement, advisor: Advisor) -> Certificate | None:
    """The proof that the two sides are exactly equal on the whole domain, or None. It never looks at a sample."""
    doubtful = may_jump_in(sp.Tuple(*statement.sides), statement.is_real) | sp.Tuple(*statement.requires).free_symbols
    exact, widened = (list(cells_of(statement.variables, doubtful, is_widened)) for is_widened in (False, True))
    for cells in [widened, exact] if len(widened) < len(exact) else [exact]:
        if proof := _Cover(statement, advisor).proof_on_all(cells, _MOST_SPLITS):
            return proof
    return None


def scope_on(statement: Statement, cell: Cell, advisor: Advisor) -> Scope:
    return Scope(cell.values, Demands(statement.is_real), Ledger(), advisor, closed_form)


class _Cover:
    """Counts the cells that one proof has used."""

    def __init__(self, statement: Statement, advisor: Advisor) -> None:
        self.statement, self.advisor = statement, advisor
        self.cells_left = _MOST_COSTLY_CELLS if statement.is_costly else _MOST_CELLS

    def proof_on_all(self, cells: list[Cell], splits_left: int) -> Certificate | None:
        self.cells_left -= len(cells)
        if self.cells_left < 0:
            return None
        proofs = []
        for cell in cells:
            if (proof := self._proof_on(cell, splits_left)) is None:
                return None
            proofs.append(proof)
        return proofs[0] if len(proofs) == 1 else Certificate(SEAL, Rule.CASES, tuple(proofs))

    def _proof_on(self, cell: Cell, splits_left: int) -> Certificate | None:
        found = _proof_or_gaps(self.statement, tuple(cell.values.items()), tuple(cell.nearby.items()), self.advisor)
        if isinstance(found, Certificate):
            return found
        parts = (self._at_a_root(cell, found) if splits_left else []) or self._by_integers(cell)
        return self.proof_on_all(parts, max(splits_left - 1, 0)) if parts else None

    def _at_a_root(self, cell: Cell, gaps: Iterable[sp.Expr]) -> list[Cell]:
        for gap in gaps:
            # A real variable can meet any place, and an integer only some.
            for v in sorted((v for v in reversed(cell.variables) if gap.has(v)), key=lambda v: v.integer):
                for place in self.advisor.roots(gap, v):
                    if parts := split(cell, v, place):
                        return parts
        return []

    def _by_integers(self, cell: Cell) -> list[Cell]:
        integers = [v for v in cell.variables if v.integer]
        most = _MOST_COSTLY_INTEGERS if self.statement.is_costly else _MOST_INTEGERS
        is_few = math.prod(n.high - n.low - 1 for n in integers) <= most
        return one_by_one(cell, integers[0]) if integers and is_few else []


@lru_cache(maxsize=4096)
def _proof_or_gaps(statement: Statement, values: Region, nearby: Region, advisor: Advisor) -> Certificate | Gaps:
    """The proof on one cell; or else the expressions at whose zeros the cell might be split."""
    cell = Cell(dict(values), dict(nearby))
    scope = scope_on(statement, cell, advisor)
    ledger = scope.ledger
    failed: list[sp.Expr] = []

    def rule_or_none() -> Rule | None:
        try:
            return _rule_on(statement, cell, scope)
        except Open as fault:
            failed.extend(fault.gaps)
            return None

    if rule := tolerantly(rule_or_none):
        return Certificate(SEAL, rule, tuple(ledger.premises), tuple(ledger.conditions), values)
    return (*failed, *ledger.switches, *(ledger.divisors if failed else ()))


def _rule_on(statement: Statement, cell: Cell, scope: Scope) -> Rule | None:
    given = _conditions(statement, scope)
    if sp.false in given:
        return Rule.EMPTY
    scope = replace(scope, demands=replace(scope.demands, given=given))
    sides = []
    plainest_first = sorted(statement.sides, key=lambda side: (side.has(*BINDERS), len(list(parts_of(side)))))
    for side in plainest_first:  # if it has a pole here, the other is not needed
        try:
            sides.append(_side(side, scope))
        except Singular:
            if side.has(*BINDERS):
                raise
            try:
                sides.append(_limit_into_domain(side, cell, scope))
            except Divergent:
                return Rule.POLE
    left, right = sides
    if left in _INFINITIES or right in _INFINITIES:
        return Rule.INFINITE if left == right else None
    # Where a divisor is zero its side counts by its limit, which a side that jumps there need not equal.
    ledger = scope.ledger
    if ledger.may_jump and statement.left != statement.right and not all(map(is_nonzero, ledger.divisors)):
        raise Open("a value may jump where a divisor is zero", *ledger.switches)
    return zero_rule(left - right)


def _conditions(statement: Statement, scope: Scope) -> tuple[sp.Basic, ...]:
    """What it requires, on the cell. To drop a condition is only to prove more."""
    own = replace(scope, ledger=Ledger(switches=scope.ledger.switches))
    found = (tolerantly(lambda each=each: reduced(each, own)) for each in statement.requires)  # type: ignore[misc]
    return tuple(condition for condition in found if condition is not None)


def _side(side: sp.Expr, scope: Scope) -> sp.Expr:
    """Only a whole side may be infinite."""
    if side in _INFINITIES:
        return side
    if not isinstance(side, sp.Limit):
        return reduced(side, scope)
    try:
        return limit_value(side, scope)
    except Divergent as divergence:
        if not divergence.sign:
            raise
        return divergence.sign * sp.oo


def _limit_into_domain(side: sp.Expr, cell: Cell, scope: Scope) -> sp.Expr:
    """Of a closed form that is singular on the whole cell. If it has a limit, it has that one along any path."""
    step = bound_variable("step", sp.S.Zero, NEARBY, *cell.values.values())
    path = {v: value.xreplace({STEP: step}) for v, value in cell.nearby.items()}
    return limit_along(side, path, step, scope)
