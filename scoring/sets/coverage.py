"""How much of a testbed's stock a set covers."""

from collections.abc import Sequence
from typing import Any

from catalog.testbed import AssetClass, Testbed
from scoring.offers import GRADES

Row = dict[str, Any]
# Printed shares are rounded, and may fall short of 1 by this much with nothing left out.
_ROUNDING = 0.015


def coverage(
    testbed: Testbed, selection: Sequence[Row], uncovered: Sequence[Row], edition: int
) -> list[Row]:
    """A row for each hazard, kind, loss and asset type.

    The shares of buildings and of value are fractions of the stock of that type, or None where a
    class lacks them. What the testbed's classes leave out of the stock is `unlisted`, and counts
    as uncovered. In edition 1 it is ignored, and a class is weak if its model rates low on `asset`.
    """
    types = {asset.name: asset.asset_type for asset in testbed.classes}
    groups: dict[tuple[Any, ...], dict[str, str]] = {}
    for row in selection:
        key = (row["hazard"], types[row["class"]], row["kind"], row["loss"])
        groups.setdefault(key, {})[row["class"]] = grade_of(row)
    served = {key[:2] for key in groups}
    for row in uncovered:
        if (empty := (row["hazard"], types[row["class"]])) not in served:
            groups[*empty, None, ""] = {}
    exposed: dict[tuple[str, str], set[str]] = {}
    for row in (*selection, *uncovered):
        exposed.setdefault((row["hazard"], types[row["class"]]), set()).add(row["class"])
    rows = []
    for (hazard, asset_type, kind, loss), grades in groups.items():
        assets = [asset for asset in testbed.classes if asset.name in exposed[hazard, asset_type]]
        graded = [grades.get(asset.name, "uncovered") for asset in assets]
        rows.append(
            {
                "hazard": hazard,
                "asset_type": asset_type,
                "kind": kind,
                "loss": loss,
                "classes": {grade: graded.count(grade) for grade in GRADES},
                "buildings": _shares(graded, _sizes(assets)),
                "value": _shares(graded, [asset.value for asset in assets]),
                "uncovered_classes": [a.name for a in assets if a.name not in grades],
            }
        )
        if edition > 1:
            rows[-1] |= _with_unlisted(rows[-1], _unlisted(testbed, asset_type))
    return rows


def grade_of(row: Row) -> str:
    """The grade of a row of the selection, in any edition."""
    return str(row.get("grade") or ("weak" if row["match"] in ("low", "na") else "covered"))


def _unlisted(testbed: Testbed, asset_type: str) -> float:
    shares = [asset.share for asset in testbed.classes if asset.asset_type == asset_type]
    rest = 0 if None in shares else 1 - sum(share or 0 for share in shares)
    return round(rest, 12) if _ROUNDING < rest < 1 else 0.0


def _with_unlisted(row: Row, rest: float) -> Row:
    """The value of what is unlisted is not known, so there is no share of the value."""
    if not (rest and row["buildings"]):
        return {"unlisted": 0.0}
    parts = {grade: share * (1 - rest) for grade, share in row["buildings"].items()}
    parts["uncovered"] += rest
    buildings = {grade: round(share, 12) for grade, share in parts.items()}
    return {"buildings": buildings, "value": None, "unlisted": rest}


def _sizes(assets: Sequence[AssetClass]) -> list[float | None]:
    counts = [asset.count for asset in assets]
    return [asset.share for asset in assets] if None in counts else counts


def _shares(grades: Sequence[str], sizes: Sequence[float | None]) -> dict[str, float] | None:
    known = [size for size in sizes if size is not None]
    if len(known) < len(sizes) or not (total := sum(known)):
        return None
    pairs = list(zip(grades, known, strict=True))
    return {g: round(sum(size for own, size in pairs if own == g) / total, 12) for g in GRADES}
