"""Screening models for a class, and rating those that pass."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from catalog.checks import first_principles, implausibility
from catalog.curves import Tabulated
from catalog.listing import Listed
from catalog.model import Model
from catalog.rating import Rating
from catalog.testbed import AssetClass, Shortlisted, Testbed
from catalog.vocabulary import Level, unversioned
from scoring.assessment import (
    POINTS,
    UNRATED,
    Assessment,
    StoredRatings,
    data_quantity,
    from_rating,
    not_applicable,
)
from scoring.geography import Nearness, geography
from scoring.matching import Match, match

_General = tuple[Rating | None, Nearness, dict[str, Assessment]]


@dataclass(frozen=True, slots=True)
class Candidate:
    """A model that passed the screen for a class, with its level on every criterion.

    `match` is worked out from the classes alone, whatever rating overrides it. `stands_in` is
    false for a variant that fits the class less well than a report rated its study to; such a
    variant keeps its own, lower level.
    """

    model: Model
    criteria: dict[str, Assessment]
    points: tuple[int, ...]
    match: Match
    nearness: Nearness
    assigned: bool
    pinned: bool
    stands_in: bool
    shortlisted: Shortlisted | None
    reports_choice: bool
    """The testbed's report assigns it to the class, or names it and prints no higher score."""


def made_for(model: Model, testbed: Testbed) -> list[str]:
    """The testbed's classes that the model was built for."""
    prefix = f"{testbed.id}/"
    return [name.removeprefix(prefix) for name in model.built_for if name.startswith(prefix)]


