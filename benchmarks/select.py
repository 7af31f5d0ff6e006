"""`fragilis export` for GEM's exposure of Turkey, as a whole process, against the `start` baseline.

The catalogue holds GEM's structural functions for Turkey without their mapping, so each of the
1,783 classes is chosen by relevance. Both files are GEM's (CC BY-NC-SA 4.0), and are downloaded
or taken from FRAGILIS_MIRROR.
"""

import json
import statistics
import tempfile
from pathlib import Path

from benchmarks.processes import FRAGILIS, run
from benchmarks.start import BASELINE
from catalog.libraries import gem
from catalog.libraries.download import fetch
from catalog.libraries.pins import PinnedFile

REPEATS, CLASSES = 5, 1783
EXPOSURE = PinnedFile(
    "gem/global_exposure_model/da2131a3309d160514e66db89818690239d51dbd",
    "Europe/Turkey/Exposure_Summary_Taxonomy.csv",
    268574,
    "611883f25d8ad9efb249eee562eebb15e7b6f2c7d7cd4958fc9e9c4617cf7fb4",
)


def measure() -> dict[str, float]:
    """The medians of runs in turn, the highest peak of memory, and the size of the report."""
    functions = [f for f in gem.countries()["TR"] if f.name == "vulnerability_structural.xml"]
    exposure, nrml = fetch("GEM's files for Turkey", [EXPOSURE, *functions]).values()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        catalog = ("--catalog", folder / "catalog.duckdb")
        run(FRAGILIS, "import", nrml, "--country", "TR", *catalog)
        export = (FRAGILIS, "export", "--exposure", exposure, "--format", "openquake", *catalog)
        pairs = [(run(*export, "--out", folder / str(n)), run(*BASELINE)) for n in range(REPEATS)]
        manifest = json.loads((folder / "0" / "manifest.json").read_text())
        report_mb = (folder / "0" / "report.html").stat().st_size / 1e6
    assert len({row["class"] for row in manifest["selection"]}) == CLASSES
    ours_s, baseline_s = (
        statistics.median(one.seconds for one in side) for side in zip(*pairs, strict=True)
    )
    return {
        "ratio": ours_s / baseline_s,
        "ours_s": ours_s,
        "baseline_s": baseline_s,
        "peak_gb": max(ours.peak_gb for ours, _ in pairs),
        "report_mb": report_mb,
    }
