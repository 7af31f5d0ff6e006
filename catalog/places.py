"""Where a testbed is, and where a model applies."""

from typing import Annotated

from pydantic import AfterValidator

from catalog.countries import country_code as country_code
from catalog.errors import NotFoundError
from catalog.frozen import Frozen, Name
from catalog.world import regions_of as regions_of


def _checked_country(text: str) -> str:
    try:
        return country_code(text)
    except NotFoundError as error:
        raise ValueError(str(error)) from None


Country = Annotated[str, AfterValidator(_checked_country)]


class Place(Frozen):
    """A study area. `region` is a part of the world, such as Europe."""

    city: Name | None = None
    country: Country | None = None
    region: Name | None = None

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.city, self.country, self.region]))


class Region(Frozen):
    """The cities, countries and parts of the world (or `global`) that a model was made for.

    A model made for a continent lists it under `regions`, and not each of its countries.
    """

    cities: tuple[Name, ...] = ()
    countries: tuple[Country, ...] = ()
    regions: tuple[Name, ...] = ()

    def __str__(self) -> str:
        return ", ".join([*self.cities, *self.countries, *self.regions])

    def with_country_names(self) -> str:
        """As `str`, with `France` for `FR`."""
        import pycountry

        found = [pycountry.countries.get(alpha_2=code) for code in self.countries]
        names = [c.name if c else code for c, code in zip(found, self.countries, strict=True)]
        return ", ".join([*self.cities, *names, *self.regions])
