"""The frame, its pushovers, the energy demands, and the curves at each age."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from catalog.curves.state_dependent import INTACT
from derivation.motions.records.record import Array
from derivation.structures.frame.corroded import STATES, Building
from derivation.studies import frame_drawing as drawing
from derivation.studies.corroded_sequence.fragility import AgeingFragility
from derivation.studies.pipeline.plots import (
    PROBABILITY,
    log_ticks,
    panels,
    state_colours,
    with_one_legend,
)

_INITIAL = (INTACT, *STATES[:-1])


def plot_frame(building: Building) -> Figure:
    """The elevation and the sections, before corrosion."""
    return drawing.draw_frame(building.pristine)


def plot_pushovers(building: Building, corrosion_mm: Sequence[float]) -> Figure:
    """The curve at each corrosion, with its thresholds."""
    figure, (ax,) = panels(["Pushovers and damage thresholds"])
    figure.set_figwidth(8)
    limits, curves = building.thresholds(corrosion_mm), building.pushovers(corrosion_mm)
    markers = dict(zip((*STATES, "collapse"), "os^DX", strict=True))
    for (level, curve), colour in zip(curves.items(), state_colours(len(curves)), strict=True):
        ax.plot(curve["drift"], curve["base_shear"], color=colour, label=f"ψ = {level:g} mm")
        for state, marker in markers.items():
            drift = limits[state][level]
            shear = np.interp(drift, curve["drift"], curve["base_shear"])
            ax.plot(drift, shear, marker, color=colour)
    for state, marker in markers.items():
        ax.plot([], [], marker, color="k", label=state)
    ax.set(xlabel=drawing.DRIFT, ylabel=drawing.BASE_SHEAR, xlim=(0, None), ylim=(0, None))
    return with_one_legend(figure)


def plot_energy(fragility: AgeingFragility) -> Figure:
    """The three steps of section 6.2.2. Shocks that ended in collapse are not shown."""
    titles = ["First shock, by drift", "First shock, by intensity", "Second shock"]
    figure, axes = panels(titles, sharey=True)
    sequences, found = fragility.sequences, fragility.parameters
    levels, measure = sequences.corrosion_mm, str(sequences.building.measure)
    for level, colour in zip(levels, state_colours(len(levels)), strict=True):
        rows = sequences.usable[sequences.usable["corrosion_mm"] == level]
        first, both = rows[rows["collapsed_in"] != 1], rows[rows["collapsed_in"] == 0]
        fresh = both["second_energy_kj"] / (1 - found["m0"] * both["first_drift"])
        clouds = (
            (first["first_drift"], first["first_energy_kj"], ("a0", "b0", "c0")),
            (first["first_g"], first["first_energy_kj"], ("d0", "e0", "f0")),
            (both["second_g"], fresh, ("d0", "e0", "f0")),
        )
        for ax, (x, energy, names) in zip(axes, clouds, strict=True):
            factor, power, ageing = (found[name] for name in names)
            ends = np.array([x.min(), x.max()])
            ax.loglog(x, energy.where(energy > 0), ".", color=colour, label=f"ψ = {level:g} mm")
            ax.plot(ends, factor * ends**power * (1 + level) ** ageing, color=colour)
    for ax, label in zip(axes, (drawing.DRIFT, measure, measure), strict=True):
        ax.set(xlabel=label, ylabel="Hysteretic energy [kJ]")
        log_ticks(ax)
    axes[2].set_ylabel("Hysteretic energy / (1 − m0 θ) [kJ]")
    return with_one_legend(figure)


def plot_curves(fragility: AgeingFragility) -> Figure:
    """The curves from each initial state, at the first age and, dashed, at the last."""
    figure, axes = panels([f"From {state}" for state in _INITIAL], sharey=True)
    x, ages = _intensities(fragility), list(fragility.ages.values())
    for reached, (ax, initial) in enumerate(zip(axes, _INITIAL, strict=True)):
        for age, style in {ages[-1]: "--", ages[0]: "-"}.items():
            values = age.fragility.exceedance(x, initial_state=initial)
            for state, colour in zip(STATES[reached:], state_colours(4)[reached:], strict=True):
                ax.plot(
                    x, values[state], style, color=colour, label=f"{state}, {age.years:g} years"
                )
        ax.set(xlabel=str(fragility.sequences.building.measure), xlim=(0, x[-1]), ylim=(0, 1.005))
    axes[0].set_ylabel(PROBABILITY)
    return with_one_legend(figure)


def plot_vulnerability(fragility: AgeingFragility) -> Figure:
    """The mean loss from each initial state, at every age."""
    figure, axes = panels([f"From {state}" for state in _INITIAL], sharey=True)
    x, ages = _intensities(fragility), fragility.ages.values()
    for ax, initial in zip(axes, _INITIAL, strict=True):
        for age, colour in zip(ages, state_colours(len(ages)), strict=True):
            loss = age.vulnerability[initial].mean_loss(x)
            ax.plot(x, loss, color=colour, label=f"{age.years:g} years")
        ax.set(xlabel=str(fragility.sequences.building.measure), xlim=(0, x[-1]), ylim=(0, 1.005))
    axes[0].set_ylabel("Mean repair cost / replacement cost")
    return with_one_legend(figure)


def _intensities(fragility: AgeingFragility) -> Array:
    return np.linspace(*fragility.models[0].valid_range[0], 200)
