"""From a record to what a frame is shaken with: resampled, and cut to its strong phase."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

import numpy as np

from catalog.errors import InvalidInputError
from derivation.motions.intensity import compute, spectrum
from derivation.motions.records import Motion, Record, RecordPair
from derivation.motions.records.record import Array
from derivation.motions.sets import Records, given_records, set_name

Kind = TypeVar("Kind", Record, RecordPair)

SPECTRUM_TOLERANCE = 0.05
# Shares of the Arias intensity at which a strong phase may start and end.
_STARTS = (0.02, 0.01, 0.002, 0.0)
_ENDS = (0.9, 0.95, 0.98, 0.995, 1.0)
_TAPER_S = 0.5
_PERIOD_RATIOS = np.geomspace(0.25, 2.5, 10)
_STEPS_S = (0.001, 0.025)


@dataclass(frozen=True)
class Settings:
    """Where a study's records came from, and how they were applied."""

    record_set: str
    longest_s: float | None
    time_step_s: float
    trim: bool

    def note(self, scales: Sequence[float]) -> str:
        cut = ", and cut to their strong phase; intensities are those of the whole records"
        return (
            f"The records ({self.record_set}) are scaled by {min(scales):.2g} to {max(scales):.2g} "
            "and not matched to a site's hazard. They are applied in steps of "
            f"{self.time_step_s:g} s{cut if self.trim else ''}."
        )


def record_set(records: Records) -> tuple[list[Record], str]:
    """The records, and what to call them in a model's notes."""
    return given_records(records), set_name(records)


def no_longer_than(pool: list[Kind], longest_s: float | None) -> list[Kind]:
    """The motions whose significant duration, from 5 to 95 % of Arias intensity, is that short."""
    if longest_s is None:
        return pool
    if short := [motion for motion in pool if compute(motion, "D5-95") <= longest_s]:
        return short
    raise InvalidInputError(f"No record is as short as {longest_s:g} s. Raise longest_s.")


def require_time_step(step_s: float) -> None:
    if not _STEPS_S[0] <= step_s <= _STEPS_S[1]:
        raise InvalidInputError(
            f"A time step of {step_s:g} s cannot be used. Give {_STEPS_S[0]} to {_STEPS_S[1]} s: "
            "a longer one misses the higher modes."
        )


def resampled(motion: Motion, step_s: float) -> Array:
    """A row for each component, from rest, without the frequencies that the step cannot hold."""
    from scipy.signal import resample_poly

    ratio = Fraction(motion.time_step_s / step_s).limit_denominator(1000)
    rows = np.array(motion.acceleration_g, ndmin=2)
    rows = resample_poly(rows, ratio.numerator, ratio.denominator, axis=1)
    return np.pad(rows, ((0, 0), (1, 1)))


def strong_phase(rows: Array, step_s: float, period_s: float, least_end: float) -> Array:
    """The shortest part that keeps each row's spectrum from 0.25 to 2.5 periods within 5 %.

    It starts at 2 % of the Arias intensity or earlier, and ends at `least_end` or later.
    """
    arias = np.cumsum((rows**2).sum(axis=0))
    taper = np.sin(np.linspace(0, np.pi / 2, round(_TAPER_S / step_s), endpoint=False)) ** 2

    def spectra(part: Array) -> Array:
        periods = period_s * _PERIOD_RATIOS
        return np.array([spectrum(Record("part", step_s, row), periods) for row in part])

    def cut(first: int, last: int) -> Array:
        window = np.r_[taper, np.ones(last - first + 1), taper[::-1]]
        padded = np.pad(rows, ((0, 0), (taper.size, taper.size)))
        return np.array(padded[:, first : first + window.size] * window)

    shares = itertools.product(_STARTS, (end for end in _ENDS if end >= least_end))
    windows = [np.searchsorted(arias, np.array(pair) * arias[-1]).tolist() for pair in shares]
    whole = spectra(rows)
    for first, last in sorted(windows, key=lambda window: window[1] - window[0]):
        part = cut(first, last)
        if np.allclose(spectra(part), whole, rtol=SPECTRUM_TOLERANCE, atol=0):
            return part if part.shape[1] < rows.shape[1] else rows
    return rows


def with_silence(rows: Array, duration_s: float, step_s: float) -> Array:
    """Followed by free vibration."""
    return np.pad(rows, ((0, 0), (0, round(duration_s / step_s))))
