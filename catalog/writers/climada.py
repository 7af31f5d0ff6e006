"""CLIMADA's impact functions, as workbooks for `ImpactFuncSet.from_excel`.

An impact calculation has one exposed value and one intensity for each peril, so other losses,
other parts of the value and other measures go into workbooks of their own.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from catalog.curves import AffectedShare
from catalog.errors import ConversionError, UnitError
from catalog.measures import STANDARD_UNITS, IntensityMeasure, unit_factor
from catalog.model import Model
from catalog.native import as_read, cells_of
from catalog.vocabulary import REPAIR_COST, WHOLE, slug
from catalog.writers.entries import Entry, Placed, Written, distinct, left_behind, single_measure
from catalog.writers.points import Points, tabulate
from catalog.writers.weights import write_mapping
from catalog.writers.workbook import Sheet, xlsx_bytes

# CLIMADA has no code for tsunami: its TS is storm surge.
_PERILS = {"earthquake": "EQ", "flood": "RF", "wind": "WS", "landslide": "LS"}
_COLUMNS: dict[str, type] = {"impact_fun_id": int, "intensity": float, "mdd": float, "paa": float}
_COLUMNS |= {"name": str, "intensity_unit": str, "peril_id": str}
_MAPPING = ("class", "hazard", "loss", "file", "peril_id", "impact_fun_id")


_Key = tuple[str, float | str]


@dataclass
class _Book:
    """By peril, the `hazards` that it takes, and the `ids` and `files` of imported functions."""

    loss: str
    part: str
    hazards: dict[str, tuple[str, IntensityMeasure]] = field(default_factory=dict)
    ids: set[_Key] = field(default_factory=set)
    files: set[tuple[str, str]] = field(default_factory=set)
    entries: list[Entry] = field(default_factory=list)


@dataclass(frozen=True)
class _Function:
    """Each point is an intensity, mdd and paa."""

    name: str
    unit: str
    points: Sequence[Sequence[float]]
    error: float = 0.0
    notes: tuple[str, ...] = ()


def check(model: Model) -> None:
    if model.kind == "fragility":
        raise ConversionError("has damage states, and CLIMADA needs a loss: give --consequence")
    if not as_read(model, "climada"):
        _points(model)


def write(entries: Sequence[Entry], title: str) -> Written:
    written, mapping = Written(), {}
    books = _books(entries)
    for book, file in zip(books, _files(books), strict=True):
        rows: list[tuple[object, ...]] = []
        for entry, number in zip(book.entries, _numbers(book.entries), strict=True):
            peril, function = _peril(entry), _function(entry)
            rows += [
                (number, *point, function.name, function.unit, peril) for point in function.points
            ]
            written.places[entry.name] = Placed(
                file,
                f"{peril}/{number}",
                "table",
                function.error,
                entry.model.measures[0].label,
                function.unit,
                function.notes + (() if cells_of(entry.model, "climada") else left_behind(entry)),
                "mapping.csv",
            )
            mapping[entry.name] = (entry.hazard, entry.model.purpose[1], file, peril, number)
        written.files[file] = xlsx_bytes({"impact_functions": Sheet(_COLUMNS, rows)})
        written.notes += _notes(book, file)
    write_mapping(_MAPPING, [entry for book in books for entry in book.entries], mapping, written)
    return written


def _files(books: Sequence[_Book]) -> list[str]:
    """The structure's curves have a name of their own only beside those of the whole value."""
    whole = any(book.part == WHOLE for book in books)
    names = [
        b.part if b.loss == REPAIR_COST and whole and b.part != WHOLE else b.loss for b in books
    ]
    stems = [f"impact_functions_{slug(name)[:40]}".replace("-", "_") for name in names]
    return [f"{stem}.xlsx" for stem in distinct([s.removesuffix(f"_{REPAIR_COST}") for s in stems])]


def _notes(book: _Book, file: str) -> list[str]:
    pairs = dict.fromkeys((_peril(entry), _measure(entry.model)[0]) for entry in book.entries)
    needs = "; ".join(f"{peril} in {measure}" for peril, measure in pairs)
    notes = [f"{file}: CLIMADA converts nothing, so give the hazard {needs}."]
    if book.loss != REPAIR_COST:
        notes.append(
            f"{file} gives {book.loss}, which is not a share of the whole asset's value. "
            "Use it only with an exposure of that quantity."
        )
    elif book.part:
        notes.append(f"{file} multiplies the {book.part} value. Give the exposure that value.")
    return notes


