"""Why there is no enclosure. Only a `NoValue` is a finding about the expression; the others are about us."""

import sympy as sp


class NoValue(ArithmeticError):
    """It provably has no value here. The message completes "one side ..."."""

    sign = 0  # +1 or -1 where it tends to that infinity


class NotReal(NoValue):
    def __init__(self, message: str = "has no real value") -> None:
        super().__init__(message)


class Divergent(NoValue):
    """An integral, sum, product or limit that has no finite value."""

    def __init__(self, message: str, sign: int = 0) -> None:
        super().__init__(message)
        self.sign = sign


class Singular(ArithmeticError):
    """Division by zero or the like. A limit may still exist."""


class Unresolved(ArithmeticError):
    """No method reached it. The message says what stood in the way."""


class Open(Unresolved):
    """A side condition is not proved. It might be on the parts of the domain between the zeros of the `gaps`."""

    def __init__(self, message: str, *gaps: sp.Expr) -> None:
        super().__init__(message)
        self.gaps = gaps


class Imprecise(Unresolved):
    """More precision, or a smaller box, may settle it."""

    def __init__(self, message: str = "the digits cancel beyond the working precision") -> None:
        super().__init__(message)
