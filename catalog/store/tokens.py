"""The service's access tokens, of which only hashes are stored."""

import hashlib
import secrets
from typing import Any

from sqlmodel import Session, select

from catalog.errors import InvalidInputError, unknown
from catalog.store.events import LIBRARY_AUTHOR
from catalog.store.rows import query
from catalog.store.schema import TokenRow, now
from catalog.vocabulary import ROLES, choose, fold

COLUMNS = ("id", "name", "role", "author", "time", "revoked")


def digest(secret: str) -> str:
    """A token has 256 random bits, so it needs neither a salt nor a slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create(opened: Session, name: str, role: str, author: str) -> dict[str, Any]:
    """A new token's row, with the secret under `token`."""
    name = name.strip()
    if not 0 < len(name) <= 100 or not name.isprintable() or fold(name) == fold(LIBRARY_AUTHOR):
        raise InvalidInputError(
            f"{name!r:.60} cannot hold a token. Give the holder's name, in up to 100 characters."
        )
    id = secrets.token_hex(4)
    secret = f"fragilis_{id}_{secrets.token_urlsafe(32)}"
    fields = (id, name, choose("role", role, ROLES), author, now(), None)
    row: dict[str, Any] = dict(zip(COLUMNS, fields, strict=True))
    opened.add(TokenRow(hash=digest(secret), **row))
    opened.flush()
    return row | {"token": secret}


def every(opened: Session) -> list[dict[str, Any]]:
    return query(opened, f"SELECT {', '.join(COLUMNS)} FROM token ORDER BY time, name, id")


def holder(opened: Session, secret: str) -> dict[str, Any] | None:
    """The row of this token, unless it is unknown or revoked."""
    sql = f"SELECT {', '.join(COLUMNS)} FROM token WHERE hash = :hash AND revoked IS NULL"
    return next(iter(query(opened, sql, hash=digest(secret))), None)


def revoke(opened: Session, which: str) -> list[dict[str, Any]]:
    """End the token with this id, or every token of this holder."""
    rows = opened.exec(select(TokenRow)).all()
    if not (found := [row for row in rows if fold(which.strip()) in (row.id, fold(row.name))]):
        raise unknown("token or holder", which, (n for row in rows for n in (row.id, row.name)))
    for row in found:
        row.revoked = row.revoked or now()
    opened.flush()
    return [row.model_dump(include=set(COLUMNS)) for row in found]
