"""All that an export needs from the catalogue, in any format, as one JSON value."""

from collections.abc import Sequence
from typing import Any

from catalog.frozen import Frozen
from catalog.model import Model
from catalog.naming import chosen_name
from catalog.rating import Rating
from catalog.run import Run
from catalog.testbed import Pin, Testbed
from catalog.vocabulary import REPAIR_COST
from scoring.contest import Depth
from scoring.offers import Part
from scoring.selection import Selection

# A large library gives a class thousands of rivals, which no set needs to list.
RANKED_ROWS = 100
# A stock of many classes shares out so many rows among them.
_ALL_ROWS = 4000
#: Raised when the same snapshot would be written differently. A release keeps its own.
EDITION = 4


class Slot(Frozen):
    """One class, hazard, kind and loss, with its ranking rows, best first.

    `gap` says why nothing can fill it in any format. A `pin` leaves one candidate, `pinned`.
    """

    asset_class: str
    hazard: str
    kind: str | None
    loss: str = ""
    ranking: tuple[dict[str, Any], ...] = ()
    pin: Pin | None = None
    pinned: str | None = None
    gap: str = ""

    def for_class(self, name: str) -> "Slot":
        """The same candidates, for another spelling of the class."""
        rows = [row | {"class": name} for row in self.ranking]
        return self.replace(asset_class=name, ranking=rows)


class Snapshot(Frozen):
    """`models` holds every model that is ranked, `named` by id or `pinned`, by `id@version`.

    In edition 1 a class has one model, and no grade but its level on `asset`. `libraries` are
    those that suit the testbed and are not in the catalogue. With `best_kind`, a kind of model
    that serves the stock poorly gives way to one that serves it well.
    """

    edition: int = 1
    testbed: Testbed | None = None
    release: str | None = None
    hazard: str | None = None
    method: str = "sum"
    by: str = "score"
    best_kind: bool = False
    libraries: tuple[dict[str, str], ...] = ()
    slots: tuple[Slot, ...] = ()
    named: tuple[str, ...] = ()
    pinned: tuple[str, ...] = ()
    models: dict[str, Model] = {}
    ratings: tuple[Rating, ...] = ()
    runs: tuple[Run, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.testbed.id if self.testbed else "models"

    @property
    def legacy(self) -> bool:
        """Whether it is from before sets told of implausible curves, and of what a cost is of."""
        return self.edition < 3

    @property
    def tells_thin(self) -> bool:
        """Whether it is from since sets told of the thin models that they use."""
        return self.edition > 3

    @property
    def title(self) -> str:
        return self.testbed.title or self.name if self.testbed else "Models"

    def narrowed(self, release: str, hazard: str | None) -> "Snapshot":
        """The stored snapshot of a release, under its name and perhaps for one hazard."""
        if hazard is None:
            return self.replace(release=release)
        hazard = chosen_name(
            f"hazard of {release}", hazard, dict.fromkeys(s.hazard for s in self.slots)
        )
        slots = [slot for slot in self.slots if slot.hazard == hazard]
        return self.replace(release=release, hazard=hazard, slots=slots)


def depth_for(classes: int) -> Depth:
    """How much of each ranking a snapshot keeps."""
    top = min(RANKED_ROWS, max(2, _ALL_ROWS // classes))
    return Depth(top, 3 if top > 10 else 1)


def slots_of(selection: Selection) -> tuple[list[Slot], list[Model]]:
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


def parts_of(row: dict[str, Any]) -> list[list[Any]]:
    """For each share of a ranking row: its weight, its model and that model's twins."""
    return list(row.get("parts") or [[1.0, row["ref"]]])


def in_order(slots: Sequence[Slot], testbed: Testbed) -> list[Slot]:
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
