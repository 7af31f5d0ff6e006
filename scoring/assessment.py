"""The level of each criterion for one model and one class, and the reason for it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal

from catalog.model import Model
from catalog.provenance import Sample
from catalog.rating import Rating
from catalog.testbed import AssetClass, Testbed
from catalog.vocabulary import EMPIRICAL_CRITERIA, SYNTHETIC_CRITERIA, Level

Basis = Literal["user", "report", "model-labelled", "computed", "unrated", "not applicable"]

POINTS: dict[Level, int] = {"high": 3, "medium": 2, "low": 1, "na": 0}

_AUTHORITY = {"model-labelled": 0, "report": 1, "user": 2}


@dataclass(frozen=True)
class Assessment:
    """`basis` is the origin of the stored rating that gave the level, or what did instead."""

    level: Level
    basis: Basis
    reason: str


UNRATED = Assessment("low", "unrated", "Nobody has rated this, so it counts as low.")


class StoredRatings:
    """The ratings that bear on one testbed, given oldest first.

    `on_relevance` holds the models and studies whose ratings can overrule a measured distance,
    and `by_class` those with a rating for one class alone.
    """

    def __init__(self, ratings: Iterable[Rating], testbed: Testbed) -> None:
        self._by_subject: dict[str, list[Rating]] = {}
        for rating in ratings:
            if rating.testbed in (None, testbed.id):
                self._by_subject.setdefault(rating.model, []).append(rating)
        self.by_class = {r.model for own in self._by_subject.values() for r in own if r.asset_class}
        self.on_relevance = {
            subject
            for subject, own in self._by_subject.items()
            for rating in own
            if rating.criterion in ("asset", "geography")
            and (rating.origin == "user" or rating.asset_class or rating.level == "na")
        }

    @property
    def subjects(self) -> Collection[str]:
        """The models and studies that are rated."""
        return self._by_subject.keys()

    def of(self, model: Model, asset: AssetClass) -> dict[str, Rating]:
        """The rating that prevails on each criterion.

        A user's beats a report's, which beats a model-labelled one. Among equals the narrower
        scope wins, then a rating of the model over one of its study, then the newer.
        """
        found = [
            rating
            for subject in dict.fromkeys([model.study or model.id, model.id])
            for rating in self._by_subject.get(subject, ())
            if rating.asset_class in (None, asset.name)
        ]
        found.sort(key=lambda r: (_AUTHORITY[r.origin], bool(r.asset_class), bool(r.testbed)))
        return {rating.criterion: rating for rating in found}


def from_rating(rating: Rating) -> Assessment:
    author = f" ({rating.author})" if rating.origin == "user" else ""
    return Assessment(rating.level, rating.origin, rating.reason + author)


def not_applicable(criterion: str, model: Model) -> Assessment | None:
    """Empirical criteria are for models fitted to observations, synthetic ones for the rest."""
    if criterion in EMPIRICAL_CRITERIA and model.method not in ("empirical", "hybrid"):
        method = f"is {model.method}" if model.method else "states no method"
        return Assessment("na", "not applicable", f"For empirical models; this one {method}.")
    if criterion in SYNTHETIC_CRITERIA and model.method == "empirical":
        return Assessment("na", "not applicable", "For synthetic models; this one is empirical.")
    return None


def data_quantity(sample: Sample, *, discrete: bool) -> Assessment:
    """The thresholds of MEDiate Table 3-1. What the source leaves unstated is not met."""
    count, bins, fewest = sample.observations, sample.bins or 0, sample.smallest_bin or 0
    level: Level = "low"
    if count > 200 and fewest >= 20 and (discrete or bins >= 10):
        level = "high"
    elif count >= 20 and fewest >= 10 and (discrete or bins >= 5):
        level = "medium"
    in_bins = "an unstated number of" if sample.bins is None else sample.bins
    smallest = "an unstated number" if sample.smallest_bin is None else sample.smallest_bin
    reason = f"{count} observations in {in_bins} intensity bins, with {smallest} in the smallest."
    return Assessment(level, "computed", reason)
