"""What a loss of bar diameter ψ does to a section, and how ψ grows with age.

The report names these effects but prints no equations, so the coefficients are assumptions.
"""

import math
from dataclasses import dataclass, replace

from catalog.errors import InvalidInputError
from derivation.structures.frame.confinement import Ties, confined_core
from derivation.structures.frame.sections import Concrete, Section, Steel

MOST_CORROSION_MM = 3.0
# Rust takes twice the volume of the steel, and cracked cover softens with the strain across it.
_RUST_VOLUME, _SOFTENING, _PEAK_STRAIN = 2.0, 0.1, 0.002
_LEAST_DUCTILITY = 0.1


@dataclass(frozen=True)
class Pitting:
    """The shares of yield strength and of fracture strain lost for each share of mass lost."""

    strength: float
    ductility: float

    def __post_init__(self) -> None:
        if not (0 <= self.strength <= 1 and 0 <= self.ductility <= 10):
            raise InvalidInputError("Pitting takes 0 to 1 of strength, and 0 to 10 of ductility.")

    def weakened(self, steel: Steel, diameter_m: float, loss_m: float) -> Steel:
        mass_lost = 1 - (1 - loss_m / diameter_m) ** 2
        ductility = max(1 - self.ductility * mass_lost, _LEAST_DUCTILITY)
        return replace(
            steel,
            yield_mpa=steel.yield_mpa * (1 - self.strength * mass_lost),
            fracture_strain=steel.fracture_strain * ductility,
        )


def corroded(section: Section, ties: Ties, corrosion_mm: float, pitting: Pitting) -> Section:
    """Thinner and more brittle bars and ties, cracked cover, and so a less confined core."""
    if not 0 <= corrosion_mm <= MOST_CORROSION_MM:
        raise InvalidInputError(
            f"A corrosion of {corrosion_mm:g} mm cannot be modelled. Give the loss of bar "
            f"diameter in millimetres, from 0 to {MOST_CORROSION_MM:g}."
        )
    loss_m = corrosion_mm / 1000
    tie_steel = pitting.weakened(ties.steel, ties.diameter_m, loss_m)
    ties = replace(ties, diameter_m=ties.diameter_m - loss_m, steel=tie_steel)
    core = (section.width_m - 2 * section.cover_m, section.depth_m - 2 * section.cover_m)
    return replace(
        section,
        bar_m=section.bar_m - loss_m,
        steel=pitting.weakened(section.steel, section.bar_m, loss_m),
        cover=_cracked(section.cover, loss_m, max(section.bars) / section.width_m),
        core=confined_core(section.cover, ties, *core),
    )


def corrosion_at(age_years: float, initiation_years: float, rate_mm_year: float) -> float:
    """ψ in mm: none until chlorides reach the bars, and then a steady loss."""
    if not all(0 <= value < math.inf for value in (age_years, initiation_years, rate_mm_year)):
        raise InvalidInputError("Ages, the initiation time and the rate must be zero or more.")
    return round(rate_mm_year * max(age_years - initiation_years, 0.0), 6)


def _cracked(cover: Concrete, loss_m: float, bars_per_m: float) -> Concrete:
    opening = math.pi * (_RUST_VOLUME - 1) * loss_m
    softening = 1 + _SOFTENING * bars_per_m * opening / _PEAK_STRAIN
    strength, tensile = cover.strength_mpa / softening, cover.tensile_mpa / softening
    return replace(cover, strength_mpa=strength, tensile_mpa=tensile)
