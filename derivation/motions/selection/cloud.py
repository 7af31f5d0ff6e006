"""Selection for cloud analysis, by the three rules of SIGMA-2 section 6 (Jalayer et al. 2017).

The records span a wide range of the measure; 20 to 30 % of them exceed the structure's
capacity; and no event supplies more than a tenth.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from derivation.motions.intensity.measures import Measure
from derivation.motions.records.copies import originals
from derivation.motions.records.record import Array, Motion, leading
from derivation.motions.selection.result import (
    Selection,
    SelectionError,
    announce,
    candidates,
    scalable_values,
    simulated_note,
)

_EXCEEDING = (0.2, 0.3)
_EVENT_SHARE = 0.1
_LEAST_RANGE = 5.0  # our reading of "wide": the report gives no figure


def select_cloud(
    records: Iterable[Motion],
    measure: Measure,
    *,
    count: int,
    capacity: float,
    scale_limits: tuple[float, float] = (1.0, 1.0),
    event_share: float = _EVENT_SHARE,
    seed: int = 0,
) -> Selection:
    """Records spread evenly in the measure's logarithm, a quarter of them above `capacity`.

    `capacity` is your estimate of the measure at which the limit state is reached, such as a
    published median. Records stay unscaled unless `scale_limits` are widened. After the
    analyses, `check_cloud` tests the rules on what really happened.
    """
    pool = candidates(records, count, scale_limits)
    if not (0 < capacity < np.inf and 0 < event_share <= 1):
        raise SelectionError("`capacity` must be positive, and `event_share` a fraction up to 1.")
    values, power = scalable_values(pool, measure)
    if not power and scale_limits != (1, 1):
        raise SelectionError(f"{measure} cannot be set by scaling. Leave `scale_limits` out.")
    events = np.unique(_events(pool), return_inverse=True)[1]
    room = np.minimum(np.bincount(events), _most_per_event(count, event_share))
    if room.sum() < count:
        raise SelectionError(
            f"{len(pool)} records from {room.size} events give only {room.sum()} with at most "
            f"{event_share:.0%} from one event, and {count} are wanted. Add records, lower "
            "`count`, or raise `event_share`."
        )
    own, threshold = np.log(values), np.log(capacity)
    lowest, highest = (own + power * np.log(limit) for limit in scale_limits)
    levels = _levels(lowest.min(), threshold, highest.max(), count, np.random.default_rng(seed))
    chosen: dict[int, float] = {}
    for level in levels:
        reached = level.clip(lowest, highest)
        wrong_side = (reached >= threshold) != (level >= threshold)
        # In order of importance: the right side of the capacity, the level, the least scaling.
        cost = 1e3 * wrong_side + np.abs(reached - level) + 1e-3 * np.abs(reached - own)
        cost[room[events] == 0] = np.inf
        cost[list(chosen)] = np.inf
        index = int(cost.argmin())
        chosen[index] = reached[index] - own[index]
        room[events[index]] -= 1
    order = sorted(chosen, key=lambda index: own[index] + chosen[index])
    motions = tuple(pool[index].scaled(np.exp(chosen[index] / (power or 1))) for index in order)
    result = np.array([values[index] * np.exp(chosen[index]) for index in order])
    checks = _checks(motions, result, result >= capacity)
    notes = _breaches(motions, checks, event_share) + simulated_note(motions)
    return Selection(motions, result, checks, announce(notes))


def check_cloud(records: Sequence[Motion], values: ArrayLike, exceeded: ArrayLike) -> list[str]:
    """The rules that a cloud breaks, given each record's measure and whether it exceeded."""
    levels, outcomes = np.asarray(values, dtype=float), np.asarray(exceeded, dtype=bool)
    if not (records and levels.shape == outcomes.shape == (len(records),) and (levels > 0).all()):
        raise SelectionError("Give one positive value and one outcome for each record.")
    return _breaches(records, _checks(records, levels, outcomes), _EVENT_SHARE)


def _events(motions: Sequence[Motion]) -> list[str]:
    """Scaled copies are of one event, even if they name none."""
    firsts = zip(motions, originals(motions), strict=True)
    return [leading(motion).event or motions[first].name for motion, first in firsts]


def _most_per_event(count: int, share: float) -> int:
    return max(int(share * count + 1e-9), 1)


def _levels(
    low: float, threshold: float, high: float, count: int, rng: np.random.Generator
) -> Array:
    """Even steps above and below the threshold: the two ends, then the scarce strong levels."""
    strong = max(round(count * float(np.mean(_EXCEEDING))), 1)
    above = np.linspace(max(high, threshold), max(low, threshold), strong, endpoint=False)
    below = np.linspace(min(low, threshold - 1e-9), min(high, threshold), count - strong, False)
    return np.r_[above[0], below[0], rng.permutation(above[1:]), rng.permutation(below[1:])]


def _checks(motions: Sequence[Motion], values: Array, exceeded: ArrayLike) -> dict[str, float]:
    return {
        "range_ratio": float(values.max() / values.min()),
        "exceeding_share": float(np.mean(np.asarray(exceeded))),
        "largest_event_share": max(Counter(_events(motions)).values()) / len(motions),
    }


def _breaches(motions: Sequence[Motion], checks: dict[str, float], event_share: float) -> list[str]:
    span, exceeding, largest = checks.values()
    notes = []
    if span < _LEAST_RANGE:
        notes.append(f"The measure spans only a factor of {span:.2g}; a cloud needs a wide range.")
    if not _EXCEEDING[0] <= exceeding <= _EXCEEDING[1]:
        notes.append(f"{exceeding:.0%} of the records exceed the capacity; 20 to 30 % should.")
    if round(largest * len(motions)) > _most_per_event(len(motions), event_share):
        notes.append(f"One event supplies {largest:.0%} of the records, over {event_share:.0%}.")
    if unknown := sum(leading(motion).event is None for motion in motions):
        notes.append(f"{unknown} records name no event, so each counts as an event of its own.")
    return notes
