"""The chain against closed forms, the road network against the report, and seeded properties."""

import numpy as np
import pytest

from catalog.errors import ConversionError, FragilisWarning, InvalidInputError, NotFoundError
from derivation.consequences.lifecycle import printed
from fragilis import curves, lifecycle
from fragilis.lifecycle import Hazard, TransitionMatrixError, Transitions, markov
from fragilis.risk import HazardCurve

ONE = ["failed"]


def failing(rate, chance=1.0, name="earthquake"):
    return Hazard(name, rate, Transitions(ONE, [[1 - chance, chance], [0, 1]]))


def test_competing_hazards_without_repair_have_the_exponential_law():
    hazards = [failing(0.1, 0.2), failing(1, 0.01, "flood")]
    life = markov(hazards, years=50, recovery=None, steps_per_year=100)
    assert life.probabilities.loc[50, "no_damage"] == pytest.approx(np.exp(-1.5), rel=1e-3)
    force = 0.03 + np.log(1.05)
    each = 1000 * (1 - np.exp(-50 * force)) / force
    found = life.loss([1000], discount_rate=0.05).iloc[-1].to_dict()
    expected = {"earthquake": 0.02 * each, "flood": 0.01 * each, "total": 0.03 * each}
    assert found == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("steps", "tolerance"), [(12, 0.025), (365, 1e-3)])
def test_downtime_and_repair_cost_hardly_depend_on_the_step(steps, tolerance):
    recovery = lifecycle.recovery_matrix([73], ONE, steps_per_year=steps)
    life = markov(failing(0.1), years=20, recovery=recovery)
    down = 0.1 / 5.1 * (20 - 1 / 5.1)
    assert life.loss([1], charged="per_year").total[20] == pytest.approx(down, rel=tolerance)
    assert life.loss([1]).total[20] == pytest.approx(0.1 * (20 - down), rel=tolerance)


def test_each_step_is_equations_1_2_and_18_on_the_printed_tables():
    shock, gradual, repair = (
        np.array(table) / np.sum(table, axis=1, keepdims=True)
        for table in (printed.TABLE_6_1_BOTH, printed.TABLE_6_2, printed.TABLE_6_3_BOTH)
    )
    state, expected, costs = np.eye(5)[0], 0, [0, 0.18, 0.36, 0.48, 0.89]
    for month in range(1, 601):
        rest = gradual @ repair if month > 120 else repair
        state = state @ (0.15 / 12 * shock @ rest + (1 - 0.15 / 12) * rest)
        expected += state @ costs / 1.05 ** (month / 12)
    building = lifecycle.case_study_building()
    found = lifecycle.building_costs(building, *[costs[1:]] * 3, charged="each_step").iloc[-1]
    assert found["nonstructural"] == pytest.approx(expected, rel=1e-9)
    monthly = 1.05 ** (1 / 12) - 1
    assert found["maintenance"] == pytest.approx(0.01 / 12 * (1 - 1.05**-50) / monthly)
    dry = lifecycle.building_costs(
        lifecycle.case_study_building(flood_rate=0), *[costs[1:]] * 3, charged="each_step"
    ).iloc[-1]
    assert found[["structural", "relocation"]].tolist() == pytest.approx([dry["nonstructural"]] * 2)
    assert found["total"] == pytest.approx(found.drop("total").sum())


def test_an_upgrade_and_deterioration_start_in_their_years():
    gradual = Transitions(ONE, [[0.999, 0.001], [0, 1]], 12)
    life = markov(
        failing(0.12),
        years=30,
        recovery=None,
        gradual=gradual,
        initiation_years=25,
        changes={20: failing(0), 10: failing(0.06)},
        initial=[0.9, 0.1],
    )
    standing = 0.9 * 0.99**120 * 0.995**120
    found = life.probabilities["no_damage"]
    assert [found[25], found[30]] == pytest.approx([standing, standing * 0.999**60])
    assert life.loss([1]).loc[30, "gradual"] == pytest.approx(standing * (1 - 0.999**60))


@pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
@pytest.mark.parametrize("seed", range(12))
def test_probabilities_sum_to_one(seed, make_model):
    rng = np.random.default_rng(seed)
    states = [f"DS{number + 1}" for number in range(rng.integers(1, 6))]

    def lognormal(names):
        medians, spreads = np.sort(rng.uniform(0.1, 2, len(names))), rng.uniform(0.2, 1, len(names))
        return curves.Lognormal(
            states=names, medians=medians.tolist(), dispersions=spreads.tolist()
        )

    def hazard_curve():
        levels, rates = np.sort(10 ** rng.uniform(-2.5, 1, 6)), np.sort(10 ** rng.uniform(-7, 0, 6))
        return HazardCurve(measure="PGA", levels=levels.tolist(), rates=rates[::-1].tolist())

    after = [lognormal(states[k:]) for k in range(len(states))]
    pair = [make_model(curve=curves.StateDependent(states=states, curves=after))]
    pair.append(make_model(curve=lognormal(states)))
    hazards = [
        lifecycle.independent(pair[seed % 2], hazard_curve()),
        lifecycle.concurrent(pair, hazard_curve(), hazard_curve(), correlation=rng.uniform(-1, 1)),
        lifecycle.triggering(
            pair, hazard_curve(), measure="PGA", median=np.sqrt, dispersion=0.5, probability=0.4
        ),
        lifecycle.altering(pair[0], [(hazard_curve(), hazard_curve())], pair[1]),
    ]
    recovery = lifecycle.recovery_matrix(np.cumsum(rng.uniform(1, 200, len(states))), states)
    gradual = lifecycle.gradual_matrix(hazards[0].damage, hazards[1].damage, years=500)
    start = rng.dirichlet(np.ones(len(states) + 1))
    life = markov(hazards, years=40, recovery=recovery, gradual=gradual, initial=start)
    source = lifecycle.Seismicity(
        measure="PGA",
        rate=0.1,
        b=1,
        least_magnitude=5,
        greatest_magnitude=6,
        median_at_5=rng.uniform(0.05, 1),
        magnitude_slope=1,
        dispersion=0.6,
    )
    lives = lifecycle.simulate(
        pair[0], source, [1] * len(states), repair_times=None, lives=45, sampling="random"
    )
    matrices = [recovery, gradual, *(hazard.damage for hazard in hazards)]
    for rows in (life.probabilities, lives.final_states.T, *(one.table() for one in matrices)):
        assert rows.min().min() >= 0
        assert rows.sum(axis=1).to_numpy() == pytest.approx(1, abs=1e-12)


