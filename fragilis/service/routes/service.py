"""The service itself: its health, its caller, and backups."""

import tempfile
from pathlib import Path
from typing import Literal

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse, Response
from pydantic import BaseModel
from starlette.background import BackgroundTask

from catalog.store.connection import session
from catalog.store.rows import query
from catalog.version import __version__
from fragilis.service.access import AsCurator, AsReader, Caller, SignedIn

router = APIRouter(tags=["service"])

_BINARY = "application/octet-stream"


class Health(BaseModel):
    status: Literal["ok"] = "ok"
    version: str = __version__


@router.get("/health")
def health(request: Request) -> Health:
    """Answers once the catalogue file has been read. It never needs a token."""
    with session(request.app.state.gate.path) as opened:
        query(opened, "SELECT count(*) FROM model_version")
    return Health()


@router.get("/me")
def me(cat: AsReader, caller: SignedIn) -> Caller:
    """The token's holder and role."""
    return caller


@router.get("/backup", response_class=Response, responses={200: {"content": {_BINARY: {}}}})
def backup(cat: AsCurator) -> Response:
    """A consistent copy of the catalogue file. For curators."""
    folder = tempfile.TemporaryDirectory(prefix="fragilis-")
    copy = cat.backup(Path(folder.name) / "catalog.duckdb")
    tidy = BackgroundTask(folder.cleanup)
    return FileResponse(copy, media_type=_BINARY, filename=copy.name, background=tidy)
