"""The bundled inventories as exposures. What a report does not give stays missing."""

import numpy as np
import pandas as pd

from catalog.exposure.inventory import COLUMNS, Exposure
from catalog.library.inventories import inventory
from catalog.library.reports.turnkey.pyrenees import SURVEYS
from catalog.vocabulary import choose

#: The testbed whose classes each inventory of bridges uses.
TESTBEDS = {
    "luchon-bridges": "pyrenees",
    "luchon-eucentre-bridges": "pyrenees",
    "groningen-bridges": "groningen",
    "groningen-viaducts": "groningen",
    "groningen-underpasses": "groningen",
}
#: Luchon's municipalities by each source. Their class is the id of the model of their index.
STOCKS = {f"luchon-{survey}-buildings": survey for survey in SURVEYS}
STOCK_CASUALTIES = "luchon-casualties"


def bundled_exposure(name: str) -> Exposure:
    """Luchon's buildings by municipality, or an inventory of bridges, as an exposure."""
    name = choose("inventory of assets", name, [*STOCKS, *TESTBEDS])
    if survey := STOCKS.get(name):
        rows = inventory("luchon-municipalities")
        given = {"commune": "id", f"{survey}_model": "taxonomy", f"{survey}_buildings": "number"}
        rows = rows.rename(columns=given)
    else:
        rows = inventory(name).rename(columns={"class": "taxonomy"}).assign(number=1.0)
        unread = pd.Series([f"row-{row + 1}" for row in range(len(rows))])
        rows["id"] = rows["id"].fillna(unread)
    assets = rows.reindex(columns=COLUMNS).assign(country="")
    absent = "coordinates, values or" if np.isnan(assets["lon"]).all() else "values or"
    return Exposure(name, assets, notes=(f"The report gives no {absent} occupants.",))
