"""Forms for the faces of the domain: the limit where a form meets 0/0 or inf - inf, and the ends of the ranges."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import combinations

import numpy as np
import sympy as sp

from foundsym.cas.assumptions import interior
from foundsym.model import Variable
from foundsym.model.hazards import is_complex
from foundsym.program.accuracy import Reference, closed_ends, exact_value
from foundsym.program.lower import lower, with_values
from foundsym.program.nodes import Form, Node, combine, constant, cost, near, node
from foundsym.program.simulate import Floats
from foundsym.program.wide import can_widen
from foundsym.roundoff.identities import end_mark, face_mark, point_mark
from foundsym.roundoff.library import LIBRARIES
from foundsym.sampling.floats import anchors_of
from foundsym.stabilise.compensation import compensated
from foundsym.support.deadline import attempt
from foundsym.support.errors import InputError

_EFFORT = 3  # for one limit
_WRONG = 1e6  # an error, in units of 2^-52, that is no mere rounding


def patched(
    form: Form, reference: Reference, marks: Sequence[Sequence[float]], solve: Callable[[sp.Expr], Form]
) -> Form:
    """`solve` gives a form for a limit that still has variables."""
    columns = dict(zip(reference.variables, reference.columns, strict=True))
    faces = [
        (v, place, columns[v] == place)
        for v, own in zip(reference.variables, marks, strict=True)
        for place in anchors_of(v, own)
    ]
    faces += [(a, b, columns[a] == columns[b]) for a, b in combinations(reference.variables, 2)]
    for variable, place, on_face in sorted(faces, key=lambda face: -_share_lost(reference, form, face[2])):
        if not _share_lost(reference, form, on_face):
            continue
        there = node("eq", lower(variable), lower(place) if isinstance(place, Variable) else constant(place))
        if len(columns) == 1:
            limit = _value_at(reference, int(np.argmax(on_face)), there)
        else:
            try:
                found = _limit(reference.expr, variable, place)
                limit = solve(found)
            except InputError:
                continue
            limit = combine(near(limit.root, face_mark(found, reference.expr, variable, place)), [limit])
        root = node("either", there, limit.root, form.root)
        mended = combine(root, [form, limit], f"At {variable} = {place}: the limit")
        if failures(reference, mended) < failures(reference, form):
            form = mended
    return form


def with_ends_solved(form: Form, reference: Reference, solve: Callable[[sp.Expr], Form], ulps: float) -> Form:
    """The form, with one of its own on each end of a range where it is more than half of `ulps` off.

    An argument there is exact, so what cancels is no fault of the conditioning, and it cancels by algebra once the
    end is put in. Where several arguments are on their ends, that is done again. If that falls short, compensated
    arithmetic is tried for the whole.
    """
    ends = [(k, end) for k, variable in enumerate(reference.variables) for end in closed_ends(variable)]
    faces = [[end] for end in ends]
    faces += [[first, second] for first, second in combinations(ends, 2) if first[0] != second[0]]
    if not ends:
        return form
    errors = _errors_on_ends(form, reference, ulps / 2)
    for face in faces:
        on_face = np.all([reference.columns[k] == end for k, end in face], axis=0)
        if not (on_face.any() and errors[on_face].max() > ulps / 2):
            continue
        mended = _on_face(form, reference, {reference.variables[k]: end for k, end in face}, on_face, solve)
        found = _errors_on_ends(mended, reference, ulps / 2)
        if _bits(found[on_face]) < _bits(errors[on_face]):
            form, errors = mended, found
    if errors.max() > ulps and (careful := _compensated(reference)):
        return careful if reference.accuracy(reference.run(careful.root)).ulps <= ulps else form
    return form


def _compensated(reference: Reference) -> Form | None:
    """As written or by Horner's rule, whichever is shorter, since each step then takes many."""
    nested = attempt(_EFFORT, lambda: sp.horner(reference.expr))
    try:
        form = compensated(min((lower(expr) for expr in (reference.expr, nested) if expr is not None), key=cost))
    except InputError:
        return None
    return form if form and can_widen(form.root) else None


def _errors_on_ends(form: Form, reference: Reference, above: float) -> Floats:
    """The errors that only the ends' lack of an allowance brings out, with the poorest library."""
    got = reference.worst_values(form.root, LIBRARIES["numba"].ulps)
    is_on_end = [np.isin(x, closed_ends(v)) for v, x in zip(reference.variables, reference.columns, strict=True)]
    got = np.where(np.any(is_on_end, axis=0), got, reference.high)
    strict, excused = (reference.forgiven(got, above, "ulp", excuses_ends) for excuses_ends in (False, True))
    return np.where((strict > 2 * excused) | (strict > _WRONG), strict, 0)


def _bits(errors: Floats) -> int:
    return int(np.frexp(np.minimum(errors, 2.0**60))[1].sum())


def _on_face(
    form: Form, reference: Reference, face: dict[Variable, float], on_face: np.ndarray, solve: Callable[[sp.Expr], Form]
) -> Form:
    tests = [node("eq", lower(variable), constant(end)) for variable, end in face.items()]
    if len(face) == len(reference.variables):
        own = _value_at(reference, int(np.argmax(on_face)), *tests)
    else:
        there = with_values(reference.expr, {variable: sp.Rational(end) for variable, end in face.items()})
        if there is None:
            return form
        try:
            own = solve(there)
        except InputError:  # it is singular there
            return form
        own = combine(near(own.root, end_mark(reference.expr, tuple(tests))), [own])
    root = node("either", reduce(partial(node, "and"), tests), own.root, form.root)
    where = ", ".join(f"{variable} = {end:g}" for variable, end in face.items())
    return combine(root, [form], f"At {where}: a form of its own, with that put in exactly")


def _value_at(reference: Reference, index: int, *tests: Node) -> Form:
    """The reference's value at one point, which the `tests` single out."""
    exact = exact_value(reference.expr, reference.variables, reference.samples[index])
    rounded = reference.high[index].item()
    return Form(near(constant(rounded), point_mark(exact, rounded, tests)))


def nudge_if_it_helps(form: Form, reference: Reference) -> None:
    """Next to zero and infinity the wide program gives the limit by itself."""
    plain = reference.reach._replace(is_nudged=False)
    reference.reach = plain
    if plain.limit < math.inf and can_widen(form.root) and (before := failures(reference, form)):
        reference.reach = plain._replace(is_nudged=True)
        if failures(reference, form) >= before:
            reference.reach = plain


def failures(reference: Reference, form: Form) -> int:
    return int((reference.errors(reference.run(form.root)) > _WRONG).sum())


def _share_lost(reference: Reference, form: Form, on_face: np.ndarray) -> float:
    return float(np.isnan(reference.run(form.root)[on_face]).mean()) if on_face.any() else 0.0


def _limit(expr: sp.Expr, variable: Variable, place: float | Variable) -> sp.Expr:
    stand_ins = interior(expr)
    target = place if isinstance(place, Variable) else sp.nsimplify(place, rational=True)
    side = "-" if target == variable.high else "+"
    inside = [each.xreplace(stand_ins) for each in (expr, variable, target)]
    found = None if expr.has(sp.Sum) else attempt(_EFFORT, lambda: sp.limit(*inside, side))
    if found is None or found.has(sp.Limit, sp.nan, sp.zoo, sp.AccumBounds) or is_complex(found) > is_complex(expr):
        raise InputError(f"no limit was found at {variable} = {place}")
    return found.xreplace({new: old for old, new in stand_ins.items()})
