"""A catalogue file. Each method is one transaction, stored whole or not at all."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from catalog.errors import ConflictError, InvalidInputError
from catalog.listing import Listed
from catalog.model import Model
from catalog.rating import Rating
from catalog.run import Run
from catalog.store import (
    events,
    lifecycle,
    ratings,
    releases,
    review,
    runs,
    schema,
    search,
    testbeds,
    versions,
)
from catalog.store.connection import session
from catalog.store.interface import Store
from catalog.store.releases import Release
from catalog.store.review import Pending
from catalog.store.versions import Saved
from catalog.testbed import Pin, Testbed, with_criteria
from catalog.vocabulary import Role, Status, unversioned

_RELEASE_ATTEMPTS = 5


class FileStore(Store):
    """Holds only the path: the file is open during a call and at no other time."""

    # Whoever can write to the file can do anything with it.
    role: Role = "curator"

    def __init__(self, path: Path) -> None:
        self._path = path.expanduser().resolve()
        lifecycle.prepare(self._path)

    @property
    def path(self) -> Path:
        return self._path

    @property
    def location(self) -> str:
        return str(self.path)

    def search(self, wanted: search.Search) -> list[dict[str, Any]]:
        with session(self.path) as opened:
            return search.search(opened, wanted)

    def hazards(self) -> list[str]:
        with session(self.path) as opened:
            return search.terms(opened, "hazard")

    def get(self, refs: Sequence[str]) -> list[Model]:
        with session(self.path) as opened:
            # One query finds the current ones among thousands.
            current = {m.id: m for m in versions.published(opened, id=refs)} if refs[20:] else {}
            return [current.get(ref) or versions.get(opened, ref) for ref in refs]

    def published(self, **filters: Sequence[str]) -> list[Model]:
        with session(self.path) as opened:
            return versions.published(opened, **filters)

    def candidates(
        self, testbed: Testbed, hazards: Sequence[str], kinds: Sequence[str]
    ) -> list[Listed]:
        types = [asset.asset_type for asset in testbed.classes]
        named = [unversioned(item.model) for item in testbed.shortlist]
        named += [unversioned(pin.model) for pin in testbed.pins]
        with session(self.path) as opened:
            found = versions.listed(opened, hazard=hazards, kind=kinds, asset_type=types)
            if named:
                others = [name for name in search.terms(opened, "hazard") if name not in hazards]
                found += versions.listed(opened, hazard=others, id=named)
                found += versions.listed(opened, hazard=others, study=named)
        return list({model.id: model for model in found}.values())

    def history(self, id: str) -> list[dict[str, Any]]:
        with session(self.path) as opened:
            found = events.history(opened, unversioned(id.strip().casefold()))
            if not found:
                versions.get(opened, id)  # Raises the error that names the nearest ids.
            return found

    def save(
        self,
        models: Sequence[Model] = (),
        *,
        author: str,
        status: Status = "published",
        comment: str = "",
        override: str = "",
        new_ratings: Sequence[Rating] = (),
        new_runs: Sequence[Run] = (),
        new_testbeds: Sequence[Testbed] = (),
        drafts: Sequence[str] = (),
        replace: bool = False,
        dry_run: bool = False,
    ) -> list[Saved]:
        remark = _with_override(comment, override, status)
        if status not in ("draft", "submitted", "published"):
            raise InvalidInputError(
                f"A model starts as draft, submitted or published: not {status}."
            )
        made_by: dict[str, str] = {}
        for run in new_runs:
            made_by |= dict.fromkeys(run.models, run.id)
        apart = set(drafts)
        early = [model for model in models if model.id in apart]
        others = [model for model in models if model.id not in apart]
        with session(self.path, write=True) as opened:
            saved = versions.save(opened, others, status, author, remark, runs=made_by)
            moved = [item.model for item in saved if item.changed]
            if early:
                saved += versions.save(opened, early, "draft", author, comment, runs=made_by)
            for run in new_runs:
                runs.save(opened, run, author)
            for testbed in new_testbeds:
                testbeds.define(opened, testbed, author, replace=replace)
            if status == "published":
                review.enact_ratings(opened, moved)
                ratings.save(opened, new_ratings)
            else:
                review.hold_ratings(opened, new_ratings, [s.model for s in saved if s.changed])
            if dry_run:
                opened.rollback()
        by_id = {item.model.id: item for item in saved}
        return [by_id[model.id] for model in models]

    def review(
        self,
        refs: Sequence[str],
        status: Status,
        author: str,
        comment: str,
        *,
        successor: str | None = None,
        override: str = "",
    ) -> list[Model]:
        if status in ("rejected", "deprecated") and not comment.strip():
            raise InvalidInputError(f"Give the reason why {', '.join(refs)} is {status}.")
        comment = _with_override(comment, override, status)
        with session(self.path, write=True) as opened:
            return [review.move(opened, ref, status, author, comment, successor) for ref in refs]

    def pending(self) -> list[Pending]:
        with session(self.path) as opened:
            return review.pending(opened)

    def ratings(self, testbed: str | None = None) -> list[Rating]:
        with session(self.path) as opened:
            return ratings.in_force(opened, testbed)

    def withdraw_rating(
        self, model: str, criterion: str, testbed: str | None, asset_class: str | None
    ) -> None:
        with session(self.path, write=True) as opened:
            ratings.withdraw(opened, model, criterion, testbed, asset_class)

    def testbeds(self) -> list[Testbed]:
        with session(self.path) as opened:
            return testbeds.every(opened)

    def testbed(self, id: str) -> Testbed:
        with session(self.path) as opened:
            return testbeds.get(opened, id)

    def choose(
        self,
        id: str,
        author: str,
        *,
        criteria: Mapping[str, str] | None = None,
        weights: Mapping[str, float] | None = None,
        pin: Pin | None = None,
        unpin: Pin | None = None,
    ) -> Testbed:
        with session(self.path, write=True) as opened:
            before = testbeds.get(opened, id)
            after = with_criteria(before, criteria, weights)
            after = after.replace(pins=[kept for kept in before.pins if kept != unpin])
            after = after.with_pin(pin) if pin else after
            if after != before:
                testbeds.save_choices(opened, after, author)
            return after

    def runs(self) -> list[dict[str, Any]]:
        with session(self.path) as opened:
            return runs.summaries(opened)

    def run(self, id: str) -> Run:
        with session(self.path) as opened:
            return runs.get(opened, id)

    def add_release(self, release: Release, snapshot: Callable[[], str]) -> Release:
        for _ in range(_RELEASE_ATTEMPTS):
            with session(self.path) as opened:
                before = schema.revision(opened)
            frozen = snapshot()
            with session(self.path, write=True) as opened:
                if schema.revision(opened) == before:
                    return releases.save(opened, release, frozen)
        raise ConflictError("The catalogue kept changing while the release was made. Try again.")

    def releases(self) -> list[Release]:
        with session(self.path) as opened:
            return releases.every(opened)

    def snapshot(self, release: str) -> str:
        with session(self.path) as opened:
            return releases.snapshot(opened, release)

    def backup(self, target: Path) -> None:
        lifecycle.copy_catalogue(self.path, target.expanduser().resolve())


def _with_override(comment: str, override: str, status: Status) -> str:
    if not override.strip():
        return comment
    outcome = "Checks overridden" if status == "published" else "Asks to override the checks"
    return f"{comment} {outcome}: {override}".strip()
