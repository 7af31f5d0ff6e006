"""Saturated sand on an absorbing base.

Weights below the water level are buoyant and masses are saturated, so the third degree of freedom
carries the excess pore pressure alone, and the sea needs no load.
"""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from derivation.motions.records.record import GRAVITY, Array
from derivation.structures.wharf.mesh import Mesh
from derivation.structures.wharf.wharf import Wharf

WATER_T_M3 = 1.0
ROCK_T_M3 = 2.2
REFERENCE_KPA = 101.0
# SSPquadUP resists bending, its hourglass mode, for ever with the shear modulus that its sand has
# when it is built. Sand that yields round a pile keeps little of that, so it is built with this
# share. With all of it, a coarse mesh clamps the piles and doubles their strains.
HOURGLASS = 0.05
_WATER_BULK_KPA = 2.2e6
_PEAK_STRAIN = 0.1
_UPPER, _LOWER, _DASHPOT = 1, 2, 3
_ANCHOR = 900_000


@dataclass(frozen=True)
class Sand:
    """The arguments of PressureDependMultiYield02. Moduli grow with the root of the pressure."""

    density_t_m3: float
    shear_kpa: float
    bulk_kpa: float
    friction_deg: float
    transformation_deg: float
    contraction: tuple[float, float]
    dilation: tuple[float, float]
    void_ratio: float

    def define(self, ops: Any, tag: int) -> None:
        elastic = (self.density_t_m3, self.shear_kpa, self.bulk_kpa)
        strength = (self.friction_deg, _PEAK_STRAIN, REFERENCE_KPA, 0.5, self.transformation_deg)
        flow = (*self.contraction, *self.dilation)
        # OpenSees's defaults, which come before the void ratio.
        usual = (20, 5.0, 3.0, 1.0, 0.0)
        arguments = (*elastic, *strength, *flow, *usual, self.void_ratio)
        ops.nDMaterial("PressureDependMultiYield02", tag, 2, *arguments)


# The values that the OpenSees manual suggests, by relative density in per cent.
SANDS = {
    30: Sand(1.7, 6.0e4, 16.0e4, 31.0, 31.0, (0.087, 0.18), (0.0, 0.0), 0.85),
    40: Sand(1.8, 9.0e4, 22.0e4, 32.0, 26.0, (0.067, 0.23), (0.06, 0.27), 0.77),
    50: Sand(1.9, 10.0e4, 23.3e4, 33.5, 25.5, (0.045, 0.15), (0.06, 0.15), 0.7),
    60: Sand(2.0, 11.0e4, 24.0e4, 35.0, 26.0, (0.028, 0.05), (0.1, 0.05), 0.65),
    75: Sand(2.1, 13.0e4, 26.0e4, 36.5, 26.0, (0.013, 0.0), (0.3, 0.0), 0.55),
}


