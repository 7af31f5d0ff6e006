"""The 200 records with which ESRM20 was derived, downloaded when they are first asked for.

They are as published: in g, and already scaled. Some are one recording at several scales.
"""

import re
import warnings
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from catalog.errors import DownloadError, FragilisWarning
from derivation.motions.records import p695
from derivation.motions.records.record import Record

if TYPE_CHECKING:
    from catalog.libraries.pins import PinnedFile

NAME, COUNT = "esrm20", 200
TERMS = (
    f"The record set {NAME} lies in the folder scripts of ESRM20's repository, which is under "
    "AGPL-3.0, not the curves' CC BY 4.0. Its records are already scaled, and state no origin, "
    "magnitude, distance or site."
)


def load_set() -> list[Record]:
    """In the string order of the files' names, which is that of ESRM20's tables of results."""
    from catalog.libraries.download import fetch

    files, first_time = _files(), bool(bytes_to_fetch())
    size = f"{len(files)} files, {sum(file.size for file in files) / 1e6:.0f} MB"
    failure = f"The record set {NAME} ({size}) could not be downloaded."
    try:
        paths = fetch(f"the record set {NAME}", files, failure=failure)
    except DownloadError as error:
        raise DownloadError(
            f"{error} Or use records that need no download: {', '.join(p695.SETS)} or your own."
        ) from None
    if first_time:
        warnings.warn(TERMS, FragilisWarning, stacklevel=2)
    return [_read(path) for path in paths.values()]


def bytes_to_fetch() -> int:
    """What `load_set` has yet to download."""
    from catalog.libraries.download import is_cached

    return sum(file.size for file in _files() if not is_cached(file))


def _files() -> "list[PinnedFile]":
    from catalog.libraries.esrm20 import ORIGIN
    from catalog.libraries.pins import pinned_files

    return sorted(pinned_files("esrm20-records", ORIGIN), key=lambda file: file.name)


def holds(record: Record) -> bool:
    """Whether it is one of the set, at any scale."""
    return bool(re.fullmatch(rf"{NAME}-\d+", record.name))


@cache
def _read(path: Path) -> Record:
    """The hash vouches for the layout: times at equal steps from zero, and accelerations."""
    start, following = np.loadtxt(path, delimiter=",", usecols=0, max_rows=2)
    number = path.stem.removeprefix("scaled_record_").rstrip("_")
    return Record(f"{NAME}-{number}", following - start, np.loadtxt(path, delimiter=",", usecols=1))
