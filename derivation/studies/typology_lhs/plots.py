"""The houses, their pushovers, the demands and the curves."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from derivation.fitting.result import Fit
from derivation.structures.masonry.houses import CLASS_SHARES, Assumptions, House
from derivation.structures.masonry.realisations import pier_lengths
from derivation.studies.pipeline.plots import (
    log_ticks,
    panels,
    titled_axes,
    with_legend,
)
from derivation.studies.typology_lhs.fragility import BOTH, TypologyFragility
from derivation.studies.typology_lhs.study import Samples, Typology

_CLASS_COLOURS = dict(zip((*CLASS_SHARES, BOTH), ("C0", "C3", "k"), strict=True))


def plot_typology(typology: Typology) -> Figure:
    """The front of each house as it is modelled, over the pushover of each storey."""
    count = len(typology.houses)
    figure, grid = plt.subplots(
        2, count, figsize=(max(2.5 * count, 5), 4.6), layout="constrained", squeeze=False,
        sharex="row", sharey="row", height_ratios=(1, 2),
    )  # fmt: skip
    for (name, house), (top, bottom) in zip(typology.houses.items(), grid.T, strict=True):
        _front(titled_axes(top, name, "", ""), house, typology.assumptions)
        titled_axes(bottom, "", "Storey displacement [m]", "")
        bottom.axhline(0, color="0.7", linewidth=0.8)
        for storey, label in ((1, "ground storey"), (2, "upper storey")):
            bottom.plot(typology.pushovers[name, storey], label=label)
    grid[1, 0].set_ylabel("Shear over the weight above")
    grid[1, 0].legend(frameon=False)
    return figure


def plot_demands(samples: Samples) -> Axes:
    """The largest storey displacement of each realisation; collapses lie along the top."""
    measure = samples.measures[0]
    ax = titled_axes(None, "Demands", str(measure), "Largest storey displacement [m]")
    for name, rows in samples.usable.groupby("building", sort=False):
        ax.loglog(rows[measure.label], rows["peak_m"], ".", markersize=3, alpha=0.6, label=name)
    ax.axhline(samples.typology.assumptions.collapse_m, color="k", linestyle=":", label="collapse")
    log_ticks(ax)
    return with_legend(ax)


def plot_fragility(fragility: TypologyFragility) -> Figure:
    """Buildings with their counted shares, classes, and classes beside published curves."""
    others = {model.measure for model in fragility.published.values() if model.measure}
    titles = ["Index buildings", "Classes", *["Classes, beside published curves"] * len(others)]
    label, fits = str(fragility.samples.measures[0]), fragility.fits
    figure, row = panels(titles, label, sharey=True)
    row[0].set_ylabel("Probability of collapse")
    _curves(row[0], {name: fit for name, fit in fits.items() if name not in _CLASS_COLOURS})
    _curves(row[1], _classes(fits))
    for ax, measure in zip(row[2:], others, strict=True):
        ax.set_xlabel(str(measure))
        x = _curves(ax, _classes(fragility.fits_in(measure)))
        for name, model in fragility.published.items():
            if model.measure == measure:
                values, text = model.require_curve().evaluate(x)[-1], f"{name}, {model.source.name}"
                ax.plot(x, values, "--", color=_CLASS_COLOURS[name], label=text)
    for ax in row:
        ax.legend(frameon=False, loc="lower right", fontsize=8)
    return figure


def _classes(fits: dict[str, Fit]) -> dict[str, Fit]:
    return {name: fit for name, fit in fits.items() if name in _CLASS_COLOURS}


def _curves(ax: Axes, fits: dict[str, Fit]) -> np.ndarray:
    medians = [state["median"] for fit in fits.values() for state in fit.states.values()]
    x = np.linspace(0, 3 * max(medians, default=0.5), 300)
    for name, fit in fits.items():
        (line,) = ax.plot(x, fit.curve.evaluate(x)[0], color=_CLASS_COLOURS.get(name), label=name)
        if fit.observations:
            ax.plot(fit.points["intensity"], fit.points["observed"], ".", color=line.get_color())
    ax.set(xlim=(0, x[-1]), ylim=(0, 1.01))
    return x


def _front(ax: Axes, house: House, assumed: Assumptions) -> None:
    width, height = house.front_m / house.units, house.gutter_m / 2
    ax.bar(0, house.gutter_m, house.front_m, align="edge", color="tan")
    ax.bar(0, house.gable_m, house.front_m, house.gutter_m, align="edge", color="0.5")
    centres = width * (np.arange(house.units) + 0.5)
    for storey in (1, 2):
        opening = width - 2 * pier_lengths(house, assumed, storey)["front-left"]
        ax.bar(centres, assumed.pier_height_m, opening, (storey - 1) * height, color="white")
