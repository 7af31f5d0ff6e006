"""The append-only history of who did what to which version."""

from collections.abc import Sequence
from typing import Any

from sqlmodel import Session

from catalog.errors import ConflictError
from catalog.store.rows import append, query
from catalog.store.schema import EventRow, next_sequence, now
from catalog.vocabulary import Status

LIBRARY_AUTHOR = "Fragilis library"

# The statuses from which each one can be reached.
_FOLLOWS: dict[Status, tuple[Status, ...]] = {
    "draft": ("submitted",),
    "submitted": ("draft",),
    "published": ("draft", "submitted", "deprecated"),
    "rejected": ("draft", "submitted"),
    "deprecated": ("published",),
}


def record_events(
    opened: Session,
    versions: Sequence[tuple[str, int]],
    status: Status,
    author: str,
    comment: str,
    successor: str | None = None,
) -> None:
    """Give each (id, version) the status, unchecked."""
    shared = {"status": status, "author": author, "time": now(), "comment": comment}
    rows = [
        {"sequence": sequence, "id": id, "version": version, "successor": successor, **shared}
        for sequence, (id, version) in enumerate(versions, next_sequence(opened, EventRow))
    ]
    append(opened, EventRow, rows)


def require_transition(opened: Session, id: str, version: int, status: Status) -> None:
    """Refuse a step that review does not allow, or one that would have no effect."""
    events = history(opened, id)
    current = [event["status"] for event in events if event["version"] == version][-1]
    if current not in _FOLLOWS[status]:
        raise ConflictError(
            f"{id}@{version} is {current}; only a version that is "
            f"{' or '.join(_FOLLOWS[status])} can become {status}."
        )
    newest = max((e["version"] for e in events if e["status"] == "published"), default=0)
    if status == "published" and newest > version:
        raise ConflictError(
            f"{id}@{newest} was published after {id}@{version} was written. "
            "Make the change again, starting from that version."
        )


def history(opened: Session, id: str) -> list[dict[str, Any]]:
    """A model's events, oldest first."""
    sql = "SELECT * EXCLUDE (sequence) FROM event WHERE id = :id ORDER BY sequence"
    return query(opened, sql, id=id)
