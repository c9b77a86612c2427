"""A stabilised formula as plain data, so that a correction to one formula does not redo the others."""

from __future__ import annotations

import hashlib
from dataclasses import asdict, replace
from typing import Any

import sympy as sp

from foundsym.model import Formula, Variable
from foundsym.model.formulas import Call
from foundsym.program.accuracy import Accuracy
from foundsym.program.nodes import Form, Mark, Node, constant, gap_of, in_order, node
from foundsym.program.wide import Reach
from foundsym.stabilise.results import Rating, Stabilised


def key_of(formula: Formula) -> str:
    """A digest of all that the stabiliser looks at."""
    digests: dict[sp.Basic, str] = {}

    def digest(part: sp.Basic) -> str:
        if part not in digests:
            if isinstance(part, Variable):
                own = repr((part.name, part.domain, part.typical, part.integer))
            else:
                own = key_of(part.formula) if isinstance(part, Call) else "" if part.args else sp.srepr(part)
            digests[part] = _hashed(type(part).__name__, own, *map(digest, part.args))
        return digests[part]

    details = formula.name, formula.origin, formula.ulps, formula.axes, len(formula.args)
    return _hashed(repr(details), *map(digest, (formula.expr, *formula.args, *formula.requires)))


def _hashed(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode("utf-8")).hexdigest()[:32]


def record_of(stable: Stabilised) -> dict[str, Any]:
    numbers: dict[Node, int] = {}
    nodes: list[Any] = []

    def number(root: Node) -> int:
        """Each node comes after its arguments, and after those that its mark names."""
        for n in () if root in numbers else in_order(root):
            if n not in numbers:
                value = n.value
                if n.op == "near":
                    value = [gap_of(n), list(map(number, value.conditions)), value.distance and number(value.distance)]
                numbers[n] = len(nodes)
                nodes.append((n.op, [numbers[arg] for arg in n.args], value, n.rest))
        return numbers[root]

    forms = [
        (number(form.root), [(numbers[n], name) for n, name in form.names.items() if n in numbers], form.notes)
        for form in stable.forms
    ]
    ratings = {name: [asdict(rating.after), *rating[1:]] for name, rating in stable.ratings.items()}
    before, rounded = asdict(stable.before), asdict(stable.rounded or stable.after)
    figures = [before, rounded, stable.undefined_at, stable.reach, ratings, stable.hardest]
    return {"nodes": nodes, "forms": forms, "figures": figures}


def from_record(record: dict[str, Any]) -> Stabilised:
    nodes: list[Node] = []
    for op, args, value, rest in record["nodes"]:
        if op == "near":
            gap, conditions, distance = value
            value = Mark(gap, tuple(nodes[k] for k in conditions), None if distance is None else nodes[distance])
        own = tuple(value) if op == "poly" else value
        nodes.append(constant(value, rest) if op == "const" else node(op, *(nodes[k] for k in args), value=own))
    forms = tuple(
        Form(nodes[root], {nodes[k]: name for k, name in names}, tuple(notes)) for root, names, notes in record["forms"]
    )
    before, rounded, undefined_at, reach, rated, hardest = record["figures"]
    ratings = {name: Rating(Accuracy(**after), *others) for name, (after, *others) in rated.items()}
    stable = Stabilised(forms, Accuracy(**before), ratings["numpy"].after, undefined_at, Reach(*reach))
    stable = replace(stable, ratings=ratings, rounded=Accuracy(**rounded), hardest=tuple(map(tuple, hardest)))
    return stable.in_backend("numpy")
