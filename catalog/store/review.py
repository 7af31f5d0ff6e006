"""Versions that await review, and the ratings that wait with them."""

from collections.abc import Sequence

from sqlmodel import Session

from catalog.errors import InvalidInputError
from catalog.frozen import Frozen
from catalog.model import Model
from catalog.rating import Rating
from catalog.store import events, ratings, versions
from catalog.store.rows import append, query
from catalog.store.schema import HeldRatingRow, next_sequence
from catalog.vocabulary import Status


class Pending(Frozen):
    """A draft or a submission, with the `ratings` that its publication would bring into force.

    `published` is the number of the model's newest version that was published, if any.
    """

    model: Model
    author: str
    time: str
    comment: str
    published: int | None
    ratings: tuple[Rating, ...]


def pending(opened: Session) -> list[Pending]:
    """Every draft and submission, oldest first."""
    sql = f"""
        SELECT {versions.COLUMNS}, author, time, comment, published FROM versions
        JOIN (
            SELECT id, version, sequence, author, time, comment FROM event
            QUALIFY sequence = max(sequence) OVER (PARTITION BY id, version)
        ) USING (id, version)
        LEFT JOIN (
            SELECT id, max(version) AS published FROM event WHERE status = 'published' GROUP BY id
        ) USING (id)
        WHERE status IN ('draft', 'submitted') ORDER BY sequence
    """
    held, found = _held(opened), []
    for row in query(opened, sql):
        model = versions.to_model(row)
        event = {name: row[name] for name in ("author", "time", "comment", "published")}
        found.append(Pending(model=model, ratings=tuple(held.get(model.ref, ())), **event))
    return found


def move(
    opened: Session, ref: str, status: Status, author: str, comment: str, successor: str | None
) -> Model:
    """Give a version another status, if review allows that step."""
    model = versions.get(opened, ref)
    version = model.version or 0
    events.require_transition(opened, model.id, version, status)
    if successor:
        heir = versions.get(opened, successor)
        if heir.id == model.id or heir.status != "published":
            raise InvalidInputError(
                f"{heir.ref} cannot succeed {model.ref}: name another model, which is published."
            )
        successor = heir.id
    events.record_events(opened, [(model.id, version)], status, author, comment, successor or None)
    if status == "published" and model.status != "deprecated":
        enact_ratings(opened, [model])
    return model.model_copy(update={"status": status})


def hold_ratings(opened: Session, given: Sequence[Rating], models: Sequence[Model]) -> None:
    """Keep ratings back until the version that they rate is published.

    `models` have just been drafted or submitted. Nothing joins an earlier submission, so what a
    curator has read is what gets published.
    """
    if not (new := ratings.not_in_force(opened, ratings.resolve(opened, given))):
        return
    waiting = pending(opened)
    held = {item.model.ref: set(map(ratings.unsigned, item.ratings)) for item in waiting}
    drafts = [item.model for item in waiting if item.model.status == "draft"]
    rows = []
    for rating in new:
        rated = [model for model in models if rating.model in (model.id, model.study)]
        rated = rated or [model for model in drafts if model.id == rating.model][-1:]
        if not rated and not any(ratings.unsigned(rating) in kept for kept in held.values()):
            raise InvalidInputError(
                f"Nothing was stored: the rating of {rating.model} on {rating.criterion} belongs "
                "to no new draft or submission. Leave it out, and have a curator rate the model."
            )
        rows += [
            {"ref": model.ref, "body": rating.model_dump_json()}
            for model in rated
            if ratings.unsigned(rating) not in held[model.ref]
        ]
    numbered = enumerate(rows, next_sequence(opened, HeldRatingRow))
    append(opened, HeldRatingRow, [{"sequence": number, **row} for number, row in numbered])


def enact_ratings(opened: Session, published: Sequence[Model]) -> None:
    """Bring into force the ratings that waited for these versions."""
    held = _held(opened) if published else {}
    ratings.save(opened, [rating for model in published for rating in held.get(model.ref, ())])


def _held(opened: Session) -> dict[str, list[Rating]]:
    held: dict[str, list[Rating]] = {}
    for row in query(opened, "SELECT ref, body FROM held_rating ORDER BY sequence"):
        held.setdefault(row["ref"], []).append(Rating.model_validate_json(row["body"]))
    return held
