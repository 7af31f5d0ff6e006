"""Weighted mixtures and logic trees."""

import math
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from catalog.curves.base import Curve, Floats
from catalog.frozen import Frozen, Probability

if TYPE_CHECKING:
    from catalog.curves.base import Held


class Branch(Frozen):
    """One weighted part of a mixture."""

    name: str
    weight: Probability
    curve: "Held"


class Mixture(Curve):
    """The weighted mean of curves that share their outputs and their measure.

    In a `mixture` the branches are parts of a population. In a `logic_tree` they are rival
    accounts of the whole of it, so a portfolio study should run each one on its own.

    If one branch takes negative intensities, such as flood depths in a basement, the branches
    that do not are zero there.
    """

    form: Literal["mixture", "logic_tree"] = "mixture"
    branches: tuple[Branch, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if abs((total := math.fsum(branch.weight for branch in self.branches)) - 1) > 1e-9:
            raise ValueError(f"the weights sum to {total:.10g}, not 1")
        if len({(b.curve.outputs, b.curve.dimensions) for b in self.branches}) > 1:
            raise ValueError("all branches must have the same states and measures")
        return self

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.branches[0].curve.outputs

    @property
    def dimensions(self) -> int:
        return self.branches[0].curve.dimensions

    def variation(self, intensity: ArrayLike) -> Floats | None:
        """By the law of total variance; None unless every branch states its own."""
        (at,) = self._checked([intensity])
        mean = self.evaluate(at)[0]
        variance = np.zeros_like(mean)
        for branch in self.branches:
            allowed = np.maximum(at, branch.curve._lowest())
            if (variation := branch.curve.variation(allowed)) is None:
                return None
            own = np.where(at < allowed, 0.0, branch.curve.evaluate(allowed)[0])
            variance += branch.weight * ((own * variation) ** 2 + (own - mean) ** 2)
        return np.divide(np.sqrt(variance), mean, out=np.zeros_like(mean), where=mean > 0)

    def span(self) -> tuple[float, float]:
        lows, highs = zip(*(branch.curve.span() for branch in self.branches), strict=True)
        return min(lows), max(highs)

    def knots(self) -> tuple[float, ...]:
        return tuple(knot for branch in self.branches for knot in branch.curve.knots())

    def _evaluate(self, *intensities: Floats) -> Floats:
        values = np.array([_from_lowest(branch.curve, *intensities) for branch in self.branches])
        mean = np.tensordot([branch.weight for branch in self.branches], values, axes=1)
        # Rounding in the weights must not lift a probability above 1.
        return np.clip(mean, values.min(axis=0), values.max(axis=0))

    def _lowest(self) -> float:
        return min(branch.curve._lowest() for branch in self.branches)


def _from_lowest(curve: Curve, first: Floats, *others: Floats) -> Floats:
    """Zero below the curve's lowest intensity, where its formula would give a false value."""
    allowed = np.maximum(first, curve._lowest())
    return np.where(first < allowed, 0.0, curve._evaluate(allowed, *others))
