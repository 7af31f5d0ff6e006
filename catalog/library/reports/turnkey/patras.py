"""Patras: vulnerability indices (Table 3.11), fragility (3.15, 3.16) and repair costs (3.17)."""

from typing import Any

from catalog.curves import Macroseismic
from catalog.library.reports import Contents
from catalog.library.reports.turnkey import report
from catalog.library.reports.turnkey.report import GRADES, entry, metadata, table
from catalog.library.tables import Row
from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import slug

# Each row of Table 3.17: its study, taxonomy and material.
_REPAIR_COSTS = {
    "RC": ("turnkey-kappos-2008", "CR", "reinforced concrete"),
    "URM": ("turnkey-dolce-2006", "MUR", "unreinforced masonry"),
}


def load() -> Contents:
    indices = {row.name: _macroseismic(row) for row in table("3.11")}
    curves = {row.name: _masonry(row) for row in table("3.15")}
    curves |= {row.name: _concrete(row) for row in table("3.16")}
    costs = {row.name: _repair_cost(row) for row in table("3.17")}
    classes = []
    for name, (taxonomy, description, curve, index) in metadata()["patras"].items():
        models = [curves[curve], indices.get(index), costs["RC" if "RC" in name else "URM"]]
        assigned = [model.id for model in models if model]
        classes.append(
            AssetClass(name=name, taxonomy=taxonomy, description=description, assigned=assigned)
        )
    return Contents(
        [*indices.values(), *curves.values(), *costs.values()],
        testbeds=[report.testbed("patras", classes)],
    )


def index_id(typology: str) -> str:
    return slug(f"patras index {typology}")


def _described(section: str, row: Row) -> dict[str, Any]:
    taxonomy, title, *_ = metadata()[section][row.name]
    return {"taxonomy": taxonomy, "title": f"Patras: {title}", "original_id": row.name}


def _macroseismic(row: Row) -> Model:
    return entry(
        "turnkey-patras-index",
        "3.11",
        [row],
        id=index_id(row.name),
        curve=Macroseismic(index=row.number("index")),
        valid_range=[(1, 12)],
        **_described("typologies", row),
    )


def _masonry(row: Row) -> Model:
    return entry(
        "turnkey-rosti-2020",
        "3.15",
        [row],
        id=slug(f"patras rosti {row.name}"),
        curve=report.lognormal(row, GRADES),
        **_described("masonry_classes", row),
    )


def _concrete(row: Row) -> Model:
    states = [grade for grade in GRADES[:4] if report.is_readable(row, [grade])]
    fields = _described("patras", row)
    fields["title"] += f" (D1 to {states[-1]} only)"
    return entry(
        "turnkey-pomonis-2014",
        "3.16",
        [row],
        id=slug(f"patras pomonis {row.name}"),
        curve=report.lognormal(row, states),
        **fields,
    )


def _repair_cost(row: Row) -> Model:
    study, taxonomy, material = _REPAIR_COSTS[row.name]
    return entry(
        study,
        "3.17",
        [row],
        id=slug(f"patras repair cost {row.name}"),
        title=f"Repair cost of {material} buildings, as used for Patras",
        kind="consequence",
        taxonomy=taxonomy,
        curve=report.from_percent(GRADES, ["repair_cost_ratio"], [row.numbers(*GRADES)]),
    )
