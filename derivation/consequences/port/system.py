"""The components of a port, and which of them still work when some are damaged."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import field_validator

from catalog.errors import InvalidInputError, unknown
from catalog.frozen import Frozen, Name, NonNegative

Flags = NDArray[np.bool_]


class Component(Frozen):
    """A crane, wharf, substation or anything else that the port needs.

    `model` is a model's id or a class of the testbed; without one the damage is unknown. From the
    state `fails_at` on it is out of service. It also needs one working component from each group
    in `needs`, which may be written `W1 & (S1 | S2)`. `capacity` is what it handles while it
    works, in any one unit.
    """

    id: Name
    model: str = ""
    fails_at: str = ""
    needs: tuple[tuple[Name, ...], ...] = ()
    terminal: str = ""
    capacity: NonNegative = 0

    @field_validator("needs", mode="before")
    @classmethod
    def _read_needs(cls, given: Any) -> Any:
        groups = _groups(given) if isinstance(given, str) else given
        if not isinstance(groups, list | tuple):
            return given
        if not all(groups):
            raise ValueError("a group of alternatives is empty")
        return [[group] if isinstance(group, str) else group for group in groups]


class Port(Frozen):
    """Components with distinct ids, no circle of needs, and some capacity."""

    name: Name
    components: tuple[Component, ...]
    notes: tuple[str, ...] = ()

    def __init__(self, /, **fields: object) -> None:
        super().__init__(**fields)
        ids = Counter(component.id for component in self.components)
        if repeated := [name for name, count in ids.items() if count > 1]:
            raise InvalidInputError(f"{self.name} lists {repeated[0]!r} twice. Rename one.")
        for name, needed in self._needed.items():
            if stray := [other for other in needed if other not in ids]:
                raise InvalidInputError(
                    f"{self.name}: {name} needs a component that is not listed. "
                    f"{unknown('component', stray[0], ids)} Join several with & or |."
                )
        try:
            TopologicalSorter(self._needed).prepare()
        except CycleError as error:
            circle = " needs ".join(reversed(error.args[1]))
            raise InvalidInputError(f"{self.name}: {circle}. Remove one of these needs.") from None
        if not self.capacities.sum() > 0:
            raise InvalidInputError(f"{self.name} handles nothing. Give its cranes a capacity.")

    @property
    def capacities(self) -> NDArray[np.float64]:
        return np.array([component.capacity for component in self.components], float)

    def working(self, sound: Flags) -> Flags:
        """Which components work, given those that are sound; both have a row for each component."""
        row = {component.id: at for at, component in enumerate(self.components)}
        works = sound.copy()
        for name in TopologicalSorter(self._needed).static_order():
            for group in self.components[row[name]].needs:
                works[row[name]] &= works[[row[other] for other in group]].any(axis=0)
        return works

    def depending_on(self, names: Iterable[str]) -> set[str]:
        """These components, and all that need one of them, even as one of several alternatives."""
        found = set(names)
        for name in TopologicalSorter(self._needed).static_order():
            if found.intersection(self._needed[name]):
                found.add(name)
        return found

    def table(self) -> pd.DataFrame:
        """The port as `read_port` reads it: save it with `to_csv` to start your own."""
        rows = [{**dict(one), "needs": _written(one.needs)} for one in self.components]
        return pd.DataFrame(rows).set_index("id")

    @cached_property
    def _needed(self) -> Mapping[str, list[str]]:
        return {one.id: [name for group in one.needs for name in group] for one in self.components}


def _groups(text: str) -> list[list[str]]:
    parts = [part.strip() for part in text.split("&")] if text.strip() else []
    groups = []
    for part in parts:
        bracketed = part.startswith("(") and part.endswith(")")
        names = [name.strip() for name in (part[1:-1] if bracketed else part).split("|")]
        if not all(names) or (len(names) > 1 and len(parts) > 1 and not bracketed):
            raise ValueError(f"{text!r:.60} is not clear. Write it like W1 & (S1 | S2)")
        groups.append(names)
    return groups


def _written(needs: tuple[tuple[str, ...], ...]) -> str:
    return " & ".join(f"({' | '.join(group)})" if len(group) > 1 else group[0] for group in needs)
