"""The files of a library, each fixed by its repository's commit and its SHA-256."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from catalog.errors import DownloadError

MIRROR_VARIABLE = "FRAGILIS_MIRROR"


class AbsentError(DownloadError):
    """The host or mirror answers that it has no such file."""


@dataclass(frozen=True)
class PinnedFile:
    """`origin` is `OWNER/REPOSITORY/COMMIT`, and `part` the country, if it belongs to one."""

    origin: str
    path: str
    size: int
    sha256: str
    part: str = ""

    @property
    def address(self) -> str:
        """Its place below the host, a mirror and the cache alike."""
        return f"{self.origin}/{self.path}"

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


@cache
def pinned_files(library: str, origin: str) -> tuple[PinnedFile, ...]:
    """The rows of `pinned/LIBRARY.csv`."""
    table = Path(__file__).with_name("pinned") / f"{library}.csv"
    return tuple(
        PinnedFile(origin, row["path"], int(row["bytes"]), row["sha256"], row.get("part", ""))
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    )
