"""The columns of a user's table, found by the part that each plays in a fit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from catalog.errors import FileFormatError, InvalidInputError
from catalog.files import Table, column_key, find_column, read_table, split_header, stated_unit
from catalog.files.headers import in_unit
from catalog.files.numbers import BLANKS, readings
from catalog.measures import parse_measure
from catalog.vocabulary import choose
from derivation.fitting.axes import Axis, Measure
from derivation.fitting.engine import Array, Flags
from derivation.fitting.grades import UNDAMAGED, grade_number
from derivation.fitting.roles import ROLES, find_role

Wanted = str | float | Sequence[str | float]

_INTENSITIES = ("im", "im2", "capacity")
# Limits are in these columns' own units.
_DEMANDS = ("demand", "drift", "energy", "energy2", "corrosion")
_FLAGS = dict.fromkeys(["true", "yes", "y"], 1.0) | dict.fromkeys(["false", "no", "n"], 0.0)


@dataclass
class Columns:
    """A table being read. `notes` and `doubts` collect what the reading did to it."""

    table: Table
    headers: Mapping[str, str]
    measures: Mapping[str, Measure]
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    sought: dict[str, str | None] = field(default_factory=dict)  # each role, and its header
    axes: dict[str, Axis] = field(default_factory=dict)
    in_percent: bool = False  # whether demands are numbers of per cent

    @classmethod
    def read(
        cls,
        path: str | Path,
        headers: Mapping[str, str],
        measures: Sequence[Measure],
        sheet: str | None,
    ) -> "Columns":
        headers = {choose("column role", role, ROLES): name for role, name in headers.items()}
        if len([parse_measure(measure) for measure in measures]) > 2:
            raise InvalidInputError(f"A fit has one measure or two, not {len(measures)}.")
        expect = [*headers.values(), *ROLES, *(name for names in ROLES.values() for name in names)]
        table = read_table(path, expect=expect, sheet=sheet)
        return cls(table, headers, dict(zip(("im", "im2"), measures, strict=False)))

    def find(self, role: str) -> str | None:
        """The header that plays `role`, with or without a unit."""
        if role not in self.sought:
            self.sought[role] = self._search(role)
        return self.sought[role]

    def header(self, role: str) -> str:
        if (found := self.find(role)) is None:
            known = {self._search(other) for other in ROLES}
            spare = ", ".join([name for name in self.unused() if name not in known][:30])
            raise FileFormatError(
                f"{self.table.name} has no column {role!r}. Rename one, or say which it is "
                f"(--column {role}=HEADER). "
                + (
                    f"These columns of numbers are not used: {spare}."
                    if spare
                    else f"Its columns are: {', '.join(self.table.columns[:30])}."
                )
            )
        return found

    def unused(self, *, numeric: bool = True) -> list[str]:
        """The columns, by default of numbers, that nothing has asked for so far."""
        names, taken = self.table.columns, set(self.sought.values())
        keys = list(map(column_key, names))
        return [
            name
            for at, name in enumerate(names)
            if name and name not in taken and keys.count(keys[at]) == 1
            if not numeric or _all_numbers(self.table.text(at, blank=True))
        ]

    def numbers(self, role: str, *, blank: bool = False) -> Array:
        """A column of numbers: an intensity in the unit of its measure, a ratio as a fraction."""
        header = self.header(role)
        if role in _DEMANDS:
            self._note_unit(role)
        elif role == "loss_ratio":
            unit = stated_unit(self.table, header, "%", also=["loss", "damage", "ratio"])
            return in_unit(self.table, header, unit or "", "", blank=blank)
        elif role in _INTENSITIES:
            axis = self._axis(role)
            if axis.source is not None:
                return in_unit(self.table, header, axis.source, axis.unit or "", blank=blank)
        elif "%" in header or split_header(header, "%").unit or "%" in self.table.text(header)[0]:
            raise FileFormatError(
                f"{self.table.name}: the column {header!r} must hold counts, without a unit. "
                "Shares do not say how many cases there were."
            )
        return self.table.numbers(header, blank=blank)

    def like_intensity(self, role: str) -> Array:
        """A column with gaps that is in the unit of `im`, unless it states another."""
        header, axis = self.header(role), self._axis("im")
        stated = (
            stated_unit(self.table, header, axis.unit) if axis.unit else split_header(header).unit
        )
        if stated and not axis.unit:
            raise FileFormatError(
                f"{self.table.name}: {header!r} has a unit, but {axis.header!r} has none. State "
                "both, or give --im."
            )
        return in_unit(self.table, header, stated or axis.source or "", axis.unit or "", blank=True)

    def optional(self, role: str) -> Array | None:
        return self.numbers(role) if self.find(role) else None

    def demands(self, role: str, unused: Flags | None) -> Array:
        """Numbers, except in the `unused` rows, which may hold anything and are then NaN."""
        self._note_unit(role)
        values = np.full(len(self.table), np.nan)
        used = np.ones(len(values), bool) if unused is None else ~unused
        values[used] = self.table.take(used).numbers(self.header(role))
        return values

    def flags(self, role: str) -> Flags:
        """A column of 1 and 0, yes and no, or true and false."""
        header = self.header(role)
        words = np.array([_FLAGS.get(t.casefold(), np.nan) for t in self.table.text(header)])
        rest = np.isnan(words)
        words[rest] = self.table.take(rest).numbers(header) if rest.any() else 0
        self.table.check((words == 0) | (words == 1), header, "must be 1 or 0, or yes or no")
        return words == 1

    def optional_flags(self, role: str) -> Flags | None:
        return self.flags(role) if self.find(role) else None

    def states(self, role: str, names: Sequence[str] | None) -> Array:
        """State numbers, from numbers, from labels such as DS3, or from `names`."""
        known = dict.fromkeys(map(column_key, UNDAMAGED), 0)
        known |= {column_key(name): number for number, name in enumerate(names or (), 1)}
        header, codes = self.header(role), []
        for index, text in enumerate(self.table.text(header)):
            key = column_key(text)
            number = grade_number(text)
            # Beside names such as D2 to D5, the label D1 is not the first state.
            ambiguous = key[:1].isalpha() and any(
                grade_number(name) is not None for name in names or ()
            )
            if key not in known and (number is None or ambiguous):
                remedy = (
                    f"one of {', '.join(names)}" if names else "list the states' names in order"
                )
                problem = f"{text[:40]!r} is not a damage state. Use 0, 1, 2…, or {remedy}"
                raise self.table.error(index, header, problem)
            codes.append(known.get(key, number))
        return np.array(codes, float)

    def keep(self, where: Mapping[str, Wanted]) -> None:
        """Keep the rows that hold one of the wanted values in each of the named columns."""
        for name, wanted in where.items():
            self.sought[f"where {name}"] = self.table.find(name)
            values = [wanted] if isinstance(wanted, str | int | float) else wanted
            cells = [_plain(text) for text in self.table.text(name, blank=True)]
            if absent := [value for value in map(_plain, values) if value not in cells]:
                raise FileFormatError(
                    f"{self.table.name} has no row with {name} = {absent[0]}. "
                    f"That column holds: {', '.join(sorted(set(cells))[:20])}."
                )
            self.table = self.table.take(np.isin(cells, [_plain(value) for value in values]))
            self.notes.append(f"Rows with {name} = {' or '.join(map(_plain, values))}.")

    def drop_gaps(self, *roles: str) -> int:
        """Leave out the rows with a gap in one of `roles`, and say how many."""
        gaps = np.zeros(len(self.table), bool)
        for role in filter(self.find, roles):
            # "None" is a damage state.
            blanks = BLANKS - {"none"} if role in ("damage", "initial") else BLANKS
            cells = self.table.text(self.header(role), blank=True)
            gaps |= np.array([text.casefold() in blanks for text in cells], bool)
        if gaps.any():
            self.doubts.append(
                f"{gaps.sum()} of {len(gaps)} rows have gaps and were left out (the first is row "
                f"{self.table.rows[gaps][0]}); the curve is biased if they differ from the rest."
            )
            self.table = self.table.take(~gaps)
        return int(gaps.sum())

    def _search(self, role: str) -> str | None:
        if role in self.headers:
            name = self.headers[role]
            found = self.table.find(name) or find_column(self.table, name) or name
            return self.table.columns[self.table.position(found)]
        measure = self.measures.get(role)
        return find_role(self.table, role, [parse_measure(measure).label] if measure else [])

    def _axis(self, role: str) -> Axis:
        slot = "im2" if role == "im2" else "im"
        if slot not in self.axes:
            axis = self.axes[slot] = Axis.read(
                self.table, self.header(role), self.measures.get(slot)
            )
            if axis.factor != 1:
                self.notes.append(f"{axis.header} was converted to {axis.unit}.")
            elif axis.assumed:
                self.notes.append(f"{axis.header} states no unit; {axis.unit} is assumed.")
            elif axis.unit and slot not in self.measures:
                self.notes.append(f"Intensities are in {axis.unit}, as {axis.header} is.")
        return self.axes[slot]

    def _note_unit(self, role: str) -> None:
        header = self.header(role)
        parts = split_header(header)
        if role == "energy2":
            first = split_header(self.header("energy"))
            units = {one.unit or one.unread for one in (first, parts)}
            if len(units - {""}) > 1:
                raise FileFormatError(
                    f"{self.table.name}: {header!r} and {self.header('energy')!r} are added up. "
                    "Give them in one unit."
                )
        elif any(text.endswith("%") for text in self.table.text(header, blank=True)):
            self.notes.append(f"{header} and its limits are fractions: 5% is 0.05.")
        elif parts.unit:
            self.notes.append(f"{header} and its limits are in {parts.unit}.")
            self.in_percent |= parts.unit == "%" and role in ("demand", "drift")


def _all_numbers(cells: list[str]) -> bool:
    filled = {cell for cell in cells if cell.casefold() not in BLANKS}
    return bool(filled) and all(map(readings, filled))


def _plain(value: str | float) -> str:
    """Text in which 1, 1.0 and " 1" are one value, as are A and a."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", str(value).strip().casefold())
