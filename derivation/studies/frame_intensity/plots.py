"""The frame, its pushovers, the cloud, the measures and the curves, beside the published ones."""

from contextlib import suppress

import numpy as np
from matplotlib.figure import Figure

from catalog.curves import CloudWithCollapse
from catalog.errors import FitError
from derivation.structures.frame.reference import Building
from derivation.structures.frame.statics import first_drift
from derivation.studies import frame_drawing as drawing
from derivation.studies.frame_intensity.cloud import DRIFTS, Cloud
from derivation.studies.frame_intensity.fragility import DEMANDS, FrameFragility, compare_measures
from derivation.studies.frame_intensity.measures import NAMES
from derivation.studies.sdof_cloud.plots import log_ticks, state_colours

_TITLES = [demand.name.capitalize() for demand in DEMANDS.values()]


def plot_frame(building: Building) -> Figure:
    """The elevation and the sections."""
    return drawing.draw_frame(building.frame)


def plot_pushovers(building: Building) -> Figure:
    """Both directions, with the report's thresholds and this frame's own limits."""
    figure, axes = drawing.panels([f"Pushover along {x}" for x in building.pushovers], sharey=True)
    events = {"rotation": ("ko", "first column fails"), "mechanism": ("kX", "half of a storey")}
    for ax, curve in zip(axes, building.pushovers.values(), strict=True):
        ax.plot(curve["drift"], curve["base_shear"], "k")
        for (state, drift), colour in zip(DRIFTS.items(), state_colours(5), strict=True):
            ax.axvline(drift, color=colour, linestyle=":", label=state)
        for column, (style, label) in events.items():
            drift = first_drift(curve, column)
            ax.plot(
                drift, np.interp(drift, curve["drift"], curve["base_shear"]), style, label=label
            )
        ax.set(xlabel=drawing.DRIFT, ylabel=drawing.BASE_SHEAR, xlim=(0, None))
    axes[0].set_ylim(0, None)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def plot_cloud(fragility: FrameFragility) -> Figure:
    """The demands and their regression. Collapses are drawn above the last threshold."""
    figure, axes = drawing.panels(_TITLES)
    rows = fragility.cloud.usable
    fell, intensity = rows["collapse"] != "", rows[fragility.im]
    x = np.array([intensity.min(), intensity.max()])
    for ax, (key, demand) in zip(axes, DEMANDS.items(), strict=True):
        values, line = demand.values(rows), fragility.fits[key].parameters
        top = 1.4 * max(*demand.thresholds.values(), values[~fell].max())
        ax.loglog(intensity[~fell], values[~fell], "C0.", label=f"standing ({(~fell).sum()})")
        ax.plot(intensity[fell], [top] * fell.sum(), "C3^", label=f"collapsed ({fell.sum()})")
        median, spread = np.exp(line["intercept"]) * x ** line["slope"], np.exp(line["sigma"])
        ax.plot(x, median, "k", label="median, and ± σ")
        ax.fill_between(x, median / spread, median * spread, color="k", alpha=0.1, linewidth=0)
        model = fragility.published.get(key)
        if model and isinstance(curve := model.curve, CloudWithCollapse):
            ax.plot(x, np.exp(curve.intercept) * x**curve.slope, "k--", label="published")
        for (state, limit), tint in zip(demand.thresholds.items(), state_colours(5), strict=True):
            ax.axhline(limit, color=tint, linestyle=":", label=state)
        ax.set(xlabel=str(fragility.measure), ylabel=demand.unit)
        log_ticks(ax)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def plot_curves(fragility: FrameFragility) -> Figure:
    """The five levels with their 90 % bootstrap bands, and the published curves."""
    figure, axes = drawing.panels(_TITLES, sharey=True)
    x = np.linspace(0, 1.25 * fragility.cloud.usable[fragility.im].max(), 200)[1:]
    for ax, (key, fit) in zip(axes, fragility.fits.items(), strict=True):
        bands, model = None, fragility.published.get(key)
        with suppress(FitError):  # `parameters` says why there is no band
            bands = fit.bands(x, resamples=400)
        for index, (state, colour) in enumerate(zip(DRIFTS, state_colours(5), strict=True)):
            ax.plot(x, fit.curve.evaluate(x)[index], color=colour, label=state)
            if bands is not None:
                band = bands[bands["state"] == state]
                ax.fill_between(x, band["lower"], band["upper"], color=colour, alpha=0.1, lw=0)
            if model:
                ax.plot(x, model.require_curve().evaluate(x)[index], "--", color=colour)
        if model:
            ax.plot([], [], "k--", label="published")
        ax.set(xlabel=str(fragility.measure), ylabel=drawing.PROBABILITY)
        ax.set(xlim=(0, x[-1]), ylim=(0, 1.005))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def plot_measures(cloud: Cloud) -> Figure:
    """Efficiency and proficiency of the 22 measures. Lower is better."""
    figure, axes = drawing.panels(_TITLES, sharey=True)
    figure.set_figheight(6.5)
    places = np.arange(len(NAMES))
    for ax, demand in zip(axes, DEMANDS, strict=True):
        scores = compare_measures(cloud, demand).set_index("measure").reindex(NAMES)
        ax.barh(places - 0.2, scores["efficiency"], 0.4, label="efficiency, σ")
        ax.barh(places + 0.2, scores["proficiency"].clip(lower=0), 0.4, label="proficiency, σ / b")
        ax.set_yticks(places, NAMES)
        ax.set(xlabel="Dispersion", ylim=(len(NAMES), -1))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure
