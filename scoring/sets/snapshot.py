"""All that an export needs from the catalogue, in any format, as one JSON value."""

from typing import Any

from pydantic import Field

from catalog.frozen import Frozen
from catalog.model import Model
from catalog.naming import chosen_name
from catalog.rating import Rating
from catalog.run import Run
from catalog.testbed import Pin, Testbed
from scoring.contest import Depth
from scoring.offers import Part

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


class Gaps(Frozen):
    """What a set is to say of deriving for its classes.

    `curves` describes the curve of each derived model, by `id@version`. By class, `obstacles` say
    why some curve gave no model, and `otherwise` why it has no derived model without one.
    """

    records: str
    curves: dict[str, dict[str, Any]]
    obstacles: dict[str, tuple[str, ...]]
    otherwise: dict[str, str]


class Snapshot(Frozen):
    """`models` holds every model that is ranked, `named` by id or `pinned`, by `id@version`.

    In edition 1 a class has one model, and no grade but its level on `asset`. `libraries` are
    those that suit the testbed and are not in the catalogue. With `best_kind`, a kind of model
    that serves the stock poorly gives way to one that serves it well. It is `derivable` if deriving
    may improve it, and has `gaps` once that was done. A release has neither.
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
    derivable: bool = Field(default=False, exclude_if=lambda given: not given)
    gaps: Gaps | None = Field(default=None, exclude_if=lambda given: given is None)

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

    def parts(self, slot: Slot, row: dict[str, Any]) -> list[Part]:
        """The models of a row of the slot's ranking; under a pin, only the pinned version."""
        if slot.pinned or not row.get("parts"):
            return [Part(self.models[slot.pinned or row["ref"]], 1.0)]
        return [
            Part(self.models[ref], weight, tuple(self.models[twin] for twin in twins))
            for weight, ref, *twins in row["parts"]
        ]

    def leading(self) -> list[Model]:
        """The models that are named, pinned or first, for its hazard or else for earthquakes."""
        models = [self.models[ref] for ref in self.named]
        for slot in self.slots:
            if slot.hazard == (self.hazard or "earthquake") and not slot.gap:
                first = next(row for row in slot.ranking if row["has_curve"] or slot.pinned)
                models += [part.model for part in self.parts(slot, first)]
        return list({model.ref: model for model in models}.values())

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
