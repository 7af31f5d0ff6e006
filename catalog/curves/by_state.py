"""Curves that follow from the damage states of a fragility curve."""

from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from catalog.curves.base import Curve, Floats, States, variation_from_moments
from catalog.frozen import NonNegative
from catalog.vocabulary import MEAN

if TYPE_CHECKING:
    from catalog.curves.base import Held


class _OfFragility(Curve):
    curve: "Held"

    @model_validator(mode="after")
    def _holds_a_fragility(self) -> Self:
        others = ("state_dependent", "consequence", "capacity")
        if self.curve.form in others or self.curve.outputs == (MEAN,):
            raise ValueError("the inner curve must be a fragility curve of one initial state")
        return self

    @property
    def dimensions(self) -> int:
        return self.curve.dimensions

    def span(self) -> tuple[float, float]:
        return self.curve.span()

    def knots(self) -> tuple[float, ...]:
        return self.curve.knots()

    def _lowest(self) -> float:
        return self.curve._lowest()


class Uncrossed(_OfFragility):
    """Where curves cross, `raise` the milder state to the more severe, or `lower` the reverse."""

    form: Literal["uncrossed"] = "uncrossed"
    repair: Literal["raise", "lower"]

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.curve.outputs

    def _evaluate(self, *intensities: Floats) -> Floats:
        values = self.curve._evaluate(*intensities)
        return _raised(values) if self.repair == "raise" else np.minimum.accumulate(values)


class Expectation(_OfFragility):
    """Σ P(damage = k) × values[k], over the damage states k of `curve`, for each of `states`.

    With a row of losses it is a vulnerability curve, and `variations` are the coefficients of
    variation within each damage state. With rows of P(new state or worse | k) it is a fragility
    curve on another scale. No damage counts as zero. Where the inner curves cross, the milder
    state is raised, so that no P(damage = k) is negative.
    """

    form: Literal["expectation"] = "expectation"
    states: States = (MEAN,)
    values: tuple[tuple[NonNegative, ...], ...]
    variations: tuple[NonNegative, ...] | None = None

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        within = (0.0,) * len(self.curve.outputs) if self.variations is None else self.variations
        rows = (*self.values, within)
        if [len(row) for row in rows] != [len(self.curve.outputs)] * (len(self.states) + 1):
            raise ValueError("there must be a row per state and a column per inner damage state")
        if self.states != (MEAN,) and (np.max(self.values) > 1 or self.variations):
            raise ValueError("the values of a fragility curve are probabilities, with no variation")
        return self

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.states

    def variation(self, intensity: ArrayLike) -> Floats | None:
        """By the law of total variance: between damage states and, if stated, within them."""
        if self.states != (MEAN,) or self.dimensions != 1:
            return None
        shares = _shares(self.curve.evaluate(intensity))
        losses = np.array(self.values[0])
        mean = np.tensordot(losses, shares, axes=1)
        square = np.tensordot(losses**2 * (1 + np.square(self.variations or 0.0)), shares, axes=1)
        return variation_from_moments(mean, square)

    def _evaluate(self, *intensities: Floats) -> Floats:
        values = np.array(self.values)
        expected = values @ _shares(self.curve._evaluate(*intensities))
        # Rounding in the sum must not lift a probability above 1.
        return np.minimum(expected, values.max(axis=1, keepdims=True))


def _raised(exceedance: Floats) -> Floats:
    return np.maximum.accumulate(exceedance[::-1])[::-1]


def _shares(exceedance: Floats) -> Floats:
    return 0.0 - np.diff(_raised(exceedance), axis=0, append=0)
