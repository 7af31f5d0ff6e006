"""OpenQuake's consequence table, which has a row for each function and not for each class."""

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from catalog.curves import ConsequenceTable
from catalog.errors import ConversionError
from catalog.harmonise.limit_states import on_limit_states
from catalog.harmonise.matrix import scale_key
from catalog.harmonise.vulnerability import is_for_other_assets
from catalog.model import Model
from catalog.ratios import part_of
from catalog.vocabulary import WHOLE
from catalog.writers import openquake_terms as terms
from catalog.writers.entries import Entry, Placed, Written
from catalog.writers.openquake_names import imported_id
from catalog.writers.points import rounded
from catalog.writers.text import csv_bytes
from catalog.writers.weights import Share, shares


class Row(NamedTuple):
    """A value for each state, and the quantity and model that they are of."""

    values: tuple[float, ...]
    quantity: str
    model: Model


# By risk_id, consequence, loss type and peril.
Rows = dict[tuple[str, ...], Row]
# By a table's name, each fragility entry that it serves and the class for which it does.
_Served = dict[str, list[tuple[Entry, str]]]
_Values = tuple[tuple[float, ...], ...]


def spare_rows(tables: Sequence[Entry], fragility: Sequence[Entry]) -> set[str]:
    """The names of the imported tables that serve none of the `fragility`."""
    served = _served(tables, fragility)
    return {t.name for t in tables if t.classes and imported_id(t.model) and not served[t.name]}


def write_consequences(
    tables: Sequence[Entry],
    fragility: Sequence[Entry],
    file: str,
    written: Written,
    spare: Container[str] = (),
) -> Rows:
    """The rows for one file's `fragility`; without any, each table under its own name.

    A `spare` table stays with the other rows of the file that it came from.
    """
    rows: Rows = {}
    functions = {written.places[entry.name].function: entry for entry in fragility}
    served, blends = _served(tables, fragility), _blends(tables)
    origins = {(table.model.source, table.model.states) for table in tables if served[table.name]}
    for table in tables:
        stays = table.name in spare and (table.model.source, table.model.states) in origins
        if fragility and not stays:
            uses = [
                (written.places[entry.name].function, blends.get((name, table.name)), entry)
                for entry, name in served[table.name]
            ]
        else:
            own = table.classes[:1] if not table.weights else ()
            uses = [(_own_id(table, own[0]) if own else table.name, None, table)]
        if not uses:
            continue
        notes = _add_rows(table, uses, rows)
        written.places.setdefault(table.name, Placed(file, uses[0][0], "consequence", notes=notes))
    if not rows:
        return rows
    written.files[file] = table_bytes(rows)
    if not tables[0].legacy:
        whole, structure = (
            [key[0] for key, row in rows.items() if part_of(row.quantity, row.model) == part]
            for part in (WHOLE, "structural")
        )
        written.notes += terms.whole_value_note(file, whole, structure)
    if fragility:
        notes = (*_gaps(rows, functions), *_borrowed(tables, fragility, served))
        written.notes += [f"{file} {note}" for note in notes]
    return rows


def _own_id(table: Entry, name: str) -> str:
    """The class, as the table's own file spelled it."""
    spelled = imported_id(table.model)
    return spelled if spelled.strip() == name else name


def table_bytes(rows: Rows) -> bytes:
    states = terms.limit_states(next(iter(rows.values())).model)
    header = ("risk_id", "consequence", "loss_type", "peril", *states)
    lines = [(*key, *row.values) for key, row in rows.items()]
    return csv_bytes(header, lines, verbatim=("risk_id",))


def _served(tables: Sequence[Entry], fragility: Sequence[Entry]) -> _Served:
    """A table chosen for certain classes serves those; a general one, all of its material."""
    positions: dict[str, list[int]] = defaultdict(list)
    for at, entry in enumerate(fragility):
        for name in entry.classes:
            positions[name].append(at)
    served = {}
    for table in tables:
        pairs = sorted((at, name) for name in table.classes for at in positions[name])
        if not table.classes:
            others = (is_for_other_assets(table.model, entry.model) for entry in fragility)
            pairs = [(at, "") for at, other in enumerate(others) if not other]
        fits = {at: _same_scale(table, fragility[at]) for at in dict(pairs)}
        served[table.name] = [(fragility[at], name) for at, name in pairs if fits[at]]
    return served


