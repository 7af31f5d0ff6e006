"""Columns of a table as the points of a curve."""

import re
from collections.abc import Sequence

import numpy as np

from catalog.curves import Floats
from catalog.errors import FileFormatError
from catalog.files import Table, split_header, stated_unit
from catalog.files.headers import in_unit
from catalog.files.table import Column
from catalog.files.titles import statements
from catalog.readers.entries import Reading

RATIO_UNITS = ("%", "permille", "")
_RATIO_WORDS = "damage loss losses ratio ratios probability probabilities factor"
# The percentage in "50% reinforced" is part of a name.
_SHARE = re.compile(r"(?<![^\W_])[\d.]+(?:%| %(?= *\w))")
_SCALED = re.compile(r"[(\[{] ?(?:[x×*/]|per) ?(?:10|0[.,]0*1)", re.I)
# Few coefficients of variation stay above this along a curve. Model-labelled.
_WIDE_SPREAD = 5
_MONEY = re.compile(r"[€$£¥]|(?<![a-z])[km]?(?:usd|eur|euros?|gbp|jpy|chf|dollars?)(?![a-z])", re.I)


def rising(table: Table, column: Column) -> Floats:
    """A column of at least two intensities, each above the last."""
    levels = table.numbers(column)
    table.check(np.diff(levels, prepend=-np.inf) > 0, column, "must be above the row before it")
    if len(levels) < 2:
        raise table.error(0, column, "a curve needs at least two points")
    return levels


def intensity_unit(
    table: Table, column: int, like: str | None, reading: Reading, also: Sequence[str] = ()
) -> str | None:
    """The unit that the file states for a column, or else the user's."""
    try:
        stated = stated_unit(table, column, like, option="--unit", also=also)
    except FileFormatError:
        if reading.unit is None:
            raise
        # The option answers a question about the header, but cannot overrule a statement.
        return stated_unit(table, column, like, given=reading.unit, option="--unit", also=also)
    return reading.unit if stated is None else stated


def ratio_header(table: Table, column: int) -> tuple[str, str | None]:
    """The name of a column of ratios, and their unit if the header gives it."""
    text = table.columns[column]
    header = split_header(text, "%")
    if header.unread == "0-100":
        return text, "%"
    if _SHARE.search(text):
        return text, "%" if "%" in _SHARE.sub("", text) else None
    return (header.name, header.unit) if header.unit in RATIO_UNITS else (text, None)


def fractions(table: Table, column: int, reading: Reading, unit: str | None = None) -> Floats:
    """A column as fractions, by its cells' signs, its header, `unit`, the title or the user."""
    _require_ratios(table, column)
    name, own = ratio_header(table, column)
    if own is not None and unit is not None and own != unit:
        raise table.error(0, column, f"the header says {own or '-'}, but the row {unit or '-'}")
    unit = next((one for one in (own, unit) if one is not None), None)
    unit = _titled_unit(table, column, name, reading) if unit is None else unit
    values = table.numbers(column, minimum=0)
    signed = np.array(["%" in cell for cell in table.text(column, blank=True)])
    if reading.percent and (unit == "%" or signed.all()):
        reading.percentages.setdefault(table.name, 0)  # The option agrees with the file.
    if unit is not None and unit != "%":
        return in_unit(table, column, unit, "")
    bare = values[~signed].tolist()
    values[~signed] = [v / 100 for v in bare] if unit else reading.fractions(bare, table.name)
    return values


def ratios(table: Table, column: int, reading: Reading, unit: str | None = None) -> Floats:
    """As `fractions`, for values that cannot be above 1."""
    values = fractions(table, column, reading, unit)
    settled = reading.percent or unit is not None or ratio_header(table, column)[1] is not None
    remedy = "" if settled else ". If the table is in percent, give --percent"
    table.check(values <= 1, column, f"is a ratio above 1{remedy}")
    return values


def variations(table: Table, column: int, means: int, reading: Reading) -> Floats:
    """Coefficients of variation, which beside percentages may or may not be in percent too."""
    _require_ratios(table, column)
    name, unit = ratio_header(table, column)
    values = in_unit(table, column, unit or "", "", minimum=0)
    percent = reading.percent or ratio_header(table, means)[1] == "%"
    if unit is None and percent and np.median(values) > _WIDE_SPREAD:
        raise table.error(0, column, f"is it in percent too? Name it '{name} [%]' or '{name} [-]'")
    return values


def _require_ratios(table: Table, column: int) -> None:
    """A capital letter, as in `Masonry (M)`, is part of a name."""
    text = table.columns[column]
    unit = split_header(text, "%").unit
    bracketed = re.search(r"[(\[{](?![A-Z][)\]}])", text) and unit not in (None, *RATIO_UNITS)
    if bracketed or _MONEY.search(text) or _SCALED.search(text):
        raise FileFormatError(
            f"{table.name}, column {text!r}: its unit is not that of a ratio. Give ratios, as "
            "fractions or in percent, or remove the column."
        )


def _titled_unit(table: Table, column: int, name: str, reading: Reading) -> str | None:
    lines, others = (*table.preamble, *table.comments), table.columns[:column]
    if not lines:
        return None
    said = statements(lines, f"{name} {_RATIO_WORDS}", others, "%")
    said = [one for one in said if one.unit in RATIO_UNITS]
    units = {one.unit for one in said}
    if len(units) == 1 and any(one.sure for one in said):
        return units.pop()
    if said and not reading.percent:
        raise FileFormatError(
            f"{table.name}, column {table.columns[column]!r}: does {said[0].clause[:80]!r} give "
            f"its unit? If so, give --percent. If it holds fractions, name it '{name} [-]'."
        )
    return None
