"""Which libraries there are, which suit a place, and what may be asked of each."""

import csv
import re

import pytest

from catalog.cache import cache_folder
from catalog.libraries import Wanted, esrm20, gem, suiting
from catalog.libraries.pins import pinned_files
from catalog.places import Place
from fragilis.operations.importing import require_library


@pytest.mark.parametrize(
    ("place", "hazards", "expected"),
    [
        ({"country": "NP"}, ["earthquake", "flood"], ["gem --country NP"]),
        ({"country": "NP"}, ["flood"], []),
        ({"country": "Turkey"}, ["Earthquake"], ["esrm20", "gem --country TR"]),
        ({"country": "CY"}, ["earthquake"], ["esrm20", "gem --country CY"]),
        ({"country": "IS"}, ["earthquake"], ["esrm20", "gem --country IS"]),
        ({"country": "UA", "region": "Europe"}, ["earthquake"], ["gem --country UA", "esrm20"]),
        ({"country": "MQ", "region": "Europe"}, ["earthquake"], ["gem --country MQ"]),
        ({"country": "SM"}, ["earthquake"], ["esrm20"]),
        ({"region": "europe"}, ["earthquake"], ["esrm20"]),
        ({"region": "Balkans"}, ["earthquake"], ["esrm20"]),
        ({"region": "Mediterranean"}, ["earthquake"], []),
        ({"country": "AQ"}, ["earthquake"], []),
        ({}, ["earthquake"], []),
        ({"country": "US"}, ["earthquake"], ["gem --country US", "hazus --hazard earthquake"]),
        ({"country": "US"}, ["wind", "tsunami"], ["hazus --hazard wind"]),
    ],
)
def test_the_libraries_that_suit_a_place(place, hazards, expected):
    commands = [wanted.command for wanted in suiting(Place(**place), hazards)]
    assert commands == [f"fragilis import --library {words}" for words in expected]


def test_a_wanted_library_states_its_licence():
    assert suiting(Place(country="Nepal"), ["earthquake"]) == [
        Wanted("gem", "NP", "CC BY-NC-SA 4.0", "fragilis import --library gem --country NP")
    ]


def test_every_country_has_its_five_files():
    assert len(gem.countries()) == 215
    assert len(esrm20.COUNTRIES & gem.countries().keys()) == 44
    for code, files in gem.countries().items():
        mapping, losses = gem._files(code)
        assert mapping.name.startswith("taxonomy_mapping") and len(losses) == 4
        assert len({file.path.rpartition("/")[0] for file in files}) == 1
        assert all(re.fullmatch("[0-9a-f]{64}", file.sha256) for file in files)
    folders = {code: gem.countries()[code][0].path.split("/")[1] for code in ("CG", "NE", "KR")}
    assert folders == {"CG": "Congo", "NE": "Niger", "KR": "South_Korea"}


def test_the_pins_are_the_checksums_of_the_mirror(mirror):
    if not (table := mirror / "checksums.csv").exists():
        pytest.skip("this mirror has no table of checksums")
    listed = {
        ("{repository}/{commit}/{path}".format(**row), int(row["bytes"]), row["sha256"])
        for row in csv.DictReader(table.read_text().splitlines())
        if row["repository"].startswith("gem/")
    }
    assert {(f.address, f.size, f.sha256) for f in pinned_files("gem", gem.ORIGIN)} == listed


def test_the_list_downloads_nothing(cat, cli):
    rows = {row["name"]: row for row in cli("libraries", "--json").json()}
    assert list(rows) == ["esrm20", "gem", "hazus", "fema-p58"]
    assert all(row[key] for row in rows.values() for key in ("place", "hazards", "size", "licence"))
    assert [row["held"] for row in rows.values()] == [[]] * 4
    assert "CC BY-NC-SA 4.0" in cli("libraries").out
    assert not cache_folder().exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--library esrm", "Did you mean 'esrm20'"),
        ("--library gem", "comes by country"),
        ("--library gem --country Nepall", "Unknown country 'Nepall'. Nearest: Nepal"),
        ("--library gem --country AQ", "no functions for Antarctica"),
        ("--library gem --country NP --im PGA", "--im is for esrm20"),
        ("--library gem --country NP --hazard flood", "Unknown hazard of gem"),
        ("--library esrm20 --country IT", "--country is for gem"),
        ("--library esrm20 --im SA(0.5)", "Choose from: PGA, SA(0.3), SA(0.6), SA(1.0)"),
        ("--library esrm20 --im PGV", "Choose from: PGA, SA(0.3), SA(0.6), SA(1.0)"),
        ("--library esrm20 --licence CC0", "no option but"),
        ("--library esrm20", "esrm20 was not imported. The mirror"),
    ],
)
def test_a_request_that_cannot_be_met_stores_nothing(cat, cli, own_mirror, arguments, cause):
    before = cat.path.read_bytes()
    outcome = cli("import", *arguments.split())
    assert (outcome.code, outcome.out) == (1, "") and cause in outcome.err
    assert cat.path.read_bytes() == before


def test_hazus_is_required_one_hazard_at_a_time(cat):
    _, wanted = suiting(Place(country="US"), ["earthquake"])
    assert [require_library(cat, wanted), require_library(cat, wanted)] == [True, False]
    assert cat.libraries().set_index("name").held["hazus"] == ["earthquake"]
