"""A curve whose intensity is held within limits."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from catalog.curves.base import Floats, Modified
from catalog.frozen import NonNegative, Positive


class Limited(Modified):
    """A curve at the intensity clamped to `minimum` and `maximum`.

    It is zero where the clamped intensity is at or below `no_damage_limit`.
    """

    form: Literal["limited"] = "limited"
    minimum: NonNegative | None = None
    maximum: Positive | None = None
    no_damage_limit: NonNegative | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.minimum is not None and self.maximum is not None and self.minimum >= self.maximum:
            raise ValueError(f"the minimum {self.minimum} is not below the maximum {self.maximum}")
        return self

    def span(self) -> tuple[float, float]:
        low, high = self.curve.span()
        high = max(min(high, self.maximum or high), self.no_damage_limit or 0)
        return (low if low < high else 0.0), high

    def knots(self) -> tuple[float, ...]:
        own = (self.minimum, self.maximum, self.no_damage_limit)
        return (*self.curve.knots(), *(knot for knot in own if knot is not None))

    def _inner(self, intensity: Floats) -> Floats:
        lowest = -np.inf if self.minimum is None else self.minimum
        return np.clip(intensity, lowest, self.maximum)

    def _evaluate(self, *intensities: Floats) -> Floats:
        values = super()._evaluate(*intensities)
        if self.no_damage_limit is None:
            return values
        return np.where(self._inner(intensities[0]) <= self.no_damage_limit, 0.0, values)
