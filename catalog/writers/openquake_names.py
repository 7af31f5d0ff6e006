"""The ids of functions, by which a user's exposure, mapping and consequences refer to them."""

import re
from collections import defaultdict
from collections.abc import Sequence

from catalog.curves import StateDependent
from catalog.model import Model
from catalog.native import cells_of
from catalog.writers.entries import Entry
from catalog.writers.text import printable

INTACT = "/DS0"


def imported_id(model: Model) -> str:
    """The id in the OpenQuake file that the model was imported from, or nothing."""
    id = cells_of(model, "openquake").get("id", "")
    return id if id.strip() == model.original_id else ""


def function_ids(entries: Sequence[Entry]) -> dict[str, str]:
    """By name, the entries of one file that keep their imported id, with that id.

    Where several want an id, none has it: the user's files would get one of them in silence. The
    exception is an id that one file gave under several IMTs, of which OpenQuake uses the last.
    """
    wanted: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if _is_usable(id := imported_id(entry.model), entry.model):
            wanted[id].append(entry)
    others = {entry.name for entry in entries if not imported_id(entry.model)}
    ids = {}
    for id, rivals in wanted.items():
        by_imt = {cells_of(entry.model, "openquake").get("imt", ""): entry for entry in rivals}
        one_file = len({entry.model.source for entry in rivals}) == 1
        if one_file and len(by_imt) == len(rivals) and id not in others:
            ids[by_imt[max(by_imt)].name] = id
    return ids


def renaming_note(model: Model, written_as: str) -> tuple[str, ...]:
    if imported_id(model) in ("", written_as):
        return ()
    return (
        f"Its own id, {model.original_id}, is not in the file: it is written as {written_as}. "
        "Use this set's taxonomy mapping. To keep an id that two models share, export them apart.",
    )


def _is_usable(id: str, model: Model) -> bool:
    """The characters are those that openquake.hazardlib.valid.risk_id refuses."""
    if isinstance(model.curve, StateDependent) and not id.endswith(INTACT):
        return False
    return bool(id) and printable(id) == id and not re.search("[#'\"]", id)
