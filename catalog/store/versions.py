"""Storing and reading the immutable versions of models."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from sqlmodel import Session

from catalog.entry import BOOKKEEPING
from catalog.errors import ConflictError, InvalidInputError, NotFoundError, unknown
from catalog.frozen import content_hash
from catalog.listing import Listed
from catalog.model import Model, has_later_fields
from catalog.store.events import LIBRARY_AUTHOR, record_events
from catalog.store.rows import append, query
from catalog.store.schema import SourceRow, VersionRow, mark_current
from catalog.thin import DERIVED, why_thin
from catalog.vocabulary import Status, fold

COLUMNS = "body, version, status, run, bundled"

# What the body adds to the columns in telling whether two models are alike; see `Listed`.
_ALIKE = [
    f"$.{name}"
    for name in (
        *("loss", "built_for", "mapped", "region", "sample", "preferred", "thin"),
        *("measures", "damage_scale", "curve.states"),
    )
]
# Ends the search text of a marked model.
_THIN = "thin"
_PROGRESS = ("draft", "submitted", "published")
# Rows are held several times over on their way into the file.
_ROWS_AT_ONCE = 10_000


@dataclass(frozen=True)
class Saved:
    """A model as stored, and whether storing it changed the catalogue."""

    model: Model
    changed: bool


def to_model(row: Mapping[str, Any]) -> Model:
    """The model in a row that has `COLUMNS`."""
    bookkeeping = {name: row[name] for name in BOOKKEEPING}
    return Model.from_dict(json.loads(row["body"]) | bookkeeping)


def get(opened: Session, ref: str) -> Model:
    """`id` gives the newest version that was published, and `id@3` that version."""
    id, at, number = ref.strip().casefold().partition("@")
    sql = f"SELECT {COLUMNS}, was_published FROM versions WHERE id = :id ORDER BY version"
    if not (rows := query(opened, sql, id=id)):
        known = query(opened, "SELECT DISTINCT id FROM model_version ORDER BY id")
        raise unknown("model", id, (row["id"] for row in known))
    if at:
        wanted = int(number) if re.fullmatch(r"[0-9]{1,9}", number) else None
        found = [row for row in rows if row["version"] == wanted]
    else:
        found = [row for row in rows if row["was_published"]]
    if not found:
        versions = ", ".join(f"{id}@{row['version']} ({row['status']})" for row in rows[-10:])
        missing = f"version {number!r}" if at else "published version"
        raise NotFoundError(f"{id} has no {missing}. Choose from: {versions}.")
    return to_model(found[-1])


def published(opened: Session, **filters: Sequence[str]) -> list[Model]:
    """The current models whose columns are among the values given, in order of id."""
    return [to_model(row) for row in _current(opened, COLUMNS, filters)]


def listed(opened: Session, **filters: Sequence[str]) -> list[Listed]:
    """As `published`, but of models that are alike only the first is read."""
    columns = f"""
        id, source, {COLUMNS},
        md5((kind, hazard, asset_type, taxonomy, method, study, form, bundled,
             run IS NULL, json_extract(body, {_ALIKE}),
             CASE WHEN contains(source, '{DERIVED}') THEN body -> 'warnings' END
        )::VARCHAR) AS likeness
    """
    first: dict[str, tuple[Model, bool]] = {}
    found = []
    for row in _current(opened, columns, filters):
        if (known := first.get(row["likeness"])) is None:
            known = first[row["likeness"]] = (model := to_model(row)), bool(why_thin(model))
        like, thin = known
        found.append(Listed(row["id"], row["source"], like, thin, partial(to_model, row)))
    return found


def with_thin(opened: Session, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Give rows that have an `id` and a `version` the column `thin`.

    Only the bodies of marked and derived models are read.
    """
    sql = f"""
        SELECT DISTINCT v.id FROM model_version v JOIN source s ON s.id = v.source_id
        WHERE contains(s.name, '{DERIVED}') OR ends_with(search_text, ' {_THIN}')
    """
    reasons = {}
    if ids := [row["id"] for row in query(opened, sql)]:
        sql = f"SELECT {COLUMNS} FROM versions WHERE id IN (SELECT unnest(string_split(:ids, ' ')))"
        models = map(to_model, query(opened, sql, ids=" ".join(ids)))
        reasons = {(model.id, model.version): why_thin(model) for model in models}
    for row in rows:
        row["thin"] = reasons.get((row["id"], row["version"]), "")
    return rows


def _current(
    opened: Session, columns: str, filters: Mapping[str, Sequence[str]]
) -> list[dict[str, Any]]:
    clauses = [f"{column} IN (SELECT unnest(CAST(:{column} AS VARCHAR[])))" for column in filters]
    sql = f"SELECT {columns} FROM models WHERE {' AND '.join(['true', *clauses])} ORDER BY id"
    return query(opened, sql, **{name: sorted(set(wanted)) for name, wanted in filters.items()})


