"""Run the benchmarks named on the command line, or all, and write build/bench.json.

Each runs in a process of its own, so that none inherits another's warm caches or threads.
A ratio that misses its target is reported; only answers that disagree fail the run.
"""

import importlib
import json
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from rich.console import Console
from rich.table import Table

RESULTS = Path(__file__).parents[1] / "build" / "bench.json"

# Speed-ups over the baseline must reach their target; multiples of its time must stay below.
AT_LEAST = {"derive": 10, "esrm20": 10, "frames": 1.8, "spectra": 5, "bootstrap": 20, "evaluate": 2}
AT_MOST = {"start": 1.5, "select": 7, "growth": 12}
BELOW = {
    "select": {"peak_gb": 0.5, "report_mb": 3},
    "growth": {"peak_gb": 2},
}


def main(names: list[str]) -> None:
    known = [*AT_LEAST, *AT_MOST]
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"There is no benchmark {unknown[0]!r}. Choose from: {', '.join(known)}.")
    results = {}
    RESULTS.parent.mkdir(exist_ok=True)
    for name in names or known:
        print(f"{name} …", file=sys.stderr)
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            measure = importlib.import_module(f"benchmarks.{name}").measure
            results[name] = process.submit(measure).result()
        RESULTS.write_text(json.dumps(results, indent=2) + "\n")
    Console().print(_table(results))


def _table(results: dict[str, dict[str, float]]) -> Table:
    table = Table("Name", "Ours, s", "Baseline, s", "Ratio", "Target", "Met")
    for name, result in results.items():
        ratio = result["ratio"]
        if name in AT_LEAST:
            target, met = f"≥ {AT_LEAST[name]}", ratio >= AT_LEAST[name]
        else:
            target, met = f"≤ {AT_MOST[name]}", ratio <= AT_MOST[name]
        times = (f"{result[side]:.3g}" for side in ("ours_s", "baseline_s"))
        table.add_row(name, *times, f"{ratio:.2f}", target, "yes" if met else "NO")
        for key, most in BELOW.get(name, {}).items():
            what, unit = key.split("_")
            size, met = f"{result[key]:.2f} {unit.upper()}", result[key] < most
            table.add_row(f"  {what}", "", "", size, f"< {most}", "yes" if met else "NO")
    return table


if __name__ == "__main__":
    main(sys.argv[1:])
