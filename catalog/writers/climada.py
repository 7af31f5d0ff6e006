"""CLIMADA's impact functions, as workbooks for `ImpactFuncSet.from_excel`.

An impact calculation has one exposed value and one intensity for each peril, so other losses
and other measures go into workbooks of their own.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from catalog.curves import AffectedShare
from catalog.errors import ConversionError, UnitError
from catalog.measures import STANDARD_UNITS, IntensityMeasure, unit_factor
from catalog.model import Model
from catalog.vocabulary import REPAIR_COST, slug
from catalog.writers.entries import Entry, Placed, Written, distinct, single_measure
from catalog.writers.points import Points, tabulate
from catalog.writers.weights import write_mapping
from catalog.writers.workbook import Sheet, xlsx_bytes

_PERILS = {"earthquake": "EQ", "flood": "RF", "wind": "WS", "landslide": "LS", "tsunami": "TS"}
_COLUMNS: dict[str, type] = {"impact_fun_id": int, "intensity": float, "mdd": float, "paa": float}
_COLUMNS |= {"name": str, "intensity_unit": str, "peril_id": str}
_MAPPING = ("class", "hazard", "loss", "file", "peril_id", "impact_fun_id")


@dataclass
class _Book:
    loss: str
    measures: dict[str, IntensityMeasure] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)


def check(model: Model) -> None:
    if model.kind == "fragility":
        raise ConversionError("has damage states, and CLIMADA needs a loss: give --consequence")
    _points(model)


def write(entries: Sequence[Entry], title: str) -> Written:
    written, mapping = Written(), {}
    books = _books(entries)
    stems = [f"impact_functions_{slug(book.loss)[:40]}".replace("-", "_") for book in books]
    stems = distinct([stem.removesuffix(f"_{REPAIR_COST}") for stem in stems])
    for book, file in zip(books, (f"{stem}.xlsx" for stem in stems), strict=True):
        rows: list[tuple[object, ...]] = []
        for entry, number in zip(book.entries, _numbers(book.entries), strict=True):
            peril, (measure, factor) = _peril(entry), _measure(entry.model)
            unit = measure.unit or measure.name
            points, curve = _points(entry.model), entry.model.curve
            columns = (points.levels, points.values[0], np.ones_like(points.levels))
            error = points.error
            if isinstance(curve, AffectedShare):
                columns = (np.array(curve.levels), np.array(curve.damages), np.array(curve.shares))
                error = 0.0
            rows += [
                (number, float(level * factor), float(mdd), float(paa), entry.name, unit, peril)
                for level, mdd, paa in zip(*columns, strict=True)
            ]
            written.places[entry.name] = Placed(
                file,
                f"{peril}/{number}",
                "table",
                error,
                measure.label,
                unit,
                points.notes,
                "mapping.csv",
            )
            mapping[entry.name] = (entry.hazard, entry.model.purpose[1], file, peril, number)
        written.files[file] = xlsx_bytes({"impact_functions": Sheet(_COLUMNS, rows)})
        needs = "; ".join(f"{peril} in {measure}" for peril, measure in book.measures.items())
        written.notes.append(f"{file}: CLIMADA converts nothing, so give the hazard {needs}.")
        if book.loss != REPAIR_COST:
            written.notes.append(
                f"{file} gives {book.loss}, which is not a share of the whole asset's value. "
                "Use it only with an exposure of that quantity."
            )
    write_mapping(_MAPPING, [entry for book in books for entry in book.entries], mapping, written)
    return written


def _points(model: Model) -> Points:
    curve, _ = single_measure(model, "CLIMADA")
    if "[" in model.loss:
        raise ConversionError(f"gives {model.loss}, and CLIMADA takes a ratio")
    return tabulate(curve, negative=True)


def _books(entries: Sequence[Entry]) -> list[_Book]:
    books: list[_Book] = []
    for entry in entries:
        loss = entry.model.purpose[1]
        loss = REPAIR_COST if loss == "damage_ratio" else loss
        peril, (measure, _) = _peril(entry), _measure(entry.model)
        fits = (b for b in books if b.loss == loss and b.measures.get(peril, measure) == measure)
        if (book := next(fits, None)) is None:
            books.append(book := _Book(loss))
        book.measures[peril] = measure
        book.entries.append(entry)
    return books


def _measure(model: Model) -> tuple[IntensityMeasure, float]:
    """The measure in its standard unit, and the factor to that."""
    measure = model.measures[0]
    unit = (STANDARD_UNITS | {"sustained_wind_speed": "m/s"}).get(measure.name, measure.unit)
    try:
        return measure.replace(unit=unit), unit_factor(measure.unit, unit)
    except UnitError:
        return measure, 1.0


def _origin(entry: Entry) -> tuple[str, int] | None:
    """The peril and number of a function that came from CLIMADA."""
    found = re.fullmatch(r"([A-Z]{2})/([0-9]{1,9})", entry.model.original_id)
    return (found[1], int(found[2])) if found else None


def _peril(entry: Entry) -> str:
    if origin := _origin(entry):
        return origin[0]
    if entry.model.measures[0].name == "sustained_wind_speed":
        return "TC"
    return _PERILS.get(entry.hazard, entry.hazard.upper())


def _numbers(entries: Sequence[Entry]) -> list[int]:
    """Each function's own number if it has one, and otherwise the first that is free."""
    reserved = {origin for entry in entries if (origin := _origin(entry))}
    taken: set[tuple[str, int]] = set()
    numbers = []
    free: dict[str, int] = {}
    for entry in entries:
        key = _origin(entry)
        if key is None or key in taken:
            key = (peril := _peril(entry), free.get(peril, 1))
            while key in taken or key in reserved:
                key = (key[0], key[1] + 1)
            free[peril] = key[1]
        taken.add(key)
        numbers.append(key[1])
    return numbers
