"""Lognormal curves that stop short of 1."""

from typing import Literal, Self

from pydantic import model_validator

from catalog.curves.base import Floats, LognormalShape, column
from catalog.frozen import Probability


class CappedLognormal(LognormalShape):
    """cap × Φ(ln(x / median) / dispersion), as for a probability of death."""

    form: Literal["capped_lognormal"] = "capped_lognormal"
    caps: tuple[Probability, ...]

    @model_validator(mode="after")
    def _cap_lengths(self) -> Self:
        self._one_per_state(caps=self.caps)
        return self

    def _evaluate(self, *intensities: Floats) -> Floats:
        return column(self.caps) * super()._evaluate(*intensities)
