"""What a user must know about the sample behind a frame's curves, and the ratings it earns."""

from collections.abc import Mapping

from catalog.model import Model
from catalog.rating import Rating
from derivation.motions.preparation import Settings
from derivation.studies.sdof_cloud.fragility import rated

# SIGMA-2, section 6: a fragility curve usually needs 40 to 100 records.
ENOUGH_MOTIONS = 40


def sample_doubts(count: int, what: str, lost: int, settings: Settings) -> list[str]:
    """`count` independent motions were used, and `lost` analyses gave no result."""
    doubts = []
    if count < ENOUGH_MOTIONS:
        doubts.append(
            f"This model comes from a small sample, {count} {what}. It shows the method; do not "
            f"base a decision on it. Use {ENOUGH_MOTIONS} or more."
        )
    if settings.longest_s is not None:
        doubts.append(
            f"Only records with a significant duration of at most {settings.longest_s:g} s were "
            "used. Longer ones tend to do more damage."
        )
    if lost:
        doubts.append(
            f"{lost} analyses neither completed nor collapsed and are left out. If they were near "
            "collapse, the curves are too low."
        )
    return doubts


def rate(model: Model, study: str, judgements: Mapping[str, tuple[str, str]]) -> tuple[Rating, ...]:
    """Ratings from a level and a reason for each criterion of MEDiate Table 3-1."""
    members = ("high", "Each beam and column is modelled.")
    return rated(model.id, study, {"aggregation": members, **judgements})
