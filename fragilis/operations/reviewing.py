"""What a curator reads before deciding: the queue, and the difference between versions."""

from typing import TYPE_CHECKING, Any

from catalog.model import Model
from catalog.store import Store
from catalog.store.review import Pending
from catalog.thin import why_thin
from fragilis._frames import frame
from fragilis.operations.lookup import models_of
from fragilis.operations.opened import Opened

if TYPE_CHECKING:
    from pandas import DataFrame

    from catalog.display.difference import Difference

_DESCRIBED = ("id", "version", "status", "title", "kind", "hazard", "run")
_QUEUE = (*_DESCRIBED, "author", "time", "comment", "replaces", "stale", "errors", "findings")


def queue(self: Opened, *, drafts: bool = False) -> "DataFrame":
    """The submissions that await a curator, oldest first; with `drafts`, those too.

    `replaces` is the published version, and `stale` says that it is the newer of the two.
    `errors` counts the `findings` that block publication, which brings `ratings` into force.
    """
    waiting = [p for p in self._store.pending() if drafts or p.model.status == "submitted"]
    return frame([queue_row(item) for item in waiting], [*_QUEUE, "ratings", "thin"]).astype(
        {"replaces": "Int64"}
    )


def diff(
    self: Opened, first: Model | str, second: Model | str | None = None
) -> "Difference[Model]":
    """What changes from one model or version to another. It shows itself with both curves.

    Given one, it is compared with the version published before it. An id without a version
    then means the newest version that was not rejected.
    """
    from catalog.display.difference import Difference

    if second is None:
        before, after = _with_predecessor(self._store, first)
    else:
        before, after = models_of(self._store, [first, second])
    waiting = self._store.pending() if after.status in ("draft", "submitted") else []
    ratings = next((item.ratings for item in waiting if item.model.ref == after.ref), ())
    return Difference(before, after, ratings)


def _with_predecessor(store: Store, given: Model | str) -> tuple[Model | None, Model]:
    if isinstance(given, Model):
        # Bookkeeping survives an edit, so it would pass the edit off as the stored version.
        edited = given.model_copy(update={"version": None, "status": None})
        current = store.published(id=[given.id])
        if not given.version or store.get([given.ref])[0].hash != given.hash:
            return next(iter(current), None), edited
        given = given.ref
    events = store.history(given)
    statuses = {event["version"]: event["status"] for event in events}
    live = [version for version, status in statuses.items() if status != "rejected"]
    ref = given if "@" in given else f"{given.strip()}@{max(live or statuses)}"
    (after,) = store.get([ref])
    published = [event["version"] for event in events if event["status"] == "published"]
    if after.version in published:
        published = [version for version in published if version < after.version]
    return store.get([f"{after.id}@{max(published)}"])[0] if published else None, after


def queue_row(item: Pending) -> dict[str, Any]:
    """A draft or submission with what the checks find in it."""
    from catalog.checks import check_model

    findings = check_model(item.model)
    return {
        **{name: getattr(item.model, name) for name in _DESCRIBED},
        **{name: getattr(item, name) for name in ("author", "time", "comment")},
        "replaces": item.published,
        "stale": (item.published or 0) > (item.model.version or 0),
        "errors": sum(finding.blocks for finding in findings),
        "findings": [finding.to_dict() for finding in findings],
        "ratings": [rating.to_dict() for rating in item.ratings],
        "thin": why_thin(item.model),
    }
