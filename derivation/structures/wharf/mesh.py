"""Vertical lines of nodes that follow the ground, with a line at each row of piles."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from derivation.motions.records.record import Array
from derivation.structures.wharf.wharf import Wharf

# Level ground on each side, in heights of the slope. Its elements are twice as wide as high.
_MARGIN = 2.0
# The free-field columns are so thick that the wharf cannot disturb them.
_BULK = 1000.0


@dataclass(frozen=True, eq=False)
class Mesh:
    """Node (line, level) is at `x[line]`, `y[line, level]`; level 0 is on the rock.

    The first and last columns of elements are the free field. The upper layer starts at the level
    `upper`, and the piles end at the level `tip`.
    """

    x: Array
    y: Array
    thickness: Array
    tip: int
    upper: int

    @property
    def elements(self) -> int:
        return (len(self.x) - 1) * self.top

    @property
    def top(self) -> int:
        return int(self.y.shape[1]) - 1

    def tag(self, line: int, level: int) -> int:
        """Of a node, and of the element above it and to landward."""
        return 1 + line * (self.top + 1) + level

    def line_at(self, x: float) -> int:
        return int(np.abs(self.x - x).argmin())


def make_mesh(wharf: Wharf) -> Mesh:
    """No element is higher than `mesh_m`, nor any in the slope wider."""
    size, margin = wharf.mesh_m, _MARGIN * wharf.rise_m
    side = np.linspace(0, margin, _parts(margin, 2 * size) + 1)[1:]
    side = np.append(side, margin + size)
    slope = np.linspace(0, wharf.crest_m, wharf.pile_rows * _parts(wharf.bay_m, size) + 1)
    x = np.concatenate([-side[::-1], slope, wharf.crest_m + side])
    seabed = -wharf.water_depth_m
    ground = np.interp(x, [0, wharf.crest_m], [seabed, wharf.freeboard_m])
    rock, tips = (np.full(len(x), seabed - d) for d in (wharf.rock_depth_m, wharf.pile_tip_m))
    bands = [
        np.linspace(low, high, _parts((high - low).max(), size), endpoint=False)
        for low, high in pairwise([rock, tips, ground - wharf.upper_layer_m, ground])
    ]
    thickness = np.full(len(x) - 1, float(wharf.bent_spacing_m))
    thickness[[0, -1]] *= _BULK
    y = np.vstack([*bands, ground]).T
    return Mesh(x, y, thickness, len(bands[0]), len(bands[0]) + len(bands[1]))


def _parts(length: float, longest: float) -> int:
    return math.ceil(length / longest - 1e-9)
