"""From a SymPy expression to floating-point operations."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache, partial, reduce
from itertools import zip_longest

import sympy as sp

from foundsym.model import Grouped
from foundsym.model.formulas import written_out
from foundsym.model.hazards import BINDERS, is_complex, is_complex_valued, parts_of
from foundsym.program.nodes import FUNCTIONS, ONE, ZERO, Node, argument, constant, node
from foundsym.program.special import special_node
from foundsym.sampling.values import value_at
from foundsym.support.deadline import attempt
from foundsym.support.errors import InputError

_RECIPROCALS = {
    sp.cot: "tan",
    sp.sec: "cos",
    sp.csc: "sin",
    sp.coth: "tanh",
    sp.sech: "cosh",
    sp.csch: "sinh",
}
_ALSO = ", gamma, Bessel and Hankel functions, and elliptic and exponential integrals"
_LARGE = 300  # nodes of an expression that SymPy is slow to sort
_MOST_MULTIPLE = 9  # of a shared exponent; a higher power would overflow at ordinary sizes
_MOST_EXPONENT = 1000  # numerator or denominator of a power that SymPy may take of a number
_CONSTANT_BITS = 120  # enough for a float and for what it lost in rounding
_ROUNDED: dict[Node, sp.Expr] = {}  # for each rounded constant, the number that it was last made for
_FOLDS = {sp.Min: "min", sp.Max: "max", sp.And: "and", sp.Or: "or"}
_RELATIONS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne"}


def lower(expr: sp.Basic, known: Mapping[sp.Basic, Node] | None = None, careful: bool = False) -> Node:
    """`known` gives nodes for parts of `expr`. `careful` spends operations to stay clear of overflow."""
    return _Lowering(dict(known or {}), careful, is_complex(expr))(expr)


class _Lowering:
    def __init__(self, known: dict[sp.Basic, Node], careful: bool, is_complex: bool) -> None:
        self.known, self.careful, self.is_complex = known, careful, is_complex

    def __call__(self, expr: sp.Basic) -> Node:
        if expr not in self.known:
            self.known[expr] = self._convert(expr)
        return self.known[expr]

    def _convert(self, expr: sp.Basic) -> Node:
        if expr.is_Symbol:
            return argument(expr.name)
        if isinstance(expr, sp.Expr) and not _symbols(expr):
            return _number(expr)
        if self.is_complex and (widened := self._with_complex_cuts(expr)) is not expr:
            return self(widened)
        if isinstance(expr, Grouped):
            return self(expr.args[0])
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul or expr.is_Pow:
            return self._product(expr)
        if isinstance(expr, sp.Piecewise):
            return self._cases(expr.args)
        if isinstance(expr, sp.ITE):
            return self(expr.to_nnf())
        if expr.is_Relational:
            relation = expr.reversed if expr.rel_op in (">", ">=") else expr
            return node(_RELATIONS[relation.rel_op], *map(self, relation.args))
        if type(expr) in _FOLDS:
            parts = map(self, sorted(expr.args, key=sp.default_sort_key))
            return reduce(lambda a, b: node(_FOLDS[type(expr)], a, b), parts)
        if type(expr) in _RECIPROCALS:
            return node("div", ONE, node(_RECIPROCALS[type(expr)], self(expr.args[0])))
        if isinstance(expr, sp.acot):
            is_zero = node("eq", self(expr.args[0]), ZERO)  # whose sign would otherwise decide
            return node("where", is_zero, _number(sp.pi / 2), self(sp.atan(1 / expr.args[0])))
        if isinstance(expr, sp.sign):
            inside = self(expr.args[0])  # all three cases, since a caller need not keep to the declared range
            below_or_zero = node("where", node("lt", inside, ZERO), constant(-1), ZERO)
            return node("where", node("lt", ZERO, inside), ONE, below_or_zero)
        if special := special_node(expr, self):
            return special
        name = type(expr).__name__.lower()
        if name not in (*FUNCTIONS, "abs", "not"):
            raise InputError(f"a kernel cannot use {type(expr).__name__}; it can use {', '.join(FUNCTIONS)}{_ALSO}")
        return node(name, *map(self, expr.args))

    def _cases(self, cases: tuple[sp.Basic, ...]) -> Node:
        if not cases:
            return constant(math.nan)
        (branch, condition), others = cases[0], cases[1:]
        if condition == sp.true:
            return self(branch)
        test = self(condition)
        if test.op in ("lt", "le") and any(side.rest for side in test.args) and _is_seamless(cases):
            # Either case will do at the threshold itself, so its float goes to the side that it truly lies on.
            left, right = test.args
            test = node("le" if right.rest > left.rest else "lt", left, right)
        return node("where", test, self(branch), self._cases(others))

    def _with_complex_cuts(self, expr: sp.Basic) -> sp.Basic:
        """In a complex formula, the root or logarithm of a negative float is complex too."""
        factors = sp.Mul.make_args(expr) if expr.is_Mul else [expr]
        cut = (f for f in factors if isinstance(f, sp.log) or (f.is_Pow and not f.exp.is_integer))
        widened = {}
        for factor in cut:
            inside, *others = factor.args
            if not (is_complex_valued(inside) or inside.is_nonnegative or inside.is_Dummy):
                self.known[stand_in := sp.Dummy()] = node("add", self(inside), constant(0j))
                widened[factor] = factor.func(stand_in, *others)
        return expr.xreplace(widened) if widened else expr

    def _sum(self, expr: sp.Add) -> Node:
        fixed, varying = _fixed_and_varying(expr, sp.Add)
        terms = sorted([*([fixed] if fixed else []), *varying], key=_by_variables)
        first = next((term for term in terms if not _is_negated(term)), terms[0])
        terms.remove(first)
        total = self(first)
        for term in terms:
            total = node("sub", total, self(-term)) if _is_negated(term) else node("add", total, self(term))
        return total

    def _product(self, expr: sp.Expr) -> Node:
        fixed, varying = _fixed_and_varying(expr, sp.Mul)
        above: list[Node] = []
        below: list[Node] = []
        factors = sorted(varying if self.careful or self.is_complex else _with_one_power(varying), key=_by_variables)
        for factor in factors:
            base, exponent = (factor.base, factor.exp) if factor.is_Pow else (factor, sp.S.One)
            if self.careful and isinstance(factor, sp.exp) and len(factors) > 1:
                above += [self(sp.exp(factor.args[0] / 2))] * 2
            elif exponent.is_Rational and exponent < 0:
                below += self._power(base, -exponent)
            else:
                above += self._power(base, exponent)
        if self.careful and above:
            return _scaled(fixed, _interleaved(above, below))
        if not above:
            return node("div", _number(fixed), _multiplied(below))
        top = (
            _scaled(fixed, _multiplied(above))
            if len(above) == 1 or fixed == -1
            else _multiplied([_number(fixed), *above])
        )
        return node("div", top, _multiplied(below)) if below else top

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> list[Node]:
        """Factors whose product is the power."""
        if not exponent.is_Rational or exponent.q > 4 or exponent > 12:
            return [node("pow", self(base), self(exponent))]
        whole, rest = divmod(exponent.p, exponent.q)
        if exponent.q == 2 and self.careful:
            return [self._root(base)] * exponent.p
        factors = [self(base)] * whole if self.careful else [_raised(self(base), whole)] * bool(whole)
        if exponent.q == 3:
            return factors + [node("cbrt", self(base))] * rest
        if exponent.q == 4:
            return [*factors, *[self._root(base)] * (rest == 3), node("sqrt", self._root(base))]
        return factors + [self._root(base)] if rest else factors  # noqa: RUF005

    def _root(self, base: sp.Expr) -> Node:
        if self.careful and base.is_Add and not is_complex_valued(base):
            sides = [_side(term) for term in sorted(base.args, key=_by_variables)]
            if all(side is not None for side in sides):
                return reduce(lambda a, b: node("hypot", a, b), map(self, sides))
        return node("sqrt", self(base))


def _with_one_power(factors: list[sp.Expr]) -> list[sp.Expr]:
    """a^0.2 b^0.4 as (a b^2)^0.2: each power costs a logarithm and an exponential, as much as thirty products."""
    powers = [
        f
        for f in factors
        if f.is_Pow and f.exp.is_Rational and f.exp.q > 4 and f.exp > 0 and written_out(f.base).is_nonnegative
    ]
    shared = sp.gcd([power.exp for power in powers]) if len(powers) > 1 else 0
    if not shared or any(power.exp > _MOST_MULTIPLE * shared for power in powers):
        return factors
    base = Grouped(sp.Mul(*(Grouped(power.base) ** (power.exp / shared) for power in powers)))
    return [*(f for f in factors if f not in powers), base**shared]


def _is_seamless(cases: tuple[sp.Basic, ...]) -> bool:
    """Whether the first condition compares a variable with a number, at which the cases have the same value."""
    (branch, condition), others = cases[0], cases[1:]
    if not (others and condition.is_Relational):
        return False
    x, threshold = condition.canonical.args
    if not (x.is_Symbol and threshold.is_number):
        return False
    gap = with_values(written_out(branch - sp.Piecewise(*others)), {x: threshold})
    return gap is not None and attempt(1, lambda: sp.expand(gap)) == 0


def with_values(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr | None:
    """`expr` with the values put in; None if SymPy fails at that, or would work out a power of countless digits."""
    for part in parts_of(expr):
        if part.is_Pow and part.has(*values) and part.base.free_symbols <= set(values):
            exponent = attempt(1, partial(part.exp.xreplace, values))
            if exponent is None or any(max(abs(n.p), n.q) > _MOST_EXPONENT for n in exponent.atoms(sp.Rational)):
                return None
    return attempt(1, lambda: expr.xreplace(values))


def exact_number(n: Node) -> sp.Expr | None:
    """The number that a constant was rounded from, if it is known."""
    if n.rest:
        return _ROUNDED.get(n)
    return sp.Rational(n.value) if math.isfinite(n.value) else None


def _number(expr: sp.Expr) -> Node:
    try:
        value = value_at(expr, {}, _CONSTANT_BITS)
    except ArithmeticError as error:
        raise InputError(f"{expr} is not a real number") from error
    if is_complex_valued(expr):
        return constant(complex(value))
    rounded = float(value)
    if expr.is_infinite or (math.isfinite(rounded) and expr == sp.Rational(rounded)):
        return constant(rounded)
    rest = float(value - rounded) if math.isfinite(rounded) else 0.0
    result = constant(rounded, rest or math.ulp(0.0))  # only an exact constant has no rest
    _ROUNDED[result] = expr
    return result


@lru_cache(maxsize=100_000)
def _symbols(expr: sp.Basic) -> frozenset[str]:
    """SymPy's own `free_symbols` visits a shared part each time that it occurs."""
    if expr.is_Symbol or isinstance(expr, BINDERS):
        return frozenset(map(str, expr.free_symbols))
    return frozenset().union(*map(_symbols, expr.args))


