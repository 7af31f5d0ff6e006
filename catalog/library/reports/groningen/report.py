"""What all the Groningen models share."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from catalog.curves import ConsequenceTable, Demand
from catalog.library.tables import Row, read_rows, read_yaml
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source

REPORT = "groningen"
STATES = ("DS2", "DS3", "CS1", "CS2", "CS3")
COLLAPSE_STATES = STATES[2:]


@cache
def metadata() -> Any:
    return read_yaml(REPORT, "report")


@cache
def table(number: str) -> dict[str, Row]:
    """A printed table's rows by name."""
    return {row.name: row for row in read_rows(REPORT, f"table-{number}")}


@cache
def source(version: str = "v7") -> Source:
    """The report in which a model of this version first appeared."""
    report = Source(**metadata()["source"])
    return (
        report if version == "v7" else Source(**metadata()["earlier_source"], via=report.citation)
    )


@cache
def _region() -> Region:
    return Region(cities=["Groningen"], countries=["NL"], regions=["Europe"])


def entry(number: str, name: str, asset_class: str, notes: Sequence[str], **fields: Any) -> Model:
    """The model of a table's row, with the remarks and misprints that belong to that row."""
    row = table(number)[name]
    remark, warning = (metadata()[key].get(number, {}).get(name) for key in ("remarks", "warnings"))
    common = {
        "hazard": "earthquake",
        "source": source(row.cells.get("version", "v7")),
        "built_for": [f"groningen/{asset_class}"],
        "region": _region(),
        "method": "analytical",
        "damage_scale": "Groningen",
        "table": f"Groningen Table {number}",
        "original_id": name,
        "notes": [*notes, *filter(None, [remark])],
        "warnings": [warning] if warning else [],
        "misprints": [*row.misprints, *fields.pop("misprints", ())],
    }
    far = metadata()["far_collapse"].get(number, {})
    if fields["id"] in far.get("models", ()):
        common["explanations"] = {"implausible": far["explanation"]}
    return Model(**common | fields)


def demand(row: Row, intercept: str) -> Demand:
    """Equations 5.1 to 5.3, with b0 from the column `intercept`."""
    return Demand(
        states=STATES,
        intercept=row.number(intercept),
        slope=row.number("b1"),
        sigma=row.number("sigma"),
        thresholds=row.numbers(*STATES),
        demand="spectral displacement",
        demand_unit="m",
    )


def fatality_ratios(row: Row, mortality: float = 1.0) -> ConsequenceTable:
    """P(death | state). Only collapse states count in the report's fatality risk (section 5.1)."""
    inside = [round(mortality * row.number(f"in_{state}"), 10) for state in COLLAPSE_STATES]
    outside = [row.number(f"out_{state}") for state in COLLAPSE_STATES]
    return ConsequenceTable(
        states=STATES,
        quantities=("fatality_inside", "fatality_outside"),
        values=[(0, 0, *inside), (0, 0, *outside)],
    )
