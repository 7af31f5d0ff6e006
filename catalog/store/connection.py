"""Short sessions on the DuckDB file.

DuckDB lets one process write, or several read, but not both. So nothing keeps the file open:
each operation opens it, waits for its turn if it must, and closes it again.
"""

import os
import random
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import duckdb
from sqlalchemy import URL, Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session

from catalog.errors import CatalogBusyError, CatalogError, FragilisError, InvalidInputError
from catalog.scratch import refused_write
from catalog.store import schema
from catalog.store.checkpoint import checkpoint, needs_repair, readable, repair
from catalog.store.rows import query
from catalog.version import __version__

WAIT_VARIABLE = "FRAGILIS_WAIT"
DEFAULT_WAIT_S = 60.0

_CONFIG = {
    # Files stay readable by every DuckDB release that we accept, whichever one wrote them.
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
    # A checkpoint needs our protection, so DuckDB starts none of its own.
    "checkpoint_threshold": "1000 TB",
}
_LOCKED = re.compile(r"Could not set lock|being used by another process|already open in")

# Threads take turns too: DuckDB refuses a second connection in another mode, and closing any
# handle to a file drops every POSIX lock that the process holds on it.
_turns: dict[Path, threading.RLock] = {}


class DamagedError(CatalogError):
    """The file is a DuckDB database, but not a whole one."""


@contextmanager
def session(path: Path, *, write: bool = False) -> Iterator[Session]:
    """One transaction, committed if the block ends normally and rolled back otherwise.

    The file is checked each time, as a newer release may migrate it while this one is running.
    """
    with any_session(path, write=write) as opened:
        settings(opened, path)
        yield opened


def settings(opened: Session, path: Path) -> dict[str, str]:
    """What the file says of itself, if it is a catalogue that this release can read."""
    try:
        found = {row["name"]: row["value"] for row in query(opened, "FROM main.fragilis")}
        version = int(found["schema_version"])
    except (KeyError, TypeError, ValueError):
        raise not_a_catalogue(path) from None
    except DBAPIError as error:
        if isinstance(error.orig, duckdb.CatalogException):
            raise not_a_catalogue(path) from None
        raise
    if version > schema.SCHEMA_VERSION:
        raise CatalogError(
            f"{path} has schema version {version}, but Fragilis {__version__} reads up to version "
            f"{schema.SCHEMA_VERSION}. Upgrade Fragilis; the file was left as it is."
        )
    return found


@contextmanager
def any_session(path: Path, *, write: bool = False) -> Iterator[Session]:
    """As `session`, on a database that need not be a catalogue yet."""
    deadline = time.monotonic() + _wait_s()
    turn = _turns.setdefault(path, threading.RLock())
    if not turn.acquire(timeout=_wait_s()):
        raise CatalogBusyError(f"The catalogue {path} is in use by another thread of this program.")
    try:
        _require_database(path)
        if write:
            yield from _writing(path, deadline)
        else:
            with _connect(path, False, deadline) as connection, Session(connection) as opened:
                yield opened
    except (DBAPIError, duckdb.Error) as error:
        raise explain(path, error) from error
    finally:
        turn.release()


def _writing(path: Path, deadline: float) -> Iterator[Session]:
    with readable(path) as file, _connect(path, True, deadline) as connection:
        driver: Any = connection.connection.driver_connection
        try:
            with Session(connection) as opened:
                yield opened
                opened.commit()
            checkpoint(driver, path, file)
        finally:
            with suppress(duckdb.Error):
                driver.execute("PRAGMA disable_checkpoint_on_shutdown")


def create_file(path: Path) -> None:
    """Make an empty database."""
    try:
        _engine(path, True).connect().close()
    except (DBAPIError, duckdb.Error) as error:
        raise explain(path, error) from error


def _wait_s() -> float:
    given = os.environ.get(WAIT_VARIABLE) or str(DEFAULT_WAIT_S)
    if not re.fullmatch(r"\d{1,6}(\.\d*)?", given):
        raise InvalidInputError(f"{WAIT_VARIABLE} must be a number of seconds, not {given!r}.")
    return float(given)


@lru_cache(maxsize=32)
def _engine(path: Path, write: bool) -> Engine:
    return create_engine(
        URL.create("duckdb", database=str(path)),
        poolclass=NullPool,
        connect_args={"read_only": not write, "config": dict(_CONFIG)},
    )


def _require_database(path: Path) -> None:
    """DuckDB would create a missing file, and treat a CSV or SQLite file as a database."""
    try:
        with path.open("rb") as file:
            header = file.read(20)
    except OSError as error:
        raise CatalogError(f"Cannot open the catalogue {path}: {error.strerror}.") from None
    if not header:
        raise DamagedError(
            f"{path} is empty, so it is not a Fragilis catalogue. If it was one, restore a backup; "
            "to start a new one, remove it."
        )
    # The mark is followed by a small version number in eight bytes, which no text has.
    if header[8:12] != b"DUCK" or any(header[16:]):
        raise not_a_catalogue(path)


def not_a_catalogue(path: Path) -> CatalogError:
    return CatalogError(
        f"{path} is not a Fragilis catalogue, and was left as it is. "
        "Name an existing catalogue, or a new file to start one."
    )


def _connect(path: Path, write: bool, deadline: float) -> Connection:
    while isinstance(outcome := _try_connecting(path, write), str):
        if time.monotonic() > deadline:
            holder = re.search(r"(?:held|open) in\s+(.*?\(PID \d+\))", outcome)
            raise CatalogBusyError(
                f"The catalogue {path} is held by {holder[1] if holder else 'another program'}."
                f" Close it there, or wait longer than {_wait_s():g} s with {WAIT_VARIABLE}."
            )
        _pause()
        while time.monotonic() < deadline and _is_held(path, write):
            _pause()
    return outcome


def _try_connecting(path: Path, write: bool) -> Connection | str:
    """A connection, or DuckDB's account of why it must wait, which may be empty."""
    if needs_repair(path):
        repair(path)
    try:
        connection = _engine(path, write).connect()
    except DBAPIError as error:
        if _LOCKED.search(cause := str(error.orig)) or needs_repair(path):
            return cause
        raise
    if needs_repair(path):  # Its writer was killed a moment ago.
        connection.close()
        return ""
    return connection


def _pause() -> None:
    """Uneven pauses keep waiting processes from colliding in step."""
    time.sleep(random.SystemRandom().uniform(0.005, 0.06))


def _is_held(path: Path, write: bool) -> bool:
    """Try DuckDB's own lock. A refused connection costs so much that it starves the holder."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        with path.open("r+b" if write else "rb") as file:
            fcntl.lockf(file, (fcntl.LOCK_EX if write else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def explain(path: Path, error: Exception) -> FragilisError:
    """Our error for one of DuckDB's."""
    account = str(getattr(error, "orig", error))
    cause = account.partition("\n")[0]
    if cause.startswith("Conversion Error"):
        return InvalidInputError(f"A value cannot be stored ({cause}). Nothing was changed.")
    if refusal := refused_write(account):
        # DuckDB's own account names scratch files and steps, which mean nothing to the user.
        return CatalogError(f"Cannot write {path} {refusal}")
    if re.search("enough bytes|[Cc]orrupt|checksum|not a valid|Serialization", cause):
        return DamagedError(
            f"Cannot use the catalogue {path} ({cause}). "
            "The file is damaged or cut short, and was left as it is. Restore a backup."
        )
    return CatalogError(f"Cannot use the catalogue {path} ({cause}). Nothing was changed.")
