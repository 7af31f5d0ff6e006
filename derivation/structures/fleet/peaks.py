"""Every spring under every record, in pieces that are saved and shared out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from derivation.analysis.runner import Outcome, Status, describe_statuses, run_batches
from derivation.motions.records.record import GRAVITY, Record
from derivation.motions.window import shaking_part
from derivation.structures.fleet.domain import Block, Spring, Trial, shake

# A domain of 200 oscillators still fits the processor's cache.
_RECORDS_IN_BLOCK, _SPRINGS_IN_BATCH = 20, 10


def peak_table(
    springs: Sequence[tuple[Spring, float]],
    motions: Sequence[tuple[Record, float]],
    **options: Any,
) -> tuple[np.ndarray, np.ndarray]:
    """The peak in m and the status of each spring (a row) under each motion (a column).

    A spring comes with the longest step that it may take, and a record with its scale. Options
    are the runner's.
    """
    blocks = _blocks(motions)
    places = [(row, block) for block in blocks for row in range(len(springs))]
    trials = [
        Trial(springs[row][0], block, max(1, int(np.ceil(block.time_step_s / springs[row][1]))))
        for row, block in places
    ]

    def tabled(outcomes: list[Outcome]) -> tuple[np.ndarray, np.ndarray]:
        peaks = np.full((len(springs), len(motions)), np.nan)
        statuses = np.empty(peaks.shape, object)
        for (row, block), outcome in zip(places, outcomes, strict=True):
            statuses[row, blocks[block]] = outcome.status.value
            peaks[row, blocks[block]] = outcome.values.get("peaks_m", np.nan)
        statuses[np.isnan(peaks) & (statuses == Status.COMPLETED)] = Status.NOT_CONVERGED.value
        statuses[peaks >= [[spring.ultimate_m] for spring, _ in springs]] = Status.COLLAPSED.value
        return peaks, statuses

    def describe(outcomes: list[Outcome]) -> str:
        ends = (Outcome(Status(end)) for end in tabled(outcomes)[1].ravel())
        return f"{describe_statuses(ends)}, in {len(outcomes)} blocks"

    outcomes = run_batches(
        shake,
        trials,
        size=_SPRINGS_IN_BATCH,
        group=lambda trial: (trial.block, trial.substeps),
        label="Time histories",
        describe=describe,
        **options,
    )
    return tabled(outcomes)


def _blocks(motions: Sequence[tuple[Record, float]]) -> dict[Block, list[int]]:
    """Motions of one time step and of like length, with their places."""
    parts = {id(record): record for record, _ in motions}
    shaking = {key: shaking_part(record) for key, record in parts.items()}
    grounds = [GRAVITY * scale * shaking[id(record)] for record, scale in motions]
    by_step: dict[float, list[int]] = {}
    for at in sorted(range(len(motions)), key=lambda at: -len(grounds[at])):
        by_step.setdefault(motions[at][0].time_step_s, []).append(at)
    return {
        Block(tuple(grounds[at] for at in own), step_s): own
        for step_s, places in sorted(by_step.items())
        for start in range(0, len(places), _RECORDS_IN_BLOCK)
        for own in [places[start : start + _RECORDS_IN_BLOCK]]
    }
