"""Whether two sets of records give one structure the same cloud.

SIGMA-2 (section 8.2) compares the bootstrapped slopes of the two lines with a t-test. That passes
two parallel lines at any distance, so the same test is made of their heights here, and the two
share the 5 % of false alarms.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from catalog.errors import FitError, InvalidInputError
from catalog.measures import unit_factor
from derivation.fitting.bootstrap import check_survivors, resample
from derivation.fitting.checks import TooFewPointsError
from derivation.fitting.engine import Array
from derivation.fitting.result import Fit

SIGNIFICANCE = 0.05
# The fewest at which the rate of false alarms was measured.
FEWEST_RECORDS = 8

_LINES = ("cloud", "censored-cloud")


@dataclass(frozen=True)
class Difference:
    """The first cloud's value less the second's, with its standard error."""

    value: float
    error: float
    freedom: float

    @classmethod
    def between(
        cls, values: Sequence[float], errors: Sequence[float], records: Sequence[int]
    ) -> "Difference":
        """The report states no degrees of freedom. These are Welch's, which suit unequal sets."""
        variances = np.square(errors)
        freedom = variances.sum() ** 2 / (variances**2 / (np.array(records) - 2)).sum()
        return cls(float(values[0] - values[1]), math.sqrt(variances.sum()), float(freedom))

    @property
    def t(self) -> float:
        return self.value / self.error

    @property
    def p_value(self) -> float:
        """Two-sided."""
        return float(2 * stdtr(self.freedom, -abs(self.t)))

    @property
    def interval(self) -> tuple[float, float]:
        """At 95 % confidence."""
        half = float(stdtrit(self.freedom, 1 - SIGNIFICANCE / 2)) * self.error
        return self.value - half, self.value + half


@dataclass(frozen=True)
class CloudComparison:
    """Two clouds' lines compared. A ratio is the first's over the second's."""

    slopes: tuple[float, float]
    slope: Difference
    """SIGMA-2's test."""
    level: Difference
    """Of ln demand at `intensity`."""
    intensity: float
    median_ratios: dict[str, float]
    """Of the intensities at which each state is reached. Above 1, the first records are milder."""
    records: tuple[int, int]

    @property
    def p_value(self) -> float:
        """Of both tests together, by Šidák's rule."""
        return 1 - (1 - min(self.slope.p_value, self.level.p_value)) ** 2

    @property
    def unlike(self) -> bool:
        """At 95 %. False says that no difference was found, and not that there is none."""
        return self.p_value < SIGNIFICANCE

    @property
    def demand_ratio(self) -> float:
        """Of the median demands at `intensity`."""
        return math.exp(self.level.value)


def compare_clouds(
    first: Fit,
    second: Fit,
    *,
    records: tuple[ArrayLike | None, ArrayLike | None] = (None, None),
    resamples: int = 1000,
    seed: int = 0,
) -> CloudComparison:
    """Test whether two sets of records give equivalent results, in slope and in level.

    The fits are of `fit_cloud` or `fit_censored_cloud`, for one structure, measure and set of
    thresholds. Where a record serves at several scales, `records` must name the record of each
    row, for that fit: records are then resampled, and not rows. Scatter is not compared.
    """
    fits = first, second
    _require_comparable(first, second)
    if not isinstance(records, tuple | list) or len(records) != 2:
        raise InvalidInputError("Give `records` as two lists of names, one for each fit.")
    groups = [_groups(fit, names) for fit, names in zip(fits, records, strict=True)]
    counts = int(groups[0].max()) + 1, int(groups[1].max()) + 1
    if min(counts) < FEWEST_RECORDS:
        raise TooFewPointsError(
            f"A set has {min(counts)} records, and a comparison needs {FEWEST_RECORDS} in each."
        )
    low, high = _shared_range(fits)
    lines = [_resampled_lines(fits[n], groups[n], resamples, seed + n) for n in range(2)]
    # The two heights are best known here, where their difference is independent of the slopes'.
    covariance = np.cov(lines[0].T) + np.cov(lines[1].T)
    at = float(np.clip(-covariance[0, 1] / covariance[1, 1], low, high))

    def difference(weights: tuple[float, float]) -> Difference:
        draws = [line @ weights for line in lines]
        # A bootstrap's variance is too small by the share of the two parameters fitted.
        errors = [one.std() * math.sqrt(n / (n - 2)) for one, n in zip(draws, counts, strict=True)]
        return Difference.between([np.median(one) for one in draws], errors, counts)

    return CloudComparison(
        (float(np.median(lines[0][:, 1])), float(np.median(lines[1][:, 1]))),
        difference((0, 1)),
        difference((1, at)),
        math.exp(at),
        {name: own["median"] / second.states[name]["median"] for name, own in first.states.items()},
        counts,
    )


def _require_comparable(first: Fit, second: Fit) -> None:
    for fit in first, second:
        if (method := getattr(fit, "method", type(fit).__name__)) not in _LINES:
            raise InvalidInputError(
                f"Compare the results of fit_cloud or fit_censored_cloud, not {method}. Give "
                "collapses to fit_censored_cloud as `censored`."
            )
    units = [axis.unit for fit in (first, second) for axis in fit._axes[:1] if axis.unit]
    if len(units) == 2 and unit_factor(*units) != 1:
        raise InvalidInputError(
            f"The intensities are in {units[0]} and in {units[1]}. Give fit_table the same "
            "`measures` for both."
        )
    limits = [(fit.curve.outputs, getattr(fit.curve, "thresholds", ())) for fit in (first, second)]
    if limits[0][0] != limits[1][0] or not np.allclose(limits[0][1], limits[1][1], atol=0):
        raise InvalidInputError(
            "The two fits have different states or thresholds, so more than the records differs. "
            "Fit both clouds of one structure alike."
        )


def _groups(fit: Fit, names: ArrayLike | None) -> np.ndarray:
    """The number of each row's record."""
    if names is None:
        return np.arange(fit.observations)
    labels = np.asarray(names, dtype=object)
    if labels.shape != (fit.observations,) or pd.isna(labels).any():
        raise InvalidInputError(
            f"`records` must name the record of each of a fit's {fit.observations} rows."
        )
    return np.asarray(pd.factorize(labels)[0])


def _shared_range(fits: Sequence[Fit]) -> tuple[float, float]:
    """Of ln intensity."""
    levels = [fit._sampled().evidence.intensities[0] for fit in fits]
    low, high = max(one.min() for one in levels), min(one.max() for one in levels)
    if low > high:
        ranges = " and ".join(f"{one.min():.3g} to {one.max():.3g}" for one in levels)
        raise FitError(
            f"The clouds share no intensities ({ranges}), so they cannot be compared. Check their "
            "units, or scale one set of records."
        )
    return math.log(low), math.log(high)


def _resampled_lines(fit: Fit, groups: np.ndarray, resamples: int, seed: int) -> Array:
    """Intercepts and slopes. A record that is drawn brings all its rows."""
    refit = fit._sampled().regression.refit
    draws = resample(lambda w: refit(w[:, groups]), np.ones(groups.max() + 1), resamples, seed)
    lines = draws[np.isfinite(draws).all(axis=1), :2]
    check_survivors(len(lines), resamples)
    return lines
