"""The joint fit of all initial states, against known parameters and another optimiser."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import ndtr

from fragilis import fitting

pytestmark = pytest.mark.filterwarnings("ignore::derivation.fitting.checks.FitWarning")

# MEDiate Table 5-9: the medians and the dispersion of demand, from each initial state.
TABLE = [([0.182, 0.257, 0.333, 0.39], 0.42), ([0.205, 0.258, 0.301], 0.45)]
TABLE += [([0.201, 0.257], 0.67), ([0.034], 1.02)]
REVERSED = [([0.15, 0.25, 0.4], 0.4), ([0.35, 0.37], 0.4), ([0.5], 0.8)]


def simulate(truth, size, seed=0):
    """Intensity, damage and initial state, with `size` rows from each initial state."""
    generator, rows = np.random.default_rng(seed), []
    for start, (medians, beta) in enumerate(truth):
        im = np.exp(generator.uniform(np.log(medians[0] / 8), np.log(1.5), size))
        damage = start + np.searchsorted(medians, im * generator.lognormal(0, beta, size))
        rows.append([im, damage, np.full(size, start)])
    return np.hstack(rows)


def fitted(im, damage, initial, **more):
    return fitting.fit_state_dependent(im, damage, initial=initial, **more)


def medians(fit):
    return fit.summary().pivot(index="initial_state", columns="state", values="median")


def disagreements(fit):
    return [text for text in fit.warnings if "data disagree" in text]


def by_slsqp(im, damage, initial, groups, speed=None, tail=0.0):
    """The same problem in ln medians, ln dispersions and the weight of the second measure."""
    states, damage, initial = int(damage.max()), damage.astype(int), initial.astype(int)
    k, j = np.triu_indices(states)

    def table(x):
        logs = np.full((states, states + 2), -np.inf)
        logs[k, j + 1], logs[:, -1] = x[: len(k)], np.inf
        return logs

    def cost(x):
        load = np.log(im) if speed is None else np.log(im) + x[-1] * np.log(speed / im)
        beta = np.exp(x[len(k) + np.array(groups)])[initial]
        low, high = (ndtr((load - table(x)[initial, damage + up]) / beta) for up in (0, 1))
        return -np.log(np.maximum(low - high, 1e-300)).mean()

    def order(x):
        logs = table(x)[:, 1:-1]
        rising = [logs[a, b] - logs[a, b - 1] for a, b in zip(k, j, strict=True) if b > a]
        slack = tail * np.diff(np.exp(x[len(k) + np.array(groups)]), prepend=0)
        falls = [(logs[a - 1, b] - logs[a, b], slack[a]) for a, b in zip(k, j, strict=True) if a]
        return rising + [fall + side * wider for fall, wider in falls for side in (-1, 1)]

    start = [*(0.3 * j - 2), *[0.0] * len(set(groups)), 0.5]
    constraints = {"type": "ineq", "fun": order}
    found = minimize(cost, start, method="SLSQP", constraints=constraints, tol=1e-13)
    return np.exp(found.x[: len(k)]), -found.fun * len(im)


def test_the_published_table_is_recovered_with_its_unequal_dispersions():
    fit = fitted(*simulate(TABLE, 6000))
    expected = [value for row, beta in TABLE for value in (*row, beta)]
    assert list(fit.parameters.values()) == pytest.approx(expected, rel=0.06)
    assert not disagreements(fit)
    assert any("cross in a tail" in text for text in fit.warnings)  # as the report says of its own
    assert min(fit.goodness[f"p_value|{name}"] for name in fit.curve.initial_states) > 0.01


@pytest.mark.parametrize("surface", [False, True])
def test_reversed_data_give_the_constrained_maximum_and_a_warning(surface):
    im, damage, initial = simulate(REVERSED, 500)
    speed = np.random.default_rng(1).lognormal(0, 0.6, len(im)) if surface else None
    im = (im / speed**0.4) ** (1 / 0.6) if surface else im
    fit = fitted(im, damage, initial, second_intensity=speed)
    assert "one from intact, DS1; one from DS2" in fit.notes[0]
    expected, height = by_slsqp(im, damage, initial, [0, 0, 1], speed)
    assert fit.summary()["median"].to_numpy() == pytest.approx(expected, rel=1e-4)
    assert fit.goodness["log_likelihood"] == pytest.approx(height, abs=1e-5)
    (warning,) = disagreements(fit)
    assert "more than chance" in warning


def test_widened_surfaces_keep_their_order_at_every_velocity():
    im, damage, initial = simulate(REVERSED, 300)
    speed = np.random.default_rng(1).lognormal(0, 0.6, len(im))
    fit = fitted(im / speed ** (0.5 + initial / 4), damage, initial, second_intensity=speed)
    log_speeds = np.log([0.01, 1, 100])
    depths = [
        (part.thresholds[-1] - part.slopes[1] * log_speeds) / part.slopes[0]
        for part in fit.widened(threshold=0.4).curve.curves
    ]
    assert all((later <= earlier + 1e-12).all() for earlier, later in pairwise(depths))


def test_every_resample_is_in_order():
    fit = fitted(*simulate(REVERSED, 150))
    draws = fit.bootstrap(100)
    assert len(draws) == 100
    for milder, severer in pairwise(["intact", "DS1", "DS2"]):
        assert (draws[f"median_DS3|{severer}"] <= draws[f"median_DS3|{milder}"] + 1e-12).all()
    band = fit.bands([0.4], initial_state="DS2", resamples=100).iloc[-1]
    assert band["lower"] < band["estimate"] < band["upper"]


def test_standard_errors_are_those_of_the_bootstrap_where_the_order_is_idle():
    fit = fitted(*simulate([([0.2, 0.5], 0.3), ([0.2], 0.7)], 500))
    assert np.diag(fit.covariance) ** 0.5 == pytest.approx(fit.bootstrap(200).std(), rel=0.2)


@pytest.mark.parametrize(
    ("damage", "lowest", "highest"), [([1, 1, 1, 2, 2, 2], 0.1, 0.2), ([1] * 6, 0.45, 0.55)]
)
def test_a_few_rows_that_carry_no_curve_alone_borrow_one(damage, lowest, highest):
    few = [[0.02, 0.05, 0.1, 0.2, 0.3, 0.4], damage, [1] * 6]
    fit = fitted(*np.hstack([simulate([([0.2, 0.5], 0.4)], 400), few]))
    assert lowest < fit.parameters["median_DS2|DS1"] < highest
    assert fit.parameters["median_DS2|DS1"] <= fit.parameters["median_DS2|intact"]
    assert fit.parameters["beta|DS1"] == fit.parameters["beta|intact"]
    assert any(text.startswith("From DS1: Only 6") for text in fit.warnings)


@pytest.mark.parametrize(
    ("damage", "cause"), [([2] * 40, "lower intensities"), ([2, 1] * 20, "Flat slope")]
)
def test_rows_that_bound_no_median_get_no_curve(damage, cause):
    rows = [np.geomspace(0.05, 1, 40), damage, [1] * 40]
    fit = fitted(*np.hstack([simulate([([0.2, 0.5], 0.4)], 400), rows]))
    assert fit.curve.initial_states == ("intact",)
    assert "no curve from DS1" in fit.warnings[0]
    assert cause in fit.warnings[0]


def test_the_order_holds_across_an_initial_state_without_data():
    im, _, initial = rows = simulate(REVERSED, 300)
    table = medians(fitted(*rows[:, initial != 1]))
    assert table.loc["DS2", "DS3"] == pytest.approx(table.loc["intact", "DS3"])
    with pytest.raises(fitting.SeparationError):
        fitted(im, np.maximum(initial, np.searchsorted([0.1, 0.2, 0.4], im)), initial)


def test_ordered_tails_are_the_constrained_maximum_and_survive_widening():
    rows = simulate([([0.2, 0.4], 0.2), ([0.25], 0.9)], 500)
    assert any("cross in a tail" in text for text in fitted(*rows).warnings)
    fit = fitted(*rows, ordered_tails=True)
    expected, height = by_slsqp(*rows, [0, 1], tail=1.6448536)
    assert fit.summary()["median"].to_numpy() == pytest.approx(expected, rel=1e-4)
    assert fit.goodness["log_likelihood"] == pytest.approx(height, abs=1e-5)
    curve, grid = fit.widened(threshold=0.4).curve, np.geomspace(0.01, 10, 200)
    assert (curve.evaluate(grid) - curve.evaluate_given("DS1", grid)).max() < 0.005
