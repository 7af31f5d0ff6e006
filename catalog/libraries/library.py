"""What every library states about itself, and what a user may ask of one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from catalog.bundle import Bundle
from catalog.rating import Rating

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Part:
    """The part of a library that is asked for. None leaves the choice to the library."""

    hazard: str | None = None
    country: str | None = None
    im: str | None = None


@dataclass(frozen=True)
class Library:
    """`size` and `place` are for people. `notice` must be shown before the models are used."""

    name: str
    title: str
    place: str
    hazards: tuple[str, ...]
    size: str
    licence: str
    read: Callable[[Part, list[str]], Bundle]
    """The models and ratings of a part. Remarks for the user are added to the list."""
    mark: Callable[[Part], str]
    """Words with which a search finds the stored models that show a part, and few others."""
    holds: Callable[[Rows, Part], bool]
    """Whether the rows of that search leave nothing of the part to import."""
    held: Callable[[Rows], list[str]]
    """The parts that are among the rows, in words."""
    takes: tuple[str, ...] = ()
    """Which of `country` and `im` it understands."""
    notice: str = ""


def labelled(subject: str, levels: Mapping[str, tuple[str, str]]) -> list[Rating]:
    """Model-labelled ratings of a model or study, from each criterion's level and reason."""
    shared = {"model": subject, "author": "Fragilis", "origin": "model-labelled"}
    return [
        Rating.from_dict({"criterion": criterion, "level": level, "reason": reason, **shared})
        for criterion, (level, reason) in levels.items()
    ]
