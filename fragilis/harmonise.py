"""Bring models to one unit, intensity measure and damage scale, and combine them."""

from catalog.harmonise import (
    CompatibilityMatrix,
    Harmonisation,
    Harmonised,
    Ratio,
    Regression,
    SpectralShape,
    Step,
    combine,
    groningen_ratio,
    harmonise,
    read_matrix,
    read_shape,
    to_vulnerability,
)
from derivation.fitting.between_measures import regress_measures

__all__ = [
    "CompatibilityMatrix",
    "Harmonisation",
    "Harmonised",
    "Ratio",
    "Regression",
    "SpectralShape",
    "Step",
    "combine",
    "groningen_ratio",
    "harmonise",
    "read_matrix",
    "read_shape",
    "regress_measures",
    "to_vulnerability",
]
