"""The frame at each corrosion under the same sequences of two shocks (section 6.2.1.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError
from derivation.analysis.runner import Outcome, Status
from derivation.motions import preparation as motions
from derivation.motions.records import Motion, Record
from derivation.motions.records.copies import without_copies
from derivation.motions.records.record import Array, leading
from derivation.motions.selection import SequenceSelection, select_sequences
from derivation.motions.sets import Records
from derivation.structures.frame.corroded import COLLAPSE_DRIFT, Building
from derivation.structures.frame.history import Shaking, shake
from derivation.studies.pipeline.analyses import (
    Analysed,
    count_ends,
    run,
    tabulate,
)

FEWEST_SEQUENCES = 9
# Energy keeps adding up after the peak, so more of the tail is kept than a drift would need.
LEAST_END = 0.95
_MOST_BINS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Sequences(Analysed):
    """`analyses` has a row for each corrosion and sequence. `collapsed_in` is 0, 1 or 2.

    `records` are the components used, as recorded.
    """

    building: Building
    selection: SequenceSelection
    records: tuple[Record, ...]
    analyses: pd.DataFrame
    settings: motions.Settings
    free_periods: float

    @property
    def corrosion_mm(self) -> list[float]:
        return sorted(set(self.analyses["corrosion_mm"].tolist()))

    def counts(self) -> pd.DataFrame:
        """How the analyses ended at each corrosion, and in which shock the frame collapsed."""
        rows = self.analyses
        ends = {f"in shock {shock}": rows["collapsed_in"] == shock for shock in (1, 2)}
        shocks = pd.DataFrame(ends).groupby(rows["corrosion_mm"]).sum()
        return count_ends(rows, "corrosion_mm").join(shocks)

    def __repr__(self) -> str:
        return f"{len(self.analyses)} analyses of two shocks each"


def analyse_sequences(
    building: Building,
    records: Records = "p695",
    *,
    corrosion_mm: Sequence[float] = (0.0, 0.75, 1.5),
    sequence_count: int = 49,
    longest_s: float | None = None,
    maximum_g: float = 1.8,
    scale_limits: tuple[float, float] = (0.5, 3.0),
    seed: int = 0,
    time_step_s: float = 0.02,
    trim: bool = True,
    free_periods: float = 2,
) -> Sequences:
    """Select sequences whose two AvgSa cover 0 to `maximum_g` evenly, and shake the frame.

    After each shock it vibrates for `free_periods` first periods and is then brought to rest.
    With `trim`, each record is cut to its strong phase; its AvgSa is still that of the whole.
    `longest_s` leaves out records of a longer significant duration.
    """
    motions.require_time_step(time_step_s)
    levels = sorted(set(map(float, corrosion_mm)))
    if len(levels) < 2 or sequence_count < FEWEST_SEQUENCES or not 0 <= free_periods <= 100:
        raise InvalidInputError(
            f"Give two or more different corrosion levels, {FEWEST_SEQUENCES} or more sequences, "
            "and 0 to 100 periods of free vibration."
        )
    frames = {level: building.frame(level) for level in levels}
    pool, record_set = motions.record_set(records)
    pool = motions.no_longer_than(without_copies(pool), longest_s)
    selection = select_sequences(
        pool,
        building.measure,
        count=sequence_count,
        maximum=maximum_g,
        bins=min(math.isqrt(sequence_count), _MOST_BINS),
        scale_limits=(scale_limits[0], scale_limits[1]),
        seed=seed,
    )
    period_s = building.periods_s[0]
    chosen = list(zip(selection.first.records, selection.second.records, strict=True))
    shocks = [
        tuple(ground(motion, period_s, time_step_s, trim, free_periods) for motion in sequence)
        for sequence in chosen
    ]
    tasks = [
        Shaking(frames[level], both, time_step_s, COLLAPSE_DRIFT, period_s)
        for level in levels
        for both in shocks
    ]
    outcomes = run(shake, tasks, label="Sequences")
    inputs = selection.table()[["first_record", "first_scale", "second_record", "second_scale"]]
    inputs = inputs.assign(first_g=selection.first.values, second_g=selection.second.values)
    rows = pd.DataFrame({"corrosion_mm": levels}).merge(inputs, how="cross")
    names = {leading(motion).name for sequence in chosen for motion in sequence}
    used = tuple(record for record in pool if record.name in names)
    table = tabulate(rows.to_dict("records"), outcomes, _row)
    settings = motions.Settings(record_set, longest_s, time_step_s, trim)
    return Sequences(building, selection, used, table, settings, free_periods)


def ground(
    motion: Motion, period_s: float, step_s: float, trim: bool, free_periods: float
) -> Array:
    """One shock as it is applied."""
    rows = motions.resampled(motion, step_s)
    if trim:
        rows = motions.strong_phase(rows, step_s, period_s, LEAST_END)
    return motions.with_silence(rows, free_periods * period_s, step_s)


def _row(outcome: Outcome) -> dict[str, object]:
    shocks = outcome.values.get("shocks", [])
    row: dict[str, object] = {
        "collapsed_in": len(shocks) * (outcome.status is Status.COLLAPSED),
        "collapse": shocks[-1]["cause"] if shocks else "",
    }
    padded: list[dict[str, float]] = [*shocks, {}, {}]
    for name, demands in zip(("first", "second"), padded, strict=False):
        row |= {f"{name}_{key}": demands.get(key, np.nan) for key in ("drift", "energy_kj")}
    return row
