"""Which earthquakes and floods to apply, so that few analyses fill every initial state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from catalog.errors import RunError
from derivation.analysis.runner import Status, run_tasks
from derivation.motions.intensity import compute
from derivation.motions.records import Record
from derivation.structures.beam_stick.building import Building
from derivation.structures.beam_stick.events import Earthquake, Event
from derivation.structures.beam_stick.limits import (
    DEEPEST_M,
    Aim,
    Search,
    find_depths,
    find_shaking,
)
from derivation.structures.beam_stick.water import Flood
from derivation.studies.pipeline.analyses import run

ENOUGH_HISTORIES = 10
_VELOCITY_COUNT = 10
# The ranges reach this far around the PGA at which the building typically yields or fails.
_FIRST_LOW, _SECOND_LOW, _HIGH = 0.35, 0.12, 1.6
# Past yield, a degrading frame can be left with next to no strength.
_WORN_LOW = 0.005
_MODAL_MASS = 0.8
_DEPTH_HEADROOM = 1.3


@dataclass(frozen=True)
class Draw:
    """An event, and the columns that describe it."""

    event: Event
    columns: dict[str, Any]


Pool = list[tuple[Draw, float]]
"""Earthquakes, each with the share of all records and scales that it stands for."""


def limit_depths(
    building: Building, velocities: tuple[float, float], hydrostatic: float
) -> pd.DataFrame:
    """The depth in m that brings each state, in still water and at velocities over the range."""
    speeds = [0.0, *np.linspace(*velocities, _VELOCITY_COUNT).tolist()]
    drifts = tuple(building.thresholds.values())
    searches = [Search(building.specimen, drifts, speed, hydrostatic) for speed in speeds]
    outcomes = run_tasks(find_depths, searches, label="Flood depths that bring each state")
    if lost := [one for one in outcomes if one.status is not Status.COMPLETED]:
        raise RunError(f"The search for flood depths ended as {lost[0].status}. {lost[0].message}")
    index = pd.Index(speeds, name="velocity_m_s")
    return pd.DataFrame([one.values["depths"] for one in outcomes], index, [*building.thresholds])


def pga_ranges(building: Building, records: Sequence[Record]) -> list[tuple[float, float]]:
    """Before and after yield, from the strength and the records' mean amplification."""
    measure = f"SA({building.periods_s[0]:.2f})"
    ratios = [compute(record, measure) / compute(record, "PGA") for record in records]
    at_yield = building.strength / _MODAL_MASS / np.exp(np.mean(np.log(ratios)))
    high = float(f"{_HIGH * building.dimensions.ductility * at_yield:.2g}")
    shares = _FIRST_LOW, _WORN_LOW if building.degrades else _SECOND_LOW
    return [(float(f"{share * at_yield:.2g}"), high) for share in shares]


def deepest_m(limits: pd.DataFrame) -> float:
    """The top of the sampled depths: some way above any at which the building still stands."""
    return float(min(DEEPEST_M, np.ceil(_DEPTH_HEADROOM * limits.iloc[1:, -1].max())))


def earthquakes(
    shares: np.ndarray, records: Sequence[Record], pga_g: tuple[float, float], step_s: float
) -> list[Draw]:
    """From rows of two numbers in [0, 1): a record in either direction, and a log-uniform PGA."""
    draws = []
    for which, level in shares.tolist():
        index, flipped = divmod(int(which * 2 * len(records)), 2)
        record, pga = records[index], pga_g[0] * (pga_g[1] / pga_g[0]) ** level
        scale = (-1) ** flipped * pga / float(np.abs(record.acceleration_g).max())
        event = Earthquake(record.acceleration_g, record.time_step_s, scale, step_s)
        draws.append(Draw(event, {"record": record.name, "scale": scale, "pga_g": pga}))
    return draws


def floods(
    shares: np.ndarray, limits: pd.DataFrame, hydrostatic: float, *, worn: bool = False
) -> list[Draw]:
    """Uniform in depth and velocity, as in the report; on a `worn` frame, in the root of depth."""
    depths = deepest_m(limits) * (1 - shares[:, 0]) ** (2 if worn else 1)
    speeds = np.interp(shares[:, 1], [0, 1], limits.index[[1, -1]])
    return [_flood(*pair, hydrostatic) for pair in zip(depths, speeds, strict=True)]


def damaging_floods(shares: np.ndarray, limits: pd.DataFrame, hydrostatic: float) -> list[Draw]:
    """Aimed by the first share at slight, moderate or extensive damage.

    A uniform flood seldom leaves these states. Floods chosen by their outcome would bias a
    surface, so these serve only to give the second event its initial state.
    """
    moving = limits.iloc[1:]
    if np.isfinite(moving.iloc[:, -1]).any():
        moving = moving[np.isfinite(moving.iloc[:, -1])]
    draws = []
    for damage, which in shares.tolist():
        row = int(which * len(moving))
        depth = np.interp(3 * damage, range(4), moving.iloc[row].clip(upper=DEEPEST_M))
        draws.append(_flood(depth, moving.index[row], hydrostatic))
    return draws


def histories(
    building: Building,
    ended: Sequence[tuple[Draw, float]],
    draw: Callable[[np.ndarray], list[Draw]],
    searches: int,
) -> list[Pool]:
    """The earthquakes that leave slight, moderate and extensive damage.

    They are the single ones that `ended` so. Where those are few, as on a frame that degrades fast,
    so many `searches` scale a record each. `draw` is `earthquakes` with all but its shares given.
    """
    pools = {aim: [(one, 1 / len(ended)) for one, end in ended if end == aim] for aim in (1, 2, 3)}
    if short := [aim for aim, pool in pools.items() if len(pool) < ENOUGH_HISTORIES]:
        picks, aims = ((np.arange(searches) + 0.5) / searches).tolist(), []
        for which in picks:
            low, high = (one.event for one in draw(np.array([[which, 0], [which, 1]])))
            assert isinstance(low, Earthquake) and isinstance(high, Earthquake)
            drift = building.thresholds["extensive"]
            aims.append(Aim(building.specimen, low, high.scale / low.scale, drift))
        outcomes = run(find_shaking, aims, label="Earthquakes that bring each state")
        for (which, outcome), aim in product(zip(picks, outcomes, strict=True), short):
            # A late hit marks a narrow range, on the verge of collapse, and must count for little.
            for step, (level, drift) in enumerate(outcome.values.get("tried", [])):
                if building.state_at(drift) == aim:
                    pools[aim].append((draw(np.array([[which, level]]))[0], 0.5**step / searches))
                    break
    return list(pools.values())


def damaging_earthquakes(shares: np.ndarray, pools: Sequence[Pool]) -> list[Draw]:
    """Repeats of the earthquakes that left the state aimed at; none if none did.

    The first share chooses slight, moderate or extensive damage, as for floods.
    """
    draws = []
    for damage, which in shares.tolist():
        if pool := pools[int(3 * damage)]:
            ends = np.cumsum([weight for _, weight in pool])
            draws.append(pool[int(np.searchsorted(ends, which * ends[-1]))][0])
    return draws


def _flood(depth_m: Any, velocity_m_s: Any, hydrostatic: float) -> Draw:
    flood = Flood(float(depth_m), float(velocity_m_s), hydrostatic)
    return Draw(flood, {"depth_m": flood.depth_m, "velocity_m_s": flood.velocity_m_s})
