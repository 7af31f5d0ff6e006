"""Matrices against closed forms, direct sampling and the report's tables."""

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import multivariate_normal, norm

from catalog.errors import ConversionError, FragilisWarning, InvalidInputError, NoCurveError
from derivation.consequences.lifecycle import matrices, printed
from fragilis import curves, lifecycle
from fragilis.lifecycle import TransitionMatrixError, Transitions
from fragilis.risk import HazardCurve, HazardCurveError

TWO = ["DS1", "DS2"]


def lognormal_hazard(median, dispersion, rate=1.0, measure="PGA"):
    scores = np.linspace(-6, 7, 400)
    levels, rates = median * np.exp(dispersion * scores), rate * norm.sf(scores)
    return HazardCurve(measure=measure, levels=levels.tolist(), rates=rates.tolist())


def reached(median, dispersion, capacity, spread=0.6):
    """P(lognormal intensity > lognormal capacity)."""
    return norm.cdf(np.log(median / np.asarray(capacity)) / np.hypot(dispersion, spread))


@pytest.fixture
def accumulating(make_model):
    after = curves.Lognormal(states=["DS2"], medians=[0.3], dispersions=[0.6])
    return make_model(curve=curves.StateDependent(states=TWO, curves=[make_model().curve, after]))


@pytest.fixture
def surface(make_model):
    curve = curves.Surface(states=["DS1"], slopes=(1.2, 0.8), thresholds=[1.5], extent=(5, 5))
    return make_model(curve=curve, hazard="flood", measures=["flood_depth", "flow_velocity"])


def test_a_state_dependent_model_under_a_power_law_has_the_closed_form(accumulating):
    curve = HazardCurve.power_law("PGA", level=0.2, return_period=475, slope=2.5)
    hazard = lifecycle.independent(accumulating, curve)
    first, second, after = (np.array([0.2, 0.5, 0.3]) / 0.2) ** -2.5 / 475 * np.exp(1.5**2 / 2)
    rates = hazard.rate * hazard.damage.values
    assert rates[np.triu_indices(3, 1)] == pytest.approx([first - second, second, after], rel=1e-4)


def test_a_plain_model_accumulates_no_damage_and_units_are_converted(make_model):
    curve = lognormal_hazard(98.0665, 0.8, measure="PGA [cm/s2]")
    first, second = reached(0.1, 0.8, [0.2, 0.5])
    expected = [[1 - first, first - second, second], [0, 1 - second, second], [0, 0, 1]]
    found = lifecycle.independent(make_model(), curve).damage.values
    assert found == pytest.approx(np.array(expected), abs=1e-4)


@pytest.mark.parametrize("correlation", [-0.5, 0, 0.7, 1])
def test_concurrent_intensities_on_a_surface_have_the_closed_form(surface, correlation):
    depth = lognormal_hazard(50, 0.7, 0.3, "flood_depth [cm]")
    speed = lognormal_hazard(0.8, 0.5, 0.3, "flow_velocity")
    hazard = lifecycle.concurrent(surface, depth, speed, correlation=correlation)
    variance = 1 + 0.84**2 + 0.4**2 + 2 * correlation * 0.84 * 0.4
    expected = norm.cdf((1.2 * np.log(0.5) + 0.8 * np.log(0.8) - 1.5) / np.sqrt(variance))
    assert (hazard.rate, hazard.damage.values[0, 1]) == pytest.approx((0.3, expected), rel=2e-3)


def test_two_concurrent_models_fail_as_a_bivariate_normal(make_model):
    wind = make_model(medians=[40], dispersions=[0.6], hazard="wind", measures="wind_speed [m/s]")
    water = make_model(medians=[2], dispersions=[0.6], hazard="flood", measures="flood_depth")
    gusts = lognormal_hazard(20, 0.8, measure="wind_speed [m/s]")
    depths = lognormal_hazard(0.7, 0.8, measure="flood_depth")
    hazard = lifecycle.concurrent([wind, water], gusts, depths, correlation=0.6)
    joint = multivariate_normal(cov=[[1, 0.6 * 0.64], [0.6 * 0.64, 1]])
    assert hazard.name == "wind and flood"
    assert hazard.damage.values[0, 0] == pytest.approx(joint.cdf(np.log([2, 2 / 0.7])), abs=3e-4)


