"""Filling each slot of a snapshot with the best models that the format can hold."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from catalog.checks import implausibility
from catalog.errors import ConversionError
from catalog.model import Model
from catalog.vocabulary import unversioned
from catalog.writers import Entry
from catalog.writers.entries import distinct
from scoring.reasons import is_implausible, used_caution
from scoring.selection import walk, why_chosen
from scoring.sets.named import own_classes
from scoring.sets.snapshot import RANKED_ROWS, Slot, Snapshot, depth_for
from scoring.thin import thin_remedy

Row = dict[str, Any]
_SLOT = ("class", "hazard", "kind", "loss")


@dataclass(frozen=True)
class Prepared:
    """A catalogue model, what is written for it, and the steps between the two."""

    original: Model
    model: Model
    steps: tuple[Row, ...] = ()


@dataclass
class Chosen:
    """`selection` and `uncovered` are the manifest's rows; `prepared` is by entry name."""

    entries: list[Entry] = field(default_factory=list)
    prepared: dict[str, Prepared] = field(default_factory=dict)
    selection: list[Row] = field(default_factory=list)
    uncovered: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class _Use:
    found: Prepared
    weights: dict[str, float] = field(default_factory=dict)


# Gives the model of an `id@version` to write, or why there is none as the end of a sentence that
# starts with its id. It is asked only of models with parameters, and more than once.
Prepare = Callable[[str], Prepared | str]
Filled = tuple[list[tuple[Prepared, float]], Row]


def choose_models(snapshot: Snapshot, slots: Sequence[Slot], prepare: Prepare) -> Chosen:
    """A pinned or named model is never replaced by another."""
    chosen = Chosen()
    used: dict[tuple[str, str], _Use] = {}
    filled = _one_each([_fill(snapshot, slot, prepare) for slot in slots], chosen)
    for parts, row in filled:
        for found, weight in parts:
            use = used.setdefault((found.original.ref, row["hazard"]), _Use(found))
            use.weights[row["class"]] = weight
        chosen.selection.append(row)
    chosen.notes += _untried(chosen, snapshot)
    named = [_named(snapshot.models[ref], prepare) for ref in snapshot.named]
    pairs = [(found.original, found.model) for found in named]
    for found, classes in zip(named, own_classes(pairs, bool(snapshot.testbed)), strict=True):
        key = found.original.ref, found.model.hazard
        used.setdefault(key, _Use(found, dict.fromkeys(classes, 1.0)))
    ids = [use.found.original.id for use in used.values()]
    names = dict(zip(used, distinct(ids, "-"), strict=True))
    for key, use in used.items():
        shared = {name: weight for name, weight in use.weights.items() if weight != 1}
        chosen.entries.append(
            Entry(names[key], use.found.model, key[1], (*use.weights,), shared, snapshot.legacy)
        )
        chosen.prepared[names[key]] = use.found
    for parts, row in filled:
        mix = {names[found.original.ref, row["hazard"]]: weight for found, weight in parts}
        row["name"] = next(iter(mix))
        if snapshot.edition > 1:
            row["mix"] = mix
    return chosen


def _untried(chosen: Chosen, snapshot: Snapshot) -> list[str]:
    """A note if a class needed more rivals than the snapshot's shortened ranking holds."""
    area, first = snapshot.testbed, snapshot.edition == 1
    top = RANKED_ROWS if first or not area else depth_for(len(area.classes)).top
    cut = {
        (slot.asset_class, slot.hazard, slot.kind, slot.loss)
        for slot in snapshot.slots
        if slot.ranking
        and len(slot.ranking) < slot.ranking[0]["rivals"]
        and not slot.pinned
        and (first or not slot.gap)
    }
    classes = [row["class"] for row in chosen.selection if not row["pin"] and row["rank"] > top]
    classes += [row["class"] for row in chosen.uncovered if tuple(map(row.get, _SLOT)) in cut]
    if not classes:
        return []
    return [
        f"None of the first {top} models could be written for "
        f"{', '.join(dict.fromkeys(classes))}. Beyond those, only the best few of each form, "
        "measure and damage scale were tried."
    ]


