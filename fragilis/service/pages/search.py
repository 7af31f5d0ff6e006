"""Finding models."""

from fastapi import APIRouter, Request, Response

from catalog.errors import InvalidInputError, NotFoundError
from catalog.store import Search
from catalog.store.connection import session
from catalog.store.search import terms
from catalog.vocabulary import KINDS, METHODS, STATUSES
from fragilis.operations.browsing import search_rows
from fragilis.service.pages.rendering import PageNumber, leaf, render
from fragilis.service.pages.visitors import Reading

router = APIRouter()

_CONDITIONS = ("text", "hazard", "kind", "taxonomy", "im", "method", "asset_type", "status")


@router.get("/")
def search_page(
    request: Request, cat: Reading, testbed: str = "", page: PageNumber = 1
) -> Response:
    given = {name: request.query_params.get(name, "").strip() or None for name in _CONDITIONS}
    try:
        rows, error = search_rows(cat._store, Search.from_dict(given), testbed, None), ""
    except (InvalidInputError, NotFoundError) as refusal:
        rows, error = [], str(refusal)
    with session(cat.path) as opened:
        choices = {name: terms(opened, name) for name in ("hazard", "asset_type")}
    return render(
        request,
        "search.html",
        422 if error else 200,
        error=error,
        found=leaf(sorted(rows, key=lambda row: not row["has_curve"]), page),
        choices=choices | {"kind": KINDS, "method": METHODS, "status": STATUSES},
        testbeds=[area.id for area in cat._store.testbeds()],
    )
