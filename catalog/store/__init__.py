"""The catalogue file: SQLModel tables in DuckDB."""

from catalog.store.file import FileStore
from catalog.store.interface import Store
from catalog.store.search import SUMMARY, Search
from catalog.store.versions import Saved

__all__ = ["SUMMARY", "FileStore", "Saved", "Search", "Store"]
