"""Fragility that depends on the damage already there."""

from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from catalog.curves.base import Curve, Floats, StateCurve
from catalog.errors import NoCurveError
from catalog.vocabulary import choose

if TYPE_CHECKING:
    from catalog.curves.base import Held

INTACT = "intact"


class StateDependent(StateCurve):
    """One curve per initial state: `curves[0]` intact, `curves[k]` after `states[k - 1]`.

    Each covers the states not yet reached, and is None where the source gives none.
    `evaluate` is for the intact asset.
    """

    form: Literal["state_dependent"] = "state_dependent"
    curves: tuple["Held | None", ...]

    @model_validator(mode="after")
    def _covers_remaining_states(self) -> Self:
        self._one_per_state(curves=self.curves)
        if len({curve.dimensions for curve in self._known()}) != 1:
            raise ValueError("there must be at least one curve, and all of the same measures")
        for index, curve in enumerate(self.curves):
            if curve and curve.outputs != self.states[index:]:
                raise ValueError(f"curve {index} must have the states {list(self.states[index:])}")
        return self

    @property
    def dimensions(self) -> int:
        return self._known()[0].dimensions

    @property
    def initial_states(self) -> tuple[str, ...]:
        """The initial states that have a curve."""
        names = (INTACT, *self.states)
        return tuple(names[index] for index, curve in enumerate(self.curves) if curve)

    def evaluate_given(self, initial_state: str, *intensities: ArrayLike) -> Floats:
        """P(damage ≥ state) after `initial_state`; 1 for the states already reached."""
        names = (INTACT, *self.states)
        reached = names.index(choose("initial state", initial_state, names))
        shape = self._checked(intensities)[0].shape
        values = np.ones((len(self.states), *shape))
        if reached < len(self.states):
            if (curve := self.curves[reached]) is None:
                raise NoCurveError(
                    f"There is no curve for the initial state {names[reached]}. "
                    f"Choose from: {', '.join(self.initial_states)}."
                )
            values[reached:] = curve.evaluate(*intensities)
        return values

    def span(self) -> tuple[float, float]:
        lows, highs = zip(*(curve.span() for curve in self._known()), strict=True)
        return min(lows), max(highs)

    def knots(self) -> tuple[float, ...]:
        return tuple(knot for curve in self._known() for knot in curve.knots())

    def _known(self) -> list[Curve]:
        return [curve for curve in self.curves if curve]

    def _evaluate(self, *intensities: Floats) -> Floats:
        return self.evaluate_given(INTACT, *intensities)


def by_initial_state(curve: StateDependent) -> list[tuple[str, Curve]]:
    """Each initial state that has a curve, with that curve."""
    return list(zip(curve.initial_states, curve._known(), strict=True))
