import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from catalog import exposure
from catalog.errors import FragilisWarning, InvalidInputError
from catalog.exposure import Exposure, read_exposure
from catalog.exposure.location import locate
from catalog.places import Place

pytestmark = pytest.mark.filterwarnings("error::catalog.errors.FragilisWarning")

KATHMANDU, POKHARA, DELHI = (85.32, 27.71), (83.99, 28.21), (77.21, 28.61)
LISBON, MADRID, NAIROBI = (-9.14, 38.72), (-3.70, 40.42), (36.82, -1.29)
LOS_ANGELES, ATLANTA, TORONTO = (-118.24, 34.05), (-84.39, 33.75), (-79.38, 43.65)


@pytest.fixture
def read(tmp_path):
    def write(points=(), **columns):
        if len(points):
            columns |= dict(zip(("lon", "lat"), zip(*points, strict=True), strict=True))
        pd.DataFrame({"taxonomy": "W", **columns}).to_csv(tmp_path / "assets.csv", index=False)
        return read_exposure(tmp_path / "assets.csv")

    return write


def swapped(found):
    return Exposure("assets", found.assets.rename(columns={"lon": "lat", "lat": "lon"}))


@pytest.mark.parametrize(
    ("columns", "code", "used"),
    [
        ({"ID_0": ["NPL"]}, "NP", "ID_0"),
        ({"ISO": ["np", "NP", ""]}, "NP", "ISO"),
        ({"Country Code": ["TUR"]}, "TR", "Country Code"),
        ({"ID_0": ["157"], "NAME_0": ["New_Zealand"]}, "NZ", "NAME_0"),
        ({"country": ["Turkey", "Türkiye"]}, "TR", "country"),
        ({"country": ["Bagmati"], "ISO3": ["NPL"]}, "NP", "ISO3"),
        ({"NAME_0": ["Georgia"], "ID_0": ["GEO"]}, "GE", "ID_0"),
        ({"country": ["Georgia"], "ISO3": ["USA"]}, "US", "ISO3"),
        ({"ISO2": ["CA"]}, "CA", "ISO2"),
        ({"country": ["DE"], "total_cost_eur": [1]}, "DE", "country"),
    ],
)
def test_country_columns(read, columns, code, used):
    found = locate(read(**columns))
    assert (found.place, found.basis) == (Place(country=code), f"from the column {used}")


@pytest.mark.parametrize(
    "names", [["CA"], ["GA"], ["Georgia"], ["CA", "GA"], ["CA", "TX"], ["TO", "MO"], ["524"]]
)
def test_provinces_are_not_taken_for_countries(read, names):
    found = locate(read(country=names))
    assert (found.place, found.basis) == (Place(), "")
    assert "may not hold countries" in found.notes[0]


@pytest.mark.parametrize(
    ("names", "points", "code"),
    [
        (["CA"], [LOS_ANGELES], "US"),
        (["CA"], [TORONTO], "CA"),
        (["Georgia"], [ATLANTA], "US"),
        (["CA", "GA"], [LOS_ANGELES, ATLANTA], "US"),
        (["TO"], [(7.69, 45.07)], "IT"),
    ],
)
def test_coordinates_settle_a_short_code(read, names, points, code):
    assert locate(read(points, country=names)).place == Place(country=code)


def test_tags_of_an_openquake_model_and_a_workbook(tmp_path):
    (tmp_path / "model.xml").write_text(
        '<nrml><exposureModel><assets><asset id="a" taxonomy="W"><tags id="b" ID_0="CHL"/></asset>'
        "</assets></exposureModel></nrml>"
    )
    pd.DataFrame({"Taxonomy": ["W"], "iso3": ["CHL"]}).to_excel(tmp_path / "book.xlsx", index=False)
    for name in ("model.xml", "book.xlsx"):
        assert exposure.testbed_from_exposure(tmp_path / name).place == Place(country="CL")


@pytest.mark.parametrize(
    ("points", "code"),
    [
        ([KATHMANDU, POKHARA, (0, 0), (None, None)], "NP"),
        ([(105.85, 21.03)], "VN"),  # Hanoi keeps Bangkok's time,
        ([(100.50, 13.75)], "TH"),
        ([(21.17, 42.66)], "XK"),  # and Pristina Belgrade's.
        ([(20.46, 44.81)], "RS"),
        ([(12.45, 43.94)], "SM"),
        ([(360 - 118.24, 34.05)], "US"),
        ([(-9.55, 38.70)], "PT"),  # Off Cascais.
        ([(7.75, 48.58), (7.77, 48.57), (7.81, 48.57)], "FR"),  # Strasbourg, and Kehl.
    ],
)
def test_coordinates(read, points, code):
    found = locate(read(points))
    assert (found.place, found.basis) == (Place(country=code), "from the coordinates")


def test_a_stray_point_is_noted_and_does_not_move_the_place(read):
    found = locate(read([KATHMANDU, DELHI], number=[99, 1]))
    assert found.place == Place(country="NP")
    assert found.notes[1] == "1% of the buildings lie in India."


