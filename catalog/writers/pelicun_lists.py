"""Lists of points that pelicun keeps as they are.

On loading a table, pelicun rewrites each list with six significant digits. It then refuses a
distribution with two neighbours within 1e-8 of each other.
"""

import math
from collections.abc import Sequence

import numpy as np

_RISE = 2e-8


def distinct_levels(levels: Sequence[float]) -> list[float]:
    """Rising strictly at six digits. Of the two levels of a step, the rounder keeps its place."""
    kept = [_six(level) for level in levels]
    for at in range(len(kept) - 1):
        low, high = levels[at], levels[at + 1]
        if kept[at + 1] - kept[at] < _RISE and abs(low - kept[at]) > abs(high - kept[at + 1]):
            kept[at] = _beside(kept[at + 1], -1)
    return _rising(kept)


def distinct_probabilities(values: Sequence[float]) -> list[float]:
    """Rising strictly at six digits, for values that run from 0 to 1."""
    kept = [*_rising([_six(value) for value in values[:-1]]), 1.0]
    for at in range(len(kept) - 2, 0, -1):
        kept[at] = min(kept[at], _beside(kept[at + 1], -1))
    return kept


def keeps_rising(packed: str) -> bool:
    """Whether pelicun takes a distribution, given as `levels|probabilities`."""
    lists = ([float(cell) for cell in half.split(",")] for half in packed.split("|"))
    return all(np.diff([_six(value) for value in values]).min() > _RISE / 2 for values in lists)


def largest_change(
    before: tuple[Sequence[float], Sequence[float]], after: tuple[Sequence[float], Sequence[float]]
) -> float:
    """Between two tables of (levels, values), apart from the immediate neighbourhood of a step."""
    levels = np.array(before[0])
    widths = np.diff(levels)
    lines = widths > 1e-3 * np.abs(levels[:-1]) + 100 * _RISE
    at = (levels[:-1] + np.outer([0.05, 0.5, 0.95], widths))[:, lines]
    return float(np.abs(np.interp(at, *after) - np.interp(at, *before)).max(initial=0))


def _rising(values: list[float]) -> list[float]:
    for at in range(1, len(values)):
        values[at] = max(values[at], _beside(values[at - 1], 1))
    return values


def _beside(value: float, side: int) -> float:
    """The nearest number on that side which pelicun can tell from the value."""
    last_digit = 10.0 ** (math.floor(math.log10(abs(value))) - 5) if value else 0.0
    return _six(value + side * max(last_digit, _RISE))


def _six(value: float) -> float:
    return float(f"{value:g}")
