"""Stripes fitted state by state, where the counts allow it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import pandas as pd

from catalog.curves import Curve, Lognormal
from catalog.errors import FitError
from derivation.fitting.counts import fit_stripes
from derivation.fitting.ordering import held_below, remarks_on_holding
from derivation.fitting.result import Fit


def fit_each_state(rows: pd.DataFrame, thresholds: Mapping[str, float]) -> list[Fit]:
    """A fit for each state to the `demand` at each `level`, mildest first.

    One dispersion for all would be too wide for first damage and too narrow for collapse, and
    would let what happens near collapse move the curve of first damage.
    """
    reached = pd.DataFrame({state: rows["demand"] >= limit for state, limit in thresholds.items()})
    stripes = reached.groupby(rows["level"])

    def fit(states: list[str]) -> Fit:
        return fit_stripes(stripes.size().index, stripes.size(), stripes.sum()[states])

    absent = {
        state: f"Every observation reached {state}, so it has no curve."
        if reached[state].all()
        else f"{state} was never reached, so it has no curve."
        for state in thresholds
        if reached[state].nunique() == 1
    }
    states = [state for state in thresholds if state not in absent]
    if not states:
        return [fit(list(thresholds))]  # It says why there is no curve.
    fits: list[Fit] = []
    for state in states:
        found = _fit_state(fit, states, state)
        if fits:
            found = _held(found, _part(fits[-1].curve), rows["level"].tolist())
        fits.append(replace(found, warnings=(*absent.values(), *found.warnings)))
    return fits


def _fit_state(fit: Callable[[list[str]], Fit], states: list[str], state: str) -> Fit:
    """A state whose counts give no dispersion borrows one: from milder states, if they have one."""
    end = states.index(state) + 1
    groups = [states[first:end] for first in reversed(range(end))]
    groups += [states[:last] for last in range(end + 1, len(states) + 1)]
    for group in groups:
        try:
            found = fit(group)
            break
        except FitError:
            if group == groups[-1]:
                raise
    if len(group) == 1:
        return found
    others = " and ".join(name for name in group if name != state)
    doubt = f"The counts of {state} give no dispersion, so it has that of a fit with {others}."
    points = found.points[found.points["state"] == state]
    alone = _reshaped(found, lambda curve: _part(curve, state))
    return replace(alone, points=points, warnings=(*found.warnings, doubt))


def _held(fit: Fit, milder: Lognormal, levels: list[float]) -> Fit:
    own = _part(fit.curve)
    held = held_below(milder, own, levels)
    notes, doubts = remarks_on_holding(own, held)

    def moved(curve: Curve) -> Lognormal:
        drawn = _part(curve)
        return drawn.replace(
            medians=[held.medians[0] * (drawn.medians[0] / own.medians[0])],
            dispersions=[held.dispersions[0] * (drawn.dispersions[0] / own.dispersions[0])],
        )

    return replace(
        _reshaped(fit, moved), notes=(*fit.notes, *notes), warnings=(*fit.warnings, *doubts)
    )


def _part(curve: Curve, state: str | None = None) -> Lognormal:
    """One state's curve: by default the first."""
    assert isinstance(curve, Lognormal)
    at = curve.states.index(state) if state else 0
    return Lognormal(
        states=[curve.states[at]], medians=[curve.medians[at]], dispersions=[curve.dispersions[at]]
    )


def _reshaped(fit: Fit, change: Callable[[Curve], Lognormal]) -> Fit:
    """With its curve changed, and those of its resamples too."""
    basis = fit._sampled()
    changed = replace(basis, build=lambda values: change(basis.build(values)))
    return replace(fit, curve=change(fit.curve), _basis=changed)
