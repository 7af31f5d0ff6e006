"""Counts, values and occupants: what a file says, and what each ratio multiplies."""

import shutil
import warnings

import pandas as pd
import pytest

import fragilis
from fragilis import errors, risk

SHAKING = {"PGA": 0.3}
COSTS = ("structural", "nonstructural", "contents")


def imported(cat, *files, **options):
    return cat.import_files(files, **options)["id"].tolist()


def totals(cat, exposure, intensities, models, **options):
    assets = fragilis.read_exposure(exposure)
    given = {"models": dict.fromkeys(assets.assets["taxonomy"], models)} if models else {}
    found = risk.scenario(assets, intensities, catalog=cat, **given, **options)
    return found.losses["total"].to_dict()


def test_a_count_under_another_header(cat, inputs, tmp_path):
    path = inputs / "exposure_count_header.csv"
    assert fragilis.read_exposure(path).assets["number"].tolist() == [900, 100]
    manifest = cat.export(exposure=path, format="csv", out=tmp_path / "set")
    assert manifest["coverage"][0]["buildings"]["covered"] == pytest.approx(900 / 1000)


def test_a_total_in_another_language_is_refused(inputs):
    with pytest.raises(errors.FileFormatError, match=r"row 4.*total is not a class"):
        fragilis.read_exposure(inputs / "exposure_total_row.csv")


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("exposure", ["exposure.xml", "assets.csv"])
@pytest.mark.filterwarnings("ignore")
def test_each_cost_multiplies_its_own_value(cat, inputs, exposure, named):
    ids = imported(cat, *(inputs / "costs" / f"{cost}.xml" for cost in COSTS), countries="Italy")
    found = totals(cat, inputs / "costs" / exposure, SHAKING, ids * named)
    expected = {"repair_cost_ratio": 6000, "nonstructural_loss_ratio": 5000}
    assert found == pytest.approx(expected | {"contents_loss_ratio": 1000})


def test_a_structural_curve_stored_by_the_first_release(cat, inputs):
    """It kept the loss category in the title alone."""
    (id,) = imported(cat, inputs / "costs" / "structural.xml")
    stored = cat.get(id).replace(conditions={})
    with pytest.warns(errors.FragilisWarning, match="70 % of the value has no loss"):
        found = totals(cat, inputs / "costs" / "exposure.xml", SHAKING, [stored])
    assert found == pytest.approx({"repair_cost_ratio": 6000})


def test_esrm20s_structural_is_the_whole_value(cat, inputs, tmp_path):
    path = tmp_path / "vulnerability_total-repl-cost_ESRM20_VariousIM.xml"
    ids = imported(cat, shutil.copy(inputs / "costs" / "structural.xml", path))
    found = totals(cat, inputs / "costs" / "exposure.xml", SHAKING, ids)
    assert found == pytest.approx({"repair_cost_ratio": 20_000})


def test_deaths_are_among_the_average_occupants(cat, inputs):
    ids, path = imported(cat, inputs / "occupants/deaths.xml"), inputs / "occupants/exposure.xml"
    assert totals(cat, path, SHAKING, ids) == pytest.approx({"fatality_ratio": 0.4})
    everyone = totals(cat, path, SHAKING, ids, period="residents")
    assert everyone == pytest.approx({"fatality_ratio": 1.0})
    with pytest.raises(errors.InvalidInputError, match=r"no occupants for night.*residents, aver"):
        totals(cat, path, SHAKING, ids, period="night")


def test_without_an_average_the_periods_give_it_and_the_users_own_numbers_win(
    cat, inputs, tmp_path
):
    path = tmp_path / "assets.csv"
    path.write_text("taxonomy,number,residents,day,night,transit\nW,1,100,10,95,45\n")
    assets = fragilis.read_exposure(path)
    models = {"W": imported(cat, inputs / "occupants/deaths.xml")}

    def deaths(**options):
        found = risk.scenario(assets, SHAKING, models=models, catalog=cat, **options)
        return found.losses["total"].item()

    assert [deaths(), deaths(period="night")] == pytest.approx([0.5, 0.95])
    assets.assets["occupants"] = assets.assets["day"]
    assert deaths() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("loss_type", "total"),
    [("area", 30), ("number", 0.6), ("residents", 1.5), ("business_interruption", 75)],
)
def test_other_loss_types_multiply_their_own_amounts(cat, inputs, tmp_path, loss_type, total):
    curve, path = tmp_path / "curve.xml", tmp_path / "assets.csv"
    curve.write_text((inputs / "losstypes/area.xml").read_text().replace("area", loss_type))
    path.write_text(
        "taxonomy,number,value,area,residents,night,business_interruption\nW,4,9,200,10,7,500\n"
    )
    assert list(totals(cat, path, SHAKING, imported(cat, curve)).values()) == pytest.approx([total])


