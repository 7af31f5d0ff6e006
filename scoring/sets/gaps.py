"""Which classes of a set a derived model could serve better, and what came of deriving for them."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from catalog.harmonise.relations import names
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.testbed import AssetClass, fractions
from scoring.offers import WELL, Part
from scoring.rows import BARRED
from scoring.sets.choosing import Chosen
from scoring.sets.curves import HAZARD, Curves
from scoring.sets.snapshot import Gaps, Slot, Snapshot
from scoring.sets.verdict import is_main
from scoring.shelf import scale_of

Row = dict[str, Any]

NO_GAIN = "The catalogue has a model as near as any capacity curve, so deriving gains nothing."
_STATED = "Its report or library gives it its model. To overrule that, derive one and pin it."
# The rows of a snapshot give distances to two decimals.
_ROUNDING = 0.01


def open_classes(snapshot: Snapshot) -> list[AssetClass]:
    """The buildings that are exposed to earthquakes, but for those with a pinned model."""
    slots = list(_slots(snapshot))
    free = {slot.asset_class for slot in slots} - {slot.asset_class for slot in slots if slot.pin}
    assets = snapshot.testbed.classes if snapshot.testbed else ()
    return [asset for asset in assets if asset.asset_type == "building" and asset.name in free]


def needs(snapshot: Snapshot, chosen: Chosen, kinds: Sequence[str]) -> dict[str, list[str]]:
    """By class, those of these `kinds` in which it is weak or uncovered.

    A kind that the set does not hold is no gap, unless it holds none.
    """
    rows = _rows([*chosen.selection, *chosen.uncovered])
    held = [kind for kind in kinds if any(row["kind"] == kind for row in rows)] or kinds
    covered = {(row["class"], row["kind"]) for row in rows if row.get("grade") == "covered"}
    lacking = {
        asset.name: [kind for kind in held if (asset.name, kind) not in covered]
        for asset in open_classes(snapshot)
    }
    return {name: own for name, own in lacking.items() if own}


def no_gain(snapshot: Snapshot, chosen: Chosen) -> Callable[[str], str]:
    """Why a class keeps its model, although there are capacity curves within reach."""
    ranks = {(row["class"], row["kind"], row["rank"]) for row in _rows(chosen.selection)}
    stated = {
        slot.asset_class
        for slot in _slots(snapshot)
        for row in slot.ranking
        if row["standing"] == "stated" and (slot.asset_class, slot.kind, row["rank"]) in ranks
    }
    return lambda name: _STATED if name in stated else NO_GAIN


def used(chosen: Chosen) -> Iterator[tuple[Row, Model]]:
    """Each earthquake choice with each of its models, as they are in the catalogue."""
    for row in _rows(chosen.selection):
        yield from ((row, chosen.prepared[name].original) for name in row["mix"])


def may_gain(snapshot: Snapshot, capacities: Callable[[], Sequence[Model]]) -> bool:
    """Whether the set is poor enough to need advice, and a curve may be nearer than some model."""
    nearest: dict[str, float] = {}
    for slot in _slots(snapshot):
        usable = [r for r in slot.ranking if r["has_curve"] and r["standing"] not in BARRED]
        if not usable or (usable[0]["grade"] != "covered" and usable[0]["standing"] != "stated"):
            least = min((row["distance"] for row in usable), default=float("inf"))
            nearest[slot.asset_class] = max(least, nearest.get(slot.asset_class, 0))
    if not (assets := open_classes(snapshot)) or snapshot.testbed is None:
        return False
    sizes = zip(assets, fractions(assets)[1], strict=True)
    if sum(size for asset, size in sizes if asset.name in nearest) <= 1 - WELL:
        return False
    curves = Curves(capacities(), snapshot.testbed.place)
    return any(
        curves.may_beat(asset.parsed_taxonomy, nearest[asset.name] - _ROUNDING)
        for asset in assets
        if asset.name in nearest
    )


def in_measure(
    snapshot: Snapshot, im: IntensityMeasure, derived: Callable[[Model], Model | None]
) -> Snapshot:
    """The same rankings, with each model that is not in `im` replaced, where it can be.

    It gives way to a twin in that measure, or else to the model `derived` from its own curve.
    """
    free, models = {asset.name for asset in open_classes(snapshot)}, dict(snapshot.models)

    def replaced(slot: Slot, row: Row) -> Row:
        parts = snapshot.parts(slot, row)
        if row["standing"] in BARRED or not (found := _in_measure(parts, im, derived)):
            return row
        models.update({model.ref: model for model in found})
        refs = [[part.weight, new.ref] for part, new in zip(parts, found, strict=True)]
        if all(new in (p.model, *p.twins) for p, new in zip(parts, found, strict=True)):
            return row | {"parts": refs}
        why = f" To be in {im.label}, it is derived from the capacity curve of {row['id']}."
        return row | {"parts": refs, "reason": row["reason"] + why}

    slots = [
        slot.replace(ranking=[replaced(slot, row) for row in slot.ranking])
        if _concerns(slot) and slot.asset_class in free
        else slot
        for slot in snapshot.slots
    ]
    return snapshot.replace(slots=slots, models=dict(sorted(models.items())))


def is_in(model: Model, im: IntensityMeasure) -> bool:
    """In any unit."""
    return len(model.measures) == 1 and names(im, model.measures[0])


def _in_measure(
    parts: Sequence[Part], im: IntensityMeasure, derived: Callable[[Model], Model | None]
) -> list[Model]:
    """One model for each part, all on one damage scale; or none."""
    own = [next((m for m in (p.model, *p.twins) if m.curve and is_in(m, im)), None) for p in parts]
    for kept in (own, [None] * len(parts)):
        found = [model or derived(part.model) for model, part in zip(kept, parts, strict=True)]
        whole = [model for model in found if model]
        if len(whole) == len(parts) and len(set(map(scale_of, whole))) == 1:
            return whole
    return []


def account(gaps: Gaps, chosen: Chosen, assets: Sequence[AssetClass]) -> Row:
    """The manifest's `derivation`. The largest classes come first."""
    served: dict[str, dict[str, list[Model]]] = {}
    for row, model in used(chosen):
        if model.ref in gaps.curves:
            served.setdefault(row["class"], {}).setdefault(row["kind"], []).append(model)
    sizes = dict(zip((asset.name for asset in assets), fractions(assets)[1], strict=True))
    reasons: dict[str, list[str]] = {}
    for name in sorted(sizes, key=lambda name: -sizes[name]):
        otherwise = [gaps.otherwise[name]] if name in gaps.otherwise and name not in served else []
        for reason in gaps.obstacles.get(name) or otherwise:
            reasons.setdefault(reason, []).append(name)
    obstacles = {reason for own in gaps.obstacles.values() for reason in own}
    return {
        "records": gaps.records,
        "derived": [
            _derived(name, served[name], gaps) for name in sorted(served, key=lambda n: -sizes[n])
        ],
        "not_derived": [
            {"classes": reasons[reason], "reason": reason}
            for reason in sorted(reasons, key=lambda why: (why not in obstacles, why == NO_GAIN))
        ],
    }


def _derived(name: str, kinds: dict[str, list[Model]], gaps: Gaps) -> Row:
    models = [model for own in kinds.values() for model in own]
    curves = {gaps.curves[model.ref]["name"]: gaps.curves[model.ref] for model in models}
    return {
        "class": name,
        "kinds": list(kinds),
        "models": [model.id for model in models if model.version],
        "awaiting_review": any(model.status == "submitted" for model in models),
        "curves": sorted(curves.values(), key=lambda curve: curve["storeys"] or 0),
    }


def _concerns(slot: Slot) -> bool:
    return bool(_rows([vars(slot)]))


def _slots(snapshot: Snapshot) -> Iterator[Slot]:
    return filter(_concerns, snapshot.slots)


def _rows(rows: Collection[Row]) -> list[Row]:
    """Those of what a capacity curve gives: earthquake fragility and repair cost."""
    return [row for row in rows if row["hazard"] == HAZARD and is_main(row)]
