"""The energy model's curves for the undamaged frame, against the drifts that it stands for."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from catalog.errors import FitError
from derivation.fitting.cloud import fit_censored_cloud
from derivation.fitting.result import Fit
from derivation.studies.corroded_sequence.sequences import Sequences
from derivation.studies.pipeline.delivery import quietly

_LARGE_RATIO = 1.25
_NOTABLE_GAIN = 1.05


def agreement(
    sequences: Sequences, fit: Fit, corrosion_mm: float, thresholds: Mapping[str, float]
) -> pd.DataFrame:
    """Each state's median by energy, and by a censored regression of the first shock's drift.

    The regression takes the analysed corrosion that is nearest, and is missing if it fails.
    """
    nearest = min(sequences.corrosion_mm, key=lambda level: abs(level - corrosion_mm))
    rows = sequences.usable[sequences.usable["corrosion_mm"] == nearest]
    try:
        with quietly():
            direct = fit_censored_cloud(
                rows["first_g"],
                rows["first_drift"],
                thresholds=thresholds,
                censored=rows["collapsed_in"] == 1,
            ).states
    except FitError:
        direct = {state: {"median": np.nan} for state in thresholds}
    columns = {"by_energy": fit.states, "by_drift": direct}
    medians = {name: [rows[s]["median"] for s in thresholds] for name, rows in columns.items()}
    return pd.DataFrame(medians, index=pd.Index(list(thresholds), name="state"))


def disagreements(medians: pd.DataFrame) -> list[str]:
    """A doubt for each state whose two medians are more than 25 % apart."""
    apart = np.abs(np.log(medians["by_energy"] / medians["by_drift"])) > np.log(_LARGE_RATIO)
    return [
        f"For {state} of the undamaged frame, the energy model has a median of "
        f"{row['by_energy']:.2g} g, but the drifts themselves give {row['by_drift']:.2g} g."
        for state, row in medians[apart].iterrows()
    ]


def gains_with_age(young: pd.DataFrame, old: pd.DataFrame, young_years: float) -> list[str]:
    """A doubt if the older frame's medians lie over 5 % above the younger one's."""
    gains = old["by_energy"] / young["by_energy"]
    gains = gains[gains > _NOTABLE_GAIN]
    text = (
        f"The median of {', '.join(gains.index)} is up to {gains.max() - 1:.0%} higher than at "
        f"{young_years:g} years, as if corrosion helped. Add sequences, or use the younger "
        "frame's curves for these states."
    )
    return [text] * (not gains.empty)
