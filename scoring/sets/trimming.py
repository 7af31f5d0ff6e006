"""A set without the kinds and losses that would not serve its stock, and notes on the rest."""

from collections.abc import Sequence

from catalog.testbed import Testbed
from catalog.writers.weights import any_shared
from scoring.offers import LOWEST_FORCE, SHARES, USABLE
from scoring.sets.choosing import Chosen, Prepare, Row, choose_models
from scoring.sets.coverage import coverage
from scoring.sets.snapshot import Snapshot
from scoring.sets.verdict import covered, is_main, percent


def chosen_set(snapshot: Snapshot, prepare: Prepare) -> Chosen:
    """Every slot filled, without the kinds and losses that would not serve the stock."""
    chosen, area = choose_models(snapshot, snapshot.slots, prepare), snapshot.testbed
    if area is None or snapshot.edition == 1:
        return chosen
    rows = coverage(area, chosen.selection, chosen.uncovered, snapshot.edition)
    if poor := _poor_kind(rows) if snapshot.best_kind else []:
        dropped = {(row["hazard"], row["kind"], row["loss"]) for row in poor}
        slots = [s for s in snapshot.slots if (s.hazard, s.kind, s.loss) not in dropped]
        chosen = choose_models(snapshot, slots, prepare)
        chosen.notes += [left_out_note(row["hazard"], row["kind"]) for row in poor]
    if snapshot.best_kind:
        _fold_unheld(chosen)
    if snapshot.by == "relevance" and _assumes_force(area, chosen):
        chosen.notes.append(LOWEST_FORCE)
    if any_shared(chosen.entries):
        chosen.notes.append(SHARES)
    return chosen


def _assumes_force(area: Testbed, chosen: Chosen) -> bool:
    """Whether a class with no lateral force coefficient was left to get a model with one."""
    key = "lateral_force_coefficient"
    silent = {a.name for a in area.classes if not (a.assigned or key in a.parsed_taxonomy.stated)}
    silent -= {row["class"] for row in chosen.selection if row["pin"]}
    stated = ((entry.model.parsed_taxonomy.stated, entry.classes) for entry in chosen.entries)
    # A frame built to no code has no design force to state.
    return any(
        key in own and own.get("code_level") != "CDN" and silent.intersection(classes)
        for own, classes in stated
    )


def _fold_unheld(chosen: Chosen) -> None:
    """A further loss that no class got, such as injuries, is one note and not a gap in each."""
    held = {_purpose(row) for row in chosen.selection}
    unheld = {_purpose(row): row for row in reversed(chosen.uncovered) if not is_main(row)}
    unheld = {name: row for name, row in unheld.items() if name not in held}
    if unheld and chosen.selection:
        chosen.uncovered = [row for row in chosen.uncovered if _purpose(row) not in unheld]
        losses = sorted({row["loss"] for row in unheld.values()})
        chosen.notes.append(f"Left out: {', '.join(losses)}. {unheld[min(unheld)]['reason']}")


def _poor_kind(coverage: Sequence[Row]) -> list[Row]:
    """The rows of a kind that is not fit for use, beside another kind that is."""
    main = [row for row in coverage if is_main(row)]
    served = {(row["hazard"], row["asset_type"]) for row in main if covered(row)[1] >= USABLE}
    return [r for r in main if covered(r)[1] < USABLE and (r["hazard"], r["asset_type"]) in served]


def left_out_note(hazard: str, kind: str) -> str:
    return (
        f"Left out: {hazard} {kind} models, which cover under {percent(USABLE)} of the stock. "
        f"--kind {kind} gives them."
    )


def _purpose(row: Row) -> tuple[str, str, str]:
    return row["hazard"], row["kind"] or "", row["loss"]
