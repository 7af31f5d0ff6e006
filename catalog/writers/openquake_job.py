"""An OpenQuake set with its exposure and jobs, to which the user adds only the ground motions.

OpenQuake refuses an asset that lacks a model or a value, so each job has only the assets that it
can assess, and a file lists the rest.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.exposure import Exposure
from catalog.exposure.inventory import PERIODS
from catalog.exposure.pairing import OCCUPANTS, Pairing, in_words
from catalog.vocabulary import REPAIR_COST
from catalog.writers import openquake
from catalog.writers import openquake_terms as terms
from catalog.writers.entries import Entry, Written, distinct
from catalog.writers.openquake_consequences import table_bytes
from catalog.writers.openquake_exposure import (
    DEFAULT_PERIOD,
    asset_table,
    exposure_files,
    has_usable_ids,
)
from catalog.writers.openquake_files import model_files
from catalog.writers.openquake_outputs import Run, outputs_of, reach_of, runs_of, share_ids
from catalog.writers.text import csv_bytes

_SITES, _FIELDS, _LEFT_OUT = "sites.csv", "gmfs.csv", "left_out.csv"


def write(entries: Sequence[Entry], title: str, exposure: Exposure) -> Written:
    """All that `openquake.write` gives, with `job.ini` for the main calculation.

    Each of `Written.jobs` has its `file`, `calculation_mode`, `losses`, the `imts` that the files
    `ground_motions` must have, its `exposure` (None if the user must add that too), and the
    `building_share` and `value_share` that it holds (None if the exposure has none).
    """
    files = model_files(entries)
    shaken = [file for file in files if file.entries[0].hazard == "earthquake"]
    firsts = share_ids(shaken)
    written = openquake.write_files(files, entries, title)
    outputs = [output for file in shaken for output in outputs_of(file, written.places)]
    pairing = Pairing(exposure)
    reaches = [reach_of(output, exposure, pairing) for output in outputs]
    if not (complete := any(reach.held.any() for reach in reaches)):
        reaches = [reach_of(output, exposure, None) for output in outputs]
    runs = _main_first(runs_of(outputs, reaches, firsts), exposure)
    names = distinct(["", *map(_ending, runs[1:])])[: len(runs)]
    tables: dict[str, pd.DataFrame] = {}
    for ending, run in zip(names, runs, strict=True):
        stem = _exposure_of(run, exposure, f"exposure{ending}", tables) if complete else None
        job = _describe(run, f"job{ending}.ini", stem, exposure, written)
        periods = [period for period in PERIODS if stem and period in tables[stem]]
        settings = _model_settings(run, ending, periods, written)
        written.files[job["file"]] = _ini(job, title, settings)
        written.jobs.append(job)
    for stem, table in tables.items():
        written.files |= exposure_files(table, stem, title, exposure.currency)
    if complete:
        written.notes += pairing.notes(pair for run in runs for pair in _pairs(run))
        written.notes += pairing.doubts(_multiplied(runs))
        if not has_usable_ids(exposure):
            written.notes.append(
                "OpenQuake needs short, plain ids that differ, so the assets are named asset-1, "
                "asset-2 and so on, in the exposure's order."
            )
    elif runs:
        written.notes.append(_what_to_add(runs, exposure))
    _list_left_out(runs, exposure, written)
    unused = [
        f"{output.loss or 'damage'} from {output.file.name} ({_commonest(reach.reasons)})"
        for output, reach in zip(outputs, reaches, strict=True)
        if not reach.held.any()
    ]
    unused += [f"{file.name} (not ground shaking)" for file in files if file.name not in firsts]
    if unused:
        written.notes.append(f"No job is written for {'; '.join(unused)}.")
    return written


def _share(amounts: NDArray[np.float64], held: NDArray[np.bool_]) -> float | None:
    total = np.nansum(amounts)
    return float(np.nansum(amounts[held]) / total) if total > 0 else None


def _main_first(runs: Sequence[Run], exposure: Exposure) -> list[Run]:
    """The repair cost leads if it reaches half as many buildings as any job.

    Of two equal ways to it, the one through the damage leads, as in a scenario of `fragilis.risk`.
    """
    reached = [_share(exposure._amounts("number"), run.held) or 0 for run in runs]

    def order(at: int) -> tuple[bool, float, bool]:
        costs = REPAIR_COST in runs[at].losses and reached[at] >= max(reached) / 2
        return not costs, -reached[at], not runs[at].is_damage

    return [runs[at] for at in sorted(range(len(runs)), key=order)]


def _ending(run: Run) -> str:
    if run.is_damage:
        scale = run.file.name.removeprefix("fragility").removesuffix(".xml")
        return f"_damage{scale}" + f"_{run.outputs[0].consequence}".rstrip("_")
    return "_loss" if REPAIR_COST in run.losses else f"_{run.outputs[0].field}"


def _exposure_of(run: Run, exposure: Exposure, stem: str, tables: dict[str, pd.DataFrame]) -> str:
    """The stem of the run's exposure: one of `tables` if that will serve, or else a new one."""
    table = asset_table(exposure, run.held, run.fields)
    for name, other in tables.items():
        shared = [column for column in table if column in other]
        if table[shared].equals(other[shared]):
            tables[name] = other.join(table.drop(columns=shared))
            return name
    tables[stem] = table
    return stem


