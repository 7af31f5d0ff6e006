"""An exposure as OpenQuake reads it: a table of assets, and the NRML file that describes it."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.exposure import Exposure
from catalog.exposure.inventory import OTHER_COSTS, PERIODS
from catalog.exposure.pairing import OCCUPANTS
from catalog.vocabulary import COSTS
from catalog.writers import nrml
from catalog.writers import openquake_terms as terms

#: The occupants that OpenQuake counts unless the job names a time of day.
DEFAULT_PERIOD = "avg"
_COSTS = (*COSTS, *OTHER_COSTS)


def has_usable_ids(exposure: Exposure) -> bool:
    ids = exposure.assets["id"].astype(str)
    return bool(ids.is_unique and ids.str.fullmatch(r"\w[\w:.-]{0,49}", flags=re.ASCII).all())


def asset_table(
    exposure: Exposure, held: NDArray[np.bool_], fields: Mapping[str, NDArray[np.float64]]
) -> pd.DataFrame:
    """The `held` assets. `fields` has the amounts of each loss type, as totals for the row."""
    numbered = [f"asset-{row + 1}" for row in range(len(exposure))]
    lon = exposure._amounts("lon")
    columns = {
        "id": exposure.assets["id"].astype(str).to_numpy()
        if has_usable_ids(exposure)
        else numbered,
        "lon": np.where(lon > 180, lon - 360, lon),
        "lat": exposure._amounts("lat"),
        "taxonomy": exposure.assets["taxonomy"].to_numpy(),
        "number": exposure._amounts("number"),
    } | {name: fields[name] for name in (*_COSTS, "area", "residents") if name in fields}
    if OCCUPANTS in fields:
        columns[f"occupants_{DEFAULT_PERIOD}"] = fields[OCCUPANTS]
        periods = {period: exposure._amounts(period) for period in PERIODS}
        columns |= {name: own for name, own in periods.items() if not np.isnan(own[held]).any()}
    return pd.DataFrame(columns)[held]


def exposure_files(
    table: pd.DataFrame, stem: str, title: str, currency: str | None
) -> dict[str, bytes]:
    conversions = Element("conversions")
    costs = SubElement(conversions, "costTypes")
    for name in (name for name in _COSTS if name in table):
        SubElement(costs, "costType", name=name, type="aggregated", unit=currency or "unstated")
    children = [conversions, *map(Element, ("occupancyPeriods", "tagNames", "assets"))]
    children[1].text = " ".join(period for period in PERIODS if period in table)
    children[3].text = f"{stem}.csv"
    attributes = {
        "id": terms.identifier(f"{title}_{stem}"),
        "category": "buildings",
        "taxonomySource": "as in the exposure",
    }
    return {
        f"{stem}.xml": nrml.document("exposureModel", attributes, f"{title}: assets", children),
        f"{stem}.csv": table.to_csv(index=False, lineterminator="\n").encode(errors="replace"),
    }