@lru_cache(maxsize=100_000)
def _size(expr: sp.Basic) -> int:
    return 1 + sum(map(_size, expr.args))


def _fixed_and_varying(expr: sp.Expr, kind: type[sp.Add | sp.Mul]) -> tuple[sp.Expr, list[sp.Expr]]:
    parts = kind.make_args(expr)
    return kind(*(part for part in parts if not _symbols(part))), [part for part in parts if _symbols(part)]


def _by_variables(expr: sp.Expr) -> tuple[object, ...]:
    """Parts in the same few variables come together, and stay scalar work when those are scalars."""
    order = (0, sp.default_sort_key(expr)) if _size(expr) < _LARGE else (1, -_size(expr))
    return len(_symbols(expr)), sorted(_symbols(expr)), order


def _is_negated(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _side(square: sp.Expr) -> sp.Expr | None:
    """What `square` is the square of, if that is plain to see."""
    fixed, varying = (
        square.as_independent(*square.free_symbols, as_Add=False) if square.free_symbols else (square, sp.S.One)
    )
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(varying) if factor != 1]
    if fixed.is_positive and all(exponent.is_Integer and exponent.is_even for _, exponent in powers):
        return sp.sqrt(fixed) * sp.Mul(*(base ** (exponent // 2) for base, exponent in powers))
    return None


def _raised(base: Node, exponent: int) -> Node:
    if exponent < 2:
        return base
    half = _raised(base, exponent // 2)
    square = node("mul", half, half)
    return node("mul", square, base) if exponent % 2 else square


def _multiplied(factors: list[Node]) -> Node:
    return reduce(lambda a, b: node("mul", a, b), factors)


def _scaled(fixed: sp.Expr, value: Node) -> Node:
    return node("neg", value) if fixed == -1 else node("mul", _number(fixed), value)


def _interleaved(above: list[Node], below: list[Node]) -> Node:
    """Pair each divisor with a factor, so that no partial product is far larger than the result."""
    if not below:
        return _multiplied([*above[1::2], *above[::2]])
    result = None
    for top, bottom in zip_longest(above, below):
        if top is None:
            result = node("div", result, bottom)  # type: ignore[arg-type]
        else:
            ratio = node("div", top, bottom) if bottom else top
            result = node("mul", result, ratio) if result else ratio
    return result  # type: ignore[return-value]
