"""The risk and index notebooks on a user's files, with their cells run in this process."""

import pytest

from fragilis import indices

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning"),
]


def test_macroseismic_index(run):
    census = "block,typology,storeys\n7,M3,3\n8,RC3,4\n"
    found = run("macroseismic-index", {"census.csv": census}, survey="census.csv", block="7")
    assert (found["model"].id, found["model"].curve.index) == (
        "macroseismic-index-of-census-block-7",
        0.74,
    )
    assert run("macroseismic-index")["model"].asset_type == "example"


def test_flood_index(run):
    survey = indices.simulate_flood_survey(5).assign(plinth_height_m=0.7).to_csv(index=False)
    found = run("flood-index", {"street.csv": survey}, survey="street.csv", depths="0.5,1")
    assert found["rated"].losses(found["depths"])["flooded"].tolist() == [0, 5]
    assert found["model"].asset_type == "building_stock"


def test_scenario_loss(run):
    files = {
        "assets.csv": 'id,taxonomy,number\na,"CR/LWAL+DUL/HBET:1,3",4\n',
        "shaking.csv": "id,PGA\na,0.3\n",
    }
    options = {"exposure": "assets.csv", "intensities": "shaking.csv", "value_per_asset": 100}
    losses = run("scenario-loss", files, testbed="iceland", **options)["result"].losses
    assert losses.loc["repair_cost_ratio", "total"] == pytest.approx(400 * 0.05476, rel=1e-4)


def test_annual_risk(run):
    # Water stands 1 m deep once in 100 years, and D'Ayala's damage there is 0.3915.
    files = {"flood.csv": "flood_depth,return_period\n1,100\n1.000001,1e12\n"}
    options = {"testbed": "nice", "hazard": "flood", "classes": "MUR_LWAL_CDN_LOW"}
    table = run("annual-risk", files, hazard_curves="flood.csv", **options)["compared"]
    annual = table.set_index("id").loc["dayala-2020-parnassus", "annual"]
    assert annual == pytest.approx(0.003915, rel=1e-4)
    assert run("annual-risk")["compared"]["annual"].notna().all()
