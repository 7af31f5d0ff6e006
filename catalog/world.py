"""The parts of the world, and the countries that each holds.

The subregions are those of the UN's M49 standard. A country that is customarily counted in two
parts, as GEM and ESRM20 count Turkey and Cyprus in Europe, is in both. North America is Canada,
the United States and Mexico with their northern islands, since risk modellers treat Central
America and the Caribbean apart from it. The world as a whole is no part.
"""

from collections.abc import Iterable
from functools import cache

from catalog.vocabulary import fold

# The first name is the one shown. A member is a country's code, or a part listed earlier.
_PARTS: dict[str, str] = {
    "North Africa, Northern Africa": "DZ EG EH LY MA SD TN",
    "East Africa, Eastern Africa": (
        "BI DJ ER ET IO KE KM MG MU MW MZ RE RW SC SO SS TF TZ UG YT ZM ZW"
    ),
    "Central Africa, Middle Africa": "AO CD CF CG CM GA GQ ST TD",
    "Southern Africa": "BW LS NA SZ ZA AO MW MZ ZM ZW",
    "West Africa, Western Africa": "BF BJ CI CV GH GM GN GW LR ML MR NE NG SH SL SN TG",
    "Sub-Saharan Africa": "East_Africa Central_Africa Southern_Africa West_Africa SD",
    "Africa": "North_Africa Sub-Saharan_Africa",
    "Caribbean, West Indies": (
        "AG AI AW BB BL BQ BS CU CW DM DO GD GP HT JM KN KY LC MF MQ MS PR SX TC TT VC VG VI"
    ),
    "Central America": "BZ CR GT HN MX NI PA SV",
    "South America": "AR BO BR BV CL CO EC FK GF GS GY PE PY SR UY VE",
    "Andes, Andean region": "AR BO CL CO EC PE VE",
    "Northern America": "BM CA GL PM US",
    "North America": "Northern_America MX",
    "Central America and the Caribbean, Caribbean and Central America, Caribbean Central America": (
        "Caribbean Central_America"
    ),
    "Central and South America, South and Central America": "Central_America South_America",
    "Latin America": "Central_America South_America BL CU DO GP HT MF MQ PR",
    "Latin America and the Caribbean": "Latin_America Caribbean",
    "Americas": "North_America Latin_America Caribbean",
    "Central Asia": "KG KZ TJ TM UZ",
    "East Asia, Eastern Asia": "CN HK JP KP KR MN MO TW",
    "North Asia, Northern Asia": "MN RU",
    "South Asia, Southern Asia": "AF BD BT IN IR LK MV NP PK",
    "Southeast Asia, South-eastern Asia, Southeastern Asia, South-east Asia": (
        "BN ID KH LA MM MY PH SG TH TL VN"
    ),
    "Caucasus": "AM AZ GE",
    "West Asia, Western Asia": "Caucasus AE BH CY IL IQ IR JO KW LB OM PS QA SA SY TR YE",
    "Middle East, Near East": "West_Asia EG",
    "Middle East and North Africa, MENA": "Middle_East North_Africa",
    "Asia": "Central_Asia East_Asia North_Asia South_Asia Southeast_Asia West_Asia",
    "Scandinavia, Nordic countries": "AX DK FI FO IS NO SE SJ",
    "Baltic states, Baltics": "EE LT LV",
    "Balkans, Southeast Europe, South-eastern Europe, Southeastern Europe, South-east Europe": (
        "AL BA BG GR HR ME MK RO RS SI TR XK"
    ),
    "Iberia, Iberian Peninsula": "AD ES GI PT",
    "Central Europe": "AT CH CZ DE HR HU LI PL SI SK",
    "Northern Europe, North Europe": "Scandinavia Baltic_states GB GG IE IM JE",
    "Eastern Europe, East Europe": "BG BY CZ HU MD PL RO RU SK UA",
    "Southern Europe, South Europe": "Iberia AL BA CY GR HR IT ME MK MT RS SI SM TR VA XK",
    "Western Europe, West Europe": "AT BE CH DE FR GB GG IE IM JE LI LU MC NL",
    "Europe": "Northern_Europe Eastern_Europe Southern_Europe Western_Europe",
    "Mediterranean": "AL BA CY DZ EG ES FR GI GR HR IL IT LB LY MA MC ME MT PS SI SM SY TN TR VA",
    "Euro-Mediterranean": "Europe Mediterranean",
    "Australia and New Zealand, Australasia": "AU CC CX HM NF NZ",
    "Melanesia": "FJ NC PG SB VU",
    "Micronesia": "FM GU KI MH MP NR PW UM",
    "Polynesia": "AS CK NU PF PN TK TO TV WF WS",
    "Pacific Islands": "Melanesia Micronesia Polynesia",
    "Oceania": "Australia_and_New_Zealand Pacific_Islands",
    "Antarctica": "AQ",
}


def regions_of(country_code: str) -> frozenset[str]:
    """The folded names, with synonyms, of every part of the world that holds a country.

    `global` is not among them, and a code that is no country's has none.
    """
    return _regions_by_country().get(country_code.upper(), frozenset())


def region_holding(country_codes: Iterable[str]) -> str | None:
    """The smallest part of the world that holds all these countries; Europe if that does."""
    wanted = set(country_codes)
    sizes = {name: len(held) for name, held in _members().items() if wanted <= held}
    return "Europe" if "Europe" in sizes else min(sizes, key=sizes.__getitem__, default=None)


def region_named(text: str) -> str | None:
    """The usual name of a part of the world: `south-eastern asia` gives `Southeast Asia`."""
    return _usual_names().get(fold(text.strip()))


@cache
def _members() -> dict[str, frozenset[str]]:
    parts: dict[str, frozenset[str]] = {}
    for names, listed in _PARTS.items():
        held = ({one} if one.isupper() else parts[one.replace("_", " ")] for one in listed.split())
        parts[names.partition(", ")[0]] = frozenset().union(*held)
    return parts


@cache
def _usual_names() -> dict[str, str]:
    return {
        fold(spelling): names.partition(", ")[0]
        for names in _PARTS
        for name in names.split(", ")
        for spelling in (
            name,
            name.replace("-", " "),
            name.replace(" ", "_"),
            name.replace(" and ", " & "),
        )
    }


@cache
def _regions_by_country() -> dict[str, frozenset[str]]:
    found: dict[str, set[str]] = {}
    for spelling, name in _usual_names().items():
        for code in _members()[name]:
            found.setdefault(code, set()).add(spelling)
    return {code: frozenset(names) for code, names in found.items()}
