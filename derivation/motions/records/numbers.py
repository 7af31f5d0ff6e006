"""Splitting a record file's text into its header and its rows of numbers."""

import math
import re
from dataclasses import dataclass

from catalog.errors import FileFormatError
from catalog.files.text import plain

DECIMAL = r"(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:e[-+]?\d{1,2})?"
"""A number in a header, as `decimal` reads it."""

_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[EeDd][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"[-+]?{_NUMBER}")
# Fixed-width fields leave no space before a minus sign. A date such as 2009-04-06 has no points.
_RUN_TOGETHER = re.compile(r"-(?<=[0-9]-)(?=[0-9]*\.)")
_SEPARATOR = re.compile(r"\s*+[,;]\s*|\s+")
_MISSING = re.compile(r"[-+]?(nan|inf(inity)?|#?n/?a|null|none|\*+|#[a-z/0]+[!?])", re.I)
_DIGITS = frozenset("0123456789.")
_PADDING = re.compile(r"-?nan|#?n/?a|null|none|", re.I)


class NotARecordError(FileFormatError):
    """A file that holds something other than an accelerogram."""


@dataclass(frozen=True)
class Listing:
    """The lines above the numbers, the rows of numbers, and each row's line in the file.

    A column that is shorter than the others ends in NaN.
    """

    header: list[str]
    rows: list[list[float]]
    lines: list[int]


def decimal(text: str) -> float:
    """A number with a decimal point or comma."""
    return float(text.replace(",", "."))


def split_listing(text: str) -> Listing:
    """Read every number, or refuse: a damaged line is never skipped."""
    lines = plain(text).replace("\u2212", "-").split("\n")
    decimal_comma = _has_decimal_comma(lines)
    cells = [_cells(line, decimal_comma) for line in lines]
    _restore_empty_cells(lines, cells, ";" if decimal_comma else ",;")
    numeric = [i for i, row in enumerate(cells) if row and all(map(_TOKEN.fullmatch, row))]
    if not numeric:
        raise NotARecordError("it has no rows of numbers, so it is not a record.")
    _check_last_number([cell for i in numeric[-20:] for cell in cells[i]], lines[-1])
    full = numeric[-1]
    numeric += _padded(cells, full)
    start, end, sound = numeric[0], numeric[-1], set(numeric)
    for index, row in enumerate(cells):
        inside = start < index < end and not lines[index].lstrip().startswith("#")
        first = index == start - 1 and _is_annotated_row(row, cells[start])
        if row and index not in sound and (inside or first or _is_damaged_data(row)):
            raise _damaged(lines, index)
    rows = [list(map(_value, cells[i])) for i in numeric]
    for index, above, below in zip(numeric[1:], rows, rows[1:], strict=False):
        pairs = zip(above, below, strict=False)
        if index > full and any(math.isnan(a) and not math.isnan(b) for a, b in pairs):
            raise _damaged(lines, index - 1)
    header = [line.strip()[:1000] for line in lines[:start] if line.strip()]
    return Listing(header, rows, [index + 1 for index in numeric])


def _damaged(lines: list[str], index: int) -> FileFormatError:
    return FileFormatError(
        f"line {index + 1} ({lines[index].strip()[:60]!r}) should hold only numbers. "
        "Mend it, or fetch the file again."
    )


def _padded(cells: list[list[str]], last: int) -> list[int]:
    """The rows below the last one of numbers alone, in which some columns have ended."""
    return [
        index
        for index, row in enumerate(cells[last + 1 :], last + 1)
        if row and all(_TOKEN.fullmatch(cell) or _PADDING.fullmatch(cell) for cell in row)
    ]


def _has_decimal_comma(lines: list[str]) -> bool:
    """Whether the closing rows write 0,25 for a quarter. "3,17" after "2,15" is two columns."""
    tail = [line.strip() for line in lines[-200:] if re.fullmatch(r'[-+\d\s.,;eE"]+', line)]
    if any("." in line for line in tail) or not any(re.search(r"\d,\d", line) for line in tail):
        return False
    if any(re.search(r'[\d"][;\s]+[-+\d"]|"', line) for line in tail):
        return True
    wholes = [line.split(",")[0] for line in tail]
    return all(line.count(",") <= 1 for line in tail) and len(set(wholes)) < len(wholes)


def _cells(line: str, decimal_comma: bool) -> list[str]:
    if decimal_comma:
        line = line.replace(",", ".")
    line = _RUN_TOGETHER.sub(" -", line.replace('"', "")).strip().rstrip(",; \t")
    return _SEPARATOR.split(line) if "," in line or ";" in line else line.split()


def _restore_empty_cells(lines: list[str], cells: list[list[str]], separators: str) -> None:
    """A spreadsheet fills the rows below a short last column with separators."""
    for separator in separators:
        widths: dict[int, int] = {}
        for line, row in zip(lines, cells, strict=True):
            if separator in line and row and _TOKEN.fullmatch(row[0]):
                row += [""] * (widths.setdefault(line.count(separator), len(row)) - len(row))


def _is_damaged_data(cells: list[str]) -> bool:
    """Whether a line next to the data is a spoiled row of it, and no title or closing remark."""
    if all(_TOKEN.fullmatch(cell) or _MISSING.fullmatch(cell) or not cell for cell in cells):
        return True
    numeric = sum(bool(re.match(r"[-+]?[0-9]*\.[0-9]", cell)) for cell in cells)
    return 2 * numeric >= len(cells) and cells[0][:1] in "-+.0123456789"


def _is_annotated_row(cells: list[str], below: list[str]) -> bool:
    """Whether the line above a time and its acceleration is the first sample, plus a word."""
    numbers = list(filter(_TOKEN.fullmatch, cells))
    if not 1 < len(below) == len(numbers) == len(cells) - 1 or cells[0].startswith("#"):
        return False
    return _value(numbers[0]) == 0 < _value(below[0])


def _value(cell: str) -> float:
    return float(cell.lower().replace("d", "e")) if cell[-1:] in _DIGITS else math.nan


def _check_last_number(cells: list[str], last_line: str) -> None:
    """A download cut inside .5748E-04 would end the record with a spike of 0.57 g."""
    complete = [bool(re.search(r"[EeDd][-+][0-9]{2}", cell)) for cell in cells]
    alone = len(cells) > 5 and all(complete[:-1]) and not complete[-1]
    if alone and last_line.endswith(cells[-1]) and re.search(r"[1-9]", cells[-1]):
        raise FileFormatError(
            f"it ends in the middle of a number ({cells[-1]}). Fetch the file again."
        )
