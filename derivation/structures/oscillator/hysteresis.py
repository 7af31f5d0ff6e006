"""How a spring unloads and reloads inside its backbone."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Protocol, Self

import numpy as np

from catalog.errors import InvalidInputError, unknown

# OpenSees' own names, in its order, which MEDiate Table 5-3 also uses.
_NAMES = ("pinchX", "pinchY", "damage1", "damage2", "beta")


class Corners(Protocol):
    """A backbone's corners after the origin."""

    @property
    def displacement_m(self) -> tuple[float, ...]: ...

    @property
    def acceleration_g(self) -> tuple[float, ...]: ...


@dataclass(frozen=True)
class Hysteresis:
    """The factors of OpenSees' Hysteretic material. The defaults give Clough's peak-oriented rule.

    The unloading stiffness is the initial one times ductility to the power of `-unloading`,
    where ductility is counted from the backbone's first corner.
    """

    pinch_x: float = 1.0
    pinch_y: float = 1.0
    ductility_damage: float = 0.0
    energy_damage: float = 0.0
    unloading: float = 0.0

    @classmethod
    def from_factors(cls, factors: Mapping[str, float], backbone: Corners) -> Self:
        """From any of pinchX, pinchY, damage1, damage2 and beta."""
        for name, value in factors.items():
            if name not in _NAMES:
                raise unknown("hysteresis factor", name, _NAMES)
            if not 0 <= value <= 1:
                raise InvalidInputError(f"The factor {name} lies from 0 to 1, not at {value:g}.")
        if factors.get("beta", 0) > (most := _secant_exponent(backbone)):
            raise InvalidInputError(
                f"With beta = {factors['beta']:g} this backbone would unload more softly than its "
                f"secant, and create energy. Keep beta to {math.floor(100 * most) / 100:g}."
            )
        return cls(*(dict(zip(_NAMES, astuple(cls()), strict=True)) | dict(factors)).values())

    @classmethod
    def from_pivot(cls, pivot: float, backbone: Corners) -> Self:
        """The unloading stiffness of Sivaselvan and Reinhorn (1999), matched at the yield point.

        They unload towards a point on the elastic line at `pivot` (HC) times the yield force on
        the other side. OpenSees has no such rule, so its power law is made equal to it there.
        """
        if len(backbone.displacement_m) < 2:
            return cls()
        ductility = backbone.displacement_m[1] / backbone.displacement_m[0]
        force = backbone.acceleration_g[1] / backbone.acceleration_g[0]
        if force == 0:
            return cls()
        ratio = (1 + pivot) * force / (ductility + pivot * force)
        exponent = min(-math.log(ratio) / math.log(ductility), _secant_exponent(backbone))
        return cls(unloading=round(max(exponent, 0.0), 4))

    def __str__(self) -> str:
        if self == Hysteresis():
            return "peak-oriented, without pinching or cyclic degradation"
        factors = zip(_NAMES, astuple(self), strict=True)
        listed = ", ".join(f"{name} {value:g}" for name, value in factors)
        return f"that of OpenSees' Hysteretic material with {listed}"

    @property
    def degrades(self) -> bool:
        return any((self.ductility_damage, self.energy_damage, self.unloading))


def _secant_exponent(backbone: Corners) -> float:
    """The largest exponent for which unloading from the backbone stops short of the origin."""
    x, y = np.array(backbone.displacement_m), np.array(backbone.acceleration_g)
    at = np.union1d(np.geomspace(x[0], x[-1], 200), x)
    at = at[at > x[0] * (1 + 1e-9)]
    with np.errstate(divide="ignore"):
        exponents = 1 - np.log(np.interp(at, x, y) / y[0]) / np.log(at / x[0])
    return max(0.0, float(exponents.min(initial=1.0)))
