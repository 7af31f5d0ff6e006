"""Fit curves to analyses and surveys. Every `fit_*` function returns a `Fit`."""

from derivation.fitting.checks import (
    FitWarning,
    FlatSlopeError,
    SeparationError,
    StateNotReachedError,
    TooFewPointsError,
)
from derivation.fitting.classes import fit_class, fit_logic_tree
from derivation.fitting.cloud import fit_censored_cloud, fit_cloud, fit_cloud_with_collapse
from derivation.fitting.collapse import fit_generalised_logistic
from derivation.fitting.counts import fit_counts, fit_stripes
from derivation.fitting.energy import fit_energy
from derivation.fitting.equivalence import compare_clouds
from derivation.fitting.ida import fit_capacities, fit_ida
from derivation.fitting.measures import compare_measures
from derivation.fitting.ratings import rate_survey
from derivation.fitting.result import Fit
from derivation.fitting.survey import fit_binary, fit_ordinal, fit_state_dependent
from derivation.fitting.tables import fit_table
from derivation.fitting.zero_inflated import fit_zero_inflated_beta

__all__ = [
    "Fit",
    "FitWarning",
    "FlatSlopeError",
    "SeparationError",
    "StateNotReachedError",
    "TooFewPointsError",
    "compare_clouds",
    "compare_measures",
    "fit_binary",
    "fit_capacities",
    "fit_censored_cloud",
    "fit_class",
    "fit_cloud",
    "fit_cloud_with_collapse",
    "fit_counts",
    "fit_energy",
    "fit_generalised_logistic",
    "fit_ida",
    "fit_logic_tree",
    "fit_ordinal",
    "fit_state_dependent",
    "fit_stripes",
    "fit_table",
    "fit_zero_inflated_beta",
    "rate_survey",
]
