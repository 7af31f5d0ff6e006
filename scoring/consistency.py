"""One set: among near equals, the damage scale and the study that serve most of the stock.

Models of one study share their assumptions, so its classes compare fairly with each other, and
an engine takes fragility functions of only one damage scale in a job. Ratios of the whole value and
of the structure alone are two such scales: their losses do not add up to one total.
"""

from collections import Counter
from collections.abc import Hashable, Sequence

from catalog.testbed import fractions
from scoring.contest import SCALE_BAND, WIDE_BAND, Contest, Entrant
from scoring.offers import GRADES
from scoring.shelf import scale_of

#: The points of score that a class gives up, at most, for the set's study and for its scale.
FOR_STUDY, FOR_SCALE = 12.0, 20.0


def make_one_set(contests: Sequence[Contest]) -> None:
    """Reorder the contests of one hazard, asset type and purpose. Stated choices stay."""
    sizes = fractions([contest.asset for contest in contests])[1]
    equals = [_near_equals(contest) for contest in contests]
    scales: Counter[Hashable] = Counter()
    studies: Counter[Hashable] = Counter()
    for near, size in zip(equals, sizes, strict=True):
        scales.update(dict.fromkeys(map(_scale, near), size))
        close = (e.offer.family for e in near if _is_close(e, near[0], FOR_STUDY))
        studies.update(dict.fromkeys(close, size))
    for contest, near in zip(contests, equals, strict=True):
        if len(near) < 2:
            continue
        winner = near[0]
        on_scale = max(near, key=lambda entrant: round(scales[_scale(entrant)], 9))
        close_by = [
            entrant
            for entrant in near
            if _scale(entrant) == _scale(on_scale) and _is_close(entrant, on_scale, FOR_STUDY)
        ]
        best = max(close_by, key=lambda entrant: round(studies[entrant.offer.family], 9))
        if best is not winner:
            what, share = "study", studies[best.offer.family]
            if _scale(best) != _scale(winner):
                is_loss = best.offer.candidate.model.kind != "fragility"
                what, share = "kind of value" if is_loss else "damage scale", scales[_scale(best)]
            contest.for_the_set = f"its {what} serves more of the stock ({100 * share:.0f} %)"
            _put_before(contest.entrants, best, winner)


def _near_equals(contest: Contest) -> list[Entrant]:
    """The winner, and then those that could take its place."""
    usable = [entrant for entrant in contest.entrants if entrant.usable]
    usable = [e for e in usable if e.offer.is_last_resort == usable[0].offer.is_last_resort]
    if not usable or any(entrant.offer.stated for entrant in usable):
        return usable[:1]
    first, nearest = usable[0], min(entrant.offer.distance for entrant in usable)
    able = [
        entrant
        for entrant in usable[1:]
        if _is_close(entrant, first, FOR_SCALE)
        and GRADES.index(entrant.offer.grade) <= GRADES.index(first.offer.grade)
        and not entrant.offer.outdone
    ]
    near = [first, *(one for one in able if one.offer.distance <= nearest + WIDE_BAND)]
    if first.offer.grade != "covered":
        # A stand-in is not worth a second job.
        scales = set(map(_scale, near))
        for entrant in able:
            if entrant.offer.distance <= nearest + SCALE_BAND and _scale(entrant) not in scales:
                near.append(entrant)
                scales.add(_scale(entrant))
    return near


def _is_close(entrant: Entrant, best: Entrant, points: float) -> bool:
    """A stand-in earned its score on other buildings, so no score keeps its place."""
    return best.offer.grade != "covered" or entrant.score >= best.score - points


def _scale(entrant: Entrant) -> Hashable:
    return scale_of(entrant.offer.candidate.model)


def _put_before(entrants: list[Entrant], moved: Entrant, other: Entrant) -> None:
    start, stop = (next(n for n, e in enumerate(entrants) if e is one) for one in (other, moved))
    moved.rank, moved.standing = other.rank, "relevant"
    for entrant in entrants[start:stop]:
        entrant.rank += 1
    entrants.insert(start, entrants.pop(stop))
