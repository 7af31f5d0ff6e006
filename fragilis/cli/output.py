"""Printing for commands: tables for people, one JSON value for programs."""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fragilis._frames import records

if TYPE_CHECKING:
    from pandas import DataFrame

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]

# Escape sequences in a title or a note must not reach the terminal.
_CONTROL = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "\ufffd")
# Wrapping costs a millisecond a row, and a longer table is read with a pager or grep.
_WRAPPED_ROWS = 100
_WIDEST = 50


def print_json(value: object) -> None:
    """Write `value` to standard output. A number that is not finite becomes null.

    An iterator is written as a list, without holding all its items at once.
    """
    if not isinstance(value, Iterator):
        sys.stdout.write(_json(value) + "\n")
        return
    mark = "["
    for item in value:
        sys.stdout.write(f"{mark}\n{_json(item)}".replace("\n", "\n  "))
        mark = ","
    sys.stdout.write("[]\n" if mark == "[" else "\n]\n")


def _json(value: object) -> str:
    return json.dumps(_plain(value), indent=2, allow_nan=False, default=str)


def print_text(text: str = "") -> None:
    """Write a line for people to standard output."""
    sys.stdout.write(text.translate(_CONTROL) + "\n")


def print_note(text: str) -> None:
    """Write progress, a warning or an error to standard error."""
    sys.stderr.write(text.translate(_CONTROL) + "\n")


def print_frame(table: "DataFrame", as_json: bool) -> None:
    """Print a whole DataFrame. As a table it has its headings even when it has no rows."""
    rows = records(table)
    print_json(rows) if as_json else print_table(rows, list(table.columns))


def print_table(
    rows: Iterable[Mapping[str, Any]],
    columns: Sequence[str] | None = None,
    title: str = "",
    *,
    digits: int = 4,
) -> None:
    """Print rows as a table. Cells are plain text, and wrap only between words."""
    rows = list(rows)
    columns = list(columns or (rows[0] if rows else []))
    cells = [[_cell(row.get(column), digits) for column in columns] for row in rows]
    numeric = [all(isinstance(row.get(c), int | float | None) for row in rows) for c in columns]
    if title:
        print_text(title)
    (_print_wrapped if len(rows) <= _WRAPPED_ROWS else _print_long)(columns, cells, numeric)


def _print_wrapped(columns: list[str], cells: list[list[str]], numeric: list[bool]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, column in enumerate(columns):
        words = [word for line in cells for word in line[index].split()] + column.split()
        table.add_column(
            Text(column),
            justify="right" if numeric[index] else "left",
            min_width=max(map(len, words), default=1),
        )
    for line in cells:
        table.add_row(*map(Text, line))
    Console(width=None if sys.stdout.isatty() else 200).print(table, crop=False)


def _print_long(columns: list[str], cells: list[list[str]], numeric: list[bool]) -> None:
    """A line for each row. A very long cell pushes its line on, and widens no other."""
    lines = [columns, *([" ".join(cell.split()) for cell in line] for line in cells)]
    widths = [min(max(map(len, column)), _WIDEST) for column in zip(*lines, strict=True)]
    layout = "   ".join(f"{{:{'<>'[r]}{w}}}" for w, r in zip(widths, numeric, strict=True))
    head, *body = (layout.format(*line).rstrip() for line in lines)
    print_text("\n".join([head, "─" * len(head), *body]))


def _cell(value: object, digits: int) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.{digits}g}" if abs(value) < 10**digits else f"{value:.0f}"
    if isinstance(value, list | tuple):
        return ", ".join(_cell(item, digits) for item in value)
    return str(value).translate(_CONTROL)


def _plain(value: Any) -> Any:
    if value is None or type(value) in (str, int, bool):
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
