"""What a catalogue asks of the place that keeps it: a file, or a service."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

from catalog.errors import PermissionDeniedError
from catalog.listing import Listed
from catalog.model import Model
from catalog.rating import Rating
from catalog.run import Run
from catalog.store.releases import Release
from catalog.store.review import Pending
from catalog.store.search import Search
from catalog.store.versions import Saved
from catalog.testbed import Pin, Testbed
from catalog.vocabulary import ROLES, Role, Status


class Store(Protocol):
    """Each write is stored whole or not at all."""

    role: Role

    @property
    def token(self) -> str | None:
        """What another process needs, besides the `location`, to have the same role."""
        return None

    @property
    def path(self) -> Path: ...

    @property
    def location(self) -> str: ...

    def require(self, role: Role, action: str) -> None:
        """Refuse, unless the user has this role or a higher one."""
        if ROLES.index(self.role) < ROLES.index(role):
            raise PermissionDeniedError(
                f"Only a {role} may {action}, and your token is a {self.role}'s. "
                f"Ask a curator to do it, or for a {role}'s token."
            )

    def search(self, wanted: Search) -> list[dict[str, Any]]: ...

    def hazards(self) -> list[str]: ...

    def get(self, refs: Sequence[str]) -> list[Model]: ...

    def published(self, **filters: Sequence[str]) -> list[Model]:
        """The current models, narrowed by `id`, `hazard`, `kind` or `asset_type`."""

    def candidates(
        self, testbed: Testbed, hazards: Sequence[str], kinds: Sequence[str]
    ) -> list[Listed]:
        """The current models of these hazards and kinds, and any that the testbed names."""

    def history(self, id: str) -> list[dict[str, Any]]: ...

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
        """Store things together. A model is linked to the run that lists its id.

        `override` is the reason for publishing despite the checks. Ratings that come with a
        draft or a submission wait for its publication. The models whose ids are in `drafts` are
        stored as drafts, whatever `status` is.
        """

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
        """Move versions to another status."""

    def pending(self) -> list[Pending]: ...

    def ratings(self, testbed: str | None = None) -> list[Rating]: ...

    def withdraw_rating(
        self, model: str, criterion: str, testbed: str | None, asset_class: str | None
    ) -> None: ...

    def testbeds(self) -> list[Testbed]: ...

    def testbed(self, id: str) -> Testbed: ...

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
        """Add to a testbed's criteria, weights and pins, or take a pin away."""

    def runs(self) -> list[dict[str, Any]]: ...

    def run(self, id: str) -> Run: ...

    def add_release(self, release: Release, snapshot: Callable[[], str]) -> Release:
        """Store what `snapshot` reads from this catalogue, in a state that no write has split."""

    def releases(self) -> list[Release]: ...

    def snapshot(self, release: str) -> str: ...

    def backup(self, target: Path) -> None: ...
