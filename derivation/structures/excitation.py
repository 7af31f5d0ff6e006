"""A scaled ground motion, and the implicit time history of the current model under it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from derivation.analysis.opensees import load_opensees, run_transient
from derivation.analysis.runner import Status

TAG = 987_654_321  # of the series and the pattern; a user's model is unlikely to have taken it


@dataclass(frozen=True, eq=False)
class Excitation:
    """`scale` times a ground acceleration."""

    acceleration_g: np.ndarray
    time_step_s: float
    scale: float = 1.0

    @property
    def ground_g(self) -> list[float]:
        """The record from rest to rest, as the integration assumes."""
        return [0.0, *self.acceleration_g.tolist(), 0.0]

    def step_s(self, longest_s: float) -> float:
        """A whole fraction of the record's step, so that the integration hits each sample."""
        return self.time_step_s / max(1, math.ceil(self.time_step_s / longest_s))

    def duration_s(self, period_s: float) -> float:
        """The record and some free vibration, in which the peak may still come."""
        return len(self.acceleration_g) * self.time_step_s + max(2.0, 2 * period_s)

    def shake(
        self,
        collapsed: Callable[[], bool],
        *,
        gravity: float,
        period_s: float,
        longest_step_s: float,
        direction: int = 1,
    ) -> Status:
        """Move the supports of the current model. `gravity` is g in that model's units."""
        ops = load_opensees()
        series = ("-dt", self.time_step_s, "-values", *self.ground_g)
        ops.timeSeries("Path", TAG, *series, "-factor", gravity * self.scale)
        ops.pattern("UniformExcitation", TAG, direction, "-accel", TAG)
        duration_s, step_s = self.duration_s(period_s), self.step_s(longest_step_s)
        return run_transient(duration_s, step_s, collapsed=collapsed)
