"""Ranking the candidates for each class, hazard and kind of model."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from catalog.listing import Listed
from catalog.model import Model
from catalog.rating import Rating
from catalog.testbed import AssetClass, Testbed, all_weights
from catalog.thin import thin_warning
from catalog.vocabulary import REPAIR_COST, choose
from scoring.by_score import by_score
from scoring.candidates import Screen
from scoring.consistency import make_one_set
from scoring.contest import Contest, Depth
from scoring.derived import apart
from scoring.last_resort import Sieve
from scoring.losses import is_further, is_offered
from scoring.methods import METHODS
from scoring.offers import USABLE
from scoring.reach import most_covered, share_covered
from scoring.reasons import caution, implausible_cautions, reason
from scoring.relevance import Field
from scoring.rows import Ranked
from scoring.shelf import Shelf, sort_of
from scoring.thin import with_thin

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
    holds: Callable[[Model], bool] | None = None,
    left_out: list[tuple[str, str]] | None = None,
) -> list[Ranked]:
    """Rows in the testbed's order of classes and hazards, best first within each kind and loss.

    A study takes one row, filled by the variants that fit best, unless `variants` is set. If
    `losses` is given, other losses are ranked only where they belong; see `scoring.losses`.
    `top` cuts each group short; see `Depth` and `_kept` for what stays. Given `holds` and a list
    `left_out`, a kind of model that cannot serve the stock is not ranked beside one that does,
    and the list gets its hazard and kind. Thin models come last; see `scoring.thin`.
    """
    method, by = choose("scoring method", method, METHODS), choose("order", by, ORDERS)
    listed, weights = [Listed.of(model) for model in models], all_weights(testbed)
    if losses is not None:
        listed = [item for item in listed if is_offered(item, testbed, losses)]
    ratings, depth = list(ratings), Depth(top, reserves, holds)
    wanted = slots(testbed, hazard, classes)

    def among(rivals: list[Listed], depth: Depth) -> list[Contest]:
        screen = Screen(testbed, rivals, ratings, whole_library)
        if by == "score":
            return [
                contest
                for asset, peril in wanted
                for contest in by_score(screen, asset, peril, kinds, method, weights, variants)
            ]
        relevance = _Relevance(screen, method, variants, depth, left_out)
        return list(relevance.contests([one for one in rivals if one.like.kind in kinds], wanted))

    if thin := [item for item in listed if item.thin]:
        sound = among([item for item in listed if not item.thin], depth)
        contests = with_thin(sound, among(thin, Depth(top, 0)), method, weights)
    else:
        contests = among(listed, depth)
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


@dataclass(frozen=True)
class _Relevance:
    """The arguments of `rank` that every contest needs."""

    screen: Screen
    method: str
    variants: bool
    depth: Depth
    left_out: list[tuple[str, str]] | None

    def contests(
        self, models: Sequence[Listed], wanted: Sequence[tuple[AssetClass, str]]
    ) -> Iterator[Contest]:
        """The whole stock has a say in making one set, whichever of its classes are asked for."""
        screen = self.screen
        for hazard, asset_type in dict.fromkeys((peril, a.asset_type) for a, peril in wanted):
            assets = [a for a, _ in slots(screen.testbed, hazard) if a.asset_type == asset_type]
            asked = {asset.name for asset, peril in wanted if peril == hazard}
            purposes: dict[tuple[str, str], list[Listed]] = {}
            for one in models:
                like = one.like
                if like.asset_type == asset_type and (like.hazard == hazard or screen.names(one)):
                    purposes.setdefault(like.purpose, []).append(one)
            shelves = {key: Shelf(members, hazard, screen) for key, members in purposes.items()}
            yield from (c for c in self._held(shelves, assets, asked) if c.asset.name in asked)

    def _held(
        self, shelves: Mapping[tuple[str, str], Shelf], assets: list[AssetClass], asked: set[str]
    ) -> Iterator[Contest]:
        """The contests on every shelf, but for those that a set would leave out."""
        holds, served = self.depth.holds, False
        if self.left_out is None or holds is None:
            for shelf in shelves.values():
                yield from self._on(shelf, assets, asked)
            return
        main = [key for key in shelves if not is_further(*key)]
        poor = [key for key in main if main[1:] and most_covered(shelves[key], assets) < USABLE]
        for key in sorted(shelves, key=poor.__contains__):
            shelf = shelves[key]
            if key in poor and served:
                self.left_out.append((shelf.hazard, key[0]))
            elif key not in main and not any(holds(one.model) for one in shelf.members):
                # One class is enough to say why the format holds no model of this loss.
                yield from next(filter(None, (self._on(shelf, [a], asked) for a in assets)), ())
            else:
                yield from (contests := self._on(shelf, assets, asked))
                if poor and key in main:
                    served = share_covered(contests, assets, self.depth) >= USABLE

    def _on(self, shelf: Shelf, assets: Sequence[AssetClass], asked: set[str]) -> list[Contest]:
        weights, contests = all_weights(self.screen.testbed), []
        sieve = Sieve(shelf, self.screen, self.method, weights)
        for asset in assets:
            field = Field(shelf, self.screen, asset, weights, self.variants)
            if rivals := len(field.rows):
                depth = self.depth if asset.name in asked else Depth(0, 0)
                entrants = sieve.enter(field, depth)
                contests.append(Contest(asset, shelf.hazard, entrants, rivals))
        if contests:
            with apart(contests):
                make_one_set(contests)
        return contests


def _rows(
    contest: Contest, method: str, weights: Mapping[str, float], depth: Depth
) -> Iterator[Ranked]:
    pinned = (one.offer.candidate for one in contest.entrants if one.standing == "thin")
    thin = [thin_warning(candidate.model) for candidate in pinned if candidate.pinned]
    doubt = "" if contest.for_the_set else caution(contest.entrants, method, weights)
    doubt = " ".join(filter(None, [*implausible_cautions(contest.entrants), doubt, *thin]))
    for at in _kept(contest, depth):
        one, why = contest.entrants[at], reason(contest, at)
        said = why, doubt, one.passed_over
        yield Ranked(
            contest.asset,
            contest.hazard,
            one.rank,
            one.score,
            one.offer,
            one.standing,
            contest.rivals,
            *said,
        )


def _kept(contest: Contest, depth: Depth) -> Iterator[int]:
    """The first places, the best few of each sort, and the pinned, derived, passed-over or thin."""
    if depth.top is None or contest.rivals <= depth.top:
        yield from range(len(contest.entrants))
        return
    seen: Counter[Hashable] = Counter()
    met = False
    # If an export must go far down the ranking, it says why it did not take this one.
    spare = depth.reserves and next((e for e in contest.entrants if e.offer.is_last_resort), None)
    for at, entrant in enumerate(contest.entrants):
        candidate = entrant.offer.candidate
        reserve = not met and entrant.standing != "too far"
        if reserve:
            seen[sort := sort_of(candidate.model)] += 1
            reserve = seen[sort] <= depth.reserves
            met = reserve and depth.is_met(entrant.offer)
        named = candidate.pinned or candidate.model.run or entrant.passed_over or entrant is spare
        if entrant.rank <= depth.top or named or reserve or entrant.standing == "thin":
            yield at
