import numpy as np
import pyFragility
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.base.model import GenericLikelihoodModel

from catalog.curves import CloudWithCollapse
from catalog.errors import InvalidInputError
from derivation.fitting.dispersion import median_and_beta
from fragilis import fitting

LIMITS = {"slight": 0.02, "severe": 0.1}


def cloud(size=300, seed=0):
    generator = np.random.default_rng(seed)
    im = generator.lognormal(-0.7, 0.7, size)
    demand = np.exp(-2 + 1.4 * np.log(im) + generator.normal(0, 0.45, size))
    return im, demand, generator.logistic(size=size) < -1 + 3 * np.log(im)


def values(fit):
    return np.array(list(fit.parameters.values()))


def test_least_squares_is_statsmodels():
    im, demand, _ = cloud()
    fit = fitting.fit_cloud(im, demand, thresholds=LIMITS)
    other = sm.OLS(np.log(demand), sm.add_constant(np.log(im))).fit()
    assert values(fit) == pytest.approx([*other.params, other.scale**0.5], rel=1e-10)
    assert fit.covariance.to_numpy()[:2, :2] == pytest.approx(other.cov_params())
    assert fit.goodness["r_squared"] == pytest.approx(other.rsquared)
    assert fit.goodness["log_likelihood"] == pytest.approx(other.llf)
    median = np.exp((np.log(0.1) - other.params[0]) / other.params[1])
    assert fit.states["severe"]["median"] == pytest.approx(median)
    assert fit.warnings == ()


def test_censored_cloud_maximises_the_likelihood_as_statsmodels_does():
    im, demand, _ = cloud()
    beyond = demand >= 0.1

    class Tobit(GenericLikelihoodModel):
        def loglikeobs(self, p):
            line = stats.norm(p[0] + p[1] * np.log(im), abs(p[2]))
            return np.where(beyond, line.logsf(np.log(0.1)), line.logpdf(np.log(demand)))

    model = Tobit(demand, sm.add_constant(im), extra_params_names=["sigma"])
    other = model.fit([-2, 1.4, 0.45], method="bfgs", disp=False)
    fit = fitting.fit_censored_cloud(im, demand, thresholds=LIMITS, limit=0.1)
    assert values(fit) == pytest.approx(other.params, abs=1e-4)
    assert np.diag(fit.covariance) ** 0.5 == pytest.approx(other.bse, rel=1e-3)
    assert fit.goodness["log_likelihood"] == pytest.approx(other.llf)

    unknown, capped = np.where(beyond, np.nan, demand), np.minimum(demand, 0.1)
    for given, options in ((unknown, {"limit": 0.1}), (capped, {})):
        same = fitting.fit_censored_cloud(im, given, thresholds=LIMITS, censored=beyond, **options)
        assert same.parameters == pytest.approx(fit.parameters)
    assert np.isnan(unknown).any(), "the caller's array must be left alone"


def test_cloud_with_collapse_is_statsmodels_and_ignores_collapsed_demands():
    im, demand, fell = cloud()
    given = np.where(fell, np.nan, demand)
    fit = fitting.fit_cloud_with_collapse(im, given, collapsed=fell, thresholds=LIMITS)
    design = sm.add_constant(np.log(im))
    line = sm.OLS(np.log(demand[~fell]), design[~fell]).fit()
    odds = sm.Logit(fell, design).fit(disp=False)
    assert values(fit) == pytest.approx([*line.params, line.scale**0.5, *odds.params])
    assert fit.covariance.to_numpy()[3:, 3:] == pytest.approx(odds.cov_params(), rel=1e-5)


def test_cloud_is_pyfragility_but_for_the_degrees_of_freedom():
    im, demand, _ = cloud(2000)
    at = [0.4, 0.8, 1.6]
    ours = fitting.fit_cloud(im, demand, thresholds={"a": 0.1}).curve.evaluate(at)[0]
    assert ours == pytest.approx(pyFragility.fit_cloud(im, demand, 0.1).probability(at), abs=3e-4)


def test_known_parameters_are_recovered():
    im, demand, fell = cloud(30_000)
    censored = fitting.fit_censored_cloud(im, demand, thresholds=LIMITS, limit=0.1)
    assert values(censored) == pytest.approx([-2, 1.4, 0.45], rel=0.02)
    both = fitting.fit_cloud_with_collapse(im, demand, collapsed=fell, thresholds=LIMITS)
    assert values(both) == pytest.approx([-2, 1.4, 0.45, -1, 3], rel=0.06)


@pytest.mark.parametrize(
    ("line", "limits", "printed"),
    [
        ((-3.482, 0.852, 0.375), [0.007, 0.01, 0.03, 0.07], [0.438, 0.437, 0.407, 0.427]),
        ((2.396, 0.772, 0.160), [0.45 * 9.81, 1.5 * 9.81], [0.207, 0.257]),
    ],
)
def test_proficiency_of_sigma2_tables_6_and_7(line, limits, printed):
    curve = CloudWithCollapse(
        states=list("abcd"[: len(limits)]),
        thresholds=limits,
        **dict(zip(("intercept", "slope", "sigma"), line, strict=True)),
        collapse_intercept=-1.769,
        collapse_slope=3.231,
    )
    betas = [state["beta"] for state in median_and_beta(curve).values()]
    assert betas == pytest.approx(printed, abs=1.5e-3)


