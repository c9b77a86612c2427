"""One pass through a program on one box."""

from __future__ import annotations

from collections.abc import Sequence

from foundsym.model import Variable
from foundsym.program.nodes import Mark, Node, gap_of, node
from foundsym.roundoff import extended, values
from foundsym.roundoff.blame import Blame, merge, weigh
from foundsym.roundoff.boxes import Box, own_powers
from foundsym.roundoff.comparisons import Comparison, Threshold, compare, difference, restrict_order, threshold_of
from foundsym.roundoff.extended import Extended, Quantity
from foundsym.roundoff.faults import Undecided, Unprovable, Unsettled
from foundsym.roundoff.intervals import Interval, log2
from foundsym.roundoff.library import Library
from foundsym.roundoff.operations import Operations, constant
from foundsym.roundoff.taylor import LEAST_LOG
from foundsym.roundoff.values import INF, SMALL_ERROR, UNIT, Value, blame_for

# These only steer the search. A step that multiplies the relative error, beyond a function's own, is worth a
# narrower box, though a later sum may have made it harmless.
_GROWTH, _OWN_ERROR, _EARLIER = 1.5, 5, 0.02


class Analysis:
    """The values of a program's steps. With `is_wide` they are the wide program's, which has a separate exponent."""

    def __init__(self, variables: Sequence[Variable], box: Box, library: Library, is_wide: bool) -> None:
        self.variables, self.box = variables, box
        self.blamed: Blame = {}
        self.steps = 0
        self._names = [variable.name for variable in variables]
        self._operations = Operations(box, library, is_wide)
        self._values: dict[Node, Quantity] = {}

    def value(self, root: Node) -> Quantity:
        """The value of a step. Only the branches that the box takes are visited."""
        pending = [root]
        while pending:
            n = pending[-1]
            if n in self._values:
                pending.pop()
                continue
            needed = [self._branch(n)] if n.op in ("where", "either") else n.args
            if missing := [arg for arg in needed if arg not in self._values]:
                pending += missing
                continue
            args = [self._values[arg] for arg in needed]
            self.steps += 2 * len(n.value) if n.op == "poly" else 1
            self._values[n] = self._step(n, args)
            self._note_growth(self._values[n], args)
        return self._values[root]

    def _note_growth(self, result: Quantity, args: list[Quantity]) -> None:
        before = max((arg.relative for arg in args if isinstance(arg, Value)), default=INF)
        if isinstance(result, Value) and result.relative > _GROWTH * before + _OWN_ERROR:
            self.blamed = merge(self.blamed, weigh(result.depends, _EARLIER))

    def _step(self, n: Node, args: list[Quantity]) -> Quantity:
        if n.op == "input":
            return self._input(self._names.index(n.value))
        if n.op == "const":
            return constant(n.value, n.rest, len(self.variables))
        if not args:  # an imaginary number
            raise Unprovable
        if n.op in ("where", "either"):
            return args[0]
        if n.op == "neg":
            return extended.negate(args[0])
        if n.op == "abs":
            return extended.absolute(args[0])
        if n.op in ("min", "max"):
            return self._extreme(n, args[0], args[1])
        if n.op == "near":
            return self._marked(n, args[0])
        return self._operations.apply(n, args)

    def _input(self, index: int) -> Quantity:
        limits = self.box.limits[index]
        if index in self.box.nudged:  # the whole of the computed value is an error
            factor = Interval(0, 1) if self.variables[index].bounds[1] else Interval(-1, 0)
            return Value(own_powers(index, len(self.variables)), factor, underflow=self.box.log_size(index).high)
        if limits.mag == 0:  # a kernel takes every zero for +0, and that is the wrong side at the top of a range
            return Extended(False, 1 if self.variables[index].bounds[1] > 0 else 0)
        if limits.mig == INF:
            return Extended(True, limits.sign)
        return Value(own_powers(index, len(self.variables)), Interval(limits.sign, limits.sign))

    def _extreme(self, n: Node, a: Quantity, b: Quantity) -> Quantity:
        order = self._compare(node("le", *n.args))
        if order.is_faithful and len(order.outcomes) == 1:
            smaller, larger = (a, b) if True in order.outcomes else (b, a)
            picked = smaller if n.op == "min" else larger
            if isinstance(picked, Extended) and not picked.is_infinite:
                return Extended(False, 0)  # in a tie the program may pick the other zero
            return picked
        return values.extreme(min if n.op == "min" else max, self._finite(a, b), self._finite(b, a), self.box)

    def _finite(self, a: Quantity, other: Quantity) -> Value:
        """A zero as a value in the other's monomial."""
        if isinstance(a, Value):
            return a
        if a.is_infinite:
            raise Unsettled({})
        return Value(other.powers if isinstance(other, Value) else values.flat(len(self.variables)), Interval(0, 0))

    def _marked(self, n: Node, a: Quantity) -> Quantity:
        """The value that a marked step stands for.

        The mark's gap is proved only where its conditions hold exactly, which a computed selection does not ensure.
        """
        mark: Mark = n.value
        units = gap_of(n) / UNIT
        if units >= SMALL_ERROR:
            raise Unprovable
        for condition in mark.conditions:
            if not self.holds(condition, is_exact=True):
                raise Unsettled(self._blame_of(condition))
        distance = self.value(mark.distance) if mark.distance else None
        if isinstance(distance, Value):
            least = self.box.range_of(distance.powers).low + log2(distance.least_nonzero)
            if least < LEAST_LOG:
                raise Unsettled(blame_for(distance))
        return values.widen(a, units) if isinstance(a, Value) else a

    def _branch(self, n: Node) -> Node:
        """The branch that the program takes.

        Both branches of an "either" stand for one value, so only the computed condition matters. Those of a "where"
        are different formulas, so the computed condition must be the exact one.
        """
        condition, if_true, if_false = n.args
        outcome = self.holds(condition, is_exact=n.op == "where", must_be_faithful=n.op == "where")
        return if_true if outcome else if_false

    def holds(self, condition: Node, is_exact: bool, must_be_faithful: bool = False) -> bool:
        """The outcome of a condition on the whole box, exactly or as computed. Raises Undecided if it has both."""
        outcomes = (self.holds(part, is_exact, must_be_faithful) for part in condition.args)
        if condition.op == "and":
            return all(outcomes)
        if condition.op == "or":
            return any(outcomes)
        if condition.op == "not":
            return not next(outcomes)
        if (condition, is_exact) in self.box.cases and not must_be_faithful:
            return self.box.cases[condition, is_exact]
        found = self._compare(condition)
        if must_be_faithful and not found.is_faithful:
            raise Unsettled(self._blame_of(condition))
        is_exact = is_exact or found.is_faithful
        if is_exact and len(found.outcomes) == 1:
            return True in found.outcomes
        if (condition, is_exact) in self.box.cases:
            return self.box.cases[condition, is_exact]
        parts = (self._part(condition, outcome, is_exact, found.is_faithful) for outcome in (True, False))
        raise Undecided([part for part in parts if part])

    def _compare(self, comparison: Node) -> Comparison:
        left, right = map(self.value, comparison.args)
        found = compare(comparison.op, difference(left, right, self.box), self.box)
        if threshold := self._threshold(comparison):
            on_floats = threshold.compare(self.box)
            # Both are true of every input. If they share no outcome the box is empty, and either will do.
            outcomes = (found.outcomes & on_floats.outcomes) or on_floats.outcomes
            return Comparison(outcomes, found.is_faithful or on_floats.is_faithful)
        return found

    def _threshold(self, comparison: Node) -> Threshold | None:
        """The comparison as one of a constant with an input that the program takes as it is."""
        threshold = threshold_of(comparison, self._names)
        return None if threshold is None or threshold.variable in self.box.nudged else threshold

    def _part(self, comparison: Node, outcome: bool, is_exact: bool, is_faithful: bool) -> Box | None:
        """The part of the box where a comparison has one outcome."""
        box = self.box.with_case(comparison, is_exact, outcome)
        if threshold := self._threshold(comparison):
            return threshold.restrict(box, outcome, is_computed=is_faithful or not is_exact)
        if comparison.op not in ("lt", "le"):
            return box
        left, right = map(self.value, comparison.args)
        smaller, larger = (left, right) if outcome else (right, left)
        return restrict_order(smaller, larger, box, is_exact)

    def _blame_of(self, comparison: Node) -> Blame:
        left, right = map(self.value, comparison.args)
        gap = difference(left, right, self.box)
        if isinstance(gap, Extended):
            return {}
        return blame_for(gap) if gap.may_underflow or gap.may_overflow else gap.depends
