"""Why a row of a ranking stands where it does, in a sentence."""

from collections.abc import Iterable, Mapping, Sequence

from catalog.thin import IS_THIN, REMEDY, why_thin
from scoring.assessment import POINTS
from scoring.contest import Contest, Entrant
from scoring.derived import is_from_capacity
from scoring.methods import scores
from scoring.offers import LIMIT

_STATED = {
    "assigned": "The testbed's report assigns it to this class",
    "mapped": "Its library's own mapping gives it to this class",
}


def reason(contest: Contest, at: int) -> str:
    """A leading row is compared with the next that can be used, and a lower one with the first."""
    entrant = contest.entrants[at]
    offer, first = entrant.offer, next((e for e in contest.entrants if e.usable), None)
    if entrant.standing == "thin":
        advice = "It serves only since it is pinned." if offer.candidate.pinned else REMEDY
        if offer.grade == "uncovered":
            advice = "It is also too far to stand in."
        return f"It{IS_THIN}{why_thin(offer.candidate.model)} {advice}"
    if offer.stated in _STATED:
        return f"{_STATED[offer.stated]}."
    if entrant.standing == "too far":
        return f"Too far to stand in ({offer.distance:.2f}, past {LIMIT:g}){_unlike(entrant)}."
    if offer.is_last_resort and first and not first.offer.is_last_resort:
        return f"It {is_implausible(offer.implausible[0][1])}."
    if first and entrant is not first and entrant.rank > first.rank:
        if any(part.model is offer.candidate.model for part in first.offer.parts):
            return f"It shares the class with {_id(first)}."
        if first.standing == "stated":
            return f"{_STATED[first.offer.stated].replace(' it ', f' {_id(first)} ')}."
        if entrant.standing == "less relevant" and is_from_capacity(offer.candidate.model):
            return "It is derived from a capacity curve, and follows the models that fit as well."
        if entrant.standing == "less relevant":
            return f"It fits less well than {_id(first)}{_unlike(entrant)}."
    if not entrant.usable:
        return "It has no parameters."
    own = {part.model.id for part in offer.parts}
    if offer.is_last_resort and entrant is first:
        return "No plausible model with parameters is within reach."
    if entrant is first and (passed := [e for e in contest.entrants if e.passed_over]):
        id, why = passed[0].offer.implausible[0]
        return f"It is the first that is plausible: {id} {is_implausible(why)}."
    later = (e for e in contest.entrants[at + 1 :] if e.offer.candidate.model.curve)
    rival = _runner_up(other for other in later if _id(other) not in own)
    if first and entrant is not first:
        return f"It fits about as well as {_id(first)}, {_behind(contest, entrant, first)}."
    if rival is None:
        return "No other model with parameters fits the class."
    if rival.standing == "thin":
        return "Every other model with parameters that fits the class is thin."
    if rival.offer.is_last_resort and not offer.is_last_resort:
        return "No other plausible model with parameters is within reach."
    if is_from_capacity(rival.offer.candidate.model) and rival.offer.distance <= offer.distance:
        return f"It fits about as well as {_id(rival)}, which is derived from a capacity curve."
    if contest.for_the_set:
        return f"It is a near equal of {_id(rival)}, and {contest.for_the_set}."
    if rival.standing != "relevant":
        return f"It fits better than {_id(rival)}{_unlike(rival, ', which differs: ')}."
    return f"It {_lead(entrant, rival)}."


def _runner_up(others: Iterable[Entrant]) -> Entrant | None:
    """A model that was derived to fill gaps is named only where there is no other."""
    derived = None
    for other in others:
        if not is_from_capacity(other.offer.candidate.model):
            return other
        derived = derived or other
    return derived


def is_implausible(why: str) -> str:
    """The end of a sentence that starts with a model's id."""
    return f"is implausible: {why}"


def used_caution(id: str, why: str) -> str:
    return f"{id} {is_implausible(why)}."


def implausible_cautions(entrants: Sequence[Entrant]) -> list[str]:
    """Of an implausible curve that leads or is pinned, and of one that was passed over."""
    first = next((entrant for entrant in entrants if entrant.usable), None)
    used = (e for e in entrants if e is first or e.offer.candidate.pinned)
    odd = dict(pair for entrant in used for pair in entrant.offer.implausible)
    passed = [e.offer.implausible[0] for e in entrants if e.passed_over]
    return [used_caution(id, why) for id, why in odd.items()] + [
        f"{id} was passed over, since it {is_implausible(why)}."
        for id, why in passed[:1]
        if id not in odd
    ]


def caution(entrants: Sequence[Entrant], method: str, weights: Mapping[str, float]) -> str:
    """The two ways in which the criteria are known to put a doubtful model first."""
    usable = [entrant for entrant in entrants if entrant.usable]
    rivals = [e.offer.candidate for e in usable if e.standing == usable[0].standing]
    if len(rivals) < 2:
        return ""
    winner, cautions = rivals[0], []
    fair = scores("normalised", [candidate.points for candidate in rivals], weights)
    if method == "sum" and (rival := rivals[fair.index(max(fair))]) is not winner:
        cautions.append(
            f"{winner.model.id} is ahead of {rival.model.id} only because more criteria apply "
            "to it; the method `normalised` reverses them."
        )
    fitting = [candidate for candidate in rivals if candidate.criteria["asset"].level == "high"]
    if fitting and winner.criteria["asset"].level == "low":
        cautions.append(
            f"{winner.model.id} matches the class poorly, and {fitting[0].model.id} matches it "
            "well; consider more weight on `asset`."
        )
    return " ".join(cautions)


def _lead(winner: Entrant, rival: Entrant) -> str:
    if winner.score > rival.score:
        ours, theirs = winner.offer.candidate.criteria, rival.offer.candidate.criteria
        better = [name for name in ours if POINTS[ours[name].level] > POINTS[theirs[name].level]]
        on = f", with more points on {', '.join(better[:3])}".replace("_", " ") * bool(better)
        return f"scores {winner.score:.0f} against {rival.score:.0f} for {_id(rival)}{on}"
    if winner.offer.distance < rival.offer.distance:
        return f"ties with {_id(rival)} on score, and is nearer in class and place"
    return f"ties with {_id(rival)} on score; match, year and then id set their order"


def _behind(contest: Contest, entrant: Entrant, first: Entrant) -> str:
    if entrant.score < first.score:
        return f"but scores {entrant.score:.0f} against {first.score:.0f}"
    if contest.for_the_set:
        return "which keeps the set to one study or damage scale"
    return "and ties with it on score"


def _unlike(entrant: Entrant, start: str = ": ") -> str:
    words = entrant.offer.differences
    return start + "; ".join(words) if words else ""


def _id(entrant: Entrant) -> str:
    return entrant.offer.candidate.model.id
