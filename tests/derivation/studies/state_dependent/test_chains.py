"""From a building to its models, and the refusals on the way."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import Record
from derivation.structures.beam_stick.events import Earthquake
from derivation.structures.beam_stick.water import Flood
from derivation.studies.state_dependent.chains import _rows
from derivation.studies.state_dependent.sampling import Draw
from fragilis.errors import FragilisWarning, InvalidInputError, NotFoundError
from fragilis.studies import state_dependent as study

EITHER = "earthquake or flood"


@pytest.fixture(scope="module")
def frame(module_cache):
    return study.load_building()


@pytest.fixture(scope="module")
def chains(frame):
    """Real analyses, under two seconds of noise each so that they are quick."""
    noise = np.random.default_rng(0).normal(size=(8, 100))
    records = [Record(f"noise-{n}", 0.02, 0.1 * row) for n, row in enumerate(noise)]
    return study.analyse_chains(frame, records, chain_count=96, time_step_s=0.02)


@pytest.fixture(scope="module")
def fragility(chains, library):
    with pytest.warns(FragilisWarning):
        return study.with_published(study.fit_chains(chains), library)


def test_thresholds_follow_table_5_2(frame):
    ratios = np.array(list(frame.thresholds.values())) / frame.yield_drift
    assert ratios == pytest.approx([0.75, 0.5 + 0.33 * 2.25, 0.25 + 0.67 * 2.25, 2.25])
    assert frame.strength > 0.11  # the design coefficient in its taxonomy


def test_both_modes_have_the_damping_asked_for(frame):
    on_mass, on_stiffness = frame.specimen.rayleigh
    frequencies = 2 * np.pi / np.array(frame.periods_s)
    assert (on_mass / frequencies + on_stiffness * frequencies) / 2 == pytest.approx([0.05, 0.05])


def test_first_events_reach_the_state_aimed_at_and_enter_no_fit(chains):
    rows = chains.analyses
    aimed = rows[rows["aimed"] & (rows["hazard"] == "flood")]
    assert aimed["state"].value_counts().to_dict() == {1: 16, 2: 16, 3: 16}
    second = rows[rows["step"] == 2].set_index("chain")
    first = rows[rows["aimed"]].set_index("chain").loc[second.index]
    assert (second["initial_state"] == first["state"]).all()
    assert (second["earlier_hazard"] == first["hazard"]).all()
    assert (second["state"] >= second["initial_state"]).all()
    used = chains.observations("earthquake", ["flood"])
    assert used["earlier_hazard"].value_counts().to_dict() == {"none": 48, "flood": 24}


def test_an_event_without_a_result_has_no_state(frame):
    plan = [Draw(Flood(5, 1), {}), Draw(Earthquake(np.ones(2), 0.01, 1), {})]
    outcome = Outcome(Status.NOT_CONVERGED, {"drifts": [frame.yield_drift]})
    first, second = _rows(frame, plan, outcome)
    assert (first["state"], first["status"]) == (1, "completed")
    assert np.isnan(second["state"])
    assert second["status"] == "not converged"


def test_the_curves_are_statsmodels_with_the_added_dispersions(chains, fragility):
    from statsmodels.miscmodels.ordinal_model import OrderedModel

    rows = chains.observations("flood", ())
    logs = np.log(rows[["depth_m", "velocity_m_s"]].astype(float))
    model = OrderedModel(pd.Categorical(rows["state"], ordered=True).codes, logs, distr="probit")
    found = model.fit(method="bfgs", maxiter=2000, gtol=1e-9, disp=False).params.to_numpy()
    last = model.transform_threshold_params(found)[-2]
    own = 1 / found[:2].sum()
    expected = ndtr((found[:2] @ np.log([5, 6]) - last) * own / np.sqrt(own**2 + 0.4**2 + 0.25**2))
    ours = fragility.models["flood", EITHER].exceedance(5, 6)["complete"]
    assert ours == pytest.approx(expected, abs=1e-3)


def test_models_are_sound_and_say_what_is_doubtful(fragility, cat):
    for (hazard, earlier), model in fragility.models.items():
        assert (model.hazard, model.conditions) == (hazard, {"earlier_hazard": earlier})
        said = " ".join(model.warnings)
        assert "96 chains, where a curve needs 1,200" in model.thin
        assert ("still water brings complete damage" in said) == (hazard == "flood")
        assert ("compounds" in said) == (earlier != "flood")
        cat.publish(model)
    findings = cat.check(*(model.id for model in fragility.models.values()))
    assert not [one for one in findings if one.severity == "error"]
    with pytest.warns(FragilisWarning, match="outside that range"):
        fragility.models["flood", EITHER].exceedance(6.0, 0.1)


def test_published_curves_stand_in_their_own_rows(fragility):
    table = fragility.summary().xs("published", level="source")
    assert table.loc[("none", "intact"), "slight"] == pytest.approx(0.182)  # Table 5-10
    assert table.loc[("flood", "moderate"), "extensive"] == pytest.approx(0.325)
    assert table.loc[("earthquake", "extensive"), "complete"] == pytest.approx(0.033)
    floods = fragility.summary("flood", 10).xs("published", level="source")
    depth = np.exp((38.53 - 9.498 * np.log(10)) / 9.447)  # Table 5-15
    assert floods.loc[("flood", "extensive"), "complete"] == pytest.approx(depth, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"building": "tower"}, "tower"),
        ({"hysteresis": 5}, "model 1, 2, 3 or 4"),
        ({"building": "wall", "hysteresis": 1}, "Only the frame"),
        ({"damping": 5}, "such as 0.05"),
        ({"dimensions": {"column_m": 300}}, "column_m"),
        ({"dimensions": {"walls": 2}}, "walls"),
    ],
)
def test_bad_buildings_are_refused(arguments, cause):
    with pytest.raises((InvalidInputError, NotFoundError), match=cause):
        study.load_building(**arguments)


@pytest.mark.parametrize(
    "arguments",
    [{"pga_g": (1, 0.1)}, {"velocity_m_s": (0, 5)}, {"hydrostatic": 50}, {"time_step_s": 0.1}],
)
def test_bad_settings_are_refused(frame, arguments):
    with pytest.raises(InvalidInputError, match=next(iter(arguments))):
        study.analyse_chains(frame, **arguments)
