"""Countries by any name or code that files give them. No name is guessed from a likeness."""

import re
from functools import cache

from catalog.errors import unknown
from catalog.vocabulary import fold

# Codes in use beside those of ISO 3166: the European Union's, and Kosovo's.
_OTHER_CODES = {"uk": "GB", "el": "GR", "xk": "XK", "xkx": "XK", "xko": "XK", "kos": "XK"}
# A name that two countries share, such as Korea or Virgin Islands, is left out.
_OTHER_NAMES = {
    "AE": "UAE",
    "AX": "Aland",
    "BA": "Bosnia, Bosnia-Herzegovina",
    "BN": "Brunei",
    "BQ": "Caribbean Netherlands",
    "CC": "Cocos Islands",
    "CD": "Democratic Republic of the Congo, DR Congo, DRC, Congo-Kinshasa, Congo Dem. Rep.",
    "CG": "Congo-Brazzaville, Congo Rep.",
    "CI": "Ivory Coast",
    "CV": "Cape Verde",
    "EG": "Egypt Arab Rep.",
    "FK": "Falkland Islands",
    "FM": "Micronesia",
    "FO": "Faeroe Islands",
    "GB": "U.K., Great Britain, Britain, England, Scotland, Wales, Northern Ireland",
    "HK": "Hong Kong SAR",
    "IE": "Republic of Ireland",
    "IR": "Iran Islamic Rep.",
    "KR": "Republic of Korea, Korea Rep.",
    "LA": "Lao PDR",
    "MF": "Saint Martin",
    "MK": "Macedonia, Republic of Macedonia, FYROM, Former Yugoslav Republic of Macedonia",
    "MM": "Burma",
    "MO": "Macau",
    "NL": "Holland",
    "PN": "Pitcairn Islands",
    "PS": "Palestine, State of Palestine, Palestinian Territories, West Bank and Gaza",
    "RU": "Russia",
    "SH": "Saint Helena",
    "SX": "Sint Maarten",
    "SZ": "Swaziland",
    "TL": "East Timor",
    "TR": "Turkey, Republic of Turkey",
    "US": "U.S., U.S.A.",
    "VA": "Vatican, Vatican City, Holy See",
    "VI": "US Virgin Islands, U.S. Virgin Islands, United States Virgin Islands",
    "XK": "Kosovo, Republic of Kosovo",
}
_WORDS = {"&": "and", "st": "saint", "the": ""}


def country_code(text: str) -> str:
    """The ISO 3166 two-letter code of a country given by name or code."""
    import pycountry

    if code := find_country(text):
        return code
    try:
        return pycountry.countries.lookup(text.strip()).alpha_2  # By its numeric code.
    except LookupError:
        raise unknown("country", text, (known.name for known in pycountry.countries)) from None


def find_country(text: str) -> str | None:
    """As `country_code`, with None for any other text. A number is no country."""
    import pycountry

    code = text.strip()
    country = pycountry.countries.get(alpha_2=code) or pycountry.countries.get(alpha_3=code)
    return country.alpha_2 if country else _OTHER_CODES.get(code.lower()) or country_named(text)


def country_name(code: str) -> str:
    """The everyday name of the country with this two-letter code."""
    import pycountry

    if country := pycountry.countries.get(alpha_2=code):
        return getattr(country, "common_name", country.name)
    return _OTHER_NAMES.get(code, code).partition(", ")[0]


def country_named(text: str) -> str | None:
    """The code of a country given by its whole name, whatever the accents and punctuation."""
    return _codes_by_name().get(_key(text))


def _key(name: str) -> str:
    return "".join(_WORDS.get(word, word) for word in re.findall(r"[^\W_]+|&", fold(name)))


@cache
def _codes_by_name() -> dict[str, str]:
    import pycountry

    iso = {
        _key(name): country.alpha_2
        for country in pycountry.countries
        for field in ("name", "official_name", "common_name")
        if (name := getattr(country, field, None))
    }
    return iso | {_key(n): code for code, names in _OTHER_NAMES.items() for n in names.split(", ")}
