"""The models of one hazard, asset type and purpose, as arrays to measure against a class."""

from collections.abc import Hashable, Sequence
from itertools import groupby

import numpy as np

from catalog.listing import Listed
from catalog.model import Model
from catalog.places import Place
from catalog.taxonomy import Taxonomy, parse
from scoring.candidates import Screen
from scoring.distance import Floats, Ruler
from scoring.geography import Nearness, geography, place_doubt, remoteness
from scoring.losses import is_further


class Shelf:
    """`members` are in order of family: a study, or else a source's models on one damage scale.

    `special` lists the members that the screen must judge one by one. `twins` remembers the
    twins of members for all classes, which only a special member can make differ.
    """

    def __init__(self, models: Sequence[Listed], hazard: str, screen: Screen) -> None:
        self.hazard = hazard
        families: dict[Hashable, list[Listed]] = {}
        for listed in models:
            families.setdefault(family_of(listed), []).append(listed)
        self.families = list(families)
        self.members = [listed for own in families.values() for listed in own]
        sizes = np.array([len(own) for own in families.values()])
        self.stops = np.cumsum(sizes)
        self.starts = self.stops - sizes
        self.family = np.repeat(np.arange(len(sizes)), sizes)

        likes = {id(listed.like): listed.like for listed in self.members}
        places = {key: at for at, key in enumerate(likes)}
        like = np.array([places[id(listed.like)] for listed in self.members])
        place, distinct = screen.testbed.place, list(likes.values())
        classes = _numbered([model.parsed_taxonomy.canonical for model in distinct])
        first = dict(zip(classes.tolist(), distinct, strict=True))
        self._ruler = Ruler([first[n].parsed_taxonomy for n in range(len(first))], hazard)
        self.taxon = classes[like]
        self.sort = _numbered([sort_of(model) for model in distinct])[like]
        self.scale = _numbered([scale_of(model) for model in distinct])[like]
        self.remoteness = np.array([remoteness(m.region, place).distance for m in distinct])[like]
        self.local = np.array([not place_doubt(model, place) for model in distinct])[like]
        self.blank = np.array([model.curve is None for model in distinct])[like]
        self.in_study = np.array([bool(model.study) for model in distinct])[like]
        self.derived = np.array([bool(model.run) for model in distinct])[like]
        self.rated = np.array([screen.is_rated(listed.id) for listed in self.members])
        self.special = [
            at
            for at, listed in enumerate(self.members)
            if listed.like.hazard != hazard or screen.singles_out(listed)
        ]
        # Where a testbed's report gives a further loss class by class, a class without one has
        # none, as a house without a chimney causes no deaths by it.
        self.by_report = is_further(*distinct[0].purpose) and any(
            map(screen.is_its_reports, distinct)
        )
        self._mapped = _mappings(self.members, place)
        self.has_mapping = bool(self._mapped)
        self.twins: dict[int, tuple[Model, ...]] = {}
        self._keys = list(zip(self.family.tolist(), self.taxon.tolist(), strict=True))
        self._same_class: dict[tuple[int, int], list[int]] = {}
        for at in np.flatnonzero(self.in_study).tolist():
            self._same_class.setdefault(self._keys[at], []).append(at)

    def same_class(self, at: int) -> list[int]:
        """The members of its study that are for the same class, itself among them."""
        return self._same_class.get(self._keys[at], [at])

    def distances(self, asset: Taxonomy) -> Floats:
        """Of the class alone: a row for each of its heights, and a column for each member."""
        return self._ruler.distances(asset)[:, self.taxon]

    def mapped(self, asset: Taxonomy) -> dict[int, dict[int, float]]:
        """For each family whose library maps the class, the weights of its members."""
        found = self._mapped.get(asset.input) or self._mapped.get(asset.canonical, {})
        by_family = groupby(found.items(), lambda pair: int(self.family[pair[0]]))
        return {family: dict(pairs) for family, pairs in by_family}


def family_of(listed: Listed) -> Hashable:
    like = listed.like
    return like.study or (listed.source, like.region, like.damage_scale, like.states)


def scale_of(model: Model) -> Hashable:
    """What the models of one job must share: damage states, or the value that costs are of."""
    return (model.damage_scale, model.states) if model.kind == "fragility" else model.ratio_of


def sort_of(model: Model) -> Hashable:
    """What decides whether a format can hold the model."""
    return model.curve and model.curve.form, model.measures, model.damage_scale, model.states


def _numbered(values: Sequence[Hashable]) -> "np.ndarray[tuple[int], np.dtype[np.intp]]":
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(value, len(seen)) for value in values], np.intp)


def _mappings(members: Sequence[Listed], place: Place) -> dict[str, dict[int, float]]:
    """By exposure string, and by its canonical form. A mapping holds only in its own place."""
    found: dict[str, dict[int, float]] = {}
    for at, listed in enumerate(members):
        like = listed.like
        if like.mapped and geography(like.region, place)[0] >= Nearness.REGION:
            for name, weight in like.mapped.items():
                found.setdefault(name, {})[at] = weight
    kind = members[0].like.asset_type
    return {parse(name, kind).canonical: found[name] for name in sorted(found)} | found
