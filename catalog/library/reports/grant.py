"""Grant et al. (2020): collapse of Groningen's terraced houses, published without parameters."""

from typing import Any

from catalog.library.reports import Contents
from catalog.library.tables import Row, read_ratings, read_rows, read_yaml
from catalog.model import Model
from catalog.vocabulary import slug

REPORT = "grant"
STUDY = "grant-2020"


def load() -> Contents:
    """An entry for each curve of Figures 2 and 4."""
    report = read_yaml(REPORT, "report")
    buildings = {slug(row.name): _building(row) for row in read_rows(REPORT, "table-2")}
    models = [
        Model(
            **report["common"],
            id=f"{STUDY}-{name}",
            title=f"{entry['title']}: collapse by finite elements",
            taxonomy=report["taxonomies"][entry["classes"][0]],
            built_for=[f"groningen/{asset_class}" for asset_class in entry["classes"]],
            study=STUDY,
            preferred=entry.get("preferred", False),
            table=f"Grant {entry['table']}",
            notes=[entry["note"], report["note"]],
        )
        for name, entry in (report["entries"] | buildings).items()
    ]
    return Contents(models, read_ratings(REPORT))


def _building(row: Row) -> dict[str, Any]:
    note = (
        "Built in {year}: {units} units of {mass_per_unit_t} t, {front_m} m by {side_m} m in all, "
        "gutter at {gutter_m} m, gable of {gable_m} m, openings along {openings_percent} % of the "
        "façade's length."
    )
    return {
        "title": f"Index building {row.name}",
        "classes": [row.name.partition("-")[0]],
        "table": "Table 2 and Figure 2(b)",
        "note": note.format(**row.cells),
    }
