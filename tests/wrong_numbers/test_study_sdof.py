"""A capacity curve's yield point, its added dispersion, and what a class takes from Groningen."""

import json
import math
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import fragilis
from catalog.curves import Capacity
from catalog.measures import parse_measure
from derivation.motions.records import Record
from derivation.structures.oscillator.building import catalogued_building
from fragilis import structures
from fragilis.errors import InvalidInputError
from fragilis.running.notebooks import find_notebook
from fragilis.running.repeating import _to_give

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

CURVE = [(0.01, 0.3), (0.06, 0.3), (0.08, 0.28)]
CONCRETE = "CR/LFINF+CDN/H:2"
SCATTER = np.linspace(-0.4, 0.4, 20)
# ln peak = ln(0.01 PGA / 0.1) + scatter, so 0.07 m has this median and dispersion.
MEDIAN, BETA = 0.7, SCATTER.std()


def fitted(taxonomy=None, built_for=(), **options):
    building = structures.load_building(capacity=CURVE, thresholds=[0.07], taxonomy=taxonomy)
    rows = pd.DataFrame(
        {"scale": 1.0, "PGA": level, "peak_m": 0.1 * level * math.exp(step), "status": "completed"}
        for level in (0.1, 0.4)
        for step in SCATTER
    )
    records = (Record("pulse", 0.02, 0.1 * np.hanning(400)),)
    building, measures = replace(building, built_for=built_for), (parse_measure("PGA"),)
    cloud = structures.Cloud(building, records, measures, (0.1, 0.4), rows, "", False)
    return structures.fit_fragility(cloud, **options)


def median_and_beta(model):
    curve = model.curve.as_lognormal()
    return pytest.approx((curve.medians[0], curve.dispersions[0]), rel=2e-3)


@pytest.mark.parametrize("plateau", [0.299, 0.3, 0.301])
def test_slight_damage_does_not_jump_with_the_highest_point_of_a_plateau(plateau):
    building = structures.load_building(capacity=[CURVE[0], (0.06, plateau), CURVE[2]])
    expected = [0.0075, 0.0314, 0.0561, 0.08]  # MEDiate Table 5-2, with yield at 0.01 m
    assert list(building.thresholds_m.values()) == pytest.approx(expected, rel=2e-3)
    assert "Yield is at 0.01 m and 0.3 g" in building.notes[1]
    stick = structures.stick_model(building, 3)
    assert stick.thresholds == building.thresholds_m
    assert re.search("about 4[1-3]%", stick.doubts[0])  # 1/3 + 2/3 × 0.01 / 0.08


@pytest.mark.parametrize("kind", ["capacity", "pushover"])
def test_a_raw_curve_is_idealised_and_drawn_beside_its_backbone(kind):
    x = np.linspace(0, 0.08, 300)
    y = np.interp(x, *np.array([(0, 0), *CURVE]).T) * np.random.default_rng(0).normal(1, 0.01, 300)
    given = {"capacity": np.column_stack([x, y]).tolist()}
    if kind == "pushover":  # Γ = 1.2 and an effective mass of 180 t
        rows = -np.column_stack([1.2 * x, 180 * 9.80665 * y])
        given = {"pushover": rows.tolist(), "floors": [(100, 3, 1), (100, 6, 2)]}
    building = structures.load_building(**given)
    assert building.yield_point == pytest.approx(CURVE[0], rel=0.02)
    drawn = {line.get_label(): line for line in structures.plot_backbone(building).get_lines()}
    assert drawn["as given"].get_ydata()[-300:] == pytest.approx(y)
    assert any(label.startswith("yield") for label in drawn)


def test_a_curve_of_esrm20_yields_at_its_second_corner(library):
    curve = Capacity(displacements_m=[0.01, 0.02, 0.07, 0.16], forces_kn=[8, 9, 10, 7], mass_t=3)
    model = library.get("groningen-zijlvest-25-capacity").replace(id="esrm20-a", curve=curve)
    assert catalogued_building("a", model, None).thresholds_m["slight"] == 0.75 * 0.02


