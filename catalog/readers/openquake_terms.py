"""OpenQuake's intensity measure types and loss types, in the catalogue's terms."""

import re

from catalog.errors import InvalidInputError, UnitError
from catalog.measures import IntensityMeasure, parse_measure, unit_factor
from catalog.model import Model
from catalog.ratios import as_ratio_of
from catalog.readers.entries import Reading
from catalog.vocabulary import REPAIR_COST, WHOLE, WHOLE_VALUE_FILE, WHOLE_VALUE_MARK, term

# Units are those of openquake.hazardlib.imt and openquake.sep.
_SHAKING = {
    "pga": "g",
    "sa": "g",
    "avgsa": "g",
    "sa_avg2": "g",
    "sa_avg3": "g",
    "pgv": "cm/s",
    "fiv3": "cm/s",
    "pgd": "cm",
    "ia": "m/s",
    "cav": "g*s",
    "mmi": "",
    "jma": "",
}
_SECONDARY = {
    "LSD": ("lateral_spread_displacement", "m", "ground_failure"),
    "PGDMax": ("permanent_ground_displacement", "m", "ground_failure"),
    "PGDGeomMean": ("PGDGeomMean", "m", "ground_failure"),
    "Disp": ("permanent_ground_displacement", "m", "landslide"),
    "ASH": ("ash_thickness", "mm", "volcano"),
}
# Indices of OpenQuake's own models of secondary perils, which keep their names here.
_INDICES = {
    "LiqProb": ("", "ground_failure"),
    "LiqOccur": ("", "ground_failure"),
    "LSE": ("%", None),
    "LsProb": ("", "landslide"),
    "DispProb": ("", "landslide"),
}
_SPELLINGS = {name.casefold(): name for name in (*_SECONDARY, *_INDICES)}
_LOSSES = {
    "structural": REPAIR_COST,
    "economic_loss": REPAIR_COST,
    "occupants": "fatality_ratio",
    "fatalities": "fatality_ratio",
    "": "",
}


def loss_name(loss_type: str) -> str:
    """What a ratio of this loss type measures."""
    return _LOSSES.get(term(loss_type), f"{term(loss_type).removesuffix('_loss')}_loss_ratio")


def of_loss_type(model: Model, loss_type: str, description: str = "") -> Model:
    """A cost ratio filed as `structural` is of the structure alone, as OpenQuake pairs it.

    The id stays the one that releases without this distinction gave the model.
    """
    if model.ratio_of not in (WHOLE, "structural") or term(loss_type) != "structural":
        return model
    is_whole = WHOLE_VALUE_MARK in description or WHOLE_VALUE_FILE in model.source.via
    return as_ratio_of(model, WHOLE if is_whole else "structural")


def imt_cells(imt: str, measure: IntensityMeasure) -> dict[str, str]:
    """What the writer needs to give the same IMT back, and no numbers in another unit.

    A secondary peril's comes with its `measure`, from which alone it could not be told.
    """
    name = _SPELLINGS.get(imt.casefold(), imt)
    if name in _INDICES or (name in _SECONDARY and measure.unit == _SECONDARY[name][1]):
        return {"imt": name, "measure": str(measure)}
    return {"imt": name}


def read_imt(
    imt: str, written_unit: str, reading: Reading
) -> tuple[IntensityMeasure, str, list[str]]:
    """The measure, its hazard, and any doubt about a unit that NRML 0.4 wrote beside it."""
    name = re.split(r"\(", imt)[0].strip().casefold()
    name = _SPELLINGS.get(name, name)
    if name in _SHAKING:
        measure, hazard = parse_measure(imt, _SHAKING[name]), reading.hazard_of("earthquake")
    elif name in _SECONDARY:
        known, unit, usual = _SECONDARY[name]
        measure, hazard = IntensityMeasure(name=known, unit=unit), reading.hazard_of(usual=usual)
    elif written_unit or reading.unit is not None:
        return parse_measure(imt, written_unit or reading.unit), reading.hazard_of(), []
    elif name in _INDICES:
        unit, peril = _INDICES[name]
        return IntensityMeasure(name=name, unit=unit), reading.hazard_of(usual=peril), []
    else:
        raise InvalidInputError(
            f"OpenQuake defines no unit for the intensity measure {imt!r:.60}. Give --unit"
        )
    if not written_unit or not measure.unit:
        return measure, hazard, []
    doubt = f"The file gives {imt} in {written_unit}, but OpenQuake reads it in {measure.unit}."
    try:
        if unit_factor(written_unit, measure.unit) == 1:
            return measure, hazard, []
    except UnitError:
        return measure, hazard, [f"{doubt} OpenQuake's unit is used: the other does not fit."]
    return measure.replace(unit=written_unit), hazard, [f"{doubt} The file's unit is used."]
