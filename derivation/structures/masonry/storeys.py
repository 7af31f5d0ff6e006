"""A house as storey springs in OpenSees: its walls side by side, and P-Delta. Node k is floor k."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from derivation.analysis.opensees import Solver, new_model, run_transient
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import GRAVITY

_FREE_VIBRATION_S = 3.0
_FAR_M = 10.0
# OpenSees' Hysteretic material needs some strength at its last point.
_RESIDUAL = 1e-3


@dataclass(frozen=True, eq=False)
class Storey:
    """`walls` has a row for each: strength, yield and limit displacement, and hysteretic share.

    A wall holds its strength up to the limit and has lost it at twice that. The share that is not
    hysteretic unloads along the same curve, as a rocking wall does.
    """

    walls: np.ndarray
    mass_t: float
    weight_above_kn: float
    height_m: float

    @property
    def stiffness_kn_m(self) -> float:
        return float(
            (self.walls[:, 0] / self.walls[:, 1]).sum() - self.weight_above_kn / self.height_m
        )


@dataclass(frozen=True, eq=False)
class Shaking:
    """One analysis. The house has collapsed when a storey has moved by `collapse_m`."""

    storeys: tuple[Storey, ...]
    damping: float
    collapse_m: float
    acceleration_g: np.ndarray
    time_step_s: float
    scale: float
    step_s: float


def build(storeys: Sequence[Storey]) -> Any:
    """The model at rest. Material and element k are those of storey k."""
    ops = new_model(1, 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for floor, storey in enumerate(storeys, 1):
        ops.node(floor, 0.0, "-mass", storey.mass_t)
        _define_material(ops, floor, storey)
        ops.element("zeroLength", floor, floor - 1, floor, "-mat", floor, "-dir", 1)
    return ops


def shake(shaking: Shaking, watch: Callable[[], None] = lambda: None) -> Outcome:
    """`peak_m` is the largest storey displacement, and `storey` the number of that storey."""
    ops, floors = build(shaking.storeys), range(1, len(shaking.storeys) + 1)
    frequency = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    ops.rayleigh(2 * shaking.damping * frequency, 0.0, 0.0, 0.0)
    values = [0.0, *(shaking.acceleration_g * (shaking.scale * GRAVITY)).tolist(), 0.0]
    ops.timeSeries("Path", 1, "-dt", shaking.time_step_s, "-values", *values)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    peak, where = 0.0, 1

    def collapsed() -> bool:
        nonlocal peak, where
        watch()
        below = 0.0
        for floor in floors:
            above = ops.nodeDisp(floor, 1)
            if abs(above - below) > peak:
                peak, where = abs(above - below), floor
            below = above
        return peak >= shaking.collapse_m

    status = run_transient(
        len(values) * shaking.time_step_s + _FREE_VIBRATION_S,
        shaking.step_s,
        collapsed=collapsed,
        solver=Solver(iterations=12),
        constraints="Plain",
    )
    found = {"period_s": 2 * math.pi / frequency}
    if status is not Status.NOT_CONVERGED:
        found |= {"peak_m": min(peak, shaking.collapse_m), "storey": where}
    return Outcome(status, found)


def shake_each(shakings: Sequence[Shaking]) -> list[Outcome]:
    return [shake(shaking) for shaking in shakings]


def push(task: tuple[tuple[Storey, ...], np.ndarray]) -> Outcome:
    """`shears` in kN of each storey, moved alone through the given displacements."""
    storeys, displacements_m = task
    ops, shears = build(storeys), []
    for floor in range(1, len(storeys) + 1):
        ops.testUniaxialMaterial(floor)
        shears.append(
            [(ops.setStrain(one), ops.getStress())[1] for one in displacements_m.tolist()]
        )
    return Outcome(Status.COMPLETED, {"shears": shears})


def _define_material(ops: Any, tag: int, storey: Storey) -> None:
    """One material for the hysteretic share of each wall, and one for all that is elastic."""
    knots = np.unique([0.0, *storey.walls[:, 1:3].ravel(), *2 * storey.walls[:, 2], _FAR_M])
    elastic = -storey.weight_above_kn / storey.height_m * knots
    parts = [1000 * tag]
    for strength, at_yield, limit, share in storey.walls.tolist():
        corners = np.array([at_yield, limit, 2 * limit])
        forces = strength * np.array([1, 1, _RESIDUAL])
        elastic += (1 - share) * np.interp(knots, [0, *corners], [0, *forces])
        if share:
            parts.append(parts[-1] + 1)
            ahead = np.column_stack([share * forces, corners]).ravel()
            envelope = [*ahead.tolist(), *(-ahead).tolist()]
            ops.uniaxialMaterial("Hysteretic", parts[-1], *envelope, 1.0, 1.0, 0.0, 0.0, 0.0)
    strains, stresses = (np.append(-row[:0:-1], row).tolist() for row in (knots, elastic))
    ops.uniaxialMaterial(
        "ElasticMultiLinear", parts[0], 0.0, "-strain", *strains, "-stress", *stresses
    )
    ops.uniaxialMaterial("Parallel", tag, *parts)
