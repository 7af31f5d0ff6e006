"""The review queue, and the forms that decide."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Request, Response
from fastapi.responses import RedirectResponse

from catalog.errors import ConflictError, InvalidInputError, NotFoundError
from catalog.vocabulary import Status
from fragilis.api import Catalog
from fragilis.operations.reviewing import queue_row
from fragilis.service.pages.rendering import PageNumber, leaf, link, render
from fragilis.service.pages.sessions import sessions_of
from fragilis.service.pages.visitors import ContributorsForm, CuratorsForm, Reading, Text
from fragilis.service.problems import status_of
from fragilis.service.routes.review import Decision, decide

router = APIRouter(prefix="/review")

_NAMED = 5


def _decision(
    id: Annotated[list[str], Form(default_factory=list)],
    comment: Text = "",
    override: Text = "",
    successor: Text = "",
) -> Decision:
    comment, override = (text.replace("\r\n", "\n").strip() for text in (comment, override))
    return Decision(ids=id, comment=comment, override=override, successor=successor.strip() or None)


Sent = Annotated[Decision, Depends(_decision)]


@router.get("")
def queue_page(
    request: Request, cat: Reading, drafts: bool = False, page: PageNumber = 1
) -> Response:
    waiting = [item for item in cat._store.pending() if drafts or item.model.status == "submitted"]
    found = leaf(waiting, page, 50)
    rows = [queue_row(item) for item in found.rows]
    return render(request, "queue.html", found=found, rows=rows, drafts=drafts)


@router.post("/submit")
def submit_form(request: Request, cat: ContributorsForm, decision: Sent) -> Response:
    return _decide(request, cat, decision, "submitted")


@router.post("/publish")
def publish_form(request: Request, cat: CuratorsForm, decision: Sent) -> Response:
    return _decide(request, cat, decision, "published")


@router.post("/reject")
def reject_form(request: Request, cat: CuratorsForm, decision: Sent) -> Response:
    return _decide(request, cat, decision, "rejected")


@router.post("/deprecate")
def deprecate_form(request: Request, cat: CuratorsForm, decision: Sent) -> Response:
    return _decide(request, cat, decision, "deprecated")


def _decide(request: Request, cat: Catalog, decision: Decision, status: Status) -> Response:
    """Go on to the outcome, or show the form again with the cause and all that was typed."""
    if not decision.ids or not all("@" in ref for ref in decision.ids):
        # A bare id could come to mean a version that the curator has not read.
        raise InvalidInputError("Nothing was changed. Go back, and tick at least one version.")
    try:
        refs = [model.ref for model in decide(cat, decision, status)]
    except (InvalidInputError, NotFoundError, ConflictError) as error:
        values = {"error": str(error), "decision": decision, "outcome": status}
        return render(request, "decision.html", status_of(error), **values)
    if session := sessions_of(request).find(request):
        more = f" and {len(refs) - _NAMED} more" if len(refs) > _NAMED else ""
        session.notice = f"{status.capitalize()}: {', '.join(refs[:_NAMED])}{more}."
    return RedirectResponse(link(f"/models/{refs[0]}" if len(refs) == 1 else "/review"), 303)
