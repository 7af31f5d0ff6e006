"""The review queue, and the decisions on it. Each decision covers all its ids or none."""

from typing import Any

from fastapi import APIRouter

from catalog.model import Model
from catalog.store.review import Pending
from catalog.vocabulary import Status
from fragilis._frames import records
from fragilis.api import Catalog
from fragilis.operations.curating import awaiting
from fragilis.service.access import AsContributor, AsCurator, AsReader
from fragilis.service.paging import Page, Paged
from fragilis.service.problems import collected_warnings
from fragilis.service.shapes import Body, Submission

router = APIRouter(prefix="/review", tags=["review"])


class Decision(Body):
    """`comment` is required to reject or deprecate. `override` is a reason to pass the checks."""

    ids: list[str]
    comment: str = ""
    override: str = ""
    successor: str | None = None


@router.get("/queue", response_model=Page[Submission])
def review_queue(cat: AsReader, window: Paged, drafts: bool = False) -> Any:
    """The submissions, oldest first, with what the checks find in each."""
    return window.of(records(cat.queue(drafts=drafts)))


@router.get("/pending", response_model=Page[Pending])
def pending_versions(cat: AsReader, window: Paged) -> Any:
    """Every draft and submission as a whole model."""
    return window.of(cat._store.pending())


@router.post("/submit")
def submit(cat: AsContributor, decision: Decision) -> list[Model]:
    """Put drafts in the queue. For contributors."""
    return decide(cat, decision, "submitted")


@router.post("/publish")
def publish(cat: AsCurator, decision: Decision) -> list[Model]:
    """Publish versions, if they pass the checks, with the ratings that wait. For curators."""
    return decide(cat, decision, "published")


@router.post("/reject")
def reject(cat: AsCurator, decision: Decision) -> list[Model]:
    """Reject drafts or submissions. For curators."""
    return decide(cat, decision, "rejected")


@router.post("/deprecate")
def deprecate(cat: AsCurator, decision: Decision) -> list[Model]:
    """Take published models out of searches, rankings and exports. For curators."""
    return decide(cat, decision, "deprecated")


def decide(cat: Catalog, decision: Decision, status: Status) -> list[Model]:
    """Give the versions this status, if the caller may."""
    refs = decision.ids if status == "deprecated" else awaiting(cat._store, decision.ids)
    options: dict[str, Any] = decision.model_dump(exclude={"ids"})
    with collected_warnings():
        return cat._store.review(refs, status, cat.author, **options)
