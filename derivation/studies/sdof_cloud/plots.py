"""Backbone, cloud and curves, each beside what was published."""

import itertools

import numpy as np
from matplotlib.axes import Axes

from derivation.analysis.runner import Status
from derivation.structures.oscillator.building import Building
from derivation.studies.pipeline.plots import (
    PROBABILITY,
    draw_capacity,
    draw_curves,
    draw_demands,
    draw_line,
    draw_thresholds,
    state_colours,
    titled_axes,
    with_legend,
)
from derivation.studies.sdof_cloud.classes import ClassFragility
from derivation.studies.sdof_cloud.doubts import observed_shares
from derivation.studies.sdof_cloud.fragility import CloudFragility

_PEAK = "Peak displacement [m]"


def plot_backbone(building: Building, ax: Axes | None = None) -> Axes:
    """The backbone beside any raw curve, with its yield point and each state's threshold."""
    backbone, damping = building.oscillator.backbone, building.oscillator.damping
    title = f"{building.name}: period {backbone.period_s:.3g} s, damping {100 * damping:g} %"
    ax = titled_axes(ax, title, "Spectral displacement [m]", "Spectral acceleration [g]")
    draw_capacity(ax, building)
    ax.plot(*backbone.corners.T, "k.-", clip_on=False, label="backbone")
    draw_thresholds(ax, building.thresholds_m, upright=True)
    ax.set(xlim=(0, None), ylim=(0, None))
    return with_legend(ax)


def plot_cloud(fragility: CloudFragility, ax: Axes | None = None) -> Axes:
    """The analyses, with collapses at the ultimate displacement, and the regression."""
    cloud = fragility.cloud
    ax = titled_axes(ax, f"{cloud.building.name}: censored regression", str(cloud.measure), _PEAK)
    intensity, fell = cloud.usable[cloud.measure.label], cloud.usable["status"] == Status.COLLAPSED
    draw_demands(ax, intensity, cloud.usable["peak_m"], fell)
    for piece in fragility.pieces:
        levels = piece.levels or intensity
        draw_line(ax, [min(levels) / 1.1, max(levels) * 1.1], piece.curve)
    if fragility.published is not None:
        draw_line(ax, [intensity.min(), intensity.max()], fragility.published, published=True)
    draw_thresholds(ax, cloud.building.thresholds_m)
    return with_legend(ax)


def plot_curves(fragility: CloudFragility, ax: Axes | None = None) -> Axes:
    """The fitted curves, the shares counted in the analyses, and the published curves."""
    cloud, curve = fragility.cloud, fragility.curve
    ax = titled_axes(ax, f"{cloud.building.name}: fragility", str(cloud.measure))
    shares = observed_shares(cloud, curve)
    top = 1.6 * shares["intensity"].max()
    return with_legend(draw_curves(ax, curve, top, fragility.published, shares))


def plot_class(fragility: ClassFragility, ax: Axes | None = None) -> Axes:
    """The most severe state: each index building, each branch, and the published branches."""
    first = fragility.branches["middle"]
    title = f"{fragility.name}: {first.states[-1]}"
    ax = titled_axes(ax, title, str(first.measure), PROBABILITY)
    x = np.linspace(0, 2 * fragility.summary()["median"].max(), 400)
    for member, style in zip(fragility.members, itertools.cycle([":", "-.", "-", "--"])):
        label = member.cloud.building.name
        ax.plot(x, member.curve.evaluate(x)[-1], style, color="0.6", linewidth=1, label=label)
    colours = state_colours(3)[-len(fragility.branches) :]
    for (name, model), colour in zip(fragility.branches.items(), colours, strict=True):
        label = "class" if model is fragility.tree else f"{name} branch"
        ax.plot(x, model.require_curve().evaluate(x)[-1], color=colour, label=label)
        if name in fragility.published:
            ax.plot(x, fragility.published[name].evaluate(x)[-1], "--", color=colour)
    if fragility.published:
        ax.plot([], [], "k--", label="published")
    ax.set(xlim=(0, x[-1]), ylim=(0, 1.005))
    return with_legend(ax)
