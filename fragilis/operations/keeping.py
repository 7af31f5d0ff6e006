"""Looking after a catalogue: backups, and the tokens of its service."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from catalog.store import lifecycle
from catalog.store import tokens as stored
from catalog.store.connection import session
from fragilis._frames import frame
from fragilis.operations.opened import Opened

if TYPE_CHECKING:
    from pandas import DataFrame


def backup(self: Opened, path: str | os.PathLike[str]) -> Path:
    """Copy the catalogue to a new file, which is itself a catalogue. Safe during other use."""
    self._store.backup(Path(path))
    return Path(path)


def restore(self: Opened, path: str | os.PathLike[str]) -> Path | None:
    """Go back to a backup, safely during other use. Tokens stay as they are now.

    Returns the new file, beside the catalogue, that keeps what it held until now.
    """
    return lifecycle.restore(self._store.path, Path(path).expanduser().resolve())


def create_token(self: Opened, name: str, role: str) -> str:
    """A token for a reader, contributor or curator of the service. It cannot be shown again."""
    with session(self._store.path, write=True) as opened:
        return stored.create(opened, name, role, self.author)["token"]


def tokens(self: Opened) -> "DataFrame":
    """Each token's id, holder and role, who made it, and when it was made and revoked."""
    with session(self._store.path) as opened:
        return frame(stored.every(opened), stored.COLUMNS)


def revoke_token(self: Opened, id: str) -> "DataFrame":
    """End a token at once or, given a holder's name, all of theirs. Returns those ended."""
    with session(self._store.path, write=True) as opened:
        return frame(stored.revoke(opened, id), stored.COLUMNS)
