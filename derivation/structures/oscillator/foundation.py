"""Soil under an oscillator: a foundation that sways and rocks on springs and dashpots."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from catalog.errors import InvalidInputError, unknown

_REQUIRED = ("sway_kn_m", "rocking_knm_rad")


@dataclass(frozen=True)
class Foundation:
    """Uncoupled elastic-plastic springs, each with a dashpot, that act `depth_m` below the base."""

    sway_kn_m: float
    rocking_knm_rad: float
    sway_dashpot_kns_m: float = 0.0
    rocking_dashpot_knms_rad: float = 0.0
    shear_capacity_kn: float = math.inf
    moment_capacity_knm: float = math.inf
    mass_t: float = 0.0
    depth_m: float = 0.0

    @classmethod
    def from_values(cls, values: Mapping[str, float]) -> Self:
        names = [field.name for field in fields(cls)]
        for name, value in values.items():
            if name not in names:
                raise unknown("foundation property", name, names)
            positive = name in _REQUIRED or "capacity" in name
            if not (value > 0 if positive else value >= 0):
                raise InvalidInputError(f"The foundation's {name} cannot be {value:g}.")
        if absent := [name for name in _REQUIRED if name not in values]:
            raise InvalidInputError(f"A foundation needs {' and '.join(absent)}.")
        return cls(**values)


@dataclass(frozen=True)
class Soil:
    """A foundation under a building of this effective mass and height."""

    foundation: Foundation
    mass_t: float
    height_m: float

    @property
    def lever_m(self) -> float:
        return self.height_m + self.foundation.depth_m

    def period_s(self, fixed_period_s: float) -> float:
        """The lengthened period, without the foundation's own mass (Veletsos and Meek 1974)."""
        base = self.foundation
        flexibility = 1 / base.sway_kn_m + self.lever_m**2 / base.rocking_knm_rad
        return math.sqrt(fixed_period_s**2 + 4 * math.pi**2 * self.mass_t * flexibility)


def published_foundation(building: str) -> tuple[Foundation, str]:
    """An index building's foundation, and a note on where it comes from."""
    if building in _table("3.4")["K_VV"].cells:
        return _piles(building), (
            "The piles are those of Groningen Table 3.4. Their coupling of sway and rocking is "
            "taken as springs at the depth K_HM/K_HH; the dashpots are moved there too."
        )
    return shallow_foundation()


def shallow_foundation() -> tuple[Foundation, str]:
    """Groningen Table 3.3, in the plane for which Table 3.4 gives its dashpots."""
    names = ("K_H2", "K_M3", "Cx=C2", "Cyy=C33", "Hmax2", "Mmax3", "Foundation mass")
    return Foundation(*(_table("3.3")[name].number("value") for name in names)), (
        "The shallow foundation is that of Groningen Table 3.3, shaken along x. The table has one "
        "set of values and does not say which building it was sized for."
    )


def _table(number: str) -> dict[str, Any]:
    # Imported here, since every worker process imports this module and needs no library.
    from catalog.library.reports.groningen.report import table

    return table(number)


def _piles(building: str) -> Foundation:
    value = {name: row.number(building) for name, row in _table("3.4").items()}
    depth = value["K_HM"] / value["K_HH"]
    return Foundation(
        sway_kn_m=value["K_HH"],
        rocking_knm_rad=value["K_MM"] - depth * value["K_HM"],
        sway_dashpot_kns_m=value["C2"],
        rocking_dashpot_knms_rad=value["C33"] - 2 * depth * value["CH2M3"] + depth**2 * value["C2"],
        shear_capacity_kn=value["QQ_H_MAX"],
        moment_capacity_knm=value["QQ_M_MAX"],
        mass_t=value["Foundation mass"],
        depth_m=depth,
    )
