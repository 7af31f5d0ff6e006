"""The model, its pushover, the demands and the fits, each beside what was published."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from catalog.curves import Curve
from catalog.vocabulary import choose
from derivation.structures.beam_stick.archetypes import Frame
from derivation.structures.beam_stick.building import Building
from derivation.studies.pipeline.plots import (
    draw_thresholds,
    log_ticks,
    state_colours,
    titled_axes,
    with_legend,
)
from derivation.studies.state_dependent.chains import HAZARDS, Chains
from derivation.studies.state_dependent.fragility import EITHER, ChainFragility
from derivation.studies.state_dependent.remarks import median_depth

_DRIFT = "Largest interstorey drift [%]"
_VELOCITY, _DEPTH = "Flow velocity [m/s]", "Depth [m]"


def plot_building(building: Building) -> Figure:
    """The elevation, and the pushover with the threshold of each state."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.8), layout="constrained")
    _elevation(titled_axes(left, building.name.capitalize(), "[m]", "[m]"), building)
    title = f"Pushover: period {building.periods_s[0]:.2f} s"
    titled_axes(right, title, _DRIFT, "Base shear over weight")
    right.plot(100 * building.pushover["drift"], building.pushover["shear"], "k")
    draw_thresholds(right, {s: 100 * d for s, d in building.thresholds.items()}, upright=True)
    right.set(xlim=(0, 125 * building.thresholds["complete"]), ylim=(0, 1.15 * building.strength))
    with_legend(right)
    return figure


def plot_demands(chains: Chains) -> Figure:
    """Drifts under earthquakes by initial state, and the damage of intact buildings by floods."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(12, 4), layout="constrained")
    names, colours = ["intact", *chains.building.thresholds], ["0.7", *state_colours(4)]
    titled_axes(left, "Earthquakes, by the state before", "PGA [g]", _DRIFT)
    titled_axes(right, "Floods on intact buildings, by the state after", _VELOCITY, _DEPTH)
    shaken, flooded = chains.observations("earthquake"), chains.observations("flood", ())
    for number, (name, colour) in enumerate(zip(names, colours, strict=True)):
        rows = shaken[shaken["initial_state"] == number]
        left.loglog(rows["pga_g"], 100 * rows["drift"], ".", color=colour, markersize=4)
        rows = flooded[flooded["state"] == number]
        right.plot(rows["velocity_m_s"], rows["depth_m"], ".", color=colour, label=name)
        if number:
            left.axhline(100 * chains.building.thresholds[name], color=colour, linestyle=":")
    log_ticks(left)
    with_legend(right)
    return figure


def plot_fragility(fragility: ChainFragility, hazard: str = "earthquake") -> Figure:
    """A row for each earlier hazard and a column for each initial state; published ones dashed.

    A surface is drawn as the line on which its probability is one half.
    """
    hazard, chains = choose("hazard", hazard, HAZARDS), fragility.chains
    figure, grid = plt.subplots(3, 4, figsize=(12, 8), sharex=True, sharey=True)
    figure.subplots_adjust(0.06, 0.07, 0.98, 0.95, 0.1, 0.25)
    states = list(chains.building.thresholds)
    for row, earlier in zip(grid, (EITHER, *HAZARDS), strict=True):
        ours = fragility.curves((hazard, earlier))
        theirs = fragility.published.get((hazard, earlier), {})
        for start, ax in enumerate(row):
            if start == 0 and earlier != EITHER:
                ax.set_axis_off()
                continue
            ax.set_title(f"{states[start - 1]}, by {earlier}" if start else "intact", fontsize=10)
            for curves, style in ((ours, "-"), (theirs, "--")):
                if start in curves:
                    _draw(ax, chains, curves[start], states[start:], style)
            if start not in ours:
                ax.text(0.5, 0.5, "no fit here", ha="center", transform=ax.transAxes)
    _label(figure, grid, chains, hazard)
    return figure


def _draw(ax: Any, chains: Chains, curve: Curve, states: list[str], style: str) -> None:
    colours = dict(zip(chains.building.thresholds, state_colours(4), strict=True))
    for index, state in enumerate(curve.outputs):
        if state not in states:
            continue
        if curve.dimensions == 1:
            x = np.linspace(0, chains.settings["pga_g"][0][1], 200)
            ax.plot(x, curve.evaluate(x)[index], style, color=colours[state])
        else:
            slowest, fastest = chains.settings["velocity_m_s"]
            x = np.linspace(slowest, fastest, 200)
            ax.plot(x, median_depth(curve, state, x).clip(0, 100), style, color=colours[state])


def _label(figure: Figure, grid: Any, chains: Chains, hazard: str) -> None:
    key = grid[1, 0]
    for state, colour in zip(chains.building.thresholds, state_colours(4), strict=True):
        key.plot([], [], color=colour, label=state)
    key.plot([], [], "k--", label="published")
    if hazard == "flood":
        grid[0, 0].plot(chains.limit_depths["complete"], "k.")
        key.plot([], [], "k.", label="complete, as analysed")
    key.legend(loc="center", frameon=False)
    key.set(xlim=(0, None), ylim=(0, 20 if hazard == "flood" else 1.005))
    grid[0, 0].tick_params(labelbottom=True)
    for ax in grid[1:, 1]:
        ax.tick_params(labelleft=True)
    figure.supxlabel(_VELOCITY if hazard == "flood" else "PGA [g]")
    figure.supylabel("Median depth [m]" if hazard == "flood" else "Probability", x=0.005)


def _elevation(ax: Any, building: Building) -> None:
    sizes = building.dimensions
    levels = sizes.storey_height_m * np.arange(len(building.stick.storeys) + 1)
    if isinstance(sizes, Frame):
        lines = sizes.span_m * np.arange(sizes.bays + 1)
        ax.vlines(lines, 0, levels[-1], "k", linewidth=3)
        for x in lines[:-1] if sizes.infill_share else ():
            for y in levels[:-1]:
                ends = np.array([y, y + sizes.storey_height_m])
                ax.plot([x, x + sizes.span_m], np.column_stack([ends, ends[::-1]]), color="0.6")
        length = lines[-1]
    else:
        length = sizes.length_m
        ax.bar(length / 2, levels[-1], sizes.wall_length_m, color="0.6")
        ax.vlines([0, length], 0, levels[-1], "k", linewidth=1)
    ax.hlines(levels[1:], 0, length, "k", linewidth=3)
    ax.set(aspect="equal", ylim=(0, 1.05 * levels[-1]))