class Screen:
    """Decides which of `models` are candidates for the classes of one testbed, and rates them.

    The screening of a testbed's own report stands for the bundled literature, unless
    `whole_library` is set: its shortlist, or else the models that it assigned to the class
    together with those made for that class of asset in the same country.
    """

    def __init__(
        self,
        testbed: Testbed,
        models: Sequence[Listed],
        ratings: Iterable[Rating],
        whole_library: bool,
    ) -> None:
        self.testbed = testbed
        self._models, self._whole_library = models, whole_library
        self._ratings = StoredRatings(ratings, testbed)
        self._soundness: dict[str, Assessment] = {}
        self._implausible: dict[str, str] = {}
        self._generals: dict[str, _General] = {}
        self._hazards = {listed.id: listed.like.hazard for listed in models}
        self._shortlists: dict[str, dict[tuple[str, str], Shortlisted]] = {}
        for entry in testbed.shortlist:
            self._shortlists.setdefault(entry.hazard, {})[entry.asset_class, entry.model] = entry
        self._pins = {(*pin.slot[:2], unversioned(pin.model)) for pin in testbed.pins}
        self._named = {id for *_, id in self._pins} | {entry.model for entry in testbed.shortlist}
        self._named.update(*(asset.assigned for asset in testbed.classes))
        self._has_report = bool(testbed.shortlist) or any(a.assigned for a in testbed.classes)

    def candidates(self, asset: AssetClass, hazard: str, kinds: Sequence[str]) -> list[Candidate]:
        """Models of the hazard and asset type whose class matches, or that someone chose."""
        found: list[Candidate] = []
        for alike in self._alike.get(asset.asset_type, {}).values():
            if alike[0].kind in kinds and (first := self.admit(alike[0], asset, hazard)):
                found += self._for_each(first, alike)
        return found

    def admit(
        self, model: Model, asset: AssetClass, hazard: str, *, akin: bool = False
    ) -> Candidate | None:
        """None if it is screened out. `akin` lets in a model whose class does not match."""
        entries = self._shortlists.get(hazard, {})
        entry = entries.get((asset.name, model.id)) or entries.get((asset.name, model.study or ""))
        pinned = (asset.name, hazard, model.id) in self._pins
        if not (model.hazard == hazard or entry or pinned):
            return None
        unchosen = model.bundled and not (entry or pinned or self._whole_library)
        if unchosen and entries:
            return None
        fit = self._fit(model, asset, match(model.parsed_taxonomy, asset.parsed_taxonomy))
        if unchosen and self._has_assigned(asset, hazard) and not self._is_peer(model, asset, fit):
            return None
        return self._rate(model, asset, fit, entry, pinned, akin and not entry)

    def _has_assigned(self, asset: AssetClass, hazard: str) -> bool:
        return any(self._hazards.get(id) == hazard for id in asset.assigned)

    def has_shortlist(self, hazard: str) -> bool:
        return hazard in self._shortlists

    def singles_out(self, listed: Listed) -> bool:
        """Whether more than its class and place decides if the model is a candidate."""
        like = listed.like
        return (
            self.names(listed)
            or not self._ratings.on_relevance.isdisjoint((listed.id, like.study))
            or (like.bundled and self._has_report)
            or bool(made_for(like, self.testbed))
        )

    def is_its_reports(self, model: Model) -> bool:
        """Whether the literature made it for a class of the testbed, and that screening stands."""
        return model.bundled and not self._whole_library and bool(made_for(model, self.testbed))

    def names(self, listed: Listed) -> bool:
        """Whether the testbed pins, shortlists or assigns the model, for any class."""
        return listed.id in self._named or listed.like.study in self._named

    def implausible(self, model: Model) -> str:
        """Why its curve is implausible; empty if it is not. Each is judged once, when asked."""
        if (found := self._implausible.get(model.id)) is None:
            found = self._implausible[model.id] = implausibility(model)
        return found

    def is_rated(self, id: str) -> bool:
        return id in self._ratings.subjects

    def rating(self, model: Model, asset: AssetClass, criterion: str) -> Rating | None:
        return self._ratings.of(model, asset).get(criterion)

    @cached_property
    def _alike(self) -> dict[str, dict[Hashable, list[Model]]]:
        """A large library has many models that the screen cannot tell apart. One speaks for all."""
        alike: dict[str, dict[Hashable, list[Model]]] = {}
        for model in (listed.model for listed in self._models):
            own = model.id in self._named or self.is_rated(model.id)
            key = model.id if own else _screened_on(model)
            alike.setdefault(model.asset_type, {}).setdefault(key, []).append(model)
        return alike

    def _for_each(self, first: Candidate, alike: list[Model]) -> Iterator[Candidate]:
        """The same candidacy for every model, each with the soundness of its own curve."""
        rest = (first.match, first.nearness, first.assigned, first.pinned, first.stands_in)
        soundness = first.criteria["first_principles"]
        for model in alike:
            criteria, points = first.criteria, first.points
            if soundness.basis == "computed" and (own := self._sound(model)) is not soundness:
                criteria = criteria | {"first_principles": own}
                points = _points(criteria)
            yield Candidate(model, criteria, points, *rest, first.shortlisted, first.reports_choice)

    def _is_peer(self, model: Model, asset: AssetClass, fit: Match) -> bool:
        if model.id in asset.assigned or asset.name in made_for(model, self.testbed):
            return True
        local = geography(model.region, self.testbed.place)[0] >= Nearness.COUNTRY
        return local and fit.level == "high"

    def _fit(self, model: Model, asset: AssetClass, fit: Match) -> Match:
        """A testbed's own classes can differ in ways that their taxonomy strings do not show."""
        own = made_for(model, self.testbed)
        if asset.name in own:
            return Match("high", (), 1.0, f"Made for the class {asset.name}.")
        if own and fit.level == "high":
            reason = f"The taxonomy matches, but it was made for the class {', '.join(own)}."
            return Match("medium", fit.conflicts, fit.similarity, reason)
        return fit

    def _rate(
        self,
        model: Model,
        asset: AssetClass,
        fit: Match,
        entry: Shortlisted | None,
        pinned: bool,
        akin: bool,
    ) -> Candidate | None:
        rated, nearness, general = self._general(model, asset)
        assigned = model.id in asset.assigned
        # A rating of a whole study, or for every class, does not make a stone curve fit steel.
        vouched = bool(rated and rated.model == model.id and rated.asset_class)
        chosen = assigned or pinned or vouched or bool(entry and entry.model == model.id)
        if not (fit.level or chosen or akin) or (rated and rated.level == "na" and not pinned):
            return None
        own_level, stands_in = fit.level or "low", True
        if rated and not (assigned or rated.origin == "user" or rated.model == model.id):
            stands_in = POINTS[own_level] >= POINTS[rated.level]
        criteria = general
        if not (rated and stands_in):
            criteria = general | {"asset": _computed(own_level, fit.reason)}
        points = _points(criteria)
        first = assigned or bool(entry and entry.model == model.id and self._tops(entry))
        rest = assigned, pinned, stands_in, entry, first
        return Candidate(model, criteria, points, fit, nearness, *rest)

    def _tops(self, entry: Shortlisted) -> bool:
        rivals = self._shortlists[entry.hazard].values()
        printed = [one.printed_score or 0 for one in rivals if one.asset_class == entry.asset_class]
        return entry.printed_score == max(printed)

    def _general(self, model: Model, asset: AssetClass) -> _General:
        """All that does not depend on the match: the rating on `asset`, the place, the levels."""
        if found := self._generals.get(model.id):
            return found
        stored = self._ratings.of(model, asset)
        nearness, place = geography(model.region, self.testbed.place)
        criteria = {
            name: from_rating(stored[name])
            if name in stored
            else (place if name == "geography" else self._from_model(name, model))
            for name in self.testbed.all_criteria
        }
        found = stored.get("asset"), nearness, criteria
        if self._ratings.by_class.isdisjoint((model.id, model.study)):
            self._generals[model.id] = found
        return found

    def _from_model(self, criterion: str, model: Model) -> Assessment:
        if skipped := not_applicable(criterion, model):
            return skipped
        if criterion == "first_principles" and model.curve:
            return self._sound(model)
        if criterion == "data_quantity" and model.sample:
            return data_quantity(model.sample, discrete=isinstance(model.curve, Tabulated))
        return UNRATED

    def _sound(self, model: Model) -> Assessment:
        if (found := self._soundness.get(model.id)) is None:
            found = self._soundness[model.id] = _computed(*first_principles(model))
        return found


def _points(criteria: dict[str, Assessment]) -> tuple[int, ...]:
    return tuple([POINTS[assessment.level] for assessment in criteria.values()])


@lru_cache(maxsize=4096)
def _computed(level: Level, reason: str) -> Assessment:
    return Assessment(level, "computed", reason)


def _screened_on(model: Model) -> tuple[object, ...]:
    """All that `Screen` reads from a model, but for its id and its curve's numbers."""
    origin = (model.study, model.bundled, model.built_for, model.region, model.method, model.sample)
    return (model.kind, model.hazard, model.taxonomy, type(model.curve), *origin)
