"""Equations as HTML: lines of MathML that wrap at any width."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, product

import sympy as sp
from markupsafe import Markup

from foundsym.model.formulas import Call, Grouped
from foundsym.model.text import formula_latex, formula_text
from foundsym.report.breaking import WIDEST, Pieces, fits, joined, pieces
from foundsym.report.mathml import mathml, width_of

_LONG, _WORTH_A_NAME, _MOST_NAMES = 450, 70, 12  # characters of LaTeX, twice
_BINDING = (sp.Integral, sp.Limit, sp.Derivative, sp.Sum, sp.Product, sp.Subs)  # a name would hide a bound variable


def typeset(*sides: sp.Basic, relation: str = "=") -> list[Markup]:
    """The lines of an equation, or of one expression. Identical sides are shown once."""
    sides, names = _abbreviated(list(dict.fromkeys(sp.Tuple(*sides))))
    equations = [*_entry_by_entry(sides, relation), *(joined(map(pieces, pair), "=") for pair in names.items())]
    if any(width_of(piece) > 2 * WIDEST for equation in equations for piece in equation):
        plain = [formula_text(side.subs(list(names.items())[::-1])) for side in sides]
        return [Markup("<code>{}</code>").format((" ≠ " if relation == r"\neq" else " = ").join(plain))]
    lines = [Markup("<wbr>").join(map(mathml, equation)) for equation in equations]
    first_name = len(lines) - len(names)
    return [Markup("<span>where</span> ") + line if k >= first_name else line for k, line in enumerate(lines)]


def inline(expr: sp.Basic) -> Markup:
    return Markup(", ").join(typeset(expr))


def _entry_by_entry(sides: Sequence[sp.Basic], relation: str) -> Iterator[Pieces]:
    """A matrix too wide to show whole lists its distinct entries, each with its places."""
    matrices = [side for side in sides if isinstance(side, sp.MatrixBase)]
    if all(map(fits, matrices)) or len({matrix.shape for matrix in matrices}) > 1:
        yield joined(map(pieces, sides), relation)
        return
    rows, columns = matrices[0].shape
    symmetric = all(matrix == matrix.T for matrix in matrices)
    places: dict[tuple[sp.Basic, ...], Pieces] = {}
    for i, j in product(range(rows), range(columns)):
        if symmetric and j < i:
            continue
        place = f"{i + 1}" if columns == 1 else f"{i + 1}, {j + 1}"
        places.setdefault(tuple(matrix[i, j] for matrix in matrices), []).append(rf"[{place}]\,")
    shape = rf"\text{{{'symmetric, ' * symmetric}{rows} × {columns}, with the entries}}"
    yield [*(piece for side in sides if side not in matrices for piece in [*pieces(side), r"\text{: }"]), shape]
    for values, where in places.items():
        yield joined([where, joined(map(pieces, dict.fromkeys(values)), relation)], "=")


def _abbreviated(sides: Sequence[sp.Basic]) -> tuple[tuple[sp.Basic, ...], dict[sp.Symbol, sp.Basic]]:
    """In a long formula, a part that keeps coming back gets a name."""
    whole = sp.Tuple(*sides)
    names: dict[sp.Symbol, sp.Basic] = {}
    if whole.has(*_BINDING) or any(isinstance(side, sp.MatrixBase) and len(side) > 9 for side in sides):
        return tuple(whole), names
    taken = {formula_latex(symbol) for symbol in whole.free_symbols}
    fresh = (symbol for k in count(1) if formula_latex(symbol := sp.Symbol(f"q{k}")) not in taken)
    while len(names) < _MOST_NAMES and len(formula_latex(whole)) > _LONG:
        repeats = Counter(part for part in sp.preorder_traversal(whole) if _can_be_named(part))
        savings = {part: (times - 1) * (len(formula_latex(part)) - 6) for part, times in repeats.items() if times > 2}
        best = max(savings, key=savings.__getitem__, default=None)
        if best is None or savings[best] < _WORTH_A_NAME:
            break
        name = next(fresh)
        names = {old: value.xreplace({best: name}) for old, value in names.items()} | {name: best}
        whole = whole.xreplace({best: name})
    return tuple(whole), {name: part.args[0] if isinstance(part, Grouped) else part for name, part in names.items()}


def _can_be_named(part: sp.Basic) -> bool:
    return isinstance(part, sp.Add | sp.Function | sp.Min | sp.Max) and not isinstance(part, Call)
