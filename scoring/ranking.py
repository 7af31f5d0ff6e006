"""Ranking the candidates for each class, hazard and kind of model."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence

from catalog.listing import Listed
from catalog.model import Model
from catalog.rating import Rating
from catalog.testbed import AssetClass, Testbed, all_weights
from catalog.vocabulary import REPAIR_COST, choose
from scoring.by_score import by_score
from scoring.candidates import Screen
from scoring.consistency import make_one_set
from scoring.contest import Contest, Depth, enter
from scoring.losses import is_offered
from scoring.methods import METHODS
from scoring.reasons import caution, reason
from scoring.relevance import Field
from scoring.rows import Ranked
from scoring.shelf import Shelf, sort_of

# The kinds that the criteria were written for.
RANKED_KINDS = ("fragility", "vulnerability")
ORDERS = ("relevance", "score")


def rank(
    testbed: Testbed,
    models: Iterable[Model | Listed],
    ratings: Iterable[Rating],
    *,
    hazard: str | None = None,
    classes: Sequence[AssetClass] | None = None,
    kinds: Sequence[str] = RANKED_KINDS,
    method: str = "sum",
    by: str = "relevance",
    variants: bool = False,
    whole_library: bool = False,
    losses: Collection[str] | None = None,
    top: int | None = None,
    reserves: int = 3,
) -> list[Ranked]:
    """Rows in the testbed's order of classes and hazards, best first within each kind and loss.

    A study takes one row, filled by the variants that fit best, unless `variants` is set. If
    `losses` is given, other losses are ranked only where they belong; see `scoring.losses`.
    `top` cuts each group short; see `_kept` for what stays.
    """
    method, by = choose("scoring method", method, METHODS), choose("order", by, ORDERS)
    listed, weights = [Listed.of(model) for model in models], all_weights(testbed)
    if losses is not None:
        listed = [item for item in listed if is_offered(item, testbed, losses)]
    screen, depth = Screen(testbed, listed, ratings, whole_library), Depth(top, reserves)
    wanted = slots(testbed, hazard, classes)
    if by == "score":
        contests = [
            contest
            for asset, peril in wanted
            for contest in by_score(screen, asset, peril, kinds, method, weights, variants)
        ]
    else:
        listed = [item for item in listed if item.like.kind in kinds]
        contests = list(_by_relevance(screen, listed, wanted, method, variants, depth, losses))
    places = {(asset.name, peril): at for at, (asset, peril) in enumerate(wanted)}

    def place(contest: Contest) -> tuple[object, ...]:
        kind, loss = contest.entrants[0].offer.candidate.model.purpose
        slot = places[contest.asset.name, contest.hazard]
        return slot, kinds.index(kind), loss != REPAIR_COST, loss

    return [
        row for one in sorted(contests, key=place) for row in _rows(one, method, weights, depth)
    ]


def slots(
    testbed: Testbed, hazard: str | None = None, classes: Sequence[AssetClass] | None = None
) -> list[tuple[AssetClass, str]]:
    """Each class with each hazard that concerns it. `hazard` may be one the testbed lacks."""
    return [
        (asset, peril)
        for asset in classes or testbed.classes
        for peril in ([hazard] if hazard else testbed.hazards_of(asset))
        if not asset.hazards or peril in asset.hazards
    ]


def _by_relevance(
    screen: Screen,
    models: Sequence[Listed],
    wanted: Sequence[tuple[AssetClass, str]],
    method: str,
    variants: bool,
    depth: Depth,
    losses: Collection[str] | None,
) -> Iterator[Contest]:
    """The whole stock has a say in making one set, whichever of its classes are asked for."""
    weights, asked = all_weights(screen.testbed), {(a.name, peril) for a, peril in wanted}
    for hazard, asset_type in dict.fromkeys((peril, a.asset_type) for a, peril in wanted):
        assets = [a for a, _ in slots(screen.testbed, hazard) if a.asset_type == asset_type]
        purposes: dict[tuple[str, str], list[Listed]] = {}
        for listed in models:
            like = listed.like
            if like.asset_type == asset_type and (like.hazard == hazard or screen.names(listed)):
                purposes.setdefault(like.purpose, []).append(listed)
        for (kind, loss), members in purposes.items():
            shelf, contests = Shelf(members, hazard, screen), []
            own_only = losses is not None and kind == "vulnerability"
            own_only = own_only and loss not in (REPAIR_COST, *(losses or ()))
            for asset in assets:
                field = Field(shelf, screen, asset, weights, variants, own_only)
                if rivals := len(field.rows):
                    own = depth if (asset.name, hazard) in asked else Depth(0, 0)
                    entrants = enter(field, method, weights, own)
                    contests.append(Contest(asset, hazard, entrants, rivals))
            if contests:
                make_one_set(contests)
            yield from (one for one in contests if (one.asset.name, hazard) in asked)


def _rows(
    contest: Contest, method: str, weights: Mapping[str, float], depth: Depth
) -> Iterator[Ranked]:
    doubt = "" if contest.for_the_set else caution(contest.entrants, method, weights)
    slot = contest.asset, contest.hazard
    for at in _kept(contest, depth):
        one, why = contest.entrants[at], reason(contest, at)
        yield Ranked(
            *slot, one.rank, one.score, one.offer, one.standing, contest.rivals, why, doubt
        )


def _kept(contest: Contest, depth: Depth) -> Iterator[int]:
    """The first places, pinned and derived models, and the best few of each sort of curve."""
    if depth.top is None or contest.rivals <= depth.top:
        yield from range(len(contest.entrants))
        return
    seen: Counter[Hashable] = Counter()
    for at, entrant in enumerate(contest.entrants):
        candidate = entrant.offer.candidate
        seen[sort := sort_of(candidate.model)] += 1
        reserve = seen[sort] <= depth.reserves and entrant.standing != "too far"
        if entrant.rank <= depth.top or candidate.pinned or candidate.model.run or reserve:
            yield at
