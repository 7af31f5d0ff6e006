"""How an analysis ended, and what it measured."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self


class Status(StrEnum):
    """The ends of an analysis. Only a study's stated rule makes a collapse of the last three."""

    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    NOT_CONVERGED = "not converged"
    TIMED_OUT = "timed out"
    CRASHED = "crashed"

    @property
    def repeatable(self) -> bool:
        """Whether this end follows from the task alone, and not from the machine."""
        return self not in (Status.TIMED_OUT, Status.CRASHED)


@dataclass(frozen=True)
class Outcome:
    """The result of one analysis. `values` holds numbers, text and lists or arrays of them."""

    status: Status
    values: Mapping[str, Any] = field(default_factory=dict)
    message: str = ""

    def to_json(self) -> str:
        content = {"status": self.status, "values": dict(self.values), "message": self.message}
        return json.dumps(content, default=_plain)

    @classmethod
    def from_json(cls, text: str) -> Self:
        content = json.loads(text)
        return cls(Status(content["status"]), dict(content["values"]), content["message"])


def count_statuses(outcomes: Iterable[Outcome]) -> dict[str, int]:
    """The number of analyses with each status, zeros included."""
    counts = Counter(outcome.status for outcome in outcomes)
    return {status.value: counts[status] for status in Status}


def describe_statuses(outcomes: Iterable[Outcome]) -> str:
    """For example "130 completed, 90 collapsed, 0 not converged, 0 timed out, 0 crashed"."""
    return ", ".join(f"{count} {name}" for name, count in count_statuses(outcomes).items())


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"An outcome holds numbers, text and lists, not a {type(value).__name__}.")
