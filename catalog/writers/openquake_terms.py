"""The catalogue's measures, losses and names, in OpenQuake's terms."""

import re
from collections.abc import Sequence

from catalog.errors import ConversionError, UnitError
from catalog.measures import unit_factor
from catalog.model import Model
from catalog.native import cells_of
from catalog.vocabulary import COSTS, REPAIR_COST, fold
from catalog.writers.entries import distinct

PERILS = {"earthquake": "groundshaking", "ground_failure": "liquefaction", "landslide": "landslide"}

_SHAKING = {"PGA": "g", "PGV": "cm/s", "SA": "g", "AvgSa": "g", "MMI": ""}
_DISPLACEMENTS = {
    ("ground_failure", "lateral_spread_displacement"): "LSD",
    ("ground_failure", "permanent_ground_displacement"): "PGDMax",
    ("ground_failure", "PGDGeomMean"): "PGDGeomMean",
    ("landslide", "permanent_ground_displacement"): "Disp",
}
# With `occupants`, these are the VULN_TYPES of openquake.commonlib.oqvalidation.
_SINCE_EDITION_3 = ("embodied_carbon", "number", "area", "residents", "affectedpop", "injured")
_LOSS_TYPES = (*COSTS, "business_interruption", *_SINCE_EDITION_3)
_NO_TYPE = "gives {}, which is none of OpenQuake's loss types"
_CONSEQUENCES = {
    "collapsed_ratio": "collapsed",
    "injury_ratio": "injured",
    "fatality_ratio": "fatalities",
    "fatality_inside": "fatalities",
    "homeless_ratio": "homeless",
    "non_operational_ratio": "non_operational",
}


def imt(model: Model) -> tuple[str, str, float]:
    """The intensity measure type, its unit, and the factor from the measure's unit to that."""
    measure, hazard, cells = model.measures[0], model.hazard, cells_of(model, "openquake")
    if cells.get("measure") == str(measure):
        return cells["imt"], measure.unit, 1.0
    if displacement := _DISPLACEMENTS.get((hazard, measure.name)):
        name, unit = displacement, "m"
    elif measure.name in _SHAKING and hazard in PERILS:
        name, unit = measure.name.replace("AvgSa", "AvgSA"), _SHAKING[measure.name]
    else:
        remedy = " unless --im converts it" if hazard == "earthquake" else ""
        raise ConversionError(f"is in {measure.label}, which OpenQuake cannot use{remedy}")
    if measure.damping not in (None, 0.05):
        raise ConversionError(f"is in {measure}, and OpenQuake's spectra are 5 % damped")
    if name == "SA" and not measure.period:
        raise ConversionError("is in SA at an unstated period, and OpenQuake needs the period")
    if measure.period and not measure.band:
        name += f"({measure.period})"
    try:
        return name, unit, unit_factor(measure.unit, unit)
    except UnitError:
        raise ConversionError(f"is in {measure}, which cannot be put in {unit!r}") from None


def loss_type(model: Model) -> str:
    """The loss type of the job that a model belongs in."""
    if model.kind != "vulnerability":
        stated = str(model.conditions.get("loss_type", "")).casefold()
        return stated if stated in (*_LOSS_TYPES, "occupants") else "structural"
    loss = model.purpose[1]
    if loss.startswith("fatality"):
        return "occupants"
    if found := _vulnerability_type(loss):
        return found
    raise ConversionError(_NO_TYPE.format(loss))


def legacy_objection(model: Model) -> str | None:
    """Why a release from before edition 3 left the model out, and still does."""
    loss = model.purpose[1]
    is_new = model.kind == "vulnerability" and _vulnerability_type(loss) in _SINCE_EDITION_3
    return _NO_TYPE.format(loss) if is_new else None


def consequence(quantity: str, model: Model) -> tuple[str, str] | None:
    """The consequence and loss type of a quantity in a consequence table, if it has one."""
    if quantity in _CONSEQUENCES:
        return _CONSEQUENCES[quantity], loss_type(model)
    return ("losses", found) if (found := _cost_type(quantity)) else None


def refiling_note(model: Model) -> tuple[str, ...]:
    """A note if an imported model names a loss type that OpenQuake does not have."""
    stated = str(model.conditions.get("loss_type", "structural"))
    if model.kind == "vulnerability" or not model.native or stated.casefold() == loss_type(model):
        return ()
    return (f"OpenQuake has no loss type {stated}, so it is written as {loss_type(model)}.",)


def whose_deaths(loss: str) -> tuple[str, ...]:
    """A note if the loss is the chance of death of only some of the people at an asset."""
    if not loss.startswith("fatality_") or loss == "fatality_ratio":
        return ()
    people = "indoors" if loss == "fatality_inside" else "exposed to it, who are not those indoors"
    return (f"OpenQuake multiplies {loss} by the occupants, so give it only the people {people}.",)


def whole_value_note(file: str, whole: Sequence[str], structure: Sequence[str]) -> list[str]:
    """What to do about a file's `structural` ratios, from the functions of either meaning."""
    if not whole:
        return []
    if not structure:
        return [
            f"{file} has ratios of the whole value, which OpenQuake calls structural. Give the "
            "whole replacement value as `structural`, and add no nonstructural or contents losses."
        ]
    return [
        f"{file} mixes two meanings of structural. For assets of these functions, give the whole "
        "replacement value as `structural`, and add no nonstructural or contents losses: "
        f"{', '.join(whole)}. The others are ratios of the structure alone."
    ]


def _vulnerability_type(loss: str) -> str | None:
    return "injured" if loss == "injury_ratio" else _cost_type(loss)


def _cost_type(loss: str) -> str | None:
    if loss == REPAIR_COST:
        return "structural"
    return name if (name := loss.removesuffix("_loss_ratio")) in _LOSS_TYPES else None


def identifier(text: str) -> str:
    """Up to 70 of the characters that OpenQuake allows in the name of a model or a state."""
    plain = text if text.isascii() else fold(text)
    return re.sub(r"[^A-Za-z0-9_:-]+", "_", plain)[:70] or "_"


def limit_states(model: Model) -> tuple[str, ...]:
    return tuple(distinct([identifier(state) for state in model.states]))
