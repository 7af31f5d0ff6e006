"""A catalogue file as one token's holder may use it.

Every write of the service passes through here, whether it comes from the API or from a page.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.rating import Rating
from catalog.store import FileStore, Saved
from catalog.store.ratings import unsigned
from catalog.store.releases import Release
from catalog.testbed import Pin, Testbed
from catalog.vocabulary import Role, Status, unversioned
from fragilis.operations.curating import vet_models


class GuardedStore(FileStore):
    """Enforces the role and the checks, and signs each write with the holder's name."""

    def __init__(self, path: Path, holder: str, role: Role) -> None:
        # The service prepared the file when it started.
        self._path, self.holder, self.role = path, holder, role

    def save(
        self,
        models: Sequence[Model] = (),
        *,
        author: str,
        status: Status = "published",
        override: str = "",
        new_ratings: Sequence[Rating] = (),
        new_testbeds: Sequence[Testbed] = (),
        drafts: Sequence[str] = (),
        **rest: Any,
    ) -> list[Saved]:
        self.require("contributor", "store anything")
        ratings, testbeds = self._signed_ratings(new_ratings), self._signed_testbeds(new_testbeds)
        if testbeds:
            self.require("curator", f"define or change a testbed ({testbeds[0].id})")
        if ratings and not models and status == "published" and not self._rate_drafts(ratings):
            self.require("curator", "rate a model outside a submission")
        if status == "published" and self.role != "curator":
            status = "submitted"
        if status == "published":
            apart = set(drafts)
            override = vet_models([model for model in models if model.id not in apart], override)
        self._require_pinned(testbeds, models)
        return super().save(
            models,
            author=self.holder,
            status=status,
            override=override,
            new_ratings=ratings,
            new_testbeds=testbeds,
            drafts=drafts,
            **rest,
        )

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
        needed: Role = "contributor" if status == "submitted" else "curator"
        self.require(needed, f"have a model {status}")
        if status == "published":
            # Fixed versions, so that what is published is what was checked.
            models = self.get(refs)
            refs, override = [model.ref for model in models], vet_models(models, override)
        elif status != "submitted":
            override = ""
        if successor and status != "deprecated":
            raise InvalidInputError("Only a deprecated model has a successor.")
        return super().review(
            refs, status, self.holder, comment, successor=successor, override=override
        )

    def withdraw_rating(
        self, model: str, criterion: str, testbed: str | None, asset_class: str | None
    ) -> None:
        self.require("curator", "withdraw a rating")
        super().withdraw_rating(model, criterion, testbed, asset_class)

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
        self.require("curator", "change a testbed's criteria, weights or pins")
        pin = pin and pin.replace(author=self.holder)
        return super().choose(
            id, self.holder, criteria=criteria, weights=weights, pin=pin, unpin=unpin
        )

    def add_release(self, release: Release, snapshot: Callable[[], str]) -> Release:
        self.require("curator", "make a release")
        return super().add_release(release.replace(author=self.holder), snapshot)

    def backup(self, target: Path) -> None:
        self.require("curator", "make a backup")
        super().backup(target)

    def _signed_ratings(self, given: Sequence[Rating]) -> list[Rating]:
        """Those that say something new, as the holder's. A bundle repeats many that do not."""
        current = set(map(unsigned, self.ratings())) if given else set()
        return [r.replace(author=self.holder) for r in given if unsigned(r) not in current]

    def _rate_drafts(self, ratings: Sequence[Rating]) -> bool:
        drafts = {item.model.id for item in self.pending() if item.model.status == "draft"}
        return all(rating.model in drafts for rating in ratings)

    def _signed_testbeds(self, given: Sequence[Testbed]) -> list[Testbed]:
        """Those that differ from the stored ones, with their new pins as the holder's."""
        stored = {testbed.id: testbed for testbed in self.testbeds()} if given else {}
        signed = []
        for testbed in given:
            kept = stored[testbed.id].pins if testbed.id in stored else ()
            pins = [pin if pin in kept else pin.replace(author=self.holder) for pin in testbed.pins]
            if testbed != stored.get(testbed.id):
                signed.append(testbed.replace(pins=pins))
        return signed

    def _require_pinned(self, testbeds: Sequence[Testbed], models: Sequence[Model]) -> None:
        """A pin of a model that does not exist would stop the testbed's exports."""
        coming = {model.id for model in models}
        pins = [pin.model for testbed in testbeds for pin in testbed.pins]
        if refs := [ref for ref in pins if unversioned(ref) not in coming]:
            self.get(refs)
