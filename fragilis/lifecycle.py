"""Damage, repair and cost over a service life: as a Markov chain, or by simulation."""

from derivation.consequences.lifecycle.hazards import Hazard, altering, independent, strengthened
from derivation.consequences.lifecycle.hurdle import Corrosion, fit_corrosion, steady_corrosion
from derivation.consequences.lifecycle.markov import LifeCycle, markov
from derivation.consequences.lifecycle.matrices import (
    TransitionMatrixError,
    Transitions,
    gradual_matrix,
    recovery_matrix,
)
from derivation.consequences.lifecycle.network import RoadNetwork, case_study_network
from derivation.consequences.lifecycle.pairs import concurrent, triggering
from derivation.consequences.lifecycle.printed import (
    CaseStudy,
    building_costs,
    case_study_bridge,
    case_study_building,
)
from derivation.consequences.lifecycle.seismicity import Seismicity
from derivation.consequences.lifecycle.simulation import Simulation, simulate

__all__ = [
    "CaseStudy",
    "Corrosion",
    "Hazard",
    "LifeCycle",
    "RoadNetwork",
    "Seismicity",
    "Simulation",
    "TransitionMatrixError",
    "Transitions",
    "altering",
    "building_costs",
    "case_study_bridge",
    "case_study_building",
    "case_study_network",
    "concurrent",
    "fit_corrosion",
    "gradual_matrix",
    "independent",
    "markov",
    "recovery_matrix",
    "simulate",
    "steady_corrosion",
    "strengthened",
    "triggering",
]
