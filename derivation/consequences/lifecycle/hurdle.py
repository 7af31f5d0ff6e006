"""The hurdle model of corrosion: none, or a truncated Gumbel loss (MEDiate equation 22)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from catalog.curves import Floats
from catalog.errors import InvalidInputError
from derivation.consequences.lifecycle.consequences import require_count

# With its mode this many scales below zero, a truncated Gumbel law is the exponential law.
_EXPONENTIAL = -10.0
_FEWEST = 10


@dataclass(frozen=True, eq=False)
class Corrosion:
    """The loss of bar diameter ψ in mm. At each age it is zero with the probability `none`, and
    otherwise follows a Gumbel law of `location` and `scale` that is truncated at zero.
    """

    ages_years: Floats
    none: Floats
    location: Floats
    scale: Floats

    def quantiles(self, shares: ArrayLike) -> Floats:
        """ψ with a row for each share and a column for each age.

        A life keeps one quantile as it ages, and its ψ never falls.
        """
        given = np.atleast_1d(np.asarray(shares, float))[:, None]
        if not np.all((given >= 0) & (given < 1)):
            raise InvalidInputError("A quantile is at least 0, and below 1.")
        corroded = given > self.none
        above = np.divide(
            1 - given, 1 - self.none, out=np.full(corroded.shape, 0.5), where=corroded
        )
        above *= _survival(-self.location / self.scale)
        losses = self.location - self.scale * np.log(-np.log1p(-above))
        return np.maximum.accumulate(np.where(corroded, losses.clip(0), 0), axis=1)

    def table(self) -> pd.DataFrame:
        """The parameters, and the median and 95th percentile of ψ, by age."""
        median, high = self.quantiles([0.5, 0.95])
        columns = {"none": self.none, "location": self.location, "scale": self.scale}
        columns |= {"median_mm": median, "p95_mm": high}
        return pd.DataFrame(columns, pd.Index(self.ages_years, name="age_years"))


def fit_corrosion(ages_years: ArrayLike, losses_mm: ArrayLike) -> Corrosion:
    """Fit realisations of ψ, a row each with a column for each age, by maximum likelihood.

    Ages start at 0. An age at which fewer than ten have corroded gets an exponential law.
    """
    ages, losses = np.asarray(ages_years, float), np.asarray(losses_mm, float)
    if ages.ndim != 1 or len(ages) < 2 or ages[0] != 0 or not np.all(np.diff(ages) > 0):
        raise InvalidInputError("Give two or more ages, which start at 0 and rise.")
    if losses.ndim != 2 or losses.shape[1] != len(ages) or len(losses) < _FEWEST:
        raise InvalidInputError(
            f"Give {_FEWEST} or more realisations as rows, each with all {len(ages)} ages."
        )
    if not (np.all((losses >= 0) & (losses < np.inf)) and np.all(np.diff(losses) >= 0)):
        raise InvalidInputError(
            "A loss of diameter is zero or more and never falls. Give the total at each age, in mm."
        )
    location, scale = np.transpose([_gumbel(column[column > 0]) for column in losses.T])
    return Corrosion(ages, (losses == 0).mean(axis=0), location, scale)


def steady_corrosion(
    years: int,
    *,
    initiation_years: float = 10.0,
    initiation_dispersion: float = 0.5,
    rate_mm_year: float = 0.0375,
    rate_dispersion: float = 0.3,
    realisations: int = 2000,
    seed: int = 0,
) -> Corrosion:
    """The hurdle model of bars that corrode at a lognormal rate after a lognormal time.

    The medians and dispersions are assumptions: the report does not print its DuraCrete inputs.
    """
    require_count(years=years, realisations=realisations)
    numbers = (initiation_years, initiation_dispersion, rate_mm_year, rate_dispersion)
    if not all(0 <= number < np.inf for number in numbers):
        raise InvalidInputError("The medians and dispersions of corrosion must be zero or more.")
    start, speed = np.random.default_rng(seed).standard_normal((2, realisations, 1))
    ages = np.linspace(0, years, 26)
    exposed = (ages - initiation_years * np.exp(initiation_dispersion * start)).clip(0)
    return fit_corrosion(ages, exposed * rate_mm_year * np.exp(rate_dispersion * speed))


def _survival(scores: Floats) -> Floats:
    # Capped where it is 1 to double precision, and just short of 1 so that it can be inverted.
    return -np.expm1(-np.exp(np.minimum(-scores, 3.5)))


def _gumbel(losses: Floats) -> tuple[float, float]:
    mean = float(losses.mean()) if losses.size else 1.0
    if len(losses) < _FEWEST:
        return _EXPONENTIAL * mean, mean
    if losses.std() < 1e-6 * mean:
        return mean, 1e-9 * mean
    moments = losses.std() * np.sqrt(6) / np.pi

    def misfit(guess: Floats) -> float:
        location, scale = guess[0] * moments + mean, np.exp(guess[1]) * moments
        if location < _EXPONENTIAL * scale:
            return np.inf
        scores = (losses - location) / scale
        density = -np.mean(scores + np.exp(np.minimum(-scores, 50))) - np.log(scale)
        return float(np.log(_survival(-location / scale)) - density)

    start = np.array([-np.euler_gamma, 0])
    simplex = start + np.array([[0, 0], [0.3, 0], [0, 0.3]])
    best = minimize(misfit, start, method="Nelder-Mead", options={"initial_simplex": simplex}).x
    return best[0] * moments + mean, np.exp(best[1]) * moments
