"""ESRM20's fit: one censored line of ln peak on ln intensity, read at the four thresholds."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from catalog.errors import FitError, InvalidInputError
from derivation.fitting.cloud import fit_censored_cloud
from derivation.fitting.regression import censored_least_squares, with_intercept
from derivation.fitting.result import Fit
from derivation.studies.capacity_cloud.classes import CENSORED_AT
from derivation.studies.pipeline.analyses import RESULTS
from derivation.studies.pipeline.delivery import quietly

#: Peaks below this share of the yield displacement are left out.
LEAST_OF_YIELD = 0.1
_SLIGHT_OF_YIELD = 0.75
_ROUNDING = 1e-5


def fit_line(analyses: pd.DataFrame, column: str, thresholds_m: Mapping[str, float]) -> Fit:
    """The line in the measure of `column`. Its warnings are kept, and not given."""
    rows, limit = fitted_rows(analyses, thresholds_m)
    with quietly():
        return fit_censored_cloud(
            rows[column], rows["peak_m"], thresholds=thresholds_m, limit=limit
        )


def own_dispersion(fit: Fit) -> float:
    """That from record to record alone, in ln intensity."""
    return fit.parameters["sigma"] / fit.parameters["slope"]


def added_to(fit: Fit, total: float) -> float:
    """The dispersion that brings the fit's own to `total`."""
    return math.sqrt(max(total**2 - own_dispersion(fit) ** 2, 0))


def efficiency(
    analyses: pd.DataFrame, columns: Mapping[str, str], thresholds_m: Mapping[str, float]
) -> dict[str, float]:
    """The dispersion from record to record under each measure that explains the peaks, by label."""
    rows, limit = fitted_rows(analyses, thresholds_m)
    peaks = rows["peak_m"].to_numpy()
    low = np.log(np.minimum(peaks, limit))
    high = np.where(peaks < limit, low, np.inf)
    found = {}
    for label, column in columns.items() if (peaks < limit).sum() > 2 else ():
        design = with_intercept(np.log(rows[column].to_numpy()))
        with suppress(FitError, InvalidInputError):
            _, slope, sigma = censored_least_squares(design, low, high).values
            if slope > 0:
                found[label] = float(sigma / slope)
    return found


def fitted_rows(
    analyses: pd.DataFrame, thresholds_m: Mapping[str, float]
) -> tuple[pd.DataFrame, float]:
    """The analyses that enter the line, and the peak at which they are censored."""
    slight, *_, ultimate = thresholds_m.values()
    large = analyses["peak_m"] >= LEAST_OF_YIELD * slight / _SLIGHT_OF_YIELD
    rows = analyses[large & analyses["status"].isin(RESULTS)]
    return rows, CENSORED_AT * ultimate * (1 - _ROUNDING)
