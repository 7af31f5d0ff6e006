"""Counts, values and people under the headers that people write."""

import warnings

import pytest

from fragilis import errors, read_exposure


@pytest.fixture
def read(tmp_path):
    def exposure(text):
        (path := tmp_path / "assets.csv").write_text(text, encoding="utf-8")
        return read_exposure(path)

    return exposure


@pytest.mark.parametrize(
    "header",
    [
        *("n_buildings", "Number of buildings", "No. of Buildings", "NumBldgs", "building_count"),
        *(
            "# buildings",
            "N",
            "qty",
            "nb_bâtiments",
            "Anzahl Gebäude",
            "number [-]",
            "Buildings (n)",
        ),
    ],
)
def test_a_count(read, header):
    assert read(f"taxonomy,{header}\nMUR,900\nW,100\n").assets["number"].tolist() == [900, 100]


@pytest.mark.parametrize("header", ["building_number", "building_no", "N", "storeys"])
@pytest.mark.filterwarnings("ignore")
def test_what_names_or_describes_a_building_is_no_count(read, header):
    assert read(f"taxonomy,{header}\nMUR,1\nW,2\nW,3\n").assets["number"].tolist() == [1, 1, 1]


def test_a_column_that_may_be_the_count_is_named(read):
    with pytest.warns(errors.FragilisWarning, match="Not used: 'kpl'. If"):
        read("taxonomy,year_built,kpl\nMUR,1950,900\nW,1990,100\n")
    with warnings.catch_warnings(action="error"):
        read("taxonomy,year_built,storeys\nMUR,1950,2\n")
    with pytest.raises(errors.FileFormatError, match="both 'n_buildings' and 'qty'"):
        read("taxonomy,n_buildings,qty\nMUR,900,4\n")


def test_shares_stand_for_a_count(read):
    assert read("taxonomy,share [%]\nMUR,90\nW,10\n").assets["number"].tolist() == [90, 10]


@pytest.mark.parametrize(
    ("text", "currency"),
    [
        ("taxonomy,number,value [EUR]\nW,4,2000000", "EUR"),
        ("taxonomy,number,value_kEUR\nW,4,2000", "EUR"),
        ("taxonomy,number,Value (million USD)\nW,4,2", "USD"),
        ("taxonomy,number,Replacement cost in M€\nW,4,2", "EUR"),
        ("taxonomy,number,TIV (£'000)\nW,4,2000", "GBP"),
        ("taxonomy,number,value (thousands)\nW,4,2000", None),
        ("taxonomy,number,value_mxn\nW,4,2000000", "MXN"),
        ("taxonomy,number,cost per building [EUR]\nW,4,500000", "EUR"),
        ("taxonomy,number,total area [m2],cost [EUR/m2]\nW,4,1000,2000", "EUR"),
        ("taxonomy,number,area per building,cost_per_area_eur\nW,4,250,2000", "EUR"),
        ("taxonomy,number,total area [m2],cost [USD/ft2]\nW,4,929.0304,200", "USD"),
        ("taxonomy,number,structural [kEUR],contents [kEUR]\nW,4,1500,500", "EUR"),
        ("taxonomy,number,building value (USD),contents value (USD)\nW,4,1500000,500000", "USD"),
        ("taxonomy,buildings,structural €,nonstructural €,contents €\nW,4,1e6,5e5,5e5", "EUR"),
        ("Values in thousand EUR\ntaxonomy,number,value\nW,4,2000", "EUR"),
        ("Homes in all of Malta (costs in millions)\ntaxonomy,number,value\nW,4,2", None),
        ("1.2 million buildings in Chile\ntaxonomy,number,value\nW,4,2000000", None),
        ("taxonomy,number,value\n-,-,kEUR\nW,4,2000", "EUR"),
    ],
)
def test_a_value(read, text, currency):
    found = read(text + "\n")
    assert found.assets[["number", "value"]].iloc[0].tolist() == pytest.approx([4, 2e6])
    assert found.currency == currency


def test_a_multiple_that_could_be_of_any_column_is_asked_about(read):
    with pytest.raises(errors.FileFormatError, match="which columns"):
        read("Homes, in thousands\ntaxonomy,number,value\nW,4,2000\n")
    found = read("Number of buildings in thousands\ntaxonomy,number,value\nW,4,2000\n")
    assert found.assets[["number", "value"]].iloc[0].tolist() == [4000, 2000]


def test_a_value_that_is_not_understood_is_named(read):
    with pytest.raises(errors.FileFormatError, match=r"'contents \(dozens\)': its unit is not"):
        read("taxonomy,number,structural [EUR],contents (dozens)\nW,4,1000,2000\n")
    with pytest.warns(errors.FragilisWarning, match="there is no 'total area'"):
        found = read("taxonomy,number,area,cost [EUR/m2],value (dozens)\nW,4,1000,2000,5\n")
    assert found.assets["value"].isna().all()
    assert "Not used: 'cost [EUR/m2]', 'value (dozens)'." in found.notes[-1]


def test_people_by_period(read):
    found = read(
        "taxonomy,number,Population,People at night per building,avg occupants\nW,4,9,2,5\n"
    )
    kept = found.assets[["occupants", "residents", "night", "average"]]
    assert kept.iloc[0].tolist() == [9, 9, 8, 5]


@pytest.mark.parametrize("label", ["Yhteensä", "", "All classes", "合計"])
def test_a_total_is_found_by_its_arithmetic(read, label):
    with pytest.raises(errors.FileFormatError, match=r"row 4.*total is not a class"):
        read(f"taxonomy,number,value\nMUR/H:2,10,5\nCR/H:3,12,7\n{label},22,12\n")


def test_a_unit_beside_a_coordinate(read):
    found = read("taxonomy,number,lon [deg],Latitude (°)\nW,4,7.2,43.7\n")
    assert found.assets[["lon", "lat"]].iloc[0].tolist() == [7.2, 43.7]
