"""Where a model that was derived from a capacity curve stands among its rivals.

Such a model is there to fill a gap. So it follows every model that fits as well, whatever their
scores, and leads all the others, whichever study or damage scale serves most of the stock.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from catalog.model import Model
from catalog.thin import DERIVED
from scoring.contest import Contest, Entrant
from scoring.offers import GRADES

NOTEBOOK = "capacity-cloud"
SOURCE = f"{DERIVED}{NOTEBOOK}"
# Less than a missing storey costs at any height up to twelve, where scaling beats borrowing.
_NEARLY = 0.1


def is_from_capacity(model: Model) -> bool:
    return model.source.name == SOURCE


@contextmanager
def apart(contests: Sequence[Contest]) -> Iterator[None]:
    """Within the block, the contests lack their derived entrants. Then each takes its place."""
    taken = []
    for contest in contests:
        if derived := [entrant for entrant in contest.entrants if _fills(entrant)]:
            taken.append((contest, derived, [entrant.rank for entrant in contest.entrants]))
            contest.entrants = [entrant for entrant in contest.entrants if not _fills(entrant)]
    yield
    for contest, derived, ranks in taken:
        for entrant in sorted(derived, key=_order):
            _place(entrant, contest)
        for entrant, rank in zip(contest.entrants, ranks, strict=True):
            entrant.rank = rank


def _order(entrant: Entrant) -> tuple[float, int]:
    """Of one curve's derivations, the standard one comes first: its variants state conditions."""
    return entrant.offer.distance, len(entrant.offer.candidate.model.conditions)


def _fills(entrant: Entrant) -> bool:
    offer = entrant.offer
    return (
        is_from_capacity(offer.candidate.model)
        and entrant.usable
        and not (offer.stated or offer.outdone or offer.is_last_resort)
    )


def _place(derived: Entrant, contest: Contest) -> None:
    entrants = contest.entrants
    ahead = [at for at, other in enumerate(entrants, 1) if _fits_as_well(other, derived)]
    if not ahead:
        contest.for_the_set = ""
        for other in entrants:
            other.standing = "less relevant" if other.standing == "relevant" else other.standing
    derived.standing = "less relevant" if ahead else "relevant"
    entrants.insert(max(ahead, default=0), derived)


def _fits_as_well(other: Entrant, derived: Entrant) -> bool:
    """One that covers the class may be a little farther, unless its place is what is farther."""
    theirs, ours = other.offer, derived.offer
    if not other.usable or theirs.is_last_resort:
        return False
    if other.standing == "stated" or GRADES.index(theirs.grade) < GRADES.index(ours.grade):
        return True
    covers = theirs.grade == "covered" and theirs.candidate.nearness >= ours.candidate.nearness
    return theirs.distance <= ours.distance + _NEARLY * covers
