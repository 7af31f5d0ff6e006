"""What a model, or several of one study, offers an asset class, and the grade of that."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from catalog.mixes import Mix
from catalog.model import Model
from catalog.testbed import AssetClass, Testbed
from scoring.candidates import Candidate, Screen, made_for
from scoring.distance import differences, is_other_material
from scoring.geography import Nearness, place_doubt

Grade = Literal["covered", "weak", "uncovered"]
Stated = Literal["", "assigned", "mapped", "shortlisted"]

GRADES: tuple[Grade, ...] = ("covered", "weak", "uncovered")
#: A class at most this far from the model's own is covered, if the place fits too.
FITS = 0.45
#: Past this distance, of class and place together, a model is no stand-in.
LIMIT = 2.0
#: A model that someone chose is a candidate however far its class is, and counts as this far.
FARTHEST = 3.0
#: The share of the stock that must be covered for a set to be well covered, and to be of use.
WELL, USABLE = 0.9, 0.5
SHARES = (
    "A class that spans several models shares them as its library maps it, or else equally by "
    "height and among equally near ones. HBET:6- is taken as 6 to 8 storeys, and no height as 1 "
    "to 3."
)
LOWEST_FORCE = (
    "A class that states no lateral force coefficient gets the lowest for its code level, which "
    "overstates its loss if it was designed for more. State it, as in CR/LFINF+CDM+LFC:10/H:2."
)


class Part(NamedTuple):
    """A model and its share of a class. `twins` give the same in other intensity measures."""

    model: Model
    weight: float
    twins: tuple[Model, ...] = ()


@dataclass(frozen=True, slots=True)
class Offer:
    """`candidate` is rated for all the `parts`, and is the first of them.

    `family` is its study or source. An offer that is `outdone` has a nearer one of its family.
    `variants` counts the candidates of its study. `tie_distance` orders equal scores: it is 0
    for a report's own choices, which keep the order that it gave them. `implausible` names
    each part whose curve is, with the reason.
    """

    candidate: Candidate
    parts: tuple[Part, ...]
    distance: float
    grade: Grade
    differences: tuple[str, ...]
    stated: Stated
    family: Hashable
    variants: int = 1
    outdone: bool = False
    tie_distance: float = 0.0
    implausible: tuple[tuple[str, str], ...] = ()

    @property
    def mix(self) -> Mix:
        return Mix([(part.model, part.weight) for part in self.parts], self.grade)

    @property
    def is_vouched_for(self) -> bool:
        """Whether the testbed's report or its own library gives it to the class."""
        return self.stated in ("assigned", "mapped") or self.candidate.reports_choice

    @property
    def is_last_resort(self) -> bool:
        """Whether it serves only where it is pinned, or where nothing plausible can."""
        return bool(self.implausible) and not self.is_vouched_for


def implausible_parts(parts: Iterable[Part], screen: Screen) -> tuple[tuple[str, str], ...]:
    return tuple((p.model.id, why) for p in parts if (why := screen.implausible(p.model)))


class Measured(NamedTuple):
    """The distance of the class alone, and the model and height for which it is largest."""

    distance: float
    farthest: Model
    storeys: int = 0


def judge(
    candidate: Candidate,
    measured: Measured,
    stated: Stated,
    asset: AssetClass,
    hazard: str,
    testbed: Testbed,
) -> tuple[Grade, tuple[str, ...]]:
    """The grade, covered or weak, and the differences from the class and the place.

    A person's or a report's rating overrules what is measured. A stated choice is trusted on all
    but the material, which a table of consequences need not state.
    """
    ours, theirs = measured.farthest.parsed_taxonomy, asset.parsed_taxonomy
    unlike = differences(ours, theirs, hazard, measured.storeys) if measured.distance else ()
    fits = measured.distance <= FITS
    if stated in ("assigned", "mapped"):
        fits = candidate.model.kind == "consequence" or not is_other_material(ours, theirs)
    rated, located = (candidate.criteria[name] for name in ("asset", "geography"))
    if rated.basis in ("user", "report"):
        fits = rated.level in ("high", "medium")
        unlike = unlike if fits or unlike else (f"its class is rated {rated.level}",)
    if not (fits or unlike):
        unlike = (_otherwise(candidate),)
    doubts = [_place_doubt(candidate, stated, testbed)]
    if located.basis in ("user", "report") and located.level in ("high", "medium"):
        doubts = []
    if candidate.model.hazard != hazard:
        doubts.append(f"it is a {candidate.model.hazard} model")
    doubts = list(filter(None, doubts))
    return "covered" if fits and not doubts else "weak", (*unlike, *doubts)


def _place_doubt(candidate: Candidate, stated: Stated, testbed: Testbed) -> str:
    """A model of no one place is not doubted where it was chosen, or made, for the testbed."""
    model = candidate.model
    if candidate.nearness == Nearness.GENERAL and (stated or made_for(model, testbed)):
        return ""
    return place_doubt(model, testbed.place)


def _otherwise(candidate: Candidate) -> str:
    if candidate.match.level == "high":
        return "the class states too little to choose by"
    reason = candidate.match.reason.rstrip(".")
    return reason[0].lower() + reason[1:]
