"""The record of what was done to a model."""

from typing import Any, Literal, NamedTuple

from catalog.frozen import Frozen, NonNegative
from catalog.model import Model


class Step(Frozen):
    """One conversion.

    `dispersion` is the scatter carried into the curve: a standard deviation of the natural
    logarithm of the old measure, or in degrees if that is a macroseismic intensity. `error` is
    the largest change in a probability or a loss that tabulating, refitting or repairing made.
    """

    kind: Literal["unit", "measure", "crossings", "scale", "consequence", "mixture", "refit", "dry"]
    before: str
    after: str
    method: str
    reference: str = ""
    dispersion: NonNegative = 0.0
    error: NonNegative = 0.0
    caveats: tuple[str, ...] = ()

    def __str__(self) -> str:
        parts = [f"From {self.before} to {self.after}: {self.method}"]
        parts += [self.reference] if self.reference else []
        parts += [f"dispersion added {self.dispersion:.3g}"] if self.dispersion else []
        parts += [f"largest error {self.error:.2g}"] if self.error else []
        return "; ".join(parts) + "."


class Harmonised(NamedTuple):
    """A converted model and the steps that made it, in order. No steps: nothing had to change."""

    model: Model
    steps: tuple[Step, ...] = ()

    def then(self, step: Step, **changes: Any) -> "Harmonised":
        """One step further. The model carries the record too, and is no stored version any more."""
        model = self.model
        fields = {
            "notes": (*model.notes, str(step)),
            "warnings": tuple(dict.fromkeys((*model.warnings, *step.caveats))),
            "version": None,
            "status": None,
            "run": None,
            "bundled": False,
        }
        return Harmonised(model.replace(**fields | changes), (*self.steps, step))
