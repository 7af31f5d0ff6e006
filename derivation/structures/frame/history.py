"""A frame under one shock or several: peak drift, floor acceleration and dissipated energy."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from derivation.analysis.opensees import run_transient
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records.record import GRAVITY, Array
from derivation.structures.frame.frame import Frame
from derivation.structures.frame.model import DYNAMIC_TOLERANCE, FrameModel, build
from derivation.structures.frame.statics import half_reach

_FIRST_PATTERN = 10
# No column is near its limits below this drift, and reading them all costs time.
_WATCHED_DRIFT = 0.005
# Newmark's method with these constants takes 30 % off a vibration in each sixth of a period.
_DISSIPATIVE = ("Newmark", 1.5, 1.0)
_SETTLING_STEPS = 24
_TIGHTER = 0.25


@dataclass(frozen=True, eq=False)
class Shaking:
    """Each shock has a row of accelerations in g for each direction, `step_s` apart.

    The frame collapses at `collapse_drift`; or, if it has rotation limits, when half of a
    storey's columns reach them; or, if it has none, when a column's core crushes or a bar breaks.
    With a `settling_period_s` it is brought to rest after each shock, and its energy is measured.
    `tolerance` is the unbalance that ends a step, as a share of its weight.
    """

    frame: Frame
    shocks: tuple[Array, ...]
    step_s: float
    collapse_drift: float
    settling_period_s: float | None = None
    tolerance: float = DYNAMIC_TOLERANCE


def shake(task: Shaking) -> Outcome:
    """`shocks` holds the demands of each shock that began. Only the last can have ended badly.

    A failure to converge may hide a collapse, so it is repeated once with a tighter tolerance.
    """
    outcome = _shake(task)
    if outcome.status is Status.NOT_CONVERGED:
        return _shake(replace(task, tolerance=_TIGHTER * task.tolerance))
    return outcome


def _shake(task: Shaking) -> Outcome:
    model = build(task.frame)
    model.apply_gravity()
    shocks, status = [], Status.COMPLETED
    for ground_g in task.shocks:
        status, demands = apply_shock(model, task, ground_g)
        shocks.append(demands)
        if status is not Status.COMPLETED:
            break
    return Outcome(status, {"shocks": shocks})


def apply_shock(model: FrameModel, task: Shaking, ground_g: Array) -> tuple[Status, dict[str, Any]]:
    """Shake the model from its present state."""
    ops, watch = model.ops, Watch(model, task, ground_g)
    of_mass, of_stiffness = task.frame.rayleigh
    ops.rayleigh(of_mass, 0.0, 0.0, of_stiffness)
    ops.setTime(0.0)
    for direction, row in enumerate(ground_g):
        tag, series = _FIRST_PATTERN + direction, ("-dt", task.step_s, "-values", *row.tolist())
        ops.timeSeries("Path", tag, *series, "-factor", GRAVITY)
        ops.pattern("UniformExcitation", tag, direction + 1, "-accel", tag)
    # A weak shock must not pass for an unbalance that may be left.
    tolerance = task.tolerance * min(1.0, 2 * float(np.abs(ground_g).max()) + 1e-4)
    options: dict[str, Any] = {"system": model.system, "constraints": model.constraints}
    options |= {"solver": model.solver(tolerance), "collapsed": watch}
    status = run_transient((ground_g.shape[1] - 1) * task.step_s, task.step_s, **options)
    for tag in range(_FIRST_PATTERN, _FIRST_PATTERN + len(ground_g)):
        ops.remove("loadPattern", tag)
        ops.remove("timeSeries", tag)
    acceleration_g = watch.acceleration_g
    if status is Status.COMPLETED and task.settling_period_s:
        step_s = task.settling_period_s / 6
        status = run_transient(_SETTLING_STEPS * step_s, step_s, integrator=_DISSIPATIVE, **options)
    demands = {"drift": watch.drift, "acceleration_g": acceleration_g, "cause": watch.cause}
    return status, demands | ({"energy_kj": watch.work_kj} if task.settling_period_s else {})


class Watch:
    """Called after each step: keeps the peaks and the members' work, and tells a collapse."""

    def __init__(self, model: FrameModel, task: Shaking, ground_g: Array) -> None:
        self.model, self.task, self.ground_g = model, task, ground_g
        self.times = np.arange(ground_g.shape[1]) * task.step_s
        self.drift = self.acceleration_g = self.work_kj = 0.0
        self.cause = ""
        self._members = self._read_members()

    def __call__(self) -> bool:
        model, time = self.model, self.model.ops.getTime()
        ground = [np.interp(time, self.times, row, right=0) for row in self.ground_g]
        floors = model.at_floors(model.ops.nodeAccel) / GRAVITY + ground
        self.acceleration_g = max(self.acceleration_g, float((floors**2).sum(axis=1).max() ** 0.5))
        drifts = model.drifts()
        self.drift = max(self.drift, float(drifts.max()))
        if self.task.settling_period_s:
            (force, moved), self._members = self._members, self._read_members()
            self.work_kj += float(np.vdot(self._members[0] + force, self._members[1] - moved)) / 2
        self.cause = self._collapse(drifts)
        return bool(self.cause)

    def _read_members(self) -> tuple[Array, Array]:
        return self.model.basic("basicForce"), self.model.basic("basicDeformation")

    def _collapse(self, drifts: Array) -> str:
        model, limits = self.model, self.task.frame.rotation_limits
        if not drifts.max() < self.task.collapse_drift:
            return "drift"
        if drifts.max() < _WATCHED_DRIFT:
            return ""
        if limits:
            near = np.flatnonzero(drifts > np.min(limits) / 2).tolist()
            failed = any(half_reach(model.rotation_use(storey)) >= 1 for storey in near)
            return "storey mechanism" if failed else ""
        use = model.strain_use()
        return next((limit for limit in ("crushing", "fracture") if use[limit] >= 1), "")
