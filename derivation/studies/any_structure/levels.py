"""The intensities at which to analyse: from a pilot, and then along each record's IDA curve."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from catalog.errors import InvalidInputError, RunError
from derivation.analysis.runner import run_tasks
from derivation.motions.records import Record
from derivation.structures.excitation import Excitation
from derivation.structures.structure import Structure
from derivation.structures.tasks import Search, search
from derivation.studies.pipeline.analyses import levels_between, pilot_records

_PILOT_RECORDS, _PILOT_PGA_G, _PILOT_ANALYSES = 4, 0.1, 18
_HEADROOM = 1.5
_HUNT = 1.5
# How closely IDA brackets a state. Between two standing analyses it can also interpolate.
_AT_COLLAPSE, _STANDING = 1.07, 1.3


def pilot_levels(
    structure: Structure,
    records: Sequence[Record],
    recorded: np.ndarray,
    count: int,
    timeout_s: float | None,
) -> list[float]:
    """Levels from below where the mildest state is typically reached to beyond the most severe."""
    if count < 2:
        raise InvalidInputError(f"A fit needs two or more levels, not {count}.")
    limits = list(structure.thresholds.values())
    picked = pilot_records(records, _PILOT_RECORDS)
    tasks = [
        Search(structure.mechanics, _start(records[at]), structure.demand, limits[0], limits[-1])
        for at in picked
    ]
    timeout_s = timeout_s and _PILOT_ANALYSES * timeout_s
    outcomes = run_tasks(search, tasks, timeout_s=timeout_s, label="Pilot to choose the levels")
    if not any(outcome.values for outcome in outcomes):
        raise RunError(f"No analysis of the pilot gave a result. {outcomes[0].message}")
    if all(outcome.values.get("always", True) for outcome in outcomes):
        raise InvalidInputError(
            f"Even the faintest shaking takes {structure.demand} past {limits[0]:g}, or does not "
            "converge. Check the model, and the units of the thresholds."
        )

    def typical(name: str, limit: float) -> float:
        found = zip(outcomes, recorded[picked], strict=True)
        passed = [one.values[name] * value for one, value in found if one.values.get(name)]
        if not passed:
            state = "collapse" if math.isinf(limit) else f"{structure.demand} of {limit:g}"
            raise InvalidInputError(
                f"Not even a PGA of 25 g brings {state}. Check the thresholds, their units and "
                "the direction of shaking, or give the levels."
            )
        return float(np.exp(np.log(passed).mean()) / math.sqrt(2))

    bottom = typical("mildest", limits[0]) / _HEADROOM
    top = _HEADROOM * typical("severest", limits[-1])
    return levels_between(bottom, top, count)


def further_levels(curve: Mapping[float, float], thresholds: Sequence[float]) -> list[float]:
    """Where one record's IDA curve, of peak demand by level, needs more analyses.

    The demand is infinite where the structure did not stand.
    """
    levels = sorted(curve)
    wanted = set()
    for threshold in thresholds if levels else ():
        first = next((at for at, level in enumerate(levels) if curve[level] >= threshold), None)
        if first is None:
            wanted.add(levels[-1] * _HUNT)
        elif first == 0:
            wanted.add(levels[0] / _HUNT**2)
        else:
            low, high = levels[first - 1 : first + 1]
            if high / low > (_AT_COLLAPSE if math.isinf(curve[high]) else _STANDING):
                wanted.add(math.sqrt(low * high))
    return sorted({float(f"{level:.3g}") for level in wanted})


def _start(record: Record) -> Excitation:
    scale = _PILOT_PGA_G / float(abs(record.acceleration_g).max())
    return Excitation(record.acceleration_g, record.time_step_s, scale)
