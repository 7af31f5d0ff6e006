"""Import then export, and the pairing of pelicun's limit states with its damage states."""

import csv
import shutil

import pytest
from pytest import approx
from scipy.stats import lognorm

import fragilis
from fragilis import risk
from fragilis.harmonise import to_vulnerability

FIRST, SECOND = (lognorm.cdf(0.6, 0.4, scale=median) for median in (0.2, 0.5))
# In both folders the first limit state costs 0.1 on average, and the second costs 1.
COST = 0.1 * (FIRST - SECOND) + SECOND


def imported(cat, folder):
    files = [folder / "fragility.csv", folder / "repair.csv"]
    return [cat.get(id) for id in cat.import_files(files, hazard="earthquake")["id"]]


def test_consequences_take_the_hazard_of_the_fragility_imported_with_them(cat, inputs):
    files = [inputs / "lsds/repair.csv", inputs / "lsds/fragility.csv"]
    with pytest.raises(fragilis.errors.FileFormatError, match="--hazard"):
        cat.import_files(files[0])
    with pytest.warns(fragilis.FragilisWarning, match="taken as earthquake"):
        assert set(cat.import_files(files)["hazard"]) == {"earthquake"}


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_weights_and_ids_go_back_to_pelicun(cat, inputs, tmp_path):
    out = cat.export(ids=imported(cat, inputs / "weights"), format="pelicun", out=tmp_path / "set")
    (tank,), (repair,) = (
        rows(out.folder / f"{n}.csv") for n in ("fragility", "consequence_repair")
    )
    assert (tank["ID"], repair["ID"]) == ("tank", "tank-Cost")
    first, second = (
        lognorm.cdf(0.6, float(tank[f"LS{n}-Theta_1"]), scale=float(tank[f"LS{n}-Theta_0"]))
        for n in (1, 2)
    )
    shares = [float(w) * (first - second) for w in tank["LS1-DamageStateWeights"].split("|")]
    costs = (float(repair[f"DS{n}-Theta_0"]) for n in (1, 2, 3))
    cost = sum(share * cost for share, cost in zip([*shares, second], costs, strict=True))
    assert cost == approx(0.708, abs=5e-4)


@pytest.mark.parametrize("folder", ["lsds", "weights"])
def test_limit_states_pair_with_damage_states(cat, inputs, folder):
    fragility, repair = imported(cat, inputs / folder)
    assert to_vulnerability(fragility, repair).mean_loss(0.6) == approx(COST)
    assert approx(0.708, abs=5e-4) == COST


@pytest.mark.parametrize("folder", ["lsds", "weights"])
def test_openquake_gets_the_cost_of_each_limit_state(cat, inputs, folder, tmp_path):
    out = cat.export(ids=imported(cat, inputs / folder), format="openquake", out=tmp_path / "set")
    (row,) = rows(out.folder / "consequences.csv")
    assert (float(row["LS1"]), float(row["LS2"])) == approx((0.1, 1))
    assert row["risk_id"] == out["models"][0]["written"]["function"]


@pytest.mark.parametrize("folder", ["lsds", "weights"])
def test_a_scenario_costs_the_same(cat, inputs, folder, tmp_path):
    fragility, repair = imported(cat, inputs / folder)
    (path := tmp_path / "assets.csv").write_text("taxonomy,number,structural\nW,1,1000\n")
    given = {"models": {"W": fragility.id}, "consequences": [repair.id], "catalog": cat}
    found = risk.scenario(fragilis.read_exposure(path), {"PGA": 0.6}, **given)
    assert found.losses["total"].item() == approx(1000 * COST)


@pytest.mark.parametrize("alone", [False, True])
def test_a_tsunami_curve_comes_back_from_climada(cat, inputs, tmp_path, alone):
    ids = list(cat.import_files(inputs / "tsunami" / "model.csv")["id"])
    book = (
        cat.export(ids=ids, format="climada", out=tmp_path / "set").folder / "impact_functions.xlsx"
    )
    back = cat.get(cat.import_files(shutil.copy(book, tmp_path) if alone else book)["id"][0])
    assert (back.hazard, str(back.measure)) == ("tsunami", "flow_depth [m]")
    assert back.mean_loss(1) == approx(0.3)
