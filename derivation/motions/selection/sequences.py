"""Sequences of two shocks that cover two measures evenly, by annealing (MEDiate 6.2.1.2)."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from derivation.motions.intensity.measures import Measure
from derivation.motions.records.record import Array, Motion
from derivation.motions.selection.result import (
    SCALE_LIMITS,
    Selection,
    SelectionError,
    SequenceSelection,
    announce,
    candidates,
    scalable_values,
    simulated_note,
)

_STEPS_PER_SEQUENCE = 400
_TEMPERATURES = (2.0, 1e-3)
# Far below the cost of an uneven bin, so that variety only decides among even coverings.
_REUSE_COST = 0.02


@dataclass(frozen=True)
class _Draws:
    """Random scaled records: which record, its factor, its measure and the bin of that."""

    record: NDArray[np.int64]
    scale: Array
    value: Array
    bin: NDArray[np.int64]

    def selection(self, pool: list[Motion], chosen: list[int]) -> Selection:
        motions = tuple(pool[self.record[draw]].scaled(self.scale[draw]) for draw in chosen)
        distinct = float(np.unique(self.record[chosen]).size)
        return Selection(motions, self.value[chosen], {"distinct_records": distinct}, ())


def select_sequences(
    records: Iterable[Motion],
    measure: Measure,
    *,
    count: int,
    maximum: float,
    bins: int = 5,
    second_measure: Measure | None = None,
    second_maximum: float | None = None,
    scale_limits: tuple[float, float] = SCALE_LIMITS,
    seed: int = 0,
) -> SequenceSelection:
    """`count` sequences whose two measures fill a grid of `bins` × `bins` cells evenly.

    Each axis runs from 0 to its `maximum`; the second shock has the first's measure and maximum
    unless given its own. A record can serve in several sequences, but never follows itself.
    """
    pool = candidates(records, count, scale_limits)
    if bins < 1 or len(pool) < 2:
        raise SelectionError("Sequences need one or more bins and two or more distinct records.")
    if second_measure is not None and second_maximum is None:
        raise SelectionError("Give `second_maximum` with `second_measure`.")
    rng = np.random.default_rng(seed)
    size = count * _STEPS_PER_SEQUENCE
    axes = (
        (measure, maximum),
        (second_measure or measure, maximum if second_maximum is None else second_maximum),
    )
    first, second = (_draw(pool, *axis, bins, scale_limits, size, rng) for axis in axes)
    chosen = _anneal(first, second, count, rng)
    counts = np.zeros((bins, bins))
    np.add.at(counts, (first.bin[chosen], second.bin[chosen]), 1)
    shocks = first.selection(pool, chosen), second.selection(pool, chosen)
    notes = simulated_note(shocks[0].records + shocks[1].records)
    if np.ptp(counts) > 1:
        notes.append(
            f"The cells hold from {counts.min():g} to {counts.max():g} sequences. For an even "
            "cover add records, widen `scale_limits`, or lower `maximum`."
        )
    return SequenceSelection(*shocks, counts, announce(notes))


def _draw(
    pool: list[Motion],
    measure: Measure,
    maximum: float,
    bins: int,
    scale_limits: tuple[float, float],
    size: int,
    rng: np.random.Generator,
) -> _Draws:
    values, power = scalable_values(pool, measure)
    if not power:
        raise SelectionError(f"{measure} cannot be set by scaling. Use one such as AvgSa or PGA.")
    low, high = (values * limit**power for limit in scale_limits)
    usable = np.flatnonzero(low <= maximum)
    if usable.size < 2 or not maximum < np.inf:
        raise SelectionError(
            f"Fewer than two records can be scaled to a finite {measure} of at most {maximum:g}. "
            "Raise `maximum`, or widen `scale_limits`."
        )
    record = rng.choice(usable, size)
    value = rng.uniform(low[record], high[record].clip(max=maximum))
    cell = (value / maximum * bins).astype(np.int64).clip(max=bins - 1)
    return _Draws(record, (value / values[record]) ** (1 / power), value, cell)


def _anneal(first: _Draws, second: _Draws, count: int, rng: np.random.Generator) -> list[int]:
    """Offer each drawn sequence in place of a chosen one, by Metropolis's rule while cooling.

    The energy is the sum of squared counts over cells, which is least when they are equal.
    """
    offers = np.flatnonzero(first.record != second.record).tolist()
    columns = (first.bin, second.bin, first.record, second.record)
    keys: list[tuple[tuple[str | int, ...], ...]] = [
        (("cell", j, k), ("record", a), ("record", b), ("both", a, b))
        for j, k, a, b in zip(*(column.tolist() for column in columns), strict=True)
    ]
    costs = (1.0, _REUSE_COST, _REUSE_COST, 10 * _REUSE_COST)
    chosen, offers = offers[:count], offers[count:]
    used = Counter(key for draw in chosen for key in keys[draw])
    places = rng.integers(count, size=len(offers)).tolist()
    allowances = np.geomspace(*_TEMPERATURES, len(offers)) * rng.exponential(size=len(offers))
    for offer, place, allowance in zip(offers, places, allowances.tolist(), strict=True):
        used.subtract(keys[chosen[place]])
        rise = math.fsum(
            cost * (used[new] - used[old])
            for cost, new, old in zip(costs, keys[offer], keys[chosen[place]], strict=True)
        )
        if rise <= allowance:
            chosen[place] = offer
        used.update(keys[chosen[place]])
    return chosen
