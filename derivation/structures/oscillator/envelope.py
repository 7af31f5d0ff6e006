"""From the rows of a pushover, as a program wrote them, to one curve from rest to collapse."""

from collections.abc import Iterable

import numpy as np

from catalog.errors import InvalidInputError

GRAVITY = 9.80665  # m/s²
UNITS = "A capacity curve gives spectral displacement in m, then spectral acceleration in g."
MOST_POINTS = 7  # what OpenSees' HystereticSM takes

# Model-labelled shares of the peak force.
_AT_REST = 1e-4
_SPENT = 0.05
_NOISE = 0.1
_LOADED = 0.25
_NEAR = 0.02  # of the furthest displacement


def envelope(rows: Iterable[Iterable[float]]) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The rows from the origin on, in the positive sense; their envelope; and what was done.

    The envelope's displacements never fall, and it ends at the ultimate displacement.
    """
    points, remarks = _numbers(rows), []
    if (spikes := _spikes(points)).size:
        remarks.append(f"{spikes.size} row(s) far from both neighbours are left out")
        points = np.delete(points, spikes, axis=0)
    (offset, load), (reach, peak) = abs(points[0]), abs(points).max(axis=0)
    if load <= _AT_REST * peak and 0 < offset < reach / 2:
        remarks.append("displacements count from the first row, which carries no load")
        points[:, 0] -= points[0, 0]
    loaded = points[np.argmax(abs(points[:, 1]) >= _LOADED * peak)]
    forward = points[:, 0].max() >= -points[:, 0].min()
    senses = np.array([1, 1 if loaded[0] * loaded[1] >= 0 else -1]) * (1 if forward else -1)
    if senses.min() < 0:
        remarks.append("the signs are reversed")
    points = np.vstack([[0.0, 0.0], points * senses + 0.0])
    curve, unloaded = _advancing(points)
    if unloaded:
        remarks.append(f"{unloaded} row(s) of unloading and reloading are left out")
    if curve[-1, 0] <= 0 or curve[curve[:, 0] == 0, 1].max() > _NOISE * curve[:, 1].max():
        raise InvalidInputError(f"the first point after the origin must be above zero. {UNITS}")
    standing = _to_collapse(curve)
    if standing[-1, 0] < curve[-1, 0]:
        remarks.append("the curve ends where its strength is spent, before the last row")
    return points, standing, remarks


def is_raw(points: np.ndarray) -> bool:
    """Whether there are more rows than a list of corners has, with its origin and a last drop."""
    return len(points) > MOST_POINTS + 2


def _numbers(rows: Iterable[Iterable[float]]) -> np.ndarray:
    points = [[float(value) for value in row] for row in rows]
    for number, values in enumerate(points, 1):
        if len(values) != 2 or not np.isfinite(values).all():
            raise InvalidInputError(f"point {number} is not two numbers. {UNITS}")
    if not any(force for _, force in points):
        raise InvalidInputError(f"the first point after the origin must be above zero. {UNITS}")
    return np.array(points)


def _spikes(points: np.ndarray) -> np.ndarray:
    """Steps that failed: a wild force or none, after which the push goes on as before."""
    if not is_raw(points):
        return np.array([], int)
    displacement, force = points.T
    usual = np.median([force[:-2], force[1:-1], force[2:]], axis=0)
    close = abs(displacement[2:] - displacement[:-2]) < _NEAR * abs(displacement).max()
    wild = abs(force[1:-1] - usual) > _LOADED * abs(usual).max()
    return np.flatnonzero(wild & (close | (force[1:-1] == 0))) + 1


def _advancing(points: np.ndarray) -> tuple[np.ndarray, int]:
    """Without the rows that lie behind an earlier one, and their number."""
    peak, reach, typed = points[:, 1].max(), points[:, 0].max(), not is_raw(points)
    kept, left_out, behind = [points[0]], 0, False
    for number, (displacement, force) in enumerate(points[1:], 1):
        furthest, carried = kept[-1]
        if displacement >= furthest:
            if behind and force < carried:  # a snap-back: the strength was lost where it began
                kept.append(np.array([furthest, force]))
            kept.append(points[number])
            behind = False
            continue
        # Unloading sheds force. Anything else is a slip, rows out of order, or swapped columns.
        if typed:
            wrong = force * furthest > carried * displacement
        else:
            wrong = furthest - displacement > _NEAR * reach and force > carried + _NOISE * peak
        if wrong or (number == 2 and furthest == reach):
            raise InvalidInputError(
                f"the displacement falls at point {number}, and that is no unloading. List the "
                f"points in the order of the push. {UNITS}"
            )
        left_out, behind = left_out + 1, True
    return np.array(kept), left_out


def _to_collapse(curve: np.ndarray) -> np.ndarray:
    """Up to where the force returns to zero. A last drop at one displacement is brittle collapse.

    A tail that is all but zero must give nearly the same end as one that is zero. So a point
    with less than 5 % of the peak lets the curve go on only so far: with 1 %, a quarter further.
    """
    displacement, share = curve[:, 0], curve[:, 1] / curve[:, 1].max()
    end = displacement[-1]
    for at in np.flatnonzero((share < _SPENT) & (np.maximum.accumulate(share) > 0.5)):
        if share[at] <= 0:
            pair = [at, at - 1]
            end = min(end, np.interp(0, share[pair], displacement[pair]))
            break
        end = min(end, displacement[at] / (1 - share[at] / _SPENT))
    last = int(np.searchsorted(displacement, end))
    force = np.interp(end, *curve[last - 1 : last + 1].T)
    return np.vstack([curve[:last], [end, max(force, 0.0)]])
