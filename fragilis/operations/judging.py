"""Testbeds, and the user's judgements: ratings, weights and pins."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from catalog.errors import InvalidInputError, NotFoundError
from catalog.naming import chosen_name, nearest
from catalog.rating import Rating
from catalog.store import Store
from catalog.testbed import Pin, Testbed
from catalog.vocabulary import HAZARDS, term, unversioned
from fragilis._frames import frame
from fragilis.operations.lookup import get, held_names
from fragilis.operations.opened import Opened

if TYPE_CHECKING:
    from pandas import DataFrame


def testbeds(self: Opened) -> "DataFrame":
    """Every testbed, with its place, hazards and number of classes."""
    columns = ("id", "title", "place", "hazards", "classes")
    rows = [
        (area.id, area.title, str(area.place), list(area.hazards), len(area.classes))
        for area in self._store.testbeds()
    ]
    return frame([dict(zip(columns, row, strict=True)) for row in rows], columns)


def testbed(self: Opened, id: str) -> Testbed:
    """A testbed with its current weights, criteria and pins."""
    return self._store.testbed(id)


def add_testbed(self: Opened, testbed: Testbed, *, replace: bool = False) -> Testbed:
    """Store a testbed of your own. A new definition keeps the earlier weights and pins."""
    testbed = with_held_hazards(self._store, testbed)
    self._store.get([pin.model for pin in testbed.pins])
    self._store.save(author=self.author, new_testbeds=[testbed], replace=replace)
    return self._store.testbed(testbed.id)


def set_weights(self: Opened, testbed: str, weights: Mapping[str, float]) -> Testbed:
    """Weigh criteria for one testbed. The default is 1, and 0 leaves a criterion out."""
    return self._store.choose(testbed, self.author, weights=weights)


def add_criterion(
    self: Opened, testbed: str, name: str, *, description: str = "", weight: float = 1.0
) -> Testbed:
    """Add a criterion of your own, on which models count as low until you rate them."""
    criteria, weights = {name: description}, {name: weight}
    return self._store.choose(testbed, self.author, criteria=criteria, weights=weights)


def rate(
    self: Opened,
    id: str,
    criterion: str,
    level: str,
    *,
    reason: str,
    testbed: str | None = None,
    asset_class: str | None = None,
) -> Rating:
    """Rate a model or a study high, medium, low or na, over any bundled or computed level."""
    rating = Rating.from_dict(
        {
            "model": _subject(id),
            "criterion": criterion,
            "level": level,
            "reason": reason,
            "author": self.author,
            "testbed": testbed and self._store.testbed(testbed).id,
            "asset_class": asset_class,
        }
    )
    self._store.save(author=self.author, new_ratings=[rating])
    return rating


def unrate(
    self: Opened,
    id: str,
    criterion: str,
    *,
    testbed: str | None = None,
    asset_class: str | None = None,
) -> None:
    """Withdraw a user's rating."""
    self._store.withdraw_rating(_subject(id), term(criterion), testbed, asset_class)


def ratings(self: Opened, id: str | None = None, *, testbed: str | None = None) -> "DataFrame":
    """The stored ratings in force; with `id`, those of that model and of its study."""
    found = self._store.ratings(testbed and self._store.testbed(testbed).id)
    if id:
        subjects = {_subject(id)}
        try:
            subjects.add(self._store.get([id])[0].study or id)
        except NotFoundError:
            if not any(rating.model in subjects for rating in found):
                raise
        found = [rating for rating in found if rating.model in subjects]
    return frame([dict(rating) for rating in found], Rating.model_fields)


def pin(self: Opened, testbed: str, asset_class: str, id: str, *, reason: str) -> Pin:
    """Export this model for the class, whatever the ranking. `id@3` fixes the version too."""
    area, model = self._store.testbed(testbed), get(self, id)
    asset = area.find_class(asset_class)
    model.require_curve()
    listed = [e.hazard for e in area.shortlist if e.model in (model.id, model.study)]
    hazard = listed[0] if listed else model.hazard
    if model.status != "published":
        raise InvalidInputError(f"{model.ref} is {model.status}; pin a published model.")
    if model.kind == "capacity":
        raise InvalidInputError(f"{model.id} is a capacity curve, which no export holds.")
    if model.asset_type != asset.asset_type or hazard not in area.hazards_of(asset):
        raise InvalidInputError(
            f"{model.id} is for a {model.asset_type} under {hazard}, but {asset.name} is a "
            f"{asset.asset_type} under {', '.join(area.hazards_of(asset))}."
        )
    pin = Pin(
        asset_class=asset.name,
        hazard=hazard,
        kind=model.kind,
        loss=model.purpose[1],
        model=model.ref if "@" in id else model.id,
        reason=reason,
        author=self.author,
    )
    self._store.choose(area.id, self.author, pin=pin)
    return pin


def unpin(self: Opened, testbed: str, asset_class: str, id: str) -> None:
    """Let the ranking choose again."""
    area = self._store.testbed(testbed)
    name = area.find_class(asset_class).name
    for pin in area.pins:
        if pin.asset_class == name and _subject(pin.model) == _subject(id):
            self._store.choose(area.id, self.author, unpin=pin)
            return
    pinned = ", ".join(f"{pin.model} for {pin.asset_class}" for pin in area.pins) or "none"
    raise NotFoundError(f"{id} is not pinned for {name}. The pins of {area.id}: {pinned}.")


def with_held_hazards(store: Store, area: Testbed) -> Testbed:
    """The testbed with the catalogue's names for hazards that it has under others."""
    own = set(area.hazards).union(*(asset.hazards for asset in area.classes)) - set(HAZARDS)
    held = held_names(store, "hazard") if own else []
    others = [name for name in sorted(own - set(held)) if nearest(name, held)]
    names = {name: chosen_name("hazard", name, held) for name in others}
    if not names:
        return area

    def renamed(hazards: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(names.get(name, name) for name in hazards))

    return area.replace(
        hazards=renamed(area.hazards),
        classes=[asset.replace(hazards=renamed(asset.hazards)) for asset in area.classes],
        pins=[pin.replace(hazard=names.get(pin.hazard, pin.hazard)) for pin in area.pins],
    )


def _subject(ref: str) -> str:
    """Ratings belong to a model, whatever its version."""
    return unversioned(ref.strip().casefold())
