"""From index buildings to a class: Grant et al. (2020) and Crowley and Pinho (2020)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import ndtr

from catalog.curves import AnyCurve, Branch, Curve, Demand, Lognormal, Mixture, StateDependent
from catalog.errors import FitError, InvalidInputError
from catalog.measures import in_full
from catalog.model import Model
from catalog.thin import why_thin
from catalog.vocabulary import MEAN, choose
from derivation.fitting import checks, likelihoods
from derivation.fitting.dispersion import intensity_at, widen
from derivation.fitting.engine import Array
from derivation.fitting.goodness import check_crossing, point_table
from derivation.fitting.regression import most_likely
from derivation.fitting.result import Fit, announce

# Miller and Rice (1983), as rounded in the report: standard deviations of demand, and weights.
_BRANCHES = {"lower": (-1.73, 0.17), "middle": (0.0, 0.66), "upper": (1.73, 0.17)}
_LEVELS = 200


def fit_class(
    members: Sequence[Fit | Model], *, weights: ArrayLike | None = None, extra_dispersion: float = 0
) -> Fit:
    """Grant 7.1: the weighted mixture, widened, then least squares up to its median.

    The lognormal follows the low probabilities that drive risk, not the upper half. Weights are
    relative and equal by default. Grant et al. add a dispersion of 0.3 for Dutch terraced houses.
    """
    checks.require_dispersions(extra_dispersion=extra_dispersion)
    mixture, doubts = _mixture(members, weights, extra_dispersion)
    curve, points, gap = _refit(mixture, 0.5, _by_least_squares)
    note = (
        f"{_listed(mixture)}, with an extra dispersion of {extra_dispersion:g}; lognormal by least "
        "squares on even steps from zero to the median (Grant et al. 2020, section 7.1)."
    )
    return announce(_of(members, _result("class", curve, curve, points, gap, doubts, note)))


def fit_logic_tree(
    members: Sequence[Fit | Model],
    *,
    model_dispersion: float,
    weights: ArrayLike | None = None,
    median_factor: float = 1,
    extra_dispersion: float = 0,
    fitted_branch: Literal["lower", "middle", "upper"] = "middle",
    slope: float | None = None,
) -> Fit:
    """Groningen 6.1: a lognormal for the weighted members, its bias, and three branches.

    The branches move ln demand by ±1.73 × `model_dispersion`, so ln intensity by that over
    `slope`, which is by default the mean slope of the members' demand models; `upper` is the most
    fragile. For masonry the report has a `median_factor` of 0.85, an `extra_dispersion` of 0.3, a
    `model_dispersion` of 0.27, and takes the fitted curve as the upper branch.
    """
    checks.require_dispersions(extra_dispersion=extra_dispersion, model_dispersion=model_dispersion)
    place = _BRANCHES[choose("branch", fitted_branch, _BRANCHES)][0]
    mixture, doubts = _mixture(members, weights, 0)
    slope = _mean_slope(members) if slope is None else slope
    if not (0 < slope < math.inf and 0 < median_factor < math.inf):
        raise InvalidInputError("slope and median_factor must be above zero.")
    fitted, points, gap = _refit(mixture, 0.999, _by_likelihood)
    anchor = widen(fitted.rescaled(median_factor), extra_dispersion)
    branches = [
        Branch(
            name=name,
            weight=weight,
            curve=anchor.rescaled(math.exp((place - step) * model_dispersion / slope)),
        )
        for name, (step, weight) in _BRANCHES.items()
    ]
    branched = (
        f", as the {fitted_branch} branch of a logic tree with a model dispersion of "
        f"{model_dispersion:g} and a demand slope of {slope:.4g}"
    )
    note = (
        f"{_listed(mixture)}; lognormal by maximum likelihood, medians × {median_factor:g} and an "
        f"extra dispersion of {extra_dispersion:g}{branched if model_dispersion else ''} "
        "(Crowley and Pinho 2020, section 6.1)."
    )
    tree = Mixture(form="logic_tree", branches=branches)
    return announce(_of(members, _result("logic-tree", tree, fitted, points, gap, doubts, note)))


def _of(members: Sequence[Fit | Model], fit: Fit) -> Fit:
    """The fit, which is thin if any member is."""
    reasons = (why_thin(one) if isinstance(one, Model) else one._thin for one in members)
    return replace(fit, _thin=" ".join(dict.fromkeys(filter(None, reasons))))


def _mixture(
    members: Sequence[Fit | Model], weights: ArrayLike | None, extra: float
) -> tuple[Mixture, list[str]]:
    if not members or not all(isinstance(member, Fit | Model) for member in members):
        raise InvalidInputError("Give the index buildings as a list of fits or models.")
    shares = checks.positive("weights", 1 if weights is None else weights, len(members))
    models = [member for member in members if isinstance(member, Model)]
    branches, doubts = [], []
    for number, (member, share) in enumerate(zip(members, shares / shares.sum(), strict=True), 1):
        name = member.id if isinstance(member, Model) else f"member {number}"
        curve = member.require_curve() if isinstance(member, Model) else member.curve
        if isinstance(member, Model):
            _require_same_measure(member, models[0])
        if curve.dimensions > 1 or curve.outputs == (MEAN,) or isinstance(curve, StateDependent):
            raise InvalidInputError(f"{name} is not a plain fragility curve of one measure.")
        branches.append(Branch(name=name, weight=float(share), curve=widen(curve, extra)))
        doubts += [f"{name}: {text}" for text in member.warnings]
    return Mixture(branches=branches), doubts


def _require_same_measure(model: Model, first: Model) -> None:
    if model.kind != "fragility":
        raise InvalidInputError(f"{model.id} is a {model.kind} model, not a fragility model.")
    if model.measures != first.measures:
        raise InvalidInputError(
            f"{model.id} is in {in_full(model.measures[0])} and {first.id} in "
            f"{in_full(first.measures[0])}. Convert them to one measure and unit first."
        )


def _mean_slope(members: Sequence[Fit | Model]) -> float:
    # The report's text says that b0 is averaged, but Table 6.3 holds the unweighted mean of b1.
    slopes = [member.curve.slope for member in members if isinstance(member.curve, Demand)]
    if len(slopes) < len(members):
        raise InvalidInputError(
            "Not every member is a demand model, so give slope: that of ln demand on ln intensity, "
            "or 1 if model_dispersion is already in ln intensity."
        )
    return float(np.mean(slopes))


def _levels(mixture: Curve, row: int, probability: float) -> Array:
    top = intensity_at(mixture, row, probability)
    if math.isnan(top):
        raise FitError(f"{mixture.outputs[row]} does not pass a probability of {probability:g}.")
    return np.linspace(0, top, _LEVELS + 1)[1:]


def _refit(
    mixture: Curve, up_to: float, solve: Callable[[Array, Array], Array]
) -> tuple[Lognormal, pd.DataFrame, float]:
    """The lognormal of each state, points of the mixture, and the largest gap where fitted."""
    found, points, gaps = [], [], []
    for row, state in enumerate(mixture.outputs):
        levels = _levels(mixture, row, up_to)
        target, centre = mixture.evaluate(levels)[row], intensity_at(mixture, row, 0.5)
        shift, beta = solve(np.log(levels / centre), target)
        found.append((centre * math.exp(shift), beta))
        gaps.append(np.abs(ndtr(np.log(levels / found[-1][0]) / beta) - target).max())
        shown = np.linspace(0, _levels(mixture, row, 0.95)[-1], 13)[1:]
        points.append(point_table(state, shown, mixture.evaluate(shown)[row], np.zeros(12)))
    medians, betas = np.array(found).T.tolist()
    curve = Lognormal(states=mixture.outputs, medians=medians, dispersions=betas)
    return curve, pd.concat(points, ignore_index=True), float(max(gaps))


def _by_least_squares(logs: Array, target: Array) -> Array:
    def misfit(theta: Array) -> Array:
        return ndtr((logs - theta[0]) / np.exp(theta[1])) - target

    shift, log_beta = least_squares(misfit, [0, -1], xtol=1e-12, ftol=1e-12, gtol=1e-12).x
    return np.array([shift, math.exp(log_beta)])


def _by_likelihood(logs: Array, target: Array) -> Array:
    design = np.column_stack([np.ones(len(logs)), -logs])
    open_end = np.full_like(design, np.nan)
    likelihood = likelihoods.normal_interval(
        np.vstack([design, open_end]), np.vstack([open_end, design])
    )
    failure = FitError("The combined curve is a step, which no lognormal follows.")
    shares = np.append(target, np.maximum(1 - target, 0))
    threshold, slope = most_likely(likelihood, np.array([0.0, 1.0]), shares, failure).values
    return np.array([threshold / slope, 1 / slope])


def _listed(mixture: Mixture) -> str:
    return "Index buildings " + ", ".join(f"{b.name} ({b.weight:.3g})" for b in mixture.branches)


def _result(
    method: str,
    curve: AnyCurve,
    fitted: Lognormal,
    points: pd.DataFrame,
    gap: float,
    doubts: list[str],
    note: str,
) -> Fit:
    parameters = {
        f"{name}_{state}": value
        for state, *pair in zip(fitted.states, fitted.medians, fitted.dispersions, strict=True)
        for name, value in zip(("median", "beta"), pair, strict=True)
    }
    if gap > 0.05:
        doubts.append(
            f"The lognormal misses the combined curve by up to {gap:.2f} in probability: "
            "the index buildings may be too unlike for one class."
        )
    warnings = (*doubts, *check_crossing(curve))
    return Fit(method, curve, parameters, {"largest_gap": gap}, warnings, (note,), points)
