"""The classes of an exposure file, as a testbed to select for."""

from dataclasses import dataclass

from catalog.exposure import Exposure, testbed_from_exposure
from catalog.testbed import AssetClass, Testbed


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
    twins = _twins(own.classes, area) if area else {}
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


def _twins(classes: tuple[AssetClass, ...], area: Testbed) -> dict[str, AssetClass]:
    """Matches by name, or by taxonomy in any dialect where that leaves one class."""
    by_name = {asset.name: asset for asset in area.classes}
    by_taxonomy: dict[str, dict[str, AssetClass]] = {}
    for asset in area.classes:
        for spelling in (asset, asset.replace(taxonomy="")):
            by_taxonomy.setdefault(spelling.parsed_taxonomy.canonical, {})[asset.name] = asset
    twins = {}
    for asset in classes:
        same = list(by_taxonomy.get(asset.parsed_taxonomy.canonical, {}).values())
        if twin := by_name.get(asset.name) or (same[0] if len(same) == 1 else None):
            twins[asset.name] = twin
    return twins
