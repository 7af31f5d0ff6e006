"""Mainshocks and aftershocks of one source, and the shaking that they cause (MEDiate 6.2.3.3)."""

from typing import Self

import numpy as np
from pydantic import model_validator
from scipy.special import ndtr

from catalog.curves import Floats
from catalog.frozen import Frozen, NonNegative, Positive
from catalog.harmonise.relations import Measure
from catalog.model import Model
from derivation.consequences.lifecycle.hazards import Hazard, altering
from derivation.consequences.risk.hazard import HazardCurve

_MAGNITUDE_CLASSES = 40
_LEVELS = 250
_MOST_AFTERSHOCKS = 5000


class Aftershocks(Frozen):
    """The modified Omori law, with Gutenberg-Richter magnitudes up to the mainshock's.

    The defaults of `a`, `b`, `c_days` and `p` are the Italian means of Lolli and Gasperini (2003).
    """

    a: float = -1.66
    b: Positive = 0.96
    c_days: Positive = 0.03
    p: Positive = 0.93
    duration_days: Positive = 90.0

    def expected(self, excess: Floats) -> Floats:
        """The mean number after a mainshock that is `excess` above the least magnitude."""
        return 10**self.a * (10 ** (self.b * excess) - 1) * self._decay()

    def days(self, quantiles: Floats) -> Floats:
        """The time since the mainshock."""
        power, area = 1 - self.p, quantiles * self._decay()
        if abs(power) < 1e-9:
            return self.c_days * np.expm1(area)
        return (self.c_days**power + power * area) ** (1 / power) - self.c_days

    def _decay(self) -> float:
        power, end = 1 - self.p, self.duration_days + self.c_days
        if abs(power) < 1e-9:
            return float(np.log(end / self.c_days))
        return (end**power - self.c_days**power) / power


class Seismicity(Frozen):
    """`rate` mainshocks a year at one distance, with truncated Gutenberg-Richter magnitudes.

    Shaking in `measure` is lognormal. Its median is `median_at_5` at magnitude 5, and its
    logarithm grows by `magnitude_slope` for each unit of magnitude.
    """

    measure: Measure
    rate: Positive
    b: Positive
    least_magnitude: Positive
    greatest_magnitude: Positive
    median_at_5: Positive
    magnitude_slope: NonNegative
    dispersion: Positive
    aftershocks: Aftershocks = Aftershocks()

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if not self.least_magnitude < self.greatest_magnitude <= 10:
            raise ValueError("greatest_magnitude must be above least_magnitude, and at most 10")
        if (most := self.aftershocks.expected(np.array(self.span))) > _MOST_AFTERSHOCKS:
            raise ValueError(
                f"the greatest mainshock has {most:.0f} aftershocks, more than "
                f"{_MOST_AFTERSHOCKS}. Raise least_magnitude to where shaking can do damage"
            )
        return self

    @property
    def span(self) -> float:
        return self.greatest_magnitude - self.least_magnitude

    def log_median(self, excess: Floats) -> Floats:
        """Of the shaking, at magnitudes that are `excess` above the least."""
        return np.log(self.median_at_5) + self.magnitude_slope * (self.least_magnitude + excess - 5)

    def log_range(self) -> tuple[float, float]:
        """The logarithms of the weakest and strongest shaking that need be considered."""
        low, high = self.log_median(np.array([0, self.span]))
        return low - 6 * self.dispersion, high + 6 * self.dispersion

    def mean_aftershocks(self) -> float:
        """Their number for each mainshock."""
        excesses, shares = _classes(self.b, self.span, 1)
        return float(self.aftershocks.expected(excesses) @ shares)

    def hazard_curve(self) -> HazardCurve:
        """Of the mainshocks alone."""
        return self._curve(*_classes(self.b, self.span, self.rate))

    def hazard(self, model: Model) -> Hazard:
        """Whole sequences as an altering hazard, for the Markov chain."""
        classes = []
        for excess, rate in zip(*_classes(self.b, self.span, self.rate), strict=True):
            number = float(self.aftershocks.expected(excess))
            later = self._curve(*_classes(self.aftershocks.b, excess, number))
            classes.append((self._curve(np.array([excess]), np.array([rate])), later))
        return altering(model, classes)

    def _curve(self, excesses: Floats, rates: Floats) -> HazardCurve:
        logs = np.linspace(*self.log_range(), _LEVELS)
        above = ndtr((self.log_median(excesses) - logs[:, None]) / self.dispersion) @ rates
        falling = np.minimum.accumulate(above)
        return HazardCurve(
            measure=self.measure, levels=np.exp(logs).tolist(), rates=falling.tolist()
        )


def excess_magnitude(exceeded: Floats, b: float, span: Floats | float) -> Floats:
    """The magnitude above the least that the share `exceeded` of events pass."""
    floor = 10 ** (-b * span)
    return -np.log10(floor + exceeded * (1 - floor)) / b


def _classes(b: float, span: float, total: float) -> tuple[Floats, Floats]:
    edges = np.linspace(0, span, _MAGNITUDE_CLASSES + 1)
    shares = -np.diff(10 ** (-b * edges))
    return (edges[:-1] + edges[1:]) / 2, total * shares / shares.sum()
