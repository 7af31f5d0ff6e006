"""Exports for risk engines, and the releases that freeze them."""

import io
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from catalog.store.releases import Release
from catalog.vocabulary import slug
from fragilis.api import Catalog
from fragilis.service.access import AsCurator, AsReader
from fragilis.service.paging import Page, Paged
from fragilis.service.problems import collected_warnings
from fragilis.service.shapes import Body

router = APIRouter(tags=["exports"])

_ZIP = "application/zip"


class Wanted(Body):
    """Options of `Catalog.export`. Files, libraries and relations between measures need Python."""

    format: str = Field(examples=["openquake"])
    testbed: str | None = None
    release: str | None = None
    id: list[str] = []
    hazard: str | None = None
    method: str = "sum"
    whole_library: bool = False
    by: str = "relevance"
    with_loss: list[str] = []
    strict: bool = False
    im: str | None = None
    unit: str | None = None
    period: float | None = None
    gmice: str | None = None
    scale: str | None = None
    crossings: Literal["raise", "lower"] | None = None
    lognormal: bool = False
    consequence: str | None = None
    loss: str | None = None
    allow_missing_states: bool = False
    zero_is_dry: bool = False
    publisher: str | None = None
    licence: str | None = None

    def options(self) -> dict[str, Any]:
        return {"ids": self.id, **self.model_dump(exclude={"id"})}


class NewRelease(Body):
    name: str
    testbed: str
    comment: str = ""
    hazard: str | None = None
    method: str = "sum"
    whole_library: bool = False


@router.get("/export", response_class=Response, responses={200: {"content": {_ZIP: {}}}})
def export(cat: AsReader, wanted: Annotated[Wanted, Query()]) -> Response:
    """A testbed's selection, a release or models by id, as a ZIP file with a manifest.json."""
    archive = zipped_export(cat, **wanted.options())
    name = slug(f"{wanted.release or wanted.testbed or 'models'} {wanted.format}")
    headers = {"Content-Disposition": f'attachment; filename="{name}.zip"'}
    return Response(archive, media_type=_ZIP, headers=headers)


@router.get("/releases", response_model=Page[Release])
def list_releases(cat: AsReader, window: Paged) -> Any:
    """Every release, oldest first."""
    return window.of(cat._store.releases())


@router.post("/releases", response_model=Release)
def make_release(cat: AsCurator, wanted: NewRelease) -> Any:
    """Freeze a testbed's selection under a name. For curators."""
    return cat.release(**wanted.model_dump())


@router.get("/releases/{name}", response_model=dict[str, Any])
def release_snapshot(cat: AsReader, name: str) -> Response:
    """The frozen ranking and models that a release's exports are made from."""
    return Response(cat._store.snapshot(name), media_type="application/json")


def zipped_export(cat: Catalog, **options: Any) -> bytes:
    """The files of `cat.export`, undated, so that the same set gives the same archive."""
    buffer = io.BytesIO()
    with scratch_export() as folder, zipfile.ZipFile(buffer, "w") as archive:
        cat.export(out=folder, **options)
        for file in sorted(path for path in Path(folder).rglob("*") if path.is_file()):
            entry = zipfile.ZipInfo(file.relative_to(folder).as_posix())
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@contextmanager
def scratch_export() -> Iterator[str]:
    """A folder for an export that is made on a visitor's behalf."""
    from fragilis.exporting.refitting import without_own_files

    scratch = tempfile.TemporaryDirectory(prefix="fragilis-")
    with scratch as folder, collected_warnings(), without_own_files():
        yield folder
