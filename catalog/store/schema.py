"""The tables and views of a catalogue file.

Rows are appended, not updated. A `body` is JSON text, which keeps every double exactly;
the columns beside it repeat what searches need.
"""

from collections.abc import Callable
from datetime import UTC, datetime

from sqlalchemy import MetaData
from sqlmodel import Field, Session, SQLModel

from catalog.store.rows import query

SCHEMA_VERSION = 2

# MIGRATIONS[n] turns a file of schema version n into one of version n + 1. A version that
# only adds fields to what the rows hold has no step: an older file is read as it is.
MIGRATIONS: dict[int, Callable[[Session], None]] = {}

_COUNTED_BY_US = {"autoincrement": False}


class Table(SQLModel):
    # Our own registry, so that a user's SQLModel tables may have the same names.
    metadata = MetaData()


class SettingRow(Table, table=True):
    __tablename__ = "fragilis"
    name: str = Field(primary_key=True)
    value: str


class SourceRow(Table, table=True):
    __tablename__ = "source"
    id: str = Field(primary_key=True)
    name: str
    citation: str
    year: int | None
    doi: str
    url: str
    licence: str
    via: str


class VersionRow(Table, table=True):
    __tablename__ = "model_version"
    id: str = Field(primary_key=True)
    version: int = Field(primary_key=True, sa_column_kwargs=_COUNTED_BY_US)
    hash: str
    title: str
    kind: str
    hazard: str
    asset_type: str
    taxonomy: str
    method: str | None
    im: str | None
    unit: str | None
    form: str | None
    study: str | None
    original_id: str
    source_id: str
    run: str | None
    bundled: bool
    search_text: str
    body: str


class EventRow(Table, table=True):
    __tablename__ = "event"
    sequence: int = Field(primary_key=True, sa_column_kwargs=_COUNTED_BY_US)
    id: str
    version: int
    status: str
    author: str
    time: str
    comment: str
    successor: str | None


class RatingRow(Table, table=True):
    __tablename__ = "rating"
    sequence: int = Field(primary_key=True, sa_column_kwargs=_COUNTED_BY_US)
    model: str
    criterion: str
    level: str
    reason: str
    author: str
    origin: str
    testbed: str | None
    asset_class: str | None
    time: str
    withdrawn: bool
    bundled: bool


class TestbedRow(Table, table=True):
    """`part` is the `definition`, or the user's `choices`, which outlive a new definition."""

    __tablename__ = "testbed"
    sequence: int = Field(primary_key=True, sa_column_kwargs=_COUNTED_BY_US)
    id: str
    part: str
    author: str
    time: str
    bundled: bool
    body: str


class RunRow(Table, table=True):
    __tablename__ = "run"
    id: str = Field(primary_key=True)
    notebook: str
    author: str
    time: str
    body: str
    executed_notebook: str


class HeldRatingRow(Table, table=True):
    """A rating that comes into force when the version `ref` is published."""

    __tablename__ = "held_rating"
    sequence: int = Field(primary_key=True, sa_column_kwargs=_COUNTED_BY_US)
    ref: str
    body: str


class ReleaseRow(Table, table=True):
    __tablename__ = "release"
    name: str = Field(primary_key=True)
    testbed: str
    hazard: str | None
    method: str
    whole_library: bool
    author: str
    time: str
    comment: str
    body: str


class TokenRow(Table, table=True):
    """`name` is the holder's, and `revoked` the time at which the token ended."""

    __tablename__ = "token"
    id: str = Field(primary_key=True)
    hash: str
    name: str
    role: str
    author: str
    time: str
    revoked: str | None


VIEWS = {
    "versions": """
        SELECT v.*, s.name AS source, s.licence, e.status, e.was_published
        FROM model_version v
        JOIN source s ON s.id = v.source_id
        JOIN (
            SELECT id, version, arg_max(status, sequence) AS status,
                   bool_or(status = 'published') AS was_published
            FROM event GROUP BY id, version
        ) e ON e.id = v.id AND e.version = v.version
    """,
    "models": """
        SELECT v.* FROM versions v
        JOIN (SELECT id, max(version) AS version FROM event WHERE status = 'published' GROUP BY id)
            newest ON newest.id = v.id AND newest.version = v.version
        WHERE v.status = 'published'
    """,
    "ratings": """
        SELECT * EXCLUDE (withdrawn) FROM (
            SELECT * FROM rating QUALIFY sequence = max(sequence)
                OVER (PARTITION BY model, criterion, origin, testbed, asset_class, bundled)
        ) WHERE NOT withdrawn
    """,
}


def create_schema(opened: Session) -> None:
    """Add the tables that are missing, and define the views anew."""
    Table.metadata.create_all(opened.connection())
    for name, sql in VIEWS.items():
        opened.connection().exec_driver_sql(f"CREATE OR REPLACE VIEW {name} AS {sql}")


def next_sequence(opened: Session, table: type[Table]) -> int:
    """The next row number. The file lock makes this safe."""
    sql = f"SELECT coalesce(max(sequence), 0) + 1 AS next FROM {table.__tablename__}"
    return query(opened, sql)[0]["next"]


def revision(opened: Session) -> tuple[int, ...]:
    """A value that changes with every write that bears on a ranking."""
    sql = "SELECT count(*) AS count FROM event WHERE status IN ('published', 'deprecated')"
    counts = (next_sequence(opened, table) for table in (RatingRow, TestbedRow))
    return (query(opened, sql)[0]["count"], *counts)


def now() -> str:
    """The time in UTC, in ISO 8601."""
    return datetime.now(UTC).isoformat(timespec="seconds")


def record(opened: Session, **values: str) -> None:
    """Set what the file says of itself."""
    for name, value in values.items():
        query(opened, "INSERT OR REPLACE INTO fragilis VALUES (:n, :v)", n=name, v=value)


def mark_current(opened: Session) -> None:
    """Make older releases ask for an upgrade, since they could not read what the file now holds."""
    record(opened, schema_version=str(SCHEMA_VERSION))
