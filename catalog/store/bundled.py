"""Bringing the bundled literature into a catalogue, leaving the user's own entries alone."""

from sqlmodel import Session

from catalog.library.reports import Contents
from catalog.store import ratings, testbeds, versions
from catalog.store.events import LIBRARY_AUTHOR, record_events
from catalog.store.rows import query
from catalog.version import __version__


def refresh(opened: Session, library: Contents) -> None:
    """Append the versions that changed, and deprecate those that the library no longer has."""
    comment = f"Bundled with Fragilis {__version__}"
    taken = {row["id"] for row in query(opened, "SELECT id FROM model_version WHERE NOT bundled")}
    models = [model for model in library.models if model.id not in taken]
    versions.save(opened, models, "published", LIBRARY_AUTHOR, comment, runs={}, bundled=True)
    ids = {model.id for model in models}
    current = query(opened, "SELECT id, version FROM models WHERE bundled ORDER BY id")
    dropped = [(row["id"], row["version"]) for row in current if row["id"] not in ids]
    record_events(opened, dropped, "deprecated", LIBRARY_AUTHOR, f"Not in Fragilis {__version__}")
    for testbed in library.testbeds:
        testbeds.define(opened, testbed, LIBRARY_AUTHOR, replace=True, bundled=True)
    ratings.replace_bundled(opened, [r for r in library.ratings if r.model not in taken])
