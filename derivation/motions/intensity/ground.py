"""Measures that integrate the ground's acceleration. Series run along the last axis."""

import numpy as np

from derivation.motions.records.record import GRAVITY, Array


def _integral(values: Array, step: float) -> Array:
    """The running integral by the trapezoidal rule, from zero."""
    return (np.cumsum(values, axis=-1) - (values + values[..., :1]) / 2) * step


def velocity(acceleration_g: Array, step: float) -> Array:
    """Ground velocity in m/s, from rest and with no baseline correction."""
    return _integral(acceleration_g, step) * GRAVITY


def cumulative_absolute_velocity(acceleration_g: Array, step: float) -> float:
    """∫|a| dt in m/s (SIGMA-2, equation 4)."""
    return float(np.trapezoid(np.abs(acceleration_g), dx=step) * GRAVITY)


def arias_intensity(acceleration_g: Array, step: float) -> float:
    """π/2g ∫a² dt in m/s."""
    return float(np.trapezoid(acceleration_g**2, dx=step) * np.pi * GRAVITY / 2)


def significant_duration(acceleration_g: Array, step: float, *, end: float) -> float:
    """Seconds in which the Arias intensity grows from 5 % to the share `end` of its total."""
    energy = np.maximum.accumulate(_integral(acceleration_g**2, step))
    start, stop = np.interp([0.05 * energy[-1], end * energy[-1]], energy, np.arange(energy.size))
    return float((stop - start) * step)
