"""A backbone at another height, from the trend of its neighbours in height.

The nearest curve is stretched. Each branch's length is a power of the number of storeys, so
displacements always rise. Strength for each unit of mass changes by one factor, whose logarithm
is linear in 1/storeys: it levels off toward what the design asks for. The rule is model-labelled.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from catalog.curves import Capacity, Floats

# Outside the family's heights. A power of 0 is a soft storey, 1 a constant drift and 2 a
# cantilever in bending; below 0, the next corner is overtaken as the building grows.
_POWERS = (-1.0, 2.0)


def scaled_curve(curves: Mapping[int, Capacity], storeys: int) -> Capacity:
    """`curves` are two or more by their storeys, the nearest first, with equally many corners."""
    heights = np.array(list(curves), dtype=float)
    members = list(curves.values())
    nearest, ratio = members[0], storeys / heights[0]

    def power(values: ArrayLike) -> Floats:
        return _slope(np.log(heights), values)

    lengths_m = np.diff([curve.displacements_m for curve in members], prepend=0)
    powers = power(lengths_m)
    if not heights.min() < storeys < heights.max():
        powers = powers.clip(*_POWERS)
    strengths = [max(curve.forces_kn) / curve.mass_t for curve in members]
    if storeys < heights.min():  # Toward one storey, 1/storeys would grow too fast.
        stronger = ratio ** power(strengths)
    else:
        stronger = np.exp(_slope(1 / heights, strengths) * (1 / storeys - 1 / heights[0]))
    heavier = ratio ** power([curve.mass_t for curve in members])
    return nearest.replace(
        displacements_m=np.cumsum(lengths_m[0] * ratio**powers).tolist(),
        forces_kn=(np.array(nearest.forces_kn) * stronger * heavier).tolist(),
        mass_t=float(nearest.mass_t * heavier),
        height_m=nearest.height_m and nearest.height_m * ratio,
    )


def softens(curve: Capacity) -> bool:
    """Whether the secant stiffness never rises from one corner to the next."""
    secants = np.divide(curve.forces_kn, curve.displacements_m)
    return bool(np.all(secants[1:] <= secants[:-1] * (1 + 1e-9)))


def _slope(x: Floats, values: ArrayLike) -> Floats:
    """Of the least-squares line through the logarithms of `values`, one for each column."""
    centred, logs = x - x.mean(), np.log(values)
    return centred @ (logs - logs[0]) / (centred @ centred)
