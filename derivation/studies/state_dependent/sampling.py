"""Which earthquakes and floods to apply, so that few analyses fill every initial state."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from catalog.errors import RunError
from derivation.analysis.runner import Status, run_tasks
from derivation.motions.intensity import compute
from derivation.motions.records import Record
from derivation.structures.beam_stick.building import Building
from derivation.structures.beam_stick.events import Earthquake, Event
from derivation.structures.beam_stick.limits import DEEPEST_M, Search, find_depths
from derivation.structures.beam_stick.water import Flood

_VELOCITY_COUNT = 10
# The ranges reach this far around the PGA at which the building typically yields or fails.
_FIRST_LOW, _SECOND_LOW, _HIGH = 0.35, 0.12, 1.6
_MODAL_MASS = 0.8
_DEPTH_HEADROOM = 1.3


@dataclass(frozen=True)
class Draw:
    """An event, and the columns that describe it."""

    event: Event
    columns: dict[str, Any]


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
    """For first and second earthquakes, from the strength and the records' mean amplification."""
    measure = f"SA({building.periods_s[0]:.2f})"
    ratios = [compute(record, measure) / compute(record, "PGA") for record in records]
    at_yield = building.strength / _MODAL_MASS / np.exp(np.mean(np.log(ratios)))
    high = float(f"{_HIGH * building.dimensions.ductility * at_yield:.2g}")
    return [(float(f"{share * at_yield:.2g}"), high) for share in (_FIRST_LOW, _SECOND_LOW)]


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


def floods(shares: np.ndarray, limits: pd.DataFrame, hydrostatic: float) -> list[Draw]:
    """Uniform in depth and velocity, as in the report."""
    depths = deepest_m(limits) * (1 - shares[:, 0])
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


def damaging_earthquakes(shares: np.ndarray, ended: Sequence[tuple[Draw, float]]) -> list[Draw]:
    """Repeats of the single earthquakes that left the state aimed at; none if none did.

    The first share chooses slight, moderate or extensive damage, as for floods.
    """
    pools = [[draw for draw, state in ended if state == aim] for aim in range(1, 4)]
    chosen = ((pools[int(3 * damage)], which) for damage, which in shares.tolist())
    return [pool[int(which * len(pool))] for pool, which in chosen if pool]


def _flood(depth_m: Any, velocity_m_s: Any, hydrostatic: float) -> Draw:
    flood = Flood(float(depth_m), float(velocity_m_s), hydrostatic)
    return Draw(flood, {"depth_m": flood.depth_m, "velocity_m_s": flood.velocity_m_s})
