"""Where a model's numbers come from."""

from typing import Literal

from pydantic import NonNegativeInt

from catalog.frozen import Frozen, Name

NativeEngine = Literal["pelicun", "climada", "openquake"]


class Source(Frozen):
    """The original authors' work.

    `name` is the short form, `Crowley et al. (2021)`. `via` cites the report or file that the
    numbers were taken from, if that is not the work itself. An empty `licence` is unstated.
    """

    name: Name
    citation: str = ""
    year: int | None = None
    doi: str = ""
    url: str = ""
    licence: str = ""
    via: str = ""


class Misprint(Frozen):
    """A printed value that is wrong or in doubt. `stored` is empty if no value took its place."""

    where: Name
    printed: str
    stored: str = ""
    reason: Name


class Sample(Frozen):
    """The size of an empirical model's data: observations, intensity bins, the fewest in a bin."""

    observations: NonNegativeInt
    bins: NonNegativeInt | None = None
    smallest_bin: NonNegativeInt | None = None


class Native(Frozen):
    """The cells of a model in an engine's table, by column."""

    engine: NativeEngine
    cells: dict[str, str]
    seal: str
