"""Keeping implausible curves out of the choice, except where they are stated or alone.

A curve is judged only once it is among the offers. If one is implausible, the class is entered
twice more: without such curves, so that a study's next variant can take its row and a range of
heights is shared anew, and with them alone. The second list then follows the first.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from catalog.model import Model
from scoring.candidates import Screen
from scoring.contest import Depth, Entrant, enter
from scoring.methods import scores
from scoring.offers import LIMIT
from scoring.relevance import Field
from scoring.shelf import Shelf

Mask = NDArray[np.bool_]

# Each time that more implausible curves turn up, so many times more are judged ahead.
_GROWTH = 8


class Sieve:
    """Enters the classes for one shelf, and remembers which of its members are implausible."""

    def __init__(
        self, shelf: Shelf, screen: Screen, method: str, weights: Mapping[str, float]
    ) -> None:
        self._shelf, self._screen, self._method, self._weights = shelf, screen, method, weights
        self._implausible: Mask = np.zeros(len(shelf.members), bool)

    def enter(self, whole: Field, depth: Depth) -> list[Entrant]:
        """The entrants in order."""
        entrants = self._entered(whole, depth)
        vouched = [part.model for e in entrants if e.offer.is_vouched_for for part in e.offer.parts]
        if not (found := self._found(entrants, vouched)):
            return entrants
        ahead = 1
        while found:
            self._implausible[found] = True
            apart = self._implausible.copy()
            apart[[self._places[model.id] for model in vouched]] = False
            sound = whole.narrowed(~(apart | self._blanks_beside(apart & whole.admitted)))
            leading = self._entered(sound, depth)
            if found := self._found(leading, vouched):
                ahead *= _GROWTH
                found += self._judged(sound.nearest_members(ahead * len(found)))
        unsound = whole.narrowed(apart)
        following = self._entered(unsound, depth)
        both = [entrant.offer.candidate.points for entrant in (*leading, *following)]
        totals = scores(self._method, both, self._weights)[len(leading) :]
        for entrant, total in zip(following, totals, strict=True):
            entrant.score = total
        joined = _joined(leading, _within_reach(sound), following, _within_reach(unsound))
        mark_passed_over(joined, next((e for e in entrants if e.usable), None))
        return joined

    @cached_property
    def _places(self) -> dict[str, int]:
        return {listed.id: at for at, listed in enumerate(self._shelf.members)}

    def _entered(self, field: Field, depth: Depth) -> list[Entrant]:
        return enter(field, self._method, self._weights, depth) if len(field.rows) else []

    def _blanks_beside(self, apart: Mask) -> Mask:
        """A variant without parameters does not take the row that an implausible one leaves."""
        shelf = self._shelf
        return shelf.blank & shelf.in_study & np.isin(shelf.family, shelf.family[apart])

    def _found(self, entrants: Sequence[Entrant], vouched: Sequence[Model]) -> list[int]:
        """The implausible members that the entrants offer, twins included."""
        offered = (m for e in entrants for p in e.offer.parts for m in (p.model, *p.twins))
        ids = {model.id for model in offered if self._screen.implausible(model)}
        return [self._places[id] for id in ids - {model.id for model in vouched}]

    def _judged(self, places: Iterable[int]) -> list[int]:
        return [at for at in places if self._screen.implausible(self._shelf.members[at].model)]


def mark_passed_over(entrants: Sequence[Entrant], unsieved: Entrant | None) -> None:
    """`unsieved` would have won if no curve were judged. A stated choice passes over nothing."""
    first = next((entrant for entrant in entrants if entrant.usable), None)
    if first is None or first.offer.is_last_resort or first.standing == "stated":
        return
    lost = {id for id, _ in unsieved.offer.implausible} if unsieved else set()
    able = [entrant for entrant in entrants if entrant.usable and entrant.offer.is_last_resort]
    marked = [e for e in able if any(id in lost for id, _ in e.offer.implausible)]
    for entrant in (marked or able)[: bool(lost)]:
        entrant.passed_over = True


def _within_reach(field: Field) -> int:
    return int(((field.distances <= LIMIT) | np.isin(field.rows, [*field.stated])).sum())


def _joined(
    sound: list[Entrant], sound_near: int, unsound: list[Entrant], unsound_near: int
) -> list[Entrant]:
    """Plausible rows within reach, implausible ones within reach, and then the rest of each."""
    sound_near = max([sound_near, *(e.rank for e in sound if e.standing != "too far")])
    unsound_near = max([unsound_near, *(e.rank for e in unsound if e.standing != "too far")])
    served = any(entrant.usable for entrant in sound)
    for entrant in sound:
        entrant.rank += unsound_near * (entrant.standing == "too far")
    last = max([sound_near + unsound_near, *(entrant.rank for entrant in sound)])
    for entrant in unsound:
        entrant.rank += last - unsound_near if entrant.standing == "too far" else sound_near
        if served and entrant.standing != "too far":
            entrant.standing = "less relevant"
    return sorted([*sound, *unsound], key=lambda entrant: entrant.rank)
