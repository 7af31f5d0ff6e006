"""The result of a port's simulation."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_MOST_BARS = 40
_BOUNDS = ("unassessed components out", "unassessed components sound")


def plot_performance(
    name: str,
    history: pd.DataFrame,
    distribution: pd.DataFrame,
    components: pd.DataFrame,
    unassessed: bool,
) -> Figure:
    figure, axes = plt.subplot_mosaic("ac;bc", figsize=(10, 6.5), layout="constrained")
    figure.suptitle(name, parse_math=False)
    margin = history["margin"]
    for at, bound in enumerate(("lowest", "highest")[: distribution.shape[1]]):
        mean = history[bound]
        axes["a"].plot(mean, ".-", markersize=3, label=_BOUNDS[at])
        axes["a"].fill_between(history.index, mean - margin, mean + margin, alpha=0.2, linewidth=0)
        shares = distribution.iloc[:, at]
        axes["b"].step([0, *shares.index, 1], [0, *shares.cumsum(), 1], where="post")
    if unassessed:
        axes["a"].legend()
    axes["a"].set(xlabel="Scenarios", ylabel="Mean performance, 95 % interval")
    axes["b"].set(xlabel="Share of capacity in service", ylabel="P(this or less)", ylim=(0, 1.02))
    _plot_components(components, unassessed, axes["c"])
    return figure


def _plot_components(components: pd.DataFrame, unassessed: bool, ax: Axes) -> None:
    rows = components.nlargest(_MOST_BARS, "highest")[::-1]
    places = range(len(rows))
    if unassessed:
        ax.barh(places, rows["highest"], fill=False, hatch="//", label="not known")
    ax.barh(places, rows["lowest"], color="C1", label="through what it needs")
    ax.barh(places, rows["own_damage"].fillna(0), color="C0", label="through its own damage")
    ax.set_yticks(places, list(rows.index), parse_math=False)
    shown = f" (the {len(rows)} likeliest)" if len(rows) < len(components) else ""
    ax.set(xlabel=f"Probability of being out of service{shown}", xlim=(0, 1))
    ax.legend(loc="lower right")
