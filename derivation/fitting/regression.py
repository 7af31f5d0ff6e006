"""The three regressions that the methods are built from, each able to repeat itself in batches."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from catalog.errors import FitError
from derivation.fitting import checks, likelihoods
from derivation.fitting.bootstrap import resample
from derivation.fitting.engine import (
    Array,
    Estimate,
    Flags,
    Likelihood,
    estimate,
    maximise,
    outer_rows,
    solve_rows,
)


@dataclass(frozen=True)
class Regression:
    """An estimate, and `refit`: weights (resamples, rows) to parameters, NaN where it fails."""

    estimate: Estimate
    refit: Callable[[Array], Array]

    @property
    def values(self) -> Array:
        return self.estimate.values

    def score(self, index: int) -> float:
        """A parameter in units of its standard error."""
        return float(self.values[index] / np.sqrt(self.estimate.covariance[index, index]))

    def mapped(self, convert: Callable[[Array], Array]) -> "Regression":
        """The same regression in other parameters."""
        return Regression(
            self.estimate.mapped(convert), lambda weights: convert(self.refit(weights))
        )

    def on(self, rows: Flags) -> "Regression":
        """As part of a larger sample, of which it uses `rows`."""
        return Regression(self.estimate, lambda weights: self.refit(weights[:, rows]))

    def with_resampled_covariance(self, counts: Array) -> "Regression":
        """For parts that share their rows: the covariance of 300 resamples, with a fixed seed."""
        draws = resample(self.refit, counts, 300, seed=0)
        draws = draws[np.isfinite(draws).all(axis=1)]
        covariance = np.cov(draws.T) if len(draws) >= 150 else self.estimate.covariance * np.nan
        return replace(self, estimate=replace(self.estimate, covariance=covariance))

    def joined(self, other: "Regression") -> "Regression":
        """With the parameters of an independent part of the likelihood after its own."""
        from scipy.linalg import block_diag

        both = Estimate(
            np.concatenate([self.values, other.values]),
            block_diag(self.estimate.covariance, other.estimate.covariance),
            self.estimate.log_likelihood + other.estimate.log_likelihood,
        )
        return Regression(both, lambda w: np.hstack([self.refit(w), other.refit(w)]))


def with_intercept(*columns: Array) -> Array:
    """A design matrix: ones, then `columns`."""
    return np.column_stack([np.ones(len(columns[0])), *columns])


def most_likely(
    likelihood: Likelihood, start: Array, counts: Array, failure: FitError
) -> Regression:
    """Maximise `likelihood`, or raise `failure` where it has no finite maximum."""
    found = estimate(likelihood, start, counts)
    if found is None:
        raise failure
    return Regression(found, lambda weights: maximise(likelihood, found.values, weights))


def least_squares(design: Array, response: Array) -> Regression:
    """Coefficients, then the standard error of the regression (n − p in the denominator)."""
    squares, size = outer_rows(design, design), design.shape[1]
    centre = np.linalg.lstsq(design, response)[0]
    # Working from the residuals keeps the digits that the normal equations would lose.
    residual = response - design @ centre
    if np.abs(residual).max() < 1e-9:
        raise FitError(
            "The points lie exactly on a line, so they give no dispersion. "
            "Check that the demand is not computed from the intensity."
        )

    def refit(weights: Array) -> Array:
        pull = weights @ (design * residual[:, None])
        shift = solve_rows((weights @ squares).reshape(-1, size, size), pull)
        left = weights @ residual**2 - (shift * pull).sum(axis=1)
        freedom = weights.sum(axis=1) - size
        variance = np.where((freedom > 0) & (left > 1e-14), left, np.nan) / np.maximum(freedom, 1)
        return np.column_stack([centre + shift, np.sqrt(variance)])

    count, total = len(response), float(residual @ residual)
    variance = total / (count - size)
    covariance = np.zeros((size + 1, size + 1))
    covariance[:-1, :-1] = variance * np.linalg.inv(design.T @ design)
    covariance[-1, -1] = variance / (2 * (count - size))
    height = -0.5 * count * (np.log(2 * np.pi * total / count) + 1)
    return Regression(Estimate(np.append(centre, np.sqrt(variance)), covariance, height), refit)


def censored_least_squares(design: Array, low: Array, high: Array) -> Regression:
    """Coefficients, then σ, where each response is known or lies between `low` and `high`."""
    guess = np.where(np.isfinite(low), low, high)
    centre = np.linalg.lstsq(design, guess)[0]
    spread = max(float(np.std(guess - design @ centre)), 0.1)
    failure = checks.SeparationError(
        "Separation: the observations leave no scatter from which to estimate a dispersion. "
        "Add records, or intensity levels between those that pass and those that fail."
    )
    likelihood = likelihoods.censored_normal(design, low, high)
    found = most_likely(likelihood, np.append(centre, 1) / spread, np.ones(len(low)), failure)
    return found.mapped(lambda t: np.column_stack([t[:, :-1], np.ones(len(t))]) / t[:, -1:])


def rising_logistic(
    design: Array, outcome: Flags, what: str, *, penalise: bool = False
) -> tuple[Regression, list[str]]:
    """The log-odds of `outcome`, which must rise with column 1 of `design`, and the doubts.

    With `penalise`, outcomes that do not overlap get Firth's estimate in place of an error.
    """
    if outcome.all() or not outcome.any():
        raise checks.StateNotReachedError(
            f"{'Every' if outcome.any() else 'No'} observation has a {what}, so its probability "
            "cannot be fitted. Widen the range of intensity, or use a method that does not need it."
        )
    checks.check_spread(design[:, 1:])
    doubts = []
    try:
        found, score = _logistic(likelihoods.logistic, design, outcome, what)
    except checks.SeparationError:
        if not penalise:
            raise
        found, score = _logistic(likelihoods.firth, design, outcome, what)
        doubts.append(
            f"The cases with and without {what} do not overlap, so its curve is a penalised "
            "(Firth) fit to all of them, and is uncertain. Add analyses near the boundary."
        )
    doubts += checks.check_slope(score, what)
    return found, doubts + checks.check_events([what], np.array([outcome.sum()]), len(outcome))


def gain_score(found: Regression, without: Regression, index: int) -> float:
    """The signed root of a parameter's likelihood ratio: a score that holds near separation too."""
    gain = found.estimate.log_likelihood - without.estimate.log_likelihood
    return float(np.sign(found.values[index]) * np.sqrt(2 * max(gain, 0)))


def _logistic(
    form: Callable[[Array, Flags], Likelihood], design: Array, outcome: Flags, what: str
) -> tuple[Regression, float]:
    """The regression, and the score of its slope."""
    # Columns of about unit size make the engine's tolerances independent of the user's units.
    scale = np.abs(design).mean(axis=0)
    step = (
        f"the cases with and without {what} do not overlap, so the probability of {what} would be "
        "a step. Add observations near the boundary."
    )
    counts, start = np.ones(len(design)), np.zeros(len(scale))
    failure = checks.separation(design[:, 1], outcome.astype(float), counts, what, step)
    likelihood = form(design / scale, outcome)
    found = most_likely(likelihood, start, counts, failure)
    flat = most_likely(likelihoods.without(likelihood, 1), start[1:], counts, failure)
    return found.mapped(lambda theta: theta / scale), gain_score(found, flat, 1)
