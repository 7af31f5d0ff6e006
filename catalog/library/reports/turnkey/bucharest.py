"""Bucharest: residential buildings (Table 3.1) and their casualty rates (Table 3.3)."""

from catalog.library.reports import Contents
from catalog.library.reports.turnkey import report
from catalog.library.reports.turnkey.report import HAZUS_STATES, SEVERITIES, entry, table
from catalog.library.tables import Row
from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import slug

# Each printed reference's study, and its name in ids.
_STUDIES = {
    "UTCB (2006)": ("turnkey-utcb-2006", "utcb"),
    "Pavel et al (2018)": ("turnkey-pavel-2018", "pavel"),
    "Pavel et al (2020)": ("turnkey-pavel-2020", "pavel"),
    "HAZUS": ("turnkey-hazus-1999", "hazus"),
}
# Medians are printed to 0.0001 m, so one below this has a single significant figure.
_COARSE_MEDIAN_M = 0.001


def load() -> Contents:
    buildings, casualties = [_building(row) for row in table("3.1")], _casualties()
    classes = [
        AssetClass(
            name=name,
            assigned=[*(m.id for m in buildings if m.taxonomy == name and m.curve), casualties.id],
        )
        for name in dict.fromkeys(model.taxonomy for model in buildings)
    ]
    return Contents([*buildings, casualties], testbeds=[report.testbed("bucharest", classes)])


def _building(row: Row) -> Model:
    study, author = _STUDIES[row["reference"]]
    name = row["taxonomy"]
    twins = [other for other in table("3.1") if other["taxonomy"] == name]
    variant = f", variant {twins.index(row) + 1}" if len(twins) > 1 else ""
    curve = report.lognormal(row, HAZUS_STATES) if report.is_readable(row, HAZUS_STATES) else None
    warnings = [] if curve else [report.UNREADABLE]
    if variant:
        warnings.append("The table has two rows for this class, and does not say how they differ.")
    if curve and curve.medians[0] < _COARSE_MEDIAN_M:
        warnings.append("Medians below 0.001 m are printed to one significant figure only.")
    return entry(
        study,
        "3.1",
        [row],
        id=slug(f"bucharest {author} {name}{variant}"),
        title=f"Bucharest {name}{variant}",
        taxonomy=name,
        built_for=[] if author == "hazus" else [f"bucharest/{name}"],
        curve=curve,
        warnings=warnings,
    )


def _casualties() -> Model:
    rows = table("3.3")
    rates = [[row.number(f"severity_{level}") for row in rows] for level in (1, 2, 3, 4)]
    return entry(
        "turnkey-selena",
        "3.3",
        rows,
        id="bucharest-casualties",
        title="Casualty rates of SELENA, as used for Bucharest",
        kind="consequence",
        curve=report.from_percent([row.name for row in rows], SEVERITIES, rates),
    )
