import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from scipy.special import expit
from statsmodels.othermod.betareg import BetaModel

from catalog.errors import InvalidInputError
from fragilis import fitting

pytestmark = pytest.mark.filterwarnings("ignore::derivation.fitting.checks.FitWarning")

ICELAND_RC = [-3.503, 11.953, -1.774, 0.305, 1.645]  # TURNkey Table 3.10
DRIFTS = {"DS1": 0.005, "DS2": 0.01, "DS3": 0.02}
ENERGY = {"a0": 9e4, "b0": 1.5, "c0": -0.2, "d0": 300, "e0": 1.8, "f0": 0.1, "m0": 8}


def losses(size):
    generator = np.random.default_rng(0)
    pga = generator.uniform(0.05, 0.6, size)
    mean, precision = expit(-1.774 + 0.305 * np.log(pga)), np.exp(1.645)
    ratio = generator.beta(mean * precision, (1 - mean) * precision)
    return pga, np.where(generator.logistic(size=size) < -3.503 + 11.953 * pga, ratio, 0)


def sequences(size=3000):
    generator = np.random.default_rng(0)
    first, second = generator.lognormal(-0.8, 0.5, (2, size))
    rust = generator.choice([0, 1, 2], size)
    energy = 300 * first**1.8 * (1 + rust) ** 0.1 * generator.lognormal(0, 0.3, size)
    drift = (energy / 9e4 / (1 + rust) ** -0.2) ** (1 / 1.5) * generator.lognormal(0, 0.02, size)
    later = 300 * (1 - 8 * drift) * second**1.8 * (1 + rust) ** 0.1
    return {
        "intensity": first,
        "drift": drift,
        "energy": energy,
        "second_intensity": second,
        "second_energy": later * generator.lognormal(0, 0.3, size),
        "corrosion": rust,
    }


def collapses(data):
    noise = np.random.default_rng(1).logistic(size=len(data["drift"]))
    return noise < 14 + 4 * np.log(data["drift"]) + 0.3 * data["corrosion"]


def firth(columns, outcome):
    """Jeffreys' prior on the logistic likelihood, maximised without derivatives."""
    design = sm.add_constant(columns)
    logit = sm.Logit(outcome, design)

    def cost(theta):
        return -logit.loglike(theta) - np.linalg.slogdet(-logit.hessian(theta))[1] / 2

    close = {"xatol": 1e-7, "fatol": 1e-12}
    return optimize.minimize(cost, np.ones(design.shape[1]), method="Nelder-Mead", options=close).x


def equation_25(p, drift, im, rust):
    before = expit(p["alpha0"] + p["alpha1"] * np.log(drift) + p["alpha2"] * rust)
    odds = np.exp(-(p["beta0"] + p["beta1"] * np.log(im) + p["beta2"] * rust))
    return before + (1 - before) / (1 + np.sqrt(1 - drift / 0.05) * odds)


def test_zero_inflated_beta_is_statsmodels_in_any_unit():
    pga, ratio = losses(800)
    lost = ratio > 0
    odds = sm.Logit(lost, sm.add_constant(pga)).fit(disp=False)
    size = BetaModel(ratio[lost], sm.add_constant(np.log(pga[lost]))).fit(gtol=1e-8, disp=False)
    fit = fitting.fit_zero_inflated_beta(pga, ratio)
    assert list(fit.parameters.values()) == pytest.approx([*odds.params, *size.params], abs=1e-4)
    assert np.diag(fit.covariance) ** 0.5 == pytest.approx([*odds.bse, *size.bse], rel=0.03)
    scaled = fitting.fit_zero_inflated_beta(pga * 981, ratio)
    assert scaled.curve.evaluate(294.3) == pytest.approx(fit.curve.evaluate(0.3), rel=1e-5)


def test_the_iceland_model_is_recovered():
    pga, ratio = losses(60_000)
    fit = fitting.fit_zero_inflated_beta(pga, ratio)
    assert list(fit.parameters.values()) == pytest.approx(ICELAND_RC, rel=0.06)
    model = fit.to_model(title="RC", hazard="earthquake", measures="PGA")
    assert model.mean_loss(0.3) == pytest.approx(0.05476, rel=0.03)
    heavy = fitting.fit_zero_inflated_beta(pga, ratio, thresholds={"heavy": 0.2})
    near = np.abs(pga - 0.4) < 0.03
    assert heavy.curve.evaluate(0.4)[0, 0] == pytest.approx((ratio[near] > 0.2).mean(), abs=0.015)


def test_total_losses_are_declared_and_percentages_refused():
    pga, ratio = losses(400)
    ratio[np.argmax(pga)] = 1
    assert "1 total loss(es)" in fitting.fit_zero_inflated_beta(pga, ratio).warnings[0]
    with pytest.raises(InvalidInputError, match="not a percentage"):
        fitting.fit_zero_inflated_beta(pga, 100 * ratio)
    with pytest.raises(fitting.StateNotReachedError):
        fitting.fit_zero_inflated_beta(pga, 0)


