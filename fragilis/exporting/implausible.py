"""The implausible curves that a set holds, and those that it does without."""

from collections.abc import Sequence

from catalog.checks import implausibility
from scoring.sets.choosing import Chosen, Row

USED, PASSED_OVER = "used", "passed over"


def implausible_rows(chosen: Chosen) -> list[Row]:
    """The manifest's `implausible`: the models that are written, then those passed over."""
    used = [
        {"id": model.id, "outcome": USED, "classes": list(entry.classes), "why": why}
        for entry in chosen.entries
        if (why := implausibility(model := chosen.prepared[entry.name].original))
    ]
    passed: dict[str, Row] = {}
    for row in (row for row in chosen.selection if row["in_place_of"]):
        id, why = row["in_place_of"], row["passed_over"][0]["reason"].partition(": ")[2]
        new = {"id": id, "outcome": PASSED_OVER, "classes": [], "why": why}
        passed.setdefault(id, new)["classes"].append(row["class"])
    return [*used, *passed.values()]


def caution_lines(rows: Sequence[Row]) -> list[str]:
    """A line on the curves that are used and one on those passed over, where there are any."""
    lines = []
    for outcome, verb in ((USED, "Caution: the set uses"), (PASSED_OVER, "Passed over:")):
        if own := [row for row in rows if row["outcome"] == outcome]:
            count = f"{len(own)} implausible curves, such as" if own[1:] else "the implausible"
            lines.append(f"{verb} {count} {own[0]['id']}: {own[0]['why']}.")
    return lines
