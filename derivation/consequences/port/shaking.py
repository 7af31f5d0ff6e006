"""The uncertain shaking of one earthquake, in several measures, at each component."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from catalog.curves import Floats
from catalog.errors import InvalidInputError
from catalog.measures import IntensityMeasure, in_full, parse_measure

_WIDEST = 2.0


@dataclass(frozen=True)
class Shaking:
    """Jointly lognormal intensities.

    The logarithms of two measures have the correlation `between_measures`, and those at two
    components `between_components`. Where both differ, it is the product.
    """

    medians: dict[IntensityMeasure, float]
    dispersions: dict[IntensityMeasure, float]
    between_measures: float
    between_components: float

    @classmethod
    def checked(
        cls,
        medians: Mapping[str, float],
        dispersion: float | Mapping[str, float],
        between_measures: float,
        between_components: float,
    ) -> Self:
        centres = _by_measure(medians, "median", math.inf)
        each = dispersion if isinstance(dispersion, Mapping) else dict.fromkeys(medians, dispersion)
        given = {m.replace(unit=""): v for m, v in _by_measure(each, "dispersion", _WIDEST).items()}
        if set(given) != {measure.replace(unit="") for measure in centres}:
            raise InvalidInputError(
                f"Give one dispersion, or one for each of {'; '.join(map(in_full, centres))}."
            )
        for correlation in (between_measures, between_components):
            if not 0 <= correlation <= 1:
                raise InvalidInputError(f"A correlation runs from 0 to 1, not {correlation:g}.")
        spreads = {measure: given[measure.replace(unit="")] for measure in centres}
        return cls(centres, spreads, between_measures, between_components)

    def sample(
        self, rng: np.random.Generator, components: int, count: int
    ) -> dict[IntensityMeasure, Floats]:
        """For each measure, a row for each component and a column for each scenario."""
        normal = rng.standard_normal((1 + len(self.medians), 1 + components, count))
        normal = _mixed(normal, self.between_measures)
        return {
            measure: median * np.exp(self.dispersions[measure] * _mixed(z, self.between_components))
            for (measure, median), z in zip(self.medians.items(), normal, strict=True)
        }


def _mixed(normal: Floats, correlation: float) -> Floats:
    """The first row is the part that the others share."""
    return math.sqrt(correlation) * normal[0] + math.sqrt(1 - correlation) * normal[1:]


def _by_measure(given: Mapping[str, float], what: str, top: float) -> dict[IntensityMeasure, float]:
    if not isinstance(given, Mapping) or not given:
        raise InvalidInputError(f'Give each {what} by its measure, as in {{"PGA [g]": 0.2}}.')
    found: dict[IntensityMeasure, float] = {}
    for name, value in given.items():
        if any(map((measure := parse_measure(name)).same_quantity, found)):
            raise InvalidInputError(f"{measure} is given twice. Keep one.")
        if not (isinstance(value, int | float | np.number) and 0 <= value < top):
            limit = f" and below {top:g}" if top < math.inf else ""
            raise InvalidInputError(
                f"The {what} of {measure} is {value!r:.40}. Give a finite number from 0{limit}."
            )
        found[measure] = float(value)
    return found
