"""The models that classes were given: what `scoring` hands to a risk calculation."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from catalog.model import Model

DAMAGE, WEAK = "damage", "weak"

# Why a model cannot be used, as the end of a sentence that starts with its id; None if it can.
Objection = Callable[[Model], str | None]


@dataclass(frozen=True)
class Mix:
    """Models of one kind and loss that share a class, with weights that sum to 1.

    `grade` and `reason` are the selection's. Models that the user gave have neither.
    """

    parts: Sequence[tuple[Model, float]]
    grade: str = ""
    reason: str = ""
    pinned: bool = False

    @property
    def first(self) -> Model:
        return self.parts[0][0]


@dataclass
class Selected:
    """By class, its models and why damage or a loss has none. `remedy` says how to get better."""

    mixes: dict[str, list[Mix]] = field(default_factory=lambda: defaultdict(list))
    gaps: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    notes: list[str] = field(default_factory=list)
    remedy: str = ""
