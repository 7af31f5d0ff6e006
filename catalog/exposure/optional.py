"""Columns that an exposure can do without, so that a fault in one does not refuse the file."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from catalog.errors import FileFormatError, FragilisWarning
from catalog.files import Table, column_key
from catalog.files.numbers import readings


def in_degrees(table: Table, names: Sequence[str]) -> str | None:
    """The header of a coordinate, bare or with its unit, as in `Longitude (°E)`."""
    pattern = rf"(?:{'|'.join(names)})\W*(?:in)?(?:(?:decimal)?deg(?:rees)?|°|dd|wgs84)[en]?\W*"
    marked = (header for header in table.columns if re.fullmatch(pattern, column_key(header)))
    return table.find(*names) or next(marked, None)


def coordinates(table: Table, lon: str | None, lat: str | None) -> list[NDArray[np.float64]]:
    """Longitudes and latitudes. A few out of range are refused as slips; more are left out."""
    gaps = np.full(len(table), np.nan)
    east, north = (table.numbers(name, blank=True) if name else gaps for name in (lon, lat))
    outside = (east < -180) | (east > 360) | (abs(north) > 90)
    if 2 * outside.sum() > np.isfinite(np.fmax(east, north)).sum():
        message = (
            f"{table.name}: the coordinates are not used, since most are out of range. If they are "
            "swapped or projected, give longitude and latitude in degrees."
        )
        warnings.warn(message, FragilisWarning, stacklevel=2)
        return [gaps, gaps]
    for name, low, high in ((lon, -180, 360), (lat, -90, 90)):
        if name and outside.any():
            table.numbers(name, blank=True, minimum=low, maximum=high)
    return [east, north]


def optional_amounts(table: Table, names: Sequence[str]) -> NDArray[np.float64]:
    """The first of these columns that is present, with NaN for a cell that holds no amount."""
    amounts = np.full(len(table), np.nan)
    if not any(name in table for name in names):
        return amounts
    try:
        return table.numbers(names, blank=True, minimum=0)
    except FileFormatError as error:
        fault = str(error)
    with suppress(FileFormatError):  # A column that is repeated or ambiguous is all left out.
        cells = table.text(names, blank=True)
        sound = np.array([min(readings(cell).values(), default=-1) >= 0 for cell in cells])
        amounts[sound] = table.take(sound).numbers(names)
    message = f"{fault} The column counts as not given in {np.isnan(amounts).sum():,} row(s)."
    warnings.warn(message, FragilisWarning, stacklevel=2)
    return amounts
