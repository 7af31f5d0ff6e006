"""What the worker processes do. It imports little, so that they start quickly."""

from dataclasses import dataclass, replace
from typing import Protocol

from derivation.analysis.runner import Outcome, Status
from derivation.structures.excitation import Excitation

_MOST_DOUBLINGS = 9


class Mechanics(Protocol):
    """A frozen dataclass that holds all that decides a response."""

    def respond(self, excitation: Excitation) -> Outcome:
        """The peak of each demand by name, as far as the analysis went."""


@dataclass(frozen=True)
class Search:
    """Between which scales of a record `demand` passes `mildest`, and `severest`."""

    mechanics: Mechanics
    excitation: Excitation
    demand: str
    mildest: float
    severest: float


def respond(task: tuple[Mechanics, Excitation]) -> Outcome:
    return task[0].respond(task[1])


def search(task: Search) -> Outcome:
    """Halve and double the record. Gives the first scale past each limit, if there is one."""
    peaks: dict[float, float] = {}

    def peak(scale: float) -> float:
        if scale not in peaks:
            outcome = task.mechanics.respond(replace(task.excitation, scale=scale))
            standing = outcome.status is Status.COMPLETED
            peaks[scale] = outcome.values[task.demand] if standing else float("inf")
        return peaks[scale]

    start = task.excitation.scale
    for step in range(_MOST_DOUBLINGS):
        if peak(start / 2**step) < task.mildest:
            break
    for step in range(_MOST_DOUBLINGS):
        if peak(start * 2**step) >= task.severest:
            break
    scales = {
        name: min((scale for scale in peaks if peaks[scale] >= limit), default=None)
        for name, limit in (("mildest", task.mildest), ("severest", task.severest))
    }
    always = scales["mildest"] == min(peaks)
    return Outcome(Status.COMPLETED, scales | {"always": always})
