"""A user's capacity curve and damage thresholds, from a file or a list."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from catalog.errors import FileFormatError, InvalidInputError
from catalog.files import Table, read_table, split_header, stated_unit
from catalog.files.headers import check_unit, in_unit
from catalog.measures.sizes import check_size
from catalog.measures.spellings import kind_of
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.transformation import Floors

File = str | PathLike[str]
CapacityInput = File | Sequence[Sequence[float]]
ThresholdInput = File | Sequence[float] | Mapping[str, float]

FOUR_STATES = ("slight", "moderate", "extensive", "complete")

_DISPLACEMENT = re.compile(r"^(s_?d|d|u)(?![a-z])|disp", re.I)
_ACCELERATION = re.compile(r"^(s_?a|a)(?![a-z])|acc|coefficient", re.I)
_NOT_SPECTRAL = re.compile(r"shear(?!.*coefficient)|force|drift|roof", re.I)
_SHEAR = re.compile(r"^[vf]b?(?![a-z])|shear|force", re.I)
_NOT_PUSHOVER = re.compile(r"^s_?[ad](?![a-z])|spectral|drift|coefficient|/\s*w", re.I)
_COUNTER = re.compile(r"(load ?)?(step|time|increment|point|index)", re.I)
# A force over the weight is an acceleration in g.
_COEFFICIENT = re.compile(r"coefficient|/ ?w(?:eight)?\b", re.I)
_CALLED = {"m": "Sd displacement", "g": "Sa acceleration", "kN": "shear force"}
_NUMBER = re.compile(r"[-+]?\d*[.,]?\d+(e[-+]?\d+)?", re.I)
_WORDS = ("sd", "sa", "displacement", "acceleration", "shear", "state", "threshold")


def read_backbone(capacity: CapacityInput) -> Backbone:
    """Points of spectral displacement in m and acceleration in g, or in the header's units."""
    if not isinstance(capacity, str | PathLike):
        return _listed(Backbone.from_points(capacity), "capacity")
    table = _read(capacity)
    first, second = _two_columns(table, _ACCELERATION, "`Sd (m)` and `Sa (g)`")
    (sd, assumed), (sa, assumed_g) = _spectral(table, first, "m"), _spectral(table, second, "g")
    backbone = Backbone.from_points(np.column_stack([sd, sa]), table.name)
    check_unit(table, first, backbone.displacement_m[0], "yield_displacement", "m", assumed)
    check_unit(table, second, sa, "SA", "g", assumed_g)
    return backbone


def read_pushover(pushover: CapacityInput, floors: Floors) -> Backbone:
    """The oscillator's backbone, from points of the top floor's displacement and base shear.

    They are in m and kN, or in the header's units.
    """
    if not isinstance(pushover, str | PathLike):
        rows = [list(row) for row in pushover]
        return _listed(_equivalent(rows, floors, "pushover"), "pushover")
    table = _read(pushover)
    first, second = _two_columns(table, _SHEAR, "`displacement (m)` and `base shear (kN)`")
    if wrong := list(filter(_NOT_PUSHOVER.search, (table.columns[first], table.columns[second]))):
        raise FileFormatError(
            f"{table.name}: a pushover has the top floor's displacement and the base shear, "
            f"not {wrong[0]!r}. Give a spectral curve as `capacity`."
        )
    (top, assumed), (shear, assumed_kn) = _values(table, first, "m"), _values(table, second, "kN")
    backbone = _equivalent(np.column_stack([top, shear]).tolist(), floors, table.name)
    check_unit(table, first, backbone.displacement_m[0], "yield_displacement", "m", assumed)
    check_unit(table, second, shear, "base_shear", "kN", assumed_kn)
    return backbone


def _equivalent(rows: list[list[float]], floors: Floors, name: str) -> Backbone:
    if any(len(row) != 2 for row in rows):
        raise InvalidInputError(f"{name}: each point is a displacement in m and a shear in kN.")
    weight_kn = floors.effective_mass_t * GRAVITY
    points = [(top / floors.factor, shear / weight_kn) for top, shear in rows]
    return Backbone.from_points(points, f"{name} (in m and kN), as an oscillator")


def _listed(backbone: Backbone, name: str) -> Backbone:
    """A list is in m by definition, so an odd size is no more than a warning."""
    at_yield = backbone.displacement_m[0]
    check_size(at_yield, "yield_displacement", "m", assumed=False, place=name, remedy="")
    return backbone


def _two_columns(table: Table, force: re.Pattern[str], wanted: str) -> tuple[int, int]:
    """The columns of displacement and of force: by name, or else in that order."""
    first, second = (
        _column(table, _DISPLACEMENT, "length"),
        _column(table, force, "force", "acceleration"),
    )
    if first is not None and second is not None and first != second:
        return first, second
    if len(table.columns) != 2:
        raise FileFormatError(
            f"{table.name} has {len(table.columns)} column(s). A capacity curve has one row "
            f"for each point, and two columns: {wanted}."
        )
    if counter := [name for name in table.columns if _COUNTER.match(name)]:
        raise FileFormatError(
            f"{table.name}: {counter[0]!r} counts the steps. The curve needs two columns: {wanted}."
        )
    return (1, 0) if first != second and (second == 0 or first == 1) else (0, 1)