def _one_each(filled: list[Filled], chosen: Chosen) -> list[Filled]:
    """Record the gaps, and leave one choice for each class, hazard, kind and loss.

    A consequence model can turn fragility into a rival of the ranked vulnerability model. The
    user asked for it, so it wins unless the other is pinned.
    """
    rivals: dict[tuple[str, ...], list[Filled]] = {}
    for found, row in filled:
        if found:
            row["kind"], row["loss"] = found[0][0].model.purpose
            rivals.setdefault(tuple(row[name] for name in _SLOT), []).append((found, row))
    gaps = [row for found, row in filled if not found]
    chosen.uncovered += [row for row in gaps if tuple(row[name] for name in _SLOT) not in rivals]
    kept = []
    for pairs in rivals.values():
        pairs.sort(
            key=lambda pair: (not pair[1]["pin"], pair[0][0][0].original.kind != "fragility")
        )
        kept.append(pairs[0])
        chosen.notes += [
            f"{row['class']} takes its {row['loss']} from {pairs[0][1]['id']}, not {row['id']}."
            for _, row in pairs[1:]
        ]
    return kept


def _named(model: Model, prepare: Prepare) -> Prepared:
    model.require_curve()
    if isinstance(outcome := prepare(model.ref), str):
        raise ConversionError(f"{model.id} {outcome}.")
    return outcome


def _fill(snapshot: Snapshot, slot: Slot, prepare: Prepare) -> Filled:
    row: Row = dict(zip(_SLOT, (slot.asset_class, slot.hazard, slot.kind, slot.loss), strict=True))
    if slot.gap:
        return [], row | {"reason": slot.gap}
    rows = (r for r in slot.ranking if not slot.pinned or r["id"] == unversioned(slot.pinned))
    # A pin holds whatever the standing of its row.
    ranked, shares, faults = walk(
        ((r, None if slot.pinned else r.get("standing"), snapshot.parts(slot, r)) for r in rows),
        lambda model: why if isinstance(why := prepare(model.ref), str) else None,
    )
    passed = [{"id": one["id"], "rank": one["rank"], "reason": why} for one, why in faults]
    if ranked is None:
        reason = "The pinned model " * bool(slot.pin) + in_words(passed) + "."
        thin = (r for r in slot.ranking if r.get("thin") and not slot.pin)
        remedy = thin_remedy((snapshot.models[r["ref"]], r["grade"]) for r in thin)
        return [], row | {"reason": f"{reason} {remedy}".rstrip()}
    row |= {
        "id": shares[0][0].id,
        "version": shares[0][0].version,
        "rank": ranked["rank"],
        "score": ranked["score"],
        "match": ranked["criteria"]["asset"],
        "pin": slot.pin and {"reason": slot.pin.reason, "author": slot.pin.author},
        "passed_over": passed,
        "caution": ranked["caution"],
    }
    if not snapshot.legacy:
        row |= _implausible(slot, ranked, [model for model, _ in shares], passed)
    if "grade" in ranked:
        row |= {name: ranked[name] for name in ("grade", "distance", "differences")}
        row["reason"] = why_chosen(slot.pin, in_words(row["passed_over"]), ranked["reason"])
    return [(cast(Prepared, prepare(model.ref)), weight) for model, weight in shares], row


def _implausible(slot: Slot, ranked: Row, used: Sequence[Model], passed: list[Row]) -> Row:
    """What a choice says of implausible curves: its own, or a better fit that it replaces.

    The models are judged anew, since a pin may fix another version than the ranked one.
    """
    odd = {model.id: why for model in used if (why := implausibility(model))}
    cautions = (used_caution(id, why) for id, why in odd.items())
    caution = [text for text in cautions if text not in ranked["caution"]] + [ranked["caution"]]
    free = not (odd or slot.pinned or ranked["standing"] == "stated")
    better = [
        {"id": other["id"], "rank": other["rank"], "reason": is_implausible(other["implausible"])}
        for other in (slot.ranking if free else ())
        if other.get("implausible") and other["rank"] > ranked["rank"]
        if other["passed_over"] or (passed and other["distance"] < ranked["distance"])
    ]
    return {
        "implausible": odd,
        "in_place_of": better[0]["id"] if better else None,
        "passed_over": [*better[:1], *passed],
        "caution": " ".join(filter(None, caution)),
    }


def in_words(passed: list[Row]) -> str:
    """Why models were passed over: the first of those with each reason, and how many more."""
    reasons: dict[str, list[str]] = {}
    for item in passed:
        reasons.setdefault(item["reason"], []).append(item["id"])
    parts = [
        f"{ids[0]} {f'(like {len(ids) - 1} more) ' if ids[1:] else ''}{reason}"
        for reason, ids in reasons.items()
    ]
    others = sum(len(ids) for ids in list(reasons.values())[3:])
    return "; ".join(parts[:3] + [f"{others} more cannot be used"] * bool(others))
