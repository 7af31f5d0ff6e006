"""The life-cycle notebooks on a user's inputs, with their cells run in this process."""

import pytest

from fragilis import lifecycle, risk

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning"),
]
WALL = "trevlopoulos-2024-wall-after-earthquake-or-flood"
FILES = {"pga.csv": "PGA [g],rate\n0.01,0.5\n0.2,0.004\n5,1e-7\n"}
TRIGGER = {"factor": 1, "exponent": 1, "dispersion": 0.4, "probability": 0.5}


@pytest.mark.parametrize(
    ("count", "options"),
    [
        (2, {"interaction": "concurrent", "correlation": 0.5}),
        (1, {"interaction": "triggering", "trigger": TRIGGER}),
        (2, {"interaction": "altering"}),
    ],
)
def test_a_second_hazard_adds_to_the_loss_and_an_upgrade_lowers_it(run, library, count, options):
    files = ["pga.csv"] * count
    found = run(
        "lifecycle-markov",
        FILES,
        fragilities=[WALL, WALL],
        hazard_curves=files,
        upgrade_year=10,
        **options,
    )
    alone = risk.annual_damage(library.get(WALL), risk.read_hazard_curve("pga.csv"))
    hazard = found["hazards"][0]
    assert hazard.rate * hazard.damage.values[0, 1:].sum() > 1.01 * alone["rate"].iloc[1]
    assert found["totals"]["upgraded"]["total"] < found["totals"]["as built"]["total"]
    assert (found["studies"], found["models"]) == (["asset"], [])


def test_a_users_network_gives_a_model_of_its_own(run):
    roads = [["a", "b", 60, 60], ["a", "c", 45, 60], ["c", "b", 45, 60]]
    network = {"roads": roads, "trips": [["a", "b", 100]], "bridge": ["a", "b"]}
    (model,) = run("lifecycle-markov", network=network)["models"]
    assert model.curve.values[0][-1] == pytest.approx(50 / (2 * 17.8**0.26))
    assert model.id != lifecycle.case_study_network().welfare_loss().id


def test_the_simulation_notebook_agrees_with_its_chain(run):
    found = run("lifecycle-simulation", fragilities=[WALL], median_at_5=0.2, lives=4000, years=20)
    mean, error, chain = found["summary"].loc["MS", ["mean", "standard_error", "markov"]]
    assert mean == pytest.approx(chain, abs=3.5 * error)
