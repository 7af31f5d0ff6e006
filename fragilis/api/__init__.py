"""The catalogue as users see it."""

import os
from pathlib import Path

from catalog.errors import InvalidInputError
from catalog.store import Store
from fragilis.api.exploring import Exploring
from fragilis.api.keeping import Keeping
from fragilis.api.querying import Querying
from fragilis.api.releasing import Releasing
from fragilis.api.reviewing import Reviewing

CATALOG_VARIABLE = "FRAGILIS_CATALOG"
TOKEN_VARIABLE = "FRAGILIS_TOKEN"


class Catalog(Releasing, Exploring, Reviewing, Keeping, Querying):
    """Models, ratings, testbeds and runs. Get one from `fragilis.open`.

    It holds no lock between calls, so any number of notebooks and commands can share the file.
    """

    def __repr__(self) -> str:
        return f"fragilis.open({self.location!r})"

    def _environment(self) -> dict[str, str]:
        """The variables with which `fragilis.open()` gives this catalogue in another process."""
        token = getattr(self._store, "token", None)
        return {CATALOG_VARIABLE: self.location} | ({TOKEN_VARIABLE: token} if token else {})


def open(
    location: str | os.PathLike[str] | None = None,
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
        return Catalog(Store(Path(location)), author)
    from fragilis.remote import RemoteStore

    store = RemoteStore(location, os.environ.get(TOKEN_VARIABLE) if token is None else token)
    return Catalog(store, store.holder or author)


def locate(location: str | os.PathLike[str] | None) -> str:
    """The path or URL given, or else the default one."""
    return os.fspath(location or os.environ.get(CATALOG_VARIABLE) or _default_path())


def locate_file(location: str | os.PathLike[str] | None) -> Path:
    """As `locate`, for work that only the file allows."""
    if "://" in (found := locate(location)):
        raise InvalidInputError(
            f"This needs a catalogue file, not {found}. Name it with --catalog."
        )
    return Path(found).expanduser().resolve()


def _default_path() -> Path:
    import platformdirs

    return platformdirs.user_data_path("fragilis", appauthor=False) / "catalog.duckdb"
