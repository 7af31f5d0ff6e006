"""An accelerogram, and the two horizontal components of one recording."""

import hashlib
import math
import re
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.errors import InvalidInputError
from catalog.measures import STANDARD_GRAVITY

Array = NDArray[np.float64]

GRAVITY = STANDARD_GRAVITY

_VERTICAL = re.compile(r"up|u-?d|dwn|down|dn|[uvz]|ver|vrt|vert(ical)?|[ehb][nhlg]z|ud\d", re.I)


def is_vertical(component: str) -> bool:
    """Whether a component's label, such as UP or HNZ, names the vertical."""
    return bool(_VERTICAL.fullmatch(component))


@dataclass(frozen=True, eq=False)
class Record:
    """One component of ground acceleration in g, at equal steps from time zero.

    `scale` is the factor that has been applied to the recorded values. `vs30` is in m/s.
    Records are equal when all their fields are.
    """

    name: str
    time_step_s: float
    acceleration_g: Array = field(repr=False)
    magnitude: float | None = field(default=None, kw_only=True)
    magnitude_type: str | None = field(default=None, kw_only=True, repr=False)
    distance_km: float | None = field(default=None, kw_only=True)
    distance_type: str | None = field(default=None, kw_only=True, repr=False)
    vs30: float | None = field(default=None, kw_only=True)
    component: str | None = field(default=None, kw_only=True)
    event: str | None = field(default=None, kw_only=True)
    station: str | None = field(default=None, kw_only=True)
    simulated: bool = field(default=False, kw_only=True)
    scale: float = field(default=1.0, kw_only=True)

    def __post_init__(self) -> None:
        try:
            values = np.array(self.acceleration_g, dtype=np.float64)
            step = float(self.time_step_s)
        except (TypeError, ValueError) as error:
            raise InvalidInputError(f"Record {self.name!r} must hold numbers: {error}.") from None
        if values.ndim != 1 or values.size < 2 or not np.isfinite(values).all():
            raise InvalidInputError(
                f"Record {self.name!r} needs one series of two or more finite accelerations."
            )
        if not 0 < step < math.inf:
            raise InvalidInputError(f"Record {self.name!r} needs a positive time step, not {step}.")
        values.flags.writeable = False
        object.__setattr__(self, "acceleration_g", values)
        object.__setattr__(self, "time_step_s", step)

    @cached_property
    def sha256(self) -> str:
        """Hash of the time step and the accelerations; the name and metadata play no part."""
        content = np.append(self.time_step_s, self.acceleration_g) + 0.0  # -0.0 becomes 0.0
        return hashlib.sha256(content.astype("<f8").tobytes()).hexdigest()

    @property
    def duration_s(self) -> float:
        """Time from the first sample to the last."""
        return (self.acceleration_g.size - 1) * self.time_step_s

    @property
    def time_s(self) -> Array:
        """The time of each sample."""
        return np.arange(self.acceleration_g.size, dtype=np.float64) * self.time_step_s

    @property
    def vertical(self) -> bool:
        """Whether the component is labelled as the vertical one."""
        return is_vertical(self.component or "")

    def scaled(self, factor: float) -> "Record":
        """The same record with every acceleration multiplied by `factor`."""
        if not 0 < factor < math.inf:
            raise InvalidInputError(f"A scale factor must be positive and finite, not {factor}.")
        scale = self.scale * float(factor)
        return replace(self, acceleration_g=self.acceleration_g * factor, scale=scale)

    def _key(self) -> tuple[Any, ...]:
        names = [item.name for item in fields(self) if item.name != "acceleration_g"]
        return (self.sha256, *(getattr(self, name) for name in names))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


@dataclass(frozen=True)
class RecordPair:
    """Two horizontal components at right angles, which start at the same instant."""

    first: Record
    second: Record

    def __post_init__(self) -> None:
        if self.first.vertical or self.second.vertical:
            raise InvalidInputError(f"Pair {self.name!r} has a vertical component.")
        if not math.isclose(self.first.time_step_s, self.second.time_step_s, rel_tol=1e-6):
            raise InvalidInputError(
                f"The components of {self.name!r} have different time steps "
                f"({self.first.time_step_s:g} and {self.second.time_step_s:g} s). Resample one."
            )

    @property
    def name(self) -> str:
        """Both components' names."""
        return f"{self.first.name} + {self.second.name}"

    @property
    def time_step_s(self) -> float:
        """The time step that both components share."""
        return self.first.time_step_s

    @property
    def acceleration_g(self) -> Array:
        """Both components as two rows; zeros extend the shorter one."""
        rows = (self.first.acceleration_g, self.second.acceleration_g)
        size = max(row.size for row in rows)
        return np.array([np.pad(row, (0, size - row.size)) for row in rows])

    @property
    def simulated(self) -> bool:
        """Whether either component is simulated."""
        return self.first.simulated or self.second.simulated

    @property
    def sha256(self) -> str:
        """Hash of both components, in order."""
        return hashlib.sha256((self.first.sha256 + self.second.sha256).encode()).hexdigest()

    def scaled(self, factor: float) -> "RecordPair":
        """The pair with one factor applied to both components."""
        return RecordPair(self.first.scaled(factor), self.second.scaled(factor))


Motion = Record | RecordPair


def leading(motion: Motion) -> Record:
    """The record that carries a motion's event, distance and site."""
    return motion.first if isinstance(motion, RecordPair) else motion
