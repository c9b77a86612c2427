"""Giving each term of an integrand to the family that knows it."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from foundsym.cas.families.cylinders import cylinder_primitive
from foundsym.cas.families.elliptic import complete_primitive, elliptic_primitive
from foundsym.cas.families.exponentials import exponential_primitive
from foundsym.cas.families.powers import power_primitive
from foundsym.cas.families.radicals import algebraic_primitive
from foundsym.cas.families.terms import coefficients_of, polynomial_primitive, radicands_of, terms_of
from foundsym.cas.families.waves import wave_primitive
from foundsym.cas.fields import with_split_roots
from foundsym.model import Variable
from foundsym.prover.signs import sign_of

Found = tuple[str, sp.Expr]  # the words for the method, and an antiderivative

_INVERSES = (sp.log, sp.atan, sp.asin, sp.acos, sp.asinh, sp.acosh, sp.atanh)  # their derivatives are algebraic


def family_primitive(f: sp.Expr, x: sp.Symbol) -> Found | None:
    found = []
    for group in _groups(f, x):
        if (each := _of_group(group, x)) is None:
            return None
        found.append(each)
    return ", and ".join(dict.fromkeys(words for words, _ in found)), sp.Add(*(primitive for _, primitive in found))


def resisting_term(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return next((group for group in _groups(f, x) if _of_group(group, x) is None), f)


def _groups(f: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Terms with the same radicals and functions stay together, since their hard parts may cancel."""
    groups: dict[frozenset[object], list[sp.Expr]] = {}
    for term in terms_of(f if f.has(sp.sin(x), sp.cos(x)) else with_split_roots(f), x):
        kinds = (g if isinstance(g, _INVERSES) else _kind(g) for g in term.atoms(sp.Function) if g.has(x))
        groups.setdefault(frozenset([*map(sp.expand, radicands_of(term, x)), *kinds]), []).append(term)
    return (sp.Add(*terms) for terms in groups.values())


def _kind(function: sp.Expr) -> str:
    return "Bessel" if hasattr(function, "order") else "other"


def _of_group(f: sp.Expr, x: sp.Symbol) -> Found | None:
    functions = [g for g in sorted(f.atoms(sp.Function), key=sp.default_sort_key) if g.has(x)]
    if f.is_polynomial(x):
        return "term by term", polynomial_primitive(f, x)
    if inverses := [g for g in functions if isinstance(g, _INVERSES)]:
        return _by_parts(f, inverses[0], x)
    if not functions:
        return _algebraic(f, x) or _by_base(f, x)
    for words, method in (
        ("by parts", wave_primitive),
        ("by Bessel's recurrences", cylinder_primitive),
        ("by reduction to Legendre's forms", elliptic_primitive),
        ("by the derivatives of K and E", complete_primitive),
        ("by parts, down to an exponential integral", exponential_primitive),
        ("with its sine or cosine as the variable", _by_wave),
    ):
        if (primitive := method(f, x)) is not None:
            return words, primitive
    return None


def _algebraic(f: sp.Expr, x: sp.Symbol) -> Found | None:
    radicands = radicands_of(f, x)
    is_square_root = all((2 * power.exp).is_Integer for power in f.atoms(sp.Pow) if power.has(x))
    if len(radicands) > 1 or not is_square_root:
        return None
    primitive = algebraic_primitive(f, x, radicands[0] if radicands else None)
    return None if primitive is None else ("by undetermined coefficients", primitive)


def _by_base(f: sp.Expr, x: sp.Symbol) -> Found | None:
    primitive = power_primitive(f, x)
    return None if primitive is None else ("with the base of the power as the variable", primitive)


def _by_wave(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """For what is odd in the cosine or in the sine, as the distance to a straight edge is in polar coordinates."""
    u, v = Variable("_u", -1, 1, ends="()"), sp.Dummy()
    sine, cosine = sp.sin(x), sp.cos(x)
    f = sp.expand_trig(f).xreplace(
        {sp.tan(x): sine / cosine, sp.cot(x): cosine / sine, sp.sec(x): 1 / cosine, sp.csc(x): 1 / sine}
    )
    for wave, other in ((sine, cosine), (cosine, sine)):
        flat = (f / wave.diff(x)).xreplace({wave: u, other: v}).subs(v**2, 1 - u**2)
        if not flat.has(x, v) and (found := family_primitive(flat, u)):
            return found[1].replace(sp.log, lambda g: sp.log(-g if sign_of(g) == -1 else g)).xreplace({u: wave})
    return None


def _by_parts(f: sp.Expr, inverse: sp.Expr, x: sp.Symbol) -> Found | None:
    stand_in = sp.Dummy()
    flat = f.xreplace({inverse: stand_in})
    if not flat.is_polynomial(stand_in) or flat.has(*(g for g in flat.atoms(sp.Function) if g.has(x))):
        return None
    power, weight = max(coefficients_of(flat, stand_in).items())
    outer = family_primitive(weight, x)
    if outer is None or any(g.has(x) for g in outer[1].atoms(sp.Function)):
        return None
    lower = sp.Add(*(c * inverse**k for k, c in coefficients_of(flat, stand_in).items() if k < power))
    rest = family_primitive(lower - outer[1] * power * inverse ** (power - 1) * inverse.diff(x), x)
    return rest and ("by parts", outer[1] * inverse**power + rest[1])
