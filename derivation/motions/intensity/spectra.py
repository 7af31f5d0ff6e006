"""Response spectra at exactly the periods asked for, and the ways to combine two components."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import InvalidInputError, unknown
from catalog.measures.intensity import COMPONENTS
from derivation.motions.records.record import Array, Motion, Record

PERIOD_LIMITS_S = (1e-4, 100.0)

_ANGLES = np.radians(np.arange(180))
DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])
"""Cosines and sines of the directions 0°, 1° … 179° from a pair's first component."""


def _geometric_means(values: Array) -> Array:
    return np.sqrt(values[:90] * values[90:])


# Boore, Watson-Lamprey and Abrahamson (2006) for GMRotD; Boore (2010) for RotD.
_OVER_DIRECTIONS: dict[str, Callable[[Array], float]] = {
    "RotD50": np.median,
    "RotD100": np.max,
    "GMRotD50": lambda values: np.median(_geometric_means(values)),
    "GMRotD100": lambda values: np.max(_geometric_means(values)),
}


def component_of(motion: Motion, component: str | None) -> str | None:
    """The component to compute: None for a single record, and GM for a pair unless named."""
    names = {name.casefold(): name for name in COMPONENTS}
    if component is not None and component.casefold() not in names:
        raise unknown("component", component, COMPONENTS)
    if not isinstance(motion, Record):
        return names[(component or "GM").casefold()]
    if component is not None:
        raise InvalidInputError(
            f"{component} needs two horizontal components, but {motion.name!r} is one. "
            "Pair the records first, with pair_records."
        )
    return None


def over_directions(values: Array, component: str) -> float:
    """Reduce a measure's values in the 180 `DIRECTIONS` to one rotated component."""
    return float(_OVER_DIRECTIONS[component](values))


def peak(history: Array, component: str | None) -> float:
    """The peak of a history with one row per recorded component."""
    if component in (None, "GM"):
        return float(np.prod(np.abs(history).max(axis=1)) ** (1 / len(history)))
    from derivation.motions.intensity.oscillators import rotated_peaks

    return over_directions(rotated_peaks(history, *DIRECTIONS), str(component))


def spectrum(
    motion: Motion, periods: ArrayLike, *, damping: float = 0.05, component: str | None = None
) -> Array:
    """Pseudo-spectral acceleration in g at each period in seconds; a period of 0 gives PGA.

    `damping` is a fraction of critical. A pair gives its `component`: GM unless named.
    """
    from derivation.motions.intensity.oscillators import response

    component = component_of(motion, component)
    wanted = checked_periods(periods)
    if not 0 <= damping < 1:
        raise InvalidInputError(f"Damping is a fraction such as 0.05 for 5 %, not {damping}.")
    ground = np.array(motion.acceleration_g, ndmin=2)
    histories = (
        response(ground, motion.time_step_s, period, float(damping)) if period else ground
        for period in wanted.ravel()
    )
    return np.array([peak(history, component) for history in histories]).reshape(wanted.shape)


def checked_periods(periods: ArrayLike) -> Array:
    """Periods as an array of at least one dimension; each is 0 or within `PERIOD_LIMITS_S`."""
    values = np.array(periods, dtype=np.float64, ndmin=1)
    low, high = PERIOD_LIMITS_S
    wrong = values[~((values == 0) | ((values >= low) & (values <= high)))]
    if wrong.size:
        raise InvalidInputError(f"A period must lie in {low:g} to {high:g} s, not {wrong[0]:g}.")
    return values
