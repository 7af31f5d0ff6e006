"""Plan, check, say, run, and write the set."""

import math
import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catalog.errors import (
    DownloadError,
    FragilisWarning,
    InvalidInputError,
    NotFoundError,
    RunError,
    warn_idle,
)
from catalog.writers.text import printable
from derivation.analysis.runner.backends import SCHEDULER_VARIABLE, worker_count
from derivation.motions.records import esrm20
from fragilis.exporting import Manifest, deliver
from fragilis.exporting.derivation import derived_lines, work_lines
from fragilis.exporting.manifest import Plan
from fragilis.exporting.rendering import rehearse
from fragilis.operations.deriving.held import Records
from fragilis.operations.deriving.planning import Export, Planner
from fragilis.operations.requests import Deriving
from fragilis.running.notebooks import find_notebook
from fragilis.running.runs import Host, Setting, run_checked
from scoring.derived import NOTEBOOK
from scoring.sets.curves import Curve

if TYPE_CHECKING:
    from catalog.exposure import Exposure

# Processor time for a curve under about 200 motions, and to start and end a run.
_CURVE_S, _RUN_S = 1.2, 12


def fill_gaps(
    cat: Host,
    export: Export,
    asked: Deriving,
    out: str | os.PathLike[str],
    exposure: "Exposure | None",
    strict: bool,
) -> Manifest:
    """Whatever would stop the set from being written is found before any analysis."""
    if not asked.dry_run:
        cat._store.require("contributor", "derive models for a set")
    setting, records = Setting(cat, asked.workers, asked.scheduler), Records(asked.records)
    dask = asked.scheduler or os.environ.get(SCHEDULER_VARIABLE)
    workers = None if dask else worker_count(asked.workers)
    planner = Planner(cat, export, records, asked.dry_run)
    if not planner.classes:
        warn_idle("--derive is for earthquake classes of buildings without a pin. There are none.")
    trial = planner.trial()
    methods: dict[str, list[Curve]] = {}
    for curve in trial.lacks:
        methods.setdefault(curve.method, []).append(curve)
    runs = [_described(curves, planner) for curves in methods.values()]
    if runs or asked.dry_run:
        tried = rehearse(trial.snapshot, export.format, planner.options, out, exposure, strict)
        plan = {name: tried[name] for name in ("format", "derivation", "verdict", "coverage")}
        plan |= {"dry_run": True, "runs": runs} | _cost(runs, records, workers)
        if asked.dry_run:
            return Plan(plan, Path(out).expanduser())
        lines = [*derived_lines(plan["derivation"], "To derive"), *work_lines(plan)]
        sys.stderr.write("".join(f"{printable(line)}\n" for line in lines))
    stored = [ref for own in methods.values() for ref in _run(own, records, setting, planner)]
    return deliver(planner.final(stored), export.format, planner.options, out, exposure, strict)


def _described(curves: Sequence[Curve], planner: Planner) -> dict[str, Any]:
    """The run for the curves of one method."""
    own = {"method": curves[0].method, "im": planner.im and str(planner.im)}
    return {"notebook": NOTEBOOK, **own, "classes": [curve.name for curve in curves]}


def _cost(
    runs: Sequence[Mapping[str, Any]], records: Records, workers: int | None
) -> dict[str, Any]:
    curves = sum(len(run["classes"]) for run in runs)
    seconds = _RUN_S * len(runs) + _CURVE_S * curves / (workers or 1)
    download = esrm20.bytes_to_fetch() if runs and esrm20.NAME in records.parts else 0
    rounded = {"download_mb": math.ceil(download / 1e6), "seconds": 5 * math.ceil(seconds / 5)}
    return rounded | {"workers": workers}


def _run(
    curves: Sequence[Curve], records: Records, setting: Setting, planner: Planner
) -> list[str]:
    """The refs of the models that it stored. The planner is told of each curve that gave none."""
    notebook, run = find_notebook(NOTEBOOK), _described(curves, planner)
    given = {name: run[name] for name in ("classes", "method", "im") if run[name]}
    try:
        records.require_all()
        values = notebook.check(given | {"records": records.parameter})
        result = run_checked(notebook, values, setting, publish=True)
    except (RunError, InvalidInputError, NotFoundError, DownloadError) as error:
        message = f"{error}\nThe set is written without these models."
        warnings.warn(message, FragilisWarning, stacklevel=2)
        why = " ".join(str(error).split("\nThe notebook as far as it ran")[0].split())
        planner.failed |= dict.fromkeys(run["classes"], why)
        return []
    for name, capacity in ((curve.name, curve.capacity) for curve in curves):
        for key in {
            name,
            capacity.id,
            capacity.original_id,
            capacity.taxonomy,
        } & result.left_out.keys():
            planner.failed[name] = f"{capacity.id} gave no model. {result.left_out[key]}"
    return [model.ref for model in result.models]
