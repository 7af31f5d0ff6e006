"""Fragility whose damage states have curves of different forms."""

from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from catalog.curves.base import Curve, Floats
from catalog.vocabulary import MEAN

if TYPE_CHECKING:
    from catalog.curves.base import Held


class PerState(Curve):
    """The states of each of `curves` in turn, such as one normal and then two lognormal."""

    form: Literal["per_state"] = "per_state"
    curves: tuple["Held", ...] = Field(min_length=2)

    @model_validator(mode="after")
    def _plain_parts(self) -> Self:
        if len(set(self.outputs)) != len(self.outputs) or MEAN in self.outputs:
            raise ValueError(f"the parts must have distinct damage states, not {self.outputs}")
        for curve in self.curves:
            if curve.dimensions != 1 or curve.form in (
                "state_dependent",
                "consequence",
                "capacity",
            ):
                raise ValueError(f"a {curve.form} curve cannot stand for single states")
        return self

    @property
    def outputs(self) -> tuple[str, ...]:
        return tuple(state for curve in self.curves for state in curve.outputs)

    def span(self) -> tuple[float, float]:
        ends = np.array([curve.span() for curve in self.curves])
        return float(ends.min()), float(ends.max())

    def knots(self) -> tuple[float, ...]:
        return tuple(knot for curve in self.curves for knot in curve.knots())

    def _evaluate(self, *intensities: Floats) -> Floats:
        return np.vstack([curve._evaluate(*intensities) for curve in self.curves])
