"""The strong phase of a record, for analyses whose cost grows with its length."""

from dataclasses import replace

import numpy as np

from derivation.motions.records.record import Record

_TAPER_S = 1.0


def strong_phase(record: Record, start: float = 0.005, end: float = 0.98) -> Record:
    """The part between two shares of the Arias intensity, and the peak wherever it lies.

    A second more is kept at each side and faded, so that the cut itself gives no jolt.
    """
    values = record.acceleration_g
    energy, peak = np.cumsum(values**2), int(np.abs(values).argmax())
    first, last = np.searchsorted(energy, [start * energy[-1], end * energy[-1]])
    index = np.arange(len(values))
    outside = np.maximum(min(first, peak) - index, index - max(last, peak)).clip(0)
    fade = outside * record.time_step_s / _TAPER_S
    return replace(record, acceleration_g=(values * np.cos(np.pi / 2 * fade) ** 2)[fade < 1])
