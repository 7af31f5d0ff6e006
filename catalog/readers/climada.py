"""CLIMADA's impact functions: one row for each point."""

import math
from collections import defaultdict
from collections.abc import Iterator

from catalog.curves import AffectedShare, AnyCurve, Tabulated
from catalog.errors import FileFormatError, UnitError
from catalog.files import Table
from catalog.measures import STANDARD_UNITS, IntensityMeasure, unit_factor
from catalog.model import Model
from catalog.readers.entries import Reading, asset_type_of, entry, located, stated_licence
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import MEAN, slug

HEADER = ("impact_fun_id", "mdd", "paa", "intensity_unit", "peril_id")

_HAZARDS = {
    "flood": "FL RF CF TS",
    "wind": "TC WS",
    "earthquake": "EQ",
    "landslide": "LS",
    "rain": "TR",
    "hail": "HS HL",
    "wildfire": "BF WF",
    "volcano": "VQ",
    "drought": "DR",
}


def recognises(table: Table) -> bool:
    return "impact_fun_id" in table and ("mdd" in table or "paa" in table)


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """One model for each peril and function id."""
    functions = defaultdict(list)
    perils = map(str.upper, table.text("peril_id"))
    for row, key in enumerate(zip(perils, _function_ids(table), strict=True)):
        functions[key].append(row)
    for (peril, number), rows in functions.items():
        part = table.take(rows)
        name, unit = _shared(part, "name"), _shared(part, "intensity_unit") or reading.unit
        if unit is None:
            raise part.error(0, None, "no intensity_unit is given. Fill it in, or give --unit")
        known = next((h for h, codes in _HAZARDS.items() if peril in codes.split()), None)
        with located(f"{table.name}, row {part.rows[0]}"):
            # Users also write TS for tsunami, and codes of their own.
            hazard = reading.hazard_of(None if peril == "TS" else known, known or slug(peril))
            yield entry(
                f"{peril}/{number}",
                context=name,
                title=name or f"{peril} impact function {number}",
                kind="vulnerability",
                hazard=hazard,
                asset_type=asset_type_of(name),
                measures=[_measure(peril, hazard, unit)],
                curve=_curve(part),
                loss="damage_ratio",
                region=stated_region(name, *table.preamble),
                source=reading.source(licence=stated_licence(*table.preamble)),
            )


def _function_ids(table: Table) -> list[str]:
    """Exposures refer to a function by its number, so 2.0 and 02 must both stay function 2."""
    try:
        return [str(number) for number in table.integers("impact_fun_id")]
    except FileFormatError:  # CLIMADA also takes names.
        return table.text("impact_fun_id")


def _shared(part: Table, column: str) -> str:
    cells = part.optional_text(column)
    for row, cell in enumerate(cells):
        if cell != cells[0]:
            raise part.error(row, column, f"one function has both {cells[0]!r} and {cell!r}")
    return cells[0]


def _measure(peril: str, hazard: str, unit: str) -> IntensityMeasure:
    """CLIMADA states a unit but no measure, so one is named only where it cannot be another."""
    if unit.upper() == "MMI":
        return IntensityMeasure(name="MMI", unit="")
    # Tropical-cyclone winds are sustained; those of European windstorms are gusts.
    name = {"TC": "sustained_wind_speed", "WS": "gust_speed"}.get(peril)
    name = "flood_depth" if hazard == "flood" else name
    try:
        if name and unit_factor(unit, STANDARD_UNITS.get(name, "m/s")):
            return IntensityMeasure(name=name, unit=unit)
    except UnitError:
        pass
    return IntensityMeasure(name=f"{hazard}_intensity", unit=unit)


def _curve(part: Table) -> AnyCurve:
    if len(part) < 2:
        raise part.error(0, "impact_fun_id", "a function needs at least two points")
    levels = part.numbers("intensity").tolist()
    damages, shares = part.numbers("mdd"), part.numbers("paa", minimum=0, maximum=1)
    for row in range(1, len(levels)):
        if levels[row] < levels[row - 1]:
            raise part.error(row, "intensity", "intensities must rise. Sort the function's rows")
    for row in reversed(range(len(levels) - 1)):
        # A repeated intensity is a step, at which CLIMADA takes the later row.
        levels[row] = min(levels[row], math.nextafter(levels[row + 1], -math.inf))
    if len(set(shares)) == 1 or len(set(damages)) == 1:
        values = (damages * shares).tolist()
        return Tabulated(states=[MEAN], levels=levels, values=[values], below="hold")
    return AffectedShare(levels=levels, damages=damages.tolist(), shares=shares.tolist())
