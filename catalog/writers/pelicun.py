"""pelicun's tables: fragility, loss functions and repair consequences."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from catalog.errors import ConversionError
from catalog.harmonise.limit_states import weights_of
from catalog.model import Model
from catalog.vocabulary import slug, term
from catalog.writers.entries import Entry, Placed, Written, distinct
from catalog.writers.pelicun_names import Name, names_of
from catalog.writers.pelicun_rows import Row, goes_back_as_read, row_of
from catalog.writers.text import csv_bytes, json_bytes
from catalog.writers.weights import write_mapping

_FILES = {
    "fragility": "fragility",
    "vulnerability": "loss_repair",
    "consequence": "consequence_repair",
}
_ORDER = (
    *("ID", "Incomplete", "Demand-Type", "Demand-Unit", "Demand-Offset", "Demand-Directional"),
    *("Quantity-Unit", "DV-Unit", "Family", "Theta_0", "Theta_1", "DamageStateWeights"),
    "LongLeadTime",
)
# By the names of a fragility model's states, each way in which they divide into damage states.
_Divisions = dict[tuple[str, ...], set[tuple[int, ...]]]


@dataclass
class _Table:
    """One file. pelicun takes one unit for each decision variable in it."""

    stem: str
    units: dict[str, object] = field(default_factory=dict)
    rows: list[tuple[Entry, Row]] = field(default_factory=list)


def check(model: Model) -> None:
    row_of(model)


def write(entries: Sequence[Entry], title: str) -> Written:
    written, names = Written(), names_of(entries)
    mapping: dict[str, tuple[str, ...]] = {}
    divisions = _divisions(entries)
    for kind, stem in _FILES.items():
        own = [entry for entry in entries if entry.model.kind == kind]
        rows = [(entry, row_of(entry.model, _repeats(entry.model, divisions))) for entry in own]
        for table in (tables := _tables(stem, rows, names)):
            _write_table(table, f"{title} ({kind})", names, written)
        if len(tables) > 1:
            written.notes.append(
                f"{', '.join(f'{table.stem}.csv' for table in tables)} are in different units. "
                "pelicun converts none into another, so never add up their losses."
            )
        for entry in own:
            name = names[entry.name]
            loss = entry.model.purpose[1] or term(name.variable) * (name.variable != "Cost")
            mapping[entry.name] = (entry.hazard, kind, loss, name.component)
    by_kind = [entry for kind in _FILES for entry in entries if entry.model.kind == kind]
    write_mapping(("class", "hazard", "kind", "loss", "ID"), by_kind, mapping, written)
    if len({entry.model.states for entry in entries if entry.model.kind == "fragility"}) > 1:
        written.notes.append(
            "pelicun numbers the damage states, and these models use different scales: DS2 of one "
            "is not DS2 of another. fragility.json names them; --scale converts them."
        )
    return written


def _divisions(entries: Sequence[Entry]) -> _Divisions:
    divisions: _Divisions = {}
    for model in (entry.model for entry in entries if entry.model.kind == "fragility"):
        counts = tuple(map(len, weights_of(model)))
        divisions.setdefault(tuple(map(term, model.states)), set()).add(counts)
    return divisions


def _repeats(model: Model, divisions: _Divisions) -> tuple[int, ...]:
    """A consequence of a limit state is that of each damage state into which it divides."""
    found = divisions.get(tuple(map(term, model.states)))
    if model.kind != "consequence" or not found or goes_back_as_read(model):
        return ()
    if len({counts[:-1] for counts in found}) > 1:
        raise ConversionError(
            f"{model.id} gives a consequence for each of {', '.join(model.states)}, but the "
            "fragility models divide those into damage states in different ways, and pelicun "
            "pairs by number. Export it with one of them at a time."
        )
    return max(found)


def _tables(
    stem: str, rows: Sequence[tuple[Entry, Row]], names: Mapping[str, Name]
) -> list[_Table]:
    tables: list[_Table] = []
    for entry, row in rows:
        variable, unit = names[entry.name].variable, row.cells.get("DV-Unit")
        fits = (table for table in tables if table.units.get(variable, unit) == unit)
        if (table := next(fits, None)) is None:
            own = f"{stem}_{slug(str(unit))[:40]}".replace("-", "_") if tables else stem
            tables.append(table := _Table(distinct([*(t.stem for t in tables), own])[-1]))
        table.units[variable] = unit
        table.rows.append((entry, row))
    return tables


def _write_table(table: _Table, title: str, names: Mapping[str, Name], written: Written) -> None:
    lines, about = [], {"_GeneralInformation": {"ShortName": title}}
    for entry, row in table.rows:
        name = names[entry.name]
        lines.append({"ID": name.id, "Incomplete": 0, **row.cells})
        about.setdefault(name.component, _about(entry.model))
        im, unit = (str(row.cells.get(f"Demand-{n}", "")) or None for n in ("Type", "Unit"))
        written.places[entry.name] = Placed(
            f"{table.stem}.csv",
            name.component,
            row.form,
            row.error,
            im,
            unit,
            name.notes + row.notes + _outdated(entry),
            "mapping.csv",
        )
    parts: dict[str, list[str]] = {}
    for entry, row in table.rows:
        if row.ratio_of and not entry.legacy:
            parts.setdefault(row.ratio_of, []).append(names[entry.name].id)
    written.notes += [
        f"{table.stem}.csv: multiply the loss ratio of {ids[0]}"
        f"{f' and {len(ids) - 1} more' * (len(ids) > 1)} by the {part} value."
        for part, ids in parts.items()
    ]
    header = sorted({column for cells in lines for column in cells}, key=_position)
    rows = [[cells.get(column) for column in header] for cells in lines]
    lists = [column for column in header if "Theta" in column or column == "Demand-Offset"]
    written.files[f"{table.stem}.csv"] = csv_bytes(header, rows, verbatim=lists)
    written.files[f"{table.stem}.json"] = json_bytes(about)


def _outdated(entry: Entry) -> tuple[str, ...]:
    """Only its notes tell of a model that came from pelicun before the cells were kept."""
    starts = ("pelicun splits ", "The demand is non-directional", "DS5 (collapse) ")
    model = entry.model
    if entry.legacy or model.native or not any(note.startswith(starts) for note in model.notes):
        return ()
    return (
        "It was imported without its pelicun id and its demand's offset and direction, so pelicun "
        "may answer otherwise than for the original. Import its file or library again.",
    )


def _position(column: str) -> tuple[int, int]:
    if column in _ORDER:
        return 0, _ORDER.index(column)
    prefix, _, name = column.partition("-")
    return int(re.sub(r"\D", "", prefix) or 1), _ORDER.index(name)


def _about(model: Model) -> dict[str, str]:
    prefix = "LS" if model.kind == "fragility" else "DS"
    # An import puts the id before the description.
    own = f"{model.original_id}: " if model.native else ""
    return {
        "Description": model.title.removeprefix(own),
        "Reference": model.source.citation,
        "Comments": ", ".join(f"{prefix}{n} is {state}" for n, state in enumerate(model.states, 1)),
    }
