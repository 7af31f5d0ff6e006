"""Finding models by their summary columns, without reading their curves."""

from collections.abc import Sequence
from typing import Any

from sqlmodel import Session

from catalog.errors import InvalidInputError
from catalog.frozen import Frozen
from catalog.naming import STANDARD, chosen_name
from catalog.store.rows import query
from catalog.store.versions import with_thin
from catalog.vocabulary import KINDS, METHODS, STATUSES, choose, fold

_COLUMNS = {
    **{
        name: name for name in ("id", "title", "kind", "hazard", "taxonomy", "source", "im", "unit")
    },
    "has_curve": "form IS NOT NULL",
    "derived": "run IS NOT NULL",
    **{name: name for name in ("asset_type", "method", "form", "study", "original_id")},
    **{name: name for name in ("version", "status", "licence", "bundled")},
}
SUMMARY = (*_COLUMNS, "thin")


class Search(Frozen):
    """Conditions that must all hold. Without a `status`, only current models are searched."""

    text: str | None = None
    hazard: str | None = None
    kind: str | None = None
    method: str | None = None
    asset_type: str | None = None
    taxonomy: str | None = None
    im: str | None = None
    status: str | None = None
    ids: tuple[str, ...] | None = None


def search(opened: Session, wanted: Search) -> list[dict[str, Any]]:
    """The `SUMMARY` of every match, in order of id."""
    clauses, values = ["true"], {}
    closed = {"kind": KINDS, "method": METHODS, "status": STATUSES}
    for column in ("hazard", "asset_type", *closed):
        if given := getattr(wanted, column):
            choices = closed.get(column) or terms(opened, column)
            clauses.append(f"{column} = :{column}")
            pick = choose if column in closed else chosen_name
            values[column] = pick(column.replace("_", " "), given, choices)
    for index, word in enumerate(fold(wanted.text or "").split()):
        clauses.append(f"contains(search_text, :word{index})")
        values[f"word{index}"] = word
    if wanted.ids is not None:
        clauses.append("id IN (SELECT unnest(string_split(:ids, ' ')))")
        values["ids"] = " ".join(wanted.ids)
    columns = ", ".join(f'{sql} AS "{name}"' for name, sql in _COLUMNS.items())
    view = "models" if values.get("status", "published") == "published" else "versions"
    sql = f"SELECT {columns} FROM {view} WHERE {' AND '.join(clauses)} ORDER BY id, version"
    rows = query(opened, sql, **values)
    if wanted.im:
        labels = _labels(opened, wanted.im)
        rows = [row for row in rows if labels.intersection((row["im"] or "").split(", "))]
    return with_thin(opened, _of_class(rows, wanted.taxonomy) if wanted.taxonomy else rows)


def terms(opened: Session, column: str) -> list[str]:
    """The standard hazards or asset types, and any others that stored models have brought."""
    stored = query(opened, f"SELECT DISTINCT {column} AS term FROM model_version ORDER BY 1")
    return list(dict.fromkeys([*STANDARD[column], *(row["term"] for row in stored)]))


def _labels(opened: Session, im: str) -> set[str]:
    """Stored measures that `im` describes: `SA` is any period, and `SA(1)` any component."""
    from catalog.measures import STANDARD_UNITS, parse_measure

    sql = "SELECT DISTINCT unnest(string_split(im, ', ')) AS label FROM model_version"
    stored = [row["label"] for row in query(opened, sql)]
    wanted = parse_measure(im, unit="")
    if wanted.site or wanted.damping not in (None, 0.05):
        raise InvalidInputError(f"A search tells no site or damping apart. Give {wanted.label}.")
    labels = {label for label in stored if _starts_with(label, wanted.label, wanted.component)}
    if not labels and wanted.name not in STANDARD_UNITS:
        choose("intensity measure", im, sorted({*STANDARD_UNITS, *stored}))
    return labels


def _starts_with(label: str, wanted: str, component: str | None) -> bool:
    from catalog.measures.intensity import COMPONENTS

    label, wanted = label.casefold(), wanted.casefold()
    if component:
        return label == wanted
    endings = ("", *(f"_{name}".casefold() for name in COMPONENTS))
    return label.startswith(f"{wanted}(") or any(label == wanted + end for end in endings)


def _of_class(rows: Sequence[dict[str, Any]], taxonomy: str) -> list[dict[str, Any]]:
    from catalog.taxonomy import covers, parse

    classes = {(row["taxonomy"], row["asset_type"]) for row in rows}
    covered = {pair for pair in classes if covers(parse(taxonomy, pair[1]), parse(*pair))}
    return [row for row in rows if (row["taxonomy"], row["asset_type"]) in covered]
