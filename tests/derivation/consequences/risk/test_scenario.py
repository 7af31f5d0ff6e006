import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import lognorm

import fragilis
from fragilis import risk
from fragilis.errors import ConversionError, FileFormatError, FragilisWarning, InvalidInputError

ASSETS = """id,taxonomy,number,value,occupants,lon,lat
a,{0},10,1000,30,21.70,38.20
b,{1},5,2000,20,21.80,38.20
"""


@pytest.fixture
def file(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def exposure(file):
    def read(first, second=None):
        text = ASSETS.format(f'"{first}"', f'"{second or first}"')
        return fragilis.read_exposure(file(text, "assets.csv"))

    return read


def in_state(model, at):
    curve = model.curve
    return -np.diff([1, *lognorm.cdf(at, curve.dispersions, scale=curve.medians), 0])


def test_many_assets_against_scipy(make_model):
    generator = np.random.default_rng(1)
    medians = [np.cumsum(generator.uniform(0.1, 0.4, 1 + n % 4)) for n in range(300)]
    models = [make_model(medians=m, dispersions=[0.5] * len(m)) for m in medians]
    which, pga = generator.integers(-1, 300, 1500), generator.lognormal(-1, 1, 1500)
    found = risk.damage_probabilities(models, which, {"PGA [m/s2]": pga * 9.80665})
    assert (which == -1).any() and np.isnan(found[which == -1]).all()
    for row in np.flatnonzero(which >= 0)[:200]:
        expected = in_state(models[which[row]], pga[row])
        assert found[row] == pytest.approx(np.pad(expected, (0, 5 - len(expected))), abs=1e-12)


def test_the_compiled_loop_agrees_with_each_model(make_model):
    plain = make_model().curve
    limited = fragilis.curves.Limited(curve=plain, minimum=0.01, maximum=0.8, no_damage_limit=0.05)
    table = fragilis.curves.Tabulated(states=["DS1"], levels=[0.1, 1], values=[[0.2, 0.9]])
    models = [
        make_model(medians=[0.1, 0.3, 0.9], dispersions=[0.3] * 3, valid_range=[(0, 2)]),
        make_model(id="crossing", dispersions=[0.3, 0.9]),
        make_model(curve=limited),
        make_model(curve=table),
        make_model(medians=[10, 30], measures="PGV"),
    ]
    generator = np.random.default_rng(2)
    which, pga = generator.integers(-1, 5, 100_000), generator.lognormal(-2, 2, 100_000)
    pga[:50] = 0
    shaking = {"PGA": pga, "PGV": 70 * pga}
    with pytest.warns(FragilisWarning) as compiled:
        found = risk.damage_probabilities(models, which, shaking)
    with pytest.warns(FragilisWarning) as general:
        for number, model in enumerate(models):
            own = model.damage_probabilities(shaking[model.measure.name][which == number])
            expected = np.column_stack(list(own.values()))
            rows = found[which == number, : len(own)]
            np.testing.assert_allclose(rows, expected, rtol=0, atol=2e-15)
            np.testing.assert_allclose(rows[:, -1], expected[:, -1], rtol=1e-11, atol=1e-300)
    assert {str(w.message) for w in compiled} == {str(w.message) for w in general}
    assert np.isnan(found[which < 0]).all() and found[which >= 0].sum(axis=1).min() > 1 - 1e-12
    with pytest.raises(InvalidInputError, match="negative"):
        risk.damage_probabilities(models[2:3], np.zeros(100_000, int), {"PGA": pga - 0.01})


@pytest.mark.parametrize(
    ("which", "intensities", "error"),
    [
        ([0, 1], {"PGA": 0.1}, InvalidInputError),
        ([0.5], {"PGA": 0.1}, InvalidInputError),
        ([0], {"PGA": [0.1, 0.2]}, InvalidInputError),
        ([0], {"PGA": -0.1}, InvalidInputError),
        ([0], {"PGA": np.nan}, InvalidInputError),
        ([0], {"PGV": 10}, ConversionError),
    ],
)
def test_many_assets_refuse(make_model, which, intensities, error):
    with pytest.raises(error):
        risk.damage_probabilities([make_model()], which, intensities)


def test_repair_cost_by_table_3_17_and_an_unknown_class(library, exposure):
    with pytest.warns(FragilisWarning, match="leave out the damage of 5"):
        result = risk.scenario(
            exposure("M2 low", "igloo"), {"PGA": 0.3}, testbed="patras", catalog=library
        )
    shares = in_state(library.get("patras-rosti-a-low"), 0.3)
    cost = 1000 * shares @ [0, 0.035, 0.145, 0.305, 0.8, 0.95]
    assert result.damage["number"].tolist() == pytest.approx(10 * shares)
    loss = result.losses.loc["repair_cost_ratio"]
    assert (loss["total"], loss["counted"], loss["left_out"]) == (pytest.approx(cost), 10, 5)
    assert result.probabilities.loc[1].isna().all() and not result.assets["assessed"][1]
    assert set(result.gaps["taxonomy"]) == {"igloo"}
    assert result.map().get_legend().get_texts()[0].get_text() == "Not assessed"


def test_the_icelandic_model(library, exposure):
    assets = exposure("CR/LWAL+DUL/HBET:1,3")
    result = risk.scenario(assets, {"PGA": 0.3}, testbed="iceland", catalog=library)
    assert result.losses.loc["repair_cost_ratio", "total"] == pytest.approx(3000 * 0.05476, 1e-4)


def test_casualties_by_table_3_3_need_the_share_of_collapse(library, exposure, make_model):
    states = ["slight", "moderate", "extensive", "complete"]
    curve = fragilis.curves.Lognormal(
        states=states, medians=[0.1, 0.2, 0.3, 0.4], dispersions=[0.6] * 4
    )
    model = make_model(curve=curve, damage_scale="HAZUS")
    options = {"models": {"X": [model, "bucharest-casualties"]}, "catalog": library}
    with pytest.warns(FragilisWarning, match="collapse_share"):
        assert risk.scenario(exposure("X"), {"PGA": 0.4}, **options).losses.empty
    result = risk.scenario(exposure("X"), {"PGA": 0.4}, collapse_share=0.1, **options)
    deaths = 50 * in_state(model, 0.4) @ [0, 0, 0, 0.0001, 0.9 * 0.04 + 0.1 * 0.10]
    assert result.losses.loc["fatality_inside", "total"] == pytest.approx(deaths)
    assert any("10 %" in note for note in result.notes)


def test_luchon_casualties_by_table_3_9(library):
    stock = risk.bundled_exposure("luchon-sera-buildings")
    result = risk.scenario(stock, {"EMS98": 8}, catalog=library)
    row = result.table().query("taxonomy == 'luchon-index-0.74'").iloc[0]
    grades = -np.diff([1, 0.946, 0.679, 0.319, 0.079, 0.005, 0])
    assert row["injury_light"] == pytest.approx(
        grades @ [0, 0.000165, 0.0015, 0.025, 0.2, 0.34], 0.01
    )
    assert result.losses["total"].isna().all()
    assert result.damage["number"].sum() == pytest.approx(stock.assets["number"].sum())
    assert "no coordinates" in result.map().texts[0].get_text()


def test_luchon_bridges_get_the_reports_models(library):
    result = risk.scenario(risk.bundled_exposure("luchon-bridges"), {"PGA": 0.3}, catalog=library)
    assert result.damage["number"].sum() == pytest.approx(118) and result.gaps.empty
    used = {ref.partition("@")[0] for ref in result.models["model"]}
    assert used == set(fragilis.inventory("luchon-bridges")["model"])


def test_groningen_deaths_follow_the_original_and_not_turnkeys_copy(library, exposure):
    with pytest.warns(FragilisWarning, match="chimney"):
        result = risk.scenario(
            exposure("URM4L"), {"AvgSa(groningen)": 50}, testbed="groningen", catalog=library
        )
    assert result.losses.loc["fatality_inside", "total"] == pytest.approx(50 * 0.336)
    assert math.isnan(result.losses.loc["fatality_outside", "total"])


def test_fields_are_averaged_and_an_absent_row_is_zero(library, exposure, file):
    fields = file("event_id,gmv_PGA,custom_site_id\n7,0.1,east\n7,0.2,west\n9,0.6,west\n")
    sites = file("custom_site_id,lon,lat\nwest,21.701,38.2\neast,21.8,38.2\n", "sites.csv")
    model = library.get("patras-rosti-a-low")
    result = risk.scenario(
        exposure("X"),
        risk.read_intensities(fields, sites=sites),
        models={"X": [model, "patras-repair-cost-urm"]},
        catalog=library,
    )
    at = {pga: in_state(model, pga) for pga in (0, 0.1, 0.2, 0.6)}
    expected = np.array([at[0.2] + at[0.6], at[0.1] + at[0]]) / 2
    assert result.probabilities.to_numpy() == pytest.approx(expected)
    costs = [0, 0.035, 0.145, 0.305, 0.8, 0.95]
    totals = {"7": (1000 * at[0.2] + 2000 * at[0.1]) @ costs, "9": 1000 * at[0.6] @ costs}
    assert result.events["repair_cost_ratio"].to_dict() == pytest.approx(totals)


@pytest.mark.parametrize(
    "text",
    [
        "id,PGA\na,0.2\nz,0.5\n",
        "Shaking\n\nasset_id;PGA (m/s2)\nb;\na;1,96133\n",
        "id,lon,lat,PGA,PGV\n1,21.69,38.2,0.2,5\n",  # b is 9.6 km away
    ],
)
def test_an_asset_without_an_intensity_is_not_undamaged(library, exposure, file, make_model, text):
    shaking = risk.read_intensities(file(text))
    options = {"models": {"X": make_model()}, "max_distance_km": 9, "catalog": library}
    with pytest.warns(FragilisWarning, match="No intensity"):
        result = risk.scenario(exposure("X"), shaking, **options)
    assert result.probabilities["no_damage"].tolist() == pytest.approx([0.5, np.nan], nan_ok=True)
    assert result.damage["number"].sum() == pytest.approx(10)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,PGA\na,0.1\na,0.2\n", "row 3.*twice"),
        ("id,PGA\na,-0.1\n", "at least 0"),
        ("id,shaking\na,0.1\n", "intensity measure"),
        ("id,PGA,PGA [m/s2]\na,0.1,1\n", "two columns"),
        ("site_id,event_id,gmv_PGA\n0,0,0.1\n", "`sites`"),
    ],
)
def test_unclear_intensities(file, text, cause):
    with pytest.raises(FileFormatError, match=cause):
        risk.read_intensities(file(text))


def test_openquakes_own_fields(samples):
    fields, sites = (
        samples / "hazard" / f"event_based_damage__case_12__{n}.csv" for n in ("gmfs", "sites")
    )
    (values,) = risk.read_intensities(fields, sites=sites).values.values()
    expected = pd.read_csv(fields, comment="#").groupby("site_id")["gmv_PGA"].sum()
    assert values.sum(axis=1)[expected.index] == pytest.approx(expected.to_numpy())


def test_refusals(library, exposure, make_model):
    options = {"models": {"X": make_model()}, "catalog": library}
    with pytest.raises(InvalidInputError, match=r"No asset.*PGV"):
        risk.scenario(exposure("X"), {"PGV": 10}, **options)
    negative = exposure("X")
    negative.assets.loc[1, "number"] = -5
    with pytest.raises(InvalidInputError, match="Asset b has -5"):
        risk.scenario(negative, {"PGA": 0.1}, **options)
