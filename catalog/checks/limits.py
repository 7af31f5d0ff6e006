"""The intensities between which half of all assets can reach a damage state.

The limits are model-labelled: reasoned from what is felt, recorded or geometrically possible, as
docs/checks.md sets out. They are wide, since a curve outside them is passed over.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from catalog.checks.severities import Severity
from catalog.errors import InvalidInputError, UnitError
from catalog.measures import STANDARD_GRAVITY, IntensityMeasure, unit_factor
from catalog.taxonomy import parse
from catalog.vocabulary import term


class Limits(NamedTuple):
    """The lowest and the highest median, for the first damage and for collapse."""

    unit: str
    slight: tuple[float, float]
    collapse: tuple[float, float]


LIMITS = {
    "ground acceleration": Limits("g", (0.01, 2), (0.08, 10)),
    "spectral acceleration": Limits("g", (0.01, 3), (0.08, 10)),
    "ground velocity": Limits("cm/s", (0.5, 200), (5, 1000)),
    "spectral velocity": Limits("cm/s", (1, 400), (8, 1500)),
    "ground displacement": Limits("cm", (0.05, 200), (0.5, 1000)),
    "displacement": Limits("m", (0.00025, 0.5), (0.005, 3)),
    "drift": Limits("", (0.0001, 0.05), (0.002, 0.25)),
    "CAV": Limits("m/s", (0.3, 50), (1.5, 200)),
    "Arias intensity": Limits("m/s", (0.002, 30), (0.05, 200)),
    "macroseismic intensity": Limits("", (4, 12), (6, 18)),
    "permanent displacement": Limits("m", (0.002, 3), (0.02, 20)),
    "settlement": Limits("mm", (1, 500), (10, 2000)),
    "depth": Limits("m", (0.01, 10), (0.1, 30)),
    "flow velocity": Limits("m/s", (0.05, 20), (0.3, 50)),
    "wind speed": Limits("m/s", (10, 100), (20, 150)),
    "wind pressure": Limits("kPa", (0.05, 15), (0.2, 50)),
    "flow pressure": Limits("kPa", (0.1, 300), (1, 2000)),
}
# A measure's name and hazard, as `name hazard`. The first that matches and converts counts.
_QUANTITIES = (
    (r"^pga |ground_acc", "ground acceleration"),
    (r"^(sa|avgsa|pfa) |acceleration", "spectral acceleration"),
    (r"^pgv |ground_vel", "ground velocity"),
    (r"^(sv|pfv) |velocity.* earthquake", "spectral velocity"),
    (r"^pgd .*earthquake", "ground displacement"),
    (r"^cav ", "CAV"),
    (r"^ia ", "Arias intensity"),
    (r"^(mmi|ems|msk|mcs|macroseismic)", "macroseismic intensity"),
    (r"drift|rotation|deflection_ratio|distortion|^m?idr ", "drift"),
    (r"^differential_settlement", "settlement"),
    (r"permanent|lateral_spread|ground_def|^pgd |settlement\w* ", "permanent displacement"),
    (r"^sd |displacement.* earthquake", "displacement"),
    (r"displacement", "permanent displacement"),
    (r"(depth|height|inundation).* (flood|tsunami|debris_flow|landslide)$", "depth"),
    (r"^(flood|flow|water|scour|inundation)_depth|^deposit_height", "depth"),
    (r"gust|wind_?speed|(speed|velocity).* wind$", "wind speed"),
    (r"flow_velocity|(speed|velocity).* (flood|tsunami|debris_flow)$", "flow velocity"),
    (r"wind_pressure|pressure.* wind$", "wind pressure"),
    (r"pressure.* (flood|tsunami|debris_flow|landslide)$", "flow pressure"),
)
_ACCELERATIONS = ("ground acceleration", "spectral acceleration")
# Beyond this period, in s, the spectrum of a given shaking falls about as 1 / T.
_CORNER_PERIOD = 0.5
# An asset that is already damaged may fail at this share of the intensity.
_DAMAGED = 0.1
# Walls without reinforcement bear at most this share of the acceleration that any building does.
_PLAIN_WALLS, _PLAIN_MATERIALS = 0.5, ("MUR", "EU")

# Every ranking runs these checks, and loading pint would take longer than the ranking.
_COMMON_FACTORS = {
    ("m/s2", "g"): 1 / STANDARD_GRAVITY,
    ("m/s", "cm/s"): 100.0,
    ("km/h", "m/s"): 1 / 3.6,
    ("mph", "m/s"): 0.44704,
    ("m", "cm"): 100.0,
    ("m", "mm"): 1000.0,
    ("cm", "mm"): 10.0,
    ("cm", "m"): 0.01,
    ("mm", "m"): 0.001,
    ("ft", "m"): 0.3048,
    ("inch", "m"): 0.0254,
    ("%", ""): 0.01,
    ("rad", ""): 1.0,
}


def factor_to(unit: str, measure: IntensityMeasure) -> float:
    """What turns the measure's values into `unit`; or a `UnitError`."""
    return _COMMON_FACTORS.get((measure.unit, unit)) or unit_factor(measure.unit, unit)


@lru_cache(maxsize=1024)
def quantity_of(measure: IntensityMeasure, hazard: str) -> tuple[str, float] | None:
    """Its key in `LIMITS` and the factor to that unit. None for a measure without limits."""
    for pattern, name in _QUANTITIES:
        if re.search(pattern, f"{term(measure.name)} {hazard}"):
            try:
                return name, factor_to(LIMITS[name].unit, measure)
            except UnitError:
                continue
    return None


@lru_cache(maxsize=4096)
def build_of(asset_type: str, taxonomy: str) -> str:
    """`plain walls`, `building`, `component`, or `other` for lifelines and the rest."""
    if asset_type != "building":
        return "component" if asset_type == "component" else "other"
    try:
        stated = parse(taxonomy, asset_type).stated
    except InvalidInputError:
        return "building"
    plain = stated.get("material") in _PLAIN_MATERIALS and "mixed_materials" not in stated
    return "plain walls" if plain else "building"


@lru_cache(maxsize=4096)
def limits_of(
    measure: IntensityMeasure, hazard: str, build: str, severity: Severity, damaged: bool
) -> tuple[float, float] | None:
    """The lowest and highest median of a state, in the measure's own unit."""
    if not (found := quantity_of(measure, hazard)):
        return None
    name, factor = found
    _, slight, collapse = LIMITS[name]
    # A component may fail at the first shaking; an anchored or buried asset may outlast any.
    mildest = 0.0 if build == "component" else severity.mildest
    worst = min(2 * severity.worst, 1.0) if build in ("plain walls", "building") else 1.0
    low = slight[0] * (collapse[0] / slight[0]) ** mildest
    high = slight[1] * (collapse[1] / slight[1]) ** worst
    period = measure.period or (math.sqrt(math.prod(measure.band)) if measure.band else 0.0)
    if period and name == "spectral acceleration":
        low *= min(1.0, _CORNER_PERIOD / period)
    elif period and name == "displacement":
        # An elastic oscillator of a short period barely moves, however strong the shaking.
        low *= min(1.0, (period / _CORNER_PERIOD) ** 2)
    if build == "plain walls" and name in _ACCELERATIONS:
        high *= _PLAIN_WALLS
    if damaged:
        low = low - 3 if name == "macroseismic intensity" else low * _DAMAGED
    return low / factor, high / factor