def test_a_dry_house(cat, inputs):
    ids = imported(cat, inputs / "dry/curve.csv", hazard="flood")
    flood = cat, inputs / "dry/assets.csv", risk.read_intensities(inputs / "dry/depths.csv"), ids
    with pytest.warns(errors.FragilisWarning, match="zero_is_dry=True"):
        assert sum(totals(*flood).values()) == pytest.approx(700)
    with warnings.catch_warnings(action="error"):
        assert sum(totals(*flood, zero_is_dry=True).values()) == pytest.approx(500)
        assert sum(totals(*flood, zero_is_dry=False).values()) == pytest.approx(700)


def test_a_dry_house_in_climada(cat, cli, inputs, tmp_path):
    (id,) = imported(cat, inputs / "dry/curve.csv", hazard="flood")
    command = "--catalog", cat.location, "export", "--id", id, "--format", "climada", "--out"
    assert "--zero-is-dry" in cli(*command, tmp_path / "wet").out
    assert "--zero-is-dry" not in cli(*command, tmp_path / "dry", "--zero-is-dry").out
    table = pd.read_excel(tmp_path / "dry" / "impact_functions.xlsx")
    assert table["intensity"].tolist() == pytest.approx([0, 0, 1, 3], abs=1e-6)
    assert (table["mdd"] * table["paa"]).tolist() == pytest.approx([0, 0.2, 0.5, 0.9])


def test_options_that_cannot_apply_are_refused(cat, inputs):
    ids = imported(cat, *(inputs / "costs" / f"{cost}.xml" for cost in COSTS))
    for option in ({"zero_is_dry": True}, {"period": "residents"}):
        with pytest.raises(errors.InvalidInputError, match="has no effect"):
            totals(cat, inputs / "occupants/exposure.xml", SHAKING, ids, **option)


def test_water_below_the_floor(cat, inputs, tmp_path):
    folder = inputs / "negative_depth"
    cellar = imported(cat, folder / "curve.csv", hazard="flood")
    house = imported(cat, inputs / "dry/curve.csv", hazard="flood")
    for depths in (risk.read_intensities(folder / "depths.csv"), {"flood_depth [m]": [-0.6096]}):
        losses = [totals(cat, folder / "assets.csv", depths, ids) for ids in (cellar, house)]
        assert [sum(loss.values()) for loss in losses] == pytest.approx([80, 0])
    (path := tmp_path / "depths.csv").write_text("asset_id,flood_depth [m]\na,-9999\n")
    with pytest.raises(errors.FileFormatError, match="no data"):
        risk.read_intensities(path)
    with pytest.raises(errors.InvalidInputError, match="no data"):
        totals(cat, folder / "assets.csv", {"flood_depth": -9999}, cellar)


def test_an_exposure_model_says_which_periods_make_the_average(cat, inputs, tmp_path):
    """OpenQuake reads only the columns that the model names, so here the night's alone."""
    text = (inputs / "occupants/exposure.xml").read_text().replace("occupants_avg", "night")
    (tmp_path / "exposure.xml").write_text(text)
    (tmp_path / "assets.csv").write_text(
        "id,lon,lat,taxonomy,number,structural,PEOPLE,MEAN_INSIDE,OCCUPANTS_PER_ASSET_DAY\n"
        "a1,10.0,45.0,W,1,1000,100,90,10\n"
    )
    ids = imported(cat, inputs / "occupants/deaths.xml")
    found = totals(cat, tmp_path / "exposure.xml", SHAKING, ids)
    assert found == pytest.approx({"fatality_ratio": 0.9})
