"""The axes that every study draws on, and its standard plots: thresholds, a line and curves."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from catalog.curves import Curve
from catalog.errors import FitError
from derivation.fitting.checks import FitWarning
from derivation.fitting.result import Fit
from derivation.structures.oscillator.building import Building

PROBABILITY = "Probability of reaching the state"


def draw_curves(
    ax: Axes,
    curve: Curve,
    top: float,
    published: Curve | None = None,
    points: pd.DataFrame | None = None,
    fits: Iterable[Fit] = (),
) -> Axes:
    """Curves up to the intensity `top`, published ones dashed, and the shares that were counted.

    `points` has the columns of a fit's. The states of each of the `fits` get a 90 % band.
    """
    x = np.linspace(0, top, 200)
    theirs = dict(zip(published.outputs, published.evaluate(x), strict=True)) if published else {}
    colours = dict(zip(curve.outputs, state_colours(len(curve.outputs)), strict=True))
    for (state, colour), values in zip(colours.items(), curve.evaluate(x), strict=True):
        ax.plot(x, values, color=colour, label=state)
        if state in theirs:
            ax.plot(x, theirs[state], "--", color=colour)
        if points is not None:
            own = points[points["state"] == state]
            ax.plot(own["intensity"], own["observed"], "o", color=colour, ms=4, clip_on=False)
    for fit in fits:
        try:
            for name, band in fit.bands(x, resamples=400).groupby("state"):
                colour = colours[str(name)]
                ax.fill_between(x, band["lower"], band["upper"], color=colour, alpha=0.12, lw=0)
        except FitError as error:
            warnings.warn(str(error), FitWarning, stacklevel=3)
    if points is not None:
        ax.plot([], [], "ko", ms=4, label="share of analyses")
    if theirs:
        ax.plot([], [], "k--", label="published")
    ax.set(ylabel=PROBABILITY, xlim=(0, top), ylim=(0, 1.005))
    return ax


def draw_thresholds(ax: Axes, thresholds: Mapping[str, float], upright: bool = False) -> None:
    """A dotted line for each state that has a finite limit."""
    draw = ax.axvline if upright else ax.axhline
    for (state, limit), colour in zip(
        thresholds.items(), state_colours(len(thresholds)), strict=True
    ):
        if math.isfinite(limit):
            draw(
                limit,
                color=colour,
                linestyle=":",
                label=f"{state}, {limit:.3g}" if upright else state,
            )


def draw_capacity(ax: Axes, building: Building) -> None:
    """The rows behind a backbone, if it differs from them, and the yield point, if it is used."""
    backbone = building.oscillator.backbone
    if backbone.remarks and backbone.given is not None:
        ax.plot(*backbone.given.T, ".-", color="C1", ms=3, lw=0.5, label="as given")
    if building.yield_point == backbone.yield_point:
        end = backbone.ultimate_m, max(backbone.acceleration_g)
        ax.plot(*np.transpose([(0, 0), backbone.yield_point, end]), "C3", lw=0.7, label="bilinear")
    if point := building.yield_point:
        label = f"yield, {point[0]:.3g} m and {point[1]:.3g} g"
        ax.plot(*point, "C3D", label=label, clip_on=False, zorder=3)


def draw_demands(ax: Axes, intensity: Any, demand: Any, collapsed: Any) -> None:
    """Peak demands on logarithmic axes, with the collapses as triangles."""
    for chosen, style, name in ((~collapsed, "C0.", "completed"), (collapsed, "C3^", "collapsed")):
        label = f"{name} ({chosen.sum()})"
        ax.loglog(intensity[chosen], demand[chosen], style, alpha=0.5, label=label)
    log_ticks(ax)


def draw_line(ax: Axes, ends: Sequence[float], line: Any, published: bool = False) -> None:
    """The median demand of a curve with `intercept` and `slope`: ours with ± σ, or else dashed."""
    median = np.exp(line.intercept) * np.array(ends) ** line.slope
    label = "published" if published else "median, and ± σ"
    known = ax.get_legend_handles_labels()[1]
    ax.plot(ends, median, "k--" if published else "k", label=None if label in known else label)
    if not published:
        spread = np.exp(line.sigma)
        ax.fill_between(ends, median / spread, median * spread, color="k", alpha=0.1, lw=0)


def state_colours(count: int) -> Any:
    """From light to dark, for states or levels in order."""
    return plt.colormaps["viridis_r"](np.linspace(0.15, 1, count))


def log_ticks(ax: Axes) -> None:
    """Numbers such as 0.2 and 0.5 on a logarithmic x axis."""
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    ax.xaxis.set_minor_formatter(NullFormatter())


def titled_axes(ax: Axes | None, title: str, xlabel: str = "", ylabel: str = "") -> Axes:
    ax = ax or plt.subplots(figsize=(7.5, 4), layout="constrained")[1]
    ax.set_title(title, parse_math=False)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def panels(titles: Sequence[str], xlabel: str = "", **options: Any) -> tuple[Figure, list[Axes]]:
    """One row of axes."""
    size = (min(5.5 * len(titles), 13), 4.2)
    figure, grid = plt.subplots(
        1, len(titles), figsize=size, layout="constrained", squeeze=False, **options
    )
    return figure, [titled_axes(ax, t, xlabel) for ax, t in zip(grid[0], titles, strict=True)]


def with_legend(ax: Axes) -> Axes:
    legend = ax.legend(loc="center left", bbox_to_anchor=(1.01, 0.5), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def with_one_legend(figure: Figure) -> Figure:
    """The first panel's legend, beside them all."""
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside right center", frameon=False)
    return figure