def test_events_that_the_rarer_curve_lacks_have_none_of_its_intensity(make_model):
    model = make_model(medians=[0.2], dispersions=[0.6])
    often, seldom = lognormal_hazard(0.1, 0.8), lognormal_hazard(0.3, 0.8, 0.25)
    expected = (1 - reached(0.1, 0.8, 0.2)) * (1 - 0.25 * reached(0.3, 0.8, 0.2))
    for pair in ((often, seldom), (seldom, often)):
        hazard = lifecycle.concurrent([model, model], *pair, correlation=0)
        assert hazard.damage.values[0, 0] == pytest.approx(expected, abs=3e-4)


def test_triggering_on_a_surface_has_the_closed_form(surface):
    hazard = lifecycle.triggering(
        surface,
        lognormal_hazard(50, 0.7, measure="flood_depth [cm]"),
        measure="flow_velocity [cm/s]",
        median=lambda depth_cm: 200 * (depth_cm / 100) ** 0.5,
        dispersion=0.4,
        probability=0.3,
    )
    mean = 1.6 * np.log(0.5) + 0.8 * np.log(2) - 1.5
    expected = 0.3 * norm.cdf(mean / np.sqrt(1 + (1.6 * 0.7) ** 2 + 0.32**2))
    assert hazard.damage.values[0, 1] == pytest.approx(expected, rel=2e-3)


def test_a_triggered_event_meets_the_damage_of_the_first(accumulating):
    rng, size = np.random.default_rng(1), 400_000
    first = rng.lognormal(np.log(0.15), 0.8, size)
    second = rng.lognormal(np.log(0.8 * first), 0.4) * (rng.random(size) < first / (first + 0.2))
    felt = np.array([first, second]) * rng.lognormal(0, 0.6, (2, size))
    state = np.digitize(felt[0], [0.2, 0.5])
    state = np.where(
        state, np.maximum(state, 2 * (felt[1] > 0.3)), np.digitize(felt[1], [0.2, 0.5])
    )
    hazard = lifecycle.triggering(
        [accumulating] * 2,
        lognormal_hazard(0.15, 0.8),
        measure="PGA",
        median=lambda x: 0.8 * x,
        dispersion=0.4,
        probability=lambda x: x / (x + 0.2),
    )
    assert hazard.damage.values[0] == pytest.approx(np.bincount(state) / size, abs=3e-3)


def test_an_asset_survives_a_poisson_number_of_secondary_events(make_model):
    classes = [(0.1, 0.9, 0.5), (0.3, 0.1, 6.0)]
    hazard = lifecycle.altering(
        make_model(),
        [(lognormal_hazard(m, 0.8, v), lognormal_hazard(m / 2, 0.8, n)) for m, v, n in classes],
    )
    expected = sum(
        v * (1 - reached(m, 0.8, 0.2)) * np.exp(-n * reached(m / 2, 0.8, 0.2))
        for m, v, n in classes
    )
    assert hazard.damage.values[0, 0] == pytest.approx(expected, abs=2e-4)


def test_strengthening_a_matrix_equals_strengthening_its_model_under_a_power_law(accumulating):
    curve = HazardCurve.power_law("PGA", level=0.2, return_period=475, slope=2)
    by_model = lifecycle.independent(lifecycle.strengthened(accumulating, 1.85), curve)
    by_matrix = lifecycle.independent(accumulating, curve).strengthened(1.85, hazard_slope=2)
    assert by_matrix.damage.values == pytest.approx(by_model.damage.values, rel=1e-4)


def test_recovery_reaches_each_state_as_the_last_printed_rows_do(library):
    """The tables print the chance of each state or a milder one, in the cell of that state."""
    flood = lifecycle.case_study_building().recovery["flood"].values
    for name, row, tolerance in (
        ("dehghani-2021-bridge-repair-time", printed.TABLE_6_6[4], 3e-4),
        ("mediate-college-recovery-earthquake", printed.TABLE_6_3_EARTHQUAKE[4], 2.1e-3),
        ("mediate-college-recovery-flood", flood[4], 5e-3),
    ):
        times = library.get(name)
        found = lifecycle.recovery_matrix(times, times.states).values[4].cumsum()
        assert found[:4] == pytest.approx(row[:4], abs=tolerance)


