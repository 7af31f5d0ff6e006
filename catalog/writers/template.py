"""Models as one table with the columns of the import template, so that it reads back."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from catalog.curves import ConsequenceTable, Curve, Normal, StateDependent
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.naming import insisted
from catalog.ratios import part_of
from catalog.thin import warnings_of
from catalog.vocabulary import MEAN
from catalog.writers.entries import Entry, Placed, left_behind, single_measure
from catalog.writers.points import stated_distribution, tabulate
from catalog.writers.weights import HOW_TO_SPLIT, any_shared, shares
from catalog.writers.workbook import Sheet

Row = dict[str, Any]

COLUMNS: dict[str, type] = {
    **dict.fromkeys(["model", "hazard", "kind", "taxonomy", "im", "unit", "state"], str),
    **dict.fromkeys(["median", "beta", "mean", "stddev", "intensity", "value", "cov"], float),
    **dict.fromkeys(["distribution", "damage_scale", "loss", "asset_type", "method"], str),
    **dict.fromkeys(["min_im", "max_im"], float),
    "year": int,
    **dict.fromkeys(["source", "citation", "doi", "table", "licence"], str),
    **dict.fromkeys(["countries", "cities", "regions", "notes"], str),
}


def check(model: Model) -> None:
    if model.kind != "consequence":
        single_measure(model, "a table")


def models_sheet(entries: Sequence[Entry], file: str) -> tuple[Sheet, dict[str, Placed]]:
    """A row for each state or point. The source and notes stand in a model's first row only.

    So do its classes with their `weights`, as JSON, if any class is shared.
    """
    rows, places = [], {}
    columns = COLUMNS | ({} if any(entry.legacy for entry in entries) else {"ratio_of": str})
    columns |= {"weights": str} if any_shared(entries) else {}
    weights: dict[str, dict[str, float]] = {entry.name: {} for entry in entries}
    for name, entry, weight in shares(entries):
        weights[entry.name][name] = weight
    for entry in entries:
        own: list[Row] = []
        notes = list(left_behind(entry))
        error = 0.0
        for name, numbers, missed, remarks in _parts(entry):
            lines = [_identity(name, entry.model) | row for row in numbers]
            lines[0] |= _credit(entry.model)
            for line in () if entry.legacy else lines:
                line["ratio_of"] = part_of(line["loss"], entry.model)
                for field in ("hazard", "asset_type"):
                    line[field] = line.get(field) and insisted(field, line[field])
            lines[0]["weights"] = json.dumps(weights[entry.name], ensure_ascii=False)
            own, error, notes = own + lines, max(error, missed), [*notes, *remarks]
        if any_shared([entry]):
            notes.append(HOW_TO_SPLIT.format(file="the column weights"))
        form = "table" if "intensity" in own[0] else own[0].get("distribution", "consequence")
        places[entry.name] = Placed(
            file, own[0]["model"], form, error, own[0]["im"], own[0]["unit"], tuple(notes)
        )
        rows += [
            [None if row.get(name) == "" else row.get(name) for name in columns] for row in own
        ]
    return Sheet(columns, rows), places


def _parts(entry: Entry) -> Iterator[tuple[str, list[Row], float, tuple[str, ...]]]:
    """One part for each initial state or each quantity, and otherwise a single one."""
    curve = entry.model.require_curve()
    if isinstance(curve, ConsequenceTable):
        for at, quantity in enumerate(curve.quantities):
            spreads = curve.variations[at] if curve.variations else [None] * len(curve.states)
            shared = {"loss": quantity, "unit": None if curve.unit == "ratio" else curve.unit}
            rows = [
                {"state": state, "value": value, "cov": spread, **shared}
                for state, value, spread in zip(
                    curve.states, curve.values[at], spreads, strict=True
                )
            ]
            yield entry.name + f"/{quantity}" * (len(curve.quantities) > 1), rows, 0.0, ()
    elif isinstance(curve, StateDependent):
        for reached, part in enumerate(curve.curves):
            if part:
                yield f"{entry.name}/DS{reached}", *_numbers(part)
    else:
        yield entry.name, *_numbers(curve)


def _numbers(curve: Curve) -> tuple[list[Row], float, tuple[str, ...]]:
    states = [None if state == MEAN else state for state in curve.outputs]
    if lognormal := curve.as_lognormal():
        names, form = ("median", "beta"), "lognormal"
        columns = (lognormal.medians, lognormal.dispersions)
    elif isinstance(curve, Normal):
        names, form, columns = ("mean", "stddev"), "normal", (curve.means, curve.deviations)
    else:
        points = tabulate(curve, negative=True).extended(above=False)
        spreads = [None] * len(points.levels) if points.variations is None else points.variations
        rows: list[Row] = [
            {"state": state, "intensity": float(level), "value": float(value)}
            | {"cov": None if spread is None else float(spread)}
            | {"distribution": stated_distribution(curve)}
            for state, values in zip(states, points.values, strict=True)
            for level, value, spread in zip(points.levels, values, spreads, strict=True)
        ]
        return rows, points.error, points.notes
    rows = [
        {"state": state, "distribution": form, **dict(zip(names, pair, strict=True))}
        for state, *pair in zip(states, *columns, strict=True)
    ]
    return rows, 0.0, ()


def _identity(name: str, model: Model) -> Row:
    return {
        "model": name,
        "hazard": model.hazard,
        "kind": model.kind,
        "taxonomy": model.taxonomy,
        "im": model.measure and _spelled(model.measure),
        "unit": model.measure and (model.measure.unit or None),
        "damage_scale": model.damage_scale,
        "loss": model.purpose[1],
    }


def _spelled(measure: IntensityMeasure) -> str:
    """The label, with every period of an average."""
    if len(measure.periods) < 3:
        return measure.label
    periods = ", ".join(map(str, measure.periods))
    return f"{measure.name}({periods})" + (f"_{measure.component}" if measure.component else "")


def _credit(model: Model) -> Row:
    source, region = model.source, model.region
    low, high = model.valid_range[0] if model.valid_range else (None, None)
    qualified = [m for m in model.measures if m.site or m.damping not in (None, 0.05)]
    doubts = warnings_of(model) if model.thin else model.warnings
    notes = [f"{model.title}.", *(f"The measure is {m}." for m in qualified), *doubts]
    return {
        "asset_type": model.asset_type,
        "method": model.method,
        "min_im": low,
        "max_im": high,
        "source": source.name,
        "table": model.table,
        **{name: getattr(source, name) for name in ("year", "citation", "doi", "licence")},
        **{name: "|".join(getattr(region, name)) for name in ("countries", "cities", "regions")},
        "notes": " ".join(notes),
    }
