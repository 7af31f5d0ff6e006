"""Ordering the rivals for one class: stated choices, then relevance, then the Gentile score."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.testbed import AssetClass
from scoring.methods import scores
from scoring.offers import GRADES, LIMIT, Offer
from scoring.relevance import Field
from scoring.rows import Standing
from scoring.variants import tie_order

#: Offers at most this much farther than the nearest fit about as well.
BAND = 0.25
#: The band for the study that serves most of the stock; see `scoring.consistency`.
WIDE_BAND = 0.5

_STANDINGS: tuple[Standing, ...] = ("stated", "relevant", "less relevant", "too far")


@dataclass(slots=True)
class Entrant:
    offer: Offer
    score: float
    standing: Standing
    rank: int = 0

    @property
    def usable(self) -> bool:
        return self.offer.candidate.model.curve is not None and self.standing != "too far"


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

    An export passes over what its format cannot hold, and then needs one of another sort.
    """

    top: int | None = None
    reserves: int = 3


def enter(field: Field, method: str, weights: Mapping[str, float], depth: Depth) -> list[Entrant]:
    """The field in order: all near the best, all that someone chose, and down to `depth`."""
    order = np.argsort(field.distances, kind="stable")
    rows, distances = field.rows[order], field.distances[order]
    has_curve = ~field.shelf.blank[rows]
    best = float(distances[has_curve.argmax()])
    wanted = np.ones(len(rows), bool)
    # TOPSIS scores each row against all the others.
    if depth.top is not None and method != "topsis" and len(rows) > depth.top:
        wanted = (distances <= best + WIDE_BAND) | field.shelf.derived[rows]
        wanted[: depth.top] = True
        if chosen := [*field.stated, *field.pinned]:
            wanted |= np.isin(rows, chosen)
        wanted[_reserves(field, rows[distances <= LIMIT], depth.reserves)] = True
        # Equal distances are ordered by score, so each is rated whole or not at all.
        starts = np.cumsum(np.diff(distances, prepend=-1) > 0)
        wanted = np.bincount(starts, wanted)[starts] > 0
    pairs = zip(rows[wanted].tolist(), distances[wanted].tolist(), strict=True)
    offers = [field.offer(*pair) for pair in pairs]
    totals = scores(method, [offer.candidate.points for offer in offers], weights)
    usable = [offer for offer in offers if offer.candidate.model.curve] or offers
    grade = min(GRADES.index(o.grade) for o in usable if o.distance <= best + BAND)
    entrants = [
        Entrant(offer, total, _standing(offer, best, grade))
        for offer, total in zip(offers, totals, strict=True)
    ]
    entrants.sort(key=_order)
    left_out = distances[~wanted]
    for at, entrant in enumerate(entrants, 1):
        below = entrant.standing in _STANDINGS[2:] and len(left_out)
        entrant.rank = at + (int(left_out.searchsorted(entrant.offer.distance)) if below else 0)
    return entrants


def _reserves(field: Field, rows: NDArray[np.intp], most: int) -> NDArray[np.intp]:
    """The places of the first few rows of each sort."""
    sorts = field.shelf.sort[rows]
    order = np.argsort(sorts, kind="stable")
    grouped = sorts[order]
    return order[np.arange(len(sorts)) - grouped.searchsorted(grouped) < most]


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
