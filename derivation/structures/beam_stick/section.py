"""A bilinear moment-curvature law from the fibre analysis of a reinforced-concrete section."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import Solver, displacement_step, new_model, start_static

STEEL_MODULUS_KPA = 200e6
_COVER_M = 0.04
_PEAK_STRAIN = 0.002
# The analysis ends at the first of these strains.
_CRUSHING_STRAIN, _STEEL_STRAIN = 0.004, 0.03
_LEAST_HARDENING = 0.001


@dataclass(frozen=True)
class Section:
    """A rectangle bent about its width, with its steel in `layers` equal rows over the depth."""

    depth_m: float
    width_m: float
    steel_ratio: float
    layers: int
    concrete_kpa: float
    steel_kpa: float
    axial_kn: float

    @property
    def concrete_modulus_kpa(self) -> float:
        """The initial slope of Concrete02."""
        return 2 * self.concrete_kpa / _PEAK_STRAIN


@dataclass(frozen=True)
class Bilinear:
    """`hardening` is the slope after yield as a share of the slope before."""

    yield_knm: float
    stiffness_knm2: float
    hardening: float


def calibrate(section: Section) -> Bilinear:
    """Secant stiffness at first yield, then a line to the last point that keeps the area."""
    curvature, moment, first_yield = moment_curvature(section)
    stiffness = moment[first_yield] / curvature[first_yield]
    area, last, end = np.trapezoid(moment, curvature), curvature[-1], moment[-1]
    corner = (2 * area - end * last) / (stiffness * last - end)
    hardening = max((end / stiffness - corner) / (last - corner), _LEAST_HARDENING)
    # The same corner again, unless the section softens and the line had to be raised to level.
    corner = last - np.sqrt((last**2 - 2 * area / stiffness) / (1 - hardening))
    return Bilinear(float(stiffness * corner), float(stiffness), float(hardening))


def moment_curvature(section: Section) -> tuple[np.ndarray, np.ndarray, int]:
    """Curvatures, moments, and the index at which the outer bars yield."""
    ops, solver = _loaded(section), Solver(tolerance=1e-10)
    half, yield_strain = section.depth_m / 2, section.steel_kpa / STEEL_MODULUS_KPA
    bend = displacement_step(2, 3)
    points = [(0.0, 0.0, 0.0)]
    while solver.advance(bend, yield_strain / section.depth_m / 40):
        axial, curvature = ops.nodeDisp(2, 1), ops.nodeDisp(2, 3)
        steel = axial + curvature * (half - _COVER_M)
        points.append((curvature, ops.getLoadFactor(2), steel))
        if steel >= _STEEL_STRAIN or curvature * half - axial >= _CRUSHING_STRAIN:
            break
    curvatures, moments, strains = np.array(points).T
    if strains[-1] < 1.5 * yield_strain:
        raise InvalidInputError(
            f"A section of {section.depth_m:g} by {section.width_m:g} m under "
            f"{section.axial_kn:.0f} kN crushes before its steel has yielded, which this model "
            "cannot follow. Enlarge the section, or lower the floor load."
        )
    return curvatures, moments, int(np.argmax(strains >= yield_strain))


def _loaded(section: Section) -> Any:
    """The section under its axial force, with a unit moment ready to be scaled."""
    ops = new_model(2, 3)
    strength, half, side = section.concrete_kpa, section.depth_m / 2, section.width_m / 2
    concrete = (-strength, -_PEAK_STRAIN, -0.2 * strength, -0.02)
    ops.uniaxialMaterial("Concrete02", 1, *concrete, 0.1, 0.0, 1.0)  # cracked: no tension
    ops.uniaxialMaterial("Steel02", 2, section.steel_kpa, STEEL_MODULUS_KPA, 0.01, 18, 0.925, 0.15)
    ops.section("Fiber", 1)
    ops.patch("rect", 1, 60, 1, -half, -side, half, side)
    row_m2 = section.steel_ratio * section.depth_m * section.width_m / section.layers
    for place in np.linspace(_COVER_M - half, half - _COVER_M, section.layers).tolist():
        ops.fiber(place, 0.0, row_m2, 2)
    for node, fixity in ((1, (1, 1, 1)), (2, (0, 1, 0))):
        ops.node(node, 0.0, 0.0)
        ops.fix(node, *fixity)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -section.axial_kn, 0.0, 0.0)
    start_static(Solver(tolerance=1e-10), constraints="Plain", numberer="Plain")
    ops.analyze(1)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0.0, 0.0, 1.0)
    return ops
