"""The catalogue as users see it."""

import getpass
import os
from pathlib import Path
from typing import TYPE_CHECKING

from catalog.errors import InvalidInputError
from catalog.store import FileStore, Store
from catalog.vocabulary import Role
from fragilis.operations import (
    browsing,
    curating,
    exporting,
    importing,
    judging,
    keeping,
    lookup,
    querying,
    ranking,
    releasing,
    reviewing,
)

if TYPE_CHECKING:
    from fragilis.explorer import Explorer

CATALOG_VARIABLE = "FRAGILIS_CATALOG"
TOKEN_VARIABLE = "FRAGILIS_TOKEN"

Location = str | os.PathLike[str]


class Catalog:
    """Models, ratings, testbeds and runs. Get one from `fragilis.open`.

    It holds no lock between calls, so any number of notebooks and commands can share the file.
    """

    def __init__(self, store: Store, author: str | None = None) -> None:
        self._store = store
        self.author = author or os.environ.get("FRAGILIS_AUTHOR") or _login()

    @property
    def path(self) -> Path:
        """The catalogue file. A service has only a `location`."""
        return self._store.path

    @property
    def location(self) -> str:
        """The file's path or the service's address, as `fragilis.open` takes it."""
        return self._store.location

    @property
    def role(self) -> Role:
        """What you may do: reader, contributor or curator. With a file you are the curator."""
        return self._store.role

    get = lookup.get
    search = browsing.search
    plot = browsing.plot
    check = browsing.check
    history = browsing.history
    runs = browsing.runs
    get_run = browsing.get_run
    sql = querying.sql

    testbeds = judging.testbeds
    testbed = judging.testbed
    add_testbed = judging.add_testbed
    set_weights = judging.set_weights
    add_criterion = judging.add_criterion
    rate = judging.rate
    unrate = judging.unrate
    ratings = judging.ratings
    pin = judging.pin
    unpin = judging.unpin
    rank = ranking.rank
    stability = ranking.stability

    draft = curating.draft
    submit = curating.submit
    publish = curating.publish
    reject = curating.reject
    deprecate = curating.deprecate
    queue = reviewing.queue
    diff = reviewing.diff
    import_files = importing.import_files
    libraries = importing.libraries
    import_library = importing.import_library

    export = exporting.export
    release = releasing.release
    releases = releasing.releases

    backup = keeping.backup
    restore = keeping.restore
    create_token = keeping.create_token
    tokens = keeping.tokens
    revoke_token = keeping.revoke_token

    def explore(
        self,
        testbed: str | None = None,
        *,
        hazard: str | None = None,
        asset_class: str | None = None,
    ) -> "Explorer":
        """A notebook widget to move weights, watch the ranking and its curves, pin and export.

        The arguments say where it starts. Only Save weights, Pin and Unpin change the catalogue.
        """
        from fragilis.explorer import Explorer

        return Explorer(self, testbed, hazard, asset_class)

    def __repr__(self) -> str:
        return f"fragilis.open({self.location!r})"

    def _environment(self) -> dict[str, str]:
        """The variables with which `fragilis.open()` gives this catalogue in another process."""
        token = self._store.token
        return {CATALOG_VARIABLE: self.location} | ({TOKEN_VARIABLE: token} if token else {})


def open(
    location: Location | None = None,
    *,
    author: str | None = None,
    token: str | None = None,
) -> Catalog:
    """Open a catalogue file or a service's URL. A new file starts with the bundled literature.

    The default is $FRAGILIS_CATALOG, or else a file in the user's data directory. `author` is
    recorded with each change; the default is $FRAGILIS_AUTHOR, or else the login name.
    A service records the holder of `token` instead, which defaults to $FRAGILIS_TOKEN.
    """
    location = locate(location)
    if "://" not in location:
        return Catalog(FileStore(Path(location)), author)
    from fragilis.remote import RemoteStore

    store = RemoteStore(location, os.environ.get(TOKEN_VARIABLE) if token is None else token)
    return Catalog(store, store.holder or author)


def open_catalog(catalog: Catalog | Location | None = None) -> Catalog:
    """The catalogue that an argument gives: an open one, a location, or None for the default."""
    if catalog is None or isinstance(catalog, str | os.PathLike):
        return open(catalog)
    return catalog


def locate(location: Location | None) -> str:
    """The path or URL given, or else the default one."""
    return os.fspath(location or os.environ.get(CATALOG_VARIABLE) or _default_path())


def locate_file(location: Location | None) -> Path:
    """As `locate`, for work that only the file allows."""
    if "://" in (found := locate(location)):
        raise InvalidInputError(
            f"This needs a catalogue file, not {found}. Name it with --catalog."
        )
    return Path(found).expanduser().resolve()


def _default_path() -> Path:
    import platformdirs

    return platformdirs.user_data_path("fragilis", appauthor=False) / "catalog.duckdb"


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container may run under a user id that has no name.
        return "unknown"
