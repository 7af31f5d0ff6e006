"""pelicun's ids, by which a user's component quantities and loss map refer to the rows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from catalog.model import Model
from catalog.native import as_read, cells_of
from catalog.writers.entries import Entry, distinct
from catalog.writers.text import inert


class Name(NamedTuple):
    """A component and, in a table of losses, its decision variable, such as Cost or Time."""

    component: str
    variable: str
    notes: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        return f"{self.component}-{self.variable}" if self.variable else self.component


def names_of(entries: Sequence[Entry]) -> dict[str, Name]:
    """By entry. A model from pelicun keeps its id, and no other model takes that component's.

    Of two that want one id, a model as it was read comes before a converted one.
    """
    wanted = {entry.name: _imported(entry.model) for entry in entries}
    names: dict[str, Name] = {}
    taken: set[tuple[str, str]] = set()
    imported = [entry for entry in entries if wanted[entry.name].component]
    for entry in sorted(imported, key=lambda entry: not as_read(entry.model, "pelicun")):
        name = wanted[entry.name]
        usable = "-" not in name.component and inert(name.id) == name.id
        if usable and (entry.model.kind, name.id) not in taken:
            taken.add((entry.model.kind, name.id))
            names[entry.name] = name
    kept = sorted({name.component for name in names.values()})
    others = [entry for entry in entries if entry.name not in names]
    # A hyphen would split an id into levels.
    ids = distinct([re.sub(r"[^A-Za-z0-9._]", "_", entry.name) for entry in others])
    # An id that pandas reads as a number or as missing would no longer match the asset's.
    ids = distinct([*kept, *(f"m_{id}" if _looks_like_value(id) else id for id in ids)])
    for entry, id in zip(others, ids[len(kept) :], strict=True):
        own = wanted[entry.name]
        note = (
            f"It is written as {id}, since its own id, {own.id}, is another model's or is not one "
            "that pelicun can read. Change your component list and loss map, or export it alone."
        )
        names[entry.name] = Name(id, own.variable, (note,) * bool(own.component))
    return names


def _imported(model: Model) -> Name:
    """The component is empty if the model is not from pelicun."""
    cells = cells_of(model, "pelicun")
    if "DV-Unit" in cells and model.kind != "fragility" and "-" in model.original_id:
        return Name(*model.original_id.rpartition("-")[::2])
    return Name(model.original_id if cells else "", "Cost" * (model.kind != "fragility"))


def _looks_like_value(id: str) -> bool:
    return bool(re.fullmatch(r"[0-9.]+(e[0-9]+)?|nan|inf|infinity|null|true|false", id))
