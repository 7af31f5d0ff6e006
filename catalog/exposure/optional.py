"""Columns that an exposure can do without, so that a fault in one does not refuse the file."""

import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from catalog.errors import FileFormatError, FragilisWarning
from catalog.files import Table
from catalog.files.numbers import readings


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
        cells = table.cells[:, table.position(names)]
        sound = np.array([min(readings(cell).values(), default=-1) >= 0 for cell in cells])
        amounts[sound] = table.take(sound).numbers(names)
    message = f"{fault} The column counts as not given in {np.isnan(amounts).sum():,} row(s)."
    warnings.warn(message, FragilisWarning, stacklevel=2)
    return amounts
