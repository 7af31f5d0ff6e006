"""Exposure tables: the columns of ESRM20, of GEM's global model and of OpenQuake."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry
from numpy.typing import NDArray

from catalog.errors import FileFormatError, FragilisWarning
from catalog.exposure.country_columns import COUNTRY_HEADERS, country_column, is_country_header
from catalog.exposure.inventory import PERIODS, Exposure
from catalog.exposure.large import read_large_table
from catalog.exposure.optional import coordinates, optional_amounts
from catalog.files import Table, column_key
from catalog.files.totals import refuse_totals
from catalog.taxonomy.parser import MAX_LENGTH
from catalog.vocabulary import COSTS

#: Each field's headers, the preferred one first.
HEADERS = {
    "id": ("id", "asset_id"),
    "taxonomy": ("taxonomy", "gem_taxonomy", "building_class", "building_type", "typology"),
    "number": ("number", "value-number", "buildings", "count"),
    "area": ("area", "value-area", "total_area_sqm"),
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
    "country": COUNTRY_HEADERS,
    "residents": ("occupants_per_asset", "residents", "value-residents", "occupants"),
    "night": ("night", "occupants_night", "occupants_per_asset_night"),
    "day": ("day", "occupants_day", "occupants_per_asset_day"),
    "transit": ("transit", "occupants_transit", "occupants_per_asset_transit"),
}
_OCCUPANTS = ("residents", *PERIODS)
_TOTAL = "(?:totalreplcost|totalcost|value)"
_NO_VALUE = "The file gives no replacement value."
_Amounts = dict[str, NDArray[np.float64]]


@dataclass(frozen=True)
class Conventions:
    """What an OpenQuake exposure model says about its assets.

    `costs` gives each cost's type: aggregated, per_asset or per_area. `area` is aggregated or
    per_asset. `fields` gives the header that stands for a field, where it is not the usual one.
    """

    costs: Mapping[str, str]
    area: str | None = None
    currency: str | None = None
    fields: Mapping[str, str] = field(default_factory=dict)


def read_assets(path: str | Path, conventions: Conventions | None = None) -> Exposure:
    """The assets of a CSV file or workbook."""
    fields = conventions.fields if conventions else {}
    expect = [*fields.values(), *(name for names in HEADERS.values() for name in names)]
    text = [*HEADERS["id"], *HEADERS["taxonomy"], *COUNTRY_HEADERS]
    text += [header for name, header in fields.items() if name.lower() in text]
    return exposure_from_table(read_large_table(path, expect, text), conventions)


def exposure_from_table(table: Table, conventions: Conventions | None = None) -> Exposure:
    """The assets of a table. Without `conventions`, its costs are totals for each row."""
    renamed = conventions.fields if conventions else {}

    def header(name: str) -> str | None:
        if name in renamed:
            return table.columns[table.position(renamed[name])]
        return table.find(*HEADERS[name])

    taxonomy = _taxonomy(table, header("taxonomy") or "taxonomy")
    counted, ids = header("number"), header("id")
    named = next((n for n in filter(is_country_header, renamed) if renamed[n] in table), None)
    country = table.position(renamed[named]) if named else country_column(table)
    number = table.numbers(counted, minimum=0) if counted else np.ones(len(table))
    notes = [] if counted else ["The file gives no number of buildings: each row counts as one."]
    if conventions:
        costs, note = _converted_costs(table, conventions, number, header("area"))
        value, currency = _sum(costs), conventions.currency
    else:
        value, costs, currency, note = _listed_value(table)
    people = next(filter(header, _OCCUPANTS), "residents")
    notes += [note, *([f"Occupants are those of {header(people)}."] if header(people) else [])]
    occupants = np.full(len(table), np.nan)
    if residents := header(people):
        occupants = table.numbers(residents, blank=True, minimum=0)
    lon, lat = coordinates(table, header("lon"), header("lat"))
    amounts = {**costs, people: occupants}
    optional = {} if conventions else _cost_columns(table, currency)
    optional |= {p: [renamed[p]] if p in renamed else HEADERS[p] for p in PERIODS}
    amounts |= {n: optional_amounts(table, optional[n]) for n in optional if n not in amounts}
    assets = {
        "id": table.text(ids, blank=True) if ids else table.rows.astype(str),
        "taxonomy": taxonomy,
        "number": number,
        "value": np.full(len(table), value),
        "occupants": occupants,
        "lon": lon,
        "lat": lat,
        "country": "" if country is None else table.text(country, blank=True),
        **{name: amounts.get(name, np.nan) for name in (*COSTS, *PERIODS)},
    }
    column = "" if country is None else table.columns[country]
    return Exposure(table.name, pd.DataFrame(assets), currency, tuple(notes), column)


def _taxonomy(table: Table, column: str) -> list[str]:
    refuse_totals(table, column, "class")
    strings = table.text(column)
    # Half the parser's limit leaves room for the canonical string, which can be the longer.
    if len(longest := max(strings, key=len)) > MAX_LENGTH // 2:
        raise table.error(strings.index(longest), column, "this is too long for a taxonomy string")
    return strings


def _listed_value(table: Table) -> tuple[NDArray[np.float64] | float, _Amounts, str | None, str]:
    """The total replacement cost if the table has one; otherwise the sum of its parts.

    With it come the parts that were added up, the currency and a note.
    """
    if total := _money_column(table, _TOTAL):
        return table.numbers(total[0], minimum=0), {}, total[1], f"Value is {total[0]}."
    if not (parts := _parts(table)):
        return np.nan, {}, None, _NO_VALUE
    columns, currencies = zip(*parts.values(), strict=True)
    if len(set(currencies)) > 1:
        raise FileFormatError(
            f"{table.name}: {', '.join(columns)} are in different currencies. Convert to one."
        )
    note = f"Value is {' + '.join(columns)}."
    if not currencies[0]:
        note += (
            " It is taken as the total of each row; if it is per building or per area,"
            " give the exposure model's XML file instead."
        )
        warnings.warn(f"{table.name}: {note}", FragilisWarning, stacklevel=2)
    costs = {cost: table.numbers(column, minimum=0) for cost, (column, _) in parts.items()}
    return _sum(costs), costs, currencies[0], note


def _sum(costs: _Amounts) -> NDArray[np.float64] | float:
    return sum(costs.values()) if costs else np.nan


def _parts(table: Table) -> dict[str, tuple[str, str | None]]:
    """The header and currency of each cost that the table lists."""
    found = {cost: _money_column(table, rf"(?:value|cost)?{cost}") for cost in COSTS}
    return {cost: column for cost, column in found.items() if column}


def _cost_columns(table: Table, currency: str | None) -> dict[str, Sequence[str]]:
    """The header of each cost, unless it is in another currency than the value."""
    parts = _parts(table)
    known = {currency, *(own for _, own in parts.values())} - {None}
    return {
        cost: [column]
        for cost, (column, own) in parts.items()
        if own in (None, currency) or len(known) == 1
    }


def _money_column(table: Table, stem: str) -> tuple[str, str | None] | None:
    """The first header that is `stem`, with its currency if an ISO 4217 code follows."""
    for column in table.columns:
        found = re.fullmatch(rf"{stem}\(?([a-z]{{3}})?\)?", column_key(column))
        if found and (not found[1] or pycountry.currencies.get(alpha_3=found[1])):
            return column, found[1] and found[1].upper()
    return None


def _converted_costs(
    table: Table, conventions: Conventions, number: NDArray[np.float64], area: str | None
) -> tuple[_Amounts, str]:
    """OpenQuake's rule: a cost is the row's total, or is multiplied by number or by area."""
    costs, terms = {}, []
    for cost, kind in conventions.costs.items():
        names = (
            [conventions.fields[cost]] if cost in conventions.fields else [cost, f"value-{cost}"]
        )
        amount = table.numbers(names, minimum=0)
        if kind == "per_area":
            amount = amount * table.numbers(area or "area", minimum=0)
        per_asset = "per_asset" in {kind, conventions.area if kind == "per_area" else None}
        costs[cost] = amount * number if per_asset else amount
        terms.append(cost + " × area" * (kind == "per_area") + " × number" * per_asset)
    return costs, f"Value is {' + '.join(terms)}." if terms else _NO_VALUE
