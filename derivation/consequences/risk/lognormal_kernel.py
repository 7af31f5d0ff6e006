"""A compiled loop for the lognormal models of a large exposure.

Most of the time goes to the normal distribution, so that is a Taylor series about tabulated
points, with a relative error below 1e-11.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.special import ndtr

from catalog.curves import Curve, Floats, Limited
from catalog.measures import IntensityMeasure
from catalog.model import Model

_REACH, _PER_UNIT = 8.5, 128
_SCORES = np.arange(-_REACH * _PER_UNIT, _REACH * _PER_UNIT + 1) / _PER_UNIT
_NORMAL = np.column_stack([ndtr(_SCORES), np.exp(-(_SCORES**2) / 2) / math.sqrt(2 * math.pi)])


def fill_lognormal(
    models: Sequence[Model | None],
    index: NDArray[np.intp],
    given: Mapping[IntensityMeasure, Floats],
    shares: Floats,
) -> NDArray[np.bool_]:
    """Write the rows of assets whose model is lognormal, and say for which models that was done.

    A model that meets an impossible intensity is left for the general path, which refuses it.
    """
    columns, counts = np.zeros((2, len(models)), np.intp)
    parameters = np.zeros((len(models), shares.shape[1], 2))
    limits = np.tile([0, np.inf, 0], (len(models), 1))
    for number, model in enumerate(models):
        curve: Curve | None = model.curve if model else None
        if isinstance(curve, Limited):
            limits[number] = curve.minimum or 0, curve.maximum or np.inf, curve.no_damage_limit or 0
            curve = curve.curve
        if model and curve and (plain := curve.as_lognormal()):
            columns[number], counts[number] = (
                list(given).index(model.measures[0]),
                len(plain.states),
            )
            own = np.column_stack([np.log(plain.medians), 1 / np.array(plain.dispersions)])
            parameters[number, : len(own)] = own
    values = np.array(list(given.values()))
    crossings = _fill(index, values, columns, counts, parameters, limits, _NORMAL, shares)
    for model, count, (size, at) in zip(models, counts, crossings, strict=True):
        if model and count and size > 1e-6:
            model.replace(valid_range=()).damage_probabilities(at)  # For its warning.
    return counts > 0


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _fill(
    index: NDArray[np.intp],
    values: Floats,
    columns: NDArray[np.intp],
    counts: NDArray[np.intp],
    parameters: Floats,
    limits: Floats,
    normal: Floats,
    shares: Floats,
) -> Floats:
    """Returns each model's largest crossing, and the intensity there."""
    crossings = np.zeros((len(counts), 2))
    for asset in range(len(index)):
        model = index[asset]
        if model < 0 or counts[model] == 0:
            continue
        x = values[columns[model], asset]
        if not 0 <= x < np.inf:
            counts[model] = 0
            continue
        x, worse = min(max(x, limits[model, 0]), limits[model, 1]), 0.0
        if x > limits[model, 2]:
            logarithm = math.log(x)
            for state in range(counts[model] - 1, -1, -1):
                score = (logarithm - parameters[model, state, 0]) * parameters[model, state, 1]
                if abs(score) < _REACH:
                    point = int((score + _REACH) * _PER_UNIT + 0.5)
                    z = point / _PER_UNIT - _REACH
                    chance = normal[point, 0] + normal[point, 1] * _series(z, score - z)
                else:
                    chance = 0.5 * math.erfc(-score * 0.5**0.5)
                chance = min(chance, 1.0)
                if worse - chance > crossings[model, 0]:
                    crossings[model, 0], crossings[model, 1] = worse - chance, x
                chance = max(chance, worse)
                shares[asset, state + 1], worse = chance - worse, chance
        shares[asset, 0] = 1 - worse
    return crossings


@njit(cache=True, inline="always")  # type: ignore[untyped-decorator]
def _series(z: float, step: float) -> float:
    """(Φ(z + step) − Φ(z)) / φ(z), whose coefficients are Hermite polynomials over factorials."""
    square = z * z
    rest = z * (3 - square) * (1 / 24) + step * (square * (square - 6) + 3) * (1 / 120)
    return step * (1 + step * (-0.5 * z + step * ((square - 1) * (1 / 6) + step * rest)))
