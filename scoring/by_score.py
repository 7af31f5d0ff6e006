"""The order by Gentile score alone, as MEDiate adds it up after screening by hand."""

from collections.abc import Iterator, Mapping, Sequence

from catalog.listing import Listed
from catalog.testbed import AssetClass
from scoring.candidates import Candidate, Screen, made_for
from scoring.contest import Contest, Entrant
from scoring.distance import distance
from scoring.geography import remoteness
from scoring.methods import scores
from scoring.offers import FARTHEST, Measured, Offer, Part, Stated, judge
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
    """A contest for each purpose. Every candidate counts as relevant, but is still graded."""
    purposes: dict[tuple[str, str], dict[str, list[Candidate]]] = {}
    for candidate in screen.candidates(asset, hazard, kinds):
        model = candidate.model
        studies = purposes.setdefault(model.purpose, {})
        studies.setdefault(model.study or model.id, []).append(candidate)
    for studies in purposes.values():
        shown = [
            _offer(candidate, len(members), asset, hazard, screen)
            for members in studies.values()
            for candidate in (members if variants else _leading(members, weights))
        ]
        shown.sort(key=lambda offer: tie_order(offer.candidate))
        totals = scores(method, [offer.candidate.points for offer in shown], weights)
        order = sorted(range(len(shown)), key=lambda at: -totals[at])
        entrants = [Entrant(shown[at], totals[at], "relevant", n) for n, at in enumerate(order, 1)]
        yield Contest(asset, hazard, entrants, len(entrants))


def _leading(members: list[Candidate], weights: Mapping[str, float]) -> list[Candidate]:
    """The variant that takes the study's row, and any other that the user has pinned."""
    best = representative(members, weights)
    return [best, *(member for member in members if member.pinned and member is not best)]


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
    return Offer(candidate, (Part(model, 1.0),), far, grade, unlike, "", family, variants)
