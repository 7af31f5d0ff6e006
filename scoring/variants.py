"""The order among equal scores, and the variant that stands for its study."""

from collections.abc import Mapping, Sequence
from typing import Any

from scoring.assessment import POINTS
from scoring.candidates import Candidate
from scoring.methods import scores


def representative(members: Sequence[Candidate], weights: Mapping[str, float]) -> Candidate:
    """The variant that takes the study's row."""
    if len(members) == 1:
        return members[0]
    totals = scores("sum", [member.points for member in members], weights)

    def preference(pair: tuple[Candidate, float]) -> tuple[Any, ...]:
        member, total = pair
        # A pin makes a variant a candidate, but earns it nothing.
        misfit = not member.stands_in or (member.pinned and member.match.level is None)
        # Fit comes before score: a sound curve for another class must not speak for this one.
        return (
            not member.assigned,
            misfit,
            member.model.curve is None,
            bool(member.match.conflicts),
            -POINTS[member.criteria["asset"].level],
            -member.nearness,
            -POINTS[member.match.level or "na"],
            -member.match.similarity,
            not member.model.preferred,
            -total,
            tie_order(member),
        )

    return min(zip(members, totals, strict=True), key=preference)[0]


def tie_order(candidate: Candidate) -> tuple[Any, ...]:
    """The order among equal scores. It ends with the id, so it never depends on storage."""
    model = candidate.model
    return (
        model.curve is None,
        not candidate.assigned,
        -POINTS[candidate.match.level or "na"],
        -candidate.match.similarity,
        -candidate.nearness,
        not model.preferred,
        -(model.source.year or 0),
        model.id,
    )
