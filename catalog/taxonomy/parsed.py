"""A taxonomy string after parsing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

#: A code, a number, a flag, a tuple of codes, or a range (lowest, highest) with None for open.
Stated = Mapping[str, Any]

#: Starts a part of a canonical string that was not understood, so that it is never read as a code.
UNRECOGNISED_MARK = "?"


@dataclass(frozen=True)
class Taxonomy:
    """An asset class. Two spellings of one class have the same `canonical` string."""

    input: str
    canonical: str
    scheme: str
    asset_type: str
    items: tuple[tuple[str, Any], ...] = ()
    unrecognised: tuple[str, ...] = ()

    def __hash__(self) -> int:
        return hash(self.input)

    @cached_property
    def stated(self) -> Stated:
        """The attributes, for reading only: ranges and lists are tuples."""
        return dict(self.items)

    @property
    def attributes(self) -> dict[str, Any]:
        """A JSON-ready copy of the attributes. One that the string does not state is absent."""
        return {key: list(v) if isinstance(v, tuple) else v for key, v in self.items}

    def to_dict(self) -> dict[str, Any]:
        """Everything, ready for JSON."""
        return {
            "input": self.input,
            "canonical": self.canonical,
            "attributes": self.attributes,
            "unrecognised": list(self.unrecognised),
            "scheme": self.scheme,
            "asset_type": self.asset_type,
        }

    def __str__(self) -> str:
        return self.canonical


@dataclass(frozen=True)
class Reading:
    """What one scheme's reader made of a string; `spelling` omits the unrecognised parts."""

    scheme: str
    asset_type: str
    spelling: str
    stated: Stated
    unrecognised: tuple[str, ...] = ()


def joined(separator: str, parts: Iterable[str | None]) -> str:
    """The parts that are not empty, joined."""
    return separator.join(filter(None, parts))
