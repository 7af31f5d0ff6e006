"""A store whose methods a service answers.

The service takes each write's author from the token, so `author` arguments are not sent.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from catalog.entry import BOOKKEEPING
from catalog.errors import (
    AuthenticationError,
    CatalogError,
    FragilisWarning,
    InvalidInputError,
    NotFoundError,
)
from catalog.frozen import Frozen
from catalog.listing import Listed
from catalog.model import Model
from catalog.rating import Rating
from catalog.run import Run
from catalog.store import Saved, Search, Store, lifecycle
from catalog.store.releases import Release
from catalog.store.review import Pending
from catalog.testbed import Pin, Testbed, with_criteria
from catalog.vocabulary import Role, Status, term
from fragilis.remote.client import Client, segment

_STEPS = {
    "submitted": "submit",
    "published": "publish",
    "rejected": "reject",
    "deprecated": "deprecate",
}


class RemoteStore(Store):
    def __init__(self, url: str, token: str | None) -> None:
        self._client = Client(url, token)
        try:
            caller = self._client.call("GET", "/me")
            self.holder: str | None = caller["name"]
            self.role = caller["role"]
        except (NotFoundError, KeyError, TypeError):
            raise CatalogError(
                f"{self.location} has no Fragilis API of version 1. Give the address that "
                "`fragilis serve` prints."
            ) from None

    @property
    def path(self) -> Path:
        raise InvalidInputError(
            f"This needs the catalogue file, and {self.location} is a service. Do it on the "
            "service's machine, naming the file."
        )

    @property
    def location(self) -> str:
        return self._client.url

    @property
    def token(self) -> str | None:
        return self._client.token

    def require(self, role: Role, action: str) -> None:
        if role != "reader" and not self.token:
            raise AuthenticationError(
                f"To {action} in {self.location} you need a {role}'s token. Set FRAGILIS_TOKEN, "
                "or pass token= to fragilis.open."
            )
        super().require(role, action)

    def search(self, wanted: Search) -> list[dict[str, Any]]:
        return self._client.items("POST", "/queries/search", wanted.to_dict())

    def hazards(self) -> list[str]:
        return self._client.items("GET", "/hazards")

    def get(self, refs: Sequence[str]) -> list[Model]:
        return self._models("/queries/versions", {"ids": list(refs)}) if refs else []

    def published(self, **filters: Sequence[str]) -> list[Model]:
        return self._models("/queries/published", {k: sorted(set(v)) for k, v in filters.items()})

    def candidates(
        self, testbed: Testbed, hazards: Sequence[str], kinds: Sequence[str]
    ) -> list[Listed]:
        body = {"testbed": testbed.to_dict(), "hazards": list(hazards), "kinds": list(kinds)}
        return [Listed.of(model) for model in self._models("/queries/candidates", body)]

    def history(self, id: str) -> list[dict[str, Any]]:
        return self._client.items("GET", f"/models/{segment('model', id)}/history")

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
        things = {"ratings": new_ratings, "runs": new_runs, "testbeds": new_testbeds}
        body = {
            **{name: _dicts(values) for name, values in (things | {"models": models}).items()},
            **{"status": status, "comment": comment, "override": override},
            **{"drafts": list(drafts), "replace": replace, "dry_run": dry_run},
        }
        stored = self._client.call("POST", "/models", body)["models"]
        saved = []
        for model, row in zip(models, stored, strict=True):
            state = {name: row[name] for name in BOOKKEEPING}
            saved.append(Saved(model.model_copy(update=state), row["changed"]))
        if not dry_run:
            _tell_if_submitted([item.model for item in saved], status)
        return saved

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
        step = "submitted" if status == "published" and self.role != "curator" else status
        body = {"ids": list(refs), "comment": comment, "override": override, "successor": successor}
        moved = self._client.call("POST", f"/review/{_STEPS[step]}", body)
        models = [Model.from_dict(fields) for fields in moved]
        _tell_if_submitted(models, status)
        return models

    def pending(self) -> list[Pending]:
        return [Pending.from_dict(row) for row in self._client.items("GET", "/review/pending")]

    def ratings(self, testbed: str | None = None) -> list[Rating]:
        rows = self._client.items("POST", "/queries/ratings", {"testbed": testbed})
        return [Rating.model_construct(**row) for row in rows]

    def withdraw_rating(
        self, model: str, criterion: str, testbed: str | None, asset_class: str | None
    ) -> None:
        scope = {"testbed": testbed, "asset_class": asset_class}
        self._client.call("DELETE", "/ratings", id=model, criterion=criterion, **scope)

    def testbeds(self) -> list[Testbed]:
        return [Testbed.from_dict(row) for row in self._client.items("GET", "/testbeds")]

    def testbed(self, id: str) -> Testbed:
        return Testbed.from_dict(self._client.call("GET", f"/testbeds/{segment('testbed', id)}"))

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
        path = f"/testbeds/{segment('testbed', id)}"
        if criteria or weights:
            # Checked here too, since JSON cannot carry every value that the check refuses.
            checked = with_criteria(self.testbed(id), criteria, weights)
            numbers = {name: checked.weights[term(name)] for name in weights or ()}
            self._client.call("PATCH", path, {"criteria": dict(criteria or {}), "weights": numbers})
        if unpin:
            which = {"asset_class": unpin.asset_class, "id": unpin.model}
            self._client.call("DELETE", f"{path}/pins", **which)
        if pin:
            body = {"asset_class": pin.asset_class, "id": pin.model, "reason": pin.reason}
            self._client.call("POST", f"{path}/pins", body)
        return self.testbed(id)

    def runs(self) -> list[dict[str, Any]]:
        return self._client.items("GET", "/runs")

    def run(self, id: str) -> Run:
        return Run.from_dict(self._client.call("GET", f"/runs/{segment('run', id)}"))

    def add_release(self, release: Release, snapshot: Callable[[], str]) -> Release:
        """The service takes the snapshot itself, so that it holds only what was reviewed."""
        body = release.model_dump(exclude={"author", "time"})
        return Release.from_dict(self._client.call("POST", "/releases", body))

    def releases(self) -> list[Release]:
        return [Release.from_dict(row) for row in self._client.items("GET", "/releases")]

    def snapshot(self, release: str) -> str:
        with self._client.stream("GET", f"/releases/{segment('release', release)}") as response:
            return response.read().decode()

    def backup(self, target: Path) -> None:
        with self._client.stream("GET", "/backup") as response:
            lifecycle.write_copy(response.iter_bytes(), target.expanduser().resolve())

    def _models(self, path: str, body: Any) -> list[Model]:
        return [Model.from_dict(fields) for fields in self._client.items("POST", path, body)]


def _dicts(values: Iterable[Frozen]) -> list[dict[str, Any]]:
    return [value.to_dict() for value in values]


def _tell_if_submitted(models: Sequence[Model], wanted: Status) -> None:
    refs = [model.ref for model in models if model.status == "submitted"]
    if refs and wanted == "published":
        listed = ", ".join(refs[:5]) + (f" and {len(refs) - 5} more" if len(refs) > 5 else "")
        message = (
            f"Submitted for review, not published: {listed}. Rankings and exports change once a "
            "curator publishes."
        )
        warnings.warn(message, FragilisWarning, stacklevel=5)
