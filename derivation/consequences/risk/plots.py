"""A scenario's damage and map, and candidates' annual results side by side."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from catalog.display.plots import _literal
from catalog.vocabulary import NO_DAMAGE, choose


def plot_damage(name: str, table: pd.DataFrame, gaps: pd.DataFrame, ax: Axes | None) -> Axes:
    ax = ax or plt.subplots(layout="constrained")[1]
    for scale, rows in table.groupby("scale", sort=False):
        bars = ax.barh(rows.index, rows["number"], label=_literal(str(scale)))
        ax.bar_label(bars, [f"{number:,.1f}" for number in rows["number"]], padding=2)
    ax.set_yticks(table.index, [_literal(state.replace("_", " ")) for state in table["state"]])
    left_out = gaps.loc[gaps["result"] == "damage", "number"].sum()
    ax.set_xlabel("Expected number of assets" + f" ({left_out:g} not assessed)" * bool(left_out))
    ax.set_title(_title(name), fontsize="medium")
    ax.margins(x=0.18)
    ax.invert_yaxis()
    if len(table):
        ax.legend(fontsize="small")
    return ax


def plot_map(
    name: str,
    assets: pd.DataFrame,
    probabilities: pd.DataFrame,
    loss_ratios: pd.DataFrame,
    ax: Axes | None,
    loss: str | None,
) -> Axes:
    ax = ax or plt.subplots(layout="constrained")[1]
    if loss is None and NO_DAMAGE in probabilities:
        values, label = 1 - probabilities[NO_DAMAGE], "Probability of any damage"
    else:
        label = choose("loss", loss or loss_ratios.columns[0], loss_ratios.columns)
        values = loss_ratios[label]
    placed = assets[["lon", "lat"]].notna().all(axis=1)
    title = _title(name)
    if not placed.any():
        ax.text(0.5, 0.5, f"{title}\nhas no coordinates to map.", ha="center", va="center")
        ax.set_axis_off()
        return ax
    # The worst are drawn last, so that they are not hidden.
    known = assets.loc[values[placed].dropna().sort_values().index]
    size = float(np.clip(4000 / placed.sum(), 2, 30))
    dots = ax.scatter(
        known["lon"], known["lat"], size, values[known.index], cmap="plasma_r", vmin=0
    )
    ax.figure.colorbar(dots, ax=ax, label=_literal(label.replace("_", " ")))
    if len(unknown := assets[placed & values.isna()]):
        ax.scatter(unknown["lon"], unknown["lat"], size, "0.4", marker="x", label="Not assessed")
        ax.legend()
    title += f"\n{(~placed).sum()} rows have no coordinates" * (not placed.all())
    ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    ax.set_title(title, fontsize="medium")
    ax.set_aspect(1 / max(np.cos(np.radians(assets["lat"].mean())), 0.1), adjustable="datalim")
    return ax


def plot_candidates(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """From `compare_candidates`: a line of dots for each candidate, one dot for each result."""
    candidates = table[["class", "rank", "id"]].drop_duplicates()
    ax = ax or plt.subplots(figsize=(10, 1.6 + 0.26 * len(candidates)), layout="constrained")[1]
    paired = plt.get_cmap("tab20")(np.arange(20))
    ax.set_prop_cycle(color=[*paired[::2], *paired[1::2]])
    lines = table.groupby(["class", "rank", "id"], sort=False).ngroup()
    for (result, name), rows in table[table["annual"] > 0].groupby(["result", "of"], sort=False):
        marker = "o" if result == "damage" else "*"
        ax.plot(
            rows["annual"],
            lines[rows.index],
            marker,
            ms=9 if marker == "*" else 6,
            label=_literal(str(name)),
        )
    for line in set(lines) - set(lines[table["annual"].notna()]):
        ax.text(
            0.01, line, "not evaluated", transform=ax.get_yaxis_transform(), va="center", c="0.5"
        )
    labels = [_literal(f"{name}: {rank}. {id}") for name, rank, id in candidates.to_numpy()]
    ax.set_yticks(range(len(labels)), labels, fontsize="small")
    ax.set(xlabel="Annual rate of reaching a state (●), or annual loss (★)")
    ax.set_ylim(len(labels) - 0.5, -0.5)
    if ax.lines:
        ax.set_xscale("log")
        ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    ax.grid(alpha=0.3)
    return ax


def _title(name: str) -> str:
    return _literal(name.replace("\\", "/").rpartition("/")[2])
