"""Zero-inflated beta regression of loss ratios (TURNkey equations 3.8 to 3.20)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit

from catalog.curves import AnyCurve, ZeroInflatedBeta
from catalog.errors import FitError, InvalidInputError
from derivation.fitting import checks, likelihoods
from derivation.fitting.engine import Array
from derivation.fitting.goodness import Evidence
from derivation.fitting.regression import Regression, most_likely, rising_logistic, with_intercept
from derivation.fitting.result import Basis, Fit, announce, assemble, curve_of

_PARAMETERS = (
    "occurrence_intercept",
    "occurrence_slope",
    "mean_intercept",
    "mean_slope",
    "log_precision",
)
# Loss ratios at which a vulnerability fit's distribution is tested against the data.
_TESTED = {"any loss": 0.0, "5 %": 0.05, "20 %": 0.2, "50 %": 0.5}


def fit_zero_inflated_beta(
    intensity: ArrayLike,
    loss_ratio: ArrayLike,
    *,
    thresholds: Mapping[str, float] | None = None,
    total_loss: float = 0.99,
) -> Fit:
    """A logistic regression of any loss on intensity, and a beta regression of its size.

    The result is the mean loss ratio, or with `thresholds` (loss ratios) a fragility curve for
    each. A beta distribution cannot give exactly 1, so such a ratio counts as `total_loss`.
    """
    levels = checks.positive("intensity", intensity, or_zero=True)
    ratios = checks.positive("loss_ratio", loss_ratio, len(levels), or_zero=True)
    checks.require(ratios <= 1, "loss_ratio", ratios, "a fraction from 0 to 1, not a percentage")
    lost = ratios > 0
    checks.require((levels > 0) | ~lost, "intensity", levels, "above zero where there is a loss")
    if not 0.5 < total_loss < 1:
        raise InvalidInputError(f"total_loss is {total_loss}; it must lie between 0.5 and 1.")
    outputs: dict[str, object] = {}
    if thresholds is not None:
        states, limits = checks.ordered_thresholds(thresholds)
        if limits.max() >= 1:
            raise InvalidInputError("Thresholds are loss ratios, so they must be below 1.")
        outputs = {"states": states, "loss_thresholds": limits.tolist()}

    checks.check_size(len(levels))
    occurrence, doubts = rising_logistic(with_intercept(levels), lost, "loss")
    doubts += checks.check_size(lost.sum(), "observations with a loss")
    size = _beta_regression(levels[lost], np.where(ratios == 1, total_loss, ratios)[lost])
    if size.values[1] <= 0:
        doubts.append("The size of a loss falls with intensity, so the mean loss may fall too.")
    if total := int((ratios == 1).sum()):
        doubts.append(f"{total} total loss(es) were counted as a ratio of {total_loss:g}.")

    def build(values: Array) -> AnyCurve:
        fields = dict(zip(_PARAMETERS, values.tolist(), strict=True))
        return ZeroInflatedBeta.from_dict(fields | outputs)

    evidence = Evidence(levels[None], np.ones(len(levels)))
    basis = Basis(evidence, occurrence.joined(size.on(lost)), build)
    curve = curve_of(basis)
    tested = curve.replace(states=list(_TESTED), loss_thresholds=list(_TESTED.values()))
    above = ratios > np.array(list(_TESTED.values()))[:, None]
    outcomes = ratios > limits[:, None] if outputs else ratios[None]
    fit = assemble(
        "zero-inflated-beta",
        _PARAMETERS,
        basis,
        points=evidence.points(curve, outcomes.astype(float)),
        goodness={"p_value": evidence.p_value(tested, above.astype(float), spent=1)},
        doubts=doubts,
        notes=["Zero-inflated beta regression (Bessason et al. 2020), by maximum likelihood."],
    )
    return announce(fit)


def _beta_regression(levels: Array, ratios: Array) -> Regression:
    checks.check_spread(np.log(levels))
    likelihood = likelihoods.beta(with_intercept(np.log(levels)), ratios)
    failure = FitError("The losses have no scatter about their trend, so no beta model fits them.")
    start = np.array([logit(ratios.mean()), 0, 0])
    return most_likely(likelihood, start, np.ones(len(ratios)), failure)
