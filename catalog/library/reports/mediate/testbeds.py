"""The four testbeds, with the scores of section 3.3 and the ratings of Appendix II."""

from collections.abc import Iterator

from catalog.library.reports import Contents
from catalog.library.reports.mediate.entries import REPORT, sources
from catalog.library.tables import Row, read_rows, read_yaml
from catalog.rating import Rating
from catalog.testbed import Shortlisted, Testbed
from catalog.vocabulary import CRITERIA

_POINTS = {"High": 3, "Medium": 2, "Low": 1, "NA": 0}
_FULL_MARKS = 27
# The same for every class. Each class has its own column for the asset characteristics.
_OF_TESTBED = [criterion for criterion in CRITERIA if criterion != "asset"]
# These say nothing of the place, and are not worked out from the curve.
_OF_MODEL = [name for name in _OF_TESTBED if name not in ("geography", "first_principles")]


def read_testbeds() -> Contents:
    """The testbeds and every rating that the report gives."""
    contents, tables = Contents(), []
    for fields in read_yaml(REPORT, "testbeds"):
        rated = {row.name: row for row in read_rows(REPORT, f"ratings-{fields['id']}")}
        classes = [{"taxonomy": f"{asset['name']}/RES", **asset} for asset in fields["classes"]]
        corrected = [misprint for row in rated.values() for misprint in row.misprints]
        testbed = Testbed(
            **fields | {"classes": classes, "misprints": fields.get("misprints", []) + corrected},
            source=sources()["report"],
        )
        contents.testbeds.append(testbed.replace(shortlist=list(_shortlist(testbed, rated))))
        contents.ratings += [r for row in rated.values() for r in _ratings(testbed, row)]
        tables.append(rated)
    contents.ratings += _unanimous(tables)
    return contents


def _shortlist(testbed: Testbed, rated: dict[str, Row]) -> Iterator[Shortlisted]:
    for row in read_rows(REPORT, f"scores-{testbed.id}"):
        for asset in testbed.classes:
            if row.has(asset.name):
                yield Shortlisted(
                    model=row.name,
                    asset_class=asset.name,
                    hazard=row["hazard"],
                    printed_score=row.number(asset.name),
                    table=f"Table {row['table']}",
                    note=_disagreement(row.number(asset.name), rated.get(row.name), asset.name),
                )


def _disagreement(printed: float, ratings: Row | None, asset_class: str) -> str:
    if ratings is None:
        return "Appendix II gives no ratings for wind, so the printed score cannot be reproduced."
    table = f"Table {ratings['table']}"
    if ratings[asset_class] == "NA":
        return f"{table} marks it as not applicable to this class, so the score is a misprint."
    points = sum(_POINTS[ratings[column]] for column in (*_OF_TESTBED, asset_class))
    if (score := round(100 * points / _FULL_MARKS)) == printed:
        return ""
    return f"The ratings of {table} give {points} of {_FULL_MARKS}: {score}, not {printed:g}."


def _ratings(testbed: Testbed, row: Row) -> Iterator[Rating]:
    for criterion in _OF_TESTBED:
        yield _rating(row, criterion, criterion, testbed=testbed.id)
    for asset in testbed.classes:
        if asset.name in row.cells:
            yield _rating(row, "asset", asset.name, testbed=testbed.id, asset_class=asset.name)


def _unanimous(tables: list[dict[str, Row]]) -> Iterator[Rating]:
    """What all four testbeds say of a model itself also holds in a user's testbed."""
    for model, row in tables[0].items():
        for criterion in _OF_MODEL:
            if len({table[model][criterion] for table in tables}) == 1:
                reason = "MEDiate Appendix II, the same in all four testbeds."
                yield _rating(row, criterion, criterion, reason=reason)


def _rating(row: Row, criterion: str, column: str, **fields: str) -> Rating:
    doubts = [m.reason for m in row.misprints if m.where.endswith(f"column {column}")]
    return Rating(
        model=row.name,
        criterion=criterion,
        level=row[column],
        author=sources()["report"].name,
        origin="report",
        **{"reason": " ".join([f"MEDiate Table {row['table']}.", *doubts]), **fields},
    )
