"""Corrosion by hand, and the study's curves against equations 27, 28 and 30 of MEDiate."""

import math
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from catalog.errors import InvalidInputError
from derivation.motions.preparation import Settings
from derivation.motions.records import Record
from derivation.motions.selection import Selection, SequenceSelection
from derivation.structures.frame.deterioration import corroded, corrosion_at
from fragilis.studies import corroded_sequence as study

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
STATES = ["DS1", "DS2", "DS3", "DS4"]
TRUTH = {"a0": 3e5, "b0": 2.0, "c0": -0.2, "d0": 300.0, "e0": 2.0, "f0": 0.1, "m0": 10.0}


@pytest.fixture(scope="module")
def building(module_cache):
    frame = study.case_study_frame()
    frame.thresholds([0, 1.5])
    assert frame.measure.periods[2] == frame.periods_s[0]
    return frame


def drawn(building, count=60):
    """Sequences that obey equation 23, with a little scatter."""
    rng, (a0, b0, c0, d0, e0, f0, m0) = np.random.default_rng(0), TRUTH.values()
    psi = np.repeat([0, 1.5], count)
    first, second = np.tile(rng.uniform(0.1, 1.2, (2, count)), 2)
    energy = d0 * first**e0 * (1 + psi) ** f0 * rng.lognormal(0, 0.05, 2 * count)
    drift = (energy / a0 / (1 + psi) ** c0) ** (1 / b0) * rng.lognormal(0, 0.001, 2 * count)
    later = d0 * (1 - m0 * drift) * second**e0 * (1 + psi) ** f0 * rng.lognormal(0, 0.05, 2 * count)
    rows = pd.DataFrame({"corrosion_mm": psi, "first_g": first, "second_g": second})
    rows = rows.assign(first_drift=drift, first_energy_kj=energy, second_energy_kj=later)
    rows = rows.assign(first_scale=1.0, second_scale=1.0, status="completed", collapsed_in=0)
    shocks = Selection((Record("r", 0.01, np.ones(2)),) * count, first[:count], {}, ())
    selection = SequenceSelection(shocks, shocks, np.ones((1, 1)), ())
    return study.Sequences(building, selection, (), rows, Settings("drawn", None, 0.02, True), 2)


def test_a_corroded_column_by_hand():
    building = study.case_study_frame()
    column = corroded(building.pristine.column, building.ties, 1.5, building.pitting)
    lost = 1 - (18.5 / 20) ** 2
    assert column.bar_area_m2 == pytest.approx((1 - lost) * math.pi * 0.01**2)
    assert column.steel.yield_mpa == pytest.approx(490 * (1 - 0.5 * lost))
    assert column.steel.fracture_strain == pytest.approx(0.075 * (1 - 3 * lost))
    opening = 3 * 2 * math.pi * 0.75 / 300
    assert column.cover.strength_mpa == pytest.approx(33 / (1 + 0.1 * opening / 0.002))
    sound = corroded(building.pristine.column, building.ties, 0, building.pitting)
    assert (sound.cover, sound.steel) == (building.pristine.column.cover, building.ties.steel)
    assert 33 < column.core.strength_mpa < sound.core.strength_mpa


def test_each_corrosion_is_damped_at_its_own_periods(building):
    assert building.frame(0).damping_periods_s == building.periods_s[::2]
    assert building.frame(1.5).damping_periods_s[0] > 1.1 * building.periods_s[0]


def test_corrosion_starts_late_and_grows_steadily():
    assert [corrosion_at(age, 10, 0.0375) for age in (0, 10, 30, 50)] == [0, 0, 0.75, 1.5]


def test_the_corroded_frame_is_weaker_and_its_states_stay_in_order(building):
    limits = building.thresholds([0, 1.5])
    drifts = limits[[*STATES, "collapse"]]
    assert (drifts.diff(axis=1).iloc[:, 1:] > 0).all(axis=None)
    assert (drifts.loc[1.5] <= drifts.loc[0]).all()
    assert limits["DS4"].tolist() == pytest.approx(np.sqrt(limits["DS3"] * limits["collapse"]))
    assert limits["base_shear"][1.5] < 0.85 * limits["base_shear"][0]


@pytest.fixture(scope="module")
def fragility(building):
    return study.fit_fragility(drawn(building), ages_years=[50, 0], model_id="mine")


def test_the_reports_scatter_is_lower_and_makes_another_model(building):
    shock = study.fit_fragility(drawn(building), ages_years=[0])
    with pytest.warns(UserWarning, match="dispersion may be too low"):
        both = study.fit_fragility(drawn(building), ages_years=[0], scatter="sequence")
    assert shock.parameters["sigma"] == pytest.approx(0.05, rel=0.1)
    assert both.parameters["sigma"] < 0.04
    assert shock.models[0].id != both.models[0].id


def test_medians_and_dispersions_follow_equations_27_and_28(building, fragility):
    a0, b0, c0, d0, e0, f0, m0 = TRUTH.values()
    table, sigma = fragility.summary(), fragility.parameters["sigma"]
    for age, psi in ((0, 0), (50, 1.5)):
        limits = building.thresholds([psi]).loc[psi]
        for initial, start in (("intact", 0), ("DS1", limits["DS1"]), ("DS2", limits["DS2"])):
            left = a0 * (limits["DS4"] ** b0 - start**b0) * (1 + psi) ** c0
            median = (left / d0 / (1 - m0 * start) / (1 + psi) ** f0) ** (1 / e0)
            median = min(median, table["median", age]["intact", "DS4"]) if start else median
            assert table["median", age][initial, "DS4"] == pytest.approx(median, rel=0.02)
    assert table["beta"].to_numpy() == pytest.approx(math.hypot(sigma / e0, 0.25, 0.39), rel=0.01)
    both = fragility.agreement()
    assert both["by_energy"].tolist() == pytest.approx(both["by_drift"].tolist(), rel=0.02)


