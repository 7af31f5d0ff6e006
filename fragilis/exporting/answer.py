"""A set in a few lines, whatever its size: the verdict, the doubts, and the next command."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from catalog.thin import IS_THIN
from fragilis.exporting.derivation import derived_lines, reason_lines
from fragilis.exporting.implausible import caution_lines
from fragilis.exporting.summary import COVERAGE, summary
from scoring.sets.verdict import percent

_COVERAGE_ROWS, _CLASSES, _SOURCES, _MODELS, _REMARKS, _STEPS = 7, 5, 2, 8, 4, 2
_WIDEST = 220
_PLACED = "The place is "


def answer(manifest: Mapping[str, Any], written: str, folder: str) -> list[str]:
    """At most 37 lines, and 18 more on what was derived. `written` says what went where."""
    tables, verdict = summary(manifest), manifest.get("verdict") or {}
    head = [verdict.get("text", ""), _stock(manifest), *_sources(manifest["models"])]
    head[1:1] = [*caution_lines(manifest.get("implausible", ())), _thin(manifest.get("thin", ()))]
    blocks = [[line for line in head if line]]
    if rows := tables.get(COVERAGE):
        several = len({row["assets"] for row in rows}) > 1
        cells = [["Covered / weak / uncovered", "classes", "by number", "by value"]] + [
            [row["for"] + f", {row['assets']}" * several]
            + [row[name] for name in ("classes", "by number", "by value")]
            for row in rows
        ]
        blocks.append(_first(_aligned(cells), _COVERAGE_ROWS + 1))
    else:
        blocks.append(_first(_aligned([[*r.values()] for r in tables["Models"]]), _MODELS))
    if doubtful := verdict.get("doubtful"):
        several = len({row["hazard"] for row in manifest["coverage"]}) > 1
        cells = [_doubt(row, several) for row in doubtful[:_CLASSES]]
        title = f"Weak or uncovered: {verdict['doubtful_classes']} class(es). The largest:"
        blocks.append([title, *(f"  {line}" for line in _aligned(cells))])
    if derivation := manifest.get("derivation"):
        blocks += [derived_lines(derivation, "Derived"), reason_lines(derivation)]
    whole = {line for block in blocks[-2:] for line in block} if derivation else set()
    blocks.append(_first(_remarks(tables), _REMARKS))
    steps = _running(manifest, folder) if verdict.get("fit") else []
    steps += verdict.get("next", ())[:_STEPS]
    blocks.append([f"{written}. The rest is in report.html there.", *(f"Next: {s}" for s in steps)])
    lines = [line for block in blocks if block for line in ("", *block)][1:]
    return [line if line in whole else _one_line(line) for line in lines]


def _thin(rows: Sequence[Mapping[str, Any]]) -> str:
    if not rows:
        return ""
    count = f"{len(rows)} thin models, such as" if rows[1:] else "the thin model"
    return f"Caution: the set uses {count} {rows[0]['id']}: {rows[0]['why']}"


def _stock(manifest: Mapping[str, Any]) -> str:
    if not (place := manifest.get("place")):
        return ""
    found = (note for note in manifest["notes"] if note.startswith(_PLACED))
    where = next(found, f"{_PLACED}{place['name'] or 'not known'}.")
    return f"{manifest['title']}: {place['classes']} class(es). {where}"


def _doubt(row: Mapping[str, Any], several_hazards: bool) -> list[str]:
    name = row["class"] + f" ({row['hazard']})" * several_hazards
    return [percent(row["share"]), name, f"{row['grade']}: {row['why']}"]


def _sources(models: Sequence[Mapping[str, Any]]) -> list[str]:
    """The largest sources, and every licence."""
    sources = Counter(model["source"] for model in models)
    named = [f"{count} from {name}" for name, count in sources.most_common(_SOURCES)]
    named += [f"the rest from {len(sources) - _SOURCES} more"] * (len(sources) > _SOURCES)
    licences = sorted({model["licence"] for model in models}, key=lambda t: ("-NC" not in t, t))
    barred = " Not for commercial use." * ("-NC" in licences[0])
    return [f"Models: {'; '.join(named)}.", f"Licence:{barred} {'; '.join(licences).rstrip('.')}."]


def _remarks(tables: Mapping[str, Sequence[Mapping[str, Any]]]) -> list[str]:
    """Conversions, warnings, cautions and notes: the first of each sort, then the second."""
    steps = Counter(
        (row["from"], row["to"], row["method"]) for row in tables.get("Conversions", ())
    )
    # The head of the answer tells of implausible and thin curves.
    warnings = (row for row in tables.get("Warnings", ()) if IS_THIN not in row["warning"])
    cautions = (row for row in tables.get("Cautions", ()) if "is implausible" not in row["caution"])
    notes = filter(_matters, (row["note"] for row in tables.get("Notes", ())))
    sorts = [
        [f"Converted: {n} model(s) from {a} to {b} ({how})." for (a, b, how), n in steps.items()],
        [f"Warning: {row['model']}: {row['warning']}" for row in warnings],
        [f"Caution: {row['class']}: {row['caution']}" for row in cautions],
        [f"Note: {note}" for note in sorted(notes, key=lambda n: not n.startswith("Left out"))],
    ]
    placed = sorted((at, n, text) for n, own in enumerate(sorts) for at, text in enumerate(own))
    return [text for *_, text in placed]


def _matters(note: str) -> bool:
    return not note.startswith(("Classes from ", "Value is ", "Occupants are ", _PLACED))


def _running(manifest: Mapping[str, Any], folder: str) -> list[str]:
    return [
        f"Add {'' if job['exposure'] else 'assets with coordinates (see the notes), and '}"
        f"{' and '.join(job['ground_motions'])} ({', '.join(job['imts'])}), then: "
        f"oq engine --run {folder}/{job['file']}"
        for job in manifest.get("jobs", ())[:1]
    ]


def _first(lines: Sequence[str], most: int) -> list[str]:
    if len(lines) <= most + 1:
        return list(lines)
    return [*lines[:most], f"and {len(lines) - most} more in the report."]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [min(max(map(len, column)), 60) for column in zip(*rows, strict=True)]
    return ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _one_line(text: str) -> str:
    """A command is never cut short."""
    text = " ".join(text.splitlines())
    whole = len(text) <= _WIDEST or "fragilis " in text[-80:] or text.startswith("Next: ")
    return text if whole else f"{text[: _WIDEST - 1]}…"
