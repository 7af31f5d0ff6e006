"""Magnitude, distance and Vs30 from a flat file: PEER's, ESM's, or the user's own table."""

import re
import warnings
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from catalog.errors import FileFormatError, FragilisWarning
from catalog.files.grids import is_workbook, text_grid
from catalog.files.layout import find_table, read_table
from catalog.files.table import Table, column_key
from catalog.files.text import decode, read_bytes
from derivation.motions.records.record import Record

_FILES = (
    *("record", "name", "file", "filename"),
    *("Horizontal-1 Acc. Filename", "Horizontal-2 Acc. Filename", "Vertical Acc. Filename"),
)
_RSN = ("Record Sequence Number", "RSN")
_STATION = ("event_id", "network_code", "station_code")
_EVENT = ("event", "Earthquake Name")
# For each field: its columns, most wanted first, with the kind of value that each holds.
_NUMBERS: dict[str, dict[str, str | None]] = {
    "magnitude": {"Mw": "Mw", "magnitude": None, "Earthquake Magnitude": None, "ML": "ML"},
    "distance_km": {
        **dict.fromkeys(("distance_km", "distance (km)")),
        **dict.fromkeys(("Rrup", "Rrup (km)", "ClstD (km)", "rup_dist"), "rupture"),
        **dict.fromkeys(("Rjb", "Rjb (km)", "Joyner-Boore Dist. (km)", "JB_dist"), "Joyner-Boore"),
        **dict.fromkeys(("Repi", "Repi (km)", "EpiD (km)", "epi_dist"), "epicentral"),
    },
    "vs30": dict.fromkeys(
        ("vs30", "Vs30 (m/s)", "Vs30 (m/sec)", "Vs30 (m/s) selected for analysis", "vs30_m_sec")
    ),
}
_LIMITS = {"magnitude": (-2, 10), "distance_km": (0, 20_000), "vs30": (10, 5000)}
_KINDS = {"magnitude": "magnitude_type", "distance_km": "distance_type"}
_MISSING = -999  # PEER's mark for no value


def describe(records: list[Record], path: Path, *, required: bool = True) -> list[Record]:
    """The records with the flat file's values, which take the place of the headers'.

    A `required` table that describes none of them is an error.
    """
    table = _read(path)
    if not any(name in table for columns in _NUMBERS.values() for name in columns):
        raise FileFormatError(
            f"{table.name} has none of the columns magnitude, distance_km and vs30. Add them."
        )
    index = _index(table)
    described, absent = [], []
    for record in records:
        rows = next((index[key] for key in _keys(record) if key in index), [])
        found = [_details(table.take([row])) for row in rows]
        if any(other != found[0] for other in found):
            raise table.error(rows[-1], None, f"{record.name} has another row, with other values")
        described.append(replace(record, **found[0]) if found else record)
        absent += [] if found else [record.name]
    if absent:
        message = f"{table.name} has no row for {', '.join(absent[:8])}{' …' * (len(absent) > 8)}."
        if required and len(absent) == len(records):
            raise FileFormatError(f"{message} Name each file in a column called record.")
        warnings.warn(message, FragilisWarning, stacklevel=3)
    return described


def _read(path: Path) -> Table:
    expect = [*_FILES, *_RSN, *_STATION, *(name for names in _NUMBERS.values() for name in names)]
    data = read_bytes(path)
    text = "" if is_workbook(data) else decode(data, str(path))
    # PEER's _SearchResults.csv holds several tables; an empty row ends the one of records.
    block = re.search(r"-- Summary of Metadata.*\n((?:.*[^,;\s].*\n?)+)", text[:5_000_000])
    if block is None:
        return read_table(path, expect=expect)
    above = "\n" * text.count("\n", 0, block.start(1))
    return find_table(text_grid(above + block[1], str(path)), str(path), {*map(column_key, expect)})


def _bare(name: str) -> str:
    return re.sub(r".*[/\\]|\.(at2|asc|txt|dat|csv|acc)$", "", name.casefold())


def _index(table: Table) -> dict[str, list[int]]:
    """The rows for each file name, record sequence number, and event and station."""
    columns = [[_bare(c) for c in table.text(n, blank=True)] for n in _FILES if n in table]
    if table.find(*_RSN):
        columns.append([f"#{cell}" for cell in table.text(_RSN, blank=True)])
    if all(name in table for name in _STATION):
        parts = zip(*(table.text(name, blank=True) for name in _STATION), strict=True)
        columns.append([f"{event} @ {network}.{station}" for event, network, station in parts])
    index = defaultdict(list)
    for keys in columns:
        for row, key in enumerate(keys):
            index[key].append(row)
    return index


def _keys(record: Record) -> list[str]:
    number = re.match(r"(?:rsn|nga_no_)(\d+)(?!\d)", _bare(record.name))
    place = f"{record.event} @ {record.station}"
    return [_bare(record.name), *([f"#{number[1]}"] if number else []), place]


def _details(row: Table) -> dict[str, Any]:
    details: dict[str, Any] = {}
    for field, columns in _NUMBERS.items():
        for name in (name for name in columns if name in row):
            values = row.numbers(name, blank=True)
            if not np.isnan(values[0]) and values[0] != _MISSING:
                low, high = _LIMITS[field]
                row.check((low <= values) & (values <= high), name, f"must be {low} to {high}")
                details[field] = float(values[0])
                details |= {_KINDS[field]: columns[name]} if field in _KINDS else {}
                break
    if row.find(*_EVENT) and (event := row.text(_EVENT, blank=True)[0].strip('"')):
        details["event"] = event
    return details
