"""The frames' periods were those before gravity, and collapses that separated were dropped."""

import numpy as np
import pandas as pd
import pytest

from derivation.motions.preparation import Settings
from derivation.motions.records import Record
from derivation.motions.selection import Selection, SequenceSelection
from fragilis.studies import corroded_sequence, frame_intensity

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")


def test_the_periods_are_those_under_gravity_of_concrete_with_tension(module_cache):
    """Before gravity they are 0.88 and 0.74 s; under it, without tension, 1.33 and 1.16 s."""
    building = frame_intensity.reference_frame()
    first = building.modes.groupby("kind")["period_s"].max()
    assert [first["y"], first["x"]] == pytest.approx([1.03, 0.88], rel=0.02)
    assert building.mean_periods_s[0] == pytest.approx(0.955, rel=0.02)
    assert building.damped.damping_periods_s[0] == pytest.approx(1.5 * 1.03, rel=0.02)
    assert not building.as_printed


def test_collapses_of_the_corroded_frame_alone_all_count_and_weaken_it(module_cache):
    """Both frames have the same demands, and the corroded one falls in the five worst shocks."""
    rng, count = np.random.default_rng(0), 18
    first, second = rng.uniform(0.2, 1.8, (2, count))
    drift = 0.02 * first * rng.lognormal(0, 0.35, count)
    rows = pd.DataFrame({"first_g": first, "second_g": second, "first_drift": drift}).assign(
        first_energy_kj=4e5 * drift**2 * rng.lognormal(0, 0.1, count),
        second_energy_kj=140 * second**2 * rng.lognormal(0, 0.5, count),
    )
    rows = pd.DataFrame({"corrosion_mm": [0, 1.5]}).merge(rows, how="cross")
    fell = (rows["corrosion_mm"] > 0) & (rows["first_drift"] >= np.sort(drift)[-5])
    rows = rows.assign(status=np.where(fell, "collapsed", "completed"), collapsed_in=1 * fell)
    shocks = Selection((Record("r", 0.01, np.ones(2)),) * count, first, {}, ())
    sequences = corroded_sequence.Sequences(
        corroded_sequence.case_study_frame(),
        SequenceSelection(shocks, shocks, np.ones((1, 1)), ()),
        shocks.records,
        rows.assign(first_scale=1.0, second_scale=1.0),
        Settings("drawn", None, 0.02, True),
        2,
    )
    fragility = corroded_sequence.fit_fragility(sequences, ages_years=[0, 50])
    new, old = fragility.ages.values()
    assert old.fit.observations == 36
    assert any("Firth" in text for text in old.fragility.warnings)

    p = fragility.parameters
    odds = np.exp(p["beta0"] + p["beta1"] * np.log(first) + p["beta2"] * 1.5)
    assert p["beta2"] > 0
    assert (odds / (1 + odds)).sum() == pytest.approx(5, abs=1)
    for state, found in old.fit.states.items():
        assert found["median"] <= new.fit.states[state]["median"]
