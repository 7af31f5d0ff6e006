"""The unit that a table's intensities are in, kept until the fit becomes a model."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from catalog.errors import FileFormatError, InvalidInputError, UnitError
from catalog.files import Table, split_header, stated_unit
from catalog.files.headers import check_unit
from catalog.measures import IntensityMeasure, parse_measure, unit_factor
from catalog.measures.intensity import has_unit

Measure = str | IntensityMeasure

_OPTION = "--im 'NAME [UNIT]'"
# Analyses are run to absurd intensities, but not most of them.
_TYPICAL = 0.9


@dataclass(frozen=True)
class Axis:
    """A column of intensities, written in `source` units and fitted in `unit`.

    Both are None while neither the table nor a measure says what they are.
    """

    table: Table
    header: str
    typical: float
    source: str | None = None
    unit: str | None = None
    assumed: bool = False

    @classmethod
    def read(cls, table: Table, header: str, measure: Measure | None) -> Self:
        values = table.numbers(header, blank=True)
        known = values[np.isfinite(values)]
        typical = float(np.quantile(known, _TYPICAL, method="higher")) if len(known) else 0.0
        axis = cls(table, header, typical)
        if measure is None:
            unit = split_header(header).unit
            return replace(axis, source=unit, unit=unit)
        return axis._in(measure)

    @property
    def factor(self) -> float:
        return 1.0 if self.source is None else unit_factor(self.source, self.unit or "")

    def describe(self, measure: Measure) -> IntensityMeasure:
        """`measure` in the unit of the fit. It may leave that unit out, but not contradict it."""
        wanted = parse_measure(measure)
        unit = self._in(measure).source if self.unit is None else self.unit
        if unit is None or unit_factor(unit, wanted.unit) == 1 or self.assumed:
            return wanted
        if has_unit(measure):
            raise InvalidInputError(
                f"The curve was fitted to {self.header!r} in {unit}, not in {wanted.unit}. "
                f"Give '{wanted.label} [{unit}]', or give `measures` to fit_table, which converts."
            )
        return wanted.replace(unit=unit)

    def _in(self, measure: Measure) -> Self:
        wanted, table = parse_measure(measure), self.table
        answer = wanted.unit if has_unit(measure) else None
        try:
            unit_factor(split_header(self.header, wanted.unit).unit or wanted.unit, wanted.unit)
        except UnitError:
            raise FileFormatError(
                f"{table.name}: the column {self.header!r} is in "
                f"{split_header(self.header, wanted.unit).unit}, which is not a unit of {wanted}. "
                "Correct the measure or the header."
            ) from None
        source = stated_unit(
            table,
            self.header,
            wanted.unit,
            answer=answer,
            option=_OPTION,
            also=[wanted.name],
            beside=True,
        )
        assumed = source is None and answer is None and bool(wanted.unit)
        axis = replace(self, source=source or wanted.unit, unit=wanted.unit, assumed=assumed)
        size = self.typical * axis.factor
        check_unit(table, self.header, size, wanted.name, wanted.unit, assumed, _OPTION)
        return axis
