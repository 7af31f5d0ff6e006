"""Choosing an export, reading what it would hold, and downloading it."""

from collections.abc import Mapping
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import model_validator

from catalog.errors import CatalogError, FragilisError
from fragilis.api import Catalog
from fragilis.service.pages.rendering import HEADERS, render
from fragilis.service.pages.visitors import Reading
from fragilis.service.problems import status_of
from fragilis.service.routes.exports import Wanted, export, scratch_export

router = APIRouter()


class ExportForm(Wanted):
    """Without a `format`, only the form is shown."""

    format: str = ""
    download: bool = False

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: dict[str, Any]) -> dict[str, Any]:
        losses = [loss for loss in given.get("with_loss", ()) if loss]
        return {name: value for name, value in given.items() if value != ""} | {"with_loss": losses}


@router.get("/export")
def export_page(request: Request, cat: Reading, form: Annotated[ExportForm, Query()]) -> Response:
    from catalog.harmonise.gmice import EQUATIONS
    from fragilis.exporting import FORMATS
    from fragilis.exporting.summary import summary
    from scoring.methods import METHODS
    from scoring.ranking import ORDERS

    wanted = Wanted(**form.model_dump(exclude={"download"}))
    manifest, status, error = None, 200, ""
    try:
        if form.download:
            response = export(cat, wanted)
            response.headers.update(HEADERS)
            return response
        manifest = _preview(cat, wanted) if form.format else None
    except CatalogError:
        raise
    except FragilisError as refusal:
        status, error = status_of(refusal), str(refusal)
    return render(
        request,
        "export.html",
        status,
        error=error,
        form=form,
        manifest=manifest,
        tables=summary(manifest) if manifest else {},
        formats=list(FORMATS),
        methods=list(METHODS),
        orders=ORDERS,
        equations=list(EQUATIONS),
        hazards=cat._store.hazards(),
    )


def _preview(cat: Catalog, wanted: Wanted) -> Mapping[str, Any]:
    """The export is really made, since a format may have to pass a model over."""
    with scratch_export() as folder:
        return cat.export(out=folder, **wanted.options())
