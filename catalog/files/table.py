"""A table from a user's file, with typed columns whose errors name file, row and column."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from catalog.errors import FileFormatError
from catalog.files.numbers import BLANKS, decimal_marks, parse_number
from catalog.files.text import plain

Column = str | int | Sequence[str]
"""A column's name, its position, or several names of which the first present is taken."""

_SAMPLE_CELLS = 5000
_NOT_PLAIN = re.compile(r"[^0-9eE+\-., ]")


@lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """A header without what people vary: case, spaces, underscores and hyphens between words."""
    text = plain(name).strip().lstrip("#").casefold()
    return re.sub(r"[\s_\ufeff\u200b]+|(?<=[^\W\d])-|-(?=[^\W\d])", "", text)


@dataclass(frozen=True, eq=False)
class Table:
    """Text cells under a header. Names of columns match as `column_key` compares them."""

    name: str  # the file, and the sheet of a workbook
    columns: tuple[str, ...]  # as written; "1", "2", ... where there is no header
    cells: NDArray[np.object_]
    rows: NDArray[np.intp]  # the number of each row in the file, from 1
    preamble: tuple[str, ...] = ()  # title and comment lines above the header
    has_header: bool = True
    delimiter: str | None = ","  # None for a workbook
    comments: tuple[str, ...] = ()  # the first comment lines below the header

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return column_key(name) in self._keys

    def find(self, *names: str) -> str | None:
        """The header, as written, of the first of these names that is present."""
        return next((self.columns[self.position(name)] for name in names if name in self), None)

    def position(self, column: Column) -> int:
        """Where a column is, from 0. A missing or repeated column is an error."""
        if isinstance(column, int):
            if column >= len(self.columns):
                raise FileFormatError(
                    f"{self.name} has {len(self.columns)} column(s); {column + 1} are needed."
                )
            return column
        names = [column] if isinstance(column, str) else column
        for name in names:
            if self._keys.count(column_key(name)) > 1:
                raise FileFormatError(f"{self.name} has two columns called {name!r}. Remove one.")
            if name in self:
                return self._keys.index(column_key(name))
        found = ", ".join(name[:40] for name in self.columns[:30])
        raise FileFormatError(
            f"{self.name} has no column {' or '.join(map(repr, names))}. "
            + (f"Its columns are: {found}." if self.has_header else "Add a header row.")
        )

    def error(self, index: int, column: Column | None, problem: str) -> FileFormatError:
        """The error to raise about the `index`-th data row (from 0)."""
        place = f"{self.name}, row {self.rows[index]}"
        if column is not None:
            position = self.position(column)
            place += f", column {self.columns[position] or str(position + 1)!r}"
        return FileFormatError(f"{place}: {problem.rstrip('.')}.")

    def take(self, selection: Sequence[int] | NDArray[np.intp] | NDArray[np.bool_]) -> "Table":
        """Some rows, by index or mask. They keep their row numbers and the file's decimal mark."""
        chosen = np.asarray(selection) if len(selection) else np.zeros(0, dtype=int)
        part = replace(self, cells=self.cells[chosen], rows=self.rows[chosen])
        part.__dict__["_marks"] = self._marks
        return part

    def without(self, *names: str) -> "Table":
        """The table less those of these columns that it has."""
        unwanted = set(map(column_key, names))
        kept = [at for at, key in enumerate(self._keys) if key not in unwanted]
        if len(kept) in (0, len(self.columns)):
            return self
        return replace(
            self, columns=tuple(self.columns[i] for i in kept), cells=self.cells[:, kept]
        )

    def text(self, column: Column, *, blank: bool = False) -> list[str]:
        """A column as trimmed text. An empty cell is an error unless `blank`."""
        values = list(map(str.strip, self.cells[:, self.position(column)]))
        if not "".join(values).isascii():
            values = list(map(plain, values))
        if not blank and "" in values:
            raise self.error(values.index(""), column, "the cell is empty. Fill it in")
        return values

    def optional_text(self, name: str) -> list[str]:
        """As `text`, for a column that may have gaps. One that is absent is all gaps."""
        return self.text(name, blank=True) if name in self else [""] * len(self)

    def numbers(
        self,
        column: Column,
        *,
        blank: bool = False,
        minimum: float | None = None,
        maximum: float | None = None,
        positive: bool = False,
    ) -> NDArray[np.float64]:
        """A column of finite numbers within inclusive bounds. With `blank`, gaps give NaN.

        A cell with a percent sign is a fraction: `5%` gives 0.05.
        """
        cells = self.cells[:, self.position(column)]
        values = self._plain_numbers(cells)
        if values is None:
            values = self._written_numbers(cells, column, blank)
        if positive:
            self.check(~(values <= 0), column, "must be greater than 0")
        if minimum is not None:
            self.check(~(values < minimum), column, f"must be at least {minimum:g}")
        if maximum is not None:
            self.check(~(values > maximum), column, f"must be at most {maximum:g}")
        return values

    def integers(self, column: Column, *, minimum: int | None = None) -> NDArray[np.int64]:
        """A column of whole numbers."""
        values = self.numbers(column, minimum=minimum)
        self.check((values % 1 == 0) & (abs(values) < 2**53), column, "must be a whole number")
        return values.astype(np.int64)

    def matrix(self) -> NDArray[np.float64]:
        """Every column as numbers, shaped (rows, columns)."""
        return np.column_stack([self.numbers(column) for column in range(len(self.columns))])

    def check(self, valid: NDArray[np.bool_], column: Column, rule: str) -> None:
        """Refuse the first row that is not `valid`; `rule` reads like "must be at most 1"."""
        if not valid.all():
            index = int(np.argmin(valid))
            cell = self.cells[index, self.position(column)].strip()
            raise self.error(index, column, f"{cell[:40]!r} {rule}")

    @cached_property
    def decimal(self) -> str | None:
        """The file's decimal mark, or None if it leaves that open."""
        return next(iter(self._marks)) if len(self._marks) == 1 else None

    @cached_property
    def _keys(self) -> list[str]:
        return [column_key(name) for name in self.columns]

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(self.cells[: 1 + _SAMPLE_CELLS // len(self.columns)].ravel())

    def _usual_point(self) -> bool:
        """Whether nothing suggests that a point separates thousands."""
        return self._marks == {"."} or (self.delimiter != ";" and "," not in self._marks)

    def _plain_numbers(self, cells: NDArray[np.object_]) -> NDArray[np.float64] | None:
        """The whole column at once, if no cell needs a closer look."""
        joined = " ".join(cells)
        if _NOT_PLAIN.search(joined) or ("." in joined and not self._usual_point()):
            return None
        if "," in joined:
            if self.decimal != "," or self.delimiter == "," or "." in joined:
                return None
            cells = np.array("\n".join(cells).replace(",", ".").split("\n"), dtype=object)
        with suppress(ValueError):
            values = cells.astype(np.float64)
            if np.isfinite(values).all():
                return values
        return None

    def _written_numbers(
        self, cells: NDArray[np.object_], column: Column, blank: bool
    ) -> NDArray[np.float64]:
        marks = decimal_marks(cells) or self._marks
        decimal = next(iter(marks)) if len(marks) == 1 else None
        point = not marks and self._usual_point()
        values = np.full(len(cells), np.nan)
        for index, cell in enumerate(cells):
            if not (blank and cell.strip().casefold() in BLANKS):
                try:
                    values[index] = parse_number(cell, "." if point and "." in cell else decimal)
                except ValueError as error:
                    raise self.error(index, column, str(error)) from None
        return values
