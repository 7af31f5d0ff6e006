"""The likelihoods behind every method. Each takes its rows and returns an engine `Likelihood`."""

import numpy as np
from scipy.special import digamma, expit, gammaln, log_ndtr, polygamma

from derivation.fitting.engine import Array, Flags, Likelihood, outer_rows, solve_rows

_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def logistic(design: Array, outcome: Flags) -> Likelihood:
    """P(outcome) = 1 / (1 + exp(−design · θ))."""
    against = np.where(outcome[:, None], -design, design)
    squares = outer_rows(design, design)
    size = design.shape[1]

    def likelihood(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
        # In place: the bootstrap spends most of its time here.
        odds = np.exp(np.minimum(theta @ against.T, 700))
        total = odds + 1
        odds /= total
        odds *= weights
        gradient = -odds @ against
        odds /= total
        height = -np.einsum("ij,ij->i", weights, np.log(total, out=total))
        return height, gradient, (odds @ squares).reshape(-1, size, size)

    return likelihood


def firth(design: Array, outcome: Flags) -> Likelihood:
    """The logistic likelihood times the root of its information's determinant (Firth 1993).

    Its maximum is finite even where the outcomes do not overlap (Heinze and Schemper 2002).
    """
    plain, squares, size = logistic(design, outcome), outer_rows(design, design), design.shape[1]
    cubes = outer_rows(design, squares)

    def likelihood(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
        height, gradient, information = plain(theta, weights)
        inverse = np.stack(
            [solve_rows(information, np.tile(unit, (len(theta), 1))) for unit in np.eye(size)], 1
        )
        chance = expit(theta @ design.T)
        variance = chance * (1 - chance)
        leverage = weights * variance * (inverse.reshape(len(theta), -1) @ squares.T)
        # The derivative of the information by each parameter, over the information.
        change = ((weights * variance * (1 - 2 * chance)) @ cubes).reshape(-1, size, size, size)
        change = inverse[:, None] @ change
        bend = ((leverage * (1 - 6 * variance)) @ squares).reshape(information.shape)
        exact = information - (bend - np.einsum("bjmn,bknm->bjk", change, change)) / 2
        # Far from its maximum the penalty need not be concave. The plain information still climbs.
        concave = np.isfinite(solve_rows(exact, gradient)[:, :1, None])
        return (
            height + np.linalg.slogdet(information)[1] / 2,
            gradient + (leverage * (0.5 - chance)) @ design,
            np.where(concave, exact, information),
        )

    return likelihood


def without(likelihood: Likelihood, index: int) -> Likelihood:
    """The same likelihood with one parameter held at zero."""

    def rest(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
        height, gradient, information = likelihood(np.insert(theta, index, 0, axis=1), weights)
        information = np.delete(np.delete(information, index, axis=1), index, axis=2)
        return height, np.delete(gradient, index, axis=1), information

    return rest


def normal_interval(lower: Array, upper: Array) -> Likelihood:
    """A standard normal variable lies between lower · θ and upper · θ.

    A row of NaN is an open end. This is the ordinal probit, and the censored part of a regression.
    """
    has_lower, has_upper = ~np.isnan(lower[:, 0]), ~np.isnan(upper[:, 0])
    lower, upper = np.nan_to_num(lower), np.nan_to_num(upper)
    lows, highs = outer_rows(lower, lower), outer_rows(upper, upper)
    mixed = outer_rows(lower, upper) + outer_rows(upper, lower)
    size = lower.shape[1]

    def likelihood(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
        low, high = theta @ lower.T, theta @ upper.T
        start, end = np.where(has_lower, low, -np.inf), np.where(has_upper, high, np.inf)
        mass = _log_mass(start, end)
        # A row that a resample leaves out must not spoil it with 0 × ∞.
        at_low, at_high = (
            np.where(weights > 0, np.exp(-0.5 * z**2 - _LOG_ROOT_TWO_PI - mass), 0)
            for z in (start, end)
        )
        gradient = (weights * at_high) @ upper - (weights * at_low) @ lower
        information = (
            (weights * at_high * (at_high + high)) @ highs
            + (weights * at_low * (at_low - low)) @ lows
            - (weights * at_low * at_high) @ mixed
        )
        height = (weights * np.where(weights > 0, mass, 0)).sum(axis=1)
        return height, gradient, information.reshape(-1, size, size)

    return likelihood


def censored_normal(design: Array, low: Array, high: Array) -> Likelihood:
    """Linear regression of a value that is known (`low == high`) or lies between two bounds.

    θ is (coefficients / σ, 1 / σ), in which the likelihood is concave (Olsen 1978).
    """
    known = low == high
    lower, upper = (
        np.where(np.isfinite(bound)[:, None], np.column_stack([-design, bound]), np.nan)
        for bound in (low, high)
    )
    censored = normal_interval(lower[~known], upper[~known])
    rows = lower[known]
    squares = outer_rows(rows, rows)

    def likelihood(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
        height, gradient, information = censored(theta, weights[:, ~known])
        count, precision = weights[:, known].sum(axis=1), theta[:, -1]
        moments = (weights[:, known] @ squares).reshape(information.shape)
        pull = np.einsum("bij,bj->bi", moments, theta)
        height += count * (np.log(precision) - _LOG_ROOT_TWO_PI) - 0.5 * (pull * theta).sum(axis=1)
        gradient -= pull
        gradient[:, -1] += count / precision
        information += moments
        information[:, -1, -1] += count / precision**2
        return height, gradient, information

    return likelihood


def beta(design: Array, ratio: Array) -> Likelihood:
    """Beta regression (Ferrari and Cribari-Neto 2004): logit of the mean, then ln of the precision.

    The information is the expected one, which is positive wherever the search goes.
    """
    log_ratio, log_rest = np.log(ratio), np.log1p(-ratio)
    squares, size = outer_rows(design, design), design.shape[1]

    def likelihood(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
        mean, precision = expit(theta[:, :-1] @ design.T), np.exp(theta[:, -1:])
        a, b = mean * precision, (1 - mean) * precision
        density = gammaln(precision) - gammaln(a) - gammaln(b)
        density += (a - 1) * log_ratio + (b - 1) * log_rest
        pull_a = log_ratio - digamma(a) + digamma(precision)
        pull_b = log_rest - digamma(b) + digamma(precision)
        slope = a * (1 - mean)
        gradient = np.column_stack(
            [
                (weights * slope * (pull_a - pull_b)) @ design,
                (weights * (a * pull_a + b * pull_b)).sum(axis=1),
            ]
        )
        bend_a, bend_b = polygamma(1, a), polygamma(1, b)
        information = np.empty((len(theta), size + 1, size + 1))
        means = (weights * slope**2 * (bend_a + bend_b)) @ squares
        information[:, :-1, :-1] = means.reshape(-1, size, size)
        cross = (weights * slope * (a * bend_a - b * bend_b)) @ design
        information[:, -1, :-1] = information[:, :-1, -1] = cross
        own = a**2 * bend_a + b**2 * bend_b - precision**2 * polygamma(1, precision)
        information[:, -1, -1] = (weights * own).sum(axis=1)
        return (weights * density).sum(axis=1), gradient, information

    return likelihood


def _log_mass(start: Array, end: Array) -> Array:
    """ln(Φ(end) − Φ(start)), mirrored into the lower tail, where Φ keeps its digits."""
    mirror = start + end > 0
    top, bottom = log_ndtr(np.where(mirror, -start, end)), log_ndtr(np.where(mirror, -end, start))
    return top + np.log1p(-np.exp(bottom - top))
