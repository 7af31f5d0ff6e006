"""Find the table in a file: its sheet, its header, and the rows that hold data."""

from collections.abc import Iterable, Sequence
from itertools import islice, takewhile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from catalog.errors import FileFormatError
from catalog.files.grids import HEAD_ROWS, Grid, is_workbook, open_workbook, sheet_grid, text_grid
from catalog.files.header_text import split_header
from catalog.files.numbers import BLANKS, readings
from catalog.files.table import Table, column_key
from catalog.files.text import decode, plain, read_bytes
from catalog.files.unit_rows import rejoined, row_units, unmarked, with_units
from catalog.measures.spellings import spelling

_MOST_COMMENTS = 50


def read_table(
    path: str | Path,
    *,
    expect: Iterable[str] = (),
    sheet: str | None = None,
    header: bool | None = None,
) -> Table:
    """Read delimited text or a workbook, told apart by content.

    `expect` lists names that the header may hold. None is required, but they tell the header
    from titles above it and choose the sheet. `header` says whether there is a header; by
    default a first row of numbers alone is data. Empty rows and `#` comments are skipped. A row
    of units next to the header becomes part of it, as in `Sd [cm]`.
    """
    data, keys = read_bytes(path), {column_key(name) for name in expect}
    if not is_workbook(data):
        if sheet is not None:
            raise FileFormatError(f"{path} is text and has no sheets. Leave the sheet out.")
        return find_table(text_grid(decode(data, str(path)), str(path)), str(path), keys, header)
    with open_workbook(data, str(path)) as book:
        names = [n for n in book.sheet_names if sheet is None or column_key(n) == column_key(sheet)]
        if not names:
            raise FileFormatError(
                f"{path} has no sheet {sheet!r}. Its sheets are: {', '.join(book.sheet_names)}."
            )
        grids = {name: sheet_grid(book, name) for name in names}
    best = max(
        grids, key=lambda name: (_best_match(grids[name], keys), any(grids[name].cells.flat))
    )
    return find_table(grids[best], f"{path}, sheet {best!r}", keys, header)


def sheet_tables(
    data: bytes, name: str, expect: Sequence[str]
) -> dict[str, Table | FileFormatError]:
    """For each sheet of a workbook that is not empty, its table or the reason why it has none."""
    with open_workbook(data, name) as book:
        grids = {sheet: sheet_grid(book, sheet) for sheet in book.sheet_names}
    tables: dict[str, Table | FileFormatError] = {}
    for sheet, grid in grids.items():
        try:
            if any(grid.cells.flat):
                tables[sheet] = find_table(grid, f"{name}, sheet {sheet!r}", expect)
        except FileFormatError as error:
            tables[sheet] = error
    return tables


def find_table(grid: Grid, name: str, expect: Iterable[str], header: bool | None = None) -> Table:
    """The table in a grid, whose header holds most of the names that we `expect`."""
    head, keys = _head(grid), set(map(column_key, expect))
    filled = [index for index, row in head.items() if not _is_comment(row)]
    if not filled:
        raise FileFormatError(f"{name} holds no table: it is empty or has only comments.")
    top, has_header = _top(head, filled, keys, header)
    names, start = _names(head, top, grid.delimiter == " ") if has_header else (head[top], top)
    holds = _holds_data(grid.cells[start:])
    kept = start + np.flatnonzero(holds)
    if not len(kept):
        raise FileFormatError(f"{name} has a header but no rows of data.")
    cells = grid.cells[kept]
    used = [
        at
        for at, title in enumerate(names)
        if (has_header and title) or any(map(str.strip, cells[:, at]))
    ]
    last = max((at for at, title in enumerate(names) if title), default=0)
    if has_header and grid.delimiter and used[-1] > last:
        row = next(row for row, cell in zip(kept, cells[:, used[-1]], strict=True) if cell.strip())
        raise FileFormatError(
            f"{name}, row {row + 1}: there are more cells than the header in row {top + 1} has "
            f"names. Name every column, and quote cells that contain {grid.delimiter!r}."
        )
    joiner = grid.delimiter or " "
    skipped = (joiner.join(row).strip(joiner) for row in grid.cells[start:][~holds])
    return Table(
        name=name,
        columns=tuple(names[at] if has_header else str(n) for n, at in enumerate(used, 1)),
        cells=cells if len(used) == len(names) else cells[:, used],
        rows=kept + 1,
        preamble=tuple(joiner.join(row).strip(joiner) for at, row in head.items() if at < top),
        has_header=has_header,
        delimiter=grid.delimiter,
        comments=tuple(islice(filter(str.strip, skipped), _MOST_COMMENTS)),
    )