def test_energy_model_is_recovered_and_is_the_least_squares_of_scipy():
    data = sequences()
    fit = fitting.fit_energy(**data, thresholds=DRIFTS, at_corrosion=1)
    p = fit.parameters
    assert {name: p[name] for name in ENERGY} == pytest.approx(ENERGY, rel=0.12)

    def fresh(im, rust):
        return p["d0"] * im ** p["e0"] * (1 + rust) ** p["f0"]

    gap = np.log(data["second_energy"] / fresh(data["second_intensity"], data["corrosion"]))
    (m0,), _ = optimize.curve_fit(lambda x, m: np.log(1 - m * x), data["drift"], gap, [1])
    assert p["m0"] == pytest.approx(m0, rel=1e-4)

    # Equations 27 and 28, for DS3 after DS1.
    left = p["a0"] * 2 ** p["c0"] * (0.02 ** p["b0"] - 0.005 ** p["b0"])
    median = (left / ((1 - p["m0"] * 0.005) * fresh(1, 1))) ** (1 / p["e0"])
    row = fit.summary().set_index(["initial_state", "state"]).loc["DS1", "DS3"]
    assert list(row) == pytest.approx([median, p["sigma"] / p["e0"]])
    assert p["sigma"] == pytest.approx(0.3, rel=0.03)


def test_the_command_gives_the_scatter_of_a_shock_or_of_the_sequence(cli, tmp_path):
    data, path = sequences(400), tmp_path / "shocks.csv"
    headers = ["im", "drift", "energy", "im2", "energy2", "corrosion"]
    np.savetxt(path, np.c_[*data.values()], delimiter=",", header=",".join(headers), comments="")
    command = ["fit", "energy", path, "--threshold", "DS1=0.005", "--json"]
    im, drift, energy, im2, energy2, rust = data.values()

    line = sm.OLS(np.log(energy), sm.add_constant(np.log(np.c_[im, 1 + rust]))).fit()
    assert cli(*command).json()["parameters"]["sigma"] == pytest.approx(line.scale**0.5)

    p = cli(*command, "--scatter", "sequence").json()["parameters"]
    total = p["a0"] * drift ** p["b0"] * (1 + rust) ** p["c0"]
    total += p["d0"] * (1 - p["m0"] * drift) * im2 ** p["e0"] * (1 + rust) ** p["f0"]
    assert p["sigma"] == pytest.approx(np.mean(np.log((energy + energy2) / total) ** 2) ** 0.5)


def test_generalised_logistic_is_statsmodels_and_equation_25():
    data = sequences()
    fell, im = collapses(data), np.array([0.2, 0.6, 1.5])
    given = {"collapsed": fell, "collapse_drift": 0.05, "corrosion": data["corrosion"]}
    fit = fitting.fit_generalised_logistic(
        data["intensity"], data["drift"], initial_drift=0.02, at_corrosion=1, **given
    )
    expected = [
        sm.Logit(fell, sm.add_constant(np.c_[np.log(data[name]), data["corrosion"]])).fit(disp=0)
        for name in ("drift", "intensity")
    ]
    found = list(fit.parameters.values())
    assert found == pytest.approx([*expected[0].params, *expected[1].params])
    assert (np.abs(np.subtract(found[:3], [14, 4, 0.3])) < 3 * expected[0].bse).all()
    assert np.diag(fit.covariance)[:3] ** 0.5 == pytest.approx(expected[0].bse, rel=0.2)
    assert fit.curve.evaluate(im)[0] == pytest.approx(equation_25(fit.parameters, 0.02, im, 1))
    with pytest.raises(InvalidInputError, match="below collapse_drift"):
        fitting.fit_generalised_logistic(data["intensity"], data["drift"], initial_drift=1, **given)


def test_collapse_that_drift_alone_decides_is_a_step():
    data = sequences(600)
    given = {"collapsed": data["drift"] > 0.02, "collapse_drift": 0.02, "initial_drift": 0.01}
    fit = fitting.fit_generalised_logistic(data["intensity"], data["drift"], **given)
    assert list(fit.parameters) == ["beta0", "beta1"]
    assert fit.curve.evaluate(0)[0, 0] == 0
    with pytest.raises(fitting.FlatSlopeError, match="falls as intensity rises"):
        fitting.fit_generalised_logistic(data["intensity"], 1 / data["drift"], **given)


