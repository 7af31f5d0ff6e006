"""The figures of the study. Of many classes, a few are drawn."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from catalog.model import Model
from derivation.analysis.runner import Status
from derivation.studies.capacity_cloud.agreement import WITHIN
from derivation.studies.capacity_cloud.cloud import column
from derivation.studies.capacity_cloud.line import fitted_rows
from derivation.studies.capacity_cloud.result import ClassCurves
from derivation.studies.pipeline import plots


def plot_class(one: ClassCurves, published: Model | None = None) -> Figure:
    """The capacity curve, the cloud with its line, and the fragility curves."""
    building, measure = one.capacity.building, one.fragility.measures[0]
    figure, (capacity, cloud, curves) = plots.panels(
        [building.name, "Peaks", "Fragility"], str(measure)
    )
    capacity.plot(*building.oscillator.backbone.corners.T, "ko-", ms=4)
    plots.draw_capacity(capacity, building)
    plots.draw_thresholds(capacity, building.thresholds_m, upright=True)
    capacity.set(xlabel="Sd [m]", ylabel="Sa [g]", xlim=0, ylim=0)
    rows = fitted_rows(one.analyses, building.thresholds_m)[0]
    intensity = rows[column(measure)]
    plots.draw_demands(cloud, intensity, rows["peak_m"], rows["status"] == Status.COLLAPSED)
    plots.draw_line(cloud, [intensity.min(), intensity.max()], one.fit.curve)
    plots.draw_thresholds(cloud, building.thresholds_m)
    cloud.set(ylabel="Peak displacement [m]")
    cloud.xaxis.set_major_locator(LogLocator())
    theirs = published.curve if published and published.measures == (measure,) else None
    plots.draw_curves(curves, one.fit.curve, intensity.max(), theirs).legend(frameon=False)
    return figure


def plot_agreement(table: pd.DataFrame) -> Axes:
    """How each median and the dispersion of every class compare with the published ones."""
    ax = plots.titled_axes(None, "Derived over published", "", "Ratio")
    ratios = table.loc[:, "slight":"beta"].astype(float)
    for at, name in enumerate(ratios):
        ax.semilogy(
            at + np.linspace(-0.3, 0.3, len(ratios) + 2)[1:-1], ratios[name], "C0.", alpha=0.5
        )
    ax.axhspan(1 - WITHIN, 1 + WITHIN, color="k", alpha=0.1, lw=0)
    ax.set_xticks(range(ratios.shape[1]), list(ratios.columns))
    for set_format in (ax.yaxis.set_major_formatter, ax.yaxis.set_minor_formatter):
        set_format("{x:g}")
    return ax
