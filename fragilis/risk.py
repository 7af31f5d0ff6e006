"""Damage, loss and casualties from catalogue models: in a scenario, or per year."""

from derivation.consequences.risk.annual import annual_damage, annual_loss
from derivation.consequences.risk.damage import damage_probabilities
from derivation.consequences.risk.fatality import GroningenClass
from derivation.consequences.risk.hazard import HazardCurve, HazardCurveError
from derivation.consequences.risk.hazard_files import read_hazard_curve
from derivation.consequences.risk.intensities import Intensities, read_intensities
from derivation.consequences.risk.inventories import bundled_exposure
from derivation.consequences.risk.outcome import Scenario
from derivation.consequences.risk.plots import plot_candidates
from fragilis._risk import compare_candidates, groningen_class, group_risk, scenario

__all__ = [
    "GroningenClass",
    "HazardCurve",
    "HazardCurveError",
    "Intensities",
    "Scenario",
    "annual_damage",
    "annual_loss",
    "bundled_exposure",
    "compare_candidates",
    "damage_probabilities",
    "groningen_class",
    "group_risk",
    "plot_candidates",
    "read_hazard_curve",
    "read_intensities",
    "scenario",
]
