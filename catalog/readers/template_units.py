"""The template's columns and units, which may stand in a header, a title or a row's own cells."""

import re
from dataclasses import dataclass, replace
from typing import Any

from catalog.curves import Floats
from catalog.errors import FileFormatError, InvalidInputError, UnitError, unknown
from catalog.files import Table, column_key, split_header, stated_unit
from catalog.files.header_text import bare_names
from catalog.files.headers import in_unit
from catalog.files.numbers import readings
from catalog.files.titles import statements
from catalog.measures import STANDARD_UNITS, IntensityMeasure, parse_measure, unit_factor
from catalog.measures.spellings import spelling
from catalog.readers.entries import Reading
from catalog.readers.points import intensity_unit
from catalog.readers.template_columns import COLUMNS, PARAMETERS, REMARKS, is_guide

TWO_READINGS = (
    "could be logarithmic or arithmetic. Use median with beta (the standard deviation of the "
    "natural logarithm), or mean with stddev (both in the unit of the intensity)"
)
_AMBIGUOUS = ("sigma", "σ", "std", "sd", "stdev", "dispersion", "mu", "μ", "lambda", "λ")
_NAMES = {column_key(name): name for name in (*COLUMNS, *REMARKS)}
_WITH_UNITS = {*PARAMETERS, "im", "min_im", "max_im"} - {"state"}
_VALUES = {"loss", "lossratio", "damage", "damageratio"}


@dataclass(frozen=True)
class Sheet:
    """Some rows of the template, under the template's own names and as they were written."""

    named: Table
    written: Table

    @classmethod
    def of(cls, table: Table) -> "Sheet":
        """A column that is not understood is an error."""
        table = replace(
            table,
            preamble=tuple(line for line in table.preamble if not is_guide(line)),
            comments=tuple(line for line in table.comments if not is_guide(line)),
        )
        names = [_column_name(table, at) for at in range(len(table.columns))]
        return cls(replace(table, columns=tuple(names)), table)

    def take(self, rows: list[int]) -> "Sheet":
        return Sheet(self.named.take(rows), self.written.take(rows))

    def numbers(self, name: str, unit: str, **bounds: Any) -> Floats:
        """A column in `unit`, converted if its header gives another."""
        at = self.named.position(name)
        own = stated_unit(self._untitled, at, unit or "%")
        return in_unit(self.written, at, unit if own is None else own, unit, **bounds)

    def measure(self, text: str, written: str, reading: Reading) -> IntensityMeasure:
        """The measure of one model, whose cells `im` and `unit` hold these texts."""
        name, beside = _split_measure(text, written)
        cells = {"column 'unit'": written.strip("-") if written else None, "column 'im'": beside}
        said = {place: unit for place, unit in cells.items() if unit is not None}
        known = parse_measure(name, "").name
        like = STANDARD_UNITS.get(known) or next(iter(said.values()), None) or None
        filled = [c for c in ("median", "mean", "intensity") if any(self.named.optional_text(c))]
        columns = [self.named.position(c) for c in (*filled[:1], "im") if c in self.named]
        for at in columns:
            if (own := stated_unit(self._untitled, at, like)) is not None:
                said[f"the header {self.written.columns[at]!r}"] = own
        also = [known, "intensity", *filled, *(f"{name}s" for name in filled)]
        if said:
            unit: str | None = _agreed(said)
            self._doubt_titles(" ".join(also), unit or "", reading)
        else:
            unit = intensity_unit(self.written, (columns or [0])[0], like, reading, also)
        if standard := STANDARD_UNITS.get(known):
            if not unit:
                raise InvalidInputError(
                    f"column 'unit' is empty. State the unit, such as {standard}"
                )
            unit_factor(unit, standard)
        elif unit is None and known not in STANDARD_UNITS:
            reading.remark(f"{known} is taken to have no unit. State one, or write - for none.")
        return parse_measure(name, unit or "")

    @property
    def _untitled(self) -> Table:
        return replace(self.written, preamble=(), comments=())

    def _doubt_titles(self, names: str, unit: str, reading: Reading) -> None:
        """A model's own unit stands, since a title may be about the other models."""
        lines = (*self.written.preamble, *self.written.comments)
        for one in statements(lines, names, (), unit) if unit else ():
            if one.sure and one.unit and unit_factor(one.unit, unit) != 1:
                reading.remark(f"a model's own unit, {unit}, is used despite {one.clause[:80]!r}.")


def _column_name(table: Table, at: int) -> str:
    text = table.columns[at]
    header = split_header(text)
    bare = column_key(re.sub(r"[(\[{/].*", "", header.name) if header.unread else header.name)
    # Words may follow the unit, unless they name another column, as in `median [g] mean`.
    if not any(word in _NAMES for word in header.name[len(header.lead) :].casefold().split()):
        bare = bare if header.unread else column_key(bare_names(text)[-1])
    if bare in _AMBIGUOUS:
        raise FileFormatError(f"{table.name}, column {text!r}: it {TWO_READINGS}.")
    cells = list(filter(None, table.text(at, blank=True))) if bare in _VALUES else []
    if cells and all(map(readings, cells)):
        return "value"
    if name := _NAMES.get(column_key(text)):
        return name
    if _NAMES.get(bare) not in _WITH_UNITS:
        raise FileFormatError(f"{table.name}: {unknown('column', text, COLUMNS)}")
    return _NAMES[bare]


def _split_measure(text: str, written: str) -> tuple[str, str | None]:
    """`PGA_g` and `depth (cm)` give a unit. `SA(1.0), 2 % damping` and `D5-95` do not."""
    if found := re.fullmatch(r"(.*?)[\s_]*\[([^\[\]]*)\]", text[:400]):
        return found[1], "" if spelling(found[2]) == "" else found[2].strip()
    try:
        if parse_measure(text, "").name in STANDARD_UNITS:
            return text, None
    except InvalidInputError:
        pass
    header = split_header(text, written.strip("-") or None)
    if header.unit is not None and header.name:
        return header.name, header.unit
    own = re.fullmatch(r"(.*?)[\s_]*\(([^()\d][^()]*)\)", text[:400])  # a unit that we do not know
    return (own[1], own[2].strip()) if own else (text, None)


def _agreed(said: dict[str, str]) -> str:
    (first, unit), *rest = said.items()
    for place, other in rest:
        try:
            same = unit_factor(other, unit) == 1
        except UnitError:
            same = False
        if not same:
            raise InvalidInputError(
                f"{first} says {unit or '-'!r}, but {place} says {other or '-'!r}. Correct one"
            )
    return unit