def _function(entry: Entry) -> _Function:
    model, cells = entry.model, cells_of(entry.model, "climada")
    name = cells.get("name", entry.name)
    if as_read(model, "climada"):
        given = (map(float, cells[column].split()) for column in ("intensity", "mdd", "paa"))
        return _Function(name, cells["intensity_unit"], list(zip(*given, strict=True)))
    points, curve, (measure, factor) = _points(model), model.curve, _measure(model)
    columns = (points.levels, points.values[0], np.ones_like(points.levels))
    error, notes = points.error, points.notes
    if isinstance(curve, AffectedShare):
        columns = (np.array(curve.levels), np.array(curve.damages), np.array(curve.shares))
        error = 0.0
    elif any(float(share) != 1 for share in cells.get("paa", "").split()):
        notes += (
            "It was converted, so mdd is now the mean damage ratio and paa is 1. That changes "
            "CLIMADA's deductibles and adaptation measures.",
        )
    rows = np.transpose([columns[0] * factor, *columns[1:]]).tolist()
    return _Function(name, measure.unit or measure.name, rows, error, notes)


def _points(model: Model) -> Points:
    curve, _ = single_measure(model, "CLIMADA")
    if "[" in model.loss:
        raise ConversionError(f"gives {model.loss}, and CLIMADA takes a ratio")
    return tabulate(curve, negative=True)


def _books(entries: Sequence[Entry]) -> list[_Book]:
    """Two imported functions with one id both keep it, in different workbooks."""
    books: list[_Book] = []
    for entry in entries:
        model, peril = entry.model, _peril(entry)
        loss = REPAIR_COST if model.purpose[1] == "damage_ratio" else model.purpose[1]
        part, hazard = model.ratio_of, (entry.hazard, _measure(model)[0])
        if entry.legacy:
            part, hazard = "", ("", hazard[1])
        own = _origin(entry) if cells_of(model, "climada") else None
        # The functions of one file stay together, however it spells their units.
        file = model.source.via if as_read(model, "climada") else None
        fits = (
            book
            for book in books
            if (book.loss, book.part) == (loss, part)
            and own not in book.ids
            and (book.hazards.get(peril, hazard) == hazard or (peril, file) in book.files)
        )
        if (book := next(fits, None)) is None:
            books.append(book := _Book(loss, part))
        book.hazards.setdefault(peril, hazard)
        book.ids |= {own} if own else set()
        book.files |= {(peril, file)} if file else set()
        book.entries.append(entry)
    return books


def _measure(model: Model) -> tuple[IntensityMeasure, float]:
    """The measure in its standard unit, and the factor to that.

    A function from CLIMADA keeps its unit, which is that of the user's hazard.
    """
    measure = model.measures[0]
    if cells_of(model, "climada"):
        return measure, 1.0
    unit = (STANDARD_UNITS | {"sustained_wind_speed": "m/s"}).get(measure.name, measure.unit)
    try:
        return measure.replace(unit=unit), unit_factor(measure.unit, unit)
    except UnitError:
        return measure, 1.0


def _origin(entry: Entry) -> _Key | None:
    """The peril and id of a function that came from CLIMADA."""
    if cells := cells_of(entry.model, "climada"):
        if re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", id := cells["impact_fun_id"]):
            return cells["peril_id"], float(id) if float(id) % 1 else int(float(id))
        return cells["peril_id"], id
    found = re.fullmatch(r"([A-Z]{2})/([0-9]{1,9})", entry.model.original_id)
    return (found[1], int(found[2])) if found else None


def _peril(entry: Entry) -> str:
    if origin := _origin(entry):
        return origin[0]
    if entry.model.measures[0].name == "sustained_wind_speed":
        return "TC"
    if entry.legacy and entry.hazard == "tsunami":
        return "TS"
    return _PERILS.get(entry.hazard, entry.hazard.upper())


def _numbers(entries: Sequence[Entry]) -> list[float | str]:
    """Each function's own id if it has one, and otherwise the first number that is free."""
    owners = {_origin(entry): entry for entry in reversed(entries)}
    owners |= {_origin(entry): entry for entry in entries if cells_of(entry.model, "climada")}
    last: dict[str, int] = {}
    numbers: list[float | str] = []
    for entry in entries:
        if (key := _origin(entry)) is None or owners[key] is not entry:
            peril = _peril(entry)
            last[peril] = next(n for n in count(last.get(peril, 0) + 1) if (peril, n) not in owners)
            key = peril, last[peril]
        numbers.append(key[1])
    return numbers
