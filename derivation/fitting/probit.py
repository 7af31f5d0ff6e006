"""The ordinal probit, P(state ≥ j) = Φ(Σ b ln x − a_j), behind every fit to observed states."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from catalog.curves import AnyCurve, Curve, Lognormal, Surface
from derivation.fitting import checks, likelihoods
from derivation.fitting.engine import Array, Flags, Likelihood, maximise
from derivation.fitting.goodness import Evidence
from derivation.fitting.regression import Regression, gain_score, most_likely
from derivation.fitting.result import Basis, Fit, assemble, curve_of

Codes = NDArray[np.intp]
STEP = (
    "intensity splits the damage states with no overlap, so the curve would be a step with no "
    "dispersion. Add observations at intensities where both outcomes occur."
)


class Form(NamedTuple):
    """The parameters shown, how rows of thresholds and slopes give them, and their curve."""

    names: list[str]
    convert: Callable[[Array], Array]
    build: Callable[[Array], AnyCurve]


def fit_probit(
    method: str, evidence: Evidence, codes: Codes, states: Sequence[str], notes: Sequence[str]
) -> Fit:
    """Fit rows that ended in state number `codes`: 0 for none, 1 for `states[0]`, and so on."""
    idle = (evidence.intensities == 0).any(axis=0)
    if (left_out := evidence.counts[idle].sum()) > 0:
        notes = [
            *notes,
            f"{left_out:g} undamaged at zero intensity carry no information: left out.",
        ]
    used = ~idle & (evidence.counts > 0)
    evidence, codes = evidence.take(used), codes[used]
    doubts = checks.check_size(evidence.counts.sum())
    first, last = int(codes.min()), int(codes.max())
    ended = np.bincount(codes, evidence.counts, len(states) + 1).astype(float)
    doubts += _check_states(states, ended)
    states, codes = tuple(states[first:last]), codes - first
    logs = np.log(evidence.intensities.T)
    checks.check_spread(logs)

    regression = _regression(logs, codes, evidence.counts)
    for index in range(logs.shape[1]):
        without = _regression(np.delete(logs, index, axis=1), codes, evidence.counts)
        what = "damage" if logs.shape[1] == 1 else f"damage, in measure {index + 1},"
        doubts += checks.check_slope(gain_score(regression, without, len(states) + index), what)

    names, convert, build = form(states, evidence)
    basis = Basis(evidence, regression.mapped(convert), build)
    curve = curve_of(basis)
    outcomes = (codes > np.arange(len(states))[:, None]).astype(float)
    doubts += checks.check_events(states, outcomes @ evidence.counts, evidence.counts.sum())
    doubts += check_reach(curve, evidence)
    goodness = {"p_value": evidence.p_value(curve, outcomes, spent=len(names) / len(states))}
    points = evidence.points(curve, outcomes)
    return assemble(
        method, names, basis, points=points, goodness=goodness, doubts=doubts, notes=notes
    )


def _check_states(states: Sequence[str], seen: Array) -> list[str]:
    first, last = np.flatnonzero(seen)[[0, -1]]
    if first == last:
        outcome = f"ended in {states[first - 1]}" if first else f"stayed below {states[0]}"
        raise checks.StateNotReachedError(
            f"All {seen.sum():g} observations {outcome}, so there is no curve to fit. "
            f"Add observations at {'other' if first else 'higher'} intensities."
        )
    doubts = [f"Every observation reached {name}, so it has no curve." for name in states[:first]]
    doubts += check_gaps(states, seen)
    return doubts + [f"{name} was never reached, so it has no curve." for name in states[last:]]


def check_gaps(states: Sequence[str], seen: NDArray[np.number]) -> list[str]:
    """Warn of states that were only passed through. `seen` counts the outcomes, from no damage."""
    first, last = np.flatnonzero(seen)[[0, -1]]
    return [
        f"No observation ended in {states[code - 1]}, so its curve is that of the next state."
        for code in range(first + 1, last)
        if not seen[code]
    ]


def check_reach(curve: Curve, evidence: Evidence) -> list[str]:
    """Warn of medians beyond the observations."""
    values = curve.evaluate(*evidence.intensities)
    return [
        f"The median of {state} lies outside the observed intensities: it is extrapolated."
        for state, row in zip(curve.outputs, values, strict=True)
        if not row.min() <= 0.5 <= row.max()
    ]


def _regression(logs: Array, codes: Codes, counts: Array) -> Regression:
    """A threshold a_j for every state from 1 to the highest, then a slope per measure."""
    size, measures = int(codes.max()) + 1, logs.shape[1]
    member = np.eye(size)[codes]

    def problem(seen: Flags) -> tuple[Likelihood, Codes]:
        # A state that nothing ended in shares its threshold with the next: the likelihood's edge.
        rank = np.cumsum(seen) - 1
        ends = np.vstack([np.full(rank[-1], np.nan), np.eye(rank[-1]), np.full(rank[-1], np.nan)])
        lower, upper = (np.hstack([ends[rank[codes] + side], -logs]) for side in (0, 1))
        spread = np.concatenate([rank[:-1], rank[-1] + np.arange(measures)])
        return likelihoods.normal_interval(lower, upper), spread

    totals = counts @ member
    likelihood, spread = problem(totals > 0)
    start = np.append(ndtri(np.cumsum(totals[totals > 0])[:-1] / totals.sum()), [0.0] * measures)
    failure = checks.separation(logs.sum(axis=1), codes.astype(float), counts, "damage", STEP)
    found = most_likely(likelihood, start, counts, failure).estimate.mapped(lambda t: t[:, spread])

    def refit(weights: Array) -> Array:
        values = np.full((len(weights), len(found.values)), np.nan)
        patterns, which = np.unique(weights @ member > 0, axis=0, return_inverse=True)
        for index, seen in enumerate(patterns):
            if seen[0] and seen[-1]:
                own, columns = problem(seen)
                begin = found.values[np.unique(columns, return_index=True)[1]]
                rows = which.ravel() == index
                values[rows] = maximise(own, begin, weights[rows])[:, columns]
        return values

    return Regression(found, refit)


def form(states: Sequence[str], evidence: Evidence) -> Form:
    """A lognormal curve for one measure, and a surface for two."""
    extent = evidence.intensities.max(axis=1).tolist()

    def medians(theta: Array) -> Array:
        beta = 1 / np.where(theta[:, -1:] > 0, theta[:, -1:], np.nan)
        return np.hstack([np.exp(np.clip(theta[:, :-1] * beta, -300, 300)), beta])

    def lognormal(values: Array) -> AnyCurve:
        *medians, beta = values.tolist()
        return Lognormal(states=states, medians=medians, dispersions=[beta] * len(states))

    def surface(values: Array) -> AnyCurve:
        *thresholds, first, second = values.tolist()
        return Surface(states=states, slopes=(first, second), thresholds=thresholds, extent=extent)

    if len(extent) == 1:
        return Form([*(f"median_{state}" for state in states), "beta"], medians, lognormal)
    return Form([*(f"a_{state}" for state in states), "b1", "b2"], lambda theta: theta, surface)
