import csv
import math

import pandas as pd
import pytest

from catalog import exposure
from catalog.errors import FileFormatError, FragilisWarning, InvalidInputError
from catalog.exposure import read_exposure

GEM = """\
NAME_0,TAXONOMY,BUILDINGS,COST_STRUCTURAL_EUR,TOTAL_REPL_COST_EUR,OCCUPANTS_PER_ASSET,LATITUDE
Iceland,W/LWAL/H:1,2.5,10,100,4,64.1
Iceland,CR/LWAL/HEX:2,1.5,70,700,9,64.2
Iceland,W/LWAL/H:1,6,20,200,7,64.3
"""
INLINE = """
<asset id="a" taxonomy="W" number="4" area="50"><location lon="7" lat="43"/>
<costs><cost type="structural" value="10"/><cost type="contents" value="3"/></costs>
<occupancies><occupancy period="day" occupants="2"/><occupancy period="night" occupants="8"/>
</occupancies></asset>"""


@pytest.fixture
def save(tmp_path):
    def write(text, name="assets.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return write


def model(assets=INLINE, cost="aggregated", extra="", unit="EUR"):
    return f"""<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><exposureModel id="x">
<conversions>{extra}<costTypes><costType name="structural" type="{cost}" unit="EUR"/>
<costType name="contents" type="aggregated" unit="{unit}"/>
<costType name="business_interruption" type="aggregated" unit="EUR/month"/></costTypes>
</conversions><assets>{assets}</assets></exposureModel></nrml>"""


def test_totals_for_each_class(save):
    found = read_exposure(save(GEM))
    assert (len(found), found.currency, found.countries) == (3, "EUR", ("Iceland",))
    assert found.classes().to_dict("list") == {
        "taxonomy": ["W/LWAL/H:1", "CR/LWAL/HEX:2"],
        "canonical": ["W/LWAL/H:1", "CR/LWAL/H:2"],
        "assets": [2, 1],
        "buildings": [8.5, 1.5],
        "value": [300, 700],
        "occupants": [11, 9],
        "building_share": [0.85, 0.15],
        "value_share": [0.3, 0.7],
    }


def test_a_spreadsheets_file_reads_as_the_clean_one(save):
    saved = "Exposure 2020\n\n" + GEM.replace(",", ";").replace(".", ",").replace("TAX", "Tax")
    found = read_exposure(save(saved, "saved.csv", "utf-16"))
    pd.testing.assert_frame_equal(found.classes(), read_exposure(save(GEM)).classes())


def test_what_the_file_lacks_is_not_invented(save):
    found = read_exposure(save("taxonomy,value_avg\nW,3\nW,4\n"))
    row = found.classes().iloc[0]
    assert row["buildings"] == 2
    assert all(math.isnan(row[key]) for key in ("value", "value_share", "occupants"))
    assert "each row counts as one" in found.notes[0]
    assert exposure.testbed_from_exposure(found).classes[0].value is None


def test_a_bare_openquake_table_warns_that_its_cost_type_is_assumed(save):
    with pytest.warns(FragilisWarning, match="XML"):
        found = read_exposure(save("id,taxonomy,number,structural,contents\na,W,4,10,3\n"))
    assert found.assets["value"].tolist() == [13]


@pytest.mark.parametrize("assets", [INLINE, "assets.csv"])
@pytest.mark.parametrize(
    ("cost", "area", "value"),
    [
        ("aggregated", "per_asset", 10 + 3),
        ("per_asset", "per_asset", 10 * 4 + 3),
        ("per_area", "aggregated", 10 * 50 + 3),
        ("per_area", "per_asset", 10 * 50 * 4 + 3),
    ],
)
def test_cost_types(save, assets, cost, area, value):
    save("id,lon,lat,taxonomy,number,area,structural,contents,day,night\na,7,43,W,4,50,10,3,2,8\n")
    text = model(assets, cost, f'<area type="{area}" unit="SQM"/>')
    found = read_exposure(save(text, "model.txt", "utf-16"))
    assert found.assets.iloc[0, :8].tolist() == ["a", "W", 4, value, 8, 7, 43, ""]
    kept = found.assets.iloc[0, 8:].drop("area").dropna().to_dict()
    assert kept == {"structural": value - 3, "contents": 3, "night": 8, "day": 2}


def test_several_files_and_renamed_fields(save):
    for name in "ab":
        save(f"CLASS,N,COST,contents\n{name},2,10,1\n", f"{name}.csv")
    names = {"taxonomy": "CLASS", "value-number": "N", "structural": "COST"}
    fields = "".join(f'<field oq="{oq}" input="{header}"/>' for oq, header in names.items())
    found = read_exposure(save(model("a.csv\n b.csv", "per_asset", fields), "model.xml"))
    assert found.assets[["taxonomy", "value"]].values.tolist() == [["a", 21], ["b", 21]]


def test_a_pair_of_files_renamed_together(save):
    save("taxonomy,number,structural,contents\nW,2,10,1\n", "nepal_assets.csv")
    with pytest.warns(FragilisWarning, match="nepal_assets.csv is read"):
        found = read_exposure(save(model("assets.csv", "per_asset"), "nepal_assets.xml"))
    assert found.assets["value"].tolist() == [21]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GEM.replace("2.5", "-2.5"), "row 2, column 'BUILDINGS'.*at least 0"),
        (GEM.replace("700", "n/a"), "row 3, column 'TOTAL_REPL_COST_EUR'"),
        (GEM.replace("64.3", "640"), "row 4, column 'LATITUDE'"),
        (GEM.replace("CR/LWAL/HEX:2", ""), "row 3, column 'TAXONOMY'.*empty"),
        (GEM.replace("HEX:2", "x" * 3000), "row 3.*too long"),
        (GEM.replace("TAXONOMY", "CLASS"), "no column 'taxonomy'"),
        ("taxonomy,cost_structural_eur,cost_contents_usd\nW,1,2\n", "different currencies"),
        ("<nrml><fragilityModel/></nrml>", "no exposureModel"),
        (model(""), "has no assets"),
        (model("gone.csv"), "gone.csv, which is not in"),
        (model("a.csv a.csv"), "twice"),
        (model(cost="per_area"), "area type="),
        (model(cost="each"), "line 2.*'each'"),
        (model(unit="USD"), "EUR and USD"),
        (model(INLINE.replace('"4"', '"-4"')), "row 6, column 'number'"),
        (model(INLINE.replace("contents", "other")), "column 'contents'.*missing"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_files_are_refused_by_name(save, text, message):
    with pytest.raises(FileFormatError, match=message):
        read_exposure(save(text))


def test_testbed(save):
    path = save(GEM, "Ísland 2020.csv")
    testbed = exposure.testbed_from_exposure(path, hazards=["flood"], min_share=0.2)
    assert (testbed.id, testbed.place.country, testbed.hazards) == ("island-2020", "IS", ("flood",))
    assert [(c.name, c.share, c.count, c.value) for c in testbed.classes] == [
        ("W/LWAL/H:1", 0.85, 8.5, 300)
    ]
    assert "15.0% of the buildings" in testbed.notes[-1]
    with pytest.raises(InvalidInputError, match=r"0\.85"):
        exposure.testbed_from_exposure(path, min_share=5)


def test_real_tables_against_a_plain_sum(samples):
    paths = [*samples.glob("esrm20/*.csv"), *samples.glob("gem_exposure/*.csv")]
    assert len(paths) >= 9
    for path in paths:
        rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        cost = next(name for name in rows[0] if name.startswith("TOTAL_REPL_COST"))
        classes = read_exposure(path).classes()
        assert set(classes["taxonomy"]) == {row["TAXONOMY"] for row in rows}
        for ours, theirs in (("buildings", "BUILDINGS"), ("value", cost)):
            assert classes[ours].sum() == pytest.approx(sum(float(row[theirs]) for row in rows))


@pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
def test_real_openquake_models(samples):
    found = {
        path.name.split("__")[0]: read_exposure(path) for path in samples.glob("oq_exp*/*.xml")
    }
    assert {name: len(one) for name, one in found.items()} == {
        "ScenarioDamage": 9063,
        "classical_risk": 19,
        "scenario_damage": 13,
    }
    plain = pd.read_csv(samples / "oq_exposure" / "ScenarioDamage__exposure_model.csv")
    assert found["ScenarioDamage"].assets["value"].sum() == plain["number"] @ plain["structural"]


@pytest.mark.parametrize("label", ["Total", "TOTAL:", "Grand total", "Sub-total", "sum"])
def test_a_row_of_totals_does_not_double_the_stock(save, label):
    with pytest.raises(FileFormatError, match="row 5, column 'TAXONOMY': a total is not a class"):
        read_exposure(save(GEM + f"Iceland,{label},10,100,1000,20,\n"))


def test_an_asset_may_be_called_total(save):
    assert len(read_exposure(save("id,taxonomy,number\nTotal,S,1\nShell,S,1\n"))) == 2
