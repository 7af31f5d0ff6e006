"""Intensity measures of records."""

from derivation.motions.intensity.averages import average_sa
from derivation.motions.intensity.macroseismic import (
    MacroseismicIntensity,
    OscillatorBank,
    macroseismic_intensity,
)
from derivation.motions.intensity.measures import compute, intensity_table
from derivation.motions.intensity.spectra import spectrum

__all__ = [
    "MacroseismicIntensity",
    "OscillatorBank",
    "average_sa",
    "compute",
    "intensity_table",
    "macroseismic_intensity",
    "spectrum",
]
