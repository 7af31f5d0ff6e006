"""Large, regular CSV files, read by DuckDB without making a Python string of every cell.

`read_table` stays the judge: it finds the header, and it reads the whole file as soon as a row or
a column that is asked for is anything but plain. Values and errors are therefore the same.
"""

import glob
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.errors import FileFormatError
from catalog.files import Table, column_key, read_table
from catalog.files.grids import text_grid
from catalog.files.layout import find_table
from catalog.files.numbers import readings
from catalog.files.table import Column
from catalog.files.text import MAX_BYTES, MEGABYTE

_LARGE_BYTES, _HEAD_BYTES = 4 * MEGABYTE, MEGABYTE // 4
# NaN for a gap, and infinity for a cell that needs a closer look.
_NUMBER = (
    "CASE WHEN {0} IS NULL THEN 'nan'::DOUBLE WHEN contains({0}, '_') THEN 'inf'::DOUBLE "
    "ELSE coalesce(nullif(try_cast({0} AS DOUBLE), 'nan'), 'inf') END"
)
_SOURCE = (
    "read_csv($path, auto_detect = false, header = false, skip = $skip, delim = $delimiter, "
    "quote = '\"', escape = '\"', columns = $columns, compression = 'none', "
    "hive_partitioning = false)"
)


def read_large_table(path: str | Path, expect: Sequence[str], text: Sequence[str]) -> Table:
    """As `read_table`. The columns named in `text` will be asked for as text."""
    file = Path(path)
    try:
        large = file.is_file() and _LARGE_BYTES < file.stat().st_size <= MAX_BYTES
        head = _head(file, str(path), expect) if large else None
    except (OSError, UnicodeError, FileFormatError):
        head = None
    table = _parsed(file, head, expect, text) if head else None
    return table or read_table(path, expect=expect)


@dataclass(frozen=True, eq=False)
class _Parsed(Table):
    """`cells` has only the first rows; `parsed` has whole columns, by position."""

    parsed: dict[int, NDArray[Any]] = field(default_factory=dict)
    expect: Sequence[str] = ()

    @cached_property
    def _whole(self) -> Table:
        return read_table(self.name, expect=self.expect)

    def take(self, selection: Sequence[int] | NDArray[np.intp] | NDArray[np.bool_]) -> Table:
        return self._whole.take(selection)

    def text(self, column: Column, *, blank: bool = False) -> list[str]:
        values = self.parsed.get(at := self.position(column))
        if values is None or values.dtype != object or '"' in "".join(values):
            return self._whole.text(column, blank=blank)
        return Table(self.name, (self.columns[at],), values[:, None], self.rows).text(
            0, blank=blank
        )

    def numbers(self, column: Column, *, blank: bool = False, **bounds: Any) -> NDArray[np.float64]:
        values = self.parsed.get(self.position(column))
        if values is not None and values.dtype == float and not bounds.get("positive"):
            low, high = bounds.get("minimum"), bounds.get("maximum")
            given = values[~np.isnan(values)] if blank else values
            if (
                np.isfinite(given).all()
                and (low is None or (given >= low).all())
                and (high is None or (given <= high).all())
            ):
                return values
        return self._whole.numbers(column, blank=blank, **bounds)


def _head(file: Path, name: str, expect: Sequence[str]) -> Table | None:
    """The first rows, if they are UTF-8 with decimal points, straight under a header."""
    with file.open("rb") as stream:
        start = stream.read(_HEAD_BYTES).rpartition(b"\n")[0].decode("utf-8-sig")
    start = start.replace("\r\n", "\n").removesuffix("\r")
    if "\r" in start or "\x00" in start:
        return None
    grid = text_grid(start, name)
    head = find_table(grid, name, expect)
    regular = head.has_header and len(head.columns) == grid.cells.shape[1]
    return head if regular and head.delimiter != " " and head._usual_point() else None


def _parsed(file: Path, head: Table, expect: Sequence[str], text: Sequence[str]) -> Table | None:
    import duckdb

    keys, skip = set(map(column_key, text)), int(head.rows[0]) - 1
    wanted = {
        at: f"coalesce(c{at}, '')" if column_key(name) in keys else _NUMBER.format(f"c{at}")
        for at, name in enumerate(head.columns)
        if column_key(name) in keys or not (cell := head.cells[0, at]) or readings(cell)
    }
    selected = [f"{value} AS v{at}" for at, value in wanted.items()]
    selected.append("coalesce(regexp_matches(c0, '^[\\s\"]*#'), false) AS comment")
    options = {
        "path": glob.escape(str(file.absolute())),
        "skip": skip,
        "delimiter": head.delimiter,
        "columns": {f"c{at}": "VARCHAR" for at in range(len(head.columns))},
    }
    try:
        with duckdb.connect() as connection:
            connection.execute("SET enable_progress_bar = false")
            query = f"SELECT {', '.join(selected)} FROM {_SOURCE}"
            found = connection.execute(query, options).fetchnumpy()
    except duckdb.Error:
        return None
    count = len(found["comment"])
    if np.any(found["comment"]) or skip + count != _lines(file):
        return None
    parsed = {at: np.asarray(found[f"v{at}"]) for at in wanted}
    if all(values.dtype != object for values in parsed.values()):
        return None
    if not np.any([values != "" for values in parsed.values() if values.dtype == object], 0).all():
        return None  # A spreadsheet's empty rows are commas alone.
    return _Parsed(
        head.name,
        head.columns,
        head.cells,
        np.arange(count) + skip + 1,
        head.preamble,
        delimiter=head.delimiter,
        comments=head.comments,
        parsed=parsed,
        expect=expect,
    )


def _lines(file: Path) -> int:
    """The number of the last line that is not empty."""
    count, tail = 0, b""
    with file.open("rb") as stream:
        while block := stream.read(MEGABYTE):
            count, tail = count + block.count(b"\n"), tail[-1000:] + block
    return count + 1 - tail[len(tail.rstrip(b"\r\n")) :].count(b"\n")