@pytest.mark.parametrize(
    ("options", "added"),
    [
        ({}, 0),
        ({"extra_dispersion": 0.5}, 0.5),
        ({"taxonomy": CONCRETE}, 0.3),
        ({"taxonomy": CONCRETE, "extra_dispersion": 0.5}, 0.5),
        ({"taxonomy": CONCRETE, "built_for": ("groningen/RC1L",)}, 0),
    ],
)
def test_a_dispersion_is_added_as_asked_or_for_a_class(options, added):
    fragility = fitted(**options)
    assert (MEDIAN, math.hypot(BETA, added)) == median_and_beta(fragility.model)
    assert fragility.curve == fragility.model.curve
    assert any("too narrow for a class" in text for text in fragility.model.notes) == (not added)


def test_a_class_without_an_added_dispersion_says_so_under_another_id():
    narrow = fitted(CONCRETE, extra_dispersion=0)
    assert any("too narrow for a class" in text for text in narrow.model.warnings)
    assert narrow.model.id != fitted(CONCRETE).model.id
    widened = structures.combine_buildings([narrow], [1]).tree
    assert not any("too narrow" in text for text in widened.warnings)


@pytest.mark.parametrize(("own", "added"), [(None, 0.3), (0, 0.3), (0.5, 0.5)])
def test_a_users_class_has_no_factor_and_no_tree_and_is_widened_once(own, added):
    combined = structures.combine_buildings([fitted(CONCRETE, extra_dispersion=own)] * 2, [1, 1])
    (model,) = combined.models
    assert (MEDIAN, math.hypot(BETA, added)) == median_and_beta(model)
    assert combined.tree is combined.branches["middle"] is model and not model.conditions
    assert {rating.model for rating in combined.ratings} == {model.id}
    assert len(combined.summary()) == 1 and structures.plot_class(combined)


def test_a_users_class_has_the_factor_and_tree_that_they_ask_for():
    members = [fitted(CONCRETE)]
    combined = structures.combine_buildings(members, [1], median_factor=0.9, model_dispersion=0.4)
    expected = 0.9 * MEDIAN * np.exp(1.73 * 0.4 * np.array([1, 0, -1]))
    assert list(combined.summary()["median"]) == pytest.approx(expected, rel=2e-3)
    with pytest.raises(InvalidInputError, match="fitted_branch would have no effect"):
        structures.combine_buildings(members, [1], fitted_branch="upper")


@pytest.mark.parametrize(("name", "model_dispersion"), [("URM4L", 0.27), ("RC1L", 0.47)])
def test_groningens_classes_have_the_reports_factor_and_tree(library, name, model_dispersion):
    members = [fitted(built_for=(f"groningen/{name}",))]
    combined = structures.combine_buildings(members, [1], catalog=library)
    expected = 0.85 * MEDIAN * np.exp(1.73 * model_dispersion * np.array([2, 1, 0]))
    assert list(combined.summary()["median"]) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("given", [{"building": "wilgenbros"}, {"weights": {"wilgenbros": 1}}])
def test_a_released_run_is_repeated_with_the_class_defaults_only_if_it_used_them(given):
    former = {"median_factor": 0.85, "extra_dispersion": 0.3, "model_dispersion": 0.27}
    executed = json.dumps({"metadata": {"papermill": {"parameters": given}}})
    stored = SimpleNamespace(parameters=given | former, executed_notebook=executed)
    passed = _to_give(stored, find_notebook("sdof-cloud"))
    assert set(passed) == {*given, *(former if "weights" in given else ())}


@pytest.mark.slow
def test_the_notebook_adds_the_dispersion_and_shows_the_yield_point(cat):
    result = fragilis.run(
        "sdof-cloud", preset="quick", capacity=CURVE, extra_dispersion=0.5, workers=1
    )
    assert min(result.models[0].curve.dispersions) > 0.5
    assert "yield at 0.01 m" in repr(result)