def _describe(
    run: Run, file: str, stem: str | None, exposure: Exposure, written: Written
) -> dict[str, Any]:
    entries = (entry for output in run.outputs for entry in output.file.entries)
    return {
        "file": file,
        "calculation_mode": "scenario_damage" if run.is_damage else "scenario_risk",
        "losses": run.losses,
        "imts": sorted({str(written.places[entry.name].im) for entry in entries}),
        "ground_motions": [_SITES, _FIELDS],
        "exposure": stem and f"{stem}.xml",
        "building_share": _share(exposure._amounts("number"), run.held),
        "value_share": _share(exposure._amounts("value"), run.held),
    }


def _model_settings(run: Run, ending: str, periods: Sequence[str], written: Written) -> list[str]:
    """The lines that name the models. A run with only some consequences gets a file of those."""
    lines = [f"taxonomy_mapping_csv = {run.file.mapping}"]
    lines += dict.fromkeys(
        f"{terms.loss_type(file.model)}_{file.model.kind}_file = {file.name}"
        for file in (output.file for output in run.outputs)
    )
    if wanted := {output.consequence for output in run.outputs} - {""}:
        rows = {key: row for key, row in run.file.consequences.items() if key[1] in wanted}
        name = run.file.consequence_file
        if len(rows) < len(run.file.consequences):
            written.files[name := f"consequences_job{ending}.csv"] = table_bytes(rows)
        lines.append(f"consequence_file = {{'taxonomy': '{name}'}}")
    if OCCUPANTS in run.fields:
        others = f" For those present at one time, put {' or '.join(periods)}." * bool(periods)
        lines += [
            f"# {DEFAULT_PERIOD} is the average occupants, or else all of them.{others}",
            f"time_event = {DEFAULT_PERIOD}",
        ]
    if not run.is_damage:
        lines += ["# Mean loss ratios. Remove this to sample their spread.", "ignore_covs = true"]
    return lines


def _ini(job: dict[str, Any], title: str, settings: Sequence[str]) -> bytes:
    results = ["damage"] * (job["calculation_mode"] == "scenario_damage") + job["losses"]
    lines = [
        "[general]",
        f"description = {terms.identifier(title)}: {', '.join(results)}",
        f"calculation_mode = {job['calculation_mode']}",
        "",
        "[ground_motions]",
        "# Add these two files. Sites and events are numbered from 0.",
        "# Columns: site_id,lon,lat",
        f"sites_csv = {_SITES}",
        f"# Columns: site_id,event_id,{','.join(f'gmv_{imt}' for imt in job['imts'])}",
        f"gmfs_file = {_FIELDS}",
        "# An asset takes the nearest site within this many km. OpenQuake drops the others.",
        "asset_hazard_distance = 15",
        "",
        "[exposure]",
        *["# Add this file too: see the notes in manifest.json."] * (not job["exposure"]),
        f"exposure_file = {job['exposure'] or 'exposure.xml'}",
        "",
        "[models]",
        *settings,
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def _pairs(run: Run) -> list[tuple[str, str]]:
    return [
        (output.loss, column)
        for output in run.outputs
        for column in sorted(set().union(*output.ratios_of.values()))
    ]


def _multiplied(runs: Sequence[Run]) -> dict[str, set[str]]:
    """By class, the amounts that some job multiplies."""
    columns: dict[str, set[str]] = {}
    for output in (output for run in runs for output in run.outputs):
        for name, own in output.ratios_of.items():
            columns.setdefault(name, set()).update(own)
    return columns


def _what_to_add(runs: Sequence[Run], exposure: Exposure) -> str:
    placed = ~np.isnan(exposure._amounts("lon") + exposure._amounts("lat"))
    needs = {
        f"{output.field} as {' or '.join(map(in_words, sorted(columns)))}": None
        for output in runs[0].outputs
        if (columns := set().union(*output.ratios_of.values()) - {""})
    }
    return (
        f"The exposure has no {'values or occupants to use' if placed.any() else 'coordinates'}, "
        "so none is written. Add them and export again, or add your own exposure.xml, with only "
        f"the classes of {runs[0].file.mapping}{'; give ' * bool(needs)}{', '.join(needs)}."
    )


def _commonest(reasons: NDArray[np.object_]) -> str:
    """A class without a model says least about why a whole file is of no use."""
    counts = pd.Series(reasons).value_counts()
    return str(next((reason for reason in counts.index if reason != "no model"), "no model"))


def _list_left_out(runs: Sequence[Run], exposure: Exposure, written: Written) -> None:
    amounts = {name: exposure._amounts(name) for name in ("number", "value")}
    assets = pd.DataFrame({"taxonomy": exposure.assets["taxonomy"].to_numpy(), "rows": 1} | amounts)
    rows, said = [], []
    for run, job in zip(runs, written.jobs, strict=True):
        if run.held.all():
            continue
        left = assets.assign(reason=run.reaches[0].reasons)[~run.held]
        totals = left.groupby(["taxonomy", "reason"], dropna=False).sum(min_count=1).reset_index()
        totals = totals.sort_values("number", ascending=False, kind="stable").astype(object)
        rows += [(job["file"], *row) for row in totals.where(totals.notna(), None).to_numpy()]
        shares = {"buildings": job["building_share"], "value": job["value_share"]}
        parts = [f"{100 * (1 - s):.3g} % of the {of}" for of, s in shares.items() if s is not None]
        said.append(f"{job['file']} leaves out {' and '.join(parts) or 'some rows'}")
    if rows:
        header = ("job", "taxonomy", "reason", "rows", "number", "value")
        written.files[_LEFT_OUT] = csv_bytes(header, rows)
        written.notes.append(f"{'; '.join(said)}. They are in no total; {_LEFT_OUT} says why.")
