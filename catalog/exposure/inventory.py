"""An inventory of assets, and its totals for each class."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.taxonomy import parse

COLUMNS = ("id", "taxonomy", "number", "value", "occupants", "lon", "lat", "country")
PERIODS = ("night", "day", "transit")
#: Those who live there, those present in each period, and the mean of those over a whole day.
PEOPLE = ("residents", *PERIODS, "average")
#: What OpenQuake also values an asset by, though it is no part of the replacement value.
OTHER_COSTS = ("business_interruption", "embodied_carbon")
_TOTALS = ["number", "value", "occupants"]


def first_given(*amounts: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each row, the first of these that is not NaN."""
    return reduce(lambda found, more: np.where(np.isnan(found), more, found), amounts)


def headcount(people: Callable[[str], NDArray[np.float64]]) -> NDArray[np.float64]:
    """The `occupants` of a file: the first of the `PEOPLE` that it gives."""
    return first_given(*map(people, PEOPLE))


@dataclass(frozen=True, eq=False)
class Exposure:
    """`assets` has the `COLUMNS`, with NaN or "" for what the file does not give.

    `number`, `value` and `occupants` are totals for the row. `taxonomy` is spelled as in the file.
    An exposure read from a file also has each of the `COSTS`, and the occupants in each of the
    `PERIODS`; and if the file gives them, the other `PEOPLE`, the `OTHER_COSTS` and the `area`.
    All are totals for the row. One built by hand need not have them.
    `notes` say which columns were used and what was assumed. `country_column` is the header
    under which the file names its countries.
    """

    name: str
    assets: pd.DataFrame
    currency: str | None = None
    notes: tuple[str, ...] = ()
    country_column: str = ""

    def __len__(self) -> int:
        return len(self.assets)

    @property
    def countries(self) -> tuple[str, ...]:
        """The countries named, as written."""
        return tuple(name for name in pd.unique(self.assets.get("country", pd.Series())) if name)

    def _amounts(self, column: str) -> NDArray[np.float64]:
        """One of the amounts for each row: NaN where the exposure does not give it."""
        if column not in self.assets:
            return np.full(len(self), np.nan)
        return pd.to_numeric(self.assets[column], errors="coerce").to_numpy(float, na_value=np.nan)

    def classes(self, asset_type: str = "building") -> pd.DataFrame:
        """One row for each distinct string, the most buildings first.

        Columns: taxonomy, canonical, assets (rows), buildings, value, occupants, and
        building_share and value_share (fractions; NaN if the total is zero or not given).
        Two spellings of a class stay apart, since a taxonomy mapping must list both.
        """
        groups = self.assets.groupby("taxonomy", sort=True, observed=True)
        table = groups[_TOTALS].sum(min_count=1).rename(columns={"number": "buildings"})
        table.insert(0, "assets", groups.size())
        table.insert(0, "canonical", [parse(str(t), asset_type).canonical for t in table.index])
        for share, column in (("building_share", "buildings"), ("value_share", "value")):
            table[share] = table[column] / (table[column].sum() or np.nan)
        return table.sort_values("buildings", ascending=False, kind="stable").reset_index()
