"""Whether a set is fit for use, which classes to doubt first, and what to do next."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from catalog.testbed import Testbed, fractions
from catalog.vocabulary import REPAIR_COST
from scoring.offers import USABLE, WELL
from scoring.sets.snapshot import Snapshot

Row = dict[str, Any]

_MAIN_LOSSES = ("", REPAIR_COST)
_LISTED = 10
_ABLE = re.compile(r"\((\w+) can hold it\)")
_BY = {"value": "the value", "buildings": "the stock", "classes": "the list of classes"}
_PLACE = "Say where the assets are, with --country CODE."
_FILL = "Add --derive, as some capacity curves may fit better; with --dry-run it gives the plan."
_DERIVE = "Import models of your own (fragilis import FILE), or derive them (fragilis notebooks)."


def verdict(snapshot: Snapshot, area: Testbed, manifest: Mapping[str, Any]) -> Row:
    """Each hazard and asset type is judged by its best kind: fragility or repair cost."""
    best: dict[tuple[str, str], Row] = {}
    for row in sorted(manifest["coverage"], key=lambda r: (is_main(r), covered(r)[1])):
        best[row["hazard"], row["asset_type"]] = row
    judged = [row for row in manifest["coverage"] if row in best.values()]
    doubtful = _doubtful(area, judged, manifest)
    able = [name for row in doubtful for name in _ABLE.findall(row["why"])]
    poor = [row for row in judged if covered(row)[1] < USABLE]
    middling = [row for row in judged if covered(row)[1] < WELL]
    steps = remedies(snapshot, poor or middling) if doubtful and middling else []
    for name in able[:1]:
        # A library mends the set in the format that the user needs.
        at = 0 if steps in ([], [_DERIVE]) else 1
        steps.insert(at, f"Export with --format {name}, which can hold more.")
    odd = _share(area, {row["class"] for row in manifest["selection"] if row.get("implausible")})
    thin = _share(area, {name for row in manifest.get("thin", ()) for name in row["classes"]})
    careful = middling or max(odd, thin) > 1 - WELL
    level = "Not fit for use" if poor else "Use with care" if careful else "Well covered"
    named = poor or middling or judged
    by, share = min(map(covered, named), key=lambda pair: pair[1])
    if len(named) < len(judged):
        level += f" for {', '.join(_subject(row, judged) for row in named)}"
    least = "as little as " * (len({percent(covered(row)[1]) for row in named}) > 1)
    text = f"{level}: {least}{percent(share)} of {_BY[by]} has models of its own class and place."
    text += f" Implausible curves serve {percent(odd)} of the assets." * bool(odd)
    text += f" Thin runs serve {percent(thin)} of the assets." * bool(thin)
    return {
        "fit": not poor,
        "text": " ".join([text, *steps[: bool(poor)]]),
        "doubtful": doubtful[:_LISTED],
        "doubtful_classes": len(doubtful),
        "next": steps,
    }


def _share(area: Testbed, names: Collection[str]) -> float:
    """The largest share of one type of asset that these classes hold."""
    shares = [0.0]
    for asset_type in {asset.asset_type for asset in area.classes if asset.name in names}:
        assets = [asset for asset in area.classes if asset.asset_type == asset_type]
        sizes = zip(assets, fractions(assets)[1], strict=True)
        shares.append(sum(size for asset, size in sizes if asset.name in names))
    return max(shares)


def remedies(snapshot: Snapshot, coverage: Sequence[Row] = ()) -> list[str]:
    """What would give better models, the likeliest first; for these rows of `coverage`, if any."""
    if snapshot.testbed and not str(snapshot.testbed.place):
        return [_PLACE]
    # The libraries hold buildings.
    hazards = {row["hazard"] for row in coverage if row["asset_type"] == "building"}
    useful = (one for one in snapshot.libraries if one["hazard"] in hazards or not coverage)
    imports = [f"Import {one['name']}: {one['command']}" for one in useful]
    if snapshot.derivable and (not coverage or "earthquake" in hazards):
        imports.insert(1, _FILL)
    return imports or [_DERIVE]


def is_main(row: Row) -> bool:
    return row["kind"] != "consequence" and row["loss"] in _MAIN_LOSSES


def covered(row: Row) -> tuple[str, float]:
    """The best measure that a row of coverage has, and the share of it that is covered."""
    by = next(name for name in _BY if row[name])
    return by, row[by]["covered"] / sum(row[by].values())


def percent(share: float) -> str:
    """Never rounded up to all, nor down to none."""
    shown = min(max(round(100 * share), int(share > 1e-9)), 100 - (share < 1 - 1e-9))
    return "under 1 %" if 1e-9 < share < 0.005 else f"{shown} %"


def _subject(row: Row, judged: Sequence[Row]) -> str:
    several = len({other["asset_type"] for other in judged}) > 1
    return str(row["hazard"] + f" ({row['asset_type']})" * several)


def _doubtful(area: Testbed, judged: Sequence[Row], manifest: Mapping[str, Any]) -> list[Row]:
    """The weak and uncovered classes of the judged kinds, each once, the largest first."""
    rows = {
        (row["class"], row["hazard"], row["kind"], row["loss"]): row
        for row in (*manifest["uncovered"], *manifest["selection"])
    }
    gaps = {(row["class"], row["hazard"]): row for row in reversed(manifest["uncovered"])}
    found: list[Row] = []
    for own in judged:
        assets = [asset for asset in area.classes if asset.asset_type == own["asset_type"]]
        hazard, lacking = own["hazard"], set(own["uncovered_classes"])
        for asset, share in zip(assets, fractions(assets)[1], strict=True):
            row = rows.get((asset.name, hazard, own["kind"], own["loss"]), {})
            row = row or gaps.get((asset.name, hazard), {})
            head = {"class": asset.name, "hazard": hazard, "share": share * (1 - own["unlisted"])}
            if asset.name in lacking:
                why = row.get("reason") or f"No {own['kind']} model fits it."
                found.append(head | {"grade": "uncovered", "why": why})
            elif row.get("grade") == "weak":
                found.append(head | {"grade": "weak", "why": "; ".join(row["differences"])})
    once: dict[str, Row] = {}
    for row in sorted(found, key=lambda row: -row["share"]):
        once.setdefault(row["class"], row)
    return list(once.values())
