"""What a user must know before relying on a curve fitted to a cloud."""

import itertools

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from catalog.curves import Curve
from derivation.structures.oscillator.backbone import GRAVITY
from derivation.studies.sdof_cloud.cloud import Cloud

_BIN_SIZE = 11
_LARGE_MISFIT = 0.2
_SIGNIFICANCE = 0.01
_MUCH_LONGER = 1.5
_JUMP, _WIDE_STEP = 0.9, 2.5


def observed_shares(cloud: Cloud, curve: Curve) -> pd.DataFrame:
    """For each state and level, the share of analyses that reached it, and the fitted share.

    Records that were not scaled are grouped into bins of equal size.
    """
    rows = cloud.usable.sort_values(cloud.measure.label)
    intensity, peak = rows[cloud.measure.label].to_numpy(), rows["peak_m"].to_numpy()
    bins = np.arange(len(rows)) * max(1, len(rows) // _BIN_SIZE) // len(rows)
    groups = intensity if cloud.levels else bins
    return pd.DataFrame(
        {
            "state": state,
            "intensity": float(np.median(intensity[groups == group])),
            "count": int(np.sum(groups == group)),
            "observed": float(np.mean(peak[groups == group] >= threshold)),
            "fitted": float(np.mean(fitted[groups == group])),
        }
        for (state, threshold), fitted in zip(
            cloud.building.thresholds_m.items(), curve.evaluate(intensity), strict=True
        )
        for group in np.unique(groups)
    )


def misfit(cloud: Cloud, curve: Curve) -> str | None:
    """Where the curves miss the counted shares by more than chance explains, if they do."""
    shares = observed_shares(cloud, curve)
    count, fitted = shares["count"], shares["fitted"]
    reached = (shares["observed"] * count).round().astype(int)
    chance = 2 * np.minimum(bdtr(reached, count, fitted), bdtrc(reached - 1, count, fitted))
    shares["gap"] = (shares["observed"] - shares["fitted"]).abs()
    missed = shares[(shares["gap"] > _LARGE_MISFIT) & (chance < _SIGNIFICANCE)]
    if missed.empty:
        return None
    states = ", ".join(missed["state"].unique())
    worst = missed.sort_values("gap", kind="stable").iloc[-1]
    return (
        f"The regression does not describe the analyses for {states}: "
        f"at {worst['intensity']:.2g} {cloud.measure.unit}, {worst['observed']:.0%} of the "
        f"analyses reach {worst['state']} but the curve gives {worst['fitted']:.0%}. "
        "Fit in pieces, with levels close together around these states."
    )


def doubts(cloud: Cloud, curve: Curve) -> list[str]:
    """The warnings that are stored with the model."""
    found = [*_unlocated(cloud, curve), misfit(cloud, curve), *cloud.building.doubts]
    found += [*(cloud.stripes.doubts if cloud.stripes else ()), *_weak_soil(cloud)]
    return [text for text in found if text]


def _weak_soil(cloud: Cloud) -> list[str]:
    oscillator = cloud.building.oscillator
    if (soil := oscillator.soil) is None:
        return []
    base, fixed_s = soil.foundation, oscillator.backbone.period_s
    strength = max(oscillator.backbone.acceleration_g) * GRAVITY * soil.mass_t
    capacity = min(base.shear_capacity_kn, base.moment_capacity_knm / soil.lever_m)
    found = []
    if capacity < strength:
        found.append(
            f"The foundation yields at {capacity:.0f} kN, before the building reaches its "
            f"{strength:.0f} kN. That shields the building, and damage to the foundation is not "
            "counted. Check that the foundation is this building's."
        )
    if oscillator.period_s > _MUCH_LONGER * fixed_s:
        found.append(
            f"The soil lengthens the period from {fixed_s:.2g} to {oscillator.period_s:.2g} s, so "
            "the curves depend heavily on its simplified springs."
        )
    return found


def _unlocated(cloud: Cloud, curve: Curve) -> list[str]:
    """States that go from hardly ever to nearly always between two levels far apart."""
    found = []
    for state, rows in observed_shares(cloud, curve).groupby("state", sort=False):
        for low, high in itertools.pairwise(rows.to_dict("records")):
            jump = high["observed"] - low["observed"]
            if jump > _JUMP and high["intensity"] > _WIDE_STEP * low["intensity"]:
                found.append(
                    f"The analyses do not locate {state} between {low['intensity']:.2g} and "
                    f"{high['intensity']:.2g} {cloud.measure.unit}. Add levels between them."
                )
    return found