def test_energy_and_collapse_combine_as_equation_29():
    data = sequences(1000)
    fell, im = collapses(data), np.array([0.1, 0.4, 0.9])
    data["energy"][fell] = data["second_energy"][fell] = np.nan
    fit = fitting.fit_energy(**data, thresholds=DRIFTS, collapsed_in=fell, collapse_drift=0.05)
    p = fit.parameters
    left = p["a0"] * (0.02 ** p["b0"] - 0.01 ** p["b0"])
    median = (left / (p["d0"] * (1 - p["m0"] * 0.01))) ** (1 / p["e0"])
    standing = stats.lognorm(p["sigma"] / p["e0"], scale=median).cdf(im)
    collapse = equation_25(p, 0.01, im, 0)
    expected = collapse + (1 - collapse) * standing
    assert fit.curve.evaluate_given("DS2", im)[2] == pytest.approx(expected)
    wider = fit.widened(material=0.25, modelling=0.39)
    model = wider.to_model(title="Frame", hazard="earthquake", measures="AvgSa(0.1-1)")
    assert model.exceedance(0.1, initial_state="DS2")["DS3"] > expected[0]


def test_collapses_at_one_corrosion_only_all_enter_a_penalised_fit():
    data = sequences(200)
    fell = collapses(data) & (data["corrosion"] == 2)
    data["drift"][fell] = np.nan
    fit = fitting.fit_energy(**data, thresholds=DRIFTS, collapsed_in=fell, collapse_drift=0.05)
    expected = firth(np.c_[np.log(data["intensity"]), data["corrosion"]], fell)
    assert [fit.parameters[f"beta{k}"] for k in range(3)] == pytest.approx(expected, abs=1e-3)
    assert fit.observations == 200
    assert any("Firth" in text for text in fit.warnings)
    alone = fitting.fit_generalised_logistic(
        data["intensity"],
        data["drift"],
        collapsed=fell,
        collapse_drift=0.05,
        corrosion=data["corrosion"],
    )
    assert list(alone.parameters.values()) == pytest.approx(expected, abs=1e-3)


def test_collapses_in_second_shocks_alone_are_not_left_out():
    data = sequences(300)
    noise = np.random.default_rng(1).logistic(size=300)
    fell = noise < 4 * np.log(data["second_intensity"])
    fit = fitting.fit_energy(**data, thresholds=DRIFTS, collapsed_in=2 * fell, collapse_drift=0.05)
    shocks = np.log(np.r_[data["intensity"], data["second_intensity"]])
    design = sm.add_constant(np.c_[shocks, np.tile(data["corrosion"], 2)])
    expected = sm.Logit(np.r_[np.zeros(300), fell], design).fit(disp=0).params
    assert [fit.parameters[f"beta{k}"] for k in range(3)] == pytest.approx(expected)
    assert any("Only second shocks" in text for text in fit.warnings)


def test_a_shock_without_energy_still_counts_for_collapse():
    data = sequences(300)
    fell = collapses(data)
    given = {"thresholds": DRIFTS, "collapsed_in": fell, "collapse_drift": 0.05}
    whole = fitting.fit_energy(**data, **given)
    data["energy"][:20] = data["second_energy"][20:40] = 0
    fit = fitting.fit_energy(**data, **given)
    for name in ("beta0", "beta1", "beta2"):
        assert fit.parameters[name] == whole.parameters[name]
    assert fit.parameters["e0"] == pytest.approx(1.8, rel=0.05)
    assert any("no measurable energy" in text for text in fit.warnings)


def test_corrosion_that_must_weaken_is_bounded_least_squares():
    data = sequences(300)
    given = {"thresholds": DRIFTS, "monotonic": True}
    free = fitting.fit_energy(**data, thresholds=DRIFTS)
    assert fitting.fit_energy(**data, **given).parameters == pytest.approx(free.parameters)

    data["intensity"] *= (1 + data["corrosion"]) ** 0.4
    fit = fitting.fit_energy(**data, **given)
    p = fit.parameters
    design = sm.add_constant(np.log(np.c_[data["intensity"], 1 + data["corrosion"]]))
    bounds = ([-np.inf, -np.inf, p["c0"]], np.inf)
    expected = optimize.lsq_linear(design, np.log(data["energy"]), bounds, method="bvls")
    assert [np.log(p["d0"]), p["e0"], p["f0"]] == pytest.approx(expected.x)
    assert p["sigma"] == pytest.approx((2 * expected.cost / 297) ** 0.5)
    assert any("as if corrosion helped" in text for text in fit.warnings)


def test_earlier_damage_cannot_raise_a_median():
    fit = fitting.fit_energy(**sequences(600), thresholds={"DS1": 0.002, "DS2": 0.04, "DS3": 0.3})
    p, medians = fit.parameters, fit.summary().query("state == 'DS3'")["median"]
    assert p["m0"] * 0.04 > (0.04 / 0.3) ** p["b0"]  # so equation 27 alone would raise it
    intact = (p["a0"] * 0.3 ** p["b0"] / p["d0"]) ** (1 / p["e0"])
    assert medians.tolist() == pytest.approx([intact] * 3)
    assert any("earlier damage raise a median" in text for text in fit.warnings)
