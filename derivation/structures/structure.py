"""What a study needs to know of a structure, whatever its mechanics."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from catalog.model import Model
from derivation.structures.oscillator.building import Building
from derivation.structures.tasks import Mechanics


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """`thresholds` are values of `demand`, mildest first; an infinite one is collapse alone.

    `pushover` has the columns displacement, coefficient (of base shear) and demand, and
    `capacity` the points that it should follow. `identity` is all that tells this structure
    from another, `inputs` the hash of each file behind it, and `fields` go to its model.
    `building` is the one that it was calibrated to, if any.
    """

    name: str
    study: str
    mechanics: Mechanics
    period_s: float
    demand: str
    thresholds: dict[str, float]
    pushover: pd.DataFrame
    displacement_label: str
    identity: Any
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    capacity: tuple[tuple[float, float], ...] = ()
    fields: dict[str, Any] = field(default_factory=dict)
    judgements: dict[str, tuple[str, str]] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)
    published: Model | None = None
    building: Building | None = None

    def with_yield(self, heading: str) -> str:
        return self.building.with_yield(heading) if self.building else heading

    def __repr__(self) -> str:
        return f"{self.name}: period {self.period_s:.3g} s, {self.demand} at {self.thresholds}"
