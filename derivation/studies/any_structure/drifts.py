"""Where along its height a stick deforms."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from catalog.errors import InvalidInputError
from derivation.structures.stick.mechanics import Stick
from derivation.studies.any_structure.responses import Responses
from derivation.studies.pipeline.plots import (
    state_colours,
    titled_axes,
    with_legend,
)


def plot_drifts(responses: Responses, ax: Axes | None = None) -> Axes:
    """The median peak drift of each storey, over the analyses that ended in each state."""
    structure, rows = responses.structure, responses.usable
    if not isinstance(structure.mechanics, Stick):
        raise InvalidInputError("Only a stick model has storeys to plot.")
    heights = [0.0, *structure.mechanics.floors.heights_m]
    ax = titled_axes(ax, structure.name, "Median peak drift [%]", "Height [m]")
    ended = np.searchsorted(list(structure.thresholds.values()), rows["demand"], side="right")
    drifts = rows[[f"drift_{storey}" for storey in range(1, len(heights))]]
    colours = ["0.6", *state_colours(len(structure.thresholds))]
    for code, state in enumerate(["undamaged", *structure.thresholds]):
        if len(chosen := drifts[ended == code]):
            style: dict[str, Any] = {
                "orientation": "horizontal",
                "baseline": None,
                "color": colours[code],
            }
            ax.stairs(100 * chosen.median(), heights, label=f"{state} ({len(chosen)})", **style)
    ax.set(xlim=(0, None), ylim=(0, heights[-1]), yticks=heights[:: 1 + len(heights) // 12])
    return with_legend(ax)
