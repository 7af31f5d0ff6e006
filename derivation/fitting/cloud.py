"""Cloud analysis: a regression of ln demand on ln intensity, read against demand thresholds."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from catalog.curves import AnyCurve, CloudWithCollapse, Demand
from catalog.errors import InvalidInputError
from derivation.fitting import checks
from derivation.fitting.engine import Array, Flags
from derivation.fitting.goodness import Evidence
from derivation.fitting.regression import (
    Regression,
    censored_least_squares,
    least_squares,
    rising_logistic,
    with_intercept,
)
from derivation.fitting.result import Basis, Fit, announce, assemble, curve_of

_PARAMETERS = ("intercept", "slope", "sigma", "collapse_intercept", "collapse_slope")
_NOTES = {
    "cloud": "Least squares of ln demand on ln intensity.",
    "censored-cloud": "Censored regression of ln demand on ln intensity, by maximum likelihood "
    "(Crowley and Pinho 2020, section 4.2).",
    "cloud-with-collapse": "Least squares of ln demand on ln intensity for the cases that stand, "
    "and a logistic regression of collapse (Fasan 2022, section 7.1).",
}


def fit_cloud(intensity: ArrayLike, demand: ArrayLike, *, thresholds: Mapping[str, float]) -> Fit:
    """Ordinary least squares. `thresholds` gives each state's limit in the unit of `demand`."""
    levels = checks.positive("intensity", intensity)
    demands = checks.positive("demand", demand, len(levels))
    doubts = _check_line(levels)
    line = least_squares(with_intercept(np.log(levels)), np.log(demands))
    return announce(_finish("cloud", levels, demands, demands, thresholds, line, doubts))


def fit_censored_cloud(
    intensity: ArrayLike,
    demand: ArrayLike,
    *,
    thresholds: Mapping[str, float],
    limit: float | None = None,
    censored: ArrayLike | None = None,
) -> Fit:
    """Maximum likelihood where some demands are only known to be large (Groningen equation 4.6).

    A demand at or above `limit`, or flagged in `censored`, counts as "at least `limit`"; a flagged
    one may then be NaN. Without a limit, a flagged demand counts as "at least this value".
    """
    levels = checks.positive("intensity", intensity)
    least = checks.column("demand", demand, len(levels))
    beyond = checks.flags("censored", censored, len(levels))
    if limit is not None:
        if not 0 < limit < np.inf:
            raise InvalidInputError(f"The limit is {limit:g}; it must be above zero.")
        beyond |= least >= limit
        least[beyond] = limit
    elif censored is None:
        raise InvalidInputError("Say which demands are censored: give limit, censored or both.")
    checks.positive("demand", least)
    most = np.where(beyond, np.inf, least)
    doubts = _check_line(levels[~beyond], "uncensored analyses", spread_of=levels)
    if beyond.mean() > 0.8:
        doubts.append(f"{beyond.mean():.0%} of the analyses are censored: add weaker records.")
    line = censored_least_squares(with_intercept(np.log(levels)), np.log(least), np.log(most))
    return announce(_finish("censored-cloud", levels, least, most, thresholds, line, doubts))


def fit_cloud_with_collapse(
    intensity: ArrayLike,
    demand: ArrayLike,
    *,
    collapsed: ArrayLike,
    thresholds: Mapping[str, float],
    penalise: bool = False,
) -> Fit:
    """The five-parameter model of SIGMA-2 equation 22. The demand of a collapse is not used.

    Collapses that do not overlap with the rest are refused or, with `penalise`, get Firth's fit.
    """
    levels = checks.positive("intensity", intensity)
    fell = checks.flags("collapsed", collapsed, len(levels))
    demands = standing_demands(demand, fell)
    doubts = _check_line(levels[~fell], "analyses without collapse")
    design = with_intercept(np.log(levels))
    collapse, collapse_doubts = rising_logistic(design, fell, "collapse", penalise=penalise)
    both = least_squares(design[~fell], np.log(demands[~fell])).on(~fell).joined(collapse)
    doubts += collapse_doubts
    return announce(
        _finish("cloud-with-collapse", levels, demands, demands, thresholds, both, doubts)
    )


def standing_demands(demand: ArrayLike, fell: Flags) -> Array:
    """Checked demands, infinite where the structure collapsed."""
    return np.where(fell, np.inf, checks.positive_in("demand", demand, ~fell))


def _check_line(levels: Array, what: str = "analyses", spread_of: Array | None = None) -> list[str]:
    doubts = checks.check_size(len(levels), what)
    checks.check_spread(np.log(levels if spread_of is None else spread_of))
    return doubts


def _finish(
    method: str,
    levels: Array,
    least: Array,
    most: Array,
    thresholds: Mapping[str, float],
    regression: Regression,
    doubts: list[str],
) -> Fit:
    """Each demand lies between `least` and `most`; both are infinite for a collapse."""
    states, limits = checks.ordered_thresholds(thresholds)
    names = _PARAMETERS[: len(regression.values)]
    form = Demand if len(names) == 3 else CloudWithCollapse

    def build(values: Array) -> AnyCurve:
        fields = dict(zip(names, values.tolist(), strict=True))
        return form.from_dict({"states": states, "thresholds": limits.tolist(), **fields})

    doubts += checks.check_slope(regression.score(1), "demand")
    basis = Basis(Evidence(levels[None], np.ones(len(levels))), regression, build)
    curve = curve_of(basis)
    reached = least >= limits[:, None]
    doubts += checks.check_events(states, reached.sum(axis=1), len(levels))
    # A censored demand says nothing of a threshold above its bound.
    outcomes = np.where(~reached & (most >= limits[:, None]), np.nan, reached)
    goodness = {"p_value": basis.evidence.p_value(curve, outcomes)}
    if (least == most).all():
        known = np.isfinite(least)
        goodness["r_squared"] = float(np.corrcoef(np.log([levels[known], least[known]]))[0, 1] ** 2)
    notes = [_NOTES[method]]
    if (unknown := np.isinf(most).sum()) > 0:
        notes.append(f"{unknown} of {len(levels)} analyses collapsed or were censored.")
    points = basis.evidence.points(curve, outcomes)
    return assemble(
        method, names, basis, points=points, goodness=goodness, doubts=doubts, notes=notes
    )
