"""The one reader of headers: the name and the unit of a column, however people write them.

A unit may be in the header (`Sd [cm]`, `Sd/cm`, `Sd_cm`, `Sd in centimetres`, `Sd (cm) mean`), in a
title or comment (`Units: cm`, `# Sd in mm, Sa in g`) or in a row of its own, which `read_table`
has already joined to the header, as `Sd [cm]`. A reader does this:

    column = find_column(table, "depth", "water depth")  # `Depth_cm`, as written; or None
    unit = stated_unit(table, column, "m", given=option, option="--unit")  # "cm"; or None

`stated_unit` refuses text that may be a unit and is not understood, a unit of another quantity,
and a header, title and option that disagree. Where it gives None, refuse, or assume a unit and say
so. `read_quantity` does it all for a column that has a usual unit:

    depths = read_quantity(table, column, "m", size="flood_depth", minimum=0)  # in m

`split_header` parts one text into `name` and `unit`, for a name that says more (`SA(0.3)_g`) or a
label that is in no table. `Table.find` and `Table.numbers` match whole headers only, so they never
find `depth [cm]` as `depth` and lose its unit.
"""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.errors import FileFormatError, FragilisWarning, UnitError
from catalog.files.header_text import bare_names, split_header, suspect_words
from catalog.files.table import Column, Table, column_key
from catalog.files.titles import statements
from catalog.measures.sizes import check_size
from catalog.measures.spellings import kind_of, spelling
from catalog.measures.units import unit_factor


def find_column(table: Table, *names: str) -> str | None:
    """The header, as written, of the first of these names that is present, with any unit."""
    for name in names:
        key = column_key(name)
        whole = [h for h in table.columns if key in map(column_key, (h, split_header(h).name))]
        found = whole or [h for h in table.columns if key in map(column_key, bare_names(h))]
        if len(found) > 1:
            raise FileFormatError(
                f"{table.name}: both {found[0]!r} and {found[1]!r} could be {name}. Remove one."
            )
        if found:
            return found[0]
    return None


def stated_unit(
    table: Table,
    column: Column,
    like: str | None,
    *,
    given: str | None = None,
    answer: str | None = None,
    option: str | None = None,
    also: Sequence[str] = (),
    beside: bool = False,
) -> str | None:
    """The unit of a column, by its header, the table's title or the user; None if none says.

    `like` is any unit of the quantity, or None if that is unknown, when titles are not read.
    `given` is the value of the `option` that states the unit. `also` lists other names by which a
    title may call the column, such as the measure of a column headed `im`. An `answer` is a unit
    that the caller will use if the file states none: with it, an unclear title is let pass.
    With `beside`, a column called `unit` may state it too.
    """
    at = table.position(column)
    text = table.columns[at] if table.has_header else ""
    header = split_header(text, like)
    place = f"{table.name}, column {table.columns[at] or at + 1!r}"
    said = {"the header": header.unit} if header.unit is not None else {}
    doubts = [header.unread] if header.unread else []
    if like:
        others = [split_header(name).name for name in table.columns if name != text]
        lines = (*table.preamble, *table.comments)
        for one in statements(lines, " ".join([header.name, *also]), others, like):
            if one.sure and one.unit is not None:
                said[f"the line {one.clause[:80]!r}"] = one.unit
            else:
                doubts.append(one.clause)
        for other, units in _in_cells(table, header.name, like).items() if beside else ():
            if len(units) == 1:
                said[f"the column {other!r}"] = min(units)
            elif units:
                raise FileFormatError(
                    f"{place}: the column {other!r} mixes {' and '.join(sorted(units))}. "
                    "Give every row in one unit."
                )
    if given is not None:
        said[option or "the option"] = spelling(given, like) or given
    if like and not said:
        doubts += suspect_words(header.name, like)
    if given is None and (header.unread or (doubts and not said and answer is None)):
        name = re.sub(r"\W.*|_.*", "", header.name)
        raise FileFormatError(
            f"{place}: does {doubts[0][:80]!r} give its unit? That is not understood. "
            + _remedy(name, like, None if header.unread else option)
        )
    return _agreed(said, like, place)


def read_quantity(
    table: Table, column: Column, unit: str, *, size: str = "", **bounds: Any
) -> NDArray[np.float64]:
    """A column in `unit`, which is assumed, with a warning, where `stated_unit` finds none.

    `size` names the quantity for `check_size`. `bounds` are those of `Table.numbers`.
    """
    stated = stated_unit(table, column, unit, beside=True)
    values = in_unit(table, column, unit if stated is None else stated, unit, **bounds)
    check_unit(table, column, values, size, unit, stated is None)
    return values


def check_unit(
    table: Table,
    column: Column,
    values: ArrayLike,
    quantity: str,
    unit: str,
    assumed: bool,
    option: str | None = None,
) -> None:
    """Query `values` of a column that are too large for `unit`, and say so if it is `assumed`."""
    at = table.position(column)
    text = table.columns[at] if table.has_header else ""
    place = f"{table.name}, column {repr(text) if text else at + 1}"
    remedy = _remedy(split_header(text, unit).name, unit, option)
    check_size(values, quantity, unit, assumed=assumed, place=place, remedy=remedy)
    if assumed:
        message = f"{place} states no unit, so {unit} is assumed. {remedy}"
        warnings.warn(message, FragilisWarning, stacklevel=3)


def in_unit(
    table: Table, column: Column, source: str, target: str, **bounds: Any
) -> NDArray[np.float64]:
    """A column of numbers in `source` units, converted. `5%` under `[%]` is divided only once."""
    values = table.numbers(column, **bounds)
    if source.startswith("%"):
        signed = [cell.endswith("%") for cell in table.text(column, blank=True)]
        values = np.where(signed, values * 100, values)
    return values * unit_factor(source, target)


def _in_cells(table: Table, name: str, like: str) -> dict[str, set[str]]:
    """For each column such as `unit` or `Sd unit`, the units of the right kind in its cells."""
    stems = ("", column_key(name), "im")
    keys = {key for s in stems for word in ("unit", "units") for key in (s + word, word + s)}
    found = {}
    for at, header in enumerate(table.columns):
        if column_key(header) in keys:
            units = {spelling(cell, like) for cell in set(table.cells[:, at])}
            found[header] = {unit for unit in units if unit and kind_of(unit) == kind_of(like)}
    return found


def _remedy(name: str, like: str | None, option: str | None) -> str:
    example = f"{name or 'value'} [{like or 'm'}]"
    return f"State the unit in the header, as in {example!r}" + (
        f", or with {option}." if option else "."
    )


def _agreed(said: dict[str, str], like: str | None, place: str) -> str | None:
    if not said:
        return None
    (first, unit), *rest = said.items()
    for source, other in said.items():
        try:
            unit_factor(other, unit if like is None else like)
        except UnitError as error:
            raise FileFormatError(
                f"{place}: {source} gives the unit {other or '-'}. {error}"
            ) from None
    for source, other in rest:
        if unit_factor(other, unit) != 1:
            raise FileFormatError(
                f"{place}: {first} says {unit or '-'}, but {source} says {other or '-'}. "
                "Correct one of them."
            )
    return unit
