"""Fragility from a regression of demand on intensity."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from catalog.curves.base import Floats, Lognormal, StateCurve, special
from catalog.curves.logistic import Logistic
from catalog.frozen import Positive


class _Regression(StateCurve):
    intercept: float
    slope: Positive
    sigma: Positive
    thresholds: tuple[Positive, ...]
    demand: str = ""
    demand_unit: str = ""

    @model_validator(mode="after")
    def _gives_finite_medians(self) -> Self:
        self._one_per_state(thresholds=self.thresholds)
        if np.abs((np.log(self.thresholds) - self.intercept) / self.slope).max() > 200:
            raise ValueError(f"the slope {self.slope} is too flat to reach the thresholds")
        return self

    def _lognormal(self) -> Lognormal:
        return Lognormal(
            states=self.states,
            medians=np.exp((np.log(self.thresholds) - self.intercept) / self.slope).tolist(),
            dispersions=[self.sigma / self.slope] * len(self.states),
        )


class Demand(_Regression):
    """ln demand = intercept + slope × ln x, with scatter `sigma`, against each state's threshold.

    Crowley and Pinho (2020), equations 5.1 to 5.3. Thresholds are in `demand_unit`.
    """

    form: Literal["demand"] = "demand"

    def as_lognormal(self) -> Lognormal:
        return self._lognormal()

    def span(self) -> tuple[float, float]:
        return self._lognormal().span()

    def _evaluate(self, *intensities: Floats) -> Floats:
        return self._lognormal()._evaluate(*intensities)


class CloudWithCollapse(_Regression):
    """A demand model for the cases that stand, and a logistic model in ln x for collapse.

    The five-parameter curve of Fasan (2022), equation 22. A collapse exceeds every threshold.
    """

    form: Literal["cloud_with_collapse"] = "cloud_with_collapse"
    collapse_intercept: float
    collapse_slope: Positive

    def span(self) -> tuple[float, float]:
        collapse = Logistic(
            states=["collapse"],
            intercepts=[self.collapse_intercept],
            slopes=[self.collapse_slope],
            logarithmic=True,
        )
        lows, highs = zip(collapse.span(), self._lognormal().span(), strict=True)
        return min(lows), min(highs)

    def _evaluate(self, *intensities: Floats) -> Floats:
        logit = self.collapse_intercept + self.collapse_slope * np.log(intensities[0])
        collapse = special().expit(logit)
        return collapse + (1 - collapse) * self._lognormal()._evaluate(*intensities)
