"""In the notebooks that need no OpenSees, each parameter that is accepted changes the result.

A case is some parameters, and other values to give one at a time. All the files are invented.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fragilis import indices
from fragilis.running.delivery import DELIVERY_VARIABLE
from fragilis.running.notebooks import find_notebook

WALL = "trevlopoulos-2024-wall-after-earthquake-or-flood"
FRAME = "trevlopoulos-2024-frame-after-earthquake"
COSTS = "my-costs"
ABOUT = {"taxonomy": "MUR/H:1", "country": "Greece", "model_id": "mine"}
TRIGGER = {"factor": 1, "exponent": 1, "dispersion": 0.4, "probability": 0.5}
GRADUAL = (0.99 * np.eye(5) + 0.01 * np.eye(5)[[1, 2, 3, 4, 4]]).tolist()
ROADS = [["a", "b", 60, 60], ["a", "c", 45, 60], ["c", "b", 45, 60]]
CURVES = "lon,lat,poe-0.01,poe-0.2,poe-5\n0,0,0.4,0.004,1e-7\n1,1,0.3,0.002,1e-7\n"
ONLY_DRAWN = {"figure:indices", "figure:damage", "figure:map"}
FILES = {
    "census.csv": "block,typology,storeys\n7,M3,3\n8,RC3,4\n8,M5,2\n",
    "sites.csv": CURVES,
    "pga.csv": "PGA [g],rate\n0.01,0.5\n0.2,0.004\n5,1e-7\n",
    "assets.csv": "id,taxonomy,number,lon,lat\na,CR/LWAL/H:2,4,0,0\nb,CR/LWAL/H:2,2,0.1,0\n",
    "fields.csv": "site_id,event_id,im\n0,0,0.3\n1,0,0.6\n",
    "mesh.csv": "site_id,lon,lat\n0,0,0\n1,5,5\n",
    "moved.csv": "site_id,lon,lat\n1,0,0\n0,5,5\n",
}
OWN_SURVEY = {"survey": "survey.csv", "hazard": "flood", "im": "flow_depth", "im_column": "a"}
SITES = {"hazard_curves": "sites.csv", "site": 0}
ASSET = {"years": 3, "studies": "asset", "gradual": GRADUAL, "initiation_years": 1}
PAIR = {"years": 3, "fragilities": [WALL, WALL], "hazard_curves": ["pga.csv"] * 2}
OWN_ASSETS = {"exposure": "assets.csv", "models": {"CR/LWAL/H:2": [FRAME]}}
FIELDS = {"intensities": "fields.csv", "sites": "mesh.csv", "im": "PGA [g]"}

CASES = {
    "macroseismic-index": [
        ({"buildings": 20}, {"buildings": 30, "seed": 1}),
        (
            {"survey": "census.csv"},
            {"intensity": 9, "average": "index", "block": "7", "typology": "M5", **ABOUT},
        ),
    ],
    "flood-index": [
        ({"buildings": 9}, {"buildings": 10, "seed": 1}),
        (
            {"survey": "street.csv"},
            {
                "depths": [1],
                "depth_damage": "huizinga-2017-essex-commercial-mur-lwal-cdn-happ-2",
                "cost_per_m2": 9,
                "contents": [0, 0, 0],
            }
            | ABOUT,
        ),
    ],
    "empirical-fit": [
        ({"resamples": 20}, {"seed": 1, "states": list("abcd")}),
        (
            OWN_SURVEY | {"resamples": 20, "damage_scale": "Own"},
            {"hazard": "tsunami", "im": "flood_depth", "im_column": "b", "damage_column": "later"}
            | {"im_error_column": "doubt", "where": {"side": 1}, "damage_scale": "Other"}
            | {"source": "We (2020)", "measured": True, "complete": True, **ABOUT},
        ),
    ],
    "annual-risk": [
        (
            SITES | {"im": "AvgSa(groningen) [g]", "years": 1, "groningen_buildings": {"URM4L": 2}},
            {"groningen_buildings": {"URM4L": 3}, "people_inside": 3, "people_outside": 1}
            | {"time_inside": 0.5, "fatality_weights": [1, 0, 0], "pga_ratio": 1, "site": 1}
            | {"group_curves": ["DS2"], "im": "AvgSa(groningen) [m/s2]", "years": 2},
        )
    ],
    "scenario-loss": [
        ({"inventories": "luchon-field-buildings"}, {"inventories": "luchon-sera-buildings"}),
        (
            OWN_ASSETS | {"uniform": {"PGA": 0.3}, "consequences": COSTS},
            {"uniform": {"PGA": 0.5}, "models": {"CR/LWAL/H:2": WALL}, "consequences": []}
            | {"value_per_asset": 9},
        ),
        (OWN_ASSETS | FIELDS, {"sites": "moved.csv", "im": "PGA [m/s2]", "max_distance_km": 1}),
    ],
    "lifecycle-markov": [
        (
            ASSET | {"upgrade_year": 1},
            {"years": 4, "discount_rate": 0, "initiation_years": 2, "upgrade_year": 2}
            | {"upgrade_factor": 3, "consequence": COSTS}
            | {"loss_ratios": [0.1, 0.2, 0.3, 1], "repair_days": None, "steps_per_year": 6}
            | {"gradual": np.eye(5).tolist()},
        ),
        (
            SITES | {"years": 3, "fragilities": WALL, "ims": "PGA [g]", "curve_years": 1},
            {"fragilities": FRAME, "ims": "PGA [m/s2]", "curve_years": 2, "site": 1},
        ),
        (PAIR, {"interaction": "altering"}),
        (PAIR | {"interaction": "concurrent", "correlation": 0}, {"correlation": 0.5}),
        (
            PAIR | {"hazard_curves": "pga.csv", "interaction": "triggering", "trigger": TRIGGER},
            {"trigger": TRIGGER | {"factor": 2}},
        ),
        (
            {"years": 1, "studies": "building", "earthquake_rates": [0.1], "flood_rates": [1]},
            {"earthquake_rate": 0.1, "flood_rate": 0.2, "maintenance": 0}
            | {"earthquake_rates": [0.2], "flood_rates": [2]},
        ),
        (
            {"years": 11, "studies": "bridge"},
            {"road_length_km": 5, "hazard_slope": 3, "upgrade_factor": 3, "initiation_years": 1}
            | {"network": {"roads": ROADS, "trips": [["a", "b", 100]], "bridge": ["a", "b"]}},
        ),
    ],
    "lifecycle-simulation": [
        (
            {"lives": 100, "years": 10, "charged": "each_event", "median_at_5": 0.3}
            | {"initiation_years": 1, "rate_mm_year": 0.3},
            {"fragilities": WALL, "weakening_per_mm": 0.5, "repair_days": None, "years": 11}
            | {"consequence": COSTS, "loss_ratios": [0, 0, 0, 1]}
            | {"charged": "once", "discount_rate": 0, "mainshock_rate": 0.3, "b_value": 0.8}
            | {"least_magnitude": 5, "greatest_magnitude": 6, "aftershocks": {"a": -1}}
            | {"im": "PGA [m/s2]", "median_at_5": 0.4, "magnitude_slope": 0.5, "dispersion": 0.3}
            | {"initiation_years": 5, "initiation_dispersion": 2, "rate_mm_year": 0.1}
            | {"rate_dispersion": 1, "lives": 120, "sampling": "random", "seed": 1},
        )
    ],
    "port-system": [
        (
            {"scales": [1], "tolerance": 0.05},
            {"dispersion": 1, "measure_correlation": 0, "site_correlation": 0, "seed": 1}
            | {"tolerance": 0.01, "scales": [2]},
        ),
        ({"scales": [1], "tolerance": 0.001, "max_scenarios": 1000}, {"max_scenarios": 2000}),
    ],
}
# What gives the data themselves, changes only a table that is shown, or acts through a choice of
# models, which takes seconds and has its own tests.
NOT_VARIED = {
    "macroseismic-index": "survey",
    "flood-index": "survey",
    "empirical-fit": "survey resamples",
    "annual-risk": "hazard_curves testbed hazard classes consequences collapse_share conversions",
    "scenario-loss": "exposure intensities testbed hazard country by with_loss collapse_share "
    "conversions occupants_per_asset period zero_is_dry",
    "lifecycle-markov": "studies hazard_curves",
    "port-system": "port shaking testbed hazard models conversions",
}


@pytest.mark.parametrize("name", CASES)
def test_no_parameter_is_forgotten(name):
    varied = {key for _, changes in CASES[name] for key in changes}
    assert set(find_notebook(name).parameters) - varied == set(NOT_VARIED.get(name, "").split())


@pytest.fixture
def delivered(cat, tmp_path, monkeypatch):
    """What a notebook delivers when its cells are run in this process."""
    import matplotlib.pyplot as plt

    delivery = tmp_path / "delivery.json"
    costs = cat.get("aljawhari-2023-repair-cost")
    ratios = costs.curve.replace(states=cat.get(FRAME).states, values=[[0.1, 0.2, 0.5, 1]])
    cat.publish(costs.replace(id=COSTS, curve=ratios, damage_scale="ESRM20", version=None))
    monkeypatch.setenv(DELIVERY_VARIABLE, str(delivery))
    monkeypatch.chdir(tmp_path)
    for file, text in FILES.items():
        Path(file).write_text(text)
    indices.simulate_flood_survey(5).to_csv("street.csv", index=False)
    depth, noise = np.random.default_rng(0).lognormal(0, 0.6, (2, 80))
    states = {"damage": np.searchsorted([1], depth * noise), "later": 1 * (depth * noise > 1.5)}
    others = {"a": depth, "b": 2 * depth, "doubt": depth / 10, "side": np.arange(80) % 2}
    pd.DataFrame(states | others).to_csv("survey.csv", index=False)

    def run(notebook, parameters):
        delivery.unlink(missing_ok=True)
        variables = {}
        for cell in json.loads(notebook.path.read_bytes())["cells"]:
            tags = cell["metadata"].get("tags", [])
            if cell["cell_type"] == "code" and not ONLY_DRAWN.intersection(tags):
                exec("".join(cell["source"]), variables)
            if "parameters" in tags:
                variables |= parameters
        plt.close("all")
        return delivery.read_text()

    return run


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
@pytest.mark.parametrize(
    ("name", "given", "changes"),
    [pytest.param(name, *case, id=name) for name, cases in CASES.items() for case in cases],
)
def test_each_accepted_parameter_changes_the_result(delivered, name, given, changes):
    notebook = find_notebook(name)
    before = delivered(notebook, notebook.check(given))
    runs = {key: notebook.check(given | {key: value}) for key, value in changes.items()}
    assert [key for key, values in runs.items() if delivered(notebook, values) == before] == []
