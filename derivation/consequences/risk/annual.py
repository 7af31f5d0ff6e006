"""Annual rates of damage and average annual loss: a model integrated over a hazard curve."""

import warnings
from typing import Literal

import numpy as np
import pandas as pd

from catalog.curves import Floats
from catalog.errors import FragilisWarning, InvalidInputError
from catalog.model import Model
from catalog.vocabulary import NO_DAMAGE, choose
from derivation.consequences.risk.fitness import (
    in_measures,
    loss_models,
    warn_implausible,
)
from derivation.consequences.risk.hazard import HazardCurve

Method = Literal["continuous", "openquake"]

# A part of the result that the inputs leave open is mentioned once it is this large.
_NOTABLE = 0.05


def annual_damage(
    model: Model,
    hazard_curve: HazardCurve,
    *,
    years: float = 1.0,
    method: Method = "continuous",
    steps: int = 1,
) -> pd.DataFrame:
    """For each state, the annual `rate` of reaching it, and its `return_period` in years.

    `exceedance` is the chance of reaching it within `years`, and `probability` that of its being
    the worst state reached; the latter sum to one. Each event meets an intact asset.
    The method `openquake` repeats that engine's sum, with `steps` as its steps_per_interval.
    """
    model._require_kind("fragility")
    if not 0 < years < np.inf:
        raise InvalidInputError(f"The number of years must be positive, not {years:g}.")
    rates = annual_rates(model, hazard_curve, method, steps)
    exceedance = np.append(1, -np.expm1(-rates * years))
    with np.errstate(divide="ignore"):
        columns = {"rate": np.append(np.nan, rates), "return_period": np.append(np.nan, 1 / rates)}
    columns |= {"exceedance": exceedance, "probability": 0.0 - np.diff(exceedance, append=0)}
    return pd.DataFrame(columns, index=pd.Index([NO_DAMAGE, *model.states], name="state"))


def annual_loss(
    model: Model,
    hazard_curve: HazardCurve,
    consequence: Model | None = None,
    *,
    collapse_share: float | None = None,
) -> dict[str, float]:
    """The average annual loss of a vulnerability model, or of a fragility with its consequences.

    Each is in the model's terms, such as a share of the value or of the occupants, per year.
    `collapse_share` is the part of the fragility's last state that is in the worst state of
    `consequence`, where that has more states.
    """
    if consequence is None:
        model._require_kind("vulnerability")
    losses = (
        loss_models(model, consequence, collapse_share)
        if consequence
        else {model.purpose[1]: model}
    )
    return {name: float(annual_rates(one, hazard_curve)[0]) for name, one in losses.items()}


def annual_rates(
    model: Model, hazard: HazardCurve, method: Method = "continuous", steps: int = 1
) -> Floats:
    """Each output of the model, summed over a year's events."""
    model = in_measures(model, [hazard.measure])
    warn_implausible(model.warnings)
    if choose("method", method, ("continuous", "openquake")) == "openquake":
        at, rates = _lumped(hazard, steps)
        return _outputs(model, at) @ rates
    if steps != 1:
        raise InvalidInputError("`steps` belongs to the method openquake. Leave it out.")
    at, rates = hazard.events(model.require_curve().knots())
    values = _outputs(model, at)
    for doubt in _doubts(model, hazard, at, values * rates):
        warnings.warn(doubt, FragilisWarning, stacklevel=3)
    return values @ rates


def _outputs(model: Model, at: Floats) -> Floats:
    # A hazard curve nearly always passes the valid range; `_doubts` says whether that matters.
    unbounded = model.replace(valid_range=())
    if model.kind == "vulnerability":
        return unbounded.mean_loss(at)[None]
    shares = np.array(list(unbounded.damage_probabilities(at).values()))
    return np.cumsum(shares[:0:-1], axis=0)[::-1]


def _lumped(hazard: HazardCurve, steps: int) -> tuple[Floats, Floats]:
    """OpenQuake gives each level half of the events on either side, and drops those beyond."""
    if steps < 1 or steps % 1:
        raise InvalidInputError(f"`steps` must be a whole number of 1 or more, not {steps}.")
    count, years = len(hazard.levels), hazard.years or 1.0
    places = np.linspace(0, count - 1, (count - 1) * int(steps) + 1)
    chances = np.interp(places, range(count), -np.expm1(-np.array(hazard.rates) * years))
    halves = np.diff(np.log1p(-np.minimum(chances, 1 - 1e-16))) / years / 2
    return np.interp(places, range(count), hazard.levels), np.append(halves, 0) + np.append(
        0, halves
    )


def _doubts(model: Model, hazard: HazardCurve, at: Floats, parts: Floats) -> list[str]:
    """Where the result rests on the ends of the hazard curve, or on the model's extrapolation."""
    curve, totals = model.require_curve(), parts.sum(axis=1)
    first, last = hazard.levels[0], hazard.levels[-1]
    lowest, highest, greatest = curve.evaluate([first, last, max(last, curve.span()[1])]).T
    doubts = []
    if first > 0 and np.any(lowest * hazard.rates[0] > _NOTABLE * totals):
        doubts.append(
            f"The hazard curve starts at {first:g}, where {model.id} already gives "
            f"{lowest.max():.2g}. Weaker events are not counted, so the result is too low."
        )
    if np.any((greatest - highest) * hazard.rates[-1] > _NOTABLE * totals):
        doubts.append(
            f"The hazard curve ends at {last:g}, where {model.id} is still rising. Stronger "
            "events count at that level, so the result is too low."
        )
    for low, high in model.valid_range:
        outside = parts[:, (at < low) | (at > high)].sum(axis=1)
        if (share := (outside / np.where(totals > 0, totals, 1)).max()) > _NOTABLE:
            doubts.append(
                f"{model.id} holds from {low:g} to {high:g}, but up to {share:.0%} of a result "
                "comes from intensities outside that range."
            )
    return doubts
