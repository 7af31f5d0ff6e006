import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from catalog.checks import check_model
from derivation.motions.preparation import Settings
from derivation.motions.records import Record
from derivation.structures.wharf.limits import limits, ratios
from derivation.studies.wharf_crane.refinement import compare
from fragilis.errors import FitError, InvalidInputError
from fragilis.studies import wharf_crane as study

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")


def known_cloud(count=600, crane_scatter=0.3):
    """Demands in proportion to PGV: concrete reaches 0.004 at 0.2 m/s, and the leg lifts at 0.3."""
    rng, pgv = np.random.default_rng(1), np.geomspace(0.05, 1.5, count)
    wharf, leg, portal = np.exp(rng.normal(0, [[0.4], [0.3], [crane_scatter]], (3, count)))
    rows = pd.DataFrame(
        {"record": [f"r{at}" for at in range(count)], "pgv_m_s": pgv, "status": "completed"}
        | {"scale": 1.0, "polarity": 1, "concrete": 0.02 * pgv * wharf}
        | {"unloading": pgv / 0.3 * leg, "portal_drift": 0.02 * pgv / 0.9 * portal}
        | dict.fromkeys(("steel_above", "steel_below", "step_m", "deck_m"), 1e-6)
    )
    records = (Record("r", 0.01, np.array([0.0, 0.1]), vs30=300),)
    return study.WharfCloud(study.Wharf(), records, rows, Settings("made up", None, 0.02, False))


def test_the_limits_are_those_of_table_3_18():
    assert limits() == {
        "wharf": {
            "minor": {"steel_above": 0.01, "steel_below": 0.005, "concrete": 0.004, "step_m": 0.1},
            "moderate": {"steel_above": 0.04, "steel_below": 0.01, "concrete": 0.008},
            "extensive": {"steel_above": 0.08, "steel_below": 0.02, "concrete": 0.012},
        },
        "crane": {"minor": {"unloading": 1}, "extensive": {"portal_drift": 0.02}},
    }


def test_the_worst_demand_decides_and_a_severe_state_implies_the_milder():
    row = {"steel_above": 0.02, "steel_below": 0.008, "concrete": 0.006, "step_m": 0.3}
    demands = pd.DataFrame([row | {"unloading": 0.5, "portal_drift": 0.03}])
    assert ratios(demands, "wharf").iloc[0].tolist() == pytest.approx([3, 0.8, 0.5])
    assert ratios(demands, "crane").iloc[0].tolist() == pytest.approx([1.5, 1.5])


def test_the_fit_recovers_known_curves_and_its_models_pass_the_checks(library):
    found = study.with_published(study.fit_fragility(known_cloud()), library)
    table = found.summary()
    assert table["median"].tolist() == pytest.approx([0.2, 0.4, 0.6, 0.3, 0.9], rel=0.05)
    assert table["beta"].tolist() == pytest.approx([0.4, 0.4, 0.4, 0.3, 0.3], rel=0.1)
    assert table["published_median"].tolist() == [0.201, 0.549, 0.818, 0.247, 0.449]
    for name, model in found.models.items():
        assert model.measures == found.published[name].measures
        assert not [finding for finding in check_model(model) if finding.severity == "error"]
        assert any("1 of 1 records are applied as rock" in text for text in model.warnings)
    assert {rating.origin for rating in found.ratings} == {"model-labelled"}


def test_analyses_that_end_early_are_lower_bounds_and_lost_ones_are_reported():
    cloud = known_cloud()
    rows = cloud.analyses
    rows.loc[rows["concrete"] > 0.01, ["status", "concrete"]] = "not converged", 0.01
    rows.loc[0, ["status", "concrete"]] = "crashed", math.nan
    model = study.fit_fragility(cloud).models["wharf"]
    assert model.curve.medians == pytest.approx([0.2, 0.4, 0.6], rel=0.06)
    assert any("did not converge" in text for text in model.warnings)
    assert any(text.startswith(f"1 of {len(rows)} analyses neither") for text in model.warnings)
    assert cloud.counts()["analyses"]["crashed"] == 1


def test_a_collapse_reaches_every_state():
    cloud = known_cloud(20)
    before = study.fit_fragility(cloud).summary()["reached"]
    cloud.analyses.loc[0, "status"] = "collapsed"
    assert (study.fit_fragility(cloud).summary()["reached"] == before + 1).all()


