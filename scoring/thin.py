"""Showing thin models without letting them compete.

They are ranked among themselves, and their rows follow all the others. The others are ranked as
if the catalogue held no thin model, so none can change a relevance, a score or a choice.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from catalog.thin import REMEDY, thin_warning
from scoring.contest import Contest, Entrant
from scoring.methods import scores
from scoring.rows import Ranked


def with_thin(
    sound: Sequence[Contest], thin: Sequence[Contest], method: str, weights: Mapping[str, float]
) -> list[Contest]:
    """Each contest, with the thin entrants for its class and purpose at the end."""
    contests = {_slot(contest): contest for contest in sound}
    for own in thin:
        above = contests.get(_slot(own)) or Contest(own.asset, own.hazard, [], 0)
        last = max([above.rivals, *(entrant.rank for entrant in above.entrants)])
        points = [entrant.offer.candidate.points for entrant in (*above.entrants, *own.entrants)]
        totals = scores(method, points, weights)[len(above.entrants) :]
        below = [
            Entrant(entrant.offer, total, "thin", last + entrant.rank)
            for entrant, total in zip(own.entrants, totals, strict=True)
        ]
        contests[_slot(own)] = replace(
            above, entrants=[*above.entrants, *below], rivals=above.rivals + own.rivals
        )
    return list(contests.values())


def thin_remedy(rows: Sequence[Ranked]) -> str:
    """For a class that nothing serves: the first thin model that could, and what to do."""
    thin = (row for row in rows if row.standing == "thin" and row.offer.grade != "uncovered")
    return next((f"{thin_warning(row.model)} {REMEDY}" for row in thin), "")


def _slot(contest: Contest) -> tuple[object, ...]:
    return contest.asset.name, contest.hazard, contest.entrants[0].offer.candidate.model.purpose
