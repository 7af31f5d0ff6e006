"""A manifest as the tables that a person reads first."""

from collections.abc import Iterable, Mapping
from typing import Any

from fragilis.exporting import derivation
from scoring.offers import GRADES
from scoring.sets.choosing import Row, in_words

COVERAGE = "Coverage (covered / weakly matched / uncovered)"


def summary(manifest: Mapping[str, Any]) -> dict[str, list[Row]]:
    """The tables by title. Empty ones are left out."""
    models = {row["name"]: row for row in manifest["models"]}

    def file(name: str) -> str:
        return str(models[name]["written"]["file"])

    chosen = [_choice(row, file(row["name"])) for row in manifest["selection"]]
    selected = {name for row in manifest["selection"] for name in row.get("mix", [row["name"]])}
    tables = {
        COVERAGE: [
            {"for": purpose(row), "assets": row["asset_type"]}
            | {"classes": " / ".join(str(row["classes"][grade]) for grade in GRADES)}
            | {"by number": _percent(row["buildings"]), "by value": _percent(row["value"])}
            for row in manifest["coverage"]
        ],
        "Implausible curves": [
            {"model": row["id"], "outcome": row["outcome"], "class": ", ".join(row["classes"])}
            | {"why": row["why"]}
            for row in manifest.get("implausible", ())
        ],
        "Thin models": [
            {"model": row["id"], "class": ", ".join(row["classes"]), "why": row["why"]}
            for row in manifest.get("thin", ())
        ],
        **(derivation.tables(manifest["derivation"]) if "derivation" in manifest else {}),
        "Selection": chosen,
        "Models": [
            {"model": _ref(row), "for": purpose(row), "file": file(name)}
            for name, row in models.items()
            if name not in selected
        ],
        "Conversions": [
            {"model": row["id"], "from": step["before"], "to": step["after"]}
            | {name: step[name] for name in ("method", "reference", "dispersion", "error")}
            for row in models.values()
            for step in row["conversions"]
        ],
        "Uncovered": [
            {"class": row["class"], "for": purpose(row), "reason": row["reason"]}
            for row in manifest["uncovered"]
        ],
        "Cautions": _grouped(
            ((row["class"], row["caution"]) for row in manifest["selection"] if not row["pin"]),
            ("class", "caution"),
        ),
        "Warnings": _grouped(
            (
                (row["id"], text)
                for row in models.values()
                for text in (*row["warnings"], *row["written"]["notes"])
            ),
            ("model", "warning"),
        ),
        "Notes": [{"note": note} for note in manifest["notes"]],
    }
    return {title: rows for title, rows in tables.items() if rows}


def _choice(row: Row, file: str) -> Row:
    shown = {"class": row["class"], "for": purpose(row), "model": _ref(row)}
    shown |= {"rank": row["rank"], "score": round(row["score"], 1)}
    if "grade" not in row:
        return shown | {"match": row["match"], "file": file, "remarks": _remarks(row)}
    if len(row["mix"]) > 1:
        shown["model"] = ", ".join(f"{name} × {weight:.2g}" for name, weight in row["mix"].items())
    fit = {"grade": row["grade"], "differences": "; ".join(row["differences"])}
    return shown | fit | {"why": row["reason"], "file": file}


def _grouped(remarks: Iterable[tuple[str, str]], columns: tuple[str, str]) -> list[Row]:
    """Each remark once, with what it concerns."""
    concerned: dict[str, dict[str, None]] = {}
    for subject, text in remarks:
        concerned.setdefault(text, {})[subject] = None
    return [
        {columns[0]: first + f" and {len(rest)} more" * bool(rest), columns[1]: text}
        for text, (first, *rest) in concerned.items()
        if text
    ]


def purpose(row: Row) -> str:
    return " ".join(filter(None, [row["hazard"], row["kind"], row["loss"] and f"({row['loss']})"]))


def _remarks(row: Row) -> str:
    if row["pin"]:
        return f"Pinned by {row['pin']['author']}: {row['pin']['reason']}"
    return in_words(row["passed_over"])


def _percent(shares: Mapping[str, float] | None) -> str:
    return " / ".join(f"{100 * shares[grade]:.1f}" for grade in GRADES) + " %" if shares else ""


def _ref(row: Row) -> str:
    return f"{row['id']}@{row['version']}" if row["version"] else str(row["id"])
