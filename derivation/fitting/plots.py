"""A fit drawn with its observations and its bands."""

import warnings
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from catalog.curves import Curve, StateDependent, Surface
from catalog.curves.state_dependent import by_initial_state
from catalog.errors import FitError
from catalog.vocabulary import MEAN, choose
from derivation.fitting.checks import FitWarning


def plot_fit(
    curve: Curve,
    points: pd.DataFrame,
    bands_at: Callable[..., pd.DataFrame],
    ax: Axes | None,
    *,
    level: float | None,
    label: str,
    initial_state: str | None,
    method: str,
    doubts: int,
) -> Axes:
    """A surface is drawn against its composite measure, which is x where both measures equal x."""
    if isinstance(curve, StateDependent):
        names = curve.initial_states
        initial_state = choose("initial state", initial_state or names[0], names)
        curve = dict(by_initial_state(curve))[initial_state]
        points = points[points["initial_state"] == initial_state]
    top = 1.25 * points["intensity"].max() if len(points) else curve.span()[1]
    axis = np.linspace(0, top, 150)
    at = [axis] * curve.dimensions
    bands = None
    if level is not None:
        try:
            bands = bands_at(*at, level=level, resamples=400, initial_state=initial_state)
        except FitError as error:
            warnings.warn(str(error), FitWarning, stacklevel=3)
    ax = ax or plt.subplots(figsize=(7, 4.2), layout="constrained")[1]
    lines = []
    for state, values in zip(curve.outputs, curve.evaluate(*at), strict=True):
        lines += ax.plot(axis, values)
        colour, seen = lines[-1].get_color(), points[points["state"] == state]
        ax.plot(seen["intensity"], seen["observed"], "o", color=colour, ms=4, clip_on=False)
        if bands is not None:
            band = bands[bands["state"] == state]
            ax.fill_between(axis, band["lower"], band["upper"], color=colour, alpha=0.15, lw=0)
    if isinstance(curve, Surface):
        first, second = np.array(curve.slopes) / sum(curve.slopes)
        label = f"{label} (composite: first^{first:.2f} × second^{second:.2f})"
    title = [method, f"from {initial_state}" if initial_state else ""]
    title += [f"{100 * level:g} % bands" if level and bands is not None else ""]
    title += [f"{doubts} warning(s)" if doubts else ""]
    ax.set_title(", ".join(filter(None, title)), parse_math=False)
    ax.set_xlabel(label, parse_math=False)
    ax.set_ylabel("Mean loss ratio" if curve.outputs == (MEAN,) else "P(damage ≥ state)")
    ax.set(xlim=(0, top), ylim=(0, None if curve.outputs == (MEAN,) else 1))
    ax.grid(alpha=0.3)
    for text in ax.legend(lines, curve.outputs, loc="lower right").get_texts():
        text.set_parse_math(False)
    return ax