def save(
    opened: Session,
    models: Sequence[Model],
    status: Status,
    author: str,
    comment: str = "",
    *,
    runs: Mapping[str, str],
    bundled: bool = False,
) -> list[Saved]:
    """Append a version for each model whose content is new, and move the others on to `status`.

    A model that was read from the catalogue and then edited must come from the newest version.
    `runs` gives the id of the run that produced a model, by the model's id.
    """
    if repeated := [id for id, count in Counter(m.id for m in models).items() if count > 1]:
        raise InvalidInputError(f"Two models have the id {repeated[0]!r}; give each its own.")
    if any(map(has_later_fields, models)):
        mark_current(opened)
    histories = _histories(opened, [model.id for model in models])
    rows, events, saved = [], [], []
    for model in models:
        history = histories.get(model.id, [])
        content = model.content()
        hash = content_hash(content)
        newest = next((row for row in reversed(history) if row["status"] != "rejected"), None)
        if newest and newest["hash"] == hash and not _is_restored(newest, bundled):
            state = {name: newest[name] for name in BOOKKEEPING}
            changed = newest["status"] in _PROGRESS[: _PROGRESS.index(status)]
        else:
            _require_may_follow(model, history, newest, bundled)
            state = {"version": len(history) + 1, "run": runs.get(model.id), "bundled": bundled}
            rows.append(_row(model, content, hash) | state)
            changed = True
        if len(rows) == _ROWS_AT_ONCE:
            append(opened, VersionRow, rows)
            rows = []
        if changed:
            state["status"] = status
            events.append((model.id, state["version"]))
        saved.append(Saved(model.model_copy(update=state), changed))
    _save_sources(opened, models)
    append(opened, VersionRow, rows)
    record_events(opened, events, status, author, comment)
    return saved


def _histories(opened: Session, ids: list[str]) -> dict[str, list[dict[str, Any]]]:
    sql = """
        SELECT v.id, version, hash, status, run, bundled, e.author FROM versions v
        JOIN (SELECT id, version, arg_max(author, sequence) AS author FROM event GROUP BY ALL) e
            USING (id, version)
        WHERE v.id IN (SELECT unnest(string_split(:ids, ' '))) ORDER BY version
    """
    histories: dict[str, list[dict[str, Any]]] = {}
    for row in query(opened, sql, ids=" ".join(ids)):
        histories.setdefault(row["id"], []).append(row)
    return histories


def _is_restored(newest: Mapping[str, Any], bundled: bool) -> bool:
    """Whether a release brings back a bundled model that an earlier release withdrew."""
    return bundled and newest["status"] == "deprecated" and newest["author"] == LIBRARY_AUTHOR


def _require_may_follow(
    model: Model, history: list[dict[str, Any]], newest: Mapping[str, Any] | None, bundled: bool
) -> None:
    if history and history[0]["bundled"] and not bundled:
        raise ConflictError(
            f"{model.id} is bundled literature, which upgrades keep current. Give your version "
            f"an id of its own, such as {model.id}-revised."
        )
    if newest and model.version is not None and model.version < newest["version"]:
        raise ConflictError(
            f"This change starts from {model.ref}, but {model.id}@{newest['version']} has been "
            "stored since. Get that version and make the change again."
        )


def _source_id(source: Mapping[str, Any]) -> str:
    return content_hash(source)[:16]


def _save_sources(opened: Session, models: Sequence[Model]) -> None:
    known = {row["id"] for row in query(opened, "SELECT id FROM source")}
    sources = (source.to_dict() for source in dict.fromkeys(model.source for model in models))
    rows = {_source_id(source): source for source in sources}
    append(opened, SourceRow, [{"id": id, **row} for id, row in rows.items() if id not in known])


def _row(model: Model, content: dict[str, Any], hash: str) -> dict[str, Any]:
    copied = ("id", "title", "kind", "hazard", "asset_type", "taxonomy", "method", "study")
    row = {name: content[name] for name in (*copied, "original_id")}
    row["im"] = ", ".join(measure.label for measure in model.measures) or None
    words = [
        *row.values(),
        *(model.source.name, model.source.citation, model.source.via, model.source.doi),
        *(model.table, model.damage_scale, model.loss, model.region.with_country_names()),
        *(*model.built_for, *model.conditions.values(), *model.notes, model.thin and _THIN),
    ]
    return row | {
        "hash": hash,
        "unit": ", ".join(measure.unit for measure in model.measures) if model.measures else None,
        "form": model.curve.form if model.curve else None,
        "source_id": _source_id(content["source"]),
        "search_text": fold(" ".join(str(word) for word in words if word)),
        "body": json.dumps(content, separators=(",", ":")),
    }
