"""Reading a dispersion off a fragility curve, and adding to it."""

import math
from typing import TypeVar

import numpy as np
from scipy.optimize import brentq

from catalog.curves import Curve, Demand, Lognormal, StateDependent, Surface, Tabulated
from catalog.errors import InvalidInputError
from catalog.vocabulary import MEAN

_Given = TypeVar("_Given", bound=Curve)


def intensity_at(curve: Curve, index: int, probability: float) -> float:
    """Where output `index` reaches `probability`; NaN if it starts above or ends below it."""

    def gap(log_intensity: float) -> float:
        return float(curve.evaluate(math.exp(log_intensity))[index, 0]) - probability

    return math.exp(brentq(gap, -300, 300)) if gap(-300) < 0 < gap(300) else math.nan


def median_and_beta(curve: Curve) -> dict[str, dict[str, float]]:
    """The median intensity and the dispersion of each state.

    For a surface they are those of the composite measure (MEDiate equation 5-7). For a curve that
    is not lognormal, beta is half of ln(84th / 16th percentile) (SIGMA-2 equation 25).
    """
    if isinstance(curve, StateDependent):
        return median_and_beta(curve.curves[0]) if curve.curves[0] else {}
    if curve.outputs == (MEAN,):
        return {}
    if isinstance(curve, Surface):
        slope = sum(curve.slopes)
        pairs = [(math.exp(threshold / slope), 1 / slope) for threshold in curve.thresholds]
    elif lognormal := curve.as_lognormal():
        pairs = list(zip(lognormal.medians, lognormal.dispersions, strict=True))
    else:
        rows = range(len(curve.outputs))
        levels = [[intensity_at(curve, row, p) for p in (0.16, 0.5, 0.84)] for row in rows]
        pairs = [(median, math.log(high / low) / 2) for low, median, high in levels]
    return {s: {"median": m, "beta": b} for s, (m, b) in zip(curve.outputs, pairs, strict=True)}


def widen(curve: _Given, added: float) -> _Given | Lognormal | Tabulated:
    """The curve when the capacity has a further lognormal dispersion `added`, in ln intensity.

    Lognormal curves and surfaces keep their medians and take the root of the sum of squares
    (MEDiate equations 5-5 and 5-8). Any other curve is convolved, and comes back as a table.
    """
    if curve.outputs == (MEAN,):
        raise InvalidInputError("Dispersions are added to fragility curves, not to a mean loss.")
    if added == 0:
        return curve
    if isinstance(curve, StateDependent):
        return curve.replace(curves=[part and widen(part, added) for part in curve.curves])
    if isinstance(curve, Demand):
        return curve.replace(sigma=math.hypot(curve.sigma, curve.slope * added))
    if isinstance(curve, Surface):
        factor = 1 / math.hypot(1, added * sum(curve.slopes))
        return curve.replace(
            slopes=[slope * factor for slope in curve.slopes],
            thresholds=[threshold * factor for threshold in curve.thresholds],
        )
    if lognormal := curve.as_lognormal():
        return lognormal.replace(dispersions=np.hypot(lognormal.dispersions, added).tolist())
    return _convolved(curve, added)


def _convolved(curve: Curve, added: float) -> Tabulated:
    from scipy.ndimage import gaussian_filter1d

    low, high = curve.span()
    ends = math.log(low or high / 1e4) - 4 * added, math.log(high) + 4 * added
    logs, step = np.linspace(*ends, 1601, retstep=True)
    values = gaussian_filter1d(curve.evaluate(np.exp(logs)), added / step, mode="nearest")
    return Tabulated(
        states=curve.outputs,
        levels=np.exp(logs[::4]).tolist(),
        values=np.clip(values[:, ::4], 0, 1).tolist(),
        below="hold" if curve.evaluate(0).any() else "ramp",
    )
