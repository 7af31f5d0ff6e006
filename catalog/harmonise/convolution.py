"""A curve as a function of another measure, by total probability.

new(y) = E[old(X) | y]. This assumes that, once the old measure X is known, the new one says
nothing more about damage.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catalog.curves import (
    CappedLognormal,
    Curve,
    Floats,
    Mixture,
    StateDependent,
    Tabulated,
)
from catalog.curves.base import special, variation_from_moments
from catalog.curves.sampling import grid
from catalog.harmonise.units import rescale
from catalog.vocabulary import MEAN

Function = Callable[[Floats], Floats]

# Interpolation may err by this share of the largest value, and by 1 % of any value above the
# floor: annual risk comes from the lower tail, where an absolute limit alone says nothing.
_TOLERANCE, _RELATIVE, _FLOOR = 1e-4, 0.01, 1e-8


@dataclass(frozen=True)
class PowerLaw:
    """ln old = intercept + slope × ln new, with normal scatter."""

    intercept: float
    slope: float = 1.0
    deviation: float = 0.0

    def centre(self, new: Floats) -> Floats:
        return self.intercept + self.slope * np.log(new)

    def new_at(self, old: Floats) -> Floats:
        """The new measure at which the median of the old one is `old`."""
        return (old / math.exp(self.intercept)) ** (1 / self.slope)


@dataclass(frozen=True)
class Scatter:
    """ln old, or old itself if `in_degrees`, is normal about `centre(new)` over `levels`."""

    centre: Function
    deviation: float
    levels: Floats
    in_degrees: bool


def convolve(curve: Curve, link: PowerLaw | Scatter) -> tuple[Curve, float]:
    """The new curve, and the largest error in it. Branches and initial states are kept."""
    if isinstance(curve, Mixture):
        parts = [convolve(branch.curve, link) for branch in curve.branches]
        pairs = zip(curve.branches, parts, strict=True)
        branches = [branch.replace(curve=part) for branch, (part, _) in pairs]
        return curve.replace(branches=branches), max(error for _, error in parts)
    if isinstance(curve, StateDependent):
        given = [convolve(part, link) if part else (None, 0.0) for part in curve.curves]
        return curve.replace(curves=[part for part, _ in given]), max(e for _, e in given)
    if isinstance(link, Scatter):
        return _tabulate(curve, link, flat_ends=False)
    if link.slope == 1 and not link.deviation:
        return rescale(curve, math.exp(-link.intercept)), 0.0
    if shape := (curve if isinstance(curve, CappedLognormal) else curve.as_lognormal()):
        return shape.replace(
            medians=link.new_at(np.array(shape.medians)).tolist(),
            dispersions=(np.hypot(shape.dispersions, link.deviation) / link.slope).tolist(),
        ), 0.0
    logarithms = _seeds(curve)
    reach = np.linspace(-6, 6, 5)[:, None] * link.deviation
    levels = np.union1d(logarithms, logarithms[[0, -1]] + reach)
    scatter = Scatter(link.centre, link.deviation, link.new_at(np.exp(levels)), in_degrees=False)
    return _tabulate(curve, scatter, flat_ends=True)


def _seeds(curve: Curve) -> Floats:
    """Logarithms of intensities far to either side of the curve, and astride each corner."""
    levels = grid(curve, 40)
    inner = np.log(levels[levels > 0])
    corners = np.log([knot for knot in curve.knots() if knot > 0])
    outer = np.arange(1, 13)
    sides = (inner[0] - outer, inner[-1] + outer, corners - 1e-7, corners + 1e-7)
    return np.unique(np.concatenate([inner, *sides]).round(9))


def _tabulate(curve: Curve, link: Scatter, *, flat_ends: bool) -> tuple[Tabulated, float]:
    """The old curve is made piecewise linear, which has an exact normal average."""

    def old(at: Floats) -> Floats:
        return _moments(curve, at if link.in_degrees else np.exp(at))

    seeds = np.linspace(1, 12, 45) if link.in_degrees else _seeds(curve)
    nodes, heights, inner_error = _refine(old, seeds, _TOLERANCE / 4)

    def new(at: Floats) -> Floats:
        return _average(nodes, heights, link.centre(at), link.deviation)

    levels, values, error = _refine(new, link.levels, _TOLERANCE)
    if flat_ends:
        levels, values, cut = _trim(levels, values)
        error = max(error, cut)
    outputs = values[: len(curve.outputs)]
    starts_above_zero = flat_ends and bool(curve.evaluate(0).any())
    table = Tabulated(
        states=curve.outputs,
        levels=levels.tolist(),
        values=outputs.tolist(),
        below="hold" if starts_above_zero else "ramp",
    )
    if len(values) > len(outputs):
        variations = variation_from_moments(values[0], values[1])
        table = table.replace(
            variations=variations.tolist(), distribution=getattr(curve, "distribution", None)
        )
    scale = float(np.abs(heights[: len(outputs)]).max())
    return table, (inner_error + error) * scale


def _moments(curve: Curve, at: Floats) -> Floats:
    """The curve's values and, if it states a variation, the mean square of its loss."""
    values = curve.evaluate(at)
    if curve.outputs != (MEAN,) or (variation := curve.variation(at)) is None:
        return values
    return np.vstack([values, values**2 + (values * variation) ** 2])


