"""The censored regression of a cloud, as one line or in pieces.

One line from first cracks to collapse misses both ends: for Zijlvest 25 it puts collapse half as
high again as the analyses do. Crowley and Pinho (2020, section 4.2) therefore fit only the two
levels nearest collapse, and recommend pieces where damage matters too. Here each state gets the
levels around which half of the analyses reach it, and a peak beyond its threshold counts only as
"at least that". Otherwise degradation after yield would move the curve of yield itself.
"""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog.curves import Demand, Lognormal
from catalog.errors import FitError
from catalog.measures import IntensityMeasure
from derivation.analysis.runner import Status
from derivation.fitting.cloud import fit_censored_cloud
from derivation.fitting.goodness import check_agreement
from derivation.fitting.ordering import held_below
from derivation.studies.pipeline.delivery import quietly
from derivation.studies.sdof_cloud.cloud import Cloud

_LEAST_SPAN = 1.3  # of a piece's levels, to give a slope


@dataclass(frozen=True)
class Piece:
    """A line for some states, fitted to the analyses at `levels`; to all, if there are none.

    Peaks are censored at `limit_m`. `held` takes the line's place if that crosses a milder state.
    """

    curve: Demand
    levels: tuple[float, ...]
    doubts: tuple[str, ...]
    limit_m: float = math.inf
    held: Lognormal | None = None

    @property
    def lognormal(self) -> Lognormal:
        return self.held or self.curve.as_lognormal()


def fit_line(cloud: Cloud, measure: IntensityMeasure | None = None) -> Piece:
    """One line through all the analyses, against the cloud's own measure or another."""
    return _fit(cloud, list(cloud.building.thresholds_m), cloud.levels, math.inf, measure)


def fit_pieces(cloud: Cloud) -> list[Piece]:
    """A line for each state, mildest first. Neighbours with the very same line make one piece."""
    pieces: list[Piece] = []
    for state in cloud.building.thresholds_m:
        piece = _fit_state(cloud, state)
        last = pieces[-1] if pieces else None
        if last and not last.held and (last.levels, last.limit_m) == (piece.levels, piece.limit_m):
            pieces[-1] = _fit(cloud, [*last.curve.states, state], piece.levels, piece.limit_m)
        else:
            pieces.append(_held(cloud, piece, last.lognormal) if last else piece)
    return pieces


def join(pieces: Sequence[Piece]) -> Demand | Lognormal:
    """The curves of all states. A single line stays a demand model."""
    if len(pieces) == 1:
        return pieces[0].curve
    parts = [piece.lognormal for piece in pieces]
    return Lognormal(
        states=tuple(state for part in parts for state in part.states),
        medians=tuple(_rounded(median) for part in parts for median in part.medians),
        dispersions=tuple(_rounded(beta) for part in parts for beta in part.dispersions),
    )


def _window(cloud: Cloud, state: str) -> tuple[float, ...]:
    """The two levels around the median and, where levels lie close, their neighbours."""
    rows, levels = cloud.usable, cloud.levels
    reached = rows["peak_m"] >= cloud.building.thresholds_m[state]
    shares = reached.groupby(rows[cloud.measure.label]).mean().reindex(levels).to_numpy()
    last = min(max(int(np.sum(shares < 0.5)), 1), len(levels) - 1)
    first = last - 1
    while neighbours := [at for at in (first - 1, last + 1) if 0 <= at < len(levels)]:
        nearest = min(neighbours, key=lambda at: abs(shares[at] - 0.5))
        on_the_slope = abs(shares[nearest] - 0.5) < 0.4
        if not on_the_slope and levels[last] >= _LEAST_SPAN * levels[first]:
            break
        first, last = min(first, nearest), max(last, nearest)
    return levels[first : last + 1]


def _fit_state(cloud: Cloud, state: str) -> Piece:
    """Censored at the state's threshold or, if too few analyses stay below that, at a later one."""
    thresholds = cloud.building.thresholds_m
    for limit in (limit for limit in thresholds.values() if limit >= thresholds[state]):
        with contextlib.suppress(FitError):
            return _fit_widening(cloud, state, limit)
    return _fit_widening(cloud, state, math.inf)


def _fit_widening(cloud: Cloud, state: str, limit_m: float) -> Piece:
    """Where nearly all are censored, two levels give no slope, and their neighbours are added."""
    if not cloud.levels:
        return _fit(cloud, [state], (), limit_m)
    levels = _window(cloud, state)
    first, last = cloud.levels.index(levels[0]), cloud.levels.index(levels[-1])
    while True:
        chosen = cloud.levels[max(first, 0) : last + 1]
        try:
            return _fit(cloud, [state], chosen, limit_m)
        except FitError:
            if chosen == cloud.levels:
                raise
            first, last = first - 1, last + 1


def _held(cloud: Cloud, piece: Piece, milder: Lognormal) -> Piece:
    own = piece.lognormal
    held = held_below(milder, own, cloud.usable[cloud.measure.label].tolist())
    return piece if held == own else replace(piece, held=held)


def _fit(
    cloud: Cloud,
    states: list[str],
    levels: tuple[float, ...],
    limit_m: float,
    measure: IntensityMeasure | None = None,
) -> Piece:
    rows = cloud.usable
    rows = rows[rows[cloud.measure.label].isin(levels)] if levels else rows
    with quietly():
        fit = fit_censored_cloud(
            rows[(measure or cloud.measure).label],
            rows["peak_m"].clip(upper=limit_m),
            thresholds={state: cloud.building.thresholds_m[state] for state in states},
            censored=(rows["status"] == Status.COLLAPSED) | (rows["peak_m"] >= limit_m),
        )
    line = {name: _rounded(value) for name, value in fit.parameters.items()}
    demand = {"demand": "spectral displacement", "demand_unit": "m"}
    # Agreement is judged later, for the joined curves at every level.
    agreement = check_agreement(fit.goodness["p_value"])
    doubts = tuple(text for text in fit.warnings if text not in agreement)
    return Piece(Demand.from_dict(fit.curve.to_dict() | line | demand), levels, doubts, limit_m)


def _rounded(value: float) -> float:
    """Six digits are more than the data hold, and the same on every machine."""
    return float(f"{value:.6g}")
