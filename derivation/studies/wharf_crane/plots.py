"""Model, pushover, demands and curves of the wharf and its crane."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from derivation.analysis.runner import Status
from derivation.structures.wharf.limits import limits, ratios
from derivation.structures.wharf.mesh import make_mesh
from derivation.structures.wharf.wharf import Wharf
from derivation.studies.pipeline.comparison import curve_of
from derivation.studies.pipeline.plots import (
    draw_curves,
    log_ticks,
    panels,
    titled_axes,
    with_legend,
)
from derivation.studies.wharf_crane.cloud import WharfCloud
from derivation.studies.wharf_crane.fragility import ROCK_PGV, WharfFragility, demand_ratios

_COLOURS = {"minor": "C0", "moderate": "C1", "extensive": "C3"}
_LABELS = {
    "steel_above": "Steel strain above ground",
    "steel_below": "Steel strain below ground",
    "concrete": "Concrete strain",
    "step_m": "Step to the backfill [m]",
    "unloading": "Unloading of the seaward leg",
    "portal_drift": "Portal drift",
}


def plot_model(wharf: Wharf, ax: Axes | None = None) -> Axes:
    """The mesh, piles, deck and crane, to scale."""
    mesh, deck, gauge = make_mesh(wharf), wharf.freeboard_m, wharf.gauge_m
    ax = titled_axes(ax, f"{mesh.elements} soil elements", "Landward [m]", "Above water [m]")
    x, y = mesh.x, mesh.y
    ax.fill_between(x, y[:, -1], y[:, -1].clip(min=0), color="lightblue", label="sea")
    ax.fill_between(x, y[:, mesh.upper], y[:, -1], color="wheat", label="upper sand")
    ax.fill_between(x, y[:, 0], y[:, mesh.upper], color="tan", label="lower sand")
    ax.plot(x, y, color="0.4", linewidth=0.4)
    ax.vlines(x, y[:, 0], y[:, -1], color="0.4", linewidth=0.4)
    ax.plot(x, y[:, 0], "C2", linewidth=3, label="absorbing base")
    ax.vlines(np.arange(wharf.pile_rows) * wharf.bay_m, y[0, mesh.tip], deck, color="k")
    ax.plot([0, gauge], [deck, deck], "k", linewidth=3, label="deck and piles")
    portal, top = deck + wharf.portal_height_m, deck + wharf.crane_centre_m
    centre = (1 - wharf.seaward_share) * gauge
    outline = [(0, deck), (0, portal), (gauge, portal), (centre, top), (0, portal), (gauge, portal)]
    ax.plot(*np.array([*outline, (gauge, deck)]).T, "C3", label="crane")
    ax.plot(centre, top, "C3o")
    ax.set_aspect("equal")
    return with_legend(ax)


def plot_pushover(curve: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The result of `pushover`, with the first step in each of the wharf's states."""
    ax = titled_axes(ax, "Pushover, drained", "Deck, seaward [m]", "Force on one bent [kN]")
    ax.plot(curve["deck_m"], curve["force_kn"], "k", label="pushover")
    for state, ratio in ratios(curve, "wharf").items():
        if len(first := curve[ratio >= 1].head(1)):
            colour = _COLOURS[str(state)]
            ax.plot(first["deck_m"], first["force_kn"], "o", color=colour, label=state)
    ax.set(xlim=(0, None), ylim=(0, None))
    return with_legend(ax)


def plot_demands(cloud: WharfCloud) -> Figure:
    """The six peak demands with their limits. Triangles are lower bounds."""
    figure, grid = plt.subplots(2, 3, figsize=(11, 6), sharex=True, layout="constrained")
    axes = dict(zip(_LABELS, grid.flat, strict=True))
    for demand, ax in axes.items():
        titled_axes(ax, _LABELS[demand], str(ROCK_PGV), "")
        _points(ax, cloud, cloud.usable[demand], "k")
    for states in limits().values():
        for state, own in states.items():
            for demand, limit in own.items():
                axes[demand].axhline(limit, color=_COLOURS[state], linestyle=":", label=state)
    axes["steel_above"].legend()
    return figure


def plot_fits(fragility: WharfFragility) -> Figure:
    """Each state's ratio of demand to limit, with its regression."""
    figure, axes = panels([name.capitalize() for name in fragility.fits], str(ROCK_PGV))
    cloud = fragility.cloud
    ends = cloud.usable["pgv_m_s"].agg(["min", "max"]).to_numpy()
    for ax, (name, fits) in zip(axes, fragility.fits.items(), strict=True):
        ax.set_ylabel("Demand / limit")
        for state, fit in fits.items():
            _points(ax, cloud, demand_ratios(cloud, name)[state], _COLOURS[state])
            line = np.exp(fit.parameters["intercept"]) * ends ** fit.parameters["slope"]
            ax.plot(ends, line, color=_COLOURS[state], label=state)
        ax.axhline(1, color="k", linestyle=":")
        ax.legend()
    return figure


def plot_curves(fragility: WharfFragility) -> Figure:
    """Our curves, and the published ones dashed."""
    figure, axes = panels([name.capitalize() for name in fragility.models], str(ROCK_PGV))
    top = max(1.0, fragility.cloud.usable["pgv_m_s"].max())
    for ax, (name, model) in zip(axes, fragility.models.items(), strict=True):
        draw_curves(ax, model.require_curve(), top, curve_of(fragility.published.get(name)))
        ax.legend(loc="lower right")
    return figure


def _points(ax: Axes, cloud: WharfCloud, values: "pd.Series[float]", colour: str) -> None:
    completed = cloud.usable["status"] == Status.COMPLETED
    for chosen, marker in ((completed, "."), (~completed, "^")):
        ax.loglog(cloud.usable["pgv_m_s"][chosen], values[chosen], marker, color=colour)
    log_ticks(ax)
