"""Pushover, demands and curves of a structure."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from derivation.structures.structure import Structure
from derivation.studies.any_structure.fragility import StructureFragility
from derivation.studies.any_structure.responses import Responses
from derivation.studies.pipeline.plots import (
    draw_capacity,
    draw_curves,
    draw_demands,
    draw_thresholds,
    state_colours,
    titled_axes,
    with_legend,
)


def plot_pushover(structure: Structure, ax: Axes | None = None) -> Axes:
    """The pushover curve, where it reaches each state, and any capacity curve behind it."""
    title = f"{structure.name}: pushover, period {structure.period_s:.3g} s"
    ax = titled_axes(ax, title, structure.displacement_label, "Base shear coefficient")
    curve, limits = structure.pushover, structure.thresholds
    if structure.building:
        draw_capacity(ax, structure.building)
    if structure.capacity:
        points = np.array([(0, 0), *structure.capacity])
        ax.plot(*points.T, "--", color="0.5", label="capacity curve")
    ax.plot(curve["displacement"], curve["coefficient"], "k", label="pushover")
    reach = curve["demand"].cummax()
    for (state, limit), colour in zip(limits.items(), state_colours(len(limits)), strict=True):
        if limit <= reach.max() * (1 + 1e-6):
            x, y = (
                np.interp(limit, reach, curve[name]) for name in ("displacement", "coefficient")
            )
            ax.plot(x, y, "o", color=colour, label=state, clip_on=False)
    ax.set(xlim=(0, None), ylim=(0, None))
    return with_legend(ax)


def plot_demands(responses: Responses, ax: Axes | None = None) -> Axes:
    """Peak demand against intensity. Collapses stand in a row above all the others."""
    structure, rows = responses.structure, responses.usable
    title, label = f"{structure.name}: {responses.method}", f"Peak {structure.demand}"
    ax = titled_axes(ax, title, str(responses.measure), label.replace("$", r"\$"))
    limits, fell = structure.thresholds, np.isinf(rows["demand"])
    top = 1.3 * max([*rows["demand"][~fell], *filter(math.isfinite, limits.values())])
    if responses.method == "ida":
        for _, curve in rows.groupby("record"):
            ax.plot(curve["level"], curve["demand"].clip(upper=top), color="0.8", linewidth=0.7)
    draw_demands(ax, rows["level"], rows["demand"].clip(upper=top), fell)
    draw_thresholds(ax, limits)
    return with_legend(ax)


def plot_fragility(fragility: StructureFragility, ax: Axes | None = None) -> Axes:
    """The fitted curves with their bands, the shares counted, and any published curves."""
    responses, fits = fragility.responses, fragility.fits
    ax = titled_axes(ax, f"{responses.structure.name}: fragility", str(responses.measure))
    points = pd.concat(fit.points for fit in fits)
    top, curve = 1.25 * points["intensity"].max(), fragility.model.require_curve()
    return with_legend(draw_curves(ax, curve, top, fragility.published, points, fits))
