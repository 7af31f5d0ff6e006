"""From many storeys to one oscillator: Crowley and Pinho (2020), equations 3.1 to 3.4."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from catalog.errors import InvalidInputError

_FLOOR = (
    "Each floor, lowest first, has a mass in t, a height above the base in m, and a displacement."
)


@dataclass(frozen=True)
class Floors:
    """Masses, heights above the base, and a displaced shape that is 1 at the top."""

    masses_t: tuple[float, ...]
    heights_m: tuple[float, ...]
    shape: tuple[float, ...]

    @classmethod
    def from_rows(cls, rows: Iterable[Iterable[float]], name: str = "floors") -> Self:
        """From (mass, height, displacement) of each floor. Displacements may have any scale."""
        floors = [tuple(map(float, row)) for row in rows]
        if not floors or any(len(row) != 3 for row in floors):
            raise InvalidInputError(f"{name}: a floor is not three numbers. {_FLOOR}")
        if not all(0 < value < np.inf for row in floors for value in row):
            raise InvalidInputError(f"{name}: every value must be above zero. {_FLOOR}")
        masses, heights, shape = zip(*floors, strict=True)
        if np.any(np.diff(heights) <= 0):
            raise InvalidInputError(f"{name}: the heights {list(heights)} do not rise. {_FLOOR}")
        return cls(masses, heights, tuple(value / shape[-1] for value in shape))

    @property
    def factor(self) -> float:
        """Γ, the top floor's displacement over the oscillator's."""
        return float(self._inertia.sum() / (self._inertia @ self.shape))

    @property
    def effective_mass_t(self) -> float:
        return float(self._inertia.sum() * self.factor)

    @property
    def effective_height_m(self) -> float:
        return float(self._inertia @ self.heights_m / self._inertia.sum())

    @property
    def _inertia(self) -> np.ndarray:
        return np.multiply(self.masses_t, self.shape)
