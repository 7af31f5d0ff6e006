"""Vertical lines of nodes that follow the ground, with a line at each row of piles."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from derivation.motions.records.record import Array
from derivation.structures.wharf.wharf import Wharf

# Level ground on each side, in heights of the slope. Its elements are twice as wide as high.
_MARGIN = 2.0
# How far from the ground, and from the slope, the mesh is finer, in diameters of a pile.
_NEAR = 5.0
_THINNEST_M = 0.25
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


def make_mesh(wharf: Wharf, split: int = 1) -> Mesh:
    """No element is higher than `mesh_m`, nor any in the slope wider, before each side is `split`.

    The piles bear on the soil near the ground, so elements there are half as high. No element
    touches two piles, since it would tie them together.
    """
    size, near = wharf.mesh_m, _NEAR * wharf.pile_diameter_m
    side = _graded(np.zeros(1), np.full(1, _MARGIN * wharf.rise_m), 2 * size, near, split)[:, 0]
    side = np.append(side, side[-1] + size)
    in_bay = split * max(_parts(wharf.bay_m, size), 2)
    slope = np.linspace(0, wharf.crest_m, wharf.pile_rows * in_bay + 1)
    x = np.concatenate([-side[::-1], slope, wharf.crest_m + side])
    raised = np.interp(x, [0, wharf.crest_m], [0, wharf.rise_m])
    layers = [0, wharf.upper_layer_m]
    # Sand is saturated up to the first node above the water, so the backfill gets one on it.
    dry_m = wharf.freeboard_m
    if dry_m <= wharf.pile_tip_m - _THINNEST_M and abs(dry_m - layers[1]) >= _THINNEST_M:
        layers = sorted([*layers, dry_m])
    depths = [np.full(len(x), float(depth)) for depth in layers]
    depths += [raised + wharf.pile_tip_m, raised + wharf.rock_depth_m]
    bands = [_graded(start, end, size, near, split) for start, end in pairwise(depths)]
    # Rounded, lest a node on the water level fall just below it.
    y = (raised - wharf.water_depth_m - np.vstack([depths[0], *bands])[::-1]).round(9)
    thickness = np.full(len(x) - 1, float(wharf.bent_spacing_m))
    thickness[[0, -1]] *= _BULK
    lower = bands[layers.index(wharf.upper_layer_m) :]
    return Mesh(x, y.T, thickness, len(bands[-1]), sum(map(len, lower)))


def _graded(start: Array, end: Array, size: float, near: float, split: int) -> Array:
    """Distances after `start` up to `end`, `size` apart at most, and half that below `near`."""
    first, last = (one + np.minimum(one, near) for one in (start, end))
    stretched = np.linspace(first, last, split * _parts((last - first).max(), size) + 1)[1:]
    return np.asarray(stretched - np.minimum(stretched / 2, near))


def _parts(length: float, longest: float) -> int:
    return math.ceil(length / longest - 1e-9)
