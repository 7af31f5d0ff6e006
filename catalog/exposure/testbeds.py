"""A testbed whose classes are those of an exposure file."""

import math
import warnings
from collections.abc import Sequence
from pathlib import Path

from catalog.errors import FragilisWarning, InvalidInputError
from catalog.exposure.inventory import Exposure
from catalog.exposure.location import locate
from catalog.exposure.reader import read_exposure
from catalog.places import Place
from catalog.testbed import AssetClass, Testbed
from catalog.vocabulary import slug, term


def testbed_from_exposure(
    exposure: Exposure | str | Path,
    *,
    id: str | None = None,
    hazards: Sequence[str] = ("earthquake",),
    title: str = "",
    place: Place | None = None,
    country: str | None = None,
    asset_type: str = "building",
    min_share: float = 0.0,
) -> Testbed:
    """One class for each distinct string, with its share of all the file's buildings.

    Classes below `min_share` (a fraction) are left out, and a note says how much they hold.
    The id defaults to the file's name. The place is that of the file's country column, or else of
    its coordinates, and a note says which. A given `country` wins, with a warning if they differ.
    """
    if not isinstance(exposure, Exposure):
        exposure = read_exposure(exposure)
    file = Path(exposure.name.partition(", sheet ")[0])
    classes = exposure.classes(term(asset_type))
    small = classes["building_share"] < min_share
    if small.all() or not 0 <= min_share <= 1:
        raise InvalidInputError(
            f"min_share must be a fraction from 0 to {classes['building_share'].max():.3g}, the "
            f"share of the largest class in {file.name}, not {min_share}."
        )
    notes = [f"Classes from {file.name}.", *exposure.notes]
    if small.any():
        left = classes["building_share"][small].sum()
        notes.append(f"Left out: {small.sum()} small class(es), {left:.1%} of the buildings.")
    location = locate(exposure, (place or Place()).replace(country=country) if country else place)
    for doubt in location.doubts:
        warnings.warn(f"{file.name}: {doubt}", FragilisWarning, stacklevel=2)
    assets = tuple(
        AssetClass(
            name=row["taxonomy"],
            asset_type=asset_type,
            share=_given(row["building_share"]),
            count=row["buildings"],
            value=_given(row["value"]),
        )
        for row in classes[~small].to_dict("records")
    )
    return Testbed(
        id=id or slug(file.stem)[:160] or "exposure",
        title=title or file.stem,
        place=location.place,
        hazards=(hazards,) if isinstance(hazards, str) else tuple(hazards),
        classes=assets,
        notes=(notes[0], *location.notes, *location.doubts, *notes[1:]),
    )


def _given(number: float) -> float | None:
    return None if math.isnan(number) else number
