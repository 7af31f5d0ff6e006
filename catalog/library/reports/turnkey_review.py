"""The studies that TURNkey's review tables list without parameters."""

import re
from typing import Any

from catalog.library.reports import Contents
from catalog.library.tables import Row, read_rows, read_yaml
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source
from catalog.vocabulary import slug

REPORT = "turnkey_review"
_WIDE_REGIONS = ("Europe", "global")


def load() -> Contents:
    """An entry without a curve for each study and each class that it covers."""
    report = read_yaml(REPORT, "report")
    citations = {row.name: row["citation"] for row in read_rows(REPORT, "references")}
    return Contents(
        models=[
            model
            for number in report["tables"]
            for row in read_rows(REPORT, f"table-{number}")
            for model in _entries(report, number, row, _source(row, citations, report["via"]))
        ]
    )


def _entries(report: Any, number: str, row: Row, source: Source) -> list[Model]:
    table, taxonomies = report["tables"][number], row["taxonomies"].split()
    own_type = row.cells.get("asset_type", "")
    authors = row.name.partition(";")[0].replace(" et al.", "").replace(" and ", " ")
    id = f"turnkey-review-{number}-" + slug(f"{authors} {own_type}")
    remark = report["remarks"].get(number, {}).get(row.name)
    several = len(taxonomies) > 1
    return [
        Model(
            id=f"{id}-{slug(taxonomy)}" if several else id,
            title=f"{row.name}, {table['subject']}: {row['typology']}",
            kind=table["kind"],
            hazard="earthquake",
            source=source,
            asset_type=own_type or table["asset_type"],
            taxonomy=taxonomy.strip("-"),
            region=_region(_items(row["region"])),
            method=row["method"] or None,
            measures=_items(row["measures"]),
            damage_scale=row["scale"],
            study=id if several else None,
            table=f"TURNkey Table {number}",
            notes=[f"{row['summary']}.", *filter(None, [remark]), report["note"]],
        )
        for taxonomy in taxonomies
    ]


def _source(row: Row, citations: dict[str, str], via: str) -> Source:
    year = re.search(r"\d{4}", row.name)
    return Source(
        name=row.name,
        citation=" ".join(citations[number] for number in row["references"].split()),
        year=int(year[0]) if year else None,
        via=via,
    )


def _region(places: list[str]) -> Region:
    countries = [place for place in places if len(place) == 2]
    return Region(
        cities=[place for place in places if place not in (*countries, *_WIDE_REGIONS)],
        countries=countries,
        regions=[place for place in places if place in _WIDE_REGIONS],
    )


def _items(cell: str) -> list[str]:
    return cell.split(";") if cell else []
