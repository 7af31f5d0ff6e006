"""Ranking and selecting models for a testbed."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from catalog.naming import chosen_name
from catalog.store import Store
from catalog.testbed import Testbed, with_criteria
from catalog.vocabulary import KINDS, choose
from fragilis._frames import frame
from fragilis.operations.judging import with_held_hazards
from fragilis.operations.opened import Opened

if TYPE_CHECKING:
    from pandas import DataFrame

    from scoring.rows import Ranked
    from scoring.selection import Selection

_LEADING = ("class", "hazard", "kind", "rank", "id", "source", "score", "printed_score")
_TRAILING = ("unrated", "loss", "has_curve", "derived", "pinned", "version", "title", "taxonomy")
_TRAILING_DETAIL = (
    *("study", "variants", "note", "caution", "reasons", "basis"),
    *("standing", "distance", "grade", "differences", "mix", "reason"),
    *("implausible", "passed_over", "thin"),
)
_STABILITY = (
    *("class", "hazard", "kind", "loss", "rank", "id", "score", "has_curve"),
    *("wins_weights", "wins_unrated", "wins_both"),
)


def rank(
    self: Opened,
    testbed: str | Testbed,
    *,
    hazard: str | None = None,
    asset_class: str | None = None,
    kind: str | None = None,
    method: str = "sum",
    weights: Mapping[str, float] | None = None,
    variants: bool = False,
    whole_library: bool = False,
    by: str = "relevance",
) -> "DataFrame":
    """Candidates for each class and hazard, best first, with a column per criterion.

    Stated choices come first, then the models that fit the class and place about as well as
    the best, in order of score; `by="score"` orders by score alone. `reason` says why a row
    stands where it does, `grade` and `differences` how well it fits, and `mix` which models
    share the class. `reasons` and `basis` explain each level.

    `method` is sum, normalised or topsis. `weights` are tried without being stored.
    `variants` gives every variant of a study its own row, and `whole_library` looks beyond a
    report's shortlist.
    """
    from catalog.display.rankings import RankingTable

    area = area_of(self._store, testbed, weights)
    rows = ranked_rows(
        self._store,
        area,
        hazard=hazard,
        asset_class=asset_class,
        kinds=[kind] if kind else None,
        method=method,
        variants=variants,
        whole_library=whole_library,
        by=by,
    )
    flat = [fields["criteria"] | fields for fields in (row.to_dict() for row in rows)]
    table = frame(flat, [*_LEADING, *area.all_criteria, *_TRAILING, *_TRAILING_DETAIL])
    return RankingTable.of(table.astype({"printed_score": float}))


def stability(
    self: Opened,
    testbed: str | Testbed,
    *,
    hazard: str | None = None,
    asset_class: str | None = None,
    kind: str | None = None,
    method: str = "sum",
    weights: Mapping[str, float] | None = None,
    whole_library: bool = False,
    spread: float = 2.0,
    samples: int = 2000,
    seed: int = 0,
    by: str = "relevance",
) -> "DataFrame":
    """The rows of `rank`, with the share of `samples` random draws in which each wins.

    For `wins_weights` each weight varies by a factor of up to `spread` either way. For
    `wins_unrated` each unrated criterion is low, medium or high with equal chance, and for
    `wins_both` both vary. Only the most relevant models with parameters can win, and pins are
    ignored.
    """
    from scoring.stability import stability

    area = area_of(self._store, testbed, weights)
    rows = ranked_rows(
        self._store,
        area,
        hazard=hazard,
        asset_class=asset_class,
        kinds=[kind] if kind else None,
        method=method,
        whole_library=whole_library,
        by=by,
    )
    found = stability(rows, area.weights, method, spread=spread, samples=samples, seed=seed)
    return frame([item.row.to_dict() | vars(item) for item in found], _STABILITY)


def area_of(
    store: Store, testbed: str | Testbed, weights: Mapping[str, float] | None = None
) -> Testbed:
    area = (
        with_held_hazards(store, testbed)
        if isinstance(testbed, Testbed)
        else store.testbed(testbed)
    )
    return with_criteria(area, None, weights) if weights else area


def hazard_of(store: Store, area: Testbed, hazard: str | None) -> str | None:
    own = [name for asset in area.classes for name in area.hazards_of(asset)]
    if not hazard or hazard in own:
        return hazard
    return chosen_name("hazard", hazard, dict.fromkeys([*own, *store.hazards()]))


def ranked_rows(
    store: Store,
    area: Testbed,
    *,
    hazard: str | None = None,
    asset_class: str | None = None,
    kinds: Sequence[str] | None = None,
    **options: Any,
) -> list["Ranked"]:
    from scoring.ranking import RANKED_KINDS, rank, slots

    hazard = hazard_of(store, area, hazard)
    kinds = [choose("kind", kind, KINDS) for kind in kinds or RANKED_KINDS]
    classes = [area.find_class(asset_class)] if asset_class else area.classes
    hazards = {peril for _, peril in slots(area, hazard, classes)}
    models = store.candidates(area, sorted(hazards), kinds)
    if options.get("losses"):
        known = sorted({listed.like.purpose[1] for listed in models} - {""})
        options["losses"] = [choose("loss", name, known) for name in options["losses"]]
    ratings = store.ratings(area.id)
    return rank(area, models, ratings, hazard=hazard, classes=classes, kinds=kinds, **options)


def selection_for(
    store: Store,
    area: Testbed,
    *,
    hazard: str | None = None,
    losses: Collection[str] | None = (),
    **options: Any,
) -> "Selection":
    """The model for each class, hazard and kind; `options` are those of `ranked_rows`."""
    from scoring.ranking import RANKED_KINDS
    from scoring.selection import select

    hazard = hazard_of(store, area, hazard)
    kinds = options.get("kinds") or RANKED_KINDS
    area = area.replace(pins=[pin for pin in area.pins if pin.kind in kinds])
    refs = [pin.model for pin in area.pins]
    pinned = dict(zip(refs, store.get(refs), strict=True))
    ranking = ranked_rows(store, area, hazard=hazard, losses=losses, **options)
    return select(area, ranking, pinned, hazard=hazard)
