"""Exposure tables: the columns of ESRM20, of GEM's global model, of OpenQuake and the like."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.exposure import counts
from catalog.exposure.costs import Conventions, converted_area, converted_costs, listed_costs
from catalog.exposure.country_columns import COUNTRY_HEADERS, country_column, is_country_header
from catalog.exposure.inventory import PERIODS, Exposure, headcount
from catalog.exposure.large import read_large_table
from catalog.exposure.optional import coordinates, in_degrees
from catalog.files import Table
from catalog.files.totals import refuse_totals
from catalog.taxonomy import parse
from catalog.taxonomy.parser import MAX_LENGTH
from catalog.vocabulary import COSTS

#: Each field's headers, the preferred one first.
HEADERS = {
    "id": ("id", "asset_id"),
    "taxonomy": ("taxonomy", "gem_taxonomy", "building_class", "building_type", "typology"),
    "number": counts.NUMBER,
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
    "country": COUNTRY_HEADERS,
}


def read_assets(path: str | Path, conventions: Conventions | None = None) -> Exposure:
    """The assets of a CSV file or workbook."""
    fields = conventions.fields if conventions else {}
    expect = [*fields.values(), *(name for names in HEADERS.values() for name in names)]
    text = [*HEADERS["id"], *HEADERS["taxonomy"], *COUNTRY_HEADERS]
    text += [header for name, header in fields.items() if name.lower() in text]
    return exposure_from_table(read_large_table(path, expect, text), conventions)


def exposure_from_table(table: Table, conventions: Conventions | None = None) -> Exposure:
    """The assets of a table. Without `conventions`, its headers say what its amounts are per."""
    renamed = conventions.fields if conventions else {}

    def header(name: str) -> str | None:
        if name in renamed:
            return table.columns[table.position(renamed[name])]
        names = HEADERS[name]
        return in_degrees(table, names) if name in ("lon", "lat") else table.find(*names)

    classed = header("taxonomy") or "taxonomy"
    refuse_totals(table, classed, "class")
    ids = header("id")
    named = next((n for n in filter(is_country_header, renamed) if renamed[n] in table), None)
    country = table.position(renamed[named]) if named else country_column(table)
    number, counted, notes = counts.count(table, renamed.get("number"))
    if conventions:
        area = converted_area(table, conventions, number)
        costs = converted_costs(table, conventions, number)
    else:
        area = counts.floor_area(table, number)
        costs = listed_costs(table, number, area)
    people, peopled = counts.people(table, renamed, number)
    people |= counts.engine_average(people, peopled, renamed) if conventions else {}
    lon, lat = coordinates(table, header("lon"), header("lat"))
    amounts = dict.fromkeys(("value", *COSTS, *PERIODS), np.full(len(table), np.nan))
    amounts |= costs.amounts | people | ({"area": area[0]} if area else {})
    added = [*[number] * bool(counted), *costs.amounts.values(), *people.values()]
    taxonomy = _taxonomy(table, classed, added, np.isfinite(lon + lat) & (lon + lat != 0))
    column = "" if country is None else table.columns[country]
    used = [*map(header, ("id", "taxonomy", "lon", "lat")), counted, column, *costs.headers]
    used += [one.header for one in (*peopled.values(), *(area[1:] if area else ()))]
    valued = "value" in costs.amounts
    left = "" if counted and valued and people else counts.unused(table, used)
    if not counted:
        notes.append(counts.no_count(table, left))
    notes.append(costs.note)
    notes += [f"Occupants are those of {one}." for one in list(peopled.values())[:1]]
    if counted and left:
        wanted = ["'value'"] * (not valued) + ["'occupants'"] * (not people)
        notes.append(f"Not used: {left}. To use one, call it {' or '.join(wanted)}.")
    assets = {
        "id": table.text(ids, blank=True) if ids else table.rows.astype(str),
        "taxonomy": taxonomy,
        "number": number,
        "value": amounts["value"],
        "occupants": headcount(lambda name: people.get(name, np.full(len(table), np.nan))),
        "lon": lon,
        "lat": lat,
        "country": "" if country is None else table.text(country, blank=True),
    }
    return Exposure(
        table.name, pd.DataFrame(assets | amounts), costs.currency, tuple(notes), column
    )


def _taxonomy(
    table: Table, column: str, amounts: list[NDArray[np.float64]], placed: NDArray[np.bool_]
) -> list[str]:
    """A row that has a place, or a class that is understood, is no total."""
    strings = table.text(column, blank=True)
    # Half the parser's limit leaves room for the canonical string, which can be the longer.
    if len(longest := max(strings, key=len)) > MAX_LENGTH // 2:
        raise table.error(strings.index(longest), column, "this is too long for a taxonomy string")
    if not placed.all():
        codes, classes = pd.factorize(np.array(strings, dtype=object))
        real = placed | np.array([_is_class(name) for name in classes])[codes]
        refuse_totals(table, None, "class", amounts, real)
    return table.text(column) if "" in strings else strings


def _is_class(text: str) -> bool:
    return bool(text) and bool(parse(text, "building").items)
