"""Backbone, cloud and curves, each beside what was published."""

import itertools
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from catalog.curves import Demand
from derivation.analysis.runner import Status
from derivation.structures.oscillator.building import Building
from derivation.studies.sdof_cloud.classes import ClassFragility
from derivation.studies.sdof_cloud.doubts import observed_shares
from derivation.studies.sdof_cloud.fragility import CloudFragility

_PEAK = "Peak displacement [m]"


def plot_backbone(building: Building, ax: Axes | None = None) -> Axes:
    """The backbone with the threshold of each state."""
    backbone, damping = building.oscillator.backbone, building.oscillator.damping
    title = f"{building.name}: period {backbone.period_s:.3g} s, damping {100 * damping:g} %"
    ax = titled_axes(ax, title, "Spectral displacement [m]", "Spectral acceleration [g]")
    ax.plot([0, *backbone.displacement_m], [0, *backbone.acceleration_g], "k.-", clip_on=False)
    for (state, threshold), colour in zip(*_states(building), strict=True):
        ax.axvline(threshold, color=colour, linestyle=":", label=f"{state}, {threshold:.3g} m")
    ax.set(xlim=(0, None), ylim=(0, None))
    return with_legend(ax)


def plot_cloud(fragility: CloudFragility, ax: Axes | None = None) -> Axes:
    """The analyses, with collapses at the ultimate displacement, and the regression."""
    cloud = fragility.cloud
    ax = titled_axes(ax, f"{cloud.building.name}: censored regression", str(cloud.measure), _PEAK)
    intensity = cloud.usable[cloud.measure.label]
    for status, style in ((Status.COMPLETED, "C0."), (Status.COLLAPSED, "C3^")):
        rows = cloud.usable[cloud.usable["status"] == status]
        label = f"{status} ({len(rows)})"
        ax.loglog(rows[cloud.measure.label], rows["peak_m"], style, alpha=0.5, label=label)
    for piece in fragility.pieces:
        x = np.array([min(piece.levels or intensity) / 1.1, max(piece.levels or intensity) * 1.1])
        median, spread = _median(piece.curve, x), np.exp(piece.curve.sigma)
        ax.plot(x, median, "k")
        ax.fill_between(x, median / spread, median * spread, color="k", alpha=0.1, linewidth=0)
    ax.plot([], [], "k", label="median, and ± σ")
    if fragility.published is not None:
        x = np.array([intensity.min(), intensity.max()])
        ax.plot(x, _median(fragility.published, x), "k--", label="published median")
    for (state, threshold), colour in zip(*_states(cloud.building), strict=True):
        ax.axhline(threshold, color=colour, linestyle=":", label=state)
    log_ticks(ax)
    return with_legend(ax)


def plot_curves(fragility: CloudFragility, ax: Axes | None = None) -> Axes:
    """The fitted curves, the shares counted in the analyses, and the published curves."""
    cloud, curve, published = fragility.cloud, fragility.curve, fragility.published
    title = f"{cloud.building.name}: fragility"
    ax = titled_axes(ax, title, str(cloud.measure), "Probability of reaching the state")
    shares = observed_shares(cloud, curve)
    x = np.linspace(0, 1.6 * shares["intensity"].max(), 400)
    for index, colour in enumerate(_states(cloud.building)[1]):
        ax.plot(x, curve.evaluate(x)[index], color=colour, label=curve.states[index])
        counted = shares[shares["state"] == curve.states[index]]
        ax.plot(counted["intensity"], counted["observed"], "o", color=colour, clip_on=False)
        if published is not None:
            ax.plot(x, published.evaluate(x)[index], "--", color=colour)
    ax.plot([], [], "ko", label="share of analyses")
    if published is not None:
        ax.plot([], [], "k--", label="published")
    ax.set(xlim=(0, x[-1]), ylim=(0, 1.005))
    return with_legend(ax)


def plot_class(fragility: ClassFragility, ax: Axes | None = None) -> Axes:
    """The most severe state: each index building, each branch, and the published branches."""
    first = fragility.branches["middle"]
    title = f"{fragility.name}: {first.states[-1]}"
    ax = titled_axes(ax, title, str(first.measure), "Probability of reaching the state")
    x = np.linspace(0, 2 * fragility.summary()["median"].max(), 400)
    for member, style in zip(fragility.members, itertools.cycle([":", "-.", "-", "--"])):
        label = member.cloud.building.name
        ax.plot(x, member.curve.evaluate(x)[-1], style, color="0.6", linewidth=1, label=label)
    for (name, model), colour in zip(fragility.branches.items(), state_colours(3), strict=True):
        ax.plot(x, model.require_curve().evaluate(x)[-1], color=colour, label=f"{name} branch")
        if name in fragility.published:
            ax.plot(x, fragility.published[name].evaluate(x)[-1], "--", color=colour)
    if fragility.published:
        ax.plot([], [], "k--", label="published")
    ax.set(xlim=(0, x[-1]), ylim=(0, 1.005))
    return with_legend(ax)


def _median(curve: Demand, intensity: np.ndarray) -> np.ndarray:
    return np.exp(curve.intercept + curve.slope * np.log(intensity))


def _states(building: Building) -> tuple[list[tuple[str, float]], Any]:
    states = list(building.thresholds_m.items())
    return states, state_colours(len(states))


def state_colours(count: int) -> Any:
    """From light to dark, for states or levels in order."""
    return plt.colormaps["viridis_r"](np.linspace(0.15, 1, count))


def log_ticks(ax: Axes) -> None:
    """Numbers such as 0.2 and 0.5 on a logarithmic x axis."""
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    ax.xaxis.set_minor_formatter(NullFormatter())


def titled_axes(ax: Axes | None, title: str, xlabel: str, ylabel: str) -> Axes:
    ax = ax or plt.subplots(figsize=(7.5, 4), layout="constrained")[1]
    ax.set_title(title, parse_math=False)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def with_legend(ax: Axes) -> Axes:
    legend = ax.legend(loc="center left", bbox_to_anchor=(1.01, 0.5), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax
