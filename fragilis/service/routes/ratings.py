"""Ratings."""

from typing import Any

from fastapi import APIRouter

from catalog.rating import Rating
from catalog.vocabulary import Level
from fragilis._frames import records
from fragilis.service.access import AsCurator, AsReader
from fragilis.service.paging import Page, Paged
from fragilis.service.shapes import Body

router = APIRouter(prefix="/ratings", tags=["ratings"])


class NewRating(Body):
    """`id` names a model or a study. `testbed` and `asset_class` narrow the scope."""

    id: str
    criterion: str
    level: Level
    reason: str
    testbed: str | None = None
    asset_class: str | None = None


@router.get("", response_model=Page[Rating])
def list_ratings(
    cat: AsReader, window: Paged, id: str | None = None, testbed: str | None = None
) -> Any:
    """The ratings in force; with `id`, those of that model and of its study."""
    return window.of(records(cat.ratings(id, testbed=testbed)))


@router.post("")
def rate(cat: AsCurator, rating: NewRating) -> Rating:
    """Rate a model, over any bundled or computed level. For curators."""
    return cat.rate(**rating.model_dump())


@router.delete("")
def unrate(
    cat: AsCurator,
    id: str,
    criterion: str,
    testbed: str | None = None,
    asset_class: str | None = None,
) -> None:
    """Withdraw a user's rating. For curators."""
    cat.unrate(id, criterion, testbed=testbed, asset_class=asset_class)
