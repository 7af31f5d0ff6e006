"""Compiled time stepping of oscillators, and peaks over directions."""

import numpy as np
from numba import njit

from derivation.motions.records.record import Array

# Sampling a cycle this often misses its peak by 1 − cos(π/64), 0.12 %, at most.
POINTS_PER_CYCLE = 64
# Far below the time step an oscillator follows the ground, whose peaks lie on the samples.
MOST_SUBSTEPS = 128


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _transition(angle: float, damping: float) -> Array:
    """The exact map of (ω²u, ωu̇, a, da/dθ) to (ω²u, ωu̇) over a phase θ = ωt of `angle`.

    It is the solution of Nigam and Jennings (1969) for linearly varying ground acceleration.
    """
    root = np.sqrt(1 - damping * damping)
    decay = np.exp(-damping * angle)
    sine, cosine = decay * np.sin(root * angle) / root, decay * np.cos(root * angle)
    uu, vv = cosine + damping * sine, cosine - damping * sine
    return np.array(
        [
            [uu, sine, uu - 1, 2 * damping * (1 - uu) + sine - angle],
            [-sine, vv, -sine, 2 * damping * sine + vv - 1],
        ]
    )


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def response(ground: Array, step: float, period: float, damping: float) -> Array:
    """Pseudo-acceleration ω²u(t) for each row of `ground`, densely enough to show its peaks.

    Half a cycle of free vibration follows, since a long period can peak after the record ends.
    """
    rows, size = ground.shape
    angle = 2 * np.pi * step / period
    substeps = min(int(np.ceil(POINTS_PER_CYCLE * step / period)), MOST_SUBSTEPS)
    within = np.empty((4, substeps))
    for k in range(substeps):
        within[:, k] = _transition(angle * (k + 1) / substeps, damping)[0]
    whole = _transition(angle, damping)
    free = _transition(2 * np.pi / POINTS_PER_CYCLE / np.sqrt(1 - damping**2), damping)
    forced = (size - 1) * substeps
    history = np.empty((rows, forced + POINTS_PER_CYCLE // 2))
    for row in range(rows):
        u = v = 0.0
        for i in range(size - 1):
            a, slope = ground[row, i], (ground[row, i + 1] - ground[row, i]) / angle
            for k in range(substeps):
                history[row, i * substeps + k] = (
                    within[0, k] * u + within[1, k] * v + within[2, k] * a + within[3, k] * slope
                )
            u, v = (
                whole[0, 0] * u + whole[0, 1] * v + (whole[0, 2] * a + whole[0, 3] * slope),
                whole[1, 0] * u + whole[1, 1] * v + (whole[1, 2] * a + whole[1, 3] * slope),
            )
        for i in range(forced, history.shape[1]):
            u, v = free[0, 0] * u + free[0, 1] * v, free[1, 0] * u + free[1, 1] * v
            history[row, i] = u
    return history


@njit(cache=True, nogil=True, fastmath=True)  # type: ignore[untyped-decorator]
def rotated_peaks(history: Array, cosines: Array, sines: Array) -> Array:
    """The peak of |x cos θ + y sin θ| over time, for each direction θ.

    A point nearer the origin than the least peak so far can raise no peak, so it is skipped.
    A first pass over a few of the points raises that floor early.
    """
    x, y = history[0], history[1]
    peaks = np.zeros(cosines.size)
    floor = 0.0
    for stride in (max(x.size // 200, 1), 1):
        for start in range(0, x.size, 256 * stride):
            raised = False
            for i in range(start, min(start + 256 * stride, x.size), stride):
                if x[i] * x[i] + y[i] * y[i] > floor:
                    raised = True
                    for k in range(peaks.size):
                        peaks[k] = max(peaks[k], abs(x[i] * cosines[k] + y[i] * sines[k]))
            if raised:
                floor = peaks.min() ** 2
    return peaks


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def peak_ductility(
    ground: Array, step: float, period: float, strength: float, hardening: float, damping: float
) -> float:
    """Peak displacement over yield displacement of a bilinear oscillator (kinematic hardening).

    Central differences, in units of the yield displacement and of the phase ωt. `strength` is
    the yield acceleration in the unit of `ground`.
    """
    substeps = int(np.ceil(2 * POINTS_PER_CYCLE * step / period))
    h = 2 * np.pi * step / period / substeps
    u = force = largest = 0.0
    move = -0.5 * h * h * ground[0] / strength
    for i in range(ground.size - 1 + int(period / step)):
        start, end = (ground[i], ground[i + 1]) if i < ground.size - 1 else (0.0, 0.0)
        for k in range(1, substeps + 1):
            u += move
            centre = hardening * u
            force = min(max(force + move, centre - 1 + hardening), centre + 1 - hardening)
            load = -(start + (end - start) * k / substeps) / strength
            move = (h * h * (load - force) + (1 - damping * h) * move) / (1 + damping * h)
            largest = max(largest, abs(u))
    return largest
