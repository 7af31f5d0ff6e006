"""The hazard curve of one site, and the events that it implies."""

import warnings
from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from catalog.curves import Floats
from catalog.errors import ConversionError, FragilisWarning, InvalidInputError
from catalog.frozen import Frozen, Positive
from catalog.harmonise.relations import Measure
from catalog.measures import IntensityMeasure, in_full, parse_measure, unit_factor

# The width of a slice in ln(intensity). It leaves a relative error of about 1e-6.
_SLICE = 0.002


class HazardCurveError(InvalidInputError):
    """Points that are no hazard curve: one that rises, say, or has a negative rate."""


class HazardCurve(Frozen):
    """The annual rate at which each level of intensity is exceeded.

    Between levels it is a straight line on logarithmic axes; an axis is linear where it reaches
    zero. `years` is the period of the probabilities that the rates came from, if they did.
    """

    measure: Measure
    levels: tuple[float, ...]
    rates: tuple[float, ...]
    years: Positive | None = None
    name: str = ""

    def __init__(self, /, **fields: object) -> None:
        super().__init__(**fields)
        _check(np.array(self.levels), np.array(self.rates), "rate", self.name)

    @classmethod
    def from_probabilities(
        cls,
        measure: str | IntensityMeasure,
        levels: ArrayLike,
        probabilities: ArrayLike,
        *,
        years: float,
        name: str = "",
    ) -> Self:
        """From probabilities of exceedance in `years`, for events that follow a Poisson process.

        A probability of 1 implies no finite rate, so such levels are left out, with a warning.
        """
        at, chances = np.asarray(levels, float), np.asarray(probabilities, float)
        _check(at, chances, "probability", name)
        if chances[0] > 1 or not 0 < years < np.inf:
            raise HazardCurveError(
                f"{_subject(name)} has the probability {chances[0]:g} in {years:g} years. Give "
                "probabilities from 0 to 1, not per cent, and a positive number of years."
            )
        finite = chances < 1
        if not finite.all():
            warnings.warn(
                f"{_subject(name)} has a probability of 1 up to {at[~finite][-1]:g}, which gives "
                "no rate. Those levels are left out; a shorter period would keep them.",
                FragilisWarning,
                stacklevel=2,
            )
        rates = 0.0 - np.log1p(-chances[finite]) / years
        return cls(
            measure=measure,
            levels=at[finite].tolist(),
            rates=rates.tolist(),
            years=years,
            name=name,
        )

    @classmethod
    def power_law(
        cls,
        measure: str | IntensityMeasure,
        *,
        level: float,
        return_period: float,
        slope: float,
        span: tuple[float, float] = (0.01, 100.0),
    ) -> Self:
        """rate = (x / level) ** -slope / return_period, for x / level within `span`."""
        if not all(0 < value < np.inf for value in (level, return_period, slope, *span)):
            raise HazardCurveError("A power law needs a positive level, return period and slope.")
        return cls(
            measure=measure,
            levels=[level * end for end in span],
            rates=[end**-slope / return_period for end in span],
            name=f"A power law of slope {slope:g} through {level:g} at {return_period:g} years",
        )

    def to(self, measure: str | IntensityMeasure) -> Self:
        """The curve in another unit of the same measure. Any other measure is refused."""
        wanted = parse_measure(measure)
        if not self.measure.same_quantity(wanted):
            raise ConversionError(
                f"The hazard curve is in {in_full(self.measure)}, not {in_full(wanted)}. Give a "
                "curve in that measure, or convert the model first."
            )
        factor = unit_factor(self.measure.unit, wanted.unit)
        return self.replace(measure=wanted, levels=[level * factor for level in self.levels])

    def rate(self, at: ArrayLike) -> Floats:
        """The annual rate of exceeding intensities that lie within the curve's levels."""
        x, levels, rates = np.atleast_1d(np.asarray(at, float)), *self._arrays()
        if not np.all((x >= levels[0] * (1 - 1e-12)) & (x <= levels[-1] * (1 + 1e-12))):
            raise HazardCurveError(
                f"{_subject(self.name)} runs from {levels[0]:g} to {levels[-1]:g}, and says "
                "nothing of intensities outside that range."
            )
        left = np.clip(np.searchsorted(levels, x, side="right") - 1, 0, len(levels) - 2)
        low, high, above, below = levels[left], levels[left + 1], rates[left], rates[left + 1]
        with np.errstate(divide="ignore", invalid="ignore"):
            way = np.where(low > 0, np.log(x / low) / np.log(high / low), x / high).clip(0, 1)
            return np.where(below > 0, above * (below / above) ** way, above * (1 - way))

    def events(self, knots: Iterable[float] = ()) -> tuple[Floats, Floats]:
        """Rising intensities and the annual rate of events at each, to integrate a model over.

        `model(intensities) @ rates` is the model's annual total; give its `curve.knots()` so
        that no slice straddles a step. The rates sum to the curve's first: weaker events are not
        counted, and those above the last level count at that level, as the last entry.
        """
        levels, rates = self._arrays()
        low, high = levels[0] or levels[1] * 1e-3, levels[-1]
        count = min(int(np.log(high / low) / _SLICE) + 2, 50_000)
        inner = np.array([*np.geomspace(low, high, count), *knots])
        edges = np.union1d(levels, inner[(inner > levels[0]) & (inner < high)])
        slices = np.maximum(-np.diff(self.rate(edges)), 0)
        return np.append((edges[:-1] + edges[1:]) / 2, high), np.append(slices, rates[-1])

    def _arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.levels), np.array(self.rates)


def _subject(name: str) -> str:
    return f"The hazard curve ({name})" if name else "The hazard curve"


def _check(levels: Floats, values: Floats, what: str, name: str) -> None:
    subject = _subject(name)
    if levels.ndim != 1 or levels.shape != values.shape or len(levels) < 2:
        raise HazardCurveError(f"{subject} needs two or more levels, each with one {what}.")
    for label, numbers in (("level", levels), (what, values)):
        if (bad := numbers[~(np.isfinite(numbers) & (numbers >= 0))]).size:
            raise HazardCurveError(
                f"{subject} has the {label} {bad[0]:g}. Each must be finite and not negative."
            )
    if (steps := np.flatnonzero(np.diff(levels) <= 0)).size:
        first, second = levels[steps[0] : steps[0] + 2]
        raise HazardCurveError(
            f"{subject} has the level {second:g} after {first:g}. List each once, in rising order."
        )
    if (rises := np.flatnonzero(np.diff(values) > 0)).size:
        at = rises[0]
        raise HazardCurveError(
            f"{subject} rises: the {what} of exceeding {levels[at + 1]:g} is {values[at + 1]:.8g}, "
            f"but that of {levels[at]:g} only {values[at]:.8g}. A higher level cannot be exceeded "
            "more often; check the columns, and that they give exceedance."
        )
