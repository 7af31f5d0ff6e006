"""A model as users hold it: an entry that can be evaluated and drawn."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from catalog.curves import Floats, StateDependent
from catalog.entry import Entry
from catalog.errors import FragilisWarning, InvalidInputError, RangeWarning
from catalog.measures import unit_factor
from catalog.ratios import single_part
from catalog.vocabulary import (
    MEAN,
    NO_DAMAGE,
    Kind,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def has_later_fields(model: "Model") -> bool:
    """Whether it has a field that format 1 of the catalogue and of the bundle lacks."""
    return bool(model.mapped or model.splits or model.native or model.thin)


def texts(given: str | Sequence[str]) -> Sequence[str]:
    """Notes or warnings for a model, given as one text or as several."""
    return [given] if isinstance(given, str) else given


class Model(Entry):
    """A fragility, vulnerability, consequence or capacity model.

    Without a `curve` it can be found and ranked, but not evaluated or exported.
    """

    @property
    def ratio_of(self) -> str:
        """What its repair cost is a ratio of: `whole`, `structural`, `nonstructural` or `contents`.

        Empty if it gives no such ratio, or if its table gives those of several parts.
        """
        return single_part(self)

    def evaluate(
        self, *at: ArrayLike, unit: str | None = None, initial_state: str | None = None
    ) -> dict[str, Floats]:
        """Each output's values at the intensities `at`: one array for each measure.

        `unit` is that of `at` (for two measures, `"cm,m/s"`); by default the model's own.
        """
        curve = self.require_curve()
        intensities = self._in_own_units(at, unit)
        if initial_state is None:
            values = curve.evaluate(*intensities)
        elif isinstance(curve, StateDependent):
            values = curve.evaluate_given(initial_state, *intensities)
        else:
            raise InvalidInputError(f"{self.id} does not depend on an initial damage state.")
        self._warn_outside_range(intensities)
        return dict(zip(curve.outputs, values, strict=True))

    def exceedance(
        self, *at: ArrayLike, unit: str | None = None, initial_state: str | None = None
    ) -> dict[str, Floats]:
        """P(damage ≥ state) for each state of a fragility model, mildest first."""
        self._require_kind("fragility")
        return self.evaluate(*at, unit=unit, initial_state=initial_state)

    def damage_probabilities(
        self, *at: ArrayLike, unit: str | None = None, initial_state: str | None = None
    ) -> dict[str, Floats]:
        """P(damage = state), starting with `no_damage`; they sum to one.

        Where curves cross, the milder state is raised to the more severe one, with a warning.
        """
        given = np.array(
            list(self.exceedance(*at, unit=unit, initial_state=initial_state).values())
        )
        ordered = np.maximum.accumulate(given[::-1])[::-1]
        if (raised := float((ordered - given).max(initial=0))) > 1e-6:
            message = f"The curves of {self.id} cross; a milder state was raised by {raised:.2g}."
            warnings.warn(message, FragilisWarning, stacklevel=2)
        shares = 0.0 - np.diff(ordered, axis=0, prepend=1, append=0)
        return dict(zip((NO_DAMAGE, *self.states), shares, strict=True))

    def mean_loss(self, *at: ArrayLike, unit: str | None = None) -> Floats:
        """The mean loss of a vulnerability model."""
        self._require_kind("vulnerability")
        return self.evaluate(*at, unit=unit)[MEAN]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the curve, on new axes unless given some."""
        from catalog.display.plots import plot_model

        return plot_model(self, ax)

    def _repr_html_(self) -> str:
        from catalog.display.html import model_html

        return model_html(self)

    def _require_kind(self, kind: Kind) -> None:
        if self.kind != kind:
            raise InvalidInputError(f"{self.id} is a {self.kind} model, not a {kind} model.")

    def _in_own_units(self, at: tuple[ArrayLike, ...], unit: str | None) -> list[Floats]:
        arrays = self.require_curve()._checked(at)
        if unit is None:
            return list(arrays)
        units = unit.split(",")
        if len(units) != len(self.measures):
            raise InvalidInputError(
                f"{self.id} has {len(self.measures)} intensity measure(s), "
                f"but {unit!r} gives {len(units)} unit(s)."
            )
        return [
            array * unit_factor(given.strip(), measure.unit)
            for array, given, measure in zip(arrays, units, self.measures, strict=True)
        ]

    def _warn_outside_range(self, intensities: list[Floats]) -> None:
        for array, (low, high), measure in zip(
            intensities, self.valid_range, self.measures, strict=False
        ):
            outside = array[(array < low - 1e-12 * abs(low)) | (array > high + 1e-12 * abs(high))]
            if outside.size:
                warnings.warn(
                    f"{self.id} holds for {measure} from {low:g} to {high:g}; {outside.size} "
                    f"value(s), such as {outside[0]:g}, lie outside that range.",
                    RangeWarning,
                    stacklevel=3,
                )
