"""Users' files of compatibility matrices and spectral shapes."""

from os import PathLike
from pathlib import Path

import numpy as np

from catalog.errors import FileFormatError, InvalidInputError
from catalog.files import column_key, find_column, read_quantity, read_table, split_header
from catalog.harmonise.matrix import CompatibilityMatrix
from catalog.harmonise.relations import SpectralShape
from catalog.measures.spellings import kind_of
from catalog.vocabulary import NO_DAMAGE

_UNDAMAGED = ("nodamage", "none", "d0", "ds0", "dg0")
_PERIOD = ("period", "T")
_ACCELERATION = ("sa", "psa")
# Shares printed to two decimals, such as three of 0.33, miss 1 by this much.
_ROUNDING = 0.0101


def read_matrix(path: str | PathLike[str], target: str) -> CompatibilityMatrix:
    """A matrix that leads to the scale `target`, with a row for each source state.

    The header is the name of the source scale, then the target states. Empty cells are zero.
    """
    table = read_table(Path(path), header=True)
    source, *columns = (name.strip() for name in table.columns)
    if not (source and columns and all(columns)):
        raise FileFormatError(
            f"{table.name} must start with a header of the source scale's name and the target "
            "states, such as: HAZUS,D1,D2,D3,D4,D5."
        )
    states = table.text(0)
    numbers = [
        table.numbers(at + 1, blank=True, minimum=0, maximum=1) for at in range(len(columns))
    ]
    shares = np.nan_to_num(np.column_stack(numbers))
    totals = shares.sum(axis=1)
    for row in np.flatnonzero(abs(totals - 1) > _ROUNDING):
        problem = f"the shares sum to {totals[row]:g}, not 1. Each row shares out one source state"
        raise table.error(int(row), None, problem)
    if column_key(columns[0]) in _UNDAMAGED:
        columns[0] = NO_DAMAGE
    start = int(column_key(states[0]) in _UNDAMAGED)
    if start and (columns[0] != NO_DAMAGE or shares[0, 1:].any()):
        raise table.error(0, None, "an undamaged asset must stay undamaged. Leave this row out")
    grades = shares @ np.arange(len(columns))
    if grades[-1] < grades[0] - _ROUNDING:
        raise FileFormatError(
            f"{table.name} gives {states[-1]} less damage than {states[0]}. List the states of "
            "both scales from the mildest."
        )
    rounded = abs(totals - 1).max() > 1e-9
    try:
        return CompatibilityMatrix(
            source=source,
            target=target,
            source_states=states[start:],
            target_states=columns,
            shares=(shares / totals[:, None])[start:].tolist(),
            reference=Path(path).name,
            caveats=["Rounded shares of the matrix were scaled to sum to 1."] if rounded else [],
        )
    except InvalidInputError as error:
        raise FileFormatError(f"{table.name}: {error}") from None


def read_shape(path: str | PathLike[str], dispersion: float = 0.0) -> SpectralShape:
    """Two columns: the period in seconds (0 for PGA), and spectral acceleration in any unit."""
    table = read_table(Path(path), expect=(*_PERIOD, *_ACCELERATION))
    period, sa = find_column(table, *_PERIOD), find_column(table, *_ACCELERATION)
    if period and sa:
        table = table.without(*(name for name in table.columns if name not in (period, sa)))
    if len(table.columns) != 2 or len(table) < 2:
        raise FileFormatError(
            f"{table.name} must have two columns, period and sa, and at least two rows."
        )
    first = table.position(period) if period else int(sa == table.columns[0])
    if column_key(table.columns[first]).startswith("f"):
        raise FileFormatError(f"{table.name} seems to list frequencies. Give periods in seconds.")
    ordinate = table.columns[1 - first]
    if column_key(ordinate).startswith(("sd", "sv", "psv", "disp", "vel")) or kind_of(
        split_header(ordinate).unit
    ) in ("length", "velocity"):
        raise FileFormatError(f"{table.name} must give spectral accelerations, not {ordinate}.")
    periods = read_quantity(table, first, "s", size="period", minimum=0)
    table.check(np.diff(periods, prepend=-1) > 0, first, "must be longer than the period above it")
    return SpectralShape(
        periods=periods.tolist(),
        accelerations=table.numbers(1 - first, positive=True).tolist(),
        dispersion=dispersion,
        reference=Path(path).name,
    )
