"""What an export derived or would derive, in tables and in a few lines."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from catalog.display.html import table_html, verbatim

Row = dict[str, Any]

DERIVED, NOT_DERIVED = "Derived from capacity curves", "Not derived"
_CLASSES, _REASONS, _NAMED = 5, 6, 2
_METHODS = {
    "esrm20": (
        "ESRM20's curves, and those scaled from them, take its own method: they continue its "
        "published classes, and the measured error of scaling applies."
    ),
    "as-given": "Curves from elsewhere than ESRM20 are analysed as they are given.",
}
_AWAITING = "awaiting review"


def tables(derivation: Mapping[str, Any]) -> dict[str, list[Row]]:
    """Every class, by the title of its table."""
    return {
        DERIVED: [
            {"class": row["class"], "for": " and ".join(row["kinds"]), "curve": curve["taxonomy"]}
            | {"scaled": "yes" if curve["scaled"] else "no", "from": ", ".join(curve["capacity"])}
            | {"method": curve["method"], "records": derivation["records"]}
            | {"added dispersion": curve["added_dispersion"], "remarks": curve["remark"]}
            | {"status": _AWAITING if row["awaiting_review"] else ""}
            for row in derivation["derived"]
            for curve in row["curves"]
        ],
        NOT_DERIVED: [
            {"class": name, "reason": row["reason"]}
            for row in derivation["not_derived"]
            for name in row["classes"]
        ],
    }


def derived_lines(derivation: Mapping[str, Any], verb: str, most: int = _CLASSES) -> list[str]:
    """The largest classes that have derived models, and from which curves."""
    if not (rows := derivation["derived"]):
        return [f"{verb}: no class."]
    head = f"{verb}: {len(rows)} class(es), with the records {derivation['records']}."
    if waiting := sum(row["awaiting_review"] for row in rows):
        head += f" The models of {waiting} are {_AWAITING}: no curator has published them."
    methods = dict.fromkeys(curve["method"] for row in rows for curve in row["curves"])
    alike: dict[str, list[str]] = {}
    for row in rows:
        alike.setdefault(f"{_only(row)}: {_origin(row['curves'])}", []).append(row["class"])
    lines = [_some(classes) + origin for origin, classes in alike.items()]
    lines = [*_first(lines, most), " ".join(_METHODS[method] for method in methods)]
    return [head, *(f"  {line}" for line in lines)]


def reason_lines(derivation: Mapping[str, Any], most: int = _REASONS) -> list[str]:
    """Each reason once. The last, which most classes share, is always shown."""
    lines = [f"{_some(row['classes'])}: {row['reason']}" for row in derivation["not_derived"]]
    shown = [*_first(lines[:-1], most - 1), *lines[-1:]]
    derived = {row["class"] for row in derivation["derived"]}
    partly = any(derived.intersection(row["classes"]) for row in derivation["not_derived"])
    title = f"{NOT_DERIVED}{', or only in part' * partly}:"
    return [title, *(f"  {line}" for line in shown)] if lines else []


def work_lines(plan: Mapping[str, Any]) -> list[str]:
    """What a plan would run, download and take."""
    if not plan["runs"]:
        return ["Nothing needs to be run."]
    lines = [
        f"To run: {run['notebook']} on {len(run['classes'])} curve(s), by the method "
        f"{run['method']}, in {run['im'] or 'the most efficient measure of each'}."
        for run in plan["runs"]
    ]
    if plan["download_mb"]:
        lines.append(f"To download, once: the records, {plan['download_mb']} MB.")
    seconds = plan["seconds"]
    time = f"{seconds} seconds" if seconds < 90 else f"{round(seconds / 60)} minutes"
    where = f"{plan['workers']} worker(s)" if plan["workers"] else "one worker, and less on Dask"
    return [*lines, f"It takes about {time} on {where}. Saved analyses are not repeated."]


def plan_text(plan: Mapping[str, Any]) -> str:
    """The answer of a dry run."""
    derivation = plan["derivation"]
    blocks = [
        derived_lines(derivation, "To derive", 20),
        work_lines(plan),
        reason_lines(derivation, 10),
        [f"Then: {plan['verdict']['text']}", "A dry run: nothing was run or written."],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def plan_html(plan: Mapping[str, Any]) -> str:
    lines = (f"<p>{escape(line)}</p>" for line in work_lines(plan))
    shown = (table_html(rows, title) for title, rows in tables(plan["derivation"]).items() if rows)
    return verbatim(*lines, *shown)


def _only(row: Row) -> str:
    return "" if row["kinds"][1:] else f" ({row['kinds'][0]} only)"


def _origin(curves: Sequence[Row]) -> str:
    parts = [_some([c["capacity"][0] for c in curves if not c["scaled"]])]
    for nearest in dict.fromkeys(curve["capacity"][0] for curve in curves if curve["scaled"]):
        own = [curve for curve in curves if curve["scaled"] and curve["capacity"][0] == nearest]
        storeys = ", ".join(f"{curve['storeys']:g}" for curve in own)
        errors = ", ".join(f"{curve['added_dispersion']:.2f}" for curve in own)
        noun = "storey" if storeys == "1" else "storeys"
        parts.append(f"{nearest} scaled to {storeys} {noun} (added dispersion {errors})")
    return "; ".join(filter(None, parts))


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + f" and {len(names) - _NAMED} more" * (len(names) > _NAMED)


def _first(lines: Sequence[str], most: int) -> list[str]:
    if len(lines) <= most + 1:
        return list(lines)
    return [*lines[:most], f"and {len(lines) - most} more."]
