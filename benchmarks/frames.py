"""Time histories of the five-storey fibre frame with two workers, against the same with one.

Both include starting the workers and saving each analysis to an empty cache. The histories are
equally long, so that neither worker waits for the other at the end.
"""

import os
import tempfile
import time
from unittest import mock

from derivation.analysis.runner import Outcome, Status, run_tasks
from derivation.motions.preparation import resampled
from derivation.motions.records import load_records, pair_records
from derivation.structures.frame.history import Shaking, shake
from derivation.structures.frame.reference import reference_frame

HISTORIES = 16
STEPS, STEP_S = 300, 0.02
PEAK_G = 0.3


def measure() -> dict[str, float]:
    """Seconds for both, after checking that every history completes with the same demands."""
    shakings = _shakings()
    ours_s, outcomes = _timed(shakings, workers=2)
    baseline_s, expected = _timed(shakings, workers=1)
    assert outcomes == expected, "the demands depend on the number of workers"
    assert all(outcome.status is Status.COMPLETED for outcome in outcomes)
    return {"ratio": baseline_s / ours_s, "ours_s": ours_s, "baseline_s": baseline_s}


def _timed(shakings: list[Shaking], workers: int) -> tuple[float, list[Outcome]]:
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, FRAGILIS_CACHE=cache):
        start = time.perf_counter()
        outcomes = run_tasks(shake, shakings, workers=workers)
        return time.perf_counter() - start, outcomes


def _shakings() -> list[Shaking]:
    """Six seconds around the peak of each far-field pair, scaled so that the frame yields."""
    frame, shakings = reference_frame().frame, []
    for pair in pair_records(load_records("p695-farfield"))[:HISTORIES]:
        rows = resampled(pair, STEP_S)
        size = abs(rows).max(axis=0)
        first = max(int(size.argmax()) - STEPS // 3, 0)
        ground_g = rows[:, first : first + STEPS + 1] * PEAK_G / size.max()
        shakings.append(Shaking(frame, (ground_g,), STEP_S, collapse_drift=0.07))
    return shakings


if __name__ == "__main__":
    print(measure())