def test_a_city_is_not_lost_among_many_small_points(read):
    villages = np.add(DELHI, np.random.default_rng(0).normal(0, 0.05, (6000, 2)))
    found = read([*villages, KATHMANDU], number=[1] * 6000 + [1e6])
    assert locate(found).place == Place(country="NP")


def test_several_countries_give_their_region(read):
    for found in (read([KATHMANDU, DELHI]), read(ISO3=["NPL", "IND"])):
        testbed = exposure.testbed_from_exposure(found)
        assert testbed.place == Place(region="South Asia")
        assert "in India and Nepal" in testbed.notes[1]
    assert locate(read([LISBON, MADRID])).place == Place(region="Europe")
    assert locate(read(ISO3=["NPL", "CHL"])).place == Place()


@pytest.mark.parametrize(
    "points",
    [
        [(27.71, 85.32)],  # Kathmandu, in the Arctic Ocean.
        [(42.44, 19.26), (42.77, 18.94), (42.09, 19.10)],  # Montenegro, in Saudi Arabia.
        [(x, y) for x in range(0, 50, 5) for y in range(0, 50, 5)],  # A local grid in km.
        [(x, y) for x in range(10, 30, 2) for y in range(18, 28, 2)],  # The same, all on land.
        [(500_000, 4_650_000)],
    ],
)
def test_swapped_or_projected_coordinates_give_no_place(points):
    assets = pd.DataFrame(points, columns=["lon", "lat"]).assign(
        taxonomy="W", number=1.0, value=1.0, occupants=1.0, country=""
    )
    with pytest.warns(FragilisWarning, match="The coordinates give no place"):
        assert exposure.testbed_from_exposure(Exposure("assets", assets)).place == Place()


@pytest.mark.parametrize("point", [(500_000, 4_650_000), (35.68, 139.69)])
def test_coordinates_out_of_range_are_left_out(read, point):
    with pytest.warns(FragilisWarning, match="swapped or projected"):
        found = read([point, point])
    assert found.assets[["lon", "lat"]].isna().all(axis=None)
    assert locate(found).place == Place()


def test_the_files_name_shows_up_swapped_coordinates(read):
    assets = read([NAIROBI[::-1]]).assets  # Near the coast of Spain.
    assert locate(Exposure("Homes_Kenya_2020.csv", assets)).place == Place()
    assert locate(Exposure("Homes_Kenya_2020.csv", read([LISBON]).assets)).countries == ("PT",)


def test_a_country_column_shows_up_swapped_coordinates(read):
    found = locate(read([NAIROBI[::-1]], country=["KE"]))
    assert found.place == Place(country="KE")
    assert "swapped" in found.doubts[0]


def test_a_column_that_the_coordinates_contradict_warns(read):
    with pytest.warns(FragilisWarning, match="gives Nepal, but the coordinates lie in Portugal"):
        testbed = exposure.testbed_from_exposure(read([LISBON], NAME_0=["Nepal"]))
    assert testbed.place == Place(country="NP")


def test_a_given_country_wins(read):
    found = read([KATHMANDU])
    with pytest.warns(FragilisWarning, match="India, as given, but the file gives Nepal"):
        assert exposure.testbed_from_exposure(found, country="India").place.country == "IN"
    assert exposure.testbed_from_exposure(found, country="npl").place.country == "NP"
    assert locate(found, Place(country="NP")).basis == "as given"
    assert locate(found, Place(city="Patan")).place == Place(city="Patan", country="NP")
    with pytest.raises(InvalidInputError, match="Nepal"):
        exposure.testbed_from_exposure(found, country="Nepall")


def test_european_exposures(mirror):
    codes = {"Austria": "AT", "Cyprus": "CY", "Montenegro": "ME", "Turkey": "TR"}
    for name, code in codes.items():
        found = read_exposure(next(mirror.glob(f"*/esrm20_exposure/*/*/*_{name}_Res.csv")))
        assert exposure.testbed_from_exposure(found).place == Place(country=code)
        assert locate(swapped(found)).place == Place()


def test_gems_exposures(mirror):
    paths = mirror.glob("gem/global_exposure_model/*/*/*/*.csv")
    found = {path.parent.name: locate(read_exposure(path)).place.country for path in paths}
    assert " ".join(found[name] for name in sorted(found)) == (
        "CL HT ID IR IT JP KE KG MX MA NP NZ PH TR"
    )


@pytest.mark.filterwarnings("default::catalog.errors.FragilisWarning")
def test_the_command_stores_the_place_and_how_it_was_found(read, tmp_path):
    def add(*options):
        words = ["testbed", "add", "homes", "--exposure", path, "--hazard", "flood", "--replace"]
        command = [sys.executable, "-c", "from fragilis.cli import main; main()", *words, *options]
        return subprocess.run([*command, "--catalog", file], capture_output=True, text=True)

    path, file = read([KATHMANDU]).name, tmp_path / "catalog.duckdb"
    assert "Place: NP" in (printed := add().stdout)
    assert "The place is Nepal, from the coordinates." in printed
    given = add("--country", "India")
    assert "Place: IN" in given.stdout
    assert "but the file gives Nepal" in given.stderr
