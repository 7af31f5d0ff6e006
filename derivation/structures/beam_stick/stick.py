"""A building as one line of beam-columns with distributed plasticity, in OpenSees.

Node k is floor k, node 0 the ground, and element k the columns or walls of storey k together.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import Solver, displacement_step, new_model, start_static
from derivation.motions.records import GRAVITY
from derivation.structures.beam_stick.section import Bilinear

INFILL, _BEAMS, _AXIAL, _ANCHOR = 100, 200, 300, 400
_GAUSS_LOBATTO_POINTS = 4
# Struts that act only in compression leave a gap when the drift reverses.
_INFILL_PINCH = (0.8, 0.2)


@dataclass(frozen=True)
class Hysteresis:
    """The parameters pinchY, damage1 and damage2 of OpenSees' Hysteretic material.

    They are those of the columns or walls. With `degrading_struts`, the infill has the last two.
    """

    pinch: float
    ductility_damage: float = 0.0
    energy_damage: float = 0.0
    degrading_struts: bool = False

    @property
    def damage(self) -> tuple[float, float]:
        return self.ductility_damage, self.energy_damage


@dataclass(frozen=True)
class Stick:
    """Every quantity is the sum over the building's frames or walls.

    `beams_knm` is the beams' resistance to a unit rotation of a floor's joints. The infill of each
    storey reaches `infill_kn` at `infill_drift`. `width_m` is the façade that a flood meets.
    """

    storeys: tuple[Bilinear, ...]
    storey_height_m: float
    floor_mass_t: float
    axial_stiffness_kn: float
    width_m: float
    hysteresis: Hysteresis
    beams_knm: float = 0.0
    infill_kn: float = 0.0
    infill_drift: float = 0.0

    @property
    def floors(self) -> range:
        return range(1, len(self.storeys) + 1)

    @property
    def weight_kn(self) -> float:
        return len(self.storeys) * self.floor_mass_t * GRAVITY


def build(stick: Stick) -> Any:
    """The model under its own weight, with a static analysis in place."""
    ops = new_model(2, 3)
    ops.node(0, 0.0, 0.0)
    ops.fix(0, 1, 1, 1)
    ops.geomTransf("PDelta", 1)
    ops.uniaxialMaterial("Elastic", _AXIAL, stick.axial_stiffness_kn)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for floor, law in zip(stick.floors, stick.storeys, strict=True):
        ops.node(floor, 0.0, floor * stick.storey_height_m, "-mass", stick.floor_mass_t, 0.0, 0.0)
        ops.load(floor, 0.0, -stick.floor_mass_t * GRAVITY, 0.0)
        _add_columns(ops, floor, law, stick.hysteresis)
        if stick.beams_knm:
            _add_beams(ops, floor, stick)
        if stick.infill_kn:
            _add_infill(ops, floor, stick)
    start_static(Solver(), constraints="Plain", numberer="Plain")
    ops.analyze(1)
    return ops


def periods(stick: Stick) -> list[float]:
    """The periods in s under gravity, longest first."""
    squares = build(stick).eigen("-fullGenLapack", len(stick.storeys))
    if min(squares) <= 0:
        raise InvalidInputError("The building buckles under its own weight. Enlarge its sections.")
    return [2 * math.pi / math.sqrt(square) for square in squares]


def largest_drift(ops: Any, stick: Stick) -> float:
    """The largest interstorey drift ratio now."""
    largest = below = 0.0
    for floor in stick.floors:
        above = ops.nodeDisp(floor, 1)
        largest, below = max(largest, abs(above - below)), above
    return largest / stick.storey_height_m


def push(ops: Any, stick: Stick, up_to_drift: float, step_m: float) -> np.ndarray:
    """Push the present model under forces that grow with height.

    Rows are the largest drift ratio and the base shear over the weight.
    """
    ops.setTime(0.0)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    for floor in stick.floors:
        ops.load(floor, stick.weight_kn * floor / sum(stick.floors), 0.0, 0.0)
    solver, step = Solver(), displacement_step(stick.floors[-1], 1)
    start_static(solver, constraints="Plain", numberer="Plain")
    points = [(largest_drift(ops, stick), 0.0)]
    while points[-1][0] < up_to_drift and solver.advance(step, step_m):
        points.append((largest_drift(ops, stick), ops.getLoadFactor(2)))
    return np.array(points).T


def _add_columns(ops: Any, floor: int, law: Bilinear, rule: Hysteresis) -> None:
    curvature = law.yield_knm / law.stiffness_knm2
    # The material goes on along the second branch. The ductility of its end, 20, matters only as
    # the measure of energy for damage2.
    envelope = [law.yield_knm, curvature, law.yield_knm * (1 + 19 * law.hardening), 20 * curvature]
    ops.uniaxialMaterial("Hysteretic", floor, *_both_ways(envelope), 1.0, rule.pinch, *rule.damage)
    ops.section("Aggregator", floor, _AXIAL, "P", floor, "Mz")
    ops.beamIntegration("Lobatto", floor, floor, _GAUSS_LOBATTO_POINTS)
    ops.element("forceBeamColumn", floor, floor - 1, floor, 1, floor)


def _add_beams(ops: Any, floor: int, stick: Stick) -> None:
    ops.node(_ANCHOR + floor, 0.0, floor * stick.storey_height_m)
    ops.fix(_ANCHOR + floor, 1, 1, 1)
    tag = _BEAMS + floor
    ops.uniaxialMaterial("Elastic", tag, stick.beams_knm)
    ops.element("zeroLength", tag, _ANCHOR + floor, floor, "-mat", tag, "-dir", 3, "-doRayleigh", 1)


def _add_infill(ops: Any, floor: int, stick: Stick) -> None:
    """Only the struts' horizontal force: in a frame their vertical one goes down the columns."""
    tag, reach_m = INFILL + floor, stick.infill_drift * stick.storey_height_m
    envelope = [stick.infill_kn, reach_m, stick.infill_kn, 20 * reach_m]
    damage = stick.hysteresis.damage if stick.hysteresis.degrading_struts else (0.0, 0.0)
    ops.uniaxialMaterial("Hysteretic", tag, *_both_ways(envelope), *_INFILL_PINCH, *damage)
    ops.element("zeroLength", tag, floor - 1, floor, "-mat", tag, "-dir", 1, "-doRayleigh", 1)


def _both_ways(envelope: list[float]) -> list[float]:
    return [*envelope, *(-value for value in envelope)]