def test_vulnerability_follows_equation_30(fragility):
    age, at = fragility.ages[50], [0, 0.2, 0.6, 1.1]
    for initial, already in (("intact", 0), ("DS1", 0.13), ("DS3", 0.68)):
        shares = age.fragility.damage_probabilities(at, initial_state=initial)
        expected = sum(r * shares[s] for s, r in zip(STATES, (0.13, 0.36, 0.68, 1), strict=True))
        found = age.vulnerability[initial].mean_loss(at)
        assert found == pytest.approx(expected, abs=0.003)
        assert found[0] == pytest.approx(already)
    assert age.vulnerability["DS1"].id == "mine-age-50-loss-ds1"
    assert len({model.id for model in fragility.models}) == 10


def test_every_figure_draws_each_age_or_corrosion(building, fragility):
    for figure, label in (
        (study.plot_pushovers(building, [0, 1.5]), "ψ = 1.5 mm"),
        (study.plot_energy(fragility), "ψ = 1.5 mm"),
        (study.plot_curves(fragility), "DS4, 50 years"),
        (study.plot_vulnerability(fragility), "50 years"),
    ):
        assert label in [text.get_text() for text in figure.legends[0].get_texts()]
    plt.close("all")


def test_a_frame_that_gains_with_age_is_held_back_with_a_warning(building, fragility):
    def gains(result):
        return [text for text in result.ages[50].fragility.warnings if "corrosion helped" in text]

    sequences = drawn(building)
    rows = sequences.analyses.copy()
    rows.loc[rows["corrosion_mm"] > 0, ["first_g", "second_g"]] *= 1.5
    held = study.fit_fragility(replace(sequences, analyses=rows), ages_years=[0, 50])
    (text,) = gains(held)
    assert "f0 is held at c0" in text
    medians = held.summary()["median"].loc["intact"]
    assert (medians[50] <= 1.0001 * medians[0]).all()
    assert not gains(fragility)


def test_collapses_of_the_pristine_frame_alone_are_a_warning(building):
    sequences = drawn(building, 18)
    rows = sequences.analyses.copy()
    fell = (rows["corrosion_mm"] == 0) & (rows["first_g"] > 0.3)
    rows.loc[fell, ["status", "collapsed_in"]] = ["collapsed", 1]
    ages = study.fit_fragility(replace(sequences, analyses=rows), ages_years=[0, 50]).ages
    assert any("higher than at 0 years" in text for text in ages[50].fragility.warnings)


def test_what_is_left_out_is_said(building):
    sequences = drawn(building, 18)
    rows = sequences.analyses.copy()
    rows.loc[rows["first_g"] > 1.0, ["status", "collapsed_in"]] = ["collapsed", 1]
    first, second = rows.index[rows["collapsed_in"] == 0][:2]
    rows.loc[first, "second_energy_kj"] = -0.01
    rows.loc[second, "status"] = "not converged"
    (age,) = study.fit_fragility(replace(sequences, analyses=rows), ages_years=[0]).ages.values()
    for model in (age.fragility, age.vulnerability["intact"]):
        for words in ("small sample: 18", "analyses neither", "no measurable", "Firth"):
            assert any(words in text for text in model.warnings)


@pytest.mark.parametrize(
    "wrong",
    [
        {"loss_ratios": [13, 36, 68, 100]},
        {"ages_years": []},
        {"ages_years": [500]},
        {"rate_mm_year": -1},
    ],
)
def test_bad_ages_and_losses_are_refused(building, wrong):
    with pytest.raises(InvalidInputError):
        study.fit_fragility(drawn(building), **wrong)


@pytest.mark.parametrize(
    "wrong", [{"corrosion_mm": [1, 1]}, {"corrosion_mm": [0, 15]}, {"sequence_count": 3}]
)
def test_bad_sequences_are_refused_before_any_analysis(building, wrong):
    with pytest.raises(InvalidInputError):
        study.analyse_sequences(building, **wrong)


@pytest.mark.slow
def test_short_pulses_run_through_the_whole_study(building):
    time = np.arange(0, 1.6, 0.02)
    pulses = [
        Record(f"{period} s", 0.02, 0.3 * np.sin(2 * np.pi * time / period) * np.hanning(time.size))
        for period in (0.5, 0.65, 0.8, 1.0)
    ]
    sequences = study.analyse_sequences(
        building, pulses, corrosion_mm=[0, 1.5], sequence_count=9, maximum_g=0.6, free_periods=1
    )
    rows = sequences.analyses.set_index("corrosion_mm")
    assert len(sequences.usable) == 18
    assert sequences.counts()["collapsed"].tolist() == [0, 2]
    assert rows["first_g"][0].tolist() == rows["first_g"][1.5].tolist()
    assert rows["first_drift"][1.5].mean() > rows["first_drift"][0].mean()
    ages = study.fit_fragility(sequences, ages_years=[0, 50]).ages
    assert ages[50].fit.states["DS4"]["median"] < ages[0].fit.states["DS4"]["median"]
