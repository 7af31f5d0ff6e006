"""The catalogue's measures as pelicun's demand types."""

import re
from contextlib import suppress

from catalog.errors import ConversionError, UnitError
from catalog.measures import IntensityMeasure, unit_factor
from catalog.vocabulary import term

GROUND_DEMANDS = {
    "PGA": "Peak Ground Acceleration",
    "PGV": "Peak Ground Velocity",
    "SA": "Spectral Acceleration",
    "SV": "Spectral Velocity",
    "SD": "Spectral Displacement",
    "permanent_ground_displacement": "Permanent Ground Deformation",
    "gust_speed": "Peak Gust Wind Speed",
    "flood_depth": "Peak Inundation Height",
}
_RESPONSES = (
    "Story Drift Ratio; Peak Interstory Drift Ratio; Roof Drift Ratio; Peak Roof Drift Ratio; "
    "Damageable Wall Drift; Racking Drift Ratio; Mega Drift Ratio; Residual Drift Ratio; "
    "Residual Interstory Drift Ratio; Peak Effective Drift Ratio; Peak Floor Acceleration; "
    "Peak Floor Velocity; Peak Floor Displacement; Peak Link Rotation Angle; "
    "Peak Link Beam Chord Rotation; Peak Column Curvature Ductility; Peak Column Drift Ratio; "
    "Peak Joint Opening; Peak Abutment Active Displacement; Peak Abutment Passive Displacement; "
    "Peak Abutment Transverse Displacement; Peak Bearing Deformation; Peak Deck Displacement; "
    "Peak Foundation Translation; Peak Foundation Rotation; Peak Shear Key Deformation; "
    "Permanent Approach Settlement; Peak Wind Force; Peak Internal Force; Peak Line Force; "
    "Peak Wind Pressure"
)
_DEMANDS = GROUND_DEMANDS | {term(name): name for name in _RESPONSES.split("; ")}
# pelicun's base units, in its spelling and ours.
_BASE_UNITS = {
    "mps2": "m/s2",
    "mps": "m/s",
    "m": "m",
    "N": "N",
    "Npm": "N/m",
    "Pa": "Pa",
    "unitless": "",
}
# Those of its default_units.json in which a demand can be.
UNITS = frozenset(
    re.findall(
        r"\S+",
        "m mm cm km in inch ft mile cmps mps mph inps inchps ftps mps2 inps2 inchps2 ftps2 g "
        "N kN lbf kip kips Npm kNpm lbpft kippft kipspft Pa kPa MPa GPa psi ksi Mpsi "
        "sec minute hour day ea EA unitless rad",
    )
)
_ALSO = (*(f"Peak {GROUND_DEMANDS[name]}" for name in ("SA", "SV", "SD")), "One")
_TYPES = {term(name): name for name in (*_DEMANDS.values(), *_ALSO)}


def demand(measure: IntensityMeasure, hazard: str) -> str:
    """The demand type."""
    name = "flood_depth" if (hazard, measure.name) == ("tsunami", "flow_depth") else measure.name
    if name not in _DEMANDS:
        raise ConversionError(f"is in {measure.label}, for which pelicun has no demand type")
    if measure.damping not in (None, 0.05):
        raise ConversionError(f"is in {measure}, and pelicun's demands state no damping")
    return _DEMANDS[name] + (f"|{measure.period}" if measure.period else "")


def spelled(demand_type: str) -> tuple[str, tuple[str, ...]]:
    """An imported demand type in pelicun's letter case, and a note if it is not one of pelicun's.

    The period stays as written, since `SA_1.0` and `SA_1.00` are different demands to pelicun.
    """
    name, bar, period = demand_type.partition("|")
    if term(name) in _TYPES:
        return _TYPES[term(name)] + bar + period, ()
    return demand_type, (f"pelicun knows the demand {name} only from your CustomDemandTypes.",)


def demand_unit(measure: IntensityMeasure, *, base_unit: bool) -> tuple[str, float]:
    """The demand's unit, and the factor from the measure's unit to that.

    With `base_unit` pelicun has nothing to convert, which matters for the lists of a table.
    """
    if measure.unit == "rad" or (measure.unit == "g" and not base_unit):
        return measure.unit, 1.0
    for theirs, ours in _BASE_UNITS.items():
        with suppress(UnitError):
            return theirs, unit_factor(measure.unit, ours)
    raise ConversionError(f"is in {measure}, and pelicun has no such unit")
