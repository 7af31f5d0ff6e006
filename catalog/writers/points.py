"""Any curve as points between which a program may interpolate linearly."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from catalog.curves import Curve, Floats, Limited, Rescaled, Tabulated
from catalog.curves.sampling import grid

# A line between two points misses the curve by no more than the absolute limit, nor by more
# than the relative one: the far tail decides the risk to life. Below the floor nothing counts.
_ABSOLUTE, _RELATIVE, _FLOOR = 2e-4, 5e-3, 1e-9
# The table ends where the curve has less than this left to change.
_SETTLED = 1e-6
# A step becomes a ramp of this relative width.
_STEP = 1e-9


@dataclass(frozen=True)
class Points:
    """One row of `values` per output. The end values hold outside the levels.

    `error` is the largest difference from the curve, and `unsettled` says that the curve still
    changes above the last level.
    """

    levels: Floats
    values: Floats
    variations: Floats | None
    error: float
    unsettled: bool

    def extended(self, *, above: bool) -> "Points":
        """With an end value repeated far away, for a reader that does not hold it.

        Below, that is needed only where the curve has negative levels.
        """
        reach = 1000 * np.abs(self.levels).max()
        lower = self.levels[0] < 0 and (above or bool(self.values[:, 0].any()))
        ends = (int(lower), int(above))
        variations = None if self.variations is None else np.pad(self.variations, ends, "edge")
        return replace(
            self,
            levels=np.pad(self.levels, ends, constant_values=(-reach, reach)),
            values=np.pad(self.values, ((0, 0), ends), "edge"),
            variations=variations,
        )

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.unsettled:
            return ()
        return (f"The curve still changes above {self.levels[-1]:g}, where the table ends.",)


@lru_cache(maxsize=2048)
def tabulate(curve: Curve, *, negative: bool = False) -> Points:
    """The curve from zero intensity (or below, if `negative`) to where it stops changing."""
    start = min(curve.span()[0], 0.0) if negative else 0.0
    end, unsettled = _end(curve)
    corners = _corners(curve, start, end)
    dense = _refined(curve, np.union1d(_dense(curve, start, end), corners))
    values = curve.evaluate(dense)
    variations = curve.variation(dense)
    rows = values if variations is None else np.vstack([values, variations * values[0]])
    kept = _needed(dense, rows, np.isin(dense, corners))
    levels, table = dense[kept], rounded(values[:, kept], 12)
    lines = np.array([np.interp(dense, levels, row) for row in table])
    error = float(rounded(np.abs(lines - values).max(), 2))
    spread = None if variations is None else rounded(variations[kept], 12)
    return Points(levels, table, spread, error if error > 1e-11 else 0.0, unsettled)


def stated_distribution(curve: Curve) -> str | None:
    """The distribution of loss that a tabulated vulnerability curve names."""
    if isinstance(curve, Limited | Rescaled):
        return stated_distribution(curve.curve)
    return curve.distribution if isinstance(curve, Tabulated) else None


def rounded(values: Floats | float, digits: int) -> Floats:
    """To significant digits, which also hides the last-bit differences between processors."""
    array = np.asarray(values, float)
    return np.array([float(f"{value:.{digits}g}") for value in array.ravel().tolist()]).reshape(
        array.shape
    )


def _end(curve: Curve) -> tuple[float, bool]:
    first = end = max([curve.span()[1], *curve.knots()])
    if end <= 0:
        return 1.0, False
    for _ in range(12):
        beyond = curve.evaluate(end * np.array([1, 1 + _STEP, 1.5, 4, 100]))
        if np.ptp(beyond, axis=1).max() < _SETTLED:
            return (end if end in curve.knots() else float(rounded(end * 1.005, 3))), False
        end *= 2
    if np.abs(beyond).max() > 1:
        return float(rounded(first * 4, 3)), True
    return float(rounded(end, 3)), bool(np.ptp(beyond, axis=1).max() > _ABSOLUTE)


def _corners(curve: Curve, start: float, end: float) -> Floats:
    knots = np.unique([start, end, *(knot for knot in curve.knots() if start <= knot <= end)])
    # Two levels a last bit apart would merge in another unit; the step is found again below.
    twins = np.flatnonzero(np.diff(knots) <= 1e-12 * np.maximum(np.abs(knots[1:]), 1e-12))
    lengths = np.array([len(repr(knot)) for knot in knots.tolist()])
    knots = np.delete(knots, twins + (lengths[twins] <= lengths[twins + 1]))
    corners = [knots]
    for side in (-1, 1):
        beside = knots + side * _STEP * np.where(knots, np.abs(knots), 1.0)
        valid = (beside >= start) | (start < 0)
        jump = np.abs(curve.evaluate(beside[valid]) - curve.evaluate(knots[valid])).max(axis=0)
        corners.append(beside[valid][jump > 1e-6])
    return np.unique(np.concatenate(corners))


def _dense(curve: Curve, start: float, end: float) -> Floats:
    low = curve.span()[0]
    tail = np.geomspace(low / 100 if 0 < low < end else end / 1e7, end, 800)
    levels = rounded(np.concatenate([grid(curve, 600, (start, end)), tail]), 5)
    knots = np.unique(curve.knots())
    between = ((knots[1:] + knots[:-1]) / 2)[np.diff(knots) > 1e-6 * np.abs(knots[1:]) + _STEP]
    # A rounded level can fall within a last bit of a corner.
    levels = np.concatenate([levels, between])
    nearest = np.abs(levels - knots[_nearest(knots, levels)]) if knots.size else np.inf
    levels = levels[nearest > 2 * _STEP * np.abs(levels)]
    return levels[(levels >= start) & (levels <= end)]


def _refined(curve: Curve, levels: Floats) -> Floats:
    """Halve each interval that still bends, so that errors are measured where they are worst."""
    for _ in range(10):
        middles = (levels[1:] + levels[:-1]) / 2
        values = curve.evaluate(levels)
        bend = np.abs(curve.evaluate(middles) - (values[:, 1:] + values[:, :-1]) / 2).max(axis=0)
        wide = np.diff(levels) > 1e-6 * np.abs(middles) + 2 * _STEP
        if not (bent := wide & (bend > _ABSOLUTE / 20 * max(np.abs(values).max(), 1))).any():
            break
        levels = np.union1d(levels, rounded(middles[bent], 8))
    return levels


def _nearest(knots: Floats, levels: Floats) -> NDArray[np.intp]:
    return np.searchsorted((knots[1:] + knots[:-1]) / 2, levels)


def _needed(levels: Floats, rows: Floats, kept: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Add the worst point of each stretch until every line is close enough (Douglas-Peucker)."""
    absolute = _ABSOLUTE * np.maximum(np.abs(rows), 1)
    allowed = np.minimum(absolute, _RELATIVE * np.abs(rows) + _FLOOR)
    while True:
        lines = np.array([np.interp(levels, levels[kept], row[kept]) for row in rows])
        miss = np.abs(lines - rows)
        failing = (miss > allowed).any(axis=0)
        if not failing.any():
            return kept
        stretch = np.cumsum(kept) - 1
        worst = np.where(failing, miss.max(axis=0), 0)
        largest = np.maximum.reduceat(worst, np.flatnonzero(kept))
        kept = kept | (failing & (worst == largest[stretch]))
