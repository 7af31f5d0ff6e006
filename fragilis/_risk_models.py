"""The models of each class in a scenario: those given, or else those that an export would write."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from catalog.errors import ConversionError, InvalidInputError
from catalog.exposure import Exposure
from catalog.measures import in_full
from catalog.model import Model
from catalog.testbed import Testbed
from catalog.vocabulary import KINDS
from catalog.writers.weights import divisor
from derivation.consequences.risk.assignment import DAMAGE, WEAK, Assigner, Mix
from fragilis.api import Catalog
from fragilis.operations.gathering import take_snapshot
from fragilis.operations.ranking import selection_for

if TYPE_CHECKING:
    from fragilis.exporting import Snapshot
    from fragilis.exporting.choosing import Chosen, Row
    from scoring.selection import Choice

Weighted = Mapping[str, float]
ClassModels = Model | str | Weighted | Sequence[Model | str | Weighted]

_MOST_NOTES = 5


@dataclass
class Selected:
    """By class, its models and why a result has none. `remedy` says how to get better ones."""

    mixes: dict[str, list[Mix]] = field(default_factory=lambda: defaultdict(list))
    gaps: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    notes: list[str] = field(default_factory=list)
    remedy: str = ""


def given_mixes(name: str, models: ClassModels, fetch: Callable[[str], Model]) -> list[Mix]:
    """In `{id: weight}`, the weights of each kind and loss must sum to 1."""
    mixes = []
    for item in [models] if isinstance(models, Model | str | Mapping) else models:
        if isinstance(item, Model | str):
            mixes.append(Mix([(fetch(item) if isinstance(item, str) else item, 1.0)]))
            continue
        purposes = defaultdict(list)
        for id, weight in item.items():
            purposes[fetch(id).purpose].append((fetch(id), weight))
        mixes += [_weighted(name, parts) for parts in purposes.values()]
    return mixes


def _weighted(name: str, parts: Sequence[tuple[Model, float]]) -> Mix:
    try:
        total = divisor(name, [weight for _, weight in parts])
    except ConversionError as error:
        raise InvalidInputError(str(error)) from None
    except TypeError:
        raise InvalidInputError(f"The weights of {name} must be numbers, as {{id: 0.5}}.") from None
    return Mix([(model, weight / total) for model, weight in parts if weight])


def mix_of(choice: "Choice") -> Mix:
    return Mix(choice.parts, choice.grade, choice.reason, bool(choice.pin))


def selected(
    cat: Catalog,
    exposure: Exposure,
    classes: Sequence[str],
    area: Testbed | None,
    assigner: Assigner,
    **options: Any,
) -> Selected:
    """For some `classes`, the exposure's set and the testbed's consequence models.

    `options` are those of an export's snapshot.
    """
    from fragilis.exporting.verdict import remedies

    snapshot = take_snapshot(cat, area, exposure=exposure, **options)
    found = _from_set(snapshot, set(classes), assigner)
    if area:
        for name, mix in _consequences(cat, exposure, area, snapshot):
            found.mixes[name].append(mix)
    else:
        found.notes = [*snapshot.notes[1:], *found.notes]
        placed = snapshot.testbed and str(snapshot.testbed.place)
        found.remedy = remedies(snapshot)[0] if placed else "Say where they are, with `country`."
    return found


def _from_set(snapshot: "Snapshot", classes: set[str], assigner: Assigner) -> Selected:
    """The lack of an intensity measure never turns a covered class into a weak one."""
    best, usable = _sets(snapshot, assigner)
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


def _sets(snapshot: "Snapshot", assigner: Assigner) -> tuple["Chosen", "Chosen"]:
    """The set as exported, and its slots filled with what the intensities can drive."""
    from fragilis.exporting.choosing import Prepared, choose_models
    from fragilis.exporting.rendering import chosen_set

    def as_it_is(ref: str) -> Prepared | str:
        model = snapshot.models[ref]
        return Prepared(model, model) if model.curve else "has no parameters"

    @cache
    def driven(ref: str) -> Prepared | str:
        try:
            if (model := snapshot.models[ref]).curve:
                assigner.fitted(model)
        except ConversionError:
            return f"needs intensities in {' and '.join(map(in_full, model.measures))}"
        return as_it_is(ref)

    best = chosen_set(snapshot, as_it_is)
    kept = {(row["kind"], row["loss"]) for row in (*best.selection, *best.uncovered)}
    kept = {(kind, loss) for kind, loss in kept if kind not in ("consequence", "capacity")}
    slots = [slot for slot in snapshot.slots if (slot.kind, slot.loss) in kept]
    return best, choose_models(snapshot, slots, driven)


def _slot(row: "Row") -> tuple[str, str]:
    return row["class"], row["loss"] or DAMAGE


def _consequences(
    cat: Catalog, exposure: Exposure, area: Testbed, snapshot: "Snapshot"
) -> Iterator[tuple[str, Mix]]:
    from fragilis.exporting.exposure import twins_in

    options: dict[str, Any] = {"hazard": snapshot.hazard, "by": snapshot.by}
    # With the other kinds, so that a class whose report gave it models gets no stray table.
    choices = selection_for(cat._store, area, kinds=KINDS[:3], top=1, **options).choices
    tables = [one for one in choices if one.model.kind == "consequence"]
    for name, twin in twins_in(area, exposure.assets["taxonomy"].unique()).items():
        yield from ((name, mix_of(one)) for one in tables if one.row.asset.name == twin.name)
