"""Vulnerability indices from a building survey: macroseismic, and PARNASSUS for floods."""

from collections.abc import Sequence

from catalog.model import Model
from derivation.consequences.indices.flood import FloodIndex, assess
from derivation.consequences.indices.macroseismic import MacroseismicIndex, macroseismic_index
from derivation.consequences.indices.parnassus import simulate_flood_survey
from derivation.consequences.indices.surveys import Survey
from fragilis.api import open_catalog

__all__ = [
    "FloodIndex",
    "MacroseismicIndex",
    "flood_index",
    "macroseismic_index",
    "simulate_flood_survey",
]


def flood_index(
    survey: Survey,
    *,
    depth_damage: Model | str = "dayala-2020-parnassus",
    cost_per_m2: float = 1543.75,
    contents: Sequence[float] = (0.15, 0.375, 0.6),
) -> FloodIndex:
    """Rate each building of a file or data frame by PARNASSUS v3 (MEDiate Table 4-1).

    The columns are those of `simulate_flood_survey`, and optionally `id`, `roof_height_m` and
    `heritage_factor`. `depth_damage` is the median building's curve, or its id in the default
    catalogue. The default cost is the report's, in euros, for masonry in Nice. `contents` are
    shares of that cost in poor, good and excellent condition; the report gives only the ends.
    """
    curve = open_catalog().get(depth_damage) if isinstance(depth_damage, str) else depth_damage
    return assess(survey, curve, cost_per_m2, contents)
