"""Which of a file's numbers are times, and which are accelerations."""

import re
from dataclasses import dataclass

import numpy as np

from catalog.errors import FileFormatError
from catalog.files.unit_rows import row_units, with_units
from derivation.motions.records.numbers import Listing, NotARecordError
from derivation.motions.records.record import Array
from derivation.motions.records.scale import UNIT, label_scale

_TIME = re.compile(r"(time|t)(?![a-z])", re.I)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|millisec(onds?)?)(?![a-z])", re.I)
_UNIT_CELL = re.compile(rf"[(\[]?({UNIT}|m?s(ec)?|(c?m|mm|in)(/s(ec)?)?|-)[)\]]?", re.I)
_OTHER_QUANTITY = re.compile(
    r"(?<![a-z])(vel(ocity)?|dis(p|pl|placement)?)(?![a-z])|[(\[_](c?m|mm|in)(/s(ec)?)?[)\]]?$",
    re.I,
)


@dataclass(frozen=True)
class Columns:
    """Series of accelerations by their label ("" if there is none), and any time step."""

    series: dict[str, Array]
    time_step_s: float | None = None
    wrapped: bool = False
    """Whether the one series ran along the rows."""


def arrange(listing: Listing, count: int | None, column: int | None, wrapped: bool) -> Columns:
    """Read rows as one series wrapped over lines, or as columns. `count` is the header's."""
    rows = listing.rows
    width = len(rows[0])
    short_end = len(rows[-1]) < width
    total = sum(map(len, rows))
    timed = width > 1 and _rises(np.array([row[0] for row in rows]))
    counted = count is not None and abs(total - count) < abs(len(rows) - count)
    evident = counted or (width > 3 and short_end and not timed and column is None)
    if evident or (wrapped and not (timed and len(rows) > 5)):
        _check_width(listing, rows[:-1], width)
        series = np.concatenate(rows)
        if np.isnan(series[: len(_unpadded(series))]).any():
            raise FileFormatError("its last rows have a gap. Mend it, or fetch the file again.")
        return Columns({"": _unpadded(series)}, wrapped=width > 1)
    _check_width(listing, rows, width)
    table = np.array(rows).T
    labels = _labels(listing.header, width)
    if width > 1 and re.match(r"(periods?|freq|frequency)(?![a-z])", labels[0], re.I):
        raise NotARecordError(f"its first column is {labels[0]!r}, so it is a spectrum.")
    if width == 1 and _rises(table[0]):
        raise NotARecordError("its values only rise, so it is a time axis and not a record.")
    axis = 0 if timed or (width > 1 and _TIME.match(labels[0])) else None
    if axis is None and width > 1 and _TIME.match(labels[-1]) and _rises(table[-1]):
        axis = width - 1
    step = None if axis is None else time_step(_unpadded(table[axis]))
    if step and _MILLISECONDS.search(labels[axis or 0]):
        step /= 1000
    chosen = _choose(labels, axis, column)
    return Columns({labels[index]: _unpadded(table[index]) for index in chosen}, step)


def _unpadded(values: Array) -> Array:
    return values[~np.isnan(values)]


def time_step(times: Array) -> float:
    """The step of a time axis whose values may have been rounded in print."""
    step = float(times[-1] - times[0]) / max(times.size - 1, 1)
    drift = np.abs(times - times[0] - step * np.arange(times.size))
    if not step > 0 or drift.max() > 0.3 * step:
        worst = int(np.argmax(np.abs(np.diff(times) - step))) if times.size > 1 else 0
        raise FileFormatError(
            f"its times are not equally spaced (see {times[worst]:g} s). "
            "Restore the missing rows, or resample the record."
        )
    return float(f"{step:.7g}")


def _rises(values: Array) -> bool:
    """Nearly always, so that a time axis with a fault is reported and not taken for motion."""
    values = _unpadded(values)
    return values.size > 2 and bool(np.mean(np.diff(values) > 0) > 0.95)


def _check_width(listing: Listing, rows: list[list[float]], width: int) -> None:
    for line, row in zip(listing.lines, rows, strict=False):
        if len(row) != width:
            raise FileFormatError(
                f"line {line} has {len(row)} numbers, but line {listing.lines[0]} has {width}. "
                "Mend it, or fetch the file again."
            )


def _labels(header: list[str], width: int) -> list[str]:
    """The names in the last line, or in the one before it if the last is a row of units."""
    names, last = (_split(line, width) for line in ["", "", *header][-2:])
    if last and all(map(_UNIT_CELL.fullmatch, last)):
        names = names or [f"column {at + 1}" for at in range(width)]
        last = [f"{name} ({unit.strip('()[]')})" for name, unit in zip(names, last, strict=True)]
    elif names:
        cells = re.split(r" *[,;\t] *", header[-1])
        if len(cells) == width - 1 and _TIME.match(names[0]):
            cells.insert(0, "")  # the tab after an empty cell has been stripped
        if len(cells) == width and (units := row_units(cells, [["0"] * width], spaced=False)):
            last = with_units(names, units)
    return last if len(set(last)) == width else [""] * width


def _split(line: str, width: int) -> list[str]:
    for separator in (
        r"\s*[,;\t]\s*",
        r"\s*[;\t]\s*",
        r',(?=")|(?<="),',
        r"\s+(?![\s(\[])",
        r"(?<=[)\]])\s+",
    ):
        labels = [
            cell.strip('" ') for cell in re.split(separator, line.lstrip("#% ").rstrip(",; "))
        ]
        if len(labels) == width and all(labels):
            return labels
    return []


def _choose(labels: list[str], axis: int | None, column: int | None) -> list[int]:
    candidates = [index for index in range(len(labels)) if index != axis]
    if column is not None:
        if column - 1 not in candidates:
            raise FileFormatError(
                f"column {column} holds no accelerations. Choose from "
                f"{candidates[0] + 1} to {candidates[-1] + 1}."
            )
        if _OTHER_QUANTITY.search(label := labels[column - 1]):
            raise FileFormatError(f"column {column} is {label!r}, no acceleration. Choose another.")
        return [column - 1]
    candidates = [index for index in candidates if not _OTHER_QUANTITY.search(labels[index])]
    if not candidates:
        raise NotARecordError(f"none of its columns ({', '.join(labels)}) is an acceleration.")
    # Free text can have as many words as there are columns, so labels need a time or a unit.
    labelled = _TIME.match(labels[axis or 0]) or all(
        label_scale(labels[index]) for index in candidates
    )
    if len(candidates) > 1 and not labelled:
        raise FileFormatError(
            f"it has {len(labels)} columns and does not say what they are. Give `column` "
            "(--column), counting from 1, or `wrapped` (--wrapped) if one series runs along rows."
        )
    return candidates
