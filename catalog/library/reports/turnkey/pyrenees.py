"""The Luchon valley: buildings (Tables 3.4 and 6.1) and their casualty rates (Table 3.9)."""

import re

from catalog.curves import ConsequenceTable, Macroseismic
from catalog.library.reports import Contents
from catalog.library.reports.turnkey import bridges, report
from catalog.library.reports.turnkey.report import GRADES, SEVERITIES, entry, table
from catalog.library.tables import Row
from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import slug

#: The three sources of Table 6.1, as its columns name them and as people do.
SURVEYS = {"sera": "SERA", "insee": "INSEE", "field": "field survey"}


def load() -> Contents:
    buildings = [_building(row) for row in table("3.4") if row.has("taxonomy")]
    casualties = _casualties()
    indices = {row.number(f"{survey}_index") for row in table("6.1") for survey in SURVEYS}
    classes = [
        AssetClass(name=m.original_id, taxonomy=m.taxonomy, assigned=[m.id, casualties.id])
        for m in buildings
    ]
    return Contents(
        [*buildings, casualties, *map(_stock, sorted(indices))],
        testbeds=[report.testbed("pyrenees", [*classes, *bridges.luchon_classes()])],
    )


def stock_id(index: float) -> str:
    return f"luchon-index-{index:.2f}"


def _building(row: Row) -> Model:
    name, readable = row["taxonomy"], report.is_readable(row, GRADES[:4])
    return entry(
        "turnkey-martins-silva-2020",
        "3.4",
        [row],
        id=slug(f"luchon {name.removesuffix('.0')}"),
        title=f"Luchon {name}",
        # The report writes the lateral force coefficient last, with no code.
        taxonomy=re.sub(r"(/H[^/]+)/([\d.]+)$", r"+LFC:\2\1", name),
        original_id=name,
        curve=report.lognormal(row, GRADES[:4]) if readable else None,
        warnings=[] if readable else [report.UNREADABLE],
    )


def _stock(index: float) -> Model:
    """One model for each value of the index, since many municipalities share each."""
    places = {
        survey: [row["name"] for row in table("6.1") if row.number(f"{column}_index") == index]
        for column, survey in SURVEYS.items()
    }
    return entry(
        "turnkey-luchon-index",
        "6.1",
        [],
        id=stock_id(index),
        title=f"Luchon building stock with the vulnerability index {index:.2f}",
        asset_type="building_stock",
        curve=Macroseismic(index=index),
        valid_range=[(1, 12)],
        notes=[f"By {survey}: {', '.join(names)}." for survey, names in places.items() if names],
    )


def _casualties() -> Model:
    _unhurt, *rows = table("3.9")
    rates = [row.numbers(*GRADES) for row in rows]
    return entry(
        "turnkey-coburn-spence-1992",
        "3.9",
        rows,
        id="luchon-casualties",
        title="Casualty rates by EMS-98 grade, as used for Luchon",
        kind="consequence",
        curve=ConsequenceTable(states=GRADES, quantities=SEVERITIES, values=rates),
    )
