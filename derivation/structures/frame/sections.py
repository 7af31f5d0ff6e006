"""Rectangular reinforced-concrete sections, their materials and their fibres."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError

KPA_PER_MPA = 1000.0
CONCRETE_WEIGHT_KN_M3 = 25.0
_POISSON = 0.2
# Concrete02's own defaults, as shares of the first modulus: the slope of unloading at the last
# strain, and that of softening in tension.
_UNLOADING, _TENSION_SOFTENING = 0.1, 0.05

Fibre = tuple[float, float, float]
"""Position along the depth and across the width, and area."""


@dataclass(frozen=True)
class Concrete:
    """A parabola to the peak, a straight fall to `residual` × strength at `last_strain`.

    In tension it cracks at `tensile_mpa`, and then softens to nothing. `crushing_strain` is a
    limit that the studies read, not a drop.
    """

    strength_mpa: float
    peak_strain: float
    crushing_strain: float
    last_strain: float
    residual: float
    tensile_mpa: float

    @property
    def modulus_mpa(self) -> float:
        return 2 * self.strength_mpa / self.peak_strain

    def define(self, ops: Any, tag: int) -> None:
        peak = -KPA_PER_MPA * self.strength_mpa
        points = (peak, -self.peak_strain, self.residual * peak, -self.last_strain)
        tension = KPA_PER_MPA * np.array([self.tensile_mpa, _TENSION_SOFTENING * self.modulus_mpa])
        ops.uniaxialMaterial("Concrete02", tag, *points, _UNLOADING, *tension.tolist())


@dataclass(frozen=True)
class Steel:
    """Menegotto and Pinto's law. `fracture_strain` is a limit that the studies read."""

    yield_mpa: float
    modulus_mpa: float
    hardening: float
    fracture_strain: float

    @property
    def yield_strain(self) -> float:
        return self.yield_mpa / self.modulus_mpa

    def define(self, ops: Any, tag: int) -> None:
        strength, modulus = KPA_PER_MPA * self.yield_mpa, KPA_PER_MPA * self.modulus_mpa
        ops.uniaxialMaterial("Steel02", tag, strength, modulus, self.hardening, 18.0, 0.925, 0.15)


@dataclass(frozen=True)
class Section:
    """`bars` counts those in each row from top to bottom; rows and bars are evenly spaced.

    The core reaches to the axis of the ties, `cover_m` inside each face.
    """

    width_m: float
    depth_m: float
    bars: tuple[int, ...]
    bar_m: float
    cover: Concrete
    core: Concrete
    steel: Steel
    cover_m: float = 0.03
    bar_inset_m: float = 0.045

    def __post_init__(self) -> None:
        if not all(0.2 <= side <= 2 for side in (self.width_m, self.depth_m)):
            raise InvalidInputError(
                f"A section of {self.width_m:g} by {self.depth_m:g} m cannot be modelled. "
                "Give its sides in metres, from 0.2 to 2."
            )
        if not 0.006 <= self.bar_m <= 0.04:
            raise InvalidInputError(
                f"Bars of {1000 * self.bar_m:g} mm cannot be modelled. Give their diameter in "
                "millimetres, from 6 to 40."
            )

    @property
    def area_m2(self) -> float:
        return self.width_m * self.depth_m

    @property
    def bar_area_m2(self) -> float:
        return math.pi * self.bar_m**2 / 4

    @property
    def weight_kn_m(self) -> float:
        return CONCRETE_WEIGHT_KN_M3 * self.area_m2

    @property
    def torsional_stiffness(self) -> float:
        """GJ of the uncracked rectangle."""
        short, long = sorted((self.width_m, self.depth_m))
        shear_modulus = KPA_PER_MPA * self.cover.modulus_mpa / (2 + 2 * _POISSON)
        return shear_modulus * long * short**3 * (1 / 3 - 0.21 * short / long)

    def steel_fibres(self, across: bool) -> list[Fibre]:
        """Every bar, or where bending is in the depth alone, each row as one fibre."""
        top, side = (size / 2 - self.bar_inset_m for size in (self.depth_m, self.width_m))
        rows = zip(np.linspace(top, -top, len(self.bars)).tolist(), self.bars, strict=True)
        if not across:
            return [(y, 0.0, count * self.bar_area_m2) for y, count in rows]
        return [(y, z, self.bar_area_m2) for y, n in rows for z in np.linspace(-side, side, n)]

    def concrete_fibres(self, layers: int, across: bool) -> tuple[list[Fibre], list[Fibre]]:
        """The cover and the core, at Gauss points: few fibres then give the exact inertia."""
        cover = self.cover_m
        depth, width = self.depth_m - 2 * cover, self.width_m - 2 * cover
        half = max(2, layers // 2)
        faces = [(sign * (depth + cover) / 2, cover) for sign in (1, -1)]
        sides = [(sign * (width + cover) / 2, cover) for sign in (1, -1)]
        if across:
            shell = _grid(faces, _gauss(self.width_m, half)) + _grid(_gauss(depth, half), sides)
            return shell, _grid(_gauss(depth, layers), _gauss(width, layers))
        shell = _grid(faces, [(0, self.width_m)]) + _grid(_gauss(depth, half), [(0, 2 * cover)])
        return shell, _grid(_gauss(depth, layers), [(0, width)])

    def define(self, ops: Any, tag: int, layers: int, *, spatial: bool, biaxial: bool) -> None:
        """The fibre section `tag`, with the materials 3 × tag to 3 × tag + 2."""
        fibres = (*self.concrete_fibres(layers, biaxial), self.steel_fibres(spatial))
        materials: list[Concrete | Steel] = [self.cover, self.core, self.steel]
        for number, material in enumerate(materials, 3 * tag):
            material.define(ops, number)
        ops.section("Fiber", tag, *(("-GJ", self.torsional_stiffness) if spatial else ()))
        for number, group in enumerate(fibres, 3 * tag):
            for y, z, area in group:
                ops.fiber(float(y), float(z), float(area), number)

    def define_elastic(self, ops: Any, tag: int, axial_share: float) -> None:
        """The uncracked concrete as a spatial section, with a share of its axial stiffness."""
        modulus, area = KPA_PER_MPA * self.cover.modulus_mpa, self.area_m2
        inertias = (area * self.depth_m**2 / 12, area * self.width_m**2 / 12)
        stiffness = (axial_share * area, *inertias, self.torsional_stiffness, 1.0)
        ops.section("Elastic", tag, modulus, *stiffness)


def _gauss(length: float, count: int) -> list[tuple[float, float]]:
    points, weights = np.polynomial.legendre.leggauss(count)
    return list(zip(points * length / 2, weights * length / 2, strict=True))


def _grid(rows: list[tuple[float, float]], columns: list[tuple[float, float]]) -> list[Fibre]:
    return [(y, z, height * width) for y, height in rows for z, width in columns]
