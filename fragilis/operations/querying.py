"""Asking the catalogue questions in SQL."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fragilis.operations.opened import Opened

if TYPE_CHECKING:
    from pandas import DataFrame


def sql(
    self: Opened,
    query: str,
    parameters: Sequence[Any] | Mapping[str, Any] | None = None,
    *,
    tables: "Mapping[str, DataFrame] | None" = None,
) -> "DataFrame":
    """Run one read-only query, in DuckDB's SQL, on the views of a catalogue file.

    `parameters` is a list for the marks `?`, or a dictionary for `$name`. `tables` adds
    DataFrames of your own, by name. `SHOW TABLES` lists the views, and `DESCRIBE models`
    the columns of one.
    """
    from catalog.display.table import Table
    from catalog.store.querying import run_query

    return Table(run_query(self._store.path, query, parameters, tables or {}))
