"""Where an exposure is: as the user says, or else as its country column or its coordinates do."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from catalog.countries import country_name, country_named
from catalog.exposure.coordinates import Spread, spread_of
from catalog.exposure.country_columns import are_short_or_shared, codes_of, may_be_provinces
from catalog.exposure.inventory import Exposure
from catalog.places import Place
from catalog.world import region_holding


@dataclass(frozen=True)
class Location:
    """`basis` says how the place was found, in words that can follow its name.

    It is `as given`, `from the column NAME_0` or `from the coordinates`, and empty where there
    is no place. `countries` has several codes where the place is the region that holds them.
    `doubts` are sentences that the user should see; `notes` are for the record.
    """

    place: Place
    basis: str = ""
    countries: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


def locate(exposure: Exposure, given: Place | None = None) -> Location:
    """The place of an exposure. What is `given` stands, and the file fills in its country."""
    given = given or Place()
    own = _own_location(exposure, given.country)
    if given.country:
        doubts = own.doubts
        if own.countries and given.country not in own.countries:
            doubts += (
                f"The country is {country_name(given.country)}, as given, but the file gives "
                f"{_listed(own.countries)}, {own.basis}.",
            )
        return Location(given, "as given", (given.country,), doubts=doubts)
    place = given.replace(country=own.place.country, region=given.region or own.place.region)
    basis = own.basis if place != given else "as given" if str(given) else ""
    return Location(place, basis, own.countries, own.notes, own.doubts)


def _own_location(exposure: Exposure, given: str | None) -> Location:
    names, column = exposure.countries, exposure.country_column or "country"
    codes = codes_of(names)
    spread = spread_of(exposure.assets, [*codes, given or "", *_named_in_title(exposure)])
    doubts = [f"The coordinates give no place: {spread.fault}."] if spread.fault else []
    if codes and not set(codes) & set(spread.countries):
        if spread.countries and not are_short_or_shared(names):
            doubts.append(
                f"The column {column} gives {_listed(codes)}, but the coordinates lie in "
                f"{_listed(spread.countries)}. Check both."
            )
        elif spread.countries or may_be_provinces(names, column, exposure.currency):
            codes = ()
    elif len(codes) > 1 and len(spread.shares) == 1 and may_be_provinces(names, column):
        codes = ()
    if codes:
        return _location(codes, f"from the column {column}", [], doubts)
    notes = []
    if names:
        shown = ", ".join(name[:30] for name in names[:4]) + ", …" * (len(names) > 4)
        notes.append(f"The column {column} is not used, since it may not hold countries: {shown}.")
    return _location(spread.countries, "from the coordinates", notes + _strays(spread), doubts)


def _named_in_title(exposure: Exposure) -> list[str]:
    """The file's name gives no place, but tells which way round its coordinates are meant."""
    words = re.findall(r"[^\W\d_]+", PurePath(exposure.name).name)
    runs = (" ".join(words[at : at + size]) for size in (1, 2, 3) for at in range(len(words)))
    return [code for run in runs if (code := country_named(run))]


def _location(codes: tuple[str, ...], basis: str, notes: list[str], doubts: list[str]) -> Location:
    if not codes:
        return Location(Place(), "", (), tuple(notes), tuple(doubts))
    if len(codes) == 1:
        place, note = Place(country=codes[0]), f"The place is {_listed(codes)}, {basis}."
    else:
        place = Place(region=region_holding(codes))
        outcome = f"The place is {place.region}" if place.region else "There is no one place"
        note = (
            f"{outcome}: the assets are in {_listed(codes)}, {basis}. "
            "Split the file to get each country's own models."
        )
    return Location(place, basis, codes, (note, *notes), tuple(doubts))


def _strays(spread: Spread) -> list[str]:
    others = [code for code in spread.shares if code not in spread.countries]
    share = sum(spread.shares[code] for code in others)
    return [f"{100 * share:.2g}% of the buildings lie in {_listed(others)}."] if others else []


def _listed(codes: Sequence[str]) -> str:
    names = [country_name(code) for code in codes[:5]]
    *first, last = names + [f"{len(codes) - 5} more"] * (len(codes) > 5)
    return f"{', '.join(first)} and {last}" if first else last
