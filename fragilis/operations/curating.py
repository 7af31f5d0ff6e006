"""Storing models, and moving them through review."""

import warnings
from collections.abc import Iterable, Sequence

from catalog.errors import FragilisWarning, InvalidInputError
from catalog.model import Model
from catalog.naming import nearest
from catalog.rating import Rating
from catalog.run import Run
from catalog.store import Store
from catalog.vocabulary import HAZARDS, Status
from fragilis.operations.lookup import held_names
from fragilis.operations.opened import Opened

_WARNINGS_SHOWN = 5

Models = Model | str | Iterable[Model] | Iterable[str]


def draft(
    self: Opened,
    models: Model | Iterable[Model],
    *,
    ratings: Iterable[Rating] = (),
    run: Run | None = None,
    comment: str = "",
) -> list[Model]:
    """Store work in progress, unchecked. It is neither ranked nor exported."""
    return _advance(self, models, "draft", list(ratings), run, comment)


def submit(
    self: Opened,
    models: Models,
    *,
    ratings: Iterable[Rating] = (),
    run: Run | None = None,
    comment: str = "",
) -> list[Model]:
    """Put models, or the ids of drafts, in the review queue. The ratings wait with them."""
    return _advance(self, models, "submitted", list(ratings), run, comment)


def publish(
    self: Opened,
    models: Models,
    *,
    ratings: Iterable[Rating] = (),
    run: Run | None = None,
    comment: str = "",
    override: str = "",
) -> list[Model]:
    """Check and store models with their ratings and run, all or none; return them as stored.

    Changed content becomes a new version, and unchanged content adds nothing. Ids in place
    of models publish drafts or submissions. An error that `check` finds stops publication,
    unless `override` gives a reason to go on. A contributor's models are submitted instead.
    """
    return _advance(self, models, "published", list(ratings), run, comment, override)


def reject(self: Opened, id: str, *, reason: str) -> Model:
    """Take a draft or a submission out of review. It stays in the model's history."""
    return self._store.review(awaiting(self._store, [id]), "rejected", self.author, reason)[0]


def deprecate(self: Opened, id: str, *, reason: str, successor: str | None = None) -> Model:
    """Take a model out of searches, rankings and exports. It can still be read by its id."""
    return self._store.review([id], "deprecated", self.author, reason, successor=successor)[0]


def _advance(
    cat: Opened,
    given: Models,
    status: Status,
    ratings: Sequence[Rating],
    run: Run | None,
    comment: str,
    override: str = "",
) -> list[Model]:
    """The one path by which a user's models enter a catalogue and move towards publication."""
    cat._store.require("contributor", "store models")
    listed = [given] if isinstance(given, Model | str) else list(given)
    models = [item for item in listed if isinstance(item, Model)]
    if len(models) < len(listed):
        ids = [item for item in listed if isinstance(item, str)]
        if len(ids) < len(listed) or ratings or run or status == "draft":
            raise InvalidInputError(
                "Give either models, with their ratings and run, or only the ids of stored "
                "versions to submit or publish."
            )
        refs = awaiting(cat._store, ids)
        override = _vet(cat._store, cat._store.get(refs), status, override)
        return cat._store.review(refs, status, cat.author, comment, override=override)
    _doubt_hazards(cat._store, {model.hazard for model in models})
    saved = cat._store.save(
        models,
        author=cat.author,
        status=status,
        comment=comment,
        override=_vet(cat._store, models, status, override),
        new_ratings=ratings,
        new_runs=[run] if run else [],
    )
    for item in saved:
        if item.model.status == "deprecated":
            message = (
                f"{item.model.ref} has the same content, and stays deprecated. "
                f"A curator can bring it back by publishing {item.model.ref!r}."
            )
            warnings.warn(message, FragilisWarning, stacklevel=3)
    return [item.model for item in saved]


def _vet(store: Store, models: Sequence[Model], status: Status, override: str) -> str:
    if status == "draft":
        return ""
    blocking = status == "published" and store.role == "curator"
    return vet_models(models, override, blocking=blocking, stacklevel=5)


def _doubt_hazards(store: Store, hazards: set[str]) -> None:
    """A model made in a program keeps its hazard, even one that searches will miss."""
    held = held_names(store, "hazard") if hazards - set(HAZARDS) else HAZARDS
    for hazard in sorted(hazards - set(held)):
        if known := nearest(hazard, held):
            message = (
                f"{hazard} is stored as a new hazard, which searches and rankings for {known} "
                f"will miss. If you meant {known}, store the model again with that hazard."
            )
            warnings.warn(message, FragilisWarning, stacklevel=4)


def awaiting(store: Store, ids: Sequence[str]) -> list[str]:
    """In review, an id without a version means the one version that awaits a decision."""
    bare = any("@" not in id for id in ids)
    waiting = [item.model for item in store.pending()] if bare else []
    refs = []
    for id in ids:
        found = [model.ref for model in waiting if model.id == id.strip().casefold()]
        if len(found) > 1:
            raise InvalidInputError(f"{' and '.join(found)} await review. Name one of them.")
        refs.append(found[0] if found else id)
    return list(dict.fromkeys(refs))


def vet_models(
    models: Sequence[Model], override: str, *, blocking: bool = True, stacklevel: int = 4
) -> str:
    """Warn of doubts and refuse errors; return the `override` if it was needed."""
    from catalog.checks import check_model

    findings = [f for model in models for f in check_model(model) if not f.explanation]
    errors = [finding for finding in findings if finding.blocks]
    if errors and blocking and not override.strip():
        listed = " ".join(f"{f.id} ({f.rule}): {f.message}" for f in errors[:_WARNINGS_SHOWN])
        raise InvalidInputError(
            f"Nothing was published, because the checks found {len(errors)} error(s). {listed} "
            "Correct the model, or override the checks with a reason."
        )
    doubts = [*errors, *(finding for finding in findings if finding.severity == "warning")]
    messages = [f"{finding.id}: {finding.message}" for finding in doubts[:_WARNINGS_SHOWN]]
    if len(doubts) > _WARNINGS_SHOWN:
        messages.append(f"`fragilis check` lists {len(doubts) - _WARNINGS_SHOWN} more findings.")
    for message in messages:
        warnings.warn(message, FragilisWarning, stacklevel=stacklevel)
    return override if errors else ""
