"""The part of a record in which a structure can reach its peak."""

import numpy as np

from derivation.motions.records.record import Record

# Lightly damped oscillators, from stiffer than any building to softer than one near collapse.
_PERIODS_S, _DAMPING = np.geomspace(0.05, 6, 16), 0.03
# Model-labelled shares of each oscillator's own peak.
_STIRRING, _SUBSIDED = 0.01, 0.4
_LEAD_S, _FREE_S = 0.5, 1.0


def shaking_part(record: Record) -> np.ndarray:
    """The accelerations in g, from rest, without the quiet start and end.

    It starts before any elastic oscillator stirs, and ends once each has subsided for good. So it
    keeps long waves that come late, and free vibration after a record that stops early.
    """
    from scipy.signal import lfilter

    step_s = record.time_step_s
    ground = np.pad(record.acceleration_g, (0, round(_PERIODS_S[-1] / 2 / step_s)))
    shares = np.zeros(len(ground))
    for angle in 2 * np.pi * step_s / _PERIODS_S:
        decay = np.exp(-_DAMPING * angle)
        swing = np.abs(lfilter([1.0], [1.0, -2 * decay * np.cos(angle), decay**2], ground))
        np.maximum(shares, swing / swing.max(), out=shares)
    start = np.flatnonzero(shares > _STIRRING)[0] - round(_LEAD_S / step_s)
    stop = np.flatnonzero(shares > _SUBSIDED)[-1] + round(_FREE_S / step_s)
    return np.pad(ground[max(start, 0) : stop], (1, 0))
