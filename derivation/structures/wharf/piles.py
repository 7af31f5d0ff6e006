"""Round concrete piles: their fibres, their elements and their springs to the soil."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Any

import numpy as np

from derivation.motions.records.record import GRAVITY, Array
from derivation.structures.frame.confinement import core_concrete, cover_concrete
from derivation.structures.frame.sections import CONCRETE_WEIGHT_KN_M3, KPA_PER_MPA, Steel
from derivation.structures.wharf.soil import WATER_T_M3, Soil
from derivation.structures.wharf.wharf import Wharf

SECTION = 10
COVER_M = 0.075
CONFINEMENT = 1.2
_STRIPS, _BAR_ROWS = 10, 8
_LINK_KN_M = 1e7
# Half of the shaft's friction is reached at this slip, and half of the tip's bearing at this
# share of the diameter.
_SLIP_M, _TIP_SHARE = 0.002, 0.0125
_BEARING_FACTOR = 40.0
_EMBEDDED_POINTS = 3


def concrete_modulus_mpa(wharf: Wharf) -> float:
    return 4700 * math.sqrt(wharf.concrete_mpa)


def define_section(ops: Any, wharf: Wharf) -> None:
    """Strips of cover and core, and a ring of bars on the core's edge."""
    strength = wharf.concrete_mpa
    cover = cover_concrete(strength, concrete_modulus_mpa(wharf), 0.004, class_mpa=strength)
    # The report's piles are of Concrete01, which has no tension.
    for tag, one in enumerate((cover, core_concrete(cover, CONFINEMENT, 0.012)), SECTION):
        peak = -KPA_PER_MPA * one.strength_mpa
        points = (peak, -one.peak_strain, one.residual * peak, -one.last_strain)
        ops.uniaxialMaterial("Concrete01", tag, *points)
    Steel(wharf.steel_mpa, 200_000.0, 0.01, 0.12).define(ops, SECTION + 2)
    outer = wharf.pile_diameter_m / 2
    # Thinner towards the faces, where the compressed zone is.
    edges = -outer * np.cos(np.linspace(0, np.pi, _STRIPS + 1))
    whole, core = _strips(outer, edges), _strips(outer - COVER_M, edges)
    ops.section("Fiber", SECTION)
    for material, strips in enumerate((whole - core, core), SECTION):
        for area, moment in strips.T.tolist():
            if area > 0:
                ops.fiber(moment / area, 0.0, area, material)
    for row in range(_BAR_ROWS):
        y = (outer - COVER_M) * math.cos(math.pi * (row + 0.5) / _BAR_ROWS)
        ops.fiber(y, 0.0, wharf.steel_ratio * math.pi * outer**2 / _BAR_ROWS, SECTION + 2)


def _strips(radius: float, edges: Array) -> Array:
    """The area and first moment of a circle between each two edges."""
    y = edges.clip(-radius, radius)
    half = np.sqrt(radius**2 - y**2)
    return np.diff([y * half + radius**2 * np.arcsin(y / radius), -2 / 3 * half**3])


