"""MEDiate's two case studies, from the monthly matrices that Tables 6-1 to 6-6 print."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError
from derivation.consequences.lifecycle.consequences import Consequence, present_value
from derivation.consequences.lifecycle.hazards import Hazard
from derivation.consequences.lifecycle.markov import Charge, markov
from derivation.consequences.lifecycle.matrices import Transitions

_BUILDING = ("slight", "moderate", "severe", "complete")
_BRIDGE = ("slight", "moderate", "extensive", "complete")
_MONTHS = 12
# The rates a year that Tables 6-1 and 6-3 are for.
_EARTHQUAKES, _FLOODS = 0.05, 0.10

TABLE_6_1_EARTHQUAKE = (
    (0.6957, 0.1178, 0.0834, 0.0566, 0.0465),
    (0, 0.7646, 0.1245, 0.0642, 0.0468),
    (0, 0, 0.8665, 0.0851, 0.0485),
    (0, 0, 0, 0.9446, 0.0554),
    (0, 0, 0, 0, 1),
)
TABLE_6_1_BOTH = (
    (0.7356, 0.1856, 0.0391, 0.0235, 0.0161),
    (0, 0.9049, 0.0528, 0.0261, 0.0162),
    (0, 0, 0.9502, 0.0330, 0.0167),
    (0, 0, 0, 0.9809, 0.0191),
    (0, 0, 0, 0, 1),
)
TABLE_6_2 = (
    (0.9999, 0, 0, 0, 0.0001),
    (0, 0.9999, 0, 0, 0.0001),
    (0, 0, 0.9999, 0, 0.0001),
    (0, 0, 0, 0.9998, 0.0002),
    (0, 0, 0, 0, 1),
)
TABLE_6_3_EARTHQUAKE = (
    (1, 0, 0, 0, 0),
    (0.4636, 0.5364, 0, 0, 0),
    (0.3331, 0.4138, 0.2531, 0, 0),
    (0.0736, 0.0796, 0.1084, 0.7384, 0),
    (0.0800, 0.0821, 0.0908, 0.1535, 0.5935),
)
TABLE_6_3_BOTH = (
    (1, 0, 0, 0, 0),
    (0.4636, 0.5364, 0, 0, 0),
    (0.3331, 0.4139, 0.2531, 0, 0),
    (0.0485, 0.0529, 0.0739, 0.8247, 0),
    (0.1050, 0.1089, 0.1253, 0.3135, 0.3473),
)
TABLE_6_4 = (
    (0.67348, 0.22252, 0.08253, 0.00968, 0.01179),
    (0, 0.89615, 0.08238, 0.00946, 0.01201),
    (0, 0, 0.96991, 0.01626, 0.01384),
    (0, 0, 0, 0.97980, 0.02020),
    (0, 0, 0, 0, 1),
)
TABLE_6_5 = (
    (0.99946, 0.00037, 0.00014, 0.00002, 0.00002),
    (0, 0.99983, 0.00014, 0.00002, 0.00002),
    (0, 0, 0.99995, 0.00003, 0.00002),
    (0, 0, 0, 0.99997, 0.00003),
    (0, 0, 0, 0, 1),
)
TABLE_6_6 = (
    (1, 0, 0, 0, 0),
    (0.30203, 0.69797, 0, 0, 0),
    (0.12243, 0.21804, 0.65952, 0, 0),
    (0.07456, 0.10094, 0.19271, 0.63178, 0),
    (0.08582, 0.09509, 0.11564, 0.16835, 0.53510),
)


@dataclass(frozen=True, eq=False)
class CaseStudy:
    """An asset's hazards and its recovery from each, by name, and its gradual deterioration."""

    hazards: dict[str, Hazard]
    recovery: dict[str, Transitions]
    gradual: Transitions


def case_study_building(
    earthquake_rate: float = _EARTHQUAKES, flood_rate: float = _FLOODS
) -> CaseStudy:
    """The college building. The flood's matrices are solved from equations 4 and 5."""
    damage = _split(TABLE_6_1_EARTHQUAKE, TABLE_6_1_BOTH, None)
    rates = {"earthquake": earthquake_rate, "flood": flood_rate}
    return CaseStudy(
        {name: Hazard(name, rate, damage[name]) for name, rate in rates.items()},
        _split(TABLE_6_3_EARTHQUAKE, TABLE_6_3_BOTH, _MONTHS),
        Transitions(_BUILDING, TABLE_6_2, _MONTHS),
    )


def case_study_bridge(earthquake_rate: float = _EARTHQUAKES) -> CaseStudy:
    """The two-span box-girder bridge."""
    return CaseStudy(
        {"earthquake": Hazard("earthquake", earthquake_rate, Transitions(_BRIDGE, TABLE_6_4))},
        {"earthquake": Transitions(_BRIDGE, TABLE_6_6, _MONTHS)},
        Transitions(_BRIDGE, TABLE_6_5, _MONTHS),
    )


def building_costs(
    building: CaseStudy,
    structural: Consequence,
    nonstructural: Consequence,
    relocation: Consequence,
    *,
    years: int = 50,
    initiation_years: float | None = 10.0,
    discount_rate: float = 0.05,
    maintenance: float = 0.01,
    charged: Charge = "once",
) -> pd.DataFrame:
    """Present values up to each year, as shares of the cost of construction (equations 16 to 19).

    Floods damage only what is not structural, and make nobody move out. `maintenance` is a share
    a year. `initiation_years` of None means no gradual deterioration.
    """
    if not 0 <= maintenance < np.inf:
        raise InvalidInputError(f"Maintenance must be zero or more, not {maintenance:g}.")
    shaken, both = (
        markov(
            hazards,
            years=years,
            recovery=building.recovery,
            gradual=None if initiation_years is None else building.gradual,
            initiation_years=initiation_years or 0,
        )
        for hazards in ([building.hazards["earthquake"]], list(building.hazards.values()))
    )
    times = both.probabilities.index
    upkeep = maintenance / both.steps_per_year * present_value(times.to_numpy(), discount_rate)
    costs = pd.DataFrame({"construction": 1.0, "maintenance": upkeep.cumsum() - upkeep[0]}, times)
    for name, life, consequence in (
        ("structural", shaken, structural),
        ("nonstructural", both, nonstructural),
        ("relocation", shaken, relocation),
    ):
        costs[name] = life.loss(consequence, discount_rate=discount_rate, charged=charged)["total"]
    return costs.assign(total=costs.sum(axis=1))


def _split(
    earthquake: tuple[tuple[float, ...], ...], both: tuple[tuple[float, ...], ...], step: int | None
) -> dict[str, Transitions]:
    alone, mixed = (Transitions(_BUILDING, table, step) for table in (earthquake, both))
    flood = mixed.values + _EARTHQUAKES / _FLOODS * (mixed.values - alone.values)
    return {"earthquake": alone, "flood": Transitions(_BUILDING, flood, step)}
