"""Hazard-consistent stripes: for each level, records chosen for the earthquake that causes it."""

import functools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from catalog.errors import FragilisWarning, InvalidInputError, RangeWarning
from catalog.measures import GRONINGEN_AVGSA, IntensityMeasure
from derivation.motions.records import Record, simulate_records
from derivation.motions.selection import conditional_target, select_conditional
from derivation.motions.sets import Records, draw_records, require_enough

SIMULATED = "simulated"
VS30 = 200.0
HazardInput = str | Sequence[Sequence[float]]

# Groningen Tables 4.1 to 4.3, at 50, 500, 2,500, 10,000 and 100,000 years: AvgSa in g, then the
# mean magnitudes and hypocentral distances in km for SA at 0.01, 0.5 and 1 s.
_LOPPERSUM = (
    (0.06, (4.32, 4.41, 4.49), (4.9, 5.5, 5.7)),
    (0.20, (4.65, 4.80, 4.96), (4.3, 4.5, 4.5)),
    (0.34, (4.81, 4.98, 5.22), (4.1, 4.2, 4.2)),
    (0.50, (4.92, 5.10, 5.51), (4.0, 4.1, 4.1)),
    (0.86, (5.09, 5.29, 6.03), (3.8, 3.9, 4.1)),
)
_SIMULATED_COUNT, _REAL_COUNT = 50, 11
_CANDIDATES_FOR_EACH = 8


@dataclass(frozen=True)
class Stripe:
    """A level of the measure, and the earthquake that contributes most to it."""

    level: float
    magnitude: float
    distance_km: float


@dataclass(frozen=True)
class Stripes:
    """The unscaled records chosen for each level, how that was done, and where it fell short."""

    records: dict[float, list[Record]]
    note: str
    doubts: tuple[str, ...]


def read_hazard(hazard: HazardInput, measure: IntensityMeasure) -> list[Stripe]:
    """The stripes of "loppersum", or of rows of level, magnitude and distance in km."""
    if isinstance(hazard, str):
        if hazard != "loppersum" or measure != GRONINGEN_AVGSA:
            raise InvalidInputError(
                "The one bundled hazard is loppersum, in Groningen's AvgSa. For another site or "
                "measure give a level, a magnitude and a distance in km for each stripe."
            )
        return [Stripe(level, sum(m) / 3, sum(r) / 3) for level, m, r in _LOPPERSUM]
    rows = sorted(tuple(map(float, row)) for row in hazard)
    if any(len(row) != 3 for row in rows) or not 2 <= len({row[0] for row in rows}) == len(rows):
        raise InvalidInputError(
            "A hazard is two or more stripes of different levels, each as (level, magnitude, "
            f"distance in km), not {rows}."
        )
    return [Stripe(*row) for row in rows]


def select_stripes(
    stripes: Sequence[Stripe],
    source: Records,
    measure: IntensityMeasure,
    *,
    vs30: float,
    count: int | None,
    seed: int,
) -> Stripes:
    """Match `count` records to each stripe's conditional spectrum and duration (section 4.1.3)."""
    simulated = isinstance(source, str) and source == SIMULATED
    count = count or (_SIMULATED_COUNT if simulated else _REAL_COUNT)
    require_enough(count)
    pool = None if simulated else tuple(draw_records(source, None, seed, rescaled=True))
    chosen, misses, doubts = {}, {}, []
    for stripe in stripes:
        chosen[stripe.level], missed, others = _select(stripe, pool, measure, vs30, count, seed)
        doubts += others
        if missed:
            misses[stripe.level] = missed
    if misses:
        worst = ", ".join(f"{error:.0%} at {level:g}" for level, error in misses.items())
        doubts.append(
            "The selected records miss a median or dispersion of the target spectrum or duration "
            f"by up to {worst} {measure.unit}. More records of such earthquakes would help."
        )
    if simulated:
        doubts.append("All records are simulated, by a model of tectonic earthquakes.")
    listed = "; ".join(
        f"{s.level:g} {measure.unit}: M {s.magnitude:.2f} at {s.distance_km:.1f} km"
        for s in stripes
    )
    note = (
        f"Each level has its own {count} records, matched to the conditional spectrum and duration "
        f"of one earthquake ({listed}) on a Vs30 of {vs30:g} m/s, by Boore et al. (2014) and "
        "Afshari and Stewart (2016) with that distance to the rupture and to its projection."
    )
    return Stripes(chosen, note, tuple(dict.fromkeys(doubts)))


@functools.lru_cache(maxsize=16)  # the buildings of a class share their stripes
def _select(
    stripe: Stripe,
    pool: tuple[Record, ...] | None,
    measure: IntensityMeasure,
    vs30: float,
    count: int,
    seed: int,
) -> tuple[list[Record], float, list[str]]:
    """The records, the largest relative error if any is too large, and the models' own warnings."""
    quake: dict[str, Any] = {"magnitude": stripe.magnitude, "distance_km": stripe.distance_km}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FragilisWarning)
        size = _CANDIDATES_FOR_EACH * count
        candidates = pool or simulate_records(**quake, vs30=vs30, count=size, seed=seed)
        target = conditional_target(measure, stripe.level, **quake, vs30=vs30)
        selection = select_conditional(candidates, target, count=count, seed=seed)
    names = {record.name for record in selection.records}
    missed = any("misses" in text for text in selection.warnings)
    return (
        [record for record in candidates if record.name in names],
        max(selection.checks.values()) if missed else 0.0,
        [str(one.message) for one in caught if issubclass(one.category, RangeWarning)],
    )
