"""Geographical relevance: how near a model's home is to a testbed."""

from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from catalog.model import Model
from catalog.places import Place, Region, regions_of
from catalog.vocabulary import Level, fold
from scoring.assessment import Assessment


class Nearness(IntEnum):
    """Finer than the three levels, so that it can break ties between low ones."""

    ELSEWHERE = 0
    GENERAL = 1
    REGION = 2
    COUNTRY = 3
    CITY = 4


_LEVELS: dict[Nearness, Level] = {Nearness.CITY: "high", Nearness.COUNTRY: "medium"}
_WORLD = frozenset({"global", "world", "worldwide"})
# In the unit of `scoring.distance`. Practice abroad differs by nearly a vulnerability class.
_DISTANCES = dict(zip(Nearness, (0.9, 0.3, 0.15, 0.002, 0.0), strict=True))


class Remoteness(NamedTuple):
    """What its place adds to a model's distance. `doubt` is empty if it was made for the place."""

    distance: float
    doubt: str = ""


@lru_cache(maxsize=4096)
def remoteness(region: Region, place: Place) -> Remoteness:
    nearness = geography(region, place)[0]
    doubt = ""
    if nearness == Nearness.ELSEWHERE:
        doubt = f"made for {region.with_country_names()}"
    elif nearness == Nearness.GENERAL and not _WORLD.intersection(map(fold, region.regions)):
        known = f"made for {region.with_country_names()}, and the assets' place is not known"
        doubt = known if str(region) else "it states no place"
    return Remoteness(_DISTANCES[nearness], doubt)


def place_doubt(model: Model, place: Place) -> str:
    """A global model fits anywhere, but not the few that a bundled report took for its testbed."""
    doubt = remoteness(model.region, place).doubt
    if not doubt and model.bundled and geography(model.region, place)[0] == Nearness.GENERAL:
        return "a global model, as picked for another place"
    return doubt


@lru_cache(maxsize=4096)
def geography(region: Region, place: Place) -> tuple[Nearness, Assessment]:
    """High for the testbed's city, medium for its country, otherwise low (MEDiate Table 3-1)."""
    nearness, reason = _nearness(region, place)
    return nearness, Assessment(_LEVELS.get(nearness, "low"), "computed", reason)


def _nearness(region: Region, place: Place) -> tuple[Nearness, str]:
    abroad = bool(place.country and region.countries and place.country not in region.countries)
    regions = [fold(name) for name in region.regions]
    if place.city and fold(place.city) in map(fold, region.cities) and not abroad:
        return Nearness.CITY, f"Made for {place.city}."
    if place.country in region.countries:
        return Nearness.COUNTRY, f"Made for {region}: the testbed's country, but not its city."
    if not str(region):
        return Nearness.GENERAL, "The model states no region."
    if not str(place):
        return Nearness.GENERAL, f"Made for {region}; the testbed states no place."
    if region.cities or region.countries:
        return Nearness.ELSEWHERE, f"Made for {region}, not for {place}."
    if place.region and fold(place.region) in regions:
        return Nearness.REGION, f"Made for {place.region} as a whole."
    if place.country and regions_of(place.country).intersection(regions):
        return Nearness.REGION, f"Made for {region}, which holds the testbed's country."
    if _WORLD.intersection(regions):
        return Nearness.GENERAL, "Made for the whole world."
    return Nearness.ELSEWHERE, f"Made for {region}; the testbed is {place}."
