"""Countries and parts of the world, against ISO 3166 and the UN's M49 standard."""

import pycountry
import pytest

from catalog.errors import NotFoundError
from catalog.places import country_code, regions_of
from catalog.world import region_holding

CONTINENTS = {"africa", "americas", "antarctica", "asia", "europe", "oceania"}


def test_every_country_keeps_its_names_and_lies_on_a_continent():
    for country in pycountry.countries:
        names = [country.name, country.name.replace(" ", "_"), country.alpha_3, country.numeric]
        assert {country_code(name) for name in names} == {country.alpha_2}
        assert regions_of(country.alpha_2) & CONTINENTS, country.name


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("TR", "Türkiye|Turkiye|TURKEY|tur"),
        ("IR", "Iran|Iran (Islamic Republic of)"),
        ("KR", "South_Korea|Republic of Korea"),
        ("CI", "Ivory_Coast|Cote d’Ivoire"),
        ("CZ", "Czech Republic|Czechia"),
        ("CD", "Democratic_Republic_of_the_Congo|DR Congo"),
        ("CG", "Congo|Republic of Congo"),
        ("KN", "St. Kitts & Nevis"),
        ("GW", "Guinea_Bissau"),
        ("XK", "XKX|Kosovo|xk"),
        ("NA", "NA"),
    ],
)
def test_names_that_files_hold(code, names):
    assert {country_code(name) for name in names.split("|")} == {code}


@pytest.mark.parametrize("text", ["Korea", "Virgin Islands", "Austrlia", "N/A", "n.a.", "", "the"])
def test_no_country_is_guessed(text):
    with pytest.raises(NotFoundError):
        country_code(text)


@pytest.mark.parametrize(
    ("code", "inside", "outside"),
    [
        ("NP", {"asia", "south asia", "southern asia", "south_asia"}, {"europe", "global"}),
        ("TR", {"europe", "asia", "middle east", "mediterranean"}, {"africa"}),
        ("CY", {"europe", "western asia"}, {"balkans"}),
        ("RU", {"europe", "asia"}, {"middle east"}),
        ("XK", {"europe", "balkans"}, {"asia"}),
        ("MX", {"north america", "central america", "latin america"}, {"south america"}),
        ("HT", {"caribbean", "latin america", "americas"}, {"north america"}),
    ],
)
def test_regions_of(code, inside, outside):
    assert inside <= regions_of(code) and not outside & regions_of(code)


def test_the_smallest_region_that_holds_several_countries():
    assert region_holding(["NP", "IN"]) == "South Asia"
    assert region_holding(["NP", "JP"]) == "Asia"
    assert region_holding(["ES", "PT"]) == region_holding(["GR", "TR"]) == "Europe"
    assert region_holding(["NP", "CL"]) is None
