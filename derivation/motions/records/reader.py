"""Reading one record file. The content decides the format, whatever the extension."""

import math
import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from catalog.errors import FileFormatError
from catalog.files.text import MEGABYTE, decode, read_bytes
from derivation.motions.records.amplitude import in_g
from derivation.motions.records.columns import Columns, arrange, time_step
from derivation.motions.records.header import Header, parse_header
from derivation.motions.records.hints import Hints
from derivation.motions.records.numbers import Listing, NotARecordError, split_listing
from derivation.motions.records.pairing import split_name
from derivation.motions.records.record import Record
from derivation.motions.records.sampling import possible_steps

_TEXT_SUFFIXES = {".at2", ".asc", ".acc", ".txt", ".dat", ".csv"}
_LONGEST_STEP_S = 0.1
_COUNT_TOLERANCE = 0.01


def read_record(
    path: str | PathLike[str],
    *,
    unit: str | None = None,
    time_step_s: float | None = None,
    time_file: str | PathLike[str] | None = None,
    column: int | None = None,
    wrapped: bool = False,
    factor: float | None = None,
) -> Record:
    """Read a PEER AT2, ESM or AFAD ASC, K-NET or KiK-net ASCII, or plain-text accelerogram.

    `unit` and `time_step_s` are needed only where the file does not state them, and `factor`
    where its numbers must be multiplied to give that unit. `time_file` holds the times or the
    step. Among several columns, `column` (from 1) picks the accelerations; `wrapped` says that
    one series runs along the rows. A unit or step that the file states wins, with a warning.
    """
    times = None if time_file is None else Path(time_file).expanduser()
    hints = Hints(unit, time_step_s, column, wrapped, times, factor)
    records = read_file(Path(path).expanduser(), hints)
    hints.settle()
    if len(records) > 1:
        raise FileFormatError(
            f"{path}: it holds {len(records)} records. Pick one with `column`, or use load_records."
        )
    return records[0]


def read_file(path: Path, hints: Hints) -> list[Record]:
    """Every accelerogram in a file: one, unless it has labelled columns of several."""
    text = _text(path)
    try:
        return _records(path, split_listing(text), hints)
    except FileFormatError as error:
        raise type(error)(f"{path}: {error}") from None


def _text(path: Path) -> str:
    data = read_bytes(path, max_bytes=100 * MEGABYTE)
    try:
        return decode(data, str(path))
    except FileFormatError as error:
        if path.suffix.lower() in _TEXT_SUFFIXES:
            raise
        raise NotARecordError(str(error)) from None


def _records(path: Path, listing: Listing, hints: Hints) -> list[Record]:
    header = parse_header(listing.header)
    columns = _columns(path, listing, header, hints)
    size = max(values.size for values in columns.series.values())
    _check_count(path, header.count, size, hints)
    if min(values.size for values in columns.series.values()) < 2:
        raise NotARecordError("it holds a single number, so it is not a record.")
    step = _time_step(path, header, columns.time_step_s, size, hints)
    if len(columns.series) > 1:
        header = replace(header, peak_g=None)
    records = []
    for label, values in columns.series.items():
        acceleration = in_g(path, values, label, header, hints)
        name = path.name
        if len(columns.series) > 1:
            name += " " + re.sub(r"\s*[(\[].*", "", label)
        labelled = split_name("_" + re.sub(r"\s*[(\[].*", "", label))[1]
        component = header.details.get("component") or labelled or split_name(name)[1]
        details: dict[str, Any] = {**header.details, "component": component}
        records.append(Record(name, step, acceleration, **details))
    return records


def _columns(path: Path, listing: Listing, header: Header, hints: Hints) -> Columns:
    width = len(listing.rows[0])
    known = header.knet or (path.suffix.lower() == ".at2" and width >= 5)
    columns = arrange(listing, header.count, hints.column, hints.wrapped or known)
    if hints.column is not None and columns.wrapped:
        hints.overrule("column", path, "one series runs along its rows, so it has no columns")
    elif hints.column is not None:
        hints.use("column")
    if hints.wrapped and columns.time_step_s:
        hints.overrule("wrapped", path, "it has a column of times, so no series runs along rows")
    elif hints.wrapped:
        hints.use("wrapped")
    return columns


def _time_step(path: Path, header: Header, axis: float | None, size: int, hints: Hints) -> float:
    if axis == 1:  # a column that counts the samples
        axis = None
    if axis and header.time_step_s and not math.isclose(axis, header.time_step_s, rel_tol=1e-3):
        raise FileFormatError(
            f"its header gives a time step of {header.time_step_s:g} s, but its times step by "
            f"{axis:g} s. Correct one of them."
        )
    stated = header.time_step_s or axis
    if hints.time_file or not stated:
        filed = _step_from_file(hints.time_file or _twin(path), size)
        stated = _agreed(path, stated, filed, "time_file", hints)
    step = _agreed(path, stated, hints.time_step_s, "time_step_s", hints)
    if not step:
        raise FileFormatError(
            "it does not state the time step. Give `time_step_s` (--time-step), in seconds."
        )
    for other in () if stated else possible_steps("\n".join(header.lines)):
        if other <= _LONGEST_STEP_S and not math.isclose(other, step, rel_tol=0.02):
            raise FileFormatError(
                f"its header names {1 / other:g} Hz, which is a time step of {other:g} s, not "
                f"{step:g} s. Correct `time_step_s` (--time-step), or add the line 'dt = {step:g}'."
            )
    if not 1e-6 <= step <= _LONGEST_STEP_S:
        raise FileFormatError(
            f"a time step of {step:g} s is no accelerogram's. Give it in seconds."
        )
    return step


def _agreed(
    path: Path, own: float | None, given: float | None, option: str, hints: Hints
) -> float | None:
    if own and given and not math.isclose(own, given, rel_tol=1e-3):
        hints.overrule(option, path, f"its own time step is {own:g} s, not {given:g} s")
    if given and not own:
        hints.use(option)
    return own or given


def _twin(path: Path) -> Path | None:
    """The file of times that the OpenQuake toolkit keeps for acc_N: dts_N, beside it or in dts/."""
    if not path.name.startswith("acc_"):
        return None
    name = "dts" + path.name.removeprefix("acc")
    places = (path.with_name(name), path.absolute().parent.parent / "dts" / name)
    return next((place for place in places if place.is_file()), None)


def _step_from_file(path: Path | None, size: int) -> float | None:
    if path is None:
        return None
    try:
        times = np.concatenate(split_listing(_text(path)).rows)
        times = times[~np.isnan(times)]
        if times.size not in (1, size):
            raise FileFormatError(f"it has {times.size} times for {size} accelerations.")
        return float(times[0]) if times.size == 1 else time_step(times)
    except FileFormatError as error:
        raise FileFormatError(f"in its file of times, {path.name}, {error}") from None


def _check_count(path: Path, stated: int | None, found: int, hints: Hints) -> None:
    if stated is not None and stated != found:
        message = f"its header announces {stated} values, but it holds {found}."
        if abs(found - stated) > _COUNT_TOLERANCE * stated:
            raise FileFormatError(f"{message} Fetch the file again, or correct the count.")
        hints.doubt(path, f"{message} All {found} are used.")
