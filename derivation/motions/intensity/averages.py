"""The periods over which each report averages spectral acceleration."""

import numpy as np

from catalog.errors import InvalidInputError, unknown
from catalog.measures import GRONINGEN_AVGSA, IntensityMeasure
from catalog.measures.periods import band_periods

_DEFINITIONS = ("groningen", "mediate", "sigma2", "turnkey")


def average_sa(
    definition: str, *, period: float | None = None, second_period: float | None = None
) -> IntensityMeasure:
    """AvgSa as a report defines it, for a structure with first and second periods T₁ and T₂.

    "groningen": ten fixed periods (section 4.1.2). "turnkey": the band 0.2 T₁ to 1.5 T₁ (Table
    3.4). "mediate": 0.2 T₁, min(1.5 T₂, (T₁ + T₂)/2), T₁, 1.5 T₁ and 2 T₁ (section 6.2.1.2).
    "sigma2": the same with T₂ for 0.2 T₁, each period the mean of two directions (equation 7).
    """
    key = definition.casefold().replace("-", "")
    if key not in _DEFINITIONS:
        raise unknown("definition of AvgSa", definition, _DEFINITIONS)
    if key == "groningen":
        return GRONINGEN_AVGSA
    if period is None or not 0 < period < np.inf:
        raise InvalidInputError(f"AvgSa after {definition} needs a positive first `period`.")
    if key == "turnkey":
        periods = band_periods((0.2 * period, 1.5 * period))
    elif second_period is None or not 0 < second_period <= period:
        raise InvalidInputError(
            f"AvgSa after {definition} needs a `second_period`, no longer than the first."
        )
    else:
        shortest = 0.2 * period if key == "mediate" else second_period
        between = min(1.5 * second_period, (period + second_period) / 2)
        periods = (shortest, between, period, 1.5 * period, 2 * period)
    return IntensityMeasure(name="AvgSa", unit="g", periods=tuple(round(t, 9) for t in periods))
