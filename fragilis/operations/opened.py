"""All that an operation knows of a `Catalog`."""

from typing import Protocol

from catalog.store import Store


class Opened(Protocol):
    """A store, and who signs the changes to it."""

    _store: Store
    author: str
