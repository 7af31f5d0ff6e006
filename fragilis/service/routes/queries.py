"""Reads whose conditions are too long for an address. They change nothing."""

from typing import Any

from fastapi import APIRouter
from pydantic import ConfigDict

from catalog.model import Model
from catalog.rating import Rating
from catalog.store import Search
from catalog.testbed import Testbed
from fragilis.service.access import AsReader
from fragilis.service.paging import Page, Paged
from fragilis.service.shapes import Body, Summary

router = APIRouter(prefix="/queries", tags=["queries"])


class Conditions(Search):
    # FastAPI warns of a body whose schema is built late.
    model_config = ConfigDict(defer_build=False)


class Versions(Body):
    ids: list[str]


class Filters(Body):
    id: list[str] | None = None
    hazard: list[str] | None = None
    kind: list[str] | None = None
    asset_type: list[str] | None = None
    study: list[str] | None = None


class Screening(Body):
    testbed: Testbed
    hazards: list[str]
    kinds: list[str]


class Scope(Body):
    testbed: str | None = None


@router.post("/search", response_model=Page[Summary])
def query_search(cat: AsReader, wanted: Conditions, window: Paged) -> Any:
    """A search, which may be narrowed to a list of ids."""
    return window.of(cat._store.search(wanted))


@router.post("/versions", response_model=Page[Model])
def query_versions(cat: AsReader, wanted: Versions, window: Paged) -> Any:
    """Whole models, in the order of their ids."""
    page = window.of(wanted.ids)
    return page | {"items": cat._store.get(page["items"])}


@router.post("/published", response_model=Page[Model])
def query_published(cat: AsReader, wanted: Filters, window: Paged) -> Any:
    """Whole published models whose fields are among the values given."""
    return window.of(cat._store.published(**wanted.model_dump(exclude_none=True)))


@router.post("/candidates", response_model=Page[Model])
def query_candidates(cat: AsReader, wanted: Screening, window: Paged) -> Any:
    """The models that a ranking of this testbed, stored or not, would screen."""
    page = window.of(cat._store.candidates(wanted.testbed, wanted.hazards, wanted.kinds))
    return page | {"items": [listed.model for listed in page["items"]]}


@router.post("/ratings", response_model=Page[Rating])
def query_ratings(cat: AsReader, wanted: Scope, window: Paged) -> Any:
    """The ratings that bear on a testbed, stored or not, in the order in which they apply."""
    return window.of(cat._store.ratings(wanted.testbed))