def _average(nodes: Floats, heights: Floats, centres: Floats, deviation: float) -> Floats:
    """The mean over normal distributions of a broken line that is level beyond its ends."""
    if not deviation:
        return np.array([np.interp(centres, nodes, row) for row in heights])
    z = (centres - nodes[:, None]) / deviation
    # E[max(U - node, 0)], split so that nothing small is the difference of two large numbers.
    tail = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) - abs(z) * special().ndtr(-abs(z))
    widths = np.diff(nodes)[:, None]
    climbed = np.clip(centres - nodes[:-1, None], 0, widths) - deviation * np.diff(tail, axis=0)
    values = heights[:, :1] + np.diff(heights) @ (climbed / widths)
    return np.clip(values, heights.min(axis=1)[:, None], heights.max(axis=1)[:, None])


def _refine(function: Function, at: Floats, tolerance: float) -> tuple[Floats, Floats, float]:
    """Halve intervals until lines follow `function`; also the error left, relative to its scale."""
    values = function(at)
    scale = _scale(values)
    low, high, worst = np.arange(len(at) - 1), np.arange(1, len(at)), 0.0
    shares = np.array([0.25, 0.5, 0.75])[:, None]
    while len(low):
        probes = at[low] + shares * (at[high] - at[low])
        true = function(probes.ravel()).reshape(len(values), 3, -1)
        line = values[:, None, low] + shares * (values[:, None, high] - values[:, None, low])
        gap, size = abs(true - line) / scale[:, None], abs(true) / scale[:, None]
        coarse = (gap > np.minimum(tolerance, _RELATIVE * size + _FLOOR)).any(axis=(0, 1))
        # A step cannot be followed, only confined.
        wide = at[high] - at[low] > 1e-6 * np.maximum(abs(at[high]), 1e-3)
        worst = max(worst, float(gap[:, :, ~coarse].max(initial=0)))
        split = coarse & wide
        middle = len(at) + np.arange(split.sum())
        at, values = np.append(at, probes[1, split]), np.hstack([values, true[:, 1, split]])
        low, high = np.append(low[split], middle), np.append(middle, high[split])
    order = np.argsort(at)
    return at[order], values[:, order], worst


def _scale(values: Floats) -> Floats:
    return np.maximum(np.abs(values).max(axis=1, keepdims=True), 1e-300)


def _trim(levels: Floats, values: Floats) -> tuple[Floats, Floats, float]:
    """Without the level stretches at either end; also the most that this changes."""
    scaled = values / _scale(values)
    risen, to_rise = (abs(scaled - scaled[:, [end]]).max(axis=0) for end in (0, -1))
    moving = np.flatnonzero(risen > 10 * _FLOOR), np.flatnonzero(to_rise > _TOLERANCE / 2)
    if not (len(moving[0]) and len(moving[1])):
        return levels, values, 0.0
    first, last = moving[0][0] - 1, max(moving[1][-1] + 1, moving[0][0])
    cut = float(abs(scaled[:, last:] - scaled[:, [last]]).max())
    return levels[first : last + 1], values[:, first : last + 1], cut
