"""The force-displacement envelope of an oscillator, per unit of mass."""

import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass, field
from typing import Any, Self

import numpy as np

from catalog.errors import InvalidInputError
from derivation.structures.oscillator.envelope import GRAVITY as GRAVITY
from derivation.structures.oscillator.envelope import MOST_POINTS, UNITS, envelope, is_raw
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.idealisation import (
    STIFFER,
    bilinear_yield,
    exact_corners,
    fitted_corners,
    with_elastic_branch,
)
from derivation.structures.oscillator.pinching import Pinching

# Beyond these a curve is in other units, or its columns are swapped.
_PERIODS_S = (0.02, 10.0)
_MOST_DISPLACEMENT_M = 3.0
_MOST_ACCELERATION_G = 10.0


@dataclass(frozen=True)
class Backbone:
    """Corners after the origin, the same in both directions. The last one is collapse.

    `given` holds the rows that it was made from, and `remarks` what was done to them.
    """

    displacement_m: tuple[float, ...]
    acceleration_g: tuple[float, ...]
    given: np.ndarray | None = field(default=None, compare=False, repr=False)
    remarks: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @classmethod
    def from_points(cls, points: Iterable[Iterable[float]], name: str = "capacity") -> Self:
        """From (displacement, acceleration) pairs: a curve's corners, or every step of a push.

        The origin is optional. Up to seven corners are kept as they are, and more are idealised.
        """
        try:
            given, curve, remarks = envelope(points)
            corners = exact_corners(curve)
            slopes = cls(tuple(corners[:, 0]), tuple(corners[:, 1])).slopes
            stiffens = is_raw(given) and slopes.max() > STIFFER * slopes[0]
            if len(corners) > MOST_POINTS or stiffens:
                corners, misfit = fitted_corners(curve)
                remarks.append(
                    f"its {len(given) - 1} rows are idealised as {len(corners)} straight "
                    f"branch(es) by least squares, which miss them by {misfit:.1%} of the peak "
                    "(root mean square)"
                )
            displacement, acceleration = map(tuple, with_elastic_branch(corners).T.tolist())
            backbone = cls(displacement, acceleration, given, tuple(remarks))
            backbone._check()
        except InvalidInputError as error:
            raise InvalidInputError(f"{name}: {error}") from None
        return backbone

    @property
    def corners(self) -> np.ndarray:
        """A row of displacement and acceleration for the origin and for each corner."""
        return np.array([(0, *self.displacement_m), (0, *self.acceleration_g)]).T

    @property
    def yield_point(self) -> tuple[float, float]:
        """Displacement and acceleration at the corner of the bilinear curve of equal area."""
        return bilinear_yield(self.corners[1:])

    @property
    def ultimate_m(self) -> float:
        return self.displacement_m[-1]

    @property
    def slopes(self) -> np.ndarray:
        """Stiffness of each branch per unit of mass, in 1/s²."""
        rise = np.diff([0.0, *self.acceleration_g]) * GRAVITY
        return rise / np.diff([0.0, *self.displacement_m])

    @property
    def period_s(self) -> float:
        """The elastic period."""
        return 2 * math.pi / math.sqrt(self.slopes[0])

    def define_material(
        self,
        ops: Any,
        tag: int,
        mass: float = 1.0,
        hysteresis: Hysteresis | Pinching | None = None,
        stretch: float = 1.0,
    ) -> None:
        """Add a material with this envelope, its displacements times `stretch`.

        It is peak-oriented, without pinching or degradation, unless `hysteresis` says otherwise.
        """
        if isinstance(hysteresis, Pinching):
            ops.uniaxialMaterial("Pinching4", tag, *hysteresis.arguments(self, mass, stretch))
            return
        factors = [float(factor) for factor in astuple(hysteresis or Hysteresis())]
        points = [
            (mass * GRAVITY * acceleration, stretch * displacement)
            for displacement, acceleration in zip(
                self.displacement_m, self.acceleration_g, strict=True
            )
        ]
        # OpenSees wants three points. Those added lie beyond collapse and change no result.
        while len(points) < 3:
            points.append((points[-1][0], 2 * points[-1][1]))
        forward = [value for point in points for value in point]
        backward = [-value for value in forward]
        if len(points) == 3:
            ops.uniaxialMaterial("Hysteretic", tag, *forward, *backward, *factors)
        else:
            envelopes = ["-posEnv", *forward, "-negEnv", *backward]
            rules = ["-pinch", *factors[:2], "-damage", *factors[2:4], "-beta", factors[4]]
            ops.uniaxialMaterial("HystereticSM", tag, *envelopes, *rules)

    def _check(self) -> None:
        if (
            self.ultimate_m > _MOST_DISPLACEMENT_M
            or max(self.acceleration_g) > _MOST_ACCELERATION_G
        ):
            raise InvalidInputError(
                f"no building reaches {self.ultimate_m:g} m and {max(self.acceleration_g):g} g. "
                + UNITS
            )
        if not _PERIODS_S[0] <= self.period_s <= _PERIODS_S[1]:
            raise InvalidInputError(
                f"the first point gives a period of {self.period_s:.3g} s, outside "
                f"{_PERIODS_S[0]:g} to {_PERIODS_S[1]:g} s. {UNITS}"
            )
        if self.slopes.max() > STIFFER * self.slopes[0]:
            raise InvalidInputError(
                f"the branch up to {self.displacement_m[self.slopes.argmax()]:g} m is stiffer than "
                f"the first, which must be the elastic one. {UNITS}"
            )