@dataclass(frozen=True, eq=False)
class Soil:
    """It is built drained and on a fixed base; `release` readies it for an earthquake."""

    ops: Any
    wharf: Wharf
    mesh: Mesh

    @property
    def base(self) -> int:
        """The node that the whole base follows."""
        return self.mesh.tag(0, 0)

    def sand(self, level: int) -> Sand:
        upper = level >= self.mesh.upper
        return SANDS[self.wharf.upper_density if upper else self.wharf.lower_density]

    def weight_kn_m3(self, level: int, low: float, high: float) -> float:
        """The mean effective unit weight between two heights."""
        submerged = min(max(-low / (high - low), 0), 1)
        return GRAVITY * (self.sand(level).density_t_m3 - submerged * WATER_T_M3)

    def overburden_kpa(self, line: int) -> Array:
        """The vertical effective stress at each level of a line, as under level ground."""
        y = self.mesh.y[line]
        weights = [self.weight_kn_m3(at, y[at], y[at + 1]) for at in range(self.mesh.top)]
        return np.append(np.cumsum((weights * np.diff(y))[::-1])[::-1], 0)

    def build(self) -> None:
        ops, mesh, last = self.ops, self.mesh, len(self.mesh.x) - 1
        self.sand(mesh.upper).define(ops, _UPPER)
        self.sand(0).define(ops, _LOWER)
        for (line, level), y in np.ndenumerate(mesh.y):
            ops.node(tag := mesh.tag(line, level), float(mesh.x[line]), float(y))
            ops.fix(tag, int(tag == self.base), int(level == 0), 1)
            if level == 0 and line > 0:
                ops.equalDOF(self.base, tag, 1)
        for level in range(1, mesh.top + 1):
            for outer, inner in {(0, 1), (last, last - 1)} if last > 1 else {(0, 1)}:
                ops.equalDOF(mesh.tag(inner, level), mesh.tag(outer, level), 1, 2)
        # The free field cannot bend, and its elements give access to the sands.
        for level in range(mesh.top):
            self._element(0, level)
        self._scale_shear_moduli(HOURGLASS)
        for line, level in product(range(1, last), range(mesh.top)):
            self._element(line, level)
        self._scale_shear_moduli(1.0)

    def make_plastic(self) -> None:
        for tag in (_UPPER, _LOWER):
            self.ops.updateMaterialStage("-material", tag, "-stage", 1)

    def release(self, outcrop_m_s: Array, step_s: float) -> None:
        """Let pore pressure build up, and drive the base through a Lysmer-Kuhlemeyer dashpot."""
        ops, mesh = self.ops, self.mesh
        for (line, level), y in np.ndenumerate(mesh.y[:, :-1]):
            if y < 0:
                ops.remove("sp", mesh.tag(line, level), 3)
        ops.remove("sp", self.base, 1)
        impedance = ROCK_T_M3 * self.wharf.rock_vs_m_s * float(np.diff(mesh.x) @ mesh.thickness)
        ops.node(_ANCHOR, *ops.nodeCoord(self.base))
        ops.fix(_ANCHOR, 1, 1, 1)
        ops.uniaxialMaterial("Viscous", _DASHPOT, impedance, 1.0)
        ops.element("zeroLength", _ANCHOR, _ANCHOR, self.base, "-mat", _DASHPOT, "-dir", 1)
        ops.setTime(0.0)
        ops.timeSeries("Path", _ANCHOR, "-dt", step_s, "-values", *outcrop_m_s.tolist(), "-useLast")
        ops.pattern("Plain", _ANCHOR, _ANCHOR)
        ops.load(self.base, impedance, 0.0, 0.0)

    def _scale_shear_moduli(self, factor: float) -> None:
        for tag, level in ((_LOWER, 0), (_UPPER, self.mesh.upper)):
            value, element = factor * self.sand(level).shear_kpa, self.mesh.tag(0, level)
            self.ops.setParameter("-val", value, "-ele", element, "shearModulus", str(tag))

    def _element(self, line: int, level: int) -> None:
        mesh, sand = self.mesh, self.sand(level)
        corners = ((line, level), (line + 1, level), (line + 1, level + 1), (line, level + 1))
        low, high = mesh.y[line : line + 2, level : level + 2].mean(axis=0).tolist()
        seepage = self.wharf.permeability_m_s / (GRAVITY * WATER_T_M3)
        # The pressure stabilisation of McGann, Arduino and Mackenzie-Helnwein.
        alpha = (high - low) ** 2 / (4 * (sand.bulk_kpa + 4 / 3 * sand.shear_kpa))
        self.ops.element(
            "SSPquadUP",
            mesh.tag(line, level),
            *(mesh.tag(*corner) for corner in corners),
            _UPPER if level >= mesh.upper else _LOWER,
            float(mesh.thickness[line]),
            *(_WATER_BULK_KPA, 0.0, seepage, seepage, sand.void_ratio, alpha),
            *(0.0, -self.weight_kn_m3(level, low, high) / sand.density_t_m3),
        )
