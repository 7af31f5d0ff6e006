"""Storing testbeds: a definition, and beside it the user's criteria, weights and pins."""

import json
from collections.abc import Mapping
from typing import Any

from sqlmodel import Session

from catalog.errors import ConflictError
from catalog.store.rows import append, query
from catalog.store.schema import TestbedRow, next_sequence, now
from catalog.testbed import Testbed, with_criteria
from catalog.vocabulary import choose

_CHOICES = ("criteria", "weights", "pins")
_NEWEST = """
    SELECT id, part, arg_max(body, sequence) AS body, arg_max(bundled, sequence) AS bundled
    FROM testbed GROUP BY id, part ORDER BY id
"""


def every(opened: Session) -> list[Testbed]:
    """All testbeds, in order of id."""
    return [_assemble(parts) for parts in _stored(opened).values()]


def get(opened: Session, id: str) -> Testbed:
    stored = _stored(opened)
    return _assemble(stored[choose("testbed", id, stored)])


def define(
    opened: Session, testbed: Testbed, author: str, *, replace: bool, bundled: bool = False
) -> None:
    """Store a definition. Choices made under an earlier one are kept beside the new ones."""
    parts = _stored(opened).get(testbed.id)
    fields = testbed.to_dict()
    choices = {name: fields.pop(name) for name in _CHOICES}
    if parts and bundled and not parts["definition"]["bundled"]:
        return  # The user had this name before the library did.
    if not parts or Testbed.from_dict(_body(parts, "definition")) != Testbed.from_dict(fields):
        if parts and not bundled:
            _require_replaceable(testbed, parts, replace)
        _append(opened, testbed.id, "definition", fields, author, bundled)
    if any(choices.values()):
        current = get(opened, testbed.id)
        merged = with_criteria(current, testbed.criteria, testbed.weights)
        for pin in testbed.pins:
            merged = merged.with_pin(pin)
        if merged != current:
            save_choices(opened, merged, author)


def save_choices(opened: Session, testbed: Testbed, author: str) -> None:
    """Store the testbed's criteria, weights and pins."""
    choices = testbed.model_dump(mode="json", include=set(_CHOICES))
    _append(opened, testbed.id, "choices", choices, author, False)


def _require_replaceable(testbed: Testbed, parts: Mapping[str, Any], replace: bool) -> None:
    if parts["definition"]["bundled"]:
        raise ConflictError(
            f"The testbed {testbed.id} is bundled. Its weights, criteria and pins can be set; "
            f"for other changes give yours its own id, such as my-{testbed.id}."
        )
    if not replace:
        raise ConflictError(
            f"Another testbed has the id {testbed.id}. Choose a new id, or replace that one "
            "(--replace, or replace=True)."
        )
    names = {asset.name for asset in testbed.classes}
    if lost := [pin.asset_class for pin in _assemble(parts).pins if pin.asset_class not in names]:
        raise ConflictError(
            f"The new definition of {testbed.id} lacks the class {lost[0]}, which has a pinned "
            "model. Unpin it first."
        )


def _stored(opened: Session) -> dict[str, dict[str, Any]]:
    stored: dict[str, dict[str, Any]] = {}
    for row in query(opened, _NEWEST):
        stored.setdefault(row["id"], {})[row["part"]] = row
    return stored


def _body(parts: Mapping[str, Any], part: str) -> dict[str, Any]:
    return json.loads(parts[part]["body"]) if part in parts else {}


def _assemble(parts: Mapping[str, Any]) -> Testbed:
    return Testbed.from_dict(_body(parts, "definition") | _body(parts, "choices"))


def _append(
    opened: Session, id: str, part: str, body: Mapping[str, Any], author: str, bundled: bool
) -> None:
    row = {"id": id, "part": part, "author": author, "time": now(), "bundled": bundled}
    sequence = next_sequence(opened, TestbedRow)
    append(opened, TestbedRow, [{"sequence": sequence, "body": json.dumps(body), **row}])
