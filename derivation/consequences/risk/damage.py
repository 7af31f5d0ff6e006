"""Damage probabilities of many assets at once."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.curves import Floats
from catalog.errors import InvalidInputError
from catalog.measures import IntensityMeasure, parse_measure
from catalog.model import Model
from derivation.consequences.risk.fitness import in_measures, warn_implausible

Rows = NDArray[np.intp]

# Fewer assets take far less time than loading the compiled loop does.
_MANY = 100_000


def damage_probabilities(
    models: Sequence[Model], which: ArrayLike, intensities: Mapping[str, ArrayLike]
) -> Floats:
    """P(damage = state), with a row for each asset that sums to one; column 0 is no damage.

    `which` gives each asset's position in `models`, or -1 for an asset without a model, whose
    row is NaN. `intensities` has each asset's value by measure: `{"PGA [g]": values}`. Column k
    is the k-th state of the asset's own model, and 0 beyond its last.
    """
    index = np.asarray(which)
    if index.ndim != 1 or (index.size and index.dtype.kind not in "iu"):
        raise InvalidInputError("`which` must list one whole number for each asset.")
    if index.size and not -1 <= index.min() <= index.max() < len(models):
        raise InvalidInputError(
            f"`which` runs from {index.min()} to {index.max()}, but must lie between -1 (no "
            f"model) and {len(models) - 1}."
        )
    given = by_measure(intensities, len(index))
    states = max((len(model.states) for model in models), default=0)
    shares = np.zeros((len(index), 1 + states))
    index = index.astype(np.intp, copy=False)
    shares[index < 0] = np.nan
    used = np.bincount(index + 1, minlength=len(models) + 1)[1:]
    fitted = [_fitted(model, given) if n else None for model, n in zip(models, used, strict=True)]
    done = np.zeros(len(models), bool)
    if len(index) >= _MANY:
        from derivation.consequences.risk.lognormal_kernel import fill_lognormal

        done = fill_lognormal(fitted, index, given, shares)
    left = {n: one for n, one in enumerate(fitted) if one and (one.valid_range or not done[n])}
    groups = rows_of(index + 1, len(models) + 1)[1:] if left else []
    for number, model in left.items():
        at = [given[own][groups[number]] for own in model.measures]
        if done[number]:
            model._warn_outside_range(at)
        else:
            found = model.damage_probabilities(*at)
            shares[groups[number], : len(found)] = np.column_stack(list(found.values()))
    return shares


def _fitted(model: Model, given: Mapping[IntensityMeasure, Floats]) -> Model:
    model._require_kind("fragility")
    fitted = in_measures(model, list(given))
    warn_implausible(fitted.warnings)
    return fitted


def by_measure(intensities: Mapping[str, ArrayLike], count: int) -> dict[IntensityMeasure, Floats]:
    """`count` values of each measure. A single number stands for all."""
    if not isinstance(intensities, Mapping) or not intensities:
        raise InvalidInputError('Give intensities by their measure, as in {"PGA [g]": 0.2}.')
    given: dict[IntensityMeasure, Floats] = {}
    for name, values in intensities.items():
        if any(map((measure := parse_measure(name)).same_quantity, given)):
            raise InvalidInputError(f"{measure.label} is given twice. Keep one.")
        try:
            given[measure] = np.broadcast_to(np.asarray(values, float), count)
        except (TypeError, ValueError):
            raise InvalidInputError(f"{name} needs one number, or one for each asset.") from None
    return given


def rows_of(codes: Rows, count: int) -> list[Rows]:
    """The positions that hold each code from 0 to `count` - 1."""
    # numpy sorts 16-bit keys by radix, several times faster than wider ones.
    order = np.argsort(codes.astype(np.min_scalar_type(count)), kind="stable")
    return np.split(order, np.cumsum(np.bincount(codes, minlength=count))[:-1])