def _same_scale(table: Entry, entry: Entry) -> bool:
    if (table.hazard, _paired(table.model, entry).states) != (entry.hazard, entry.model.states):
        return False
    # Two scales may spell their states alike, so the names of the scales must agree too.
    return len({scale_key(model.damage_scale) for model in (table.model, entry.model)} - {""}) < 2


def _paired(table: Model, entry: Entry) -> Model:
    """OpenQuake pairs by name, so numbered damage states are put on the entry's limit states."""
    return table if entry.legacy else on_limit_states(table, entry.model)


def _blends(tables: Sequence[Entry]) -> dict[tuple[str, str], _Values]:
    """By class and table's name, the weighted mean of the tables that share the class."""
    parts: dict[tuple[object, ...], list[Share]] = defaultdict(list)
    for name, table, weight in shares(tables):
        if name in table.weights:
            parts[name, table.hazard, table.model.purpose].append((name, table, weight))
    blends: dict[tuple[str, str], _Values] = {}
    for group in parts.values():
        curves = [_table(table) for _, table, _ in group]
        if len({(curve.states, curve.quantities) for curve in curves}) > 1:
            raise ConversionError(
                f"The consequence models that share {group[0][0]} differ in their states or "
                "quantities, so OpenQuake cannot take their mean. Pin one of them."
            )
        mean = np.average([c.values for c in curves], 0, [weight for _, _, weight in group])
        values = tuple(map(tuple, rounded(mean, 12).tolist()))
        blends |= {(name, table.name): values for name, table, _ in group}
    return blends


def _table(entry: Entry) -> ConsequenceTable:
    assert isinstance(entry.model.curve, ConsequenceTable)
    return entry.model.curve


def _add_rows(
    table: Entry, uses: Sequence[tuple[str, _Values | None, Entry]], rows: Rows
) -> tuple[str, ...]:
    """Add the table, or the blend that it is part of, under each name, and say what it loses."""
    curve, notes = _table(table), [*terms.refiling_note(table.model)]
    for at, quantity in enumerate(curve.quantities):
        if (known := terms.consequence(quantity, table.model)) is None:
            notes.append(f"OpenQuake has no {quantity}.")
            continue
        notes += terms.whose_deaths(quantity)
        for name, blend, entry in uses:
            model = table.model.replace(curve=curve.replace(values=blend)) if blend else table.model
            model = _paired(model, entry)
            assert isinstance(model.curve, ConsequenceTable)
            row = Row(model.curve.values[at], quantity, model)
            key = (name, *known, terms.PERILS[table.hazard])
            if rows.setdefault(key, row).values != row.values:
                raise ConversionError(
                    f"Two consequence models give different {known[0]} for {name}, and "
                    f"OpenQuake takes one. Leave out {table.model.id} or the other."
                )
    if any(blend for _, blend, _ in uses):
        notes.append("Where it shares a class, the row is the weighted mean of the tables.")
    return (*notes, *["OpenQuake takes the means only."] * bool(curve.variations))


def _gaps(rows: Rows, functions: dict[str, Entry]) -> list[str]:
    notes, given = [], {key[:3] for key in rows}
    job = terms.loss_type(next(iter(functions.values())).model)
    for consequence, loss_type in dict.fromkeys(key[1:3] for key in rows):
        if loss_type != job:
            notes.append(
                f"gives {consequence} for {loss_type}, but the fragility is {job}. OpenQuake "
                f"skips those rows without a word unless the job has {loss_type} fragility too."
            )
        elif bare := [name for name in functions if (name, consequence, job) not in given]:
            notes.append(
                f"has no {consequence} for {', '.join(bare)}, and OpenQuake needs a row for every "
                "function in use. Pin or name a consequence model for their classes."
            )
    return notes


def _borrowed(tables: Sequence[Entry], fragility: Sequence[Entry], served: _Served) -> list[str]:
    """Classes that share a function cannot have different consequences."""
    notes: dict[str, list[str]] = {entry.name: [] for entry in fragility}
    for table in (table for table in tables if table.classes):
        own = set(table.classes)
        for entry in {entry.name: entry for entry, _ in served[table.name]}.values():
            if others := [name for name in entry.classes if name not in own]:
                notes[entry.name].append(
                    f"also gives {table.model.id} to {', '.join(others)}, for which it was not "
                    f"chosen: OpenQuake finds consequences by function, here {entry.name}."
                )
    return [note for group in notes.values() for note in group]
