"""Testbeds, their choices and their rankings."""

from typing import Annotated, Any

from fastapi import APIRouter, Path

from catalog.testbed import Pin, Testbed
from fragilis.operations.ranking import ranked_rows
from fragilis.service.access import AsCurator, AsReader
from fragilis.service.paging import Page, Paged
from fragilis.service.shapes import Body, Ranked

router = APIRouter(prefix="/testbeds", tags=["testbeds"])

TestbedId = Annotated[str, Path(examples=["nice"])]


class Choices(Body):
    """Criteria of your own by name and description, and weights. Others stay as they are."""

    criteria: dict[str, str] = {}
    weights: dict[str, float] = {}


class NewTestbed(Body):
    """`replace` allows a new definition, which keeps the earlier weights and pins."""

    testbed: Testbed
    replace: bool = False


class NewPin(Body):
    asset_class: str
    id: str
    reason: str


@router.get("", response_model=Page[Testbed])
def list_testbeds(cat: AsReader, window: Paged) -> Any:
    """Every testbed, in order of id."""
    return window.of(cat._store.testbeds())


@router.post("")
def add_testbed(cat: AsCurator, given: NewTestbed) -> Testbed:
    """Define a testbed. For curators."""
    return cat.add_testbed(given.testbed, replace=given.replace)


@router.get("/{testbed}")
def get_testbed(cat: AsReader, testbed: TestbedId) -> Testbed:
    """A testbed with its current criteria, weights and pins."""
    return cat.testbed(testbed)


@router.patch("/{testbed}")
def weigh_criteria(cat: AsCurator, testbed: TestbedId, choices: Choices) -> Testbed:
    """Add criteria and set weights. For curators."""
    return cat._store.choose(testbed, cat.author, **choices.model_dump())


@router.post("/{testbed}/pins")
def pin(cat: AsCurator, testbed: TestbedId, choice: NewPin) -> Pin:
    """Export this model for the class, whatever the ranking. For curators."""
    return cat.pin(testbed, **choice.model_dump())


@router.delete("/{testbed}/pins")
def unpin(cat: AsCurator, testbed: TestbedId, asset_class: str, id: str) -> None:
    """Let the ranking choose again. For curators."""
    cat.unpin(testbed, asset_class, id)


@router.get("/{testbed}/ranking", response_model=Page[Ranked])
def rank(
    cat: AsReader,
    testbed: TestbedId,
    window: Paged,
    hazard: str | None = None,
    asset_class: str | None = None,
    kind: str | None = None,
    method: str = "sum",
    variants: bool = False,
    whole_library: bool = False,
    by: str = "relevance",
) -> Any:
    """The candidates for each class and hazard, best first, with each level and its reason.

    Stated choices come first, then the models that fit best. `by=score` orders by score alone.
    """
    rows = ranked_rows(
        cat._store,
        cat.testbed(testbed),
        hazard=hazard,
        asset_class=asset_class,
        kinds=[kind] if kind else None,
        method=method,
        variants=variants,
        whole_library=whole_library,
        by=by,
    )
    page = window.of(rows)
    return page | {"items": [row.to_dict() for row in page["items"]]}
