"""The force-displacement envelope of an oscillator, per unit of mass."""

import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from typing import Any, Self

import numpy as np

from catalog.errors import InvalidInputError
from derivation.structures.oscillator.hysteresis import Hysteresis

GRAVITY = 9.80665  # m/s²
MOST_POINTS = 7  # what OpenSees' HystereticSM takes

# Beyond these a curve is in other units, or its columns are swapped.
_PERIODS_S = (0.02, 10.0)
_MOST_DISPLACEMENT_M = 3.0
_MOST_ACCELERATION_G = 10.0
_UNITS = "A capacity curve gives spectral displacement in m, then spectral acceleration in g."

Point = tuple[float, float]


@dataclass(frozen=True)
class Backbone:
    """Corners after the origin, the same in both directions. The last one is collapse."""

    displacement_m: tuple[float, ...]
    acceleration_g: tuple[float, ...]

    @classmethod
    def from_points(cls, points: Iterable[Iterable[float]], name: str = "capacity") -> Self:
        """Check (displacement, acceleration) pairs and keep the corners. The origin is optional.

        The curve ends where its force first returns to zero, and a last drop at one
        displacement is a brittle collapse there.
        """
        try:
            displacement, acceleration = zip(*_corners(_checked(points)), strict=True)
            backbone = cls(displacement, acceleration)
            backbone._check()
        except InvalidInputError as error:
            raise InvalidInputError(f"{name}: {error}") from None
        return backbone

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
        hysteresis: Hysteresis | None = None,
        stretch: float = 1.0,
    ) -> None:
        """Add a material with this envelope, its displacements times `stretch`.

        It is peak-oriented, without pinching or degradation, unless `hysteresis` says otherwise.
        """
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
        if len(self.displacement_m) > MOST_POINTS:
            raise InvalidInputError(
                f"the curve has {len(self.displacement_m)} corners. Idealise it to at most "
                f"{MOST_POINTS}, such as yield, peak, softening and ultimate."
            )
        if (
            self.ultimate_m > _MOST_DISPLACEMENT_M
            or max(self.acceleration_g) > _MOST_ACCELERATION_G
        ):
            raise InvalidInputError(
                f"no building reaches {self.ultimate_m:g} m and {max(self.acceleration_g):g} g. "
                + _UNITS
            )
        if not _PERIODS_S[0] <= self.period_s <= _PERIODS_S[1]:
            raise InvalidInputError(
                f"the first point gives a period of {self.period_s:.3g} s, outside "
                f"{_PERIODS_S[0]:g} to {_PERIODS_S[1]:g} s. {_UNITS}"
            )
        if self.slopes.max() > 1.05 * self.slopes[0]:
            raise InvalidInputError(
                f"the branch up to {self.displacement_m[self.slopes.argmax()]:g} m is stiffer than "
                f"the first, which must be the elastic one. {_UNITS}"
            )


def _checked(rows: Iterable[Iterable[float]]) -> list[Point]:
    points = [(0.0, 0.0)]
    for number, row in enumerate(rows, 1):
        values = [float(value) for value in row]
        if len(values) != 2 or not all(0 <= value < math.inf for value in values):
            raise InvalidInputError(f"point {number} is not two numbers of 0 or more. {_UNITS}")
        if values[0] < points[-1][0]:
            raise InvalidInputError(f"the displacement falls at point {number}. {_UNITS}")
        if (values[0], values[1]) != points[-1]:
            points.append((values[0], values[1]))
    if len(points) < 2 or 0 in points[1]:
        raise InvalidInputError(f"the first point after the origin must be above zero. {_UNITS}")
    return points


def _corners(points: list[Point]) -> list[Point]:
    forces = [force for _, force in points]
    if 0 in forces[1:]:
        points = points[: forces.index(0, 1) + 1]
    while points[-1][0] == points[-2][0] and points[-1][1] < points[-2][1]:
        points = points[:-1]
    corners = points[:2]
    for displacement, force in points[2:]:
        # A sudden change of force needs some width to be a branch.
        point = (max(displacement, corners[-1][0] * (1 + 1e-6)), force)
        if _in_line(corners[-2], corners[-1], point):
            corners.pop()
        corners.append(point)
    return corners[1:]


def _in_line(first: Point, middle: Point, last: Point) -> bool:
    between = np.interp(middle[0], [first[0], last[0]], [first[1], last[1]])
    return math.isclose(between, middle[1], rel_tol=1e-4)
