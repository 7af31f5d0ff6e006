"""What every part of `Catalog` shares."""

import getpass
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catalog.errors import FragilisWarning
from catalog.model import Model
from catalog.naming import stored_name
from catalog.store import Search, Store
from catalog.vocabulary import Role

if TYPE_CHECKING:
    from pandas import DataFrame


class Base:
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

    def get(self, id: str) -> Model:
        """The newest published version of a model, or with `id@3` a fixed one."""
        return self._with_caution(self._store.get([id])[0])

    def _with_caution(self, model: Model) -> Model:
        if model.status == "deprecated":
            event = [e for e in self._store.history(model.id) if e["version"] == model.version][-1]
            instead = f" Use {event['successor']} instead." if event["successor"] else ""
            message = f"{model.ref} is deprecated: {event['comment'].rstrip('.')}.{instead}"
            warnings.warn(message, FragilisWarning, stacklevel=3)
        return model

    def _models(self, given: Iterable[Model | str]) -> list[Model]:
        """The ids are looked up together, since opening the catalogue takes longer than that."""
        items = list(given)
        ids = [item for item in items if not isinstance(item, Model)]
        found = map(self._with_caution, self._store.get(ids) if ids else ())
        return [item if isinstance(item, Model) else next(found) for item in items]

    def _names(self, field: str) -> list[str]:
        """The hazards or the asset types that the catalogue holds."""
        if field == "hazard":
            return self._store.hazards()
        return sorted({row[field] for row in self._store.search(Search())})

    def _stored_name(self, field: str, text: str) -> str:
        """The hazard or asset type to store for what a user typed."""
        name, remark = stored_name(field, text, lambda: self._names(field))
        if remark:
            warnings.warn(remark[0].upper() + remark[1:], FragilisWarning, stacklevel=3)
        return name


def frame(rows: Sequence[Mapping[str, Any]], columns: Iterable[str]) -> "DataFrame":
    """A table that has its columns even when it has no rows."""
    from catalog.display.table import Table

    return Table(rows, columns=list(columns))


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container may run under a user id that has no name.
        return "unknown"
