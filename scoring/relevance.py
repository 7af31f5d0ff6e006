"""What each study on a shelf offers one asset class, from the nearest to the farthest.

Only the offers that are asked for are rated, so a large library costs little.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import WEIGHT_ROUNDING
from scoring.candidates import Candidate, Screen, made_for
from scoring.offers import (
    FARTHEST,
    FITS,
    LIMIT,
    Measured,
    Offer,
    Part,
    Stated,
    implausible_parts,
    judge,
)
from scoring.shelf import Shelf
from scoring.traits import heights, traits
from scoring.variants import representative

Shares = dict[int, float]

_TIE = 1e-9
# Puts a model without parameters behind every variant that has them.
_BLANK = 1000.0
_FOR_ANOTHER_CLASS = 0.3
_RATED = {"high": (0.0, 0.0), "medium": (0.0, FITS), "low": (0.8, 1.0)}


class Field:
    """The rivals for one class. A row is known by the member that leads it.

    `rows` and `distances` list them, the nearest first. `stated` gives those that a report or a
    library chose, and `pinned` those that the user did. `admitted` marks the members that take
    part, which `among` narrows.
    """

    def __init__(
        self,
        shelf: Shelf,
        screen: Screen,
        asset: AssetClass,
        weights: Mapping[str, float],
        variants: bool,
        among: NDArray[np.bool_] | None = None,
    ) -> None:
        self.shelf, self._screen, self._asset, self._weights = shelf, screen, asset, weights
        self._class = shelf.distances(asset.parsed_taxonomy)
        self._served = heights(traits(asset.parsed_taxonomy).storeys)
        self._place = shelf.remoteness.copy() if shelf.special else shelf.remoteness
        self._rated: dict[int, Candidate] = {}
        self._among = among
        if among is not None:
            self._class[:, ~among] = math.inf
        # Twins differ from class to class only where some members are special or left out.
        self._known_twins = {} if shelf.special or among is not None else shelf.twins
        for at in shelf.special:
            if among is None or among[at]:
                self._single_out(at)
        self._shares: dict[int, Shares] = {}
        self._offers: dict[int, Offer] = {}
        self.stated: dict[int, Stated] = {}
        self.pinned = {at for at, candidate in self._rated.items() if candidate.pinned}
        self._follow_choices()
        self._total = self._class + self._place
        self._variants = variants
        self._list_rows(variants)

    def narrowed(self, among: NDArray[np.bool_]) -> "Field":
        """The field of these members alone. A study still counts all its variants."""
        field = Field(self.shelf, self._screen, self._asset, self._weights, self._variants, among)
        field._sizes = self._sizes
        # A family that loses no member offers the same as before.
        whole = np.logical_and.reduceat(among, self.shelf.starts)[self.shelf.family].tolist()
        field._offers = {row: offer for row, offer in self._offers.items() if whole[row]}
        return field

    def contenders(self, within: float) -> list[int]:
        """The places of the rows that could win, or that someone chose or derived."""
        wanted = self._not_outdone(within) | self.shelf.derived[self.rows]
        if chosen := [*self.stated, *self.pinned]:
            wanted |= (self.rows[:, None] == chosen).any(axis=1)
        return list(wanted.nonzero()[0].tolist())

    def nearest_on_each_scale(self, within: float) -> list[int]:
        places = (self._not_outdone(within) & ~self.shelf.blank[self.rows]).nonzero()[0][::-1]
        scales = self.shelf.scale[self.rows[places]]
        return list(dict(zip(scales.tolist(), places.tolist(), strict=True)).values())

    def nearest_members(self, count: int) -> list[int]:
        """So many of the members that take part, whether or not they lead a row."""
        least = self._total.min(axis=0)
        return [at for at in least.argsort()[:count].tolist() if math.isfinite(least[at])]

    def _not_outdone(self, within: float) -> NDArray[np.bool_]:
        shelf, rows, distances = self.shelf, self.rows, self.distances
        foremost = (distances <= self._best[shelf.family[rows]] + _TIE) | shelf.rated[rows]
        return np.asarray(foremost & (distances <= within))

    def offer(self, row: int, distance: float) -> Offer:
        if row not in self._offers:
            self._offers[row] = self._offer(row, distance)
        return self._offers[row]

    def _offer(self, row: int, distance: float) -> Offer:
        shelf, family = self.shelf, int(self.shelf.family[row])
        leads = self._leads[family] == row
        shares = self._shares.get(row) or (self._nearest(family) if leads else {row: 1.0})
        if leads and row not in self._shares and shelf.in_study[row]:
            shares = {self._best_variant(at): weight for at, weight in shares.items()}
        first = row if row in self._shares or not shelf.in_study[row] else _foremost(shares)
        candidate, stated = self._candidate(first), self.stated.get(row, "")
        parts = self._parts(first, shares)
        measured = self._measured(shares)
        testbed = self._screen.testbed
        grade, unlike = judge(candidate, measured, stated, self._asset, shelf.hazard, testbed)
        if distance > LIMIT and not (stated or candidate.pinned):
            grade = "uncovered"
        # A variant that is rated on its own competes on its own.
        outdone = distance > self._best[family] + _TIE and not shelf.rated[row]
        size = int(self._sizes[family]) if shelf.in_study[row] else 1
        key, tie = shelf.families[family], 0.0 if stated else distance
        odd = implausible_parts(parts, self._screen)
        return Offer(
            candidate, parts, distance, grade, unlike, stated, key, size, outdone, tie, odd
        )

    def _single_out(self, at: int) -> None:
        """Apply the report's screening, and what people have said of the model."""
        model, asset, screen = self.shelf.members[at].model, self._asset, self._screen
        column = self._class[:, at]
        found = screen.admit(model, asset, self.shelf.hazard, akin=bool(column[0] <= LIMIT))
        own = made_for(model, screen.testbed)
        made_for_it = asset.name in own
        withheld = self.shelf.by_report and asset.assigned and model.bundled and not made_for_it
        if found is None or (withheld and not (found.pinned or found.assigned)):
            column[:] = math.inf
            return
        self._rated[at] = found
        np.minimum(column, FARTHEST, out=column)
        if own:
            column[:] = 0 if made_for_it else column + _FOR_ANOTHER_CLASS
        rated = screen.rating(model, asset, "asset")
        if rated and rated.level in _RATED and rated.model == model.id and rated.asset_class:
            np.clip(column, *_RATED[rated.level], out=column)
        elif rated and rated.level == "low" and rated.origin == "user":
            np.maximum(column, _RATED["low"][0], out=column)
        located = found.criteria["geography"]
        if located.basis == "user" and located.level in ("high", "medium"):
            self._place[at] = 0

    def _follow_choices(self) -> None:
        """Give each family that a report or a library chose the row that they meant."""
        shelf, reported = self.shelf, self._screen.has_shortlist(self.shelf.hazard)
        for own in shelf.mapped(self._asset.parsed_taxonomy).values():
            barred = any(at not in self._rated for at in own.keys() & shelf.special)
            barred = barred or (self._among is not None and not self._among[list(own)].all())
            if abs(sum(own.values()) - 1) <= WEIGHT_ROUNDING and not (barred or reported):
                row = _foremost(own)
                self._shares[row], self.stated[row] = own, "mapped"
                self._class[:, list(own)] = np.minimum(self._class[:, list(own)], FARTHEST)
        chosen: dict[object, dict[int, Candidate]] = {}
        for at, candidate in self._rated.items():
            if candidate.shortlisted or candidate.assigned:
                chosen.setdefault(candidate.model.study or at, {})[at] = candidate
        for members in chosen.values():
            best = representative(list(members.values()), self._weights)
            row = next(at for at, candidate in members.items() if candidate is best)
            self.stated[row] = "shortlisted" if reported or not best.assigned else "assigned"
            self._shares[row] = {row: 1.0} if best.assigned else self._other_heights(row, members)

    def _other_heights(self, row: int, members: Mapping[int, Candidate]) -> Shares:
        """The shortlisted variant, with those that differ from it only in height."""

        def but_height(candidate: Candidate) -> object:
            model = candidate.model
            own = replace(traits(model.parsed_taxonomy), storeys=None)
            return own, model.conditions, model.preferred, model.curve is None, model.built_for

        alike = [at for at in members if but_height(members[at]) == but_height(members[row])]
        alike.sort(key=lambda at: at != row)
        nearest = [alike[at] for at in self._class[:, alike].argmin(axis=1)]
        if row not in nearest or self._asset.asset_type != "building":
            return {row: 1.0}
        return {at: nearest.count(at) / len(nearest) for at in dict.fromkeys(nearest)}

    def _list_rows(self, variants: bool) -> None:
        shelf = self.shelf
        alone = self._total.mean(axis=0)
        admitted = self.admitted = np.isfinite(alone)
        self._ordered = self._total + _BLANK * shelf.blank
        self._least = np.minimum.reduceat(self._ordered, shelf.starts, axis=1)
        self._sizes = np.add.reduceat(admitted, shelf.starts)
        present = np.flatnonzero(self._sizes)
        self._best = np.full(len(shelf.starts), math.inf)
        self._best[present] = self._least[:, present].mean(axis=0) % _BLANK
        # The nearest member at the middle height leads its family's row.
        middle = len(self._total) // 2
        nearest = np.flatnonzero(self._ordered[middle] <= self._least[middle][shelf.family] + _TIE)
        self._leads = nearest[np.searchsorted(nearest, shelf.starts)]
        for row, shares in self._shares.items():
            family = shelf.family[row]
            own = self._measured(shares).distance + self._place[row]
            self._leads[family], self._best[family], alone[row] = row, own, own
        if variants or self.pinned:
            for family in present[shelf.in_study[shelf.starts[present]]]:
                if self._leads[family] not in self._shares:
                    shares = self._nearest(family)
                    shares = {self._best_variant(at): weight for at, weight in shares.items()}
                    self._leads[family] = _foremost(shares)
                    self._shares[int(self._leads[family])] = shares
        listed = admitted if variants else admitted & ~shelf.in_study
        listed[[*self._leads[present], *self.pinned, *self.stated]] = True
        alone[self._leads[present]] = self._best[present]
        rows = np.flatnonzero(listed)
        distances = alone[rows].round(6)
        order = distances.argsort(kind="stable")
        self.rows, self.distances = rows[order], distances[order]
        self._best = self._best.round(6)

    def _nearest(self, family: int) -> Shares:
        """Each height goes to the family's nearest class, or in equal parts to several."""
        start, stop = self.shelf.starts[family], self.shelf.stops[family]
        tied = self._ordered[:, start:stop] <= self._least[:, family, None] + _TIE
        shares: Shares = {}
        for row in tied:
            members = (row.nonzero()[0] + start).tolist()
            first = {self.shelf.taxon[at]: at for at in reversed(members)}
            own = sorted(first.values())[: None if self._asset.asset_type == "building" else 1]
            for at in own:
                shares[at] = shares.get(at, 0) + 1 / len(own) / len(tied)
        return shares

    def _variants_of(self, at: int) -> list[int]:
        """The members of its study that have the same class and are as near."""
        return [
            other
            for other in self.shelf.same_class(at)
            if other == at or abs(self._ordered[0, other] - self._ordered[0, at]) <= _TIE
        ]

    def _best_variant(self, at: int) -> int:
        if len(members := self._variants_of(at)) == 1:
            return at
        candidates = [self._candidate(member) for member in members]
        return members[candidates.index(representative(candidates, self._weights))]

    def _parts(self, first: int, shares: Shares) -> tuple[Part, ...]:
        members = self.shelf.members
        lead = members[first].model
        if len(shares) == 1:
            return tuple(Part(members[at].model, 1.0, self._twins(at)) for at in shares)
        kept = [
            at
            for at in sorted(shares, key=lambda at: at != first)
            if (members[at].model.damage_scale, members[at].model.states)
            == (lead.damage_scale, lead.states)
        ]
        total = math.fsum(shares[at] for at in kept)
        return tuple(Part(members[at].model, shares[at] / total, self._twins(at)) for at in kept)

    def _twins(self, at: int) -> tuple[Model, ...]:
        if at not in self._known_twins:
            self._known_twins[at] = tuple(self._find_twins(at))
        return self._known_twins[at]

    def _find_twins(self, at: int) -> Iterable[Model]:
        model = self.shelf.members[at].model
        for other in self._variants_of(at) if model.study else ():
            twin = self.shelf.members[other].model
            same = (twin.conditions, twin.states, twin.built_for)
            if twin.measures != model.measures and same == (
                model.conditions,
                model.states,
                model.built_for,
            ):
                yield twin

    def _measured(self, shares: Shares) -> Measured:
        members = list(shares)
        table = self._class.take(members, axis=1).tolist()
        nearest = [min(row) for row in table]
        worst = nearest.index(max(nearest))
        farthest = self.shelf.members[members[table[worst].index(nearest[worst])]].like
        storeys = self._served[worst] if len(self._served) == len(nearest) else 0
        return Measured(sum(nearest) / len(nearest), farthest, storeys)

    def _candidate(self, at: int) -> Candidate:
        if at not in self._rated:
            model = self.shelf.members[at].model
            found = self._screen.admit(model, self._asset, self.shelf.hazard, akin=True)
            assert found is not None  # Only a special member can be screened out.
            self._rated[at] = found
        return self._rated[at]


def _foremost(shares: Shares) -> int:
    """The member with the largest share; the middle one of several."""
    largest = [at for at, weight in shares.items() if weight >= max(shares.values()) - _TIE]
    return largest[len(largest) // 2]
