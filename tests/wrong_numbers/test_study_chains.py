"""Damage never makes a building stronger, and what becomes of its infill is a stated choice."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from derivation.motions.records import load_records
from fragilis.errors import InvalidInputError
from fragilis.studies import state_dependent as study

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.errors.FragilisWarning")


def test_a_table_in_which_damage_helps_is_held_in_order_with_a_warning(cat, cli, tmp_path):
    generator = np.random.default_rng(0)
    initial, im = np.arange(6000) % 2, generator.lognormal(np.log(0.2), 0.6, 6000)
    capacity = generator.lognormal(0, 0.3, 6000)
    severe = im > np.where(initial, 0.257, 0.233) * capacity
    damage = np.where(severe, 2, np.maximum(initial, im > 0.12 * capacity))
    pd.DataFrame({"im": im, "damage": damage, "initial": initial}).to_csv(
        path := tmp_path / "chains.csv", index=False
    )
    options = ["--im", "PGA [g]", "--hazard", "earthquake", "--add-dispersion", "threshold=0.4"]
    options += ["--title", "Held in order", "--basis", "analytical"]
    outcome = cli("fit", "state-dependent", path, *options, "--id", "held", "--publish")
    assert outcome.code == 0, outcome.err
    intact, damaged = cat.get("held").curve.curves
    # Two equal samples of one dispersion pool to the geometric mean of their medians.
    assert damaged.medians[-1] <= intact.medians[-1] == pytest.approx(0.2447, rel=0.02)
    assert any("data disagree" in text for text in cat.get("held").warnings)


@pytest.mark.parametrize(
    "building", [{"building": "wall"}, {"hysteresis": 2}, {"dimensions": {"infill_share": 0}}]
)
def test_the_choice_is_refused_where_no_strut_can_degrade(building):
    with pytest.raises(InvalidInputError, match="degrading_struts applies only"):
        study.load_building(**building, degrading_struts=True)


@pytest.mark.slow
def test_the_quick_run_has_every_curve_in_order_and_states_its_struts():
    chains = study.analyse_chains(study.load_building(), chain_count=120)
    models = study.fit_chains(chains).models
    assert len(models) == 6
    for model in models.values():
        assert model.curve.initial_states == ("intact", "slight", "moderate", "extensive")
        assert any("struts do not degrade" in note for note in model.notes)
        at = np.meshgrid(*(np.linspace(*ends, 200)[1:] for ends in model.valid_range))
        given = [model.curve.evaluate_given(state, *at) for state in model.curve.initial_states]
        assert max((milder - severer).max() for milder, severer in pairwise(given)) < 0.02

    other = replace(chains, building=study.load_building(degrading_struts=True))
    twin = study.fit_chains(other).models["flood", "flood"]
    assert twin.id != models["flood", "flood"].id
    assert any("struts degrade" in note for note in twin.notes)


@pytest.mark.slow
def test_second_events_reach_low_enough_to_see_what_degrading_struts_leave():
    building = study.load_building(degrading_struts=True)
    chains = study.analyse_chains(building, load_records("p695-farfield")[::11], chain_count=60)
    rows = chains.observations("earthquake", ["earthquake"]).query("initial_state > 1")
    # MEDiate Table 5-10 has a median of 0.033 g from extensive damage.
    assert 0.001 <= rows["pga_g"].min() < rows.query("state == 4")["pga_g"].min() < 0.033
