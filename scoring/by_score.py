"""The order by Gentile score alone, as MEDiate adds it up after screening by hand."""

from collections.abc import Iterator, Mapping, Sequence

from catalog.listing import Listed
from catalog.testbed import AssetClass
from scoring.candidates import Candidate, Screen, made_for
from scoring.contest import Contest, Entrant
from scoring.distance import distance
from scoring.geography import remoteness
from scoring.last_resort import mark_passed_over
from scoring.methods import scores
from scoring.offers import FARTHEST, Measured, Offer, Part, Stated, implausible_parts, judge
from scoring.shelf import family_of
from scoring.variants import representative, tie_order


def by_score(
    screen: Screen,
    asset: AssetClass,
    hazard: str,
    kinds: Sequence[str],
    method: str,
    weights: Mapping[str, float],
    variants: bool,
) -> Iterator[Contest]:
    """A contest for each purpose. Every plausible candidate is relevant, but still graded."""
    purposes: dict[tuple[str, str], dict[str, list[Candidate]]] = {}
    for candidate in screen.candidates(asset, hazard, kinds):
        model = candidate.model
        studies = purposes.setdefault(model.purpose, {})
        studies.setdefault(model.study or model.id, []).append(candidate)
    for studies in purposes.values():
        shown = [
            _offer(candidate, len(members), asset, hazard, screen)
            for members in studies.values()
            for candidate in (members if variants else _leading(members, weights, screen))
        ]
        shown.sort(key=lambda offer: tie_order(offer.candidate))
        totals = scores(method, [offer.candidate.points for offer in shown], weights)
        order = sorted(range(len(shown)), key=lambda at: -totals[at])
        entrants = _plausible_first([Entrant(shown[at], totals[at], "relevant") for at in order])
        yield Contest(asset, hazard, entrants, len(entrants))


def _plausible_first(entrants: list[Entrant]) -> list[Entrant]:
    unsieved = next((entrant for entrant in entrants if entrant.usable), None)
    served = any(entrant.usable and not entrant.offer.is_last_resort for entrant in entrants)
    entrants.sort(key=lambda entrant: entrant.offer.is_last_resort)
    for rank, entrant in enumerate(entrants, 1):
        entrant.rank = rank
        if served and entrant.offer.is_last_resort:
            entrant.standing = "less relevant"
    mark_passed_over(entrants, unsieved)
    return entrants


def _leading(
    members: list[Candidate], weights: Mapping[str, float], screen: Screen
) -> list[Candidate]:
    """The variant that takes the study's row, a plausible one if that is not, and any pinned."""
    best = [representative(members, weights)]
    if screen.implausible(best[0].model) and not best[0].reports_choice:
        sound = [one for one in members if one.model.curve and not screen.implausible(one.model)]
        best += [representative(sound, weights)] if sound else []
    return [*best, *(one for one in members if one.pinned and one not in best)]


def _offer(
    candidate: Candidate, variants: int, asset: AssetClass, hazard: str, screen: Screen
) -> Offer:
    model, testbed = candidate.model, screen.testbed
    far = min(distance(model.parsed_taxonomy, asset.parsed_taxonomy, hazard), FARTHEST)
    if asset.name in made_for(model, testbed):
        far = 0.0
    trusted: Stated = "assigned" if candidate.assigned else ""
    grade, unlike = judge(candidate, Measured(far, model), trusted, asset, hazard, testbed)
    far += remoteness(model.region, testbed.place).distance
    family = family_of(Listed.of(model))
    parts = (Part(model, 1.0),)
    odd = implausible_parts(parts, screen)
    return Offer(candidate, parts, far, grade, unlike, "", family, variants, implausible=odd)
