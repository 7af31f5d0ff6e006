"""One row of a ranking."""

from dataclasses import dataclass
from typing import Any, Literal

from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.thin import why_thin
from scoring.candidates import Candidate
from scoring.offers import Offer

Standing = Literal["stated", "relevant", "less relevant", "too far", "thin"]
#: The standings of rows that are not chosen, even where there is no other.
BARRED: tuple[Standing, ...] = ("too far", "thin")


@dataclass(frozen=True, slots=True)
class Ranked:
    """`rivals` counts the rows of its group, any that were cut off included. A study
    counts once, even if an implausible variant gives it a second row. A row whose `standing` is
    thin is below all others, and serves only if it is pinned.

    `reason` says why it is ahead of the next row, or why it is less relevant than the first.
    `caution` is set on every row of a group whose winner deserves a second look. A row is
    `passed_over` if only its implausible curve keeps it from serving the class.
    """

    asset: AssetClass
    hazard: str
    rank: int
    score: float
    offer: Offer
    standing: Standing
    rivals: int
    reason: str = ""
    caution: str = ""
    passed_over: bool = False

    @property
    def candidate(self) -> Candidate:
        return self.offer.candidate

    @property
    def model(self) -> Model:
        return self.offer.candidate.model

    @property
    def implausible(self) -> str:
        """Why its curve is implausible, or that of one that shares the class; else empty."""
        odd = self.offer.implausible
        return "; ".join(why if id == self.model.id else f"in {id}, {why}" for id, why in odd)

    def to_dict(self) -> dict[str, Any]:
        offer, candidate, model = self.offer, self.candidate, self.model
        printed, fit, criteria = candidate.shortlisted, candidate.match, candidate.criteria.items()
        return {
            "class": self.asset.name,
            "hazard": self.hazard,
            "kind": model.kind,
            "rank": self.rank,
            "id": model.id,
            "source": model.source.name,
            "score": self.score,
            "printed_score": printed.printed_score if printed else None,
            "criteria": {name: item.level for name, item in criteria},
            "reasons": {name: item.reason for name, item in criteria},
            "basis": {name: item.basis for name, item in criteria},
            "unrated": [name for name, item in criteria if item.basis == "unrated"],
            "loss": model.purpose[1],
            "version": model.version,
            "title": model.title,
            "taxonomy": model.taxonomy,
            "study": model.study,
            "variants": offer.variants,
            "rivals": self.rivals,
            "has_curve": model.curve is not None,
            "derived": model.run is not None,
            "pinned": candidate.pinned,
            "match": vars(fit) | {"conflicts": list(fit.conflicts)},
            "note": printed.note if printed else "",
            "caution": self.caution,
            "standing": self.standing,
            "distance": round(offer.distance, 2),
            "grade": offer.grade,
            "differences": list(offer.differences),
            "mix": {part.model.id: part.weight for part in offer.parts},
            "reason": self.reason,
            "implausible": self.implausible,
            "passed_over": self.passed_over,
            "thin": why_thin(model),
        }
