"""A catalogue as a ranking is to see it: with models hidden, or added unpublished."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, cast

from catalog.checks.limits import LIMITS, quantity_of
from catalog.curves import Expectation, Lognormal
from catalog.errors import InvalidInputError
from catalog.frozen import content_hash
from catalog.listing import Listed
from catalog.measures import IntensityMeasure, parse_measure
from catalog.model import Model
from catalog.rating import Rating
from catalog.run import Run
from catalog.store import Store
from catalog.testbed import Testbed
from catalog.vocabulary import REPAIR_COST, Role, unversioned
from derivation.structures.oscillator.inputs import FOUR_STATES
from fragilis.operations.opened import Opened
from scoring.derived import NOTEBOOK, SOURCE
from scoring.sets.curves import HAZARD

_NOT_YET = Run(notebook=NOTEBOOK)


def stand_ins(like: Model | None, study: str, im: IntensityMeasure | None) -> dict[str, Model]:
    """By kind, what deriving the capacity model `like` would give, but for the numbers.

    They let the ranking and the format answer before any analysis. None is ever stored or written.
    """
    own = {"taxonomy": like.taxonomy, "region": like.region} if like else {}
    curve = _plausible(measure := im or parse_measure("SA(0.3)"))
    fragility = Model(
        id=f"to-derive-{content_hash({'id': like and like.id})[:12]}",
        title="To be derived",
        kind="fragility",
        hazard=HAZARD,
        source=SOURCE,
        method="analytical",
        measures=[measure],
        damage_scale="ESRM20",
        curve=curve,
        study=study,
        run=_NOT_YET.id,
        **own,
    )
    loss = Expectation(curve=curve, values=[(0.25, 0.5, 0.75, 1)])
    costs = {"kind": "vulnerability", "loss": REPAIR_COST, "damage_scale": "", "curve": loss}
    vulnerability = fragility.replace(id=f"{fragility.id}-cost", **costs)
    return {"fragility": fragility, "vulnerability": vulnerability}


def _plausible(measure: IntensityMeasure) -> Lognormal:
    """Any curve that a ranking does not pass over."""
    first = 1.0
    if found := quantity_of(measure, HAZARD):
        first = math.sqrt(math.prod(LIMITS[found[0]].slight)) / found[1]
    medians = [first * (1 + at) for at in range(len(FOUR_STATES))]
    return Lognormal(states=FOUR_STATES, medians=medians, dispersions=[0.6] * len(FOUR_STATES))


def is_stand_in(model: Model) -> bool:
    return model.run == _NOT_YET.id


class View:
    """Stands for the open catalogue in `take_snapshot`, and reads its candidates only once."""

    def __init__(self, cat: Opened, dry_run: bool) -> None:
        self._amended = _Amended(cat._store, dry_run)
        self._store, self.author = cast(Store, self._amended), cat.author

    def showing(
        self,
        hidden: Callable[[Listed], bool],
        added: Sequence[Model] = (),
        ratings: Sequence[Rating] = (),
    ) -> Self:
        """A model that the testbed pins is never hidden."""
        self._amended.hidden, self._amended.added, self._amended.waiting = hidden, added, ratings
        return self


@dataclass
class _Amended:
    store: Store
    dry_run: bool
    hidden: Callable[[Listed], bool] = field(init=False)
    added: Sequence[Model] = ()
    waiting: Sequence[Rating] = ()
    read: dict[tuple[str, ...], list[Listed]] = field(default_factory=dict)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.store, name)

    def require(self, role: Role, action: str) -> None:
        """Every change begins here, such as the import that --library asks for."""
        if self.dry_run:
            raise InvalidInputError(
                f"A dry run changes nothing, so it cannot {action}. Do that first, with "
                "`fragilis import --library`."
            )
        self.store.require(role, action)

    def candidates(
        self, testbed: Testbed, hazards: Sequence[str], kinds: Sequence[str]
    ) -> list[Listed]:
        pinned = {unversioned(pin.model) for pin in testbed.pins}
        if (key := (testbed.model_dump_json(), *hazards, *kinds)) not in self.read:
            self.read[key] = self.store.candidates(testbed, hazards, kinds)
        stored = self.read[key]
        found = {one.id: one for one in stored if one.id in pinned or not self.hidden(one)}
        if HAZARD in hazards:
            found |= {model.id: Listed.of(model) for model in self.added if model.kind in kinds}
        return list(found.values())

    def ratings(self, testbed: str | None = None) -> list[Rating]:
        return [*self.store.ratings(testbed), *self.waiting]

    def run(self, id: str) -> Run:
        return _NOT_YET if id == _NOT_YET.id else self.store.run(id)
