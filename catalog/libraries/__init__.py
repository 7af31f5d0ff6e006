"""Libraries of models that are brought in on demand. A new one is a module and a line here."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from catalog.errors import InvalidInputError
from catalog.libraries import esrm20, gem, simcenter
from catalog.libraries.library import Library, Part
from catalog.naming import chosen_name
from catalog.places import Place, country_code, regions_of
from catalog.vocabulary import choose, fold, term

LIBRARIES = {
    library.name: library
    for library in (esrm20.LIBRARY, gem.LIBRARY, simcenter.HAZUS, simcenter.FEMA_P58)
}


class Wanted(NamedTuple):
    """A library, or its part for one `country` or `hazard`, and the command that imports it."""

    name: str
    country: str | None
    licence: str
    command: str
    hazard: str | None = None


def command(name: str, country: str | None = None, hazard: str | None = None) -> str:
    options = {"--library": name, "--country": country, "--hazard": hazard}
    return "fragilis import " + " ".join(f"{k} {value}" for k, value in options.items() if value)


def suiting(place: Place, hazards: Iterable[str]) -> list[Wanted]:
    """The libraries that were made for a place and any of these hazards, best first.

    In a part of Europe that ESRM20 leaves out, such as Ukraine, the country's own comes first.
    """
    asked = list(dict.fromkeys(map(term, hazards)))
    found: list[tuple[Library, str | None, str | None]] = []
    if "earthquake" in asked:
        if place.country in gem.countries():
            found.append((gem.LIBRARY, place.country, None))
        if place.country in esrm20.COUNTRIES:
            found.insert(0, (esrm20.LIBRARY, None, None))
        elif _is_european(place):
            found.append((esrm20.LIBRARY, None, None))
    if place.country == "US":
        found += [(simcenter.HAZUS, None, h) for h in asked if h in simcenter.HAZUS.hazards]
    return [
        Wanted(library.name, code, library.licence, command(library.name, code, hazard), hazard)
        for library, code, hazard in found
    ]


def _is_european(place: Place) -> bool:
    """Whether its country is in Europe or, without one, all of its region is."""
    if place.country:
        return "europe" in regions_of(place.country)
    region = fold(place.region or "")
    members = [code for code in gem.countries() if region in regions_of(code)]
    return bool(members) and all("europe" in regions_of(code) for code in members)


def asked_for(
    name: str, hazard: str | None, countries: Sequence[str], im: str | None
) -> tuple[Library, list[Part]]:
    """The library that a user names, and its parts. An option that it would ignore is refused."""
    library = LIBRARIES[choose("library", name, LIBRARIES)]
    for option, given in (("country", bool(countries)), ("im", im is not None)):
        if given and option not in library.takes:
            taker = next(other for other in LIBRARIES.values() if option in other.takes)
            raise InvalidInputError(f"--{option} is for {taker.name}; {library.name} takes none.")
    if "country" in library.takes and not countries:
        raise InvalidInputError(
            f"{library.name} comes by country. Name one: `{command(library.name, 'Nepal')}`."
        )
    hazard = chosen_name(f"hazard of {library.name}", hazard, library.hazards) if hazard else None
    codes = dict.fromkeys(map(country_code, countries))
    return library, [Part(hazard, code, im) for code in codes] or [Part(hazard, None, im)]