@dataclass(eq=False)
class Piles:
    """`above` and `below` list the sections on each side of the ground, as element and number."""

    soil: Soil
    tags: Iterator[int] = field(default_factory=lambda: count(1_000_000))
    heads: list[int] = field(default_factory=list)
    springs: list[int] = field(default_factory=list)
    above: list[tuple[int, int]] = field(default_factory=list)
    below: list[tuple[int, int]] = field(default_factory=list)

    def build(self) -> None:
        """Their weight goes to the current load pattern."""
        ops, wharf = self.soil.ops, self.soil.wharf
        define_section(ops, wharf)
        ops.geomTransf("PDelta", SECTION)
        ops.beamIntegration("Legendre", SECTION, SECTION, _EMBEDDED_POINTS)
        ops.uniaxialMaterial("Elastic", SECTION + 3, _LINK_KN_M)
        for row in range(wharf.pile_rows):
            self._pile(self.soil.mesh.line_at(row * wharf.bay_m))

    def strains(self) -> tuple[float, float, float]:
        """The greatest stretch of a bar above and below ground, and shortening of a face."""
        ops, radius = self.soil.ops, self.soil.wharf.pile_diameter_m / 2
        read = [ops.sectionDeformation(*place)[:2] for place in (*self.above, *self.below)]
        axial, curvature = np.array(read).T
        steel = axial + abs(curvature) * (radius - COVER_M)
        above, below = np.split(steel, [len(self.above)])
        return above.max(), below.max(), (abs(curvature) * radius - axial).max()

    def _pile(self, line: int) -> None:
        ops, wharf, mesh = self.soil.ops, self.soil.wharf, self.soil.mesh
        tied = mesh.y[line, mesh.tip :].tolist()
        heights: list[float] = []
        levels = {}
        for level, (low, high) in enumerate(pairwise(tied), mesh.tip):
            levels[level] = len(heights)
            # A hinge gathers in one element, so their length follows the pile and not the mesh.
            parts = math.ceil((high - low) / wharf.pile_diameter_m)
            heights += np.linspace(low, high, parts, endpoint=False).tolist()
        levels[mesh.top] = len(heights)
        heights += [tied[-1], wharf.freeboard_m]
        nodes = self._nodes(float(mesh.x[line]), heights)
        for ends in pairwise(nodes[:-1]):
            ops.element("dispBeamColumn", tag := next(self.tags), *ends, SECTION, SECTION)
            self.below += [(tag, point + 1) for point in range(_EMBEDDED_POINTS)]
        # The end section stands for a hinge, so its weight is kept near half a diameter.
        free_m, hinge_m = heights[-1] - heights[-2], wharf.pile_diameter_m / 2
        points = min(range(3, 11), key=lambda n: abs(free_m / (n * (n - 1)) - hinge_m))
        ops.beamIntegration("Lobatto", tag := next(self.tags), SECTION, points)
        ops.element("forceBeamColumn", tag, *nodes[-2:], SECTION, tag)
        self.above += [(tag, point + 1) for point in range(points)]
        self.heads.append(nodes[-1])
        self._springs(line, {level: nodes[at] for level, at in levels.items()})

    def _nodes(self, x: float, heights: list[float]) -> list[int]:
        ops, area = self.soil.ops, math.pi * self.soil.wharf.pile_diameter_m**2 / 4
        nodes = [next(self.tags) for _ in heights]
        ends = _midpoints(np.array(heights))
        lengths, submerged = np.diff(ends).tolist(), np.diff(ends.clip(max=0)).tolist()
        for node, y, length, wet in zip(nodes, heights, lengths, submerged, strict=True):
            mass = CONCRETE_WEIGHT_KN_M3 / GRAVITY * area * length
            ops.node(node, x, float(y), "-mass", mass, mass, 0.0)
            ops.load(node, 0.0, -GRAVITY * (mass - WATER_T_M3 * area * wet), 0.0)
        return nodes

    def _springs(self, line: int, nodes: dict[int, int]) -> None:
        """Shaft friction is K₀ σ′ tan φ, and the tip bears N_q σ′."""
        soil, ops, diameter = self.soil, self.soil.ops, self.soil.wharf.pile_diameter_m
        y, stress = soil.mesh.y[line], soil.overburden_kpa(line)
        for (level, node), ends in zip(
            nodes.items(), pairwise(_midpoints(y[list(nodes)])), strict=True
        ):
            friction = math.radians(soil.sand(level).friction_deg)
            shear = (
                (1 - math.sin(friction)) * math.tan(friction) * np.interp(np.mean(ends), y, stress)
            )
            shaft = float(shear * math.pi * diameter * (ends[1] - ends[0]))
            ops.uniaxialMaterial("TzSimple1", tag := next(self.tags), 2, shaft, _SLIP_M, 0.0)
            pair = (soil.mesh.tag(line, level), node)
            ops.element("zeroLength", tag, *pair, "-mat", SECTION + 3, tag, "-dir", 1, 2)
            self.springs.append(tag)
            if level == soil.mesh.tip:
                bearing = float(_BEARING_FACTOR * stress[level] * math.pi * diameter**2 / 4)
                tag = next(self.tags)
                ops.uniaxialMaterial("QzSimple1", tag, 2, bearing, _TIP_SHARE * diameter, 0.0, 0.0)
                ops.element("zeroLength", tag, *pair, "-mat", tag, "-dir", 2)
                self.springs.append(tag)


def _midpoints(heights: Array) -> Array:
    """The ends of the length that belongs to each node."""
    return np.concatenate([heights[:1], (heights[1:] + heights[:-1]) / 2, heights[-1:]])
