"""OpenSees' Pinching4 (Lowes, Mitra and Altoontash) with the factors that ESRM20 gives it.

The material takes exactly four corners, and misreads a branch of zero slope: it extends the
next branch backwards in its place. So no branch here is quite flat, and no force quite zero.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from derivation.structures.oscillator.envelope import GRAVITY
from derivation.structures.oscillator.hysteresis import Corners

_CORNERS = 4
# Shares of the target's displacement and force at which reloading starts (rDisp, rForce), and
# of the strength at which unloading ends (uForce).
_PINCH = (0.5, 0.25, 0.05)
_STIFFNESS_LOSS = (0.0, 0.1, 0.0, 0.0, 0.2)  # gK for unloading, and gD for reloading
#: The most by which degradation moves the target of reloading, as a share of its displacement.
SLACK = _STIFFNESS_LOSS[-1]
_STRENGTH_LOSS = (0.0, 0.4, 0.0, 0.4, 0.9)  # gF
_ENERGY_CAPACITY = 10.0  # gE, times the area under the envelope
_TRACE = 1e-8  # of the peak force


@dataclass(frozen=True)
class Pinching:
    """Pinched loops. If it `degrades`, they lose stiffness, and strength with the energy spent."""

    degrades: bool

    def arguments(
        self, backbone: Corners, mass: float = 1.0, stretch: float = 1.0
    ) -> tuple[float | str, ...]:
        """All that follows the tag in `uniaxialMaterial("Pinching4", tag, ...)`.

        Forces are those on `mass`, and displacements the backbone's times `stretch`. The material
        does not fail at the last corner: whoever runs it must call that collapse.
        """
        x, y = _sloping(_filled(kept_corners(backbone)[0])).T
        forward = np.column_stack([mass * GRAVITY * y, stretch * x]).ravel().tolist()
        losses = (*_STIFFNESS_LOSS, *_STIFFNESS_LOSS, *_STRENGTH_LOSS)
        return (
            *forward,
            *(-value for value in forward),
            *_PINCH,
            *_PINCH,
            *(loss if self.degrades else 0.0 for loss in losses),
            _ENERGY_CAPACITY,
            "energy",
        )

    def __str__(self) -> str:
        loss = "with" if self.degrades else "without"
        return f"OpenSees' Pinching4 with ESRM20's factors, pinched and {loss} cyclic degradation"


def kept_corners(backbone: Corners) -> tuple[np.ndarray, float]:
    """At most four of the corners, and their misfit: a root mean square over the peak force.

    The first, a highest and the last stay, and with them period, strength and collapse.
    """
    corners = np.column_stack([backbone.displacement_m, backbone.acceleration_g])
    if len(corners) <= _CORNERS:
        return corners, 0.0
    # The samples lie closer near the origin, where the mild states are.
    at, peak = corners[-1, 0] * np.linspace(0, 1, 600) ** 2, corners[:, 1].max()

    def misfit(kept: np.ndarray) -> float:
        missed = np.interp(at, *kept.T) - np.interp(at, *corners.T)
        return float(np.sqrt(np.mean(missed**2)) / peak)

    inner = combinations(range(1, len(corners) - 1), _CORNERS - 2)
    choices = (corners[[0, *pair, -1]] for pair in inner)
    best = min((kept for kept in choices if kept[:, 1].max() == peak), key=misfit)
    return best, misfit(best)


def _filled(corners: np.ndarray) -> np.ndarray:
    """Four points, by cutting the last branch in equal parts."""
    start = corners[-2] if len(corners) > 1 else np.zeros(2)
    parts = _CORNERS + 1 - len(corners)
    return np.vstack([corners[:-1], np.linspace(start, corners[-1], parts + 1)[1:]])


def _sloping(corners: np.ndarray) -> np.ndarray:
    x, y = corners.T
    trace = _TRACE * y.max()
    y = np.maximum(y, _CORNERS * trace)
    for at in range(1, _CORNERS):
        if abs(y[at] - y[at - 1]) < trace / 2:
            y[at] = y[at - 1] - trace
    return np.column_stack([x, y])
