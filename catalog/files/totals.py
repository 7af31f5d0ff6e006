"""Rows of totals, which would count a table's contents twice.

A total is told by its name, in the languages that we know, and in any other by its arithmetic.
Real rows can add up by chance, as 1, 1 and 2 do, so the caller may say which rows are surely real.
"""

import re
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from catalog.errors import FragilisWarning
from catalog.files.table import Column, Table
from catalog.vocabulary import fold

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_WORD = re.compile(
    r"(?:(?:grand|sub|sous)[ _-]?)?"
    r"(?:total(?:s|e|es|i|t|e? general[e]?)?|totaal|sum|summe|somme|suma|somma|gesamt(?:summe)?"
    r"|insgesamt|toplam|ukupno|razem|celkem|jumlah|итого|всего|συνολο|合計|合计|总计|총계|합계)"
    r"[ :.]*"
)
# Below this sum, rows add up by chance too often for the arithmetic alone to tell.
_CHANCE = 10
_ROUNDING = 5e-3


def refuse_totals(
    table: Table,
    label: Column | None,
    noun: str,
    amounts: Sequence[Floats] = (),
    real: Mask | None = None,
) -> None:
    """Refuse a total or a subtotal, since it would count as one more `noun`.

    `label` is the column that names each row. `amounts` are the columns that a total would add
    up, with NaN for a gap. `real` marks the rows that are surely no totals; one of those that
    adds up all the same gets a warning.
    """
    if label is not None:
        names = table.text(label, blank=True)
        if total := next(filter(_is_total, dict.fromkeys(names)), None):
            raise table.error(names.index(total), label, f"a total is not a {noun}. Remove the row")
    given = [column for column in amounts if np.nansum(column) > 0]
    if not given or len(table) < 3:
        return
    values = np.column_stack(given)
    real = np.zeros(len(table), bool) if real is None else real
    whole = _adds_up(values, np.nansum(values, axis=0) - np.nan_to_num(values))
    whole &= np.count_nonzero(np.nan_to_num(values).any(axis=1)) > 2
    telling = np.nanmax(values, axis=1, initial=0) >= _CHANCE
    at_end = np.isin(np.arange(len(table)), (0, len(table) - 1))
    suspects = np.flatnonzero(whole & ~real & (real.any() | (at_end & telling))).tolist()
    if found := suspects or _subtotals(values, real) or _named_elsewhere(table, values):
        problem = f"this row is the sum of other rows, and a total is not a {noun}. Remove it"
        if suspects and not real.any():
            problem += f"; if it is a real {noun}, move it between two others"
        raise table.error(found[0], label, problem)
    for index in np.flatnonzero(whole & at_end & telling)[:1]:
        doubt = "this row is the sum of all the others. It is counted; remove it if it is a total"
        warnings.warn(str(table.error(index, None, doubt)), FragilisWarning, stacklevel=2)


def _is_total(name: str) -> bool:
    return bool(_WORD.fullmatch(fold(name.strip())) or _WORD.fullmatch(name.strip()))


def _adds_up(values: Floats, sums: Floats) -> Mask:
    """For each row, whether all that it gives equals the sums, as closely as printing allows."""
    close = abs(values - sums) <= _ROUNDING * sums
    return np.asarray((close | np.isnan(values)).all(axis=-1) & (values > 0).any(axis=-1))


def _subtotals(values: Floats, real: Mask) -> list[int]:
    """Rows that each add up the block above them, or each the block below, all down the table."""
    for order in (np.arange(len(real)), np.arange(len(real))[::-1]):
        rows, free = values[order], ~real[order]
        if not free[-1]:
            continue
        found: list[int] = []
        start = 0
        while start < len(rows):
            above = np.nancumsum(rows[start:-1], axis=0)
            ends = _adds_up(rows[start + 1 :], above) & free[start + 1 :]
            # Equal neighbours are common, so a block of one row needs a real row to show it.
            ends[:1] &= ~free[start]
            if not ends.any() or not (real.any() or above[ends.argmax()].max() >= _CHANCE):
                break
            found.append(start + 1 + int(ends.argmax()))
            start = found[-1] + 1
        grand = start == len(rows) - 1 and _adds_up(rows[-1], np.nansum(rows[found], axis=0))
        if len(found) > 1 and (start == len(rows) or grand):
            return sorted(order[found].tolist())
    return []


def _named_elsewhere(table: Table, values: Floats) -> list[int]:
    """Rows that another column calls totals, as of each class over all regions, and that are."""
    if len(table.cells) == len(table):
        for cells in table.cells.T:
            if words := list(filter(_is_total, set(cells))):
                named = np.isin(cells, words)
                if _adds_up(np.nansum(values[named], axis=0), np.nansum(values[~named], axis=0)):
                    return np.flatnonzero(named).tolist()
    return []
