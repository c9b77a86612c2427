"""The half-space."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from foundsym.foundation.checks import Array, first_given, not_negative, numbers, positive, refuse

_AGREEMENT = 0.03  # Vs and the density are often given to two or three digits


@dataclass(frozen=True, init=False, eq=False)
class Soil:
    """Elastic soil in SI units. Any value may be an array of cases.

    Give `density` and one of `G`, `Vs` and `E`; or a modulus and `Vs`. What else is given must agree
    within 3%. `damping` is the hysteretic ratio, 0.05 for 5%.
    """

    G: Array
    Vs: Array
    nu: Array
    density: Array
    damping: Array

    def __init__(
        self,
        *,
        nu: ArrayLike,
        density: ArrayLike | None = None,
        G: ArrayLike | None = None,
        Vs: ArrayLike | None = None,
        E: ArrayLike | None = None,
        damping: ArrayLike = 0.0,
    ) -> None:
        poisson, loss = numbers(nu, "nu"), not_negative(damping, "damping")
        refuse((poisson < 0) | (poisson > 0.5), "nu", "must lie between 0 and 0.5, not {}", poisson)
        refuse(loss >= 1, "damping", "is a ratio, so 5% is 0.05, but it is {}", loss)
        given = {"G": G, "Vs": Vs, "E": E, "density": density}
        shear, speed, young, rho = (positive(value, name, optional=True) for name, value in given.items())

        from_young = young / (2 * (1 + poisson))
        refuse(
            abs(from_young / shear - 1) > _AGREEMENT, "E", "gives G = {} Pa, at odds with G = {} Pa", from_young, shear
        )
        shear, from_speed = first_given(shear, from_young), rho * speed**2
        refuse(
            abs(from_speed / shear - 1) > _AGREEMENT, "Vs", "gives G = {} Pa, at odds with G = {} Pa", from_speed, shear
        )
        refuse(np.isnan(shear) & np.isnan(speed), "G", "is missing: give G, Vs or E")
        shear = first_given(shear, from_speed)
        rho = first_given(rho, shear / speed**2)
        refuse(np.isnan(rho), "density", "is missing")
        vars(self).update(G=shear[()], Vs=np.sqrt(shear / rho), nu=poisson[()], density=rho[()], damping=loss[()])
