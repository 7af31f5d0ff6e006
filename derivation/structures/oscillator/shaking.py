"""An oscillator, and one analysis of it."""

import math
from dataclasses import dataclass, field

import numpy as np

from catalog.errors import InvalidInputError
from derivation.structures.excitation import Excitation
from derivation.structures.oscillator.backbone import Backbone
from derivation.structures.oscillator.foundation import Soil
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.pinching import Pinching

# Central differences are stable from π steps a period. At 60 the period is 0.05 % short.
STEPS_PER_PERIOD = 60


@dataclass(frozen=True)
class Oscillator:
    """A unit mass on a backbone. `damping` is the ratio of critical at the fixed-base period."""

    backbone: Backbone
    damping: float
    hysteresis: Hysteresis | Pinching = field(default_factory=Hysteresis)
    soil: Soil | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.damping <= 0.5:
            raise InvalidInputError(
                f"Damping is a ratio from 0 to 0.5, such as 0.05 for 5 %, not {self.damping:g}."
            )

    @property
    def period_s(self) -> float:
        """The elastic period, on the soil if there is any."""
        return self.soil.period_s(self.backbone.period_s) if self.soil else self.backbone.period_s

    @property
    def viscosity(self) -> float:
        """The constant coefficient c/m, in 1/s."""
        return 2 * self.damping * 2 * math.pi / self.backbone.period_s


@dataclass(frozen=True, eq=False)
class Shaking:
    """One analysis: an oscillator under `scale` times a ground acceleration."""

    oscillator: Oscillator
    acceleration_g: np.ndarray
    time_step_s: float
    scale: float = 1.0

    @property
    def excitation(self) -> Excitation:
        return Excitation(self.acceleration_g, self.time_step_s, self.scale)

    @property
    def step_s(self) -> float:
        return self.excitation.step_s(self.oscillator.backbone.period_s / STEPS_PER_PERIOD)

    @property
    def steps(self) -> int:
        return math.ceil(self.excitation.duration_s(self.oscillator.period_s) / self.step_s)

    @property
    def ground_g(self) -> list[float]:
        return self.excitation.ground_g
