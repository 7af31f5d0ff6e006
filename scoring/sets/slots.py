"""From the rankings of a testbed's or an exposure's classes to the slots of a snapshot."""

from collections.abc import Callable, Sequence
from itertools import starmap
from typing import Any, NamedTuple

from catalog.model import Model
from catalog.testbed import Testbed
from catalog.vocabulary import REPAIR_COST
from scoring.offers import Part
from scoring.ranking import RANKED_KINDS
from scoring.selection import Selection
from scoring.sets.snapshot import Slot, depth_for
from scoring.sets.stock import Stock
from scoring.sets.trimming import left_out_note


class RankedSlots(NamedTuple):
    """Fields of a `Snapshot`. `models` are those that the slots mention."""

    slots: Sequence[Slot] = ()
    models: Sequence[Model] = ()
    best_kind: bool = False
    notes: Sequence[str] = ()


def rank_slots(
    select: Callable[..., Selection],
    area: Testbed | None,
    stock: Stock | None,
    kind: str | None,
    by: str,
) -> RankedSlots:
    """`select` takes a testbed and the options of `rank`. A `stock` replaces `area`'s classes."""
    if not (whole := stock.testbed if stock else area):
        return RankedSlots()
    best_kind, depth = not (area or kind) and by == "relevance", depth_for(len(whole.classes))
    left_out: list[tuple[str, str]] = []
    options = {"by": by, "top": depth.top, "reserves": depth.reserves}

    def ranked(own: Testbed | None) -> tuple[list[Slot], list[Model]]:
        if own is None:
            return [], []
        kinds = [kind] if kind else [*dict.fromkeys([*RANKED_KINDS, *(p.kind for p in own.pins)])]
        return _slots_of(
            select(own, kinds=kinds, left_out=left_out if best_kind else None, **options)
        )

    slots, models = ranked(stock.others if stock else area)
    if stock and stock.twins:
        known, more = ranked(area)
        models += more
        for name, twin in stock.twins.items():
            slots += [slot.for_class(name) for slot in known if slot.asset_class == twin]
    notes = [*whole.notes, *starmap(left_out_note, left_out)] if stock else []
    return RankedSlots(_in_order(slots, whole), models, best_kind, notes)


def _slots_of(selection: Selection) -> tuple[list[Slot], list[Model]]:
    """The slots, and the models that they mention. Consequences count only where pinned."""
    rows: dict[tuple[str, str, str | None, str], list[dict[str, Any]]] = {}
    for row in selection.ranking:
        key = (row.asset.name, row.hazard, *row.model.purpose)
        parts = [[part.weight, *(m.ref for m in _either(part))] for part in row.offer.parts]
        rows.setdefault(key, []).append(row.to_dict() | {"ref": row.model.ref, "parts": parts})
    outcomes: dict[tuple[str, str, str | None, str], dict[str, Any]] = {}
    for choice in selection.choices:
        key = (choice.row.asset.name, choice.row.hazard, *choice.row.model.purpose)
        outcomes[key] = {"pin": choice.pin, "pinned": choice.pin and choice.model.ref}
    for gap in selection.gaps:
        outcomes[gap.asset.name, gap.hazard, gap.kind, gap.loss] = {"gap": gap.reason}
    slots = [
        Slot(asset_class=k[0], hazard=k[1], kind=k[2], loss=k[3], ranking=rows.get(k, ()), **fields)
        for k, fields in outcomes.items()
    ]
    models = [m for row in selection.ranking for part in row.offer.parts for m in _either(part)]
    models += [choice.model for choice in selection.choices]
    pins = {pin.slot for pin in selection.testbed.pins}
    keys = dict(zip(outcomes, slots, strict=True))
    return [slot for key, slot in keys.items() if key[2] != "consequence" or key in pins], models


def _either(part: Part) -> tuple[Model, ...]:
    return part.model, *part.twins


def _in_order(slots: Sequence[Slot], testbed: Testbed) -> list[Slot]:
    """By hazard, kind and loss, and then by class as the testbed lists them."""
    places = {asset.name: index for index, asset in enumerate(testbed.classes)}
    hazards = {hazard: index for index, hazard in enumerate(testbed.hazards)}

    def place(slot: Slot) -> tuple[Any, ...]:
        purpose = (slot.kind or "", slot.loss != REPAIR_COST, slot.loss)
        return (
            hazards.get(slot.hazard, len(hazards)),
            slot.hazard,
            purpose,
            places[slot.asset_class],
        )

    return sorted(slots, key=place)
