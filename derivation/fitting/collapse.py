"""The generalised logistic model of collapse after earlier damage (MEDiate equation 25)."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from catalog.curves import AnyCurve, Branch, Logistic, Mixture, Tabulated
from catalog.errors import InvalidInputError
from derivation.fitting import checks
from derivation.fitting.engine import Array, Flags
from derivation.fitting.goodness import Evidence
from derivation.fitting.regression import Regression, rising_logistic, with_intercept
from derivation.fitting.result import Basis, Fit, announce, assemble


def fit_generalised_logistic(
    intensity: ArrayLike,
    drift: ArrayLike,
    *,
    collapsed: ArrayLike,
    collapse_drift: float,
    initial_drift: float = 0,
    corrosion: ArrayLike | None = None,
    at_corrosion: float = 0,
) -> Fit:
    """P(collapse) in a second shock, after a first one that reached `initial_drift`.

    The data are analyses of the intact structure; `collapse_drift` is the drift at which collapse
    is certain. With `corrosion` (ψ of each analysis), the curve is that for `at_corrosion`.
    """
    levels = checks.positive("intensity", intensity)
    fell = checks.flags("collapsed", collapsed, len(levels))
    require_standing(initial_drift, collapse_drift)
    doubts = checks.check_size(len(levels), "analyses")
    depths, range_doubts = corrosion_columns(corrosion, at_corrosion, len(levels))
    regression, names, own = collapse_model(levels, drift, fell, depths)

    def curve(values: Array, after: float = initial_drift) -> AnyCurve:
        found = dict(zip(names, values.tolist(), strict=True))
        already, intercept = collapse_terms(found, after, collapse_drift, at_corrosion)
        later = Logistic(
            states=["collapse"], intercepts=[intercept], slopes=[found["beta1"]], logarithmic=True
        )
        return with_certainty(later, already)

    evidence = Evidence(levels[None], np.ones(len(levels)))
    intact = curve(regression.values, after=0)
    here = nearest_rows(depths, at_corrosion)
    points = evidence.take(here).points(intact, fell[None, here].astype(float))
    p_value = evidence.take(here).p_value(intact, fell[None, here].astype(float), spent=2)
    fit = assemble(
        "generalised-logistic",
        names,
        Basis(evidence, regression, curve),
        points=points if initial_drift == 0 else points[:0],
        goodness={"p_value": p_value if (depths[here] == at_corrosion).all() else math.nan},
        doubts=doubts + range_doubts + own,
        notes=[
            "Generalised logistic collapse model (Trevlopoulos et al. 2024, section 6.2.3), after "
            f"a drift of {initial_drift:g} and at a corrosion of {at_corrosion:g}."
        ],
    )
    return announce(fit)


def corrosion_columns(corrosion: ArrayLike | None, at: float, size: int) -> tuple[Array, list[str]]:
    """ψ as a matrix of one column, or of none where it is not modelled, and the doubts."""
    if not 0 <= at < np.inf or (corrosion is None and at):
        raise InvalidInputError("at_corrosion must be zero or more, and needs corrosion data.")
    if corrosion is None:
        return np.empty((size, 0)), []
    depths = checks.positive("corrosion", corrosion, size, or_zero=True)
    checks.check_spread(depths, "corrosion")
    outside = f"A corrosion of {at:g} lies outside that of the analyses: it is extrapolated."
    return depths[:, None], [] if depths.min() <= at <= depths.max() else [outside]


def nearest_rows(depths: Array, at: float) -> Flags:
    """The analyses whose corrosion is nearest to `at`: those that a curve for it can be seen on."""
    distance = np.abs(depths - at).sum(axis=1)
    return distance <= np.sort(distance)[min(checks.ENOUGH_POINTS, len(depths)) - 1]


def collapse_model(
    levels: Array, drift: ArrayLike, fell: Flags, depths: Array
) -> tuple[Regression, list[str], list[str]]:
    """The two logistic regressions, the names of their parameters, and the doubts.

    Where intensity or corrosion alone decides collapse, the regression on intensity is Firth's.
    Where drift alone decides collapse, or collapses have no drift, the regression on drift is
    the step at the collapse drift, and has no parameters.
    """
    size = 2 + depths.shape[1]
    design = with_intercept(np.log(levels), depths)
    regression, doubts = rising_logistic(design, fell, "collapse", penalise=True)
    names = [f"beta{k}" for k in range(size)]
    drifts = checks.column("drift", drift, len(levels))
    unknown = fell & ~np.isfinite(drifts)
    checks.positive_in("drift", drifts, ~unknown)
    if not unknown.any():
        try:
            on_drift, own = rising_logistic(
                with_intercept(np.log(drifts), depths), fell, "collapse"
            )
        except checks.SeparationError:
            pass
        else:
            both = on_drift.joined(regression).with_resampled_covariance(np.ones(len(fell)))
            alphas = [f"alpha{k}" for k in range(size)]
            return both, alphas + names, list(dict.fromkeys(doubts + own))
    step = "Drift gives no regression of collapse, so the collapse drift is taken as certain."
    return regression, names, [*doubts, step]


def second_shock_model(
    levels: Array, later: Array, fell: Flags, depths: Array
) -> tuple[Regression, list[str], list[str]]:
    """As `collapse_model`, where only second shocks ended in collapse: each shock is a case."""
    design = with_intercept(np.log(np.r_[levels, later]), np.vstack([depths, depths]))
    outcome = np.r_[np.zeros_like(fell), fell]
    shocks, doubts = rising_logistic(design, outcome, "collapse", penalise=True)
    pooled = (
        "Only second shocks ended in collapse, so its curve is fitted to both shocks alike, and "
        "overstates collapse of the intact structure. Add stronger first shocks."
    )
    regression = Regression(shocks.estimate, lambda weights: shocks.refit(np.tile(weights, 2)))
    return regression, [f"beta{k}" for k in range(design.shape[1])], [*doubts, pooled]


def require_standing(drift: float, collapse_drift: float) -> None:
    """Refuse an initial state that is already a collapse."""
    if not 0 <= drift < collapse_drift < np.inf:
        raise InvalidInputError(
            f"The drift of an initial state ({drift:g}) must be zero or more, and below "
            f"collapse_drift ({collapse_drift:g})."
        )


def collapse_terms(
    found: Mapping[str, float], drift: float, collapse_drift: float, corrosion: float
) -> tuple[float, float]:
    """P(collapse) with no second shock, and the intercept of the logistic in ln intensity."""
    already = 0.0
    if drift and "alpha0" in found:
        odds = found["alpha0"] + found["alpha1"] * math.log(drift)
        already = float(expit(odds + found.get("alpha2", 0) * corrosion))
    # The root of equation 25 multiplies the exponential, so it moves into the intercept.
    weakening = -0.5 * math.log1p(-drift / collapse_drift)
    return already, found["beta0"] + found.get("beta2", 0) * corrosion + weakening


def with_certainty(curve: AnyCurve, share: float) -> AnyCurve:
    """share + (1 − share) × curve."""
    if share < 1e-12:
        return curve
    ones = [[1, 1]] * len(curve.outputs)
    fallen = Tabulated(states=curve.outputs, levels=curve.span(), values=ones, below="hold")
    return Mixture(
        branches=[
            Branch(name="collapsed in the first shock", weight=share, curve=fallen),
            Branch(name="standing", weight=1 - share, curve=curve),
        ]
    )
