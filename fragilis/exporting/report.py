"""The report of a set: one HTML page that needs no other file and runs no script."""

from collections.abc import Callable, Sequence
from html import escape
from typing import TypeVar

from catalog.display.facts import facts, parameter_tables, remarks
from catalog.display.html import table_html
from catalog.testbed import fractions
from catalog.writers.text import printable
from fragilis.exporting.drawing import curve_svg
from fragilis.exporting.summary import purpose, summary
from scoring.sets.choosing import Chosen, Prepared, Row
from scoring.sets.snapshot import Slot, Snapshot
from scoring.sets.verdict import percent

Item = TypeVar("Item")

_RANKED_ROWS, _PARAMETER_ROWS = 10, 40
# A report of a large stock shows this much, for its largest classes. The manifest has the rest.
_MOST_ROWS, _MOST_RANKINGS, _MOST_CURVES = 1000, 120, 100
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;max-width:78rem;margin:2rem auto;padding:0 1rem;color:#222}
h2{margin-top:2.2rem;border-bottom:2px solid #ccc}h3{margin-bottom:.3rem}
table{border-collapse:collapse;margin:.6rem 0;font-size:.87rem}
th,td{padding:.25rem .6rem;border-bottom:1px solid #ddd}
caption{text-align:left;font-weight:600}summary{cursor:pointer}section{overflow-x:auto}
svg{width:600px;max-width:100%;font-size:11px}.grid{stroke:#ddd}
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def report_bytes(manifest: Row, snapshot: Snapshot, chosen: Chosen) -> bytes:
    title = escape(f"{manifest['title']}: {manifest['format']} set")
    shown = _Shown(snapshot)
    sections = {"Verdict": _verdict(manifest)}
    for heading, rows in summary(manifest).items():
        kept, rest = shown.of(rows, _MOST_ROWS, lambda row: [row.get("class", "")])
        sections[heading] = table_html(kept) + rest
    ranked = [slot for slot in snapshot.slots if slot.ranking]
    slots, rest = shown.of(ranked, _MOST_RANKINGS, lambda slot: [slot.asset_class])
    sections["Rankings"] = "\n".join(map(_ranking, slots)) + rest
    entries, rest = shown.of(chosen.entries, _MOST_CURVES, lambda entry: entry.classes)
    curves = (_model(chosen.prepared[entry.name], snapshot) for entry in entries)
    sections["Curves and sources"] = "\n".join(curves) + rest
    method = f", ranked by the method {manifest['method']}" if manifest["method"] else ""
    body = "\n".join(
        f"<section><h2>{escape(heading)}</h2>\n{content}</section>"
        for heading, content in sections.items()
        if content
    )
    page = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width,initial-scale=1">\n'
        f"<title>{title}</title><style>{_STYLE}</style></head>\n<body><h1>{title}</h1>\n"
        f"<p>{len(manifest['models'])} model(s){escape(method)}. "
        f"Written by Fragilis {escape(manifest['fragilis_version'])}.</p>\n{body}\n</body></html>\n"
    )
    return printable(page).encode()


class _Shown:
    """Cuts a long list down to what concerns the largest classes. Edition 1 shows all."""

    def __init__(self, snapshot: Snapshot) -> None:
        assets = snapshot.testbed.classes if snapshot.testbed else ()
        self._sizes = dict(zip((a.name for a in assets), fractions(assets)[1], strict=True))
        self._cuts = snapshot.edition > 1

    def of(
        self, items: Sequence[Item], most: int, classes: Callable[[Item], Sequence[str]]
    ) -> tuple[Sequence[Item], str]:
        """What to show, and a paragraph on the rest."""
        if len(items) <= most or not self._cuts:
            return items, ""
        kept = sorted(items, key=lambda item: -sum(self._sizes.get(n, 0) for n in classes(item)))
        return kept[:most], f"<p>And {len(items) - most} more, in manifest.json and the files.</p>"


def _verdict(manifest: Row) -> str:
    if not (verdict := manifest.get("verdict")):
        return ""
    licences = "; ".join(sorted({model["licence"] for model in manifest["models"]}))
    lines = [f"Licences: {licences}", *(f"Next: {step}" for step in verdict["next"])]
    doubtful = [row | {"share": percent(row["share"])} for row in verdict["doubtful"]]
    return (
        f"<p><strong>{escape(verdict['text'])}</strong></p>"
        + "".join(f"<p>{escape(line)}</p>" for line in lines)
        + (table_html(doubtful, "The largest weak or uncovered classes") if doubtful else "")
    )


def _ranking(slot: Slot) -> str:
    shown = [
        row
        for row in slot.ranking
        if row["rank"] <= _RANKED_ROWS or row["pinned"] or row.get("passed_over") or row.get("thin")
    ]
    rows = [
        {"rank": row["rank"], "model": row["id"], "score": round(row["score"], 1)}
        | {"parameters": "yes" if row["has_curve"] else "no"}
        | {name.replace("_", " "): _level(row, name) for name in row["criteria"]}
        | {name: row[name] for name in ("standing", "reason", "implausible") if name in row}
        for row in shown
    ]
    heading = f"{slot.asset_class}: {purpose(shown[0])}, {shown[0]['rivals']} candidate(s)"
    return f"<details><summary>{escape(heading)}</summary>{table_html(rows)}</details>"


def _level(row: Row, criterion: str) -> str:
    level, basis = row["criteria"][criterion], row["basis"][criterion]
    return f"{level} ({basis})" if basis in ("unrated", "model-labelled", "user") else str(level)


def _model(prepared: Prepared, snapshot: Snapshot) -> str:
    model = prepared.model
    described = facts(model) | {"Id": prepared.original.ref}
    if snapshot.legacy:
        described.pop("Ratio of", None)
    if not snapshot.tells_thin:
        described.pop("Thin", None)
    rows = "".join(
        f"<tr><th>{escape(heading)}</th><td>{escape(text)}</td></tr>"
        for heading, text in (*described.items(), *remarks(model))
    )
    tables = "".join(
        table_html(table, caption)
        for caption, table in parameter_tables(model.require_curve())
        if len(table) <= _PARAMETER_ROWS
    )
    credit = f"{prepared.original.ref}. {model.source.citation or model.source.name}"
    return (
        f"<h3>{escape(model.title)}</h3><p>{escape(credit)}</p>{curve_svg(model)}<details>"
        f"<summary>Description and parameters</summary><table>{rows}</table>{tables}</details>"
    )
