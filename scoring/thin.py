"""Showing thin models without letting them compete.

They are ranked among themselves, and their rows follow all the others. The others are ranked as
if the catalogue held no thin model, so none can change a relevance, a score or a choice.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from catalog.model import Model
from catalog.thin import REMEDY, thin_warning
from scoring.contest import Contest, Entrant
from scoring.methods import scores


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


def thin_remedy(thin: Iterable[tuple[Model, str]]) -> str:
    """For a class that nothing serves: the first of these graded models that could, and how."""
    able = (model for model, grade in thin if grade != "uncovered")
    return next((f"{thin_warning(model)} {REMEDY}" for model in able), "")


def _slot(contest: Contest) -> tuple[object, ...]:
    return contest.asset.name, contest.hazard, contest.entrants[0].offer.candidate.model.purpose
