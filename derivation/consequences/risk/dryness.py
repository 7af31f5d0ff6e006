"""Assets that the hazard does not reach: at zero intensity, or above the water."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from catalog.curves import Floats
from catalog.errors import InvalidInputError
from catalog.harmonise.dry import NOTICEABLE, is_depth
from catalog.measures import IntensityMeasure, unit_factor
from catalog.model import Model
from catalog.vocabulary import NO_DAMAGE

Mask = NDArray[np.bool_]
#: No basement is this deep, and maps write -9.99, -99 or -9999 for no data.
LOWEST_DEPTH_M = -8.0


class Dryness:
    """Evaluates models, and remembers those that harm an asset at zero intensity.

    A negative depth is water below the floor, which only a curve with negative levels feels.
    `zero_is_dry` is None if the user has not said.
    """

    def __init__(self, measures: Sequence[IntensityMeasure], zero_is_dry: bool | None) -> None:
        if zero_is_dry and not any(map(is_depth, measures)):
            raise InvalidInputError("`zero_is_dry` has no effect: no intensity is a depth.")
        self._stated = zero_is_dry
        self._harming: dict[str, bool] = {}
        self._below_floor = False

    def loss(self, model: Model, at: Sequence[Floats]) -> Floats:
        at, dry = self._wet(model, at)
        ratios = np.where(dry, 0.0, model.mean_loss(*at))
        self._watch(model, at, ratios)
        return ratios

    def damage(self, model: Model, at: Sequence[Floats]) -> dict[str, Floats]:
        at, dry = self._wet(model, at)
        found = model.damage_probabilities(*at)
        if dry.any():
            found = {state: np.where(dry, state == NO_DAMAGE, p) for state, p in found.items()}
        self._watch(model, at, 1 - found[NO_DAMAGE])
        return found

    def doubts(self) -> list[str]:
        said = []
        if depths := [id for id, depth in self._harming.items() if depth and self._stated is None]:
            said.append(
                f"Assets at a depth of 0 are damaged, since {_listed(depths)} takes 0 as water at "
                "the floor. If 0 means dry, give zero_is_dry=True; if not, zero_is_dry=False."
            )
        if others := [id for id, depth in self._harming.items() if not depth]:
            said.append(f"Assets at zero intensity are damaged by {_listed(others)}. Check it.")
        return said

    def notes(self) -> list[str]:
        if self._stated:
            return ["A depth of 0 or less is dry."]
        return ["A depth below 0 does no harm where a curve starts at 0."] * self._below_floor

    def _wet(self, model: Model, at: Sequence[Floats]) -> tuple[list[Floats], Mask]:
        """Intensities that the curve takes, and where the asset is dry."""
        dry, taken = np.zeros(at[0].shape, bool), list(at)
        for index in (n for n, measure in enumerate(model.measures) if is_depth(measure)):
            if (lowest := at[index].min(initial=0)) < 0:
                _require_depth(lowest, model.measures[index])
            below = at[index] < model.require_curve()._lowest()
            self._below_floor |= bool(below.any())
            dry |= at[index] <= 0 if self._stated else below
            taken[index] = np.where(below, 0.0, at[index])
        return taken, dry

    def _watch(self, model: Model, at: Sequence[Floats], harm: Floats) -> None:
        if (harm[np.all([values == 0 for values in at], axis=0)] > NOTICEABLE).any():
            self._harming[model.id] = any(map(is_depth, model.measures))


def _require_depth(depth: float, measure: IntensityMeasure) -> None:
    if depth * unit_factor(measure.unit, "m") < LOWEST_DEPTH_M:
        raise InvalidInputError(
            f"{depth:g} {measure.unit} is too far below the floor for a depth. If it means no "
            "data, give NaN."
        )


def _listed(ids: Sequence[str]) -> str:
    return ids[0] + f" (and {len(ids) - 1} more)" * (len(ids) > 1)