def test_data_that_carry_no_curve_are_refused_by_name():
    im, demand, fell = cloud()
    with pytest.raises(fitting.FlatSlopeError):
        fitting.fit_cloud(im, 1 / demand, thresholds=LIMITS)
    with pytest.raises(fitting.TooFewPointsError, match="3 analyses"):
        fitting.fit_cloud(im[:3], demand[:3], thresholds=LIMITS)
    with pytest.raises(fitting.TooFewPointsError, match="same intensity"):
        fitting.fit_cloud(np.full(300, 0.3), demand, thresholds=LIMITS)
    with pytest.raises(fitting.TooFewPointsError, match="0 uncensored"):
        fitting.fit_censored_cloud(im, demand, thresholds=LIMITS, limit=1e-9)
    with pytest.raises(fitting.SeparationError):
        fitting.fit_cloud_with_collapse(im, demand, collapsed=im > 1, thresholds=LIMITS)
    with pytest.raises(fitting.StateNotReachedError):
        fitting.fit_cloud_with_collapse(im, demand, collapsed=fell & False, thresholds=LIMITS)


def test_a_penalised_fit_of_two_levels_adds_a_half_to_each_cell():
    from derivation.fitting.regression import rising_logistic, with_intercept

    design = with_intercept(np.repeat([0.0, 1.0], [12, 8]))
    found, _ = rising_logistic(design, np.arange(20) >= 15, "collapse", penalise=True)
    cells = np.array([0, 12, 5, 3]) + 0.5
    low, high = np.log(cells[::2] / cells[1::2])
    assert found.values == pytest.approx([low, high - low])
    assert found.estimate.covariance[1, 1] == pytest.approx((1 / cells).sum())


def test_penalising_changes_only_a_cloud_whose_collapses_do_not_overlap():
    im, demand, fell = cloud()
    plain = fitting.fit_cloud_with_collapse(im, demand, collapsed=fell, thresholds=LIMITS)
    given = {"thresholds": LIMITS, "penalise": True}
    same = fitting.fit_cloud_with_collapse(im, demand, collapsed=fell, **given)
    assert same.parameters == plain.parameters
    with pytest.warns(fitting.FitWarning, match="Firth"):
        step = fitting.fit_cloud_with_collapse(im, demand, collapsed=im > 1, **given)
    median = np.exp(-step.parameters["collapse_intercept"] / step.parameters["collapse_slope"])
    assert median == pytest.approx(1, rel=0.03)
    assert len(step.bootstrap(50)) == 50
    with pytest.raises(fitting.FlatSlopeError):
        fitting.fit_cloud_with_collapse(im, demand, collapsed=im < 0.2, **given)


def test_a_censored_cloud_needs_standing_analyses_at_two_levels():
    _, demand, _ = cloud(40)
    im = np.repeat([0.5, 1.0], 20)
    with pytest.raises(fitting.SeparationError):
        fitting.fit_censored_cloud(im, demand, thresholds=LIMITS, limit=9, censored=im == 1)


def test_weak_data_give_warnings_that_are_stored():
    im, demand, _ = cloud(12)
    with pytest.warns(fitting.FitWarning):
        fit = fitting.fit_cloud(im, demand, thresholds={"far": 50})
    assert "Only 12 analyses" in fit.warnings[0]
    assert "far is never reached" in fit.warnings[1]


def test_a_bent_cloud_is_flagged():
    im, demand, _ = cloud(600)
    with pytest.warns(fitting.FitWarning, match="depart from the fitted curves"):
        fitting.fit_cloud(im, demand * np.maximum(im / 0.8, 1) ** 4, thresholds=LIMITS)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand": [1, 2, np.nan, 4, 5]}, "Observation 3: demand is missing"),
        ({"intensity": [1, 0, 3, 4, 5]}, "Observation 2: intensity is 0"),
        ({"demand": [1, 2]}, "give 5 values"),
        ({"demand": list("abcde")}, "numbers only"),
        ({"thresholds": {"a": 2, "b": 1}}, "least to most severe"),
        ({"thresholds": {"a": -1}}, "above zero"),
        ({"thresholds": [1, 2]}, "by state"),
    ],
)
def test_bad_input_is_named(change, message):
    good = {"intensity": [1, 2, 3, 4, 5], "demand": [1, 3, 2, 5, 6], "thresholds": {"a": 3}}
    with pytest.raises(InvalidInputError, match=message):
        fitting.fit_cloud(**good | change)


def test_measures_are_compared_as_statsmodels_would():
    generator = np.random.default_rng(1)
    good, demand, fell = cloud(400)
    magnitude = generator.uniform(5, 7.5, 400)
    poor = good * np.exp(-0.5 * (magnitude - 6))
    measures = {"poor": poor, "useless": 1 / good, "good": good}
    given = {"collapsed": fell, "magnitude": magnitude}
    table = fitting.compare_measures(measures, demand, thresholds=LIMITS, vs30=400, **given)
    assert list(table["measure"]) == ["good", "poor", "useless"]
    assert table["p_magnitude"][0] > 0.05 > 1e-6 > table["p_magnitude"][1]
    assert table["p_vs30"].isna().all()
    assert "Flat slope" in table["warnings"][2] and np.isnan(table["proficiency"][2])

    line = sm.OLS(np.log(demand[~fell]), sm.add_constant(np.log(poor[~fell]))).fit()
    row, sigma = table.iloc[1], line.scale**0.5
    assert list(row[["efficiency", "practicality", "proficiency"]]) == pytest.approx(
        [sigma, line.params[1], sigma / line.params[1]]
    )
    assert row["proficiency_slight"] == pytest.approx(row["proficiency"], rel=0.03)
    for kind, tested in (("residuals", line.resid), ("predicted", line.fittedvalues)):
        test = sm.OLS(tested, sm.add_constant(magnitude[~fell])).fit()
        row = fitting.compare_measures({"poor": poor}, demand, sufficiency=kind, **given).iloc[0]
        assert list(row[["p_magnitude", "slope_magnitude", "r_squared_magnitude"]]) == (
            pytest.approx([test.pvalues[1], test.params[1], test.rsquared], rel=1e-6, abs=0)
        )
