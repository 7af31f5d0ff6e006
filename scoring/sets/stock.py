"""The classes of an exposure file, as a testbed to select for."""

from collections.abc import Iterable
from dataclasses import dataclass

from catalog.exposure import Exposure, testbed_from_exposure
from catalog.places import Place
from catalog.taxonomy import parse
from catalog.testbed import AssetClass, Testbed
from catalog.vocabulary import term


@dataclass(frozen=True)
class Stock:
    """`testbed` has the file's classes, spelled as in the file.

    `twins` gives the class of the user's testbed that a string stands for: it gets that class's
    model. `others` holds the remaining strings, to be ranked against the whole library.
    """

    testbed: Testbed
    twins: dict[str, str]
    others: Testbed | None


def stock_of(
    exposure: Exposure, area: Testbed | None, hazard: str | None, country: str | None = None
) -> Stock:
    """`area` lends its place, hazards, weights and choices. `country` overrules the file's."""
    hazards = [hazard] if hazard else area.hazards if area else ["earthquake"]
    place = area.place if area else None
    own = testbed_from_exposure(exposure, hazards=hazards, place=place, country=country)
    twins = twins_in(area, (asset.name for asset in own.classes)) if area else {}
    rest = [asset for asset in own.classes if asset.name not in twins]
    own = own.replace(notes=[*own.notes, *_not_understood(rest)])
    if area is None:
        # Ratings belong to a testbed by its id, which a file's name must not claim by chance.
        own = own.replace(
            id=f"exposure-{own.id.removeprefix('exposure').strip('-')}"[:160].strip("-")
        )
        return Stock(own, {}, own)
    sized = ("name", "share", "count", "value")
    classes = [
        twins[asset.name].replace(**{name: getattr(asset, name) for name in sized})
        if asset.name in twins
        else asset
        for asset in own.classes
    ]
    whole = own.replace(
        id=f"{area.id}-{own.id}"[:160],
        title=f"{area.title or area.id}, {own.title}",
        classes=classes,
        criteria=area.criteria,
        weights=area.weights,
    )
    others = area.replace(classes=rest, place=own.place, pins=(), shortlist=()) if rest else None
    return Stock(whole, {name: twin.name for name, twin in twins.items()}, others)


def _not_understood(classes: list[AssetClass]) -> list[str]:
    """A note, since a string that was read in part is ranked as a vaguer class than it is."""
    names = [asset.name for asset in classes if asset.parsed_taxonomy.unrecognised]
    if not names:
        return []
    return [
        f"All or part of {len(names)} string(s) is no known taxonomy code: "
        f"{', '.join(names[:10])}{' and more' * bool(names[10:])}. Check their matches, or spell "
        "them in the GEM taxonomy."
    ]


def twins_in(area: Testbed, strings: Iterable[str]) -> dict[str, AssetClass]:
    """Matches by name, or else by its spelling or taxonomy in any dialect if one class has that."""
    known: dict[tuple[str, str], dict[str, AssetClass]] = {}
    for asset in area.classes:
        taxonomies = (one.parsed_taxonomy.canonical for one in (asset, asset.replace(taxonomy="")))
        keys = [("name", asset.name), ("term", term(asset.name))]
        for key in (*keys, *((asset.asset_type, taxonomy) for taxonomy in taxonomies)):
            known.setdefault(key, {})[asset.name] = asset
    types, twins = dict.fromkeys(asset.asset_type for asset in area.classes), {}
    for text in strings:
        keys = [("name", text), ("term", term(text))]
        keys += [(asset_type, parse(text, asset_type).canonical) for asset_type in types]
        if same := next((known[key] for key in keys if len(known.get(key, ())) == 1), None):
            (twins[text],) = same.values()
    return twins


def in_country(area: Testbed, country: str) -> Testbed:
    """A testbed's city and region do not move with it to another country."""
    place = Place(country=country)
    if area.place.country in (None, place.country):
        place = area.place.replace(country=country)
    return area.replace(place=place)
