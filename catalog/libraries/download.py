"""Bringing pinned files into the cache. A file gets there only whole, and with its hash."""

import logging
import os
import sys
from collections.abc import Callable, Container, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from threading import Event

from catalog.cache import CACHE_VARIABLE, downloads_folder
from catalog.errors import DownloadError
from catalog.libraries.pins import MIRROR_VARIABLE, AbsentError, PinnedFile

HOST = "https://raw.githubusercontent.com"

# Few enough to be polite. ESRM20 has over 500 small files, each a round trip.
_AT_ONCE = 4

Copier = Callable[[PinnedFile, Path], None]


def fetch(
    title: str, files: Sequence[PinnedFile], optional: Container[PinnedFile] = (), failure: str = ""
) -> dict[PinnedFile, Path]:
    """Each file's path in the cache. An `optional` one that a mirror lacks is left out.

    `failure` opens the error, for files that are fetched for something other than an import.
    """
    stop = Event()
    failures: list[DownloadError] = []

    def one(file: PinnedFile) -> Path | None:
        try:
            return None if stop.is_set() else _retrieve(file, copy)
        except DownloadError as error:
            if not (isinstance(error, AbsentError) and file in optional and _mirror()):
                failures.append(error)
                stop.set()
            return None

    with _quiet_pooch(), _copier(title, files, stop) as copy, ThreadPoolExecutor(_AT_ONCE) as pool:
        try:
            paths = list(pool.map(one, files))
        finally:
            stop.set()  # After Ctrl-C, no thread goes on waiting for the host.
    if failures:
        raise DownloadError(f"{failure or f'{title} was not imported.'} {failures[0]}")
    return {file: path for file, path in zip(files, paths, strict=True) if path}


def may_be_had(file: PinnedFile) -> bool:
    """False if the mirror is a folder without the file. No server is asked."""
    folder = _mirror_folder()
    return folder is None or (folder / file.address).is_file() or is_cached(file)


def is_cached(file: PinnedFile) -> bool:
    return _cached(file).is_file()


def _mirror() -> str:
    return os.environ.get(MIRROR_VARIABLE, "").strip()


def _mirror_folder() -> Path | None:
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    if (mirror := _mirror()).lower().startswith("file://"):
        return Path(url2pathname(urlsplit(mirror).path))
    return Path(mirror).expanduser() if mirror and "://" not in mirror else None


def _cached(file: PinnedFile) -> Path:
    return downloads_folder() / file.address


def _retrieve(file: PinnedFile, copy: Copier) -> Path:
    import pooch

    path = _cached(file)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        pooch.retrieve(
            file.address,
            f"sha256:{file.sha256}",
            path.name,
            path.parent,
            downloader=lambda _, scratch, __: copy(file, Path(scratch)),
        )
    except ValueError:
        where = f"the mirror that {MIRROR_VARIABLE} names" if _mirror() else HOST
        raise DownloadError(
            f"{file.path} from {where} is not the file that Fragilis pins: its SHA-256 differs "
            f"from {file.sha256}. It was not kept. Use an unchanged copy of {file.origin}."
        ) from None
    except OSError as error:
        raise DownloadError(
            f"Cannot keep {path} ({error.strerror}). Set {CACHE_VARIABLE} to a folder that you "
            "can write to."
        ) from None
    return path


@contextmanager
def _copier(title: str, files: Sequence[PinnedFile], stop: Event) -> Iterator[Copier]:
    if folder := _mirror_folder():
        yield partial(_copy_from, folder)
        return
    from tqdm import tqdm

    from catalog.libraries.host import Host

    missing = sum(file.size for file in files if not is_cached(file))
    with (
        tqdm(
            desc=f"Downloading {title}",
            total=missing,
            unit="B",
            unit_scale=True,
            disable=not missing,
            mininterval=0.1 if sys.stderr.isatty() else 10,  # A log keeps every redrawing.
        ) as bar,
        closing(Host(_mirror() or HOST, bar, stop)) as host,
    ):
        yield host.copy


def _copy_from(folder: Path, file: PinnedFile, target: Path) -> None:
    if not folder.is_dir():
        raise DownloadError(f"{MIRROR_VARIABLE} names {folder}, which is no folder and no URL.")
    try:
        with (folder / file.address).open("rb") as stream:
            content = stream.read(file.size + 1)
    except FileNotFoundError:
        raise AbsentError(
            f"The mirror {folder} has no {file.address}. Add it, or unset {MIRROR_VARIABLE} to "
            f"download from {HOST}."
        ) from None
    except OSError as error:
        raise DownloadError(f"Cannot read {folder / file.address}: {error.strerror}.") from None
    target.write_bytes(content)


@contextmanager
def _quiet_pooch() -> Iterator[None]:
    """It would log a line for each file."""
    import pooch

    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)
