"""Events with two intensities: concurrent and triggering hazards (MEDiate equations 7 and 8)."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from catalog.curves import Floats
from catalog.errors import ConversionError, InvalidInputError
from catalog.measures import IntensityMeasure, in_full, parse_measure, unit_factor
from catalog.model import Model
from derivation.consequences.lifecycle.hazards import (
    Hazard,
    from_yearly,
    moves,
    require_fragility,
    warn_of_ends,
)
from derivation.consequences.risk.hazard import HazardCurve

Models = Model | Sequence[Model]
"""A fragility surface in both measures, or two models that act one after the other."""

_BINS = 400
_SCORES = np.linspace(-8.5, 8.5, 1701)


def concurrent(
    models: Models, first: HazardCurve, second: HazardCurve, *, correlation: float
) -> Hazard:
    """Two intensities of the same events, joined by a Gaussian copula.

    The events are those of the curve that starts at the higher rate. Where one of them stays
    below the other curve's first level, that intensity is zero.
    """
    if not -1 <= correlation <= 1:
        raise InvalidInputError(f"A correlation runs from -1 to 1, not {correlation:g}.")
    used, measures = _checked(models, [first.measure, second.measure])
    if len(used) == 2:
        warn_of_ends(used[0], first)
        warn_of_ends(used[1], second)
    rate = max(first.rates[0], second.rates[0])
    (x, x_shares), (y, y_shares) = (
        _binned(curve.to(measure), rate)
        for curve, measure in zip((first, second), measures, strict=True)
    )
    # Scores count from the strongest event down, which keeps rare events exact.
    x_edges, y_edges = (
        ndtri(np.cumsum(shares[::-1])[:-1].clip(0, 1)).clip(*_SCORES[[0, -1]])
        for shares in (x_shares, y_shares)
    )
    edges = np.union1d(_SCORES, x_edges)
    scores = (edges[:-1] + edges[1:]) / 2
    spread = max(np.sqrt(1 - correlation**2), 1e-9)
    given = np.diff(ndtr((y_edges - correlation * scores[:, None]) / spread), prepend=0, append=1)
    joint = np.zeros((len(x), len(y)))
    np.add.at(joint, np.searchsorted(x_edges, scores), np.diff(ndtr(edges))[:, None] * given)
    return from_yearly(used, rate, rate * _integrated(used, x, y, joint[::-1, ::-1]))


def triggering(
    models: Models,
    primary: HazardCurve,
    *,
    measure: str | IntensityMeasure,
    median: Callable[[Floats], ArrayLike],
    dispersion: float,
    probability: Callable[[Floats], ArrayLike] | float = 1.0,
) -> Hazard:
    """A primary event that may set off a secondary one, whose intensity in `measure` is lognormal.

    `median` and `probability` (of being set off) are functions of the primary intensity, in the
    unit of the `primary` curve.
    """
    measure = parse_measure(measure)
    used, measures = _checked(models, [primary.measure, measure])
    if len(used) == 2:
        warn_of_ends(used[0], primary)
    x, shares = _binned(primary, primary.rates[0])
    x, shares = x[shares > 0], shares[shares > 0]
    medians = np.broadcast_to(np.asarray(median(x), float), x.shape)
    chances = np.asarray(probability(x) if callable(probability) else probability, float)
    if not (0 < dispersion < 10 and np.all((medians >= 0) & (medians < np.inf))):
        raise InvalidInputError("Give a positive dispersion, and medians of zero or more.")
    if not np.all((chances >= 0) & (chances <= 1)):
        raise InvalidInputError("The probability of a secondary event runs from 0 to 1.")
    chances = chances * (medians > 0)
    logs = np.log(np.where(medians > 0, medians, medians.max() or 1))
    edges = np.linspace(logs.min() - 6 * dispersion, logs.max() + 6 * dispersion, 2 * _BINS + 1)
    given = np.diff(ndtr((edges[1:-1] - logs[:, None]) / dispersion), prepend=0, append=1)
    joint = shares[:, None] * np.column_stack([1 - chances, chances[:, None] * given])
    x = x * unit_factor(primary.measure.unit, measures[0].unit)
    y = np.append(0, np.exp((edges[:-1] + edges[1:]) / 2))
    y = y * unit_factor(measure.unit, measures[1].unit)
    return from_yearly(used, primary.rates[0], primary.rates[0] * _integrated(used, x, y, joint))


def _checked(
    models: Models, given: list[IntensityMeasure]
) -> tuple[list[Model], list[IntensityMeasure]]:
    used = [models] if isinstance(models, Model) else list(models)
    require_fragility(*used)
    own = [measure for model in used for measure in model.measures]
    if len(own) != 2 or not all(map(IntensityMeasure.same_quantity, own, given)):
        raise ConversionError(
            f"The hazards are in {' and '.join(map(in_full, given))}, but the fragility is in "
            f"{' and '.join(map(in_full, own))}. Give a surface or two models, in the same "
            "measures and the same order."
        )
    return used, own


def _binned(curve: HazardCurve, rate: float) -> tuple[Floats, Floats]:
    """Rising intensities, and the share of `rate` at each. The first is the rest, at zero."""
    at, rates = curve.events()
    starts = np.append(np.arange(0, len(at) - 1, len(at) // _BINS + 1), len(at) - 1)
    totals, moments = np.add.reduceat(rates, starts), np.add.reduceat(rates * at, starts)
    means = np.divide(moments, totals, out=at[starts], where=totals > 0)
    return np.append(0, means), np.append(rate - curve.rates[0], totals) / (rate or 1)


def _integrated(models: list[Model], x: Floats, y: Floats, joint: Floats) -> Floats:
    if len(models) == 1:
        grid = (axis.ravel() for axis in np.meshgrid(x, y, indexing="ij"))
        return moves(models[0], *grid) @ joint.ravel()
    first, second = _struck(models[0], x), _struck(models[1], y)
    return np.einsum("abx,bcx->ac", first, second @ joint.T)


def _struck(model: Model, at: Floats) -> Floats:
    """Zero stands for no event, which does no damage even where a curve starts above zero."""
    return np.where(at > 0, moves(model, at), np.eye(len(model.states) + 1)[..., None])