def test_curves_that_would_cross_share_a_dispersion():
    model = study.fit_fragility(known_cloud(crane_scatter=1.2)).models["crane"]
    assert len(set(model.curve.dispersions)) == 1
    assert "would cross" in " ".join(model.notes)


def test_a_demand_that_does_not_rise_has_no_curve():
    cloud = known_cloud(20)
    cloud.analyses["concrete"] = cloud.analyses["concrete"].to_numpy()[::-1]
    with pytest.raises(FitError, match="wharf has no curve for minor"):
        study.fit_fragility(cloud)


def known_pushover(factor=1.0, steps=16, step_m=0.0):
    """Concrete reaches its limits at 0.08, 0.16 and 0.24 m, over `factor`."""
    deck = 0.025 * np.arange(steps + 1)
    demands = {"concrete": factor * 0.05 * deck, "step_m": step_m * deck, "deck_m": deck}
    return pd.DataFrame(demands | {"steel_above": 0.01 * deck, "steel_below": 0.01 * deck})


@pytest.mark.parametrize(
    ("finer", "stated", "warned"),
    [
        (known_pushover(1.09), "concrete by +9.0 % at 0.16 m (moderate)", ""),
        (known_pushover(1.11), "concrete by +11.0 % at 0.08 m (minor)", "understates"),
        (known_pushover(0.8), "concrete by -20.0 % at 0.24 m (extensive)", "overstates"),
        (known_pushover(step_m=2), "step_m by +100.0 % at 0.08 m (minor)", "understates"),
        (known_pushover(steps=9), "finer mesh did not converge beyond 0.23 m", "not be measured"),
    ],
)
def test_the_change_on_a_finer_mesh_is_stated_and_from_a_tenth_it_is_thin(finer, stated, warned):
    cloud = replace(known_cloud(60), mesh_check=compare(known_pushover(step_m=1), finer))
    found = study.fit_fragility(cloud)
    for model in found.models.values():
        assert stated in " ".join(model.notes)
        assert bool(model.thin) == bool(warned)
        assert warned in model.warnings[0]
    fidelity = next(one for one in found.ratings if one.criterion == "fidelity")
    assert fidelity.level == ("low" if warned else "medium")


def test_a_state_that_the_pushover_does_not_reach_is_compared_at_its_end():
    assert "+20.0 % at 0.40 m" in compare(known_pushover(0.1), known_pushover(0.12)).unsettled
    stopped = known_pushover(steps=2)
    assert "pushover did not converge beyond 0.05 m" in compare(stopped, stopped).unsettled


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"analyses": 4}, "5 or more"),
        ({"pgv_range_m_s": (8, 100)}, "not cm/s"),
        ({"time_step_s": 0.1}, "time step"),
        ({"least_vs30": 900}, "Lower least_vs30"),
        ({"analyses": 5}, "make 2 analyses"),
    ],
)
def test_bad_settings_are_named(options, message):
    records = [Record("r", 0.01, np.array([0.0, 0.1, 0.0]), vs30=800)]
    with pytest.raises(InvalidInputError, match=message):
        study.analyse_cloud(study.Wharf(), records, **options)


@pytest.mark.slow
def test_pulses_run_in_workers_at_their_pgv_and_in_both_polarities():
    time = np.arange(0, 1.5, 0.01)
    pulses = [
        Record(f"{period} s", 0.01, 0.1 * np.sin(2 * np.pi * time / period) * (time < period))
        for period in (1.0, 1.1, 1.2)
    ]
    wharf = study.Wharf(mesh_m=9)
    options = {"pgv_range_m_s": (0.05, 0.5), "time_step_s": 0.04, "trim": False}
    cloud = study.analyse_cloud(wharf, pulses, analyses=6, **options)
    rows = cloud.analyses
    recorded = 0.1 * 9.80665 * np.repeat([1.0, 1.1, 1.2], 2) / math.pi
    assert (rows["scale"] * recorded).tolist() == pytest.approx(
        np.geomspace(0.05, 0.5, 6), rel=0.01
    )
    assert (rows.groupby("record")["polarity"].sum() == 0).all()
    assert set(rows["status"]) == {"completed"}
    assert rows["portal_drift"].iloc[-1] > 4 * rows["portal_drift"].iloc[0]
    curve = study.pushover(wharf)
    assert curve["deck_m"].iloc[-1] == pytest.approx(0.4, rel=0.01)
    assert ratios(curve, "wharf")["extensive"].iloc[-1] > 1
    # A coarse mesh is too stiff, so it bends the piles more at the same displacement.
    assert "overstates" in cloud.mesh_check.unsettled
