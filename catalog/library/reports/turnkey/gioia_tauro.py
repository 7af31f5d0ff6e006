"""The port of Gioia Tauro: wharves, crane, substation and control building (Tables 3.19, 3.20)."""

from collections.abc import Sequence

from catalog.curves import Lognormal
from catalog.library.reports import Contents
from catalog.library.reports.turnkey import report
from catalog.library.reports.turnkey.report import entry, metadata, table
from catalog.library.tables import Row
from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import slug


def load() -> Contents:
    borrowed = dict.fromkeys(row.name for row in table("3.20"))
    models = [*map(_derived, table("3.19")), *map(_borrowed, borrowed)]
    classes = [
        AssetClass(
            name=model.original_id,
            taxonomy=model.taxonomy,
            asset_type=model.asset_type,
            description=metadata()["port"][model.original_id][0],
            assigned=[model.id],
        )
        for model in models
    ]
    return Contents(models, testbeds=[report.testbed("gioia-tauro", classes)])


def _derived(row: Row) -> Model:
    states = [s for s in ("minor", "moderate", "extensive") if report.is_readable(row, [s])]
    limits = [
        f"{limit.name}, Table 3.18: " + ", ".join(f"{s} {limit[s]}" for s in states if limit.has(s))
        for limit in table("3.18")
        if limit["component"] == row.name
    ]
    return _element("3.19", [row], report.lognormal(row, states), limits)


def _borrowed(element: str) -> Model:
    rows = [row for row in table("3.20") if row.name == element]
    curve = Lognormal(
        states=[row["state"] for row in rows],
        medians=[row.number("median") for row in rows],
        dispersions=[row.number("beta") for row in rows],
    )
    return _element("3.20", rows, curve)


def _element(
    number: str, rows: Sequence[Row], curve: Lognormal, notes: Sequence[str] = ()
) -> Model:
    name = rows[0].name
    description, asset_type, taxonomy, study = metadata()["port"][name]
    return entry(
        study,
        number,
        rows,
        id=slug(f"gioia-tauro {name}"),
        title=f"Gioia Tauro: {description}",
        asset_type=asset_type,
        taxonomy=taxonomy,
        original_id=name,
        curve=curve,
        notes=notes,
    )
