"""The random choices behind one statement: numbers, ranges, and places in those ranges."""

import random

import sympy as sp
from sympy import Rational, oo, pi

from foundsym.model import Variable

# There are few of these, so that an end often falls on a switch or a branch point.
_LOWS = (0, 0, 0, 0, 0, 1, 1, Rational(1, 2), 2, -1, -1, -2, -pi / 2, -oo)
_HIGHS = (0, Rational(1, 2), 1, 1, 1, pi / 2, 2, 3, pi, 4, 2 * pi, 10, oo, oo)
_SIZES = (1, 1, 1, 2, 2, 3, Rational(1, 2), Rational(3, 2), Rational(1, 3))


class Draw(random.Random):
    """A source of choices that remembers, as `hints`, each place that it has picked."""

    def __init__(self, seed):
        super().__init__(seed)
        self.hints = []

    def pick(self, *options):
        return self.choice(options)

    def call(self, *makers):
        """The result of one of `makers`. The others are never built, which saves SymPy's time."""
        return self.choice(makers)()

    def chance(self, probability):
        return self.random() < probability

    def size(self):
        return sp.sympify(self.choice(_SIZES))

    def number(self):
        return self.pick(1, 1, -1) * self.size()

    def real(self, name):
        low = self.choice(_LOWS)
        high = self.choice([high for high in _HIGHS if high > low])
        return Variable(name, low, high, ends=self.pick("[]", "[]", "[]", "(]", "[)", "()"))

    def positive(self, name):
        """A real variable that is above zero, except perhaps at its lower end."""
        low = self.pick(0, 0, Rational(1, 2), 1)
        return Variable(name, low, self.pick(2, 3, 5, oo), ends=self.pick("[]", "(]"))

    def integer(self, name):
        low = self.pick(0, 0, 0, 1, 1, 2, -3, -oo)
        return Variable(name, low, self.pick(3, 5, 20, 1000, oo, oo), integer=True)

    def natural(self, name):
        return Variable(name, self.pick(0, 0, 1, 1, 2), self.pick(4, 20, 1000, oo), integer=True)

    def parameter(self):
        return self.integer("n") if self.chance(0.35) else self.real("x")

    def place(self, variable):
        """A number on an end of the range, inside it, or a little outside."""
        low, high = getattr(variable, "low", -oo), getattr(variable, "high", oo)
        if variable.is_integer:
            candidates = (0, 1, 2, 3, 7, self.randrange(131, 1000))
        else:
            candidates = (0, 1, -1, 2, Rational(1, 2), Rational(self.randrange(1, 70), 7))
        inside = [place for place in candidates if low < place < high]
        ends = [end for end in (low, high) if end.is_finite]
        outside = [place for place in (low - 1, high + 1) if place.is_finite]
        groups = [group for group in (inside, ends, ends, outside) if group]
        return self.hint(self.choice(self.choice(groups)))

    def hint(self, place):
        place = sp.sympify(place)
        self.hints.append(place)
        return place
