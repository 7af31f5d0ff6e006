"""A regular frame: its grid, sections, gravity loads and masses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from derivation.motions.records.record import GRAVITY, Array
from derivation.structures.frame.sections import Section


@dataclass(frozen=True)
class Frame:
    """Equal bays on a square plan with rigid floors or, given `tributary_m`, one plane frame.

    The depth of a column lies along x. `floors_kpa` holds each floor's load in the seismic
    combination, without beams and columns. Damping is Rayleigh's, `damping` at both
    `damping_periods_s`. Members have `points` Lobatto sections, with `layers` fibres across a
    core. `rotation_limits` holds, for each storey and column, the chord rotations along x and y
    at which it fails. With `twists` false, floors only translate.
    """

    storeys_m: tuple[float, ...]
    bays: int
    bay_m: float
    floors_kpa: tuple[float, ...]
    column: Section
    beam: Section
    edge_beam: Section
    damping: float
    damping_periods_s: tuple[float, float]
    points: int
    layers: int
    tributary_m: float | None = None
    rotation_limits: tuple[tuple[tuple[float, float], ...], ...] = ()
    twists: bool = False

    @property
    def spatial(self) -> bool:
        return self.tributary_m is None

    @property
    def directions(self) -> int:
        return 2 if self.spatial else 1

    @property
    def grid(self) -> list[tuple[int, int]]:
        """The place of each column, counted in bays."""
        lines = range(self.bays + 1)
        return [(i, j) for j in (lines if self.spatial else [0]) for i in lines]

    @property
    def spans(self) -> list[tuple[int, int, bool]]:
        """The two columns that each beam of a floor joins, and whether it is on the edge."""
        place = {point: index for index, point in enumerate(self.grid)}
        return [
            (index, place[end], self.spatial and line in (0, self.bays))
            for (i, j), index in place.items()
            for end, line in (((i + 1, j), j), ((i, j + 1), i))
            if end in place
        ]

    def beam_load_kn_m(self, floor: int, edge: bool) -> float:
        """A beam's own weight and its share of a slab that spans both ways."""
        width = self.tributary_m or self.bay_m / (4 if edge else 2)
        return self.floors_kpa[floor] * width + (self.edge_beam if edge else self.beam).weight_kn_m

    @property
    def column_weights_kn(self) -> Array:
        """The weight of the half columns above and below a joint, for each floor."""
        heights = np.array(self.storeys_m)
        return self.column.weight_kn_m * (heights + np.append(heights[1:], 0)) / 2

    @property
    def joint_weights_kn(self) -> Array:
        """By floor and column."""
        weights = np.repeat(self.column_weights_kn[:, None], len(self.grid), axis=1)
        for floor, row in enumerate(weights):
            for start, end, edge in self.spans:
                row[[start, end]] += self.beam_load_kn_m(floor, edge) * self.bay_m / 2
        return weights

    @cached_property
    def weight_kn(self) -> float:
        return float(self.joint_weights_kn.sum())

    @property
    def masses_t(self) -> Array:
        """Of each floor."""
        return np.array(self.joint_weights_kn.sum(axis=1) / GRAVITY)

    @property
    def inertias_t_m2(self) -> Array:
        """Of each floor about its centre, with the masses at the joints."""
        offsets = (np.array(self.grid) - self.bays / 2) * self.bay_m
        return np.array(self.joint_weights_kn @ (offsets**2).sum(axis=1) / GRAVITY)

    @property
    def rayleigh(self) -> tuple[float, float]:
        """The factors of mass and of stiffness."""
        low, high = (2 * np.pi / period for period in self.damping_periods_s)
        of_stiffness = 2 * self.damping / (low + high)
        return low * high * of_stiffness, of_stiffness
