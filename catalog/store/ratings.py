"""Storing ratings. The newest for each model, criterion, scope and origin is in force."""

from collections.abc import Sequence

from sqlmodel import Session

from catalog.errors import NotFoundError, unknown
from catalog.rating import Rating
from catalog.store import testbeds
from catalog.store.rows import append, query
from catalog.store.schema import RatingRow, next_sequence, now
from catalog.vocabulary import CRITERIA, choose

_FIELDS = ", ".join(Rating.model_fields)


def in_force(opened: Session, testbed: str | None = None) -> list[Rating]:
    """Ratings, oldest first; with `testbed`, only those that bear on it."""
    scope = "WHERE testbed IS NULL OR testbed = :testbed" if testbed else ""
    sql = f"SELECT {_FIELDS} FROM ratings {scope} ORDER BY bundled DESC, sequence"
    # They were checked when stored, and a ranking reads thousands.
    return [Rating.model_construct(**row) for row in query(opened, sql, testbed=testbed)]


def save(opened: Session, ratings: Sequence[Rating]) -> None:
    """Store the ratings that are not yet in force."""
    if resolved := resolve(opened, ratings):
        current = set(in_force(opened))
        _append(opened, [rating for rating in resolved if rating not in current])


def unsigned(rating: Rating) -> Rating:
    """What a rating says, whoever says it."""
    return rating.model_copy(update={"author": ""})


def not_in_force(opened: Session, ratings: Sequence[Rating]) -> list[Rating]:
    """The ratings that say something new."""
    current = set(map(unsigned, in_force(opened))) if ratings else set()
    return [rating for rating in ratings if unsigned(rating) not in current]


def resolve(opened: Session, ratings: Sequence[Rating]) -> list[Rating]:
    """The ratings with the catalogue's own spellings. Each must be of something that exists."""
    if not ratings:
        return []
    sql = "SELECT id FROM model_version UNION SELECT study FROM model_version WHERE study NOT NULL"
    rated = {row["id"] for row in query(opened, sql)}
    known = {testbed.id: testbed for testbed in testbeds.every(opened)}
    resolved = []
    for rating in ratings:
        if rating.model not in rated:
            raise unknown("model or study", rating.model, sorted(rated))
        scope = [known[choose("testbed", rating.testbed, known)]] if rating.testbed else []
        criteria = [name for testbed in scope or known.values() for name in testbed.criteria]
        choose("criterion", rating.criterion, dict.fromkeys([*CRITERIA, *criteria]))
        if scope:
            asset = scope[0].find_class(rating.asset_class).name if rating.asset_class else None
            rating = rating.replace(testbed=scope[0].id, asset_class=asset)
        resolved.append(rating)
    return resolved


def withdraw(
    opened: Session, model: str, criterion: str, testbed: str | None, asset_class: str | None
) -> None:
    """End a user's rating, so that the bundled or computed level holds again."""
    if testbed:
        found = testbeds.get(opened, testbed)
        testbed, asset_class = found.id, asset_class and found.find_class(asset_class).name
    own = [r for r in in_force(opened) if r.origin == "user" and r.model == model]
    wanted = (criterion, testbed, asset_class)
    if not (rated := [r for r in own if (r.criterion, r.testbed, r.asset_class) == wanted]):
        listed = [" ".join(filter(None, [r.criterion, r.testbed, r.asset_class])) for r in own]
        raise NotFoundError(
            f"No user has rated {model} on {criterion} with that testbed and class. "
            f"Users' ratings of it: {'; '.join(listed) or 'none'}."
        )
    _append(opened, rated, withdrawn=True)


def replace_bundled(opened: Session, ratings: Sequence[Rating]) -> None:
    """Put this release's ratings in place of an earlier release's."""
    first = next_sequence(opened, RatingRow)
    _append(opened, ratings, bundled=True)
    query(opened, "DELETE FROM rating WHERE bundled AND sequence < :first", first=first)


def _append(
    opened: Session, ratings: Sequence[Rating], *, withdrawn: bool = False, bundled: bool = False
) -> None:
    shared = {"time": now(), "withdrawn": withdrawn, "bundled": bundled}
    numbered = enumerate(ratings, next_sequence(opened, RatingRow))
    append(opened, RatingRow, [{"sequence": n, **dict(rating), **shared} for n, rating in numbered])
