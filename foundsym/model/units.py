"""Units as monomials in force, length and time."""

import sympy as sp

NEWTON, METRE, SECOND = sp.symbols("N m s", positive=True)
ONE = sp.S.One
PASCAL = NEWTON / METRE**2
KILOGRAM = NEWTON * SECOND**2 / METRE

_NAMES = {ONE: "", PASCAL: "Pa", KILOGRAM: "kg", KILOGRAM / METRE**3: "kg/m^3", KILOGRAM * METRE**2: "kg m^2"}


def unit_text(unit: sp.Expr | None) -> str:
    if unit is None:
        return ""
    return _NAMES.get(unit, str(unit).replace("**", "^").replace("*", " "))