def _names(head: dict[int, list[str]], top: int, spaced: bool) -> tuple[list[str], int]:
    """The headers, with the units of a row next to them, and the row where the data start."""
    names = unmarked(head[top], spaced)
    under = min((at for at in head if at > top), default=top)
    below = [row for at, row in head.items() if at > under and not _is_comment(row)]
    if spaced:
        names = rejoined(names, max(map(_count, below), default=0))
    if under > top and (units := row_units(head[under], below, spaced)):
        return with_units(names, units), under + 1
    above = row_units(head[top - 1], below, spaced) if top - 1 in head else None
    # One cell above the header is a title, which may speak of any column.
    if above and _count(above) > 1 and all(spelling(unit) is not None for unit in above):
        names = with_units(names, above)
    return names, top + 1


def _head(grid: Grid) -> dict[int, list[str]]:
    rows = ([plain(cell).strip() for cell in row] for row in grid.cells[:HEAD_ROWS])
    return {index: row for index, row in enumerate(rows) if any(row)}


def _matches(row: Sequence[str], keys: set[str]) -> int:
    return len(keys.intersection(map(column_key, row))) if keys else 0


def _scores(head: dict[int, list[str]], keys: set[str]) -> dict[int, tuple[int, bool, int]]:
    """How well each row would do as the header. A title, too, may hold `Sd in cm`."""
    exact = {at: _matches(row, keys) for at, row in head.items()}
    loose = dict(exact)
    rows = [at for at, row in head.items() if keys and not _is_comment(row)]
    worded = list(takewhile(lambda at: not any(map(readings, filter(None, head[at]))), rows[:20]))
    for at in worded:
        if len(worded) < len(rows) and _count(head[at]) >= _count(head[rows[len(worded)]]):
            loose[at] = _matches([split_header(cell).name for cell in head[at]], keys)
    return {at: (max(loose[at], exact[at]), not _is_comment(head[at]), exact[at]) for at in head}


def _best_match(grid: Grid, keys: set[str]) -> int:
    return max((score[0] for score in _scores(_head(grid), keys).values()), default=0)


def _is_comment(row: Sequence[str]) -> bool:
    # "#N/A" and "#REF!" are a spreadsheet's failed formulas, which must not vanish as comments.
    first = row[0].strip()
    return first.startswith("#") and not (first.isupper() and first.endswith(("!", "?", "N/A")))


def _count(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _numbers(row: Sequence[str]) -> int:
    return sum(bool(readings(cell)) for cell in row if cell)


def _top(
    head: dict[int, list[str]], filled: list[int], keys: set[str], header: bool | None
) -> tuple[int, bool]:
    """The first row of the table, and whether it is a header."""
    if header is not False:
        scores = _scores(head, keys)
        named = max(head, key=scores.__getitem__)
        if scores[named][0]:
            return named, True
    typical = sorted(_count(head[at]) for at in filled)[len(filled) // 2]
    first, *below = [at for at in filled if 2 * _count(head[at]) > typical]
    top = first
    for at in below[:5]:
        # A title with separators in it gives way to a row of names that fits the data better.
        size, next_size = _count(head[top]), _count(head[at])
        titled = size != typical == next_size or (at > top + 1 and next_size >= size)
        if _numbers(head[at]) or _numbers(head[top]) == size or not titled:
            break
        if not _numbers(head[filled[-1]]) and next_size <= size:
            break  # In a table of words, the next row may be data.
        if at == top + 1 and size > 1 and row_units(head[at], [head[filled[-1]]], False):
            break
        top = at
    words = [cell for cell in head[top] if cell.casefold() not in BLANKS and not readings(cell)]
    if header is None and not words and top == first and top - 1 in head:
        above = head[top - 1]
        if _is_comment(above) and _count(above) - (above[0] == "#") == _count(head[top]) > 1:
            return top - 1, True  # as numpy.savetxt writes a header
    return top, bool(words) if header is None else header


def _holds_data(cells: NDArray[np.object_]) -> NDArray[np.bool_]:
    keep = np.ones(len(cells), dtype=bool)
    for at in [at for at, cell in enumerate(cells[:, 0]) if cell.lstrip()[:1] in "#"]:
        keep[at] = any(map(str.strip, cells[at])) and not _is_comment(cells[at])
    return keep
