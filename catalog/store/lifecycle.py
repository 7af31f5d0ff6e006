"""Creating a catalogue file, bringing an older one up to date, copying and restoring one."""

import hashlib
import itertools
import re
import shutil
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from sqlmodel import Session

from catalog.errors import CatalogError, InvalidInputError
from catalog.store import schema
from catalog.store.checkpoint import is_writable, log_of
from catalog.store.connection import DamagedError, any_session, create_file, session, settings
from catalog.store.copies import copy_database, new_copy, new_file, quoted, scratch_for
from catalog.store.rows import query
from catalog.version import __version__


def prepare(path: Path) -> None:
    """Leave a catalogue at `path` that has this release's schema and literature."""
    if not path.exists():
        _create(path)
    with session(path) as opened:
        found = settings(opened, path)
    if _steps(int(found["schema_version"])):
        _migrate(path)
    if _library_is_stale(found) and is_writable(path):
        with session(path, write=True) as opened:
            if _library_is_stale(settings(opened, path)):
                _load_library(opened)


def copy_catalogue(path: Path, target: Path) -> None:
    """Write a whole, consistent copy to a new file, while other programs may be using `path`."""
    with session(path) as opened:
        copy_database(opened, target)


def write_copy(content: Iterable[bytes], target: Path) -> None:
    """Keep a copy that arrives in parts. The file appears only once it is whole."""
    with new_copy(target) as scratch, scratch.open("wb") as file:
        file.writelines(content)


def restore(path: Path, backup: Path) -> Path | None:
    """Give the catalogue the content of a backup; return the file that keeps what it held.

    The change is one transaction in the file itself, so other programs see all of it or none.
    Tokens are not restored, since that would revive revoked ones.
    """
    if path == backup or (path.exists() and backup.exists() and path.samefile(backup)):
        raise InvalidInputError(f"{backup} is the catalogue itself. Name a backup of it.")
    with scratch_for(path) as staged:
        # Copying reads every row, so a damaged backup fails before anything is changed.
        copy_catalogue(backup, staged)
        prepare(staged)
        with session(staged, write=True) as opened:
            query(opened, "DELETE FROM token")
        if not path.exists():
            _require_no_log(path)
            copy_catalogue(staged, path)
            return None
        try:
            prepare(path)
            return _replace_content(path, staged)
        except DamagedError:
            return _replace_file(path, staged)


def _replace_content(path: Path, staged: Path) -> Path:
    with session(path, write=True) as opened:
        copy_database(opened, kept := _beside(path, "before-restore"))
        run = opened.connection().exec_driver_sql
        run(f"ATTACH {quoted(staged)} AS fragilis_backup (READ_ONLY)")
        for table in sorted(schema.Table.metadata.tables.keys() - {"token"}):
            run(f'DELETE FROM "{table}"')
            run(f'INSERT INTO "{table}" BY NAME FROM fragilis_backup."{table}"')
    return kept


def _replace_file(path: Path, staged: Path) -> Path:
    """The name is never free, since the next command would then start an empty catalogue."""
    copy_catalogue(staged, whole := staged.with_name("whole.duckdb"))
    with new_copy(kept := _beside(path, "damaged")) as scratch:
        shutil.copyfile(path, scratch)
    if (log := log_of(path)).exists():
        log.rename(log_of(kept))
    shutil.copymode(path, whole)
    whole.replace(path)
    return kept


def _beside(path: Path, label: str) -> Path:
    """An unused name for a copy of the catalogue."""
    names = (f"{path.name}.{label}{f'-{n}' if n else ''}.backup" for n in itertools.count())
    return next(file for name in names if not (file := path.with_name(name)).exists())


@cache
def library_fingerprint() -> str:
    """A hash of the bundled data, and of the code that turns it into models."""
    digest = hashlib.sha256(__version__.encode())
    for file in sorted((Path(__file__).parents[1] / "library").rglob("*")):
        if file.suffix in (".csv", ".yaml", ".py"):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def _require_no_log(path: Path) -> None:
    if (log := log_of(path)).exists() and not path.exists():
        raise CatalogError(
            f"{path} is missing, but its log {log.name} is there. Put the catalogue back beside "
            "it, or remove the log to start a new one."
        )


def _create(path: Path) -> None:
    _require_no_log(path)
    try:
        with new_file(path) as scratch:
            create_file(scratch)
            with any_session(scratch, write=True) as opened:
                schema.create_schema(opened)
                schema.mark_current(opened)
                _load_library(opened)
    except FileExistsError:
        pass  # Another process created it first.


def _migrate(path: Path) -> None:
    with session(path, write=True) as opened:
        found = int(settings(opened, path)["schema_version"])
        if not (steps := _steps(found)):
            return
        copy_database(opened, _beside(path, f"schema-{found}"))
        for step in steps:
            step(opened)
        schema.create_schema(opened)
        schema.mark_current(opened)


def _steps(version: int) -> list[Callable[[Session], None]]:
    later = range(version, schema.SCHEMA_VERSION)
    return [schema.MIGRATIONS[old] for old in later if old in schema.MIGRATIONS]


def _library_is_stale(found: dict[str, str]) -> bool:
    """An older release that shares the file must not undo a newer release's corrections."""
    stored, ours = (
        [int(part) for part in re.findall(r"\d+", release)[:3]]
        for release in (found["library_release"], __version__)
    )
    return stored <= ours and found["library"] != library_fingerprint()


def _load_library(opened: Session) -> None:
    from catalog.library.contents import load_library
    from catalog.store.bundled import refresh

    refresh(opened, load_library())
    schema.record(opened, library=library_fingerprint(), library_release=__version__)