def test_a_chain_that_cannot_be_right_is_refused(library):
    monthly, hazard = lifecycle.recovery_matrix([30], ONE), failing(0.1)
    for changes, error, cause in (
        ({"steps_per_year": 52}, TransitionMatrixError, "same steps_per_year"),
        ({"recovery": Transitions(ONE, monthly.values)}, TransitionMatrixError, "steps_per_year"),
        ({"recovery": [30]}, TransitionMatrixError, "recovery_matrix"),
        ({"recovery": None, "gradual": monthly}, TransitionMatrixError, "damage cannot lead"),
        ({"recovery": {"flood": monthly}}, NotFoundError, "earthquake"),
        ({"recovery": lifecycle.recovery_matrix([9], ["wet"])}, ConversionError, "one damage"),
        ({"initial": [0.5, 0.4]}, TransitionMatrixError, "sums to 0.9"),
        ({"changes": {60: hazard}}, InvalidInputError, "outside the life"),
        ({"changes": {5: failing(20)}}, InvalidInputError, "Raise steps_per_year"),
        ({"years": -5}, InvalidInputError, "whole number"),
    ):
        with pytest.raises(error, match=cause):
            markov(hazard, **{"years": 50, "recovery": monthly} | changes)
    with pytest.warns(FragilisWarning, match="Raise steps_per_year"):
        life = markov(failing(3), years=1, recovery=monthly)
    with pytest.warns(FragilisWarning, match="repaired within one step"):
        life.loss([1], charged="per_year")
    with pytest.raises(InvalidInputError, match="share a year"):
        life.loss([1], discount_rate=5)
    with pytest.raises(ConversionError, match="has the states"):
        life.loss(library.get("aljawhari-2023-repair-cost"))
    with pytest.raises(InvalidInputError, match="rise with damage"):
        lifecycle.recovery_matrix([30, 10], ["DS1", "DS2"])
    repair = library.get("mediate-college-relocation")
    with pytest.raises(InvalidInputError, match="not 'ratio'"):
        lifecycle.recovery_matrix(repair, repair.states)


@pytest.mark.parametrize("length_km", [1, 10, 80])
def test_the_network_gives_the_reports_ratio_at_any_length(length_km):
    losses = np.array(lifecycle.case_study_network(length_km).welfare_loss().curve.values[0])
    assert losses / losses[0] == pytest.approx([1, 3, 5, 10])
    delay_h = 1500 * length_km * (1 / 60 - 1 / 80)
    assert losses[0] == pytest.approx(delay_h / (2 * 17.8**0.26))


def test_one_length_gives_all_four_printed_losses():
    found = lifecycle.case_study_network(25 * 2**0.5).welfare_loss().curve.values[0]
    assert found == pytest.approx([52.26, 156.79, 261.32, 522.63], abs=0.005)


def test_traffic_takes_a_quicker_detour_and_needs_one():
    roads = [("a", "b", 60, 60), ("a", "c", 45, 60), ("c", "b", 45, 60)]
    network = lifecycle.RoadNetwork(roads=roads, trips=[("b", "a", 100)], bridge=("b", "a"))
    hours = [network.travel_hours(*one) for one in network.restrictions.values()]
    assert hours == pytest.approx([400 / 3, 150, 150, 150])
    with pytest.raises(InvalidInputError, match="while the bridge is closed"):
        network.replace(roads=roads[:2]).welfare_loss()
    with pytest.raises(InvalidInputError, match="greater than or equal to 0"):
        network.replace(trips=[("a", "b", -1)])
    with pytest.raises(InvalidInputError, match="no road joins"):
        network.replace(bridge=("a", "z"))


def test_a_loss_for_each_hour_is_charged_for_every_hour_of_damage(library):
    welfare, bridge = library.get("mediate-bridge-welfare-loss"), lifecycle.case_study_bridge(0)
    life = markov(bridge.hazards["earthquake"], years=2, recovery=None, initial=[0, 0, 0, 0, 1])
    assert life.loss(welfare).total[2] == pytest.approx(522.63 * 24 * 730)
    with pytest.raises(InvalidInputError, match="utils/h cannot be charged once"):
        life.loss(welfare, charged="once")
