"""Putting the service together."""

from pathlib import Path

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from catalog.store import FileStore
from catalog.version import __version__
from fragilis.remote.client import API
from fragilis.service.access import Gate
from fragilis.service.limits import Limits
from fragilis.service.pages import add_pages, error_page
from fragilis.service.problems import PROBLEMS, handle_errors
from fragilis.service.routes import ROUTERS
from fragilis.service.settings import Settings
from fragilis.service.strictness import refuse_stray_parameters

DOCS = "/api/docs"

_DESCRIPTION = """Fragility, vulnerability and consequence models: search, evaluate, rank, review
and export. Every write needs a token. Lists are paged by `limit` and `offset`."""


def create_app(path: Path, settings: Settings | None = None) -> FastAPI:
    """The service for a catalogue file, which is open only while a request uses it.

    Pages take callers and their catalogue from `app.state.gate`, as the API does.
    """
    settings = settings or Settings()
    app = FastAPIOffline(
        title="Fragilis",
        version=__version__,
        description=_DESCRIPTION,
        openapi_url=f"{API}/openapi.json",
        docs_url=DOCS,
        redoc_url=None,
        static_url="/api/static",
        swagger_ui_oauth2_redirect_url=f"{DOCS}/redirect",
        swagger_ui_parameters={"validatorUrl": None},
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.gate = Gate(FileStore(path).path, settings)
    app.state.docs = DOCS
    app.add_middleware(Limits, settings=settings)
    handle_errors(app, error_page)
    for router in ROUTERS:
        strict = [Depends(refuse_stray_parameters)]
        app.include_router(router, prefix=API, responses=PROBLEMS, dependencies=strict)
    add_pages(app)
    return app
