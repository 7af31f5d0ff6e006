"""Record sets: those that have a name, and the user's files and folders."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from catalog.errors import FileFormatError, NotFoundError
from derivation.motions.records import esrm20, p695
from derivation.motions.records.copies import leave_out
from derivation.motions.records.flatfile import describe
from derivation.motions.records.hints import Hints
from derivation.motions.records.numbers import NotARecordError
from derivation.motions.records.reader import read_file
from derivation.motions.records.record import Record
from derivation.motions.records.scale import unit_name

Source = str | PathLike[str]

SETS = (*p695.SETS, esrm20.NAME)

# A file with one of these extensions is meant as a record, so it is never passed over.
_RECORD_SUFFIXES = {".at2", ".acc"}
_PEER_TABLE = "_SearchResults.csv"
_COMPANION = re.compile(r"dts_.*|_SearchResults.*|Thumbs\.db|desktop\.ini|~\$.*", re.I)


def load_records(
    source: Source | Iterable[Source],
    *,
    unit: str | None = None,
    time_step_s: float | None = None,
    column: int | None = None,
    wrapped: bool = False,
    flatfile: Source | None = None,
    keep_all: bool = False,
    factor: float | None = None,
) -> list[Record]:
    """The records of "p695-farfield", "p695-nearfield", "p695", a file, a folder, or a list.

    "esrm20" names the 200 scaled records of ESRM20, which are downloaded once (86 MB).
    Vertical components and repeats of one record (unless `keep_all`), and files in a folder
    that are no accelerograms, are left out with a warning. A damaged record is an error. A
    `flatfile` gives magnitudes, distances and Vs30; PEER's _SearchResults.csv in a folder is
    read unasked. The other options are those of `read_record`. Each serves the files that need it.
    """
    sources = [source] if isinstance(source, str | PathLike) else list(source)
    hints = Hints(unit, time_step_s, column, wrapped, factor=factor)
    table = None if flatfile is None else Path(flatfile).expanduser()
    found = [item for each in sources for item in _load(each, hints, table)]
    hints.settle()
    names = Counter(record.name for _, record in found)
    records = [
        replace(record, name=f"{folder}/{record.name}") if names[record.name] > 1 else record
        for folder, record in found
    ]
    records = records if keep_all else _distinct_horizontals(records)
    if not records:
        raise NotFoundError(
            f"No horizontal record in {', '.join(map(str, sources)) or 'an empty list'}. "
            "Give AT2, ASC, K-NET or plain-text accelerograms."
        )
    return records if table is None else describe(records, table)


def _distinct_horizontals(records: list[Record]) -> list[Record]:
    leave_out("as vertical", [record.name for record in records if record.vertical])
    distinct: dict[str, Record] = {}
    horizontals = (record for record in records if not record.vertical)
    repeats = [r.name for r in horizontals if distinct.setdefault(r.sha256, r) is not r]
    leave_out("as repeats of other records", repeats)
    return list(distinct.values())


def _load(source: Source, hints: Hints, flatfile: Path | None) -> list[tuple[str, Record]]:
    """A source's records, each with the place that tells it from a namesake."""
    if isinstance(source, str) and source.lower() in SETS:
        return [(source, record) for record in _named(source.lower(), hints)]
    path = Path(source).expanduser()
    if source == "" or not path.exists():
        raise NotFoundError(
            f"No record file or folder {str(source)!r}. Give a path, or one of the sets: "
            f"{', '.join(SETS)}."
        )
    if not path.is_dir():
        return [(path.parent.as_posix(), record) for record in read_file(path, hints)]
    folders: dict[Path, list[Record]] = {}
    others, faults = [], []
    for file in _files(path):
        if flatfile and file.resolve() == flatfile.resolve():
            continue
        try:
            folders.setdefault(file.parent, []).extend(read_file(file, hints))
        except FileFormatError as error:
            if isinstance(error, NotARecordError) and file.suffix.lower() not in _RECORD_SUFFIXES:
                others.append(file.name)
            else:
                faults.append(str(error))
    if faults:
        more = [f"… and {len(faults) - 5} more files."] if len(faults) > 5 else []
        raise FileFormatError("\n".join(faults[:5] + more))
    leave_out("as no accelerograms", others)
    for folder, records in folders.items():
        if records and not flatfile and (folder / _PEER_TABLE).is_file():
            folders[folder] = describe(records, folder / _PEER_TABLE, required=False)
    return [
        (folder.as_posix(), record) for folder, records in folders.items() for record in records
    ]


def _named(name: str, hints: Hints) -> list[Record]:
    records = esrm20.load_set() if name == esrm20.NAME else p695.load_set(name)
    step = hints.time_step_s
    unfit = {
        "unit": hints.unit and unit_name(hints.unit) != "g",
        "time_step_s": step and not all(math.isclose(r.time_step_s, step) for r in records),
        "column": hints.column is not None,
        "wrapped": hints.wrapped,
        "factor": hints.factor not in (None, 1),
    }
    for option in (option for option, given in unfit.items() if given):
        hints.overrule(option, name, "its records are in g, each with its own time step")
    return records


def _files(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not _COMPANION.fullmatch(path.name)
        and not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    )
