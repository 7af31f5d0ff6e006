"""How an index is distributed over a survey's buildings."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.stats import lognorm

from catalog.curves import Floats


def plot_macroseismic(buildings: pd.DataFrame, blocks: pd.DataFrame, ax: Axes | None) -> Axes:
    ax = ax or plt.subplots(layout="constrained")[1]
    for label, rows, weight in (
        ("Its own", buildings, "count"),
        ("Its block's", blocks, "assessed"),
    ):
        known = rows.dropna(subset="index")
        if known[weight].sum():
            ax.ecdf(known["index"].to_numpy(), weights=known[weight].to_numpy(), label=label)
    ax.set(xlabel="Vulnerability index", ylabel="Share of buildings at or below it")
    ax.legend(title="A building's index")
    return ax


def plot_flood(indices: Floats, ax: Axes | None) -> Axes:
    ax = ax or plt.subplots(layout="constrained")[1]
    ax.hist(indices, bins="auto", density=True, color="0.75", label=f"{len(indices)} buildings")
    median, dispersion = np.exp(np.log(indices).mean()), np.log(indices).std()
    if dispersion > 1e-9:
        at = np.linspace(indices.min(), indices.max(), 200)
        label = f"Lognormal: median {median:.0f}, dispersion {dispersion:.3f}"
        ax.plot(at, lognorm.pdf(at, dispersion, scale=median), label=label)
    ax.set(xlabel="Flood vulnerability index (130 to 1300)", ylabel="Density")
    ax.margins(y=0.2)
    ax.legend(loc="upper right")
    return ax