def test_the_exponential_is_scipys_from_seconds_to_centuries():
    rates = matrices.recovery_rates(np.array([0.0, 10, 20, 30, 360]))
    stack = np.geomspace(1e-5, 1e5, 6)[:, None, None] * rates
    assert matrices.exponential(stack) == pytest.approx(expm(stack), rel=1e-9, abs=1e-14)


def test_the_flood_and_the_earthquake_mix_back_into_table_6_1():
    hazards = lifecycle.case_study_building().hazards.values()
    mixed = sum(hazard.rate * hazard.damage.values for hazard in hazards) / 0.15
    assert mixed == pytest.approx(np.array(printed.TABLE_6_1_BOTH), abs=1e-4)


def test_equation_12_gives_back_the_deterioration_between_two_ages():
    bridge = lifecycle.case_study_bridge()
    young = bridge.hazards["earthquake"].damage
    old = Transitions(
        young.states, np.linalg.matrix_power(bridge.gradual.values, 12) @ young.values
    )
    found = lifecycle.gradual_matrix(young, old, years=1)
    assert found.values == pytest.approx(bridge.gradual.values, abs=3e-6)
    with pytest.warns(FragilisWarning, match="which matrix is the older"):
        lifecycle.gradual_matrix(old, young, years=1)


@pytest.mark.parametrize(
    ("first_row", "cause"),
    [
        ([0.8, 0.1, 0.05], "sums to 0.95"),
        ([0.5, 0.3, 0.1], "sums to 0.9"),
        ([0.8123, 0.1432, 0.0435], "sums to 0.999"),
        ([1.1, -0.1, 0], "holds 1.1"),
        ([80, 15, 5], "per cent"),
        ([np.nan, 0.5, 0.5], "holds nan"),
        ([0.5, 0.5], "3 numbers"),
    ],
)
def test_a_bad_matrix_gets_a_named_error(first_row, cause):
    with pytest.raises(TransitionMatrixError, match=cause):
        Transitions(TWO, [first_row, [0, 0.9, 0.1], [0, 0, 1]])


def test_printed_rounding_is_scaled_away():
    matrix = Transitions(TWO, [[0.33, 0.33, 0.33], [0, 0.8124, 0.1877], [0, 0, 1]])
    assert matrix.values[0] == pytest.approx([1 / 3] * 3, abs=1e-15)


def test_hazards_that_cannot_be_right_are_refused(make_model, accumulating, surface):
    curve = lognormal_hazard(0.1, 0.8)
    with pytest.raises(HazardCurveError, match="rises"):
        lifecycle.independent(accumulating, curve.replace(levels=[0.1, 0.2], rates=[0.01, 0.02]))
    with pytest.raises(TransitionMatrixError, match="cannot lead from DS1 to no_damage"):
        lifecycle.Hazard("flood", 1, Transitions(["DS1"], [[1, 0], [0.2, 0.8]]))
    with pytest.raises(InvalidInputError, match="0 or more"):
        lifecycle.case_study_bridge(-0.05)
    with pytest.raises(ConversionError, match="SA"):
        lifecycle.independent(make_model(measures="SA(1.0)"), curve)
    with pytest.raises(ConversionError, match="same order"):
        lifecycle.concurrent(surface, curve, curve, correlation=0)
    with pytest.raises(ConversionError, match="scale"):
        lifecycle.altering(accumulating, [(curve, curve)], make_model(damage_scale="EMS-98"))
    with pytest.raises(InvalidInputError, match="only after slight"):
        lifecycle.independent(make_model(conditions={"initial_state": "slight"}), curve)
    partial = accumulating.curve.replace(curves=[make_model().curve, None])
    with pytest.raises(NoCurveError, match="initial state DS1"):
        lifecycle.independent(make_model(curve=partial), curve)
    with pytest.warns(FragilisWarning, match="Weaker events are not counted"):
        lifecycle.independent(accumulating, curve.replace(levels=[0.2, 9], rates=[0.01, 1e-7]))
