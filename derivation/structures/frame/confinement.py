"""What ties add to a section: a stronger, more ductile core, and a larger chord rotation."""

import math
from dataclasses import dataclass

from derivation.structures.frame.sections import Concrete, Section, Steel

_UNCONFINED_PEAK = 0.002
_CORE_RESIDUAL = 0.2
_SPALLED_STRAIN = 0.006


@dataclass(frozen=True)
class Ties:
    """Hoops and cross-ties that hold eight bars: three legs in each direction."""

    diameter_m: float
    spacing_m: float
    steel: Steel

    def ratios(self, width_m: float, depth_m: float) -> tuple[float, float]:
        """Steel over concrete for the legs along the depth, and for those across the width."""
        area = 3 * math.pi * self.diameter_m**2 / 4 / self.spacing_m
        return area / width_m, area / depth_m

    def effectiveness(self, width_m: float, depth_m: float) -> float:
        """The share of a core that the arches between ties and between bars leave confined."""
        along = (1 - self.spacing_m / 2 / width_m) * (1 - self.spacing_m / 2 / depth_m)
        return along * max(0.0, 1 - (width_m**2 + depth_m**2) / (6 * width_m * depth_m))


def cover_concrete(
    strength_mpa: float, modulus_mpa: float, crushing_strain: float, *, class_mpa: float
) -> Concrete:
    """Unconfined concrete, which carries nothing once it has spalled.

    Its tensile strength is the mean for the characteristic strength `class_mpa`, by Eurocode 2
    (EN 1992-1-1:2004, Table 3.1).
    """
    peak_strain, tensile = 2 * strength_mpa / modulus_mpa, 0.3 * class_mpa ** (2 / 3)
    return Concrete(strength_mpa, peak_strain, crushing_strain, _SPALLED_STRAIN, 0.0, tensile)


def core_concrete(cover: Concrete, gain: float, crushing_strain: float) -> Concrete:
    """`gain` times as strong. It falls through Mander's curve at four times his peak strain."""
    strength, modulus = gain * cover.strength_mpa, cover.modulus_mpa
    mander_peak = _UNCONFINED_PEAK * (1 + 5 * (gain - 1))
    power = modulus / (modulus - strength / mander_peak)
    kept, peak = 4 * power / (power - 1 + 4**power), 2 * strength / modulus
    last = peak + (4 * mander_peak - peak) * (1 - _CORE_RESIDUAL) / (1 - kept)
    return Concrete(strength, peak, crushing_strain, last, _CORE_RESIDUAL, cover.tensile_mpa)


def confined_core(cover: Concrete, ties: Ties, width_m: float, depth_m: float) -> Concrete:
    """Mander's strength under the mean pressure on the core, which crushes when a tie breaks."""
    volume, strength = sum(ties.ratios(width_m, depth_m)), cover.strength_mpa
    pressure = ties.effectiveness(width_m, depth_m) * volume / 2 * ties.steel.yield_mpa / strength
    gain = 2.254 * math.sqrt(1 + 7.94 * pressure) - 2 * pressure - 1.254
    stored = 1.4 * volume * ties.steel.yield_mpa * ties.steel.fracture_strain
    return core_concrete(cover, gain, 0.004 + stored / (gain * strength))


def rotation_limits(
    column: Section, ties: Ties, axial_kn: float, length_m: float
) -> tuple[float, float]:
    """The mean ultimate chord rotation of a column of eight bars, along its depth and its width.

    The empirical expression of Eurocode 8, part 3 (A.1), without its safety factor, for double
    bending. Three bars are in compression, and five count as in tension.
    """
    strength = column.cover.strength_mpa
    core = (column.width_m - 2 * column.cover_m, column.depth_m - 2 * column.cover_m)
    axial = axial_kn / (1000 * strength * column.area_m2)
    common = 0.016 * 0.3**axial * (3 / 5 * strength) ** 0.225
    confinement = ties.effectiveness(*core) * ties.steel.yield_mpa / strength
    sides = (column.depth_m, column.width_m)
    along, across = (
        float(common * (length_m / 2 / side) ** 0.35 * 25 ** (confinement * ratio))
        for side, ratio in zip(sides, ties.ratios(column.width_m, column.depth_m), strict=True)
    )
    return along, across
