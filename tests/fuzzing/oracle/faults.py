"""Why an expression has no number at a point."""


class Fault(Exception):
    pass


class Unsure(Fault):
    """The oracle cannot tell, or the statement says nothing here."""


class Singular(Fault):
    """A division by zero, or the like. The values nearby decide what that means."""


class NoValue(Fault):
    """There is surely no value."""


class NotReal(NoValue):
    """A part of a real statement is complex."""


class Divergent(NoValue):
    """`sign` is that of an infinite limit, or None."""

    def __init__(self, reason, sign=None):
        super().__init__(reason)
        self.sign = sign
