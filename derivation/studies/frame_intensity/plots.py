"""The frame, its pushovers, the cloud, the measures and the curves, beside the published ones."""

import numpy as np
from matplotlib.figure import Figure

from catalog.curves import CloudWithCollapse
from derivation.structures.frame.reference import Building
from derivation.structures.frame.statics import first_drift
from derivation.studies import frame_drawing as drawing
from derivation.studies.frame_intensity.cloud import DRIFTS, Cloud
from derivation.studies.frame_intensity.fragility import DEMANDS, FrameFragility, compare_measures
from derivation.studies.frame_intensity.measures import NAMES
from derivation.studies.pipeline.comparison import curve_of
from derivation.studies.pipeline.plots import (
    draw_curves,
    draw_demands,
    draw_line,
    draw_thresholds,
    panels,
    with_one_legend,
)

_TITLES = [demand.name.capitalize() for demand in DEMANDS.values()]


def plot_frame(building: Building) -> Figure:
    """The elevation and the sections."""
    return drawing.draw_frame(building.frame)


def plot_pushovers(building: Building) -> Figure:
    """Both directions, with the report's thresholds and this frame's own limits."""
    figure, axes = panels([f"Pushover along {x}" for x in building.pushovers], sharey=True)
    events = {"rotation": ("ko", "first column fails"), "mechanism": ("kX", "half of a storey")}
    for ax, curve in zip(axes, building.pushovers.values(), strict=True):
        ax.plot(curve["drift"], curve["base_shear"], "k")
        draw_thresholds(ax, DRIFTS, upright=True)
        for column, (style, label) in events.items():
            drift = first_drift(curve, column)
            ax.plot(
                drift, np.interp(drift, curve["drift"], curve["base_shear"]), style, label=label
            )
        ax.set(xlabel=drawing.DRIFT, ylabel=drawing.BASE_SHEAR, xlim=(0, None))
    axes[0].set_ylim(0, None)
    return with_one_legend(figure)


def plot_cloud(fragility: FrameFragility) -> Figure:
    """The demands and their regression. Collapses are drawn above the last threshold."""
    figure, axes = panels(_TITLES)
    rows = fragility.cloud.usable
    fell, intensity = rows["collapse"] != "", rows[fragility.im]
    ends = [intensity.min(), intensity.max()]
    for ax, (key, demand) in zip(axes, DEMANDS.items(), strict=True):
        values, published = demand.values(rows), curve_of(fragility.published.get(key))
        top = 1.4 * max(*demand.thresholds.values(), values[~fell].max())
        draw_demands(ax, intensity, values.mask(fell, top), fell)
        draw_line(ax, ends, fragility.fits[key].curve)
        if isinstance(published, CloudWithCollapse):
            draw_line(ax, ends, published, published=True)
        draw_thresholds(ax, demand.thresholds)
        ax.set(xlabel=_axis(fragility), ylabel=demand.unit)
    return with_one_legend(figure)


def plot_curves(fragility: FrameFragility) -> Figure:
    """The five levels with their 90 % bootstrap bands, and the published curves."""
    figure, axes = panels(_TITLES, _axis(fragility), sharey=True)
    top = 1.25 * fragility.cloud.usable[fragility.im].max()
    for ax, (key, fit) in zip(axes, fragility.fits.items(), strict=True):
        draw_curves(ax, fit.curve, top, curve_of(fragility.published.get(key)), fits=[fit])
    return with_one_legend(figure)


def plot_measures(cloud: Cloud) -> Figure:
    """Efficiency and proficiency of the 22 measures. Lower is better."""
    figure, axes = panels(_TITLES, sharey=True)
    figure.set_figheight(6.5)
    places = np.arange(len(NAMES))
    for ax, demand in zip(axes, DEMANDS, strict=True):
        scores = compare_measures(cloud, demand).set_index("measure").reindex(NAMES)
        ax.barh(places - 0.2, scores["efficiency"], 0.4, label="efficiency, σ")
        ax.barh(places + 0.2, scores["proficiency"].clip(lower=0), 0.4, label="proficiency, σ / b")
        ax.set_yticks(places, NAMES)
        ax.set(xlabel="Dispersion", ylim=(len(NAMES), -1))
    return with_one_legend(figure)


def _axis(fragility: FrameFragility) -> str:
    if not fragility.refitted:
        return str(fragility.measure)
    return f"{fragility.measure}\npublished: {fragility.published['drift'].measures[0]}"
