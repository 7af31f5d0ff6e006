"""The explorer's behaviour, by setting its controls. tests/browser drives it in JupyterLab."""

import json
import re

import pytest

import fragilis
from catalog.errors import InvalidInputError, NotFoundError

CLASS = "CR/LFINF+DUL/H:2"


def add_rivals(cat, make_model):
    """With equal weights `fine` leads by a point; `broad` leads once aggregation weighs over 2."""
    cat.add_testbed(fragilis.Testbed(id="town", hazards=["hail"], classes=[CLASS]))
    levels = {"fine": ("high", "low"), "broad": ("low", "medium")}
    ratings = [
        fragilis.Rating(model=id, criterion=name, level=level, reason="<b>$1 or $2", author="Test")
        for id, pair in levels.items()
        for name, level in zip(("fidelity", "aggregation"), pair, strict=True)
    ]
    models = [make_model("fine", hazard="hail"), make_model("broad", (0.3, 0.6), hazard="hail")]
    cat.publish(models, ratings=ratings)


@pytest.fixture
def ui(cat, make_model, tmp_path):
    add_rivals(cat, make_model)
    controls = cat.explore("town")._controls
    controls.folder.value, controls.format.value = str(tmp_path / "set"), "json"
    return controls


def order(ui):
    return re.findall(r">(fine|broad)\b", ui.ranking.value)


def exported(ui, tmp_path):
    ui.export.click()
    return json.loads((tmp_path / "set" / "manifest.json").read_text())


def test_weights_reorder_and_are_exported_as_shown_but_stored_only_when_saved(ui, cat, tmp_path):
    assert order(ui) == ["fine", "broad"] and "<b>" not in ui.ranking.value
    curves = ui.curves.value
    assert "rule for ties" not in ui.stability.value
    ui.sliders["aggregation"].value = 2
    assert "rule for ties puts it ahead of fine" in ui.stability.value
    ui.sliders["aggregation"].value = 3
    ui.method.value = "normalised"
    assert order(ui) == ["broad", "fine"] and ui.curves.value != curves
    shares = cat.stability("town", weights=ui.weights, method="normalised")["wins_weights"]
    assert f" {100 * shares[0]:.0f} %" in ui.stability.value
    manifest = exported(ui, tmp_path)
    assert [row["id"] for row in manifest["selection"]] == ["broad"]
    assert (manifest["weights"], manifest["method"]) == (ui.weights, "normalised")
    assert cat.testbed("town").weights == {} and "Not saved" in ui.saved.value
    ui.save.click()
    assert list(cat.rank("town")["id"]) == ["broad", "fine"]


def test_a_pin_needs_a_reason_and_rules_the_export(ui, cat, tmp_path):
    ui.model.value = "broad"
    ui.pin.click()
    assert "Give the reason" in ui.status.value and not cat.testbed("town").pins
    ui.reason.value = "<i>Surveyed"
    ui.pin.click()
    assert "&lt;i&gt;Surveyed" in ui.ranking.value
    assert exported(ui, tmp_path)["selection"][0]["id"] == "broad"
    ui.unpin.click()
    assert not cat.testbed("town").pins and ui.unpin.disabled


def test_nothing_is_exported_from_a_ranking_that_is_stale_or_absent(ui, cat, tmp_path):
    cat.add_criterion("town", "local_use", weight=12.25)
    ui.export.click()
    assert "has changed" in ui.status.value and not (tmp_path / "set").exists()
    assert exported(ui, tmp_path)["weights"]["local_use"] == ui.weights["local_use"] == 12.25
    *others, last = ui.sliders.values()
    for slider in others:
        slider.unobserve_all()  # to spare a ranking for each
        slider.value = 0
    last.value = 0
    assert ui.export.disabled and order(ui) == [] and "above zero" in ui.ranking.value
    ui.reset.click()
    assert not ui.export.disabled and order(ui) == ["fine", "broad"]


@pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")
def test_the_choice_is_explained_and_exported_in_the_order_shown(cat, add_valley, tmp_path):
    add_valley(cat)
    ui = cat.explore("valley")._controls
    ui.folder.value, ui.format.value = str(tmp_path / "set"), "json"
    assert [purpose for _, purpose in ui.purpose.options] == [("fragility", "")]
    assert re.search(r"Covered: local-. × 0.5, local-. × 0.5. It fits better", ui.ranking.value)
    assert "weak, less relevant" in ui.ranking.value
    assert "No other model with parameters fits as well as local-" in ui.stability.value
    ui.by.value = "score"
    assert "Weak: foreign." in ui.ranking.value and "Share of draws" in ui.stability.value
    manifest = exported(ui, tmp_path)
    assert (manifest["by"], manifest["selection"][0]["id"]) == ("score", "foreign")


def test_stability_says_when_the_set_overrules_the_score(cat, make_model):
    """`fine` leads by a point, but only the study of `broad` also serves the other class."""
    add_rivals(cat, make_model)
    other = "W/LWAL/H:1"
    area = fragilis.Testbed(id="city", hazards=["hail"], classes=[CLASS, other])
    timber = make_model("timber", (0.4, 0.9), hazard="hail", taxonomy=other, study="wide")
    cat.publish([timber, cat.get("broad").replace(study="wide")])
    cat.publish(cat.get("fine").replace(study="narrow"))
    cat.add_testbed(area)
    ui = cat.explore("city")._controls
    assert order(ui) == ["broad", "fine"]
    assert "puts broad ahead of fine to keep the set to one study" in ui.stability.value


def test_a_model_that_is_too_far_is_no_winner(cat):
    area = {"place": {"country": "NP"}, "hazards": ["earthquake"], "classes": ["S/LFM+DUH/H:80"]}
    cat.add_testbed(fragilis.Testbed(id="tower", **area))
    ui = cat.explore("tower")._controls
    assert "Uncovered. No model is near enough" in ui.ranking.value
    assert "too far" in ui.ranking.value and "near enough, so there is no" in ui.stability.value


def test_a_stated_choice_has_no_contest(library):
    ui = library.explore("groningen", asset_class="PC2")._controls
    assert "report assigns it" in ui.ranking.value and "is stated" in ui.stability.value


def test_the_menus_follow_each_other(library):
    ui = library.explore("Nice", hazard="Earthquake", asset_class="CR_LWAL_DUL_MID")._controls
    assert ui.model.value == "crowley-2021-cr-lwal-dul-h4"
    ui.hazard.value = "flood"
    assert (ui.asset_class.value, ui.purpose.value[0]) == ("CR_LWAL_DUL_MID", "vulnerability")
    ui.testbed.value = "groningen"
    ui.asset_class.value = "PC2"
    ui.purpose.value = ("vulnerability", "fatality_inside")
    assert library.get(ui.model.value).loss == "fatality_inside"
    assert "no contest" in ui.stability.value and "Error" not in ui.status.value


def test_a_wrong_start_is_named(library):
    with pytest.raises(NotFoundError, match="Choose from: flood"):
        library.explore("nice", hazard="wind")
    with pytest.raises(InvalidInputError, match="add_testbed"):
        library.explore(library.testbed("nice"))
