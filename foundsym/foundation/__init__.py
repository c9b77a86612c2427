"""Springs and dashpots of foundations, in SI units. It never imports SymPy.

The names below are public; the modules that they come from are not.
"""

from foundsym.foundation.embedment import Embedment, Wall
from foundsym.foundation.footprint import Footprint
from foundsym.foundation.methods import impedance
from foundsym.foundation.results import Impedances
from foundsym.foundation.soil import Soil

__all__ = ["Embedment", "Footprint", "Impedances", "Soil", "Wall", "impedance"]
