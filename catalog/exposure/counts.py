"""How many buildings, square metres and people each row of an exposure stands for."""

import re
import warnings
from collections.abc import Collection, Mapping

import numpy as np

from catalog.curves import Floats
from catalog.errors import FileFormatError, FragilisWarning
from catalog.exposure.amount_headers import Amount, amounts_named, is_numeric, with_title
from catalog.exposure.inventory import PEOPLE, PERIODS
from catalog.exposure.optional import optional_amounts
from catalog.files import Table, column_key
from catalog.vocabulary import fold

#: The usual headers of the count, the preferred one first.
NUMBER = ("number", "value-number", "buildings", "count")
_HOW_MANY = "(?:total|tot)?(?:n|no|nb|nr|num|number|numero|nombre|count|anzahl|qty)?(?:of|de|di)?"
_MANY = "buildings|bldgs|blds|assets|structures|houses|bridges|batiments|edifici(?:os)?|gebae?ude"
_ONE = "building|bldg|bld|asset"
# `building_number` and `building_no` name a building; they do not count.
_COUNT = (
    f"{_HOW_MANY}(?:{_MANY})(?:total|cnt|number)?|(?:n|nb|num|numberof|total)(?:{_ONE})"
    f"|(?:{_ONE})(?:count|cnt|qty|stock)|{'|'.join(map(column_key, NUMBER))}"
    "|n|nb|num|cnt|counts|qty|quantity|totalnumber|numero|anzahl|cantidad|stock"
)
_SHARE = r"(?:(?:building|stock)s?)?(?:share|fraction|proportion|percent(?:age)?|weight|%)%?"
_AREA = ("(?:value|total)?area", "(?:total)?(?:gross)?(?:floor|built|building)area")
_WHO = "occupants(?:perasset)?|residents|population|people|persons|inhabitants"
_WHEN = {period: f"{period}(?:time)?" for period in PERIODS} | {"average": "(?:avg|average|mean)"}
_PEOPLE = {
    "residents": ("occupantsperasset", "(?:value)?residents", "occupants", f"{_HOW_MANY}(?:{_WHO})")
} | {
    name: (name if name in PERIODS else "avg", f"(?:{_WHO})(?:at|by)?{when}|{when}(?:{_WHO})")
    for name, when in _WHEN.items()
}
# Numbers that describe or place an asset, and could be no amount of it.
_DESCRIBES = re.compile(
    r"^(?:[xyz]|h|no|fid|age|lng)$|^id|id\d*$|year|date|store?[yi]|floors|levels|height|elevation"
    r"|code|zip|index|vs30|east|north|^lon|^lat|zone|period|unnamed|^$"
)


def count(table: Table, renamed: str | None) -> tuple[Floats, str | None, list[str]]:
    """The buildings in each row, the header that gives them if one does, and notes."""
    if header := table.columns[table.position(renamed)] if renamed else table.find(*NUMBER):
        found = [Amount(header)]
    else:
        found = [one for one in amounts_named(table, _COUNT) if _counts(table, one)]
    if len(found) > 1:
        raise FileFormatError(
            f"{table.name}: both {found[0].header!r} and {found[1].header!r} could be the number "
            "of buildings. Call the right one 'number'."
        )
    if found:
        one = with_title(table, found[0], "buildings")
        notes = [f"The number of buildings is {one}."] * (str(one) != header)
        return table.numbers(one.header, minimum=0) * one.multiple, one.header, notes
    for one in amounts_named(table, _SHARE):
        shares = optional_amounts(table, [one.header]) if is_numeric(table, one.header) else None
        if shares is not None and np.isclose(shares.sum(), [1, 100], rtol=0.02).any():
            note = f"The file gives no number of buildings: {one.header} stands for it."
            return shares, one.header, [note]
    return np.ones(len(table)), None, []


def _counts(table: Table, amount: Amount) -> bool:
    """A column that runs 1, 2, 3 numbers the rows, and `N` beside `E` is a northing."""
    if amount.currency or amount.per or amount.area_m2 or not is_numeric(table, amount.header):
        return False
    if len(key := column_key(amount.header)) > 6:
        return True
    first = [cell.strip() for cell in table.cells[:50, table.columns.index(amount.header)]]
    serial = len(first) > 2 and first in (
        [str(n + start) for n in range(len(first))] for start in (0, 1)
    )
    return not serial and not (key == "n" and "e" in table)


def floor_area(table: Table, number: Floats) -> tuple[Floats, Amount] | None:
    """The area of each row, in square metres if the header has a unit."""
    for amount in _first(table, _AREA):
        if amount.per != "area":
            return _total(table, amount, number) * (amount.area_m2 or 1), amount
    return None


def people(
    table: Table, renamed: Mapping[str, str], number: Floats
) -> tuple[dict[str, Floats], dict[str, Amount]]:
    """Those of the `PEOPLE` that the table gives, and the column of each.

    A fault refuses the file only in the first of them, and under one of its usual headers.
    """
    amounts: dict[str, Floats] = {}
    columns = {}
    for name in PEOPLE:
        own = renamed.get("avg" if name == "average" else name)
        usual = [Amount(own)] if own else _first(table, _PEOPLE[name][:-1], numeric=False)
        for amount in (usual or _first(table, _PEOPLE[name][-1:]))[:1]:
            if amount.per != "area":
                if usual and not amounts:
                    table.numbers(amount.header, blank=True, minimum=0)
                columns[name] = with_title(table, amount, "people")
                amounts[name] = _total(table, columns[name], number)
    return amounts, columns


def engine_average(
    amounts: Mapping[str, Floats], columns: Mapping[str, Amount], renamed: Collection[str]
) -> dict[str, Floats]:
    """OpenQuake's average, if its exposure model leaves it blind to some periods of the table."""
    given = [name for name in (*PERIODS, "average") if name in amounts]
    seen = [
        name
        for name in given
        for own in ["avg" if name == "average" else name]
        if own in renamed or column_key(columns[name].header).removeprefix("occupants") == own
    ]
    if not seen or seen == given or "average" in seen:
        return {}
    return {"average": np.mean([amounts[name] for name in seen], axis=0)}


def _first(table: Table, stems: Collection[str], numeric: bool = True) -> list[Amount]:
    found = (one for stem in stems for one in amounts_named(table, stem) if not one.currency)
    return [one for one in found if not numeric or is_numeric(table, one.header)]


def _total(table: Table, amount: Amount, number: Floats) -> Floats:
    each = number if amount.per == "building" else 1
    return optional_amounts(table, [amount.header]) * amount.multiple * each


def unused(table: Table, used: Collection[str | None]) -> str:
    """The columns of numbers that could be amounts and were not understood, as a list in words."""
    left = [
        repr(header[:40])
        for header in table.columns
        if header not in used
        and not _DESCRIBES.search(column_key(fold(header)))
        and is_numeric(table, header)
    ]
    return ", ".join(left[:8]) + f" and {len(left) - 8} more" * (len(left) > 8)


def no_count(table: Table, left: str) -> str:
    """Say that each row counts as one; aloud, if the columns `left` over may say otherwise."""
    note = "The file gives no number of buildings: each row counts as one."
    if left:
        note += f" Not used: {left}. If one of those is the number, call it 'number'."
        warnings.warn(f"{table.name}: {note}", FragilisWarning, stacklevel=2)
    return note
