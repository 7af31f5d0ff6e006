"""A scenario takes the models that an export of the same exposure writes."""

import shutil
import warnings

import pandas as pd
import pytest

import fragilis
from catalog.library.reports.turnkey.groningen import chimney_id
from fragilis import risk
from fragilis.errors import FragilisWarning, InvalidInputError

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.errors.FragilisWarning")

COST = "repair_cost_ratio"
SHAKING = {"PGA": 0.3, "SA(0.3)": 0.6, "SA(0.6)": 0.4, "SA(1.0)": 0.25}
MASONRY, TOWER = "MUR/LWAL+CDN/H:2", "CR/LFINF+CDN/HBET:6-"


@pytest.fixture(scope="module")
def europe(library, mirror, tmp_path_factory):
    cat = fragilis.open(shutil.copy(library.path, tmp_path_factory.mktemp("eu") / "eu.duckdb"))
    cat.import_library("esrm20")
    return cat


@pytest.fixture
def town(tmp_path):
    def write(*classes):
        table = pd.DataFrame({"taxonomy": classes, "number": 10, "value": 1000, "occupants": 4})
        table.to_csv(tmp_path / "town.csv", index_label="id")
        return tmp_path / "town.csv"

    return write


def both(cat, file, folder, shaking=SHAKING, **options):
    """The weight and grade of each class, result and model: as exported, and in a scenario."""
    manifest = cat.export(exposure=file, format="json", out=folder / "set", **options)
    result = risk.scenario(fragilis.read_exposure(file), shaking, catalog=cat, **options)
    exported = {
        (row["class"], row["loss"] or "damage", id): (pytest.approx(weight), row["grade"])
        for row in manifest["selection"]
        for id, weight in row["mix"].items()
    }
    used = {
        (row.taxonomy, row.result, row.model.partition("@")[0]): (row.weight, row.grade)
        for row in result.models.itertuples()
    }
    return exported, used


def test_montenegro_needs_no_testbed(europe, mirror, tmp_path):
    (file,) = mirror.glob("hcrowley/esrm20_exposure/*/*/Exposure_Model_Montenegro_Res.csv")
    exported, used = both(europe, file, tmp_path)
    assert used == exported and min(weight for weight, _ in used.values()) < 1
    assert all(id.startswith("esrm20-") for _, _, id in used)


def test_the_order_by_score_is_the_exports_too(europe, town, tmp_path):
    file = town(MASONRY, TOWER)
    exported, used = both(europe, file, tmp_path, country="Iceland", by="score")
    assert used == exported
    assert used != both(europe, file, tmp_path, country="Iceland")[1]


def test_a_kind_that_the_export_leaves_out_gives_no_result(cat, mirror, town, tmp_path):
    cat.import_library("gem", country="Nepal")
    file = town("MUR+ADO/LWAL+DNO/H:2/RES", "CR/LFINF+DUL/HBET:3-5/RES")
    exported, used = both(cat, file, tmp_path, country="Nepal")
    assert used == exported and all(id.startswith("gem-2023-np") for _, _, id in used)


def test_a_testbed_lends_its_classes_in_any_spelling(europe, town, tmp_path):
    exported, used = both(europe, town("m2 LOW", TOWER), tmp_path, testbed="patras")
    assert used == exported and ("m2 LOW", "damage", "patras-rosti-a-low") in used
    assert used[TOWER, "damage", "esrm20-cr-lfinf-cdn-0-h6"][1] == "covered"


def test_a_missing_measure_brings_in_no_weak_model(europe, town):
    exposure = fragilis.read_exposure(town(MASONRY, TOWER))
    shaking = {"PGA": 0.3, "SA(0.3)": 0.6}
    with pytest.warns(FragilisWarning, match=r"h6\S* needs intensities in SA\(1.0\)"):
        result = risk.scenario(exposure, shaking, country="Montenegro", catalog=europe)
    assert result.probabilities.loc[1].isna().all() and result.losses["left_out"][COST] == 10


def test_weak_classes_give_one_warning_that_says_what_to_import(library, town):
    exposure = fragilis.read_exposure(town(MASONRY, "MUR/LWAL+DNO/H:1", "CR/LWAL+DUL/H:2"))
    with pytest.warns(FragilisWarning) as caught:
        result = risk.scenario(exposure, SHAKING, country="Nepal", catalog=library)
    (weak,) = [str(one.message) for one in caught if "weak" in str(one.message)]
    assert "100 %" in weak and "--library gem --country NP" in weak
    assert set(result.models["grade"]) == {"weak"} and "weak" in repr(result)


def test_deaths_under_chimneys_stay_in_groningen_unless_named(library, town):
    exposure = fragilis.read_exposure(town("MUR/LWAL+DNO/H:2"))
    options = {"country": "Belgium", "catalog": library}
    assert "fatality_chimney" not in risk.scenario(exposure, SHAKING, **options).losses.index
    asked = risk.scenario(exposure, SHAKING, with_loss="fatality_chimney", **options)
    assert "fatality_chimney" in asked.losses.index


@pytest.mark.parametrize(
    "idle", [{"by": "score"}, {"country": "Greece"}, {"testbed": "patras"}, {"hazard": "flood"}]
)
def test_an_option_of_selection_is_idle_where_every_class_is_given_models(library, town, idle):
    exposure = fragilis.read_exposure(town(MASONRY))
    options = {"models": {MASONRY: "patras-rosti-a-low"}, "catalog": library}
    with pytest.warns(FragilisWarning, match=f"`{next(iter(idle))}` has no effect"):
        result = risk.scenario(exposure, SHAKING, **idle, **options)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*no effect")
        plain = risk.scenario(exposure, SHAKING, hazard="earthquake", **options)
    assert result.damage.equals(plain.damage)


def test_a_loss_that_given_models_cannot_add_is_refused(library, town):
    exposure = fragilis.read_exposure(town(MASONRY))
    options = {"with_loss": "fatality_chimney", "catalog": library}
    with pytest.raises(InvalidInputError, match="cannot add fatality_chimney"):
        risk.scenario(exposure, SHAKING, models={MASONRY: "patras-rosti-a-low"}, **options)
    met = risk.scenario(exposure, SHAKING, models={MASONRY: chimney_id("URM4L")}, **options)
    assert "fatality_chimney" in met.losses.index


def test_a_string_that_names_no_building_gets_no_model(europe, town):
    exposure = fragilis.read_exposure(town("igloo"))
    with pytest.raises(InvalidInputError, match="No asset"):
        risk.scenario(exposure, SHAKING, country="Greece", catalog=europe)


def test_candidates_that_share_a_class_are_all_compared(library):
    curve = risk.HazardCurve.power_law("PGA", level=0.2, return_period=475, slope=3)
    options = {"hazard": "earthquake", "classes": "MUR_LWAL_DNO_MID", "catalog": library}
    first = risk.compare_candidates("oslo", curve, **options).query("rank == 1")
    weights = {"crowley-2021-mur-lwal-dno-h4": 2 / 3, "crowley-2021-mur-lwal-dno-h5": 1 / 3}
    assert dict(zip(first["id"], first["weight"], strict=True)) == pytest.approx(weights)
