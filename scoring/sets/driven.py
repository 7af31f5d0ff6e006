"""The set that an export would write, as far as a scenario's intensities can drive it."""

from collections.abc import Collection
from functools import cache

from catalog.mixes import DAMAGE, WEAK, Mix, Objection, Selected
from scoring.selection import Selection
from scoring.sets.choosing import Chosen, Prepared, Row, choose_models
from scoring.sets.snapshot import Snapshot
from scoring.sets.stock import twins_in
from scoring.sets.trimming import chosen_set
from scoring.sets.verdict import remedies

_MOST_NOTES = 5


def driven_set(
    snapshot: Snapshot,
    classes: Collection[str],
    objection: Objection,
    lent: Selection | None = None,
) -> Selected:
    """The models of some `classes`. A testbed's selection, `lent`, adds its consequence models."""
    found = _from_sets(*_sets(snapshot, objection), set(classes))
    if lent:
        tables = lent.mixes("consequence")
        for name, twin in twins_in(lent.testbed, classes).items():
            found.mixes[name] += tables.get(twin.name, [])
    else:
        found.notes = [*snapshot.notes[1:], *found.notes]
        placed = snapshot.testbed and str(snapshot.testbed.place)
        found.remedy = remedies(snapshot)[0] if placed else "Say where they are, with `country`."
    return found


def _sets(snapshot: Snapshot, objection: Objection) -> tuple[Chosen, Chosen]:
    """The set as exported, and its slots filled with what meets no objection."""

    def as_it_is(ref: str) -> Prepared:
        return Prepared(snapshot.models[ref], snapshot.models[ref])

    @cache
    def driven(ref: str) -> Prepared | str:
        return objection(snapshot.models[ref]) or as_it_is(ref)

    best = chosen_set(snapshot, as_it_is)
    kept = {(row["kind"], row["loss"]) for row in (*best.selection, *best.uncovered)}
    kept = {(kind, loss) for kind, loss in kept if kind not in ("consequence", "capacity")}
    slots = [slot for slot in snapshot.slots if (slot.kind, slot.loss) in kept]
    return best, choose_models(snapshot, slots, driven)


def _from_sets(best: Chosen, usable: Chosen, classes: set[str]) -> Selected:
    """The lack of an intensity measure never turns a covered class into a weak one."""
    covered = {_slot(row): row["id"] for row in best.selection if row["grade"] != WEAK}
    found = Selected(notes=[n for n in best.notes if n.startswith("Left out")])
    passed: list[str] = []
    for row in (row for row in usable.selection if row["class"] in classes):
        name, result = _slot(row)
        why = {one["id"]: one["reason"] for one in row["passed_over"]}
        if row["grade"] == WEAK and (name, result) in covered:
            found.gaps[name][result] = f"{covered[name, result]} {why[covered[name, result]]}."
            continue
        parts = [(usable.prepared[one].model, weight) for one, weight in row["mix"].items()]
        found.mixes[name].append(Mix(parts, row["grade"], row["reason"], bool(row["pin"])))
        note = [f"{name} uses {row['id']}, since {id} {why[id]}." for id in list(why)[:1]]
        passed = note + passed if row["in_place_of"] else passed + note
    results = dict.fromkeys(_slot(row)[1] for row in usable.selection) or [DAMAGE]
    for row in usable.uncovered:
        lacking = [_slot(row)[1]] if row["kind"] else results
        found.gaps[row["class"]] |= dict.fromkeys(lacking, str(row["reason"]))
    if (more := len(passed) - _MOST_NOTES) > 1:
        passed[_MOST_NOTES:] = [f"So it is with {more} more choices; `models` gives each reason."]
    found.notes += passed
    return found


def _slot(row: Row) -> tuple[str, str]:
    return row["class"], row["loss"] or DAMAGE
