"""Searches for the flood or the earthquake that brings an intact building to a drift."""

import functools
import math
from dataclasses import dataclass, replace

from derivation.analysis.runner import Outcome, Status
from derivation.structures.beam_stick.events import Chain, Earthquake, Specimen, run_chain
from derivation.structures.beam_stick.water import Flood

# The report samples depths up to this.
DEEPEST_M = 20.0
_SHALLOWEST_M = 0.02
_BISECTIONS, _SHAKES = 14, 10


@dataclass(frozen=True)
class Search:
    specimen: Specimen
    drifts: tuple[float, ...]
    velocity_m_s: float
    hydrostatic: float


@dataclass(frozen=True, eq=False)
class Aim:
    """An earthquake of one to `ratio` times the `weakest` that leaves `drift`, but no collapse."""

    specimen: Specimen
    weakest: Earthquake
    ratio: float
    drift: float


def find_shaking(aim: Aim) -> Outcome:
    """`tried` holds each step of a bisection: the exponent of the ratio, and the peak drift."""
    low, high, tried = 0.0, 1.0, []
    for _ in range(_SHAKES):
        level = (low + high) / 2
        event = replace(aim.weakest, scale=aim.weakest.scale * aim.ratio**level)
        drifts = run_chain(Chain(aim.specimen, (event,))).values["drifts"]
        tried += [(level, drift) for drift in drifts]
        if not drifts or aim.drift <= drifts[0] < aim.specimen.last_drift:
            break
        low, high = (level, high) if drifts[0] < aim.drift else (low, level)
    return Outcome(Status.COMPLETED, {"tried": tried})


def find_depths(search: Search) -> Outcome:
    """`depths` in m, by bisection; infinite for a drift that the deepest flood does not bring."""

    @functools.cache
    def peak(depth_m: float) -> float:
        flood = Flood(depth_m, search.velocity_m_s, search.hydrostatic)
        drifts = run_chain(Chain(search.specimen, (flood,))).values["drifts"]
        if not drifts:
            raise _NoResultError(f"A flood {depth_m:.3g} m deep did not converge.")
        return float(drifts[0])

    def depth_for(drift: float) -> float:
        low, high = _SHALLOWEST_M, DEEPEST_M
        if peak(high) < drift:
            return math.inf
        for _ in range(_BISECTIONS):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if peak(middle) < drift else (low, middle)
        return high

    try:
        return Outcome(Status.COMPLETED, {"depths": [depth_for(one) for one in search.drifts]})
    except _NoResultError as error:
        return Outcome(Status.NOT_CONVERGED, message=str(error))


class _NoResultError(Exception):
    """Ends the search."""
