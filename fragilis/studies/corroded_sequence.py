"""Fragility and vulnerability of a corroding concrete frame under two shocks (MEDiate 6.2).

fragility = fit_fragility(analyse_sequences(case_study_frame()), ages_years=[0, 50])
fragility.ages[50].fragility.exceedance([0.3], initial_state="DS1")
"""

from derivation.structures.frame.corroded import Building, case_study_frame
from derivation.studies.corroded_sequence.fragility import AgeingFragility, fit_fragility
from derivation.studies.corroded_sequence.plots import (
    plot_curves,
    plot_energy,
    plot_frame,
    plot_pushovers,
    plot_vulnerability,
)
from derivation.studies.corroded_sequence.sequences import Sequences, analyse_sequences

__all__ = [
    "AgeingFragility",
    "Building",
    "Sequences",
    "analyse_sequences",
    "case_study_frame",
    "fit_fragility",
    "plot_curves",
    "plot_energy",
    "plot_frame",
    "plot_pushovers",
    "plot_vulnerability",
]
