"""Depth curves that give a loss at 0, where a hazard map's 0 means dry land.

Such a curve is sound: its 0 is water at the floor. It is wrong only with a map that writes 0 for
no water, and only the user knows which their map does.
"""

import numpy as np

from catalog.curves import Limited
from catalog.errors import ConversionError
from catalog.harmonise.steps import Harmonised, Step
from catalog.measures import IntensityMeasure
from catalog.model import Model

#: A logistic curve is never quite zero.
NOTICEABLE = 1e-4


def is_depth(measure: IntensityMeasure) -> bool:
    """Whether it is a depth of water or debris at the asset."""
    return "depth" in measure.name.casefold() or measure.name == "deposit_height"


def at_zero_depth(model: Model) -> float:
    """The largest loss or probability of damage at a depth of 0; 0 for other models."""
    if model.curve is None or not model.measures or model.kind in ("consequence", "capacity"):
        return 0.0
    if not any(map(is_depth, model.measures)):
        return 0.0
    with np.errstate(invalid="ignore"):
        return float(np.nanmax(model.curve.evaluate(*[0.0] * len(model.measures)), initial=0))


def dry_at_zero(done: Harmonised) -> Harmonised:
    """Nothing at a depth of 0 or less, and the curve as it is above that."""
    if not (given := at_zero_depth(model := done.model)):
        return done
    try:
        curve = Limited(curve=model.require_curve(), no_damage_limit=0.0)
    except ValueError:
        raise ConversionError(f"{model.id} is of a form that cannot be cut off at 0.") from None
    step = Step(
        kind="dry",
        before=f"{given:.3g} at a depth of 0",
        after="none",
        method="a depth of 0 or less is dry",
    )
    return done.then(step, curve=curve)