def read_thresholds(thresholds: ThresholdInput) -> dict[str, float]:
    """Spectral displacement in m at which each state is reached, mildest first.

    A file has one value in each row, with or without the state's name before it. Four unnamed
    states are slight to complete; any other number are DS1, DS2 and so on.
    """
    place, names = "thresholds", None
    if isinstance(thresholds, str | PathLike):
        table = _read(thresholds)
        place, (names, values) = table.name, _threshold_table(table)
    elif isinstance(thresholds, Mapping):
        names, values = list(thresholds), list(thresholds.values())
    else:
        values = list(thresholds)
    if not values or not np.all(np.diff(values) >= 0) or not 0 < values[0] <= values[-1] < np.inf:
        raise InvalidInputError(
            f"{place}: values must be above zero and rise from the mildest state to the "
            f"most severe, but they are {values}."
        )
    if names is None:
        numbered = [f"DS{number}" for number in range(1, len(values) + 1)]
        names = list(FOUR_STATES) if len(values) == len(FOUR_STATES) else numbered
    if len(set(names)) != len(names):
        raise InvalidInputError(f"{place}: a state is named twice in {names}.")
    return dict(zip(names, map(float, values), strict=True))


def default_thresholds(backbone: Backbone, yield_m: float | None = None) -> dict[str, float]:
    """Martins and Silva (2021), as in MEDiate Table 5-2, from yield and ultimate displacement.

    Yield is the backbone's own, unless its source states `yield_m`.
    """
    at_yield, ultimate = yield_m or backbone.yield_point[0], backbone.ultimate_m
    weights = ((0.75, 0.0), (0.5, 0.33), (0.25, 0.67), (0.0, 1.0))
    return {
        state: of_yield * at_yield + of_ultimate * ultimate
        for state, (of_yield, of_ultimate) in zip(FOUR_STATES, weights, strict=True)
    }


def _read(file: File) -> Table:
    """With so few rows, a first one that holds a number is data, whatever else it holds."""
    table = read_table(Path(file), expect=_WORDS)
    if table.has_header and any(map(_NUMBER.fullmatch, table.columns)):
        table = read_table(Path(file), header=False)
    if not table.has_header and (lone := list(filter(_NUMBER.fullmatch, table.preamble))):
        raise FileFormatError(
            f"{table.name}: the first row holds only {lone[0]}. Complete it or remove it."
        )
    return table


def _threshold_table(table: Table) -> tuple[list[str] | None, list[float]]:
    width = len(table.without("unit", "units").columns)
    if width == 1:
        return None, _limits(table, [0])
    if width == 2 and re.match(r"[^\W\d]", table.text(0)[0]):
        return table.text(0), _limits(table, [1])
    if width == 2 and set(table.text(0)) == {"0"} and "".join(table.text(1)).isdecimal():
        # One column of decimal commas, split at them.
        cells = np.array([[f"0.{digits}"] for digits in table.text(1)], dtype=object)
        return None, _limits(replace(table, columns=table.columns[:1], cells=cells), [0])
    if len(table) == 1 and table.matrix().min() > 0:
        names = [split_header(name, "m").name for name in table.columns]
        return names if table.has_header and all(names) else None, _limits(table, range(width))
    raise FileFormatError(
        f"{table.name} has {width} columns of numbers. Give one displacement in each row, with a "
        "decimal point, and the state's name before it if you like."
    )


def _limits(table: Table, columns: Sequence[int]) -> list[float]:
    """The thresholds in m. The mildest of several lies near yield, which tells a wrong unit."""
    read = [_spectral(table, column, "m") for column in columns]
    values, assumed = np.concatenate([one for one, _ in read]), [one for _, one in read]
    if any(assumed) and not all(assumed):
        raise FileFormatError(
            f"{table.name}: {table.columns[assumed.index(True)]!r} has no unit, though other "
            "columns have. State each one, as in 'slight [cm]'."
        )
    quantity = "yield_displacement" if len(values) > 1 else "SD"
    check_unit(table, columns[0], values[0], quantity, "m", assumed[0])
    return list(values.tolist())


def _column(table: Table, pattern: re.Pattern[str], *kinds: str) -> int | None:
    """The one column with such a name, or else with a unit of one of these kinds."""
    headers = list(enumerate(map(split_header, table.columns)))
    found = [
        at
        for at, header in headers
        if pattern.search(header.name) and "unit" not in header.name.lower()
    ]
    found = found or [at for at, header in headers if kind_of(header.unit) in kinds]
    return found[0] if len(found) == 1 else None


def _spectral(table: Table, column: int, unit: str) -> tuple[np.ndarray, bool]:
    header = table.columns[column]
    if _NOT_SPECTRAL.search(header):
        raise FileFormatError(
            f"{table.name}: the column {header!r} is not a spectral quantity. Convert to the "
            "equivalent oscillator's displacement and acceleration, `Sd (m)` and `Sa (g)`, or "
            "give a pushover curve with its floors."
        )
    if unit == "g" and _COEFFICIENT.search(header) and not split_header(header, unit).unit:
        return table.numbers(column), False
    return _values(table, column, unit)


def _values(table: Table, column: int, unit: str) -> tuple[np.ndarray, bool]:
    """A column in `unit`, and whether that had to be assumed."""
    stated = stated_unit(table, column, unit, also=[_CALLED[unit]], beside=True)
    return in_unit(table, column, stated or unit, unit), stated is None
