"""A building ready for analysis: its model, pushover and damage thresholds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError, RunError
from catalog.vocabulary import choose
from derivation.analysis.runner import Status, run_tasks
from derivation.structures.beam_stick.archetypes import (
    VARIANTS,
    Frame,
    Wall,
    prepare,
    restore,
    yield_drift,
)
from derivation.structures.beam_stick.events import Specimen
from derivation.structures.beam_stick.stick import Hysteresis, Stick
from derivation.structures.oscillator.backbone import Backbone
from derivation.structures.oscillator.inputs import default_thresholds

_TAXONOMIES = {"frame": "CR_LFINF_CDM_11_HEX_2", "wall": "CR_LWAL_CDN_HEX_4"}
_WALL_HYSTERESIS = Hysteresis(pinch=0.3)


@dataclass(frozen=True, eq=False, repr=False)
class Building:
    """`pushover` has the largest interstorey `drift` and the base `shear` over the weight."""

    kind: str
    hysteresis: int | None
    dimensions: Frame | Wall
    damping: float
    stick: Stick
    periods_s: tuple[float, ...]
    pushover: pd.DataFrame
    yield_drift: float

    @property
    def name(self) -> str:
        return f"infilled frame, model {self.hysteresis}" if self.hysteresis else "wall building"

    @property
    def degrades(self) -> bool:
        return self.stick.hysteresis.ductility_damage > 0

    @property
    def degrading_struts(self) -> bool:
        return self.stick.hysteresis.degrading_struts

    @property
    def taxonomy(self) -> str:
        return _TAXONOMIES[self.kind]

    @property
    def thresholds(self) -> dict[str, float]:
        """The drift ratio at which each state is reached (MEDiate Table 5-2)."""
        corners = self.yield_drift, self.dimensions.ductility * self.yield_drift
        return default_thresholds(Backbone(corners, (self.strength, self.strength)))

    @cached_property
    def strength(self) -> float:
        """The highest base shear over the weight, up to complete damage."""
        within = self.pushover["drift"] <= self.dimensions.ductility * self.yield_drift
        return float(self.pushover["shear"][within].max())

    @property
    def specimen(self) -> Specimen:
        first, *_, last = self.thresholds.values()
        # With mass-proportional damping alone, higher modes ring and the walls' peaks are erratic.
        low, high = (2 * math.pi / period for period in self.periods_s[:2])
        on_stiffness = 2 * self.damping / (low + high)
        return Specimen(self.stick, (low * high * on_stiffness, on_stiffness), first, last)

    def state_at(self, drift: float) -> int:
        """0 for intact, to 4 for complete damage."""
        return sum(drift >= limit for limit in self.thresholds.values())

    def summary(self) -> pd.Series:
        """The dimensions, and what follows from them."""
        found = {
            "damping": self.damping,
            "period_s": self.periods_s[0],
            "strength_over_weight": self.strength,
            "yield_drift": self.yield_drift,
        }
        return pd.Series(self.dimensions.to_dict() | found, name=self.name)

    def __repr__(self) -> str:
        return f"The {self.name}, of period {self.periods_s[0]:.3g} s"


def load_building(
    building: str = "frame",
    *,
    hysteresis: int | None = None,
    dimensions: Mapping[str, float] | None = None,
    damping: float = 0.05,
    degrading_struts: bool = False,
) -> Building:
    """The two-storey infilled `frame` or the four-storey `wall` building, analysed in OpenSees.

    `hysteresis` is the frame's model 1 to 4 of MEDiate Table 5-3, by default 3. `dimensions`
    replaces any of the assumed values that `summary` lists before the damping.

    In models 3 and 4 the columns degrade, and with `degrading_struts` the infill does so by the
    same factors. That is not the default, because the material wears at every reversal however
    small: with no member exempt, a frame that is just past yield can fall under any shaking.
    """
    kind = choose("building", building, _TAXONOMIES)
    if not 0 <= damping <= 0.2:
        raise InvalidInputError(f"Damping is a ratio from 0 to 0.2, such as 0.05, not {damping:g}.")
    if kind == "wall" and hysteresis is not None:
        raise InvalidInputError("Only the frame has hysteresis variants. Leave hysteresis out.")
    if kind == "frame" and (hysteresis := 3 if hysteresis is None else hysteresis) not in VARIANTS:
        raise InvalidInputError(f"The hysteresis is model 1, 2, 3 or 4, not {hysteresis}.")
    sizes = (Frame if kind == "frame" else Wall).from_dict(dimensions or {})
    rule = VARIANTS[hysteresis] if hysteresis else _WALL_HYSTERESIS
    can_degrade = isinstance(sizes, Frame) and sizes.infill_share > 0 and any(rule.damage)
    if degrading_struts and not can_degrade:
        raise InvalidInputError(
            "degrading_struts applies only to a frame with infill and hysteresis 3 or 4: no other "
            "building has struts that can degrade. Leave it out."
        )
    rule = replace(rule, degrading_struts=bool(degrading_struts))
    (outcome,) = run_tasks(prepare, [(sizes, rule)], label="Sections and pushover")
    if outcome.status is not Status.COMPLETED:
        raise RunError(f"The pushover {outcome.status}. {outcome.message} Run it again.")
    drift, shear = np.array(outcome.values["pushover"])
    return Building(
        kind,
        hysteresis,
        sizes,
        damping,
        restore(outcome.values["stick"]),
        tuple(outcome.values["periods"]),
        pd.DataFrame({"drift": drift, "shear": shear}),
        yield_drift(drift, shear, sizes.ductility),
    )
