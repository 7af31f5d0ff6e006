"""Rows to DataFrames and back. Importing this does not import pandas."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame


def frame(rows: Sequence[Mapping[str, Any]], columns: Iterable[str]) -> "DataFrame":
    """A table that has its columns even when it has no rows."""
    from catalog.display.table import Table

    return Table(rows, columns=list(columns))


def records(table: "DataFrame") -> list[dict[str, Any]]:
    """A DataFrame's rows, with None for what is missing."""
    cells = table.astype(object).where(table.notna(), None)
    return [dict(zip(table.columns, row, strict=True)) for row in cells.itertuples(index=False)]
