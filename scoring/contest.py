"""Ordering the rivals for one class: stated choices, then relevance, then the Gentile score."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from catalog.model import Model
from catalog.testbed import AssetClass
from scoring.methods import scores
from scoring.offers import GRADES, LIMIT, Offer
from scoring.relevance import Field
from scoring.rows import BARRED, Standing
from scoring.variants import tie_order

#: Offers at most this much farther than the nearest fit about as well.
BAND = 0.25
#: The band for the study that serves most of the stock; see `scoring.consistency`.
WIDE_BAND = 0.5
#: The band for the set's damage scale, where the winner is only a stand-in.
SCALE_BAND = 1.0

_STANDINGS: tuple[Standing, ...] = ("stated", "relevant", "less relevant", "too far")


@dataclass(slots=True)
class Entrant:
    offer: Offer
    score: float
    standing: Standing
    rank: int = 0
    passed_over: bool = False
    """It would have served the class, if it were plausible."""

    @property
    def usable(self) -> bool:
        return self.offer.candidate.model.curve is not None and self.standing not in BARRED


@dataclass
class Contest:
    """`entrants` are in order, and may leave out some of the `rivals`.

    `for_the_set` says why the first was put ahead of one that would have won this class alone.
    """

    asset: AssetClass
    hazard: str
    entrants: list[Entrant]
    rivals: int
    for_the_set: str = ""


@dataclass(frozen=True)
class Depth:
    """The first `top` rows are wanted, and so many `reserves` of each sort of curve.

    An export passes over what its format cannot hold, and then needs one of another sort. If it
    tells what it `holds`, no reserve is kept below one that it can use.
    """

    top: int | None = None
    reserves: int = 3
    holds: Callable[[Model], bool] | None = None

    def is_met(self, offer: Offer) -> bool:
        holds = self.holds
        return holds is not None and all(
            holds(part.model) or any(map(holds, part.twins)) for part in offer.parts
        )


def enter(field: Field, method: str, weights: Mapping[str, float], depth: Depth) -> list[Entrant]:
    """The field in order: all near the best, all that someone chose, and down to `depth`."""
    rated = _Rated(field)
    distances = field.distances
    best = float(distances[field.shelf.blank[field.rows].argmin()])
    # TOPSIS scores each row against all the others.
    if depth.top is None or method == "topsis" or len(distances) <= depth.top:
        rated.add(range(len(distances)))
        return _in_order(rated, best, method, weights)
    rated.add([*range(depth.top), *field.contenders(best + WIDE_BAND)])
    if any(offer.grade != "covered" for offer in rated.offers.values()):
        rated.add(field.nearest_on_each_scale(best + SCALE_BAND))
    if depth.reserves:
        _add_reserves(rated, depth)
    entrants = _in_order(rated, best, method, weights)
    if depth.top and _add_runner_up(rated, entrants):
        entrants = _in_order(rated, best, method, weights)
    return entrants


class _Rated:
    """The offers that have been worked out, by their place in the field."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.offers: dict[int, Offer] = {}
        self.distances: list[float] = field.distances.tolist()

    def add(self, places: Iterable[int]) -> None:
        """Equal distances are ordered by score, so each is rated whole or not at all."""
        distances = self.distances
        for distance in {distances[at] for at in places if at not in self.offers}:
            for at in range(bisect_left(distances, distance), bisect_right(distances, distance)):
                self.offers[at] = self.field.offer(int(self.field.rows[at]), distance)


def _add_reserves(rated: _Rated, depth: Depth) -> None:
    """The first few rows of each sort, until one can be used."""
    if 0 in rated.offers and depth.is_met(rated.offers[0]):
        return
    field = rated.field
    sorts = field.shelf.sort[field.rows[: bisect_right(rated.distances, LIMIT)]]
    order = np.argsort(sorts, kind="stable")
    early = np.arange(len(sorts)) - sorts[order].searchsorted(sorts[order]) < depth.reserves
    for at in sorted(order[early].tolist()):
        rated.add([at])
        if depth.is_met(rated.offers[at]):
            return


def _add_runner_up(rated: _Rated, entrants: Sequence[Entrant]) -> bool:
    """The winner's reason names the next row that is no part of it. True if that was missing."""
    if not (first := next((entrant for entrant in entrants if entrant.usable), None)):
        return False
    own, field = {part.model.id for part in first.offer.parts}, rated.field
    if any(e.standing in _STANDINGS[:2] and e.usable and e is not first for e in entrants):
        return False
    for at, row in enumerate(field.rows):
        if not field.shelf.blank[row] and field.shelf.members[row].id not in own:
            if at not in rated.offers:
                rated.add([at])
                return True
            if rated.offers[at] is not first.offer:
                break
    return False


def _in_order(
    rated: _Rated, best: float, method: str, weights: Mapping[str, float]
) -> list[Entrant]:
    places = sorted(rated.offers)
    offers = [rated.offers[at] for at in places]
    totals = scores(method, [offer.candidate.points for offer in offers], weights)
    usable = [offer for offer in offers if offer.candidate.model.curve] or offers
    grades = (GRADES.index(o.grade) for o in usable if o.distance <= best + BAND and not o.outdone)
    grade = min(grades, default=0)
    # Each row that was left out and is nearer stands above a less relevant one.
    entrants = [
        Entrant(offer, total, _standing(offer, best, grade), at - count)
        for count, (at, offer, total) in enumerate(zip(places, offers, totals, strict=True))
    ]
    entrants.sort(key=_order)
    for at, entrant in enumerate(entrants, 1):
        entrant.rank = at + entrant.rank * (entrant.standing in _STANDINGS[2:])
    return entrants


def _standing(offer: Offer, best: float, best_grade: int) -> Standing:
    if offer.stated:
        return "relevant" if offer.stated == "shortlisted" else "stated"
    if offer.grade == "uncovered":
        return "too far"
    near = offer.distance <= best + BAND and GRADES.index(offer.grade) <= best_grade
    return "relevant" if near and not offer.outdone else "less relevant"


def _order(entrant: Entrant) -> tuple[Any, ...]:
    offer, tier = entrant.offer, _STANDINGS.index(entrant.standing)
    ties = tie_order(offer.candidate)
    if tier > 1:
        return tier, offer.distance, -entrant.score, ties
    return tier, -entrant.score, ties[0], offer.tie_distance, ties
