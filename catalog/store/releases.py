"""Named releases, which are written once and never changed."""

from sqlmodel import Session

from catalog.errors import ConflictError, unknown
from catalog.frozen import Frozen
from catalog.store.rows import query
from catalog.store.schema import ReleaseRow, mark_current, now
from catalog.vocabulary import Id


class Release(Frozen):
    """A testbed's selection as it stood at `time`."""

    name: Id
    testbed: str
    hazard: str | None = None
    method: str = "sum"
    whole_library: bool = False
    author: str
    time: str = ""
    comment: str = ""


def save(opened: Session, release: Release, snapshot: str) -> Release:
    if (taken := opened.get(ReleaseRow, release.name)) is not None:
        raise ConflictError(
            f"{taken.author} made the release {taken.name} at {taken.time}, and a release never "
            "changes. Choose a new name."
        )
    release = release.replace(time=now())
    opened.add(ReleaseRow(body=snapshot, **dict(release)))
    opened.flush()
    mark_current(opened)
    return release


def every(opened: Session) -> list[Release]:
    """All releases, oldest first."""
    rows = query(opened, 'SELECT * EXCLUDE (body) FROM "release" ORDER BY time, name')
    return [Release(**row) for row in rows]


def snapshot(opened: Session, name: str) -> str:
    """The JSON text that a release's exports are made from."""
    if (row := opened.get(ReleaseRow, name.strip().casefold())) is None:
        raise unknown("release", name, (release.name for release in every(opened)))
    return row.body
