"""The cloud of one building: its peak displacement under every record at every level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError
from catalog.measures import IntensityMeasure
from derivation.analysis.runner import Outcome
from derivation.motions.records import Record
from derivation.motions.sets import (
    LEVEL_COUNT,
    RECORD_SET,
    Records,
    checked_levels,
    draw_records,
    recorded_values,
    set_name,
    study_measures,
)
from derivation.motions.stripes import (
    SIMULATED,
    VS30,
    HazardInput,
    Stripes,
    read_hazard,
    select_stripes,
)
from derivation.structures.oscillator.building import Building
from derivation.structures.oscillator.response import peak_displacements
from derivation.structures.oscillator.shaking import Shaking
from derivation.studies.pipeline.analyses import (
    Analysed,
    count_ends,
    levels_between,
    pilot_records,
    require_results,
    scaled,
    tabulate,
)

_PILOT_RECORDS = 7
_PILOT_PGA_G = 0.005 * 2.0 ** np.arange(13)
# The outer levels lie this far beyond the typical capacities, so as to bracket the medians.
_HEADROOM = 1.3


@dataclass(frozen=True, eq=False, repr=False)
class Cloud(Analysed):
    """`analyses` has a row for each time history, and a column for each measure's label.

    The first of the `measures` is the model's; the others are there to compare with it. Without
    `levels` the records were used as recorded. `standard` says that records and levels are the
    default ones. With `stripes`, each level has its own records.
    """

    building: Building
    records: tuple[Record, ...]
    measures: tuple[IntensityMeasure, ...]
    levels: tuple[float, ...]
    analyses: pd.DataFrame
    record_set: str
    standard: bool
    stripes: Stripes | None = None

    @property
    def measure(self) -> IntensityMeasure:
        return self.measures[0]

    @property
    def record_count(self) -> int:
        """The number of records at a level."""
        return len(self.stripes.records[self.levels[0]] if self.stripes else self.records)

    def counts(self) -> pd.DataFrame:
        """How the analyses ended, at each level."""
        levels = self.analyses[self.measure.label] if self.levels else "as recorded"
        return count_ends(self.analyses.assign(level=levels), "level")

    def __repr__(self) -> str:
        return f"Cloud of {self.building.name}: {len(self.analyses)} time histories"


def analyse_cloud(
    building: Building,
    records: Records = RECORD_SET,
    *,
    record_count: int | None = None,
    seed: int = 0,
    im: str | IntensityMeasure = "AvgSa",
    levels: Sequence[float] | None = None,
    level_count: int = LEVEL_COUNT,
    hazard: HazardInput | None = None,
    vs30: float = VS30,
) -> Cloud:
    """Scale each record to each level of `im`, and run the time histories in worker processes.

    `records` is a bundled set, files, folders or records; `record_count` of them are drawn with
    `seed`, or all are used. `im` is AvgSa (Groningen's ten periods), SA (at the elastic period),
    PGA or another measure in full. With `levels` of None a pilot chooses `level_count` of them;
    with an empty list no record is scaled.

    A `hazard`, "loppersum" or rows of level, magnitude and distance in km, sets the levels, and
    `record_count` records are then selected for each. They may be "simulated".
    """
    choices = (record_count, levels is None, level_count, hazard is None)
    standard = set_name(records) == RECORD_SET and choices == (None, True, LEVEL_COUNT, True)
    simulated = isinstance(records, str) and records == SIMULATED
    measures, stripes = study_measures(building.oscillator.period_s, im), None
    if hazard is not None:
        if levels is not None:
            raise InvalidInputError("A hazard has its own levels. Give either it or `levels`.")
        site = read_hazard(hazard, measures[0])
        stripes = select_stripes(
            site, records, measures[0], vs30=vs30, count=record_count, seed=seed
        )
        motions = list(dict.fromkeys(one for some in stripes.records.values() for one in some))
        levels = list(stripes.records)
    elif simulated:
        raise InvalidInputError(
            "Records are simulated for a `hazard`, such as loppersum. Give one."
        )
    else:
        rescaled = levels is None or len(levels) > 0
        motions = draw_records(records, record_count, seed, rescaled=rescaled)
    recorded = recorded_values(motions, measures)
    if levels is None:
        levels = _pilot_levels(building, motions, recorded[:, 0], level_count)
    levels = checked_levels(levels)
    cases = [
        (record, values, level)
        for record, values in zip(motions, recorded, strict=True)
        for level in levels or [float(values[0])]
        if stripes is None or record in stripes.records[level]
    ]
    outcomes = _shake(building, [(record, level / values[0]) for record, values, level in cases])
    facts = [scaled(*case, measures) for case in cases]
    table = tabulate(facts, outcomes, lambda one: {"peak_m": one.values.get("peak_m", np.nan)})
    record_set = SIMULATED if simulated else set_name(records)
    return Cloud(
        building, tuple(motions), measures, tuple(levels), table, record_set, standard, stripes
    )


def _pilot_levels(
    building: Building, records: Sequence[Record], recorded: np.ndarray, count: int
) -> list[float]:
    """Levels from where the mildest state is typically reached to beyond the most severe.

    A few records are doubled in size again and again; each passes a threshold somewhere between
    the last size below it and the first above.
    """
    if count < 2:
        raise InvalidInputError(f"A regression needs two or more levels, not {count}.")
    some = max(_PILOT_RECORDS, len(records) // 6)  # a larger set is also more varied
    picked = pilot_records(records, some)
    scales = np.array([_PILOT_PGA_G / abs(records[at].acceleration_g).max() for at in picked])
    cases = [(records[at], scale) for at, row in zip(picked, scales, strict=True) for scale in row]
    outcomes = _shake(building, cases, label="Pilot to choose the levels")
    peaks = np.reshape([one.values.get("peak_m", np.nan) for one in outcomes], scales.shape)

    def typical(threshold: float) -> float:
        passed = peaks >= threshold
        passed[:, -1] = True
        first = scales[np.arange(len(picked)), passed.argmax(axis=1)] * recorded[picked]
        return float(np.exp(np.log(first).mean()) / np.sqrt(2))

    thresholds = list(building.thresholds_m.values())
    top = _HEADROOM * typical(thresholds[-1])
    return levels_between(typical(thresholds[0]) / _HEADROOM, top, count)


def _shake(
    building: Building, cases: Sequence[tuple[Record, float]], label: str = "Time histories"
) -> list[Outcome]:
    shakings = [
        Shaking(building.oscillator, record.acceleration_g, record.time_step_s, float(scale))
        for record, scale in cases
    ]
    return require_results(peak_displacements(shakings, label=label))
