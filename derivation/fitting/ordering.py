"""States that are fitted one by one, and kept in order.

What a structure does after it passes a state has no bearing on reaching that state. So where two
curves would cross, the severer one gives way, and no milder curve depends on a severer one.
"""

import math
from collections.abc import Sequence

import numpy as np

from catalog.curves import Curve, Lognormal

_MOST_CROSSING = 1e-3  # in probability
_LARGE_CHANGE = 0.05


def cross(milder: Curve, severer: Curve) -> bool:
    """Whether the severer curves anywhere rise above the milder ones."""
    intensity = _grid(milder, severer)
    excess = severer.evaluate(intensity)[0] - milder.evaluate(intensity)[-1]
    return bool(excess.max() > _MOST_CROSSING)


def held_below(milder: Lognormal, own: Lognormal, analysed: Sequence[float]) -> Lognormal:
    """The one state of `own`, with a dispersion just near enough to `milder`'s not to cross it.

    It turns about its median or, if that lies beyond them, the nearest intensity `analysed`.
    """
    (median,), (beta,) = own.medians, own.dispersions
    pivot = min(max(median, min(analysed)), max(analysed))
    for dispersion in np.linspace(beta, milder.dispersions[-1], 101).tolist():
        turned = median * (median / pivot) ** (dispersion / beta - 1)
        if not cross(milder, held := own.replace(medians=[turned], dispersions=[dispersion])):
            break
    if held.medians[0] < milder.medians[-1]:
        return own.replace(medians=milder.medians[-1:], dispersions=milder.dispersions[-1:])
    return held


def remarks_on_holding(own: Lognormal, held: Lognormal) -> tuple[list[str], list[str]]:
    """The notes and the warnings: what `held_below` changed is the one or the other, by size."""
    if own == held:
        return [], []
    intensity = _grid(own, held)
    change = float(np.abs(own.evaluate(intensity) - held.evaluate(intensity)).max())
    text = (
        f"As fitted, with median {own.medians[0]:.3g} and dispersion {own.dispersions[0]:.3g}, "
        f"{own.states[0]} would cross the state before it. It has {held.medians[0]:.3g} and "
        f"{held.dispersions[0]:.3g}, which moves it by up to {math.ceil(100 * change) / 100:g}."
    )
    return ([], [text]) if change > _LARGE_CHANGE else ([text], [])


def _grid(one: Curve, other: Curve) -> np.ndarray:
    ends = [*one.span(), *other.span()]
    return np.geomspace(min(ends), max(ends), 400)
