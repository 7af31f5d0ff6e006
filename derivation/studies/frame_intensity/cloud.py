"""The frame under pairs of horizontal components: demands, collapses and all 22 measures."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError
from catalog.measures import IntensityMeasure
from derivation.analysis.runner import Outcome, Status
from derivation.motions import preparation as motions
from derivation.motions.records import RecordPair, esrm20, pair_records
from derivation.motions.records.copies import without_copies
from derivation.motions.selection import select_cloud
from derivation.motions.sets import Records
from derivation.structures.frame.history import Shaking, shake
from derivation.structures.frame.reference import Building
from derivation.studies.frame_intensity.measures import define_measures, measure_pairs
from derivation.studies.pipeline.analyses import Analysed, run, tabulate
from derivation.studies.pipeline.delivery import quietly

# Section 5.
DRIFTS = {"IO": 0.007, "DL": 0.01, "LS": 0.03, "CP": 0.04, "C": 0.07}
ACCELERATIONS_G = {"IO": 0.45, "DL": 0.55, "LS": 0.65, "CP": 0.75, "C": 1.5}
# The report inspects an analysis that fails before it calls it a collapse; this drift stands in.
INSPECTED_DRIFT = DRIFTS["LS"]

FEWEST_PAIRS = 8
LEAST_END = 0.9
_SELECTED_BY = "AvgSa_GM"


@dataclass(frozen=True, eq=False, repr=False)
class Cloud(Analysed):
    """`analyses` has a row for each of the scaled `records`, and a column for each measure."""

    building: Building
    records: tuple[RecordPair, ...]
    measures: dict[str, IntensityMeasure]
    analyses: pd.DataFrame
    settings: motions.Settings

    @property
    def usable(self) -> pd.DataFrame:
        """The analyses that completed, or that the study's rules call a collapse."""
        rows = self.analyses
        return rows[(rows["status"] == Status.COMPLETED) | (rows["collapse"] != "")]

    def counts(self) -> pd.DataFrame:
        """How the analyses ended, and by which criterion they count as collapses."""
        return self.analyses.value_counts(["status", "collapse"]).to_frame("analyses")

    def __repr__(self) -> str:
        return f"Cloud of {len(self.analyses)} two-component time histories"


def analyse_cloud(
    building: Building,
    records: Records = "p695",
    *,
    record_count: int | None = None,
    longest_s: float | None = None,
    scale_limits: tuple[float, float] = (0.5, 4.0),
    seed: int = 0,
    time_step_s: float = 0.02,
    trim: bool = True,
) -> Cloud:
    """Select `record_count` pairs (default: all) by the rules of section 6, and shake the frame.

    A quarter are scaled, within `scale_limits`, beyond the collapse that the pushovers suggest.
    With `trim`, each is cut to its strong phase; its measures are still those of the whole record.
    `longest_s` leaves out pairs of a longer significant duration.
    """
    motions.require_time_step(time_step_s)
    components, record_set = motions.record_set(records)
    if all(map(esrm20.holds, components)):
        raise InvalidInputError(
            "This study needs both horizontal components of each recording, and ESRM20's records "
            "are single ones that state no origin. Use p695, or pairs of your own."
        )
    pool = list({pair.sha256: pair for pair in pair_records(components)}.values())
    pool = motions.no_longer_than(without_copies(pool), longest_s)
    count = len(pool) if record_count is None else record_count
    if not FEWEST_PAIRS <= count <= len(pool):
        raise InvalidInputError(
            f"A cloud needs {FEWEST_PAIRS} or more pairs of horizontal components. "
            f"{count} were asked for, and the records make {len(pool)}."
        )
    measures = define_measures(*building.mean_periods_s)
    pairs = _select(building, pool, measures[_SELECTED_BY], count, scale_limits, seed)
    tasks = [shaking(building, pair, time_step_s, trim) for pair in pairs]
    outcomes = run(shake, tasks, also=lambda outcome: bool(collapse_criterion(outcome)))
    rows = tabulate(map(_facts, pairs), outcomes, _demands).join(
        measure_pairs(pairs, measures, seed)
    )
    settings = motions.Settings(record_set, longest_s, time_step_s, trim)
    return Cloud(building, tuple(pairs), measures, rows, settings)


def shaking(building: Building, pair: RecordPair, step_s: float, trim: bool) -> Shaking:
    """The first component acts along x."""
    ground_g = motions.resampled(pair, step_s)
    if trim:
        ground_g = motions.strong_phase(ground_g, step_s, building.mean_periods_s[0], LEAST_END)
    return Shaking(building.damped, (ground_g,), step_s, DRIFTS["C"])


def collapse_criterion(outcome: Outcome) -> str:
    """Which of section 5's criteria an analysis meets; empty if none."""
    if not outcome.values:
        return ""
    demands = outcome.values["shocks"][0]
    failed = outcome.status is Status.NOT_CONVERGED and demands["drift"] >= INSPECTED_DRIFT
    return "no convergence" if failed else str(demands["cause"])


def _select(
    building: Building,
    pool: list[RecordPair],
    measure: IntensityMeasure,
    count: int,
    scale_limits: tuple[float, float],
    seed: int,
) -> list[RecordPair]:
    sizes = np.array(list(Counter(pair.first.event or pair.name for pair in pool).values()))
    fewest = next(n for n in range(1, count + 1) if np.minimum(sizes, n).sum() >= count)
    # The rules are checked again on what really happened, and any breach goes with the model.
    with quietly():
        selection = select_cloud(
            pool,
            measure,
            count=count,
            capacity=building.collapse_estimate_g(DRIFTS["C"]),
            scale_limits=(scale_limits[0], scale_limits[1]),
            event_share=max(0.1, fewest / count),
            seed=seed,
        )
    return [pair for pair in selection.records if isinstance(pair, RecordPair)]


def _facts(pair: RecordPair) -> dict[str, object]:
    names = ("scale", "magnitude", "distance_km", "vs30")
    return {"record": pair.name, **{name: getattr(pair.first, name) for name in names}}


def _demands(outcome: Outcome) -> dict[str, object]:
    peaks = outcome.values.get("shocks", [{}])[0]
    demands = {name: peaks.get(name, np.nan) for name in ("drift", "acceleration_g")}
    return {"collapse": collapse_criterion(outcome), **demands}
