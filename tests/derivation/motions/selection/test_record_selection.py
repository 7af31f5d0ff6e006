from collections import Counter

import numpy as np
import pygmm
import pytest
from pygmm.baker_jayaram_2008 import calc_cond_mean_spectrum

from catalog.errors import FragilisError, FragilisWarning, RangeWarning
from derivation.motions.selection import SelectionError
from fragilis import motions
from fragilis.motions import SpectrumTarget, compute, conditional_target

AVGSA = "AvgSa(groningen)"
PERIODS = motions.average_sa("groningen").periods
EVENT = {"magnitude": 5.5, "distance_km": 8, "vs30": 300}


@pytest.fixture(scope="module")
def p695():
    return motions.load_records("p695")


def features(records):
    return np.log([[*motions.spectrum(r, PERIODS), compute(r, "D5-75")] for r in records])


def test_a_target_on_sa_is_pygmms_conditional_mean_spectrum():
    target = conditional_target("SA(0.5)", 0.6, **EVENT, duration=False)
    inputs = pygmm.Scenario(mag=5.5, dist_jb=8, v_s30=300, mechanism="SS")
    model, periods = pygmm.BooreStewartSeyhanAtkinson2014(inputs), target.periods
    mean, spread = calc_cond_mean_spectrum(
        periods,
        model.interp_ln_spec_accels(periods),
        model.interp_ln_stds(periods),
        0.5,
        np.log(0.6),
    )
    assert target.ln_mean == pytest.approx(mean)
    assert target.dispersion == pytest.approx(spread, abs=1e-6)


def test_a_target_on_avgsa_matches_rejection_sampling():
    prior = SpectrumTarget(
        [0.1, 0.3, 1, 2], [0.3, 0.4, 0.1, 0.05], 0.6, duration_s=4, duration_dispersion=0.5
    )
    assert prior.covariance[1, -1] == pytest.approx(-0.39 * 0.6 * 0.5)
    draws = np.random.default_rng(0).multivariate_normal(prior.ln_mean, prior.covariance, 10**6)
    kept = draws[np.abs(draws[:, :3].mean(axis=1) - np.log(0.4)) < 0.02]
    target = prior.conditioned("AvgSa(0.1, 0.3, 1) [m/s2]", 0.4 * 9.80665)
    assert target.ln_mean == pytest.approx(kept.mean(axis=0), abs=0.015)
    assert target.covariance == pytest.approx(np.cov(kept.T), abs=0.01)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"model": "Boore"}, "BooreStewart"),
        ({"model": "ChiouYoungs2014"}, "needs dist_x, dip"),
        ({"scenario": {"dipp": 90}}, "dip"),
        ({"periods": [20]}, "periods in"),
        ({"level": -1}, "positive level"),
        ({"measure": "PGV"}, "SA or AvgSa"),
    ],
)
def test_an_impossible_target_is_refused(change, reason):
    with pytest.raises(FragilisError, match=reason):
        conditional_target(**{"measure": AVGSA, "level": 0.3, **EVENT} | change)


def test_a_scenario_outside_a_models_range_is_reported():
    with pytest.warns(RangeWarning, match="Afshari.*v_s30"):
        conditional_target(AVGSA, 0.3, **EVENT | {"vs30": 180})


def test_conditional_selection_reaches_the_targets_moments():
    # The user's own target: the distribution of another set from the same earthquake.
    sample = features(motions.simulate_records(**EVENT, count=150, seed=9))
    median, spread = np.exp(sample.mean(axis=0)), sample.std(axis=0)
    lasting = {"duration_s": median[-1], "duration_dispersion": spread[-1]}
    prior = SpectrumTarget(
        PERIODS, median[:-1], spread[:-1], **lasting, correlation=np.corrcoef(sample.T)
    )
    target = prior.conditioned(AVGSA, 0.3)
    pool = motions.simulate_records(**EVENT, count=200)
    with pytest.warns(FragilisWarning, match="20 of the selected records are simulated"):
        selection = motions.select_conditional(pool, target, count=20, seed=1)
        assert (
            selection.records == motions.select_conditional(pool, target, count=20, seed=1).records
        )
    table = selection.table()
    assert table["record"].is_unique and table["scale"].between(0.25, 3).all()
    assert [compute(record, AVGSA) for record in selection.records] == pytest.approx([0.3] * 20)
    logs = features(selection.records)
    assert logs.mean(axis=0) == pytest.approx(target.ln_mean, abs=0.05)
    assert logs.std(axis=0, ddof=1) == pytest.approx(target.dispersion, abs=0.06)
    worst = np.abs(np.exp(logs.mean(axis=0)) / target.median - 1)[:-1].max()
    assert selection.checks["spectrum_median_error"] == pytest.approx(worst)


def test_unsuitable_records_give_a_warning_or_an_error(p695):
    target = conditional_target(AVGSA, 0.3, **EVENT | {"magnitude": 4.5})
    with pytest.warns(FragilisWarning, match="misses the target's"):
        motions.select_conditional(motions.pair_records(p695[:24]), target, count=8)
    with pytest.raises(SelectionError, match="widen `scale_limits`"):
        motions.select_conditional(p695[:24], target, count=8, scale_limits=(1, 3))


@pytest.mark.parametrize(("measure", "capacity"), [("PGA", 0.7), ("IA", 4)])
@pytest.mark.parametrize("limits", [(1, 1), (0.5, 2)])
def test_a_cloud_keeps_the_three_rules(p695, measure, capacity, limits):
    cloud = motions.select_cloud(p695, measure, count=40, capacity=capacity, scale_limits=limits)
    values = np.array([compute(record, measure) for record in cloud.records])
    assert cloud.values == pytest.approx(values)
    assert len({record.name for record in cloud.records}) == 40
    assert cloud.table()["scale"].between(limits[0] - 1e-9, limits[1] + 1e-9).all()
    assert values.max() / values.min() > 9
    assert np.mean(values >= capacity) == 0.25
    assert max(Counter(record.event for record in cloud.records).values()) <= 4
    assert cloud.warnings == ()


def test_a_cloud_that_cannot_keep_the_rules_says_so(p695):
    with pytest.warns(FragilisWarning, match="^0% of the records exceed"):
        motions.select_cloud(p695, "PGA", count=20, capacity=3)
    with pytest.raises(SelectionError, match="at most 10% from one event"):
        motions.select_cloud(p695[:12], "PGA", count=10, capacity=0.5)
    notes = motions.check_cloud(p695[:4], [0.4, 0.5, 0.4, 0.5], [True] * 4)
    assert [note.split()[0] for note in notes] == ["The", "100%", "One"]


def test_sequences_cover_the_grid_evenly(p695):
    chosen = motions.select_sequences(
        p695, "PGA", count=50, maximum=1.5, second_measure="PGV", second_maximum=100
    )
    first = [compute(record, "PGA") for record in chosen.first.records]
    second = [compute(record, "PGV") for record in chosen.second.records]
    assert (np.histogram2d(first, second, 5, [(0, 1.5), (0, 100)])[0] == 2).all()
    table = chosen.table()
    assert (table["first_record"] != table["second_record"]).all()
    assert table["first_scale"].between(0.25, 3).all()
    assert len({*table["first_record"], *table["second_record"]}) > 85


def test_sequences_out_of_reach_give_a_warning(p695):
    with pytest.warns(FragilisWarning, match="cells hold from 0"):
        motions.select_sequences(p695, "PGA", count=25, maximum=20)
