"""The column that names an exposure's countries, and whether it might hold provinces instead."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import pycountry

from catalog.countries import find_country
from catalog.files import Table, column_key
from catalog.files.numbers import BLANKS

_TWO_LETTER_HEADERS = ("iso2", "iso_a2", "iso_alpha2", "country_iso2", "iso3166_1_alpha2")
#: As GEM, GADM, Natural Earth and the UN head it, the preferred one first.
COUNTRY_HEADERS = (
    *("country", "name_0", "country_name", "adm0_name", "adm0_en", "admin0", "adm0", "nation"),
    *("id_0", "gid_0", "iso3", "iso_a3", "iso_alpha3", "adm0_a3", "country_iso3", "iso3_code"),
    *_TWO_LETTER_HEADERS,
    *("iso", "iso_code", "country_iso", "country_code", "cntr_code", "cntr_id", "adm0_pcode"),
)
_KEYS = [column_key(name) for name in COUNTRY_HEADERS]


def is_country_header(name: str) -> bool:
    return column_key(name) in _KEYS


def country_column(table: Table) -> int | None:
    """The position of the column that names countries most surely."""
    keys = [column_key(name) for name in table.columns]

    def doubt(at: int) -> tuple[bool, bool, int]:
        names = set(table.text(at, blank=True))
        return not codes_of(names), may_be_provinces(names, keys[at]), _KEYS.index(keys[at])

    found = [at for at, key in enumerate(keys) if key in _KEYS]
    return min(found, key=doubt) if len(found) > 1 else next(iter(found), None)


def codes_of(names: Iterable[str]) -> tuple[str, ...]:
    """The countries named. One name that is no country's means that the rest may not be."""
    codes = set()
    for name in _filled(names):
        if not (code := find_country(name)):
            return ()
        codes.add(code)
    return tuple(sorted(codes))


def are_short_or_shared(names: Iterable[str]) -> bool:
    """Whether each is a code of two letters, as many provinces have, or is Georgia."""
    return all(len(name) == 2 or name.casefold() == "georgia" for name in _filled(names))


def may_be_provinces(names: Collection[str], header: str, currency: str | None = None) -> bool:
    """Whether these are as well one state of the US, or several provinces of any one country."""
    if not are_short_or_shared(names) or column_key(header) in map(column_key, _TWO_LETTER_HEADERS):
        return False
    codes = {name.upper().replace("GEORGIA", "GA") for name in _filled(names)}
    provinces = defaultdict(set)
    for province in pycountry.subdivisions:
        provinces[province.code[:2]].add(province.code[3:])
    if len(codes) == 1:
        return codes <= provinces["US"] and (currency or "USD").upper() in ("USD", "$")
    return any(codes <= own for own in provinces.values())


def _filled(names: Iterable[str]) -> list[str]:
    """NA is taken as a gap, although it is Namibia's code too."""
    return [name for name in names if name.casefold() not in BLANKS]
