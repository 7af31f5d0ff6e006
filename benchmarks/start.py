"""`fragilis search` as a whole process, against importing its three largest dependencies."""

import statistics
import sys
import tempfile
from pathlib import Path

import fragilis
from benchmarks.processes import FRAGILIS, run

REPEATS = 9
BASELINE = (sys.executable, "-c", "import duckdb, sqlmodel, pandas")


def measure() -> dict[str, float]:
    """The medians of runs in turn. The search lists the whole library, as a table."""
    with tempfile.TemporaryDirectory() as folder:
        cat = fragilis.open(Path(folder) / "catalog.duckdb")
        pairs = [
            (run(FRAGILIS, "search", "--catalog", cat.path), run(*BASELINE)) for _ in range(REPEATS)
        ]
        first = cat.search()["id"].iloc[0]
    assert all(first in ours.output for ours, _ in pairs)
    ours_s, baseline_s = (
        statistics.median(one.seconds for one in side) for side in zip(*pairs, strict=True)
    )
    return {"ratio": ours_s / baseline_s, "ours_s": ours_s, "baseline_s": baseline_s}
