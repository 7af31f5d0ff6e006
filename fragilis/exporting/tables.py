"""A set as tables: the models, the choices behind them, and the gaps."""

from collections.abc import Mapping, Sequence

from catalog.writers import Placed
from catalog.writers.template import models_sheet
from catalog.writers.workbook import Sheet
from scoring.sets.choosing import Chosen, Row
from scoring.sets.snapshot import Snapshot

_SLOT: dict[str, type] = dict.fromkeys(["class", "hazard", "kind", "loss"], str)
_PLACE: dict[str, type] = {"id": str, "version": int, "rank": int, "score": float}
_FIT: dict[str, type] = {"grade": str, "distance": float, "reason": str}


def sheets(
    snapshot: Snapshot, chosen: Chosen, file: str
) -> tuple[dict[str, Sheet], dict[str, Placed]]:
    """The tables by name, and the place of each model in `file`, which holds the first."""
    models, places = models_sheet(chosen.entries, file)
    tables = {"models": models}
    if area := snapshot.testbed:
        graded = snapshot.edition > 1
        selection = [
            row
            | {"name": places[name].function, "weight": weight}
            | {"id": (model := chosen.prepared[name].original).id, "version": model.version}
            for row in chosen.selection
            for name, weight in row.get("mix", {row["name"]: 1.0}).items()
        ]
        columns = {**_SLOT, "name": str, **_PLACE, "match": str}
        columns |= {"weight": float, **_FIT} if graded else {}
        tables["selection"] = _sheet(columns, selection)
        tables["uncovered"] = _sheet({**_SLOT, "reason": str}, chosen.uncovered)
        columns = {**_SLOT, **_PLACE, "source": str, "has_curve": bool, "pinned": bool}
        criteria = {name: str for name in area.all_criteria if name not in columns}
        fit = {"standing": str, **_FIT} if graded else {}
        fit = {name: kind for name, kind in fit.items() if name not in criteria}
        ranked = [
            row | {name: row["criteria"][name] for name in criteria}
            for slot in snapshot.slots
            for row in slot.ranking
        ]
        tables["ranking"] = _sheet(columns | criteria | fit, ranked)
    return tables, places


def _sheet(columns: Mapping[str, type], rows: Sequence[Row]) -> Sheet:
    return Sheet(columns, [[row[name] for name in columns] for row in rows])
