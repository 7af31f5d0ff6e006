"""New database files, which appear under their name only once they are whole."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session

from catalog.errors import CatalogError
from catalog.scratch import refused_write, scratch_folder, write_to_disk
from catalog.store.checkpoint import log_of
from catalog.store.connection import explain
from catalog.store.rows import query


@contextmanager
def scratch_for(path: Path) -> Iterator[Path]:
    """A name for work towards `path`, on the same disk. Errors speak of `path` itself."""
    try:
        with scratch_folder(path.parent) as folder:
            try:
                yield (scratch := folder / "new.duckdb")
            except CatalogError as error:
                error.args = (str(error).replace(str(scratch), str(path)),)
                raise
    except OSError as error:
        if isinstance(error, FileExistsError) and path.exists():
            raise
        refusal = refused_write(str(error)) or f"({error.strerror}). Name another place."
        raise CatalogError(f"Cannot write {path} {refusal}") from None


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """A scratch file that takes the name `path` only once it is whole, and replaces nothing."""
    with scratch_for(path) as scratch:
        yield scratch
        # DuckDB says nothing if it fails to move its log into the file as it closes.
        if log_of(scratch).exists():
            raise CatalogError(f"Cannot finish writing {path}. Free some disk space and try again.")
        write_to_disk(scratch)
        _claim(scratch, path)


@contextmanager
def new_copy(target: Path) -> Iterator[Path]:
    try:
        with new_file(target) as scratch:
            yield scratch
    except FileExistsError:
        raise CatalogError(f"{target} exists, and was left as it is. Name a new file.") from None


def copy_database(opened: Session, target: Path) -> None:
    """Write every table and view to a new file."""
    name = query(opened, "SELECT current_database() AS name")[0]["name"].replace('"', '""')
    run = opened.connection().exec_driver_sql
    with new_copy(target) as scratch:
        try:
            run(f"ATTACH {quoted(scratch)} AS fragilis_copy (READ_WRITE)")
            run(f'COPY FROM DATABASE "{name}" TO fragilis_copy')
            opened.commit()
            opened.connection().exec_driver_sql("DETACH fragilis_copy")
        except (DBAPIError, duckdb.Error) as error:
            # A refused write is the target's fault, and anything else the source's.
            if refused_write(str(getattr(error, "orig", error))):
                raise explain(target, error) from error
            raise


def quoted(path: Path) -> str:
    return "'" + str(path).replace("'", "''") + "'"


def _claim(scratch: Path, path: Path) -> None:
    try:
        os.link(scratch, path)
    except OSError:  # The name is taken, or this file system has no hard links.
        if path.exists():
            raise FileExistsError(path) from None
        shutil.move(scratch, path)
