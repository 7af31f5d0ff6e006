"""CLIMADA's impact functions: one row for each point."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from catalog.curves import AffectedShare, AnyCurve, Tabulated
from catalog.errors import FileFormatError, UnitError
from catalog.files import Table
from catalog.measures import STANDARD_UNITS, IntensityMeasure, unit_factor
from catalog.model import Model
from catalog.native import with_cells
from catalog.readers.entries import Reading, asset_type_of, entry, located, stated_licence
from catalog.readers.exported import Exported, exported_functions
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import MEAN, REPAIR_COST, slug

HEADER = ("impact_fun_id", "mdd", "paa", "intensity_unit", "peril_id")

# The codes of CLIMADA and its petals, in capitals. TS is a tropical cyclone's surge.
_HAZARDS = {
    "flood": "FL RF CF TS TCSURGEBATHTUB",
    "wind": "TC WS",
    "earthquake": "EQ",
    "landslide": "LS",
    "rain": "TR",
    "hail": "HS HL",
    "wildfire": "BF WF WFSINGLE WFSEASON",
    "volcano": "VQ",
    "drought": "DR",
}
_DEPTHS = {"flood": "flood_depth", "tsunami": "flow_depth"}


def recognises(table: Table) -> bool:
    return "impact_fun_id" in table and ("mdd" in table or "paa" in table)


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """One model for each peril and function id."""
    functions = defaultdict(list)
    perils = map(str.upper, table.text("peril_id"))
    for row, key in enumerate(zip(perils, _function_ids(table), strict=True)):
        functions[key].append(row)
    exported = exported_functions(reading.path)
    for (peril, number), rows in functions.items():
        part = table.take(rows)
        # CLIMADA matches a code letter for letter, as in WFsingle.
        code = codes.pop() if len(codes := set(part.text("peril_id"))) == 1 else peril
        was = exported.get(f"{code}/{number}", Exported())
        name, unit = _shared(part, "name"), _shared(part, "intensity_unit") or reading.unit
        if unit is None:
            raise part.error(0, None, "no intensity_unit is given. Fill it in, or give --unit")
        with located(f"{table.name}, row {part.rows[0]}"):
            hazard = reading.hazard_of(was.hazard) if was.hazard else _hazard(peril, name, reading)
            measure = was.measure or _measure(peril, hazard, unit)
            model = entry(
                f"{peril}/{number}",
                context=name,
                title=name or f"{peril} impact function {number}",
                kind="vulnerability",
                hazard=hazard,
                asset_type=asset_type_of(name),
                measures=[measure.replace(unit=unit) if measure.unit else measure],
                curve=_curve(part),
                loss="damage_ratio" if was.loss in ("", REPAIR_COST) else was.loss,
                region=stated_region(name, *table.preamble),
                source=reading.source(licence=stated_licence(*table.preamble)),
            )
            cells = {"peril_id": code, "impact_fun_id": number, "intensity_unit": unit}
            # Without the column, CLIMADA names a function by its id.
            cells["name"] = name if "name" in table else number
            cells |= {c: " ".join(map(str, part.numbers(c))) for c in ("intensity", "mdd", "paa")}
            yield with_cells(was.of_its_part(model), "climada", cells)


def _hazard(peril: str, name: str, reading: Reading) -> str:
    """Users also write TS for tsunami, and codes of their own."""
    known = next((h for h, codes in _HAZARDS.items() if peril in codes.split()), None)
    if peril != "TS":
        return reading.hazard_of(known, known or slug(peril))
    if not reading.hazard and not re.search("surge|tsunami", name, re.IGNORECASE):
        reading.remark(
            "TS is CLIMADA's code for storm surge, so its functions are taken as flood. If they "
            "are for tsunami, give --hazard tsunami."
        )
    return reading.hazard_of(usual="tsunami" if "tsunami" in name.casefold() else known)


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
    name = _DEPTHS.get(hazard, name)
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
