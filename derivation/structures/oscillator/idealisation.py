"""A curve of many points as a few straight branches, and any curve as a bilinear one."""

import math

import numpy as np

from catalog.errors import InvalidInputError
from derivation.structures.oscillator.envelope import MOST_POINTS, UNITS

STIFFER = 1.05  # than the first, which no later branch may be

_SECANT_AT = 0.6  # of the yield force
_PASSES = 3
# The rest is model-labelled. Misfits are root mean squares, as shares of the peak force.
_STRAIGHT = (0.05, 0.15)
_SAMPLES = 600
_NEGLIGIBLE_MISFIT, _LARGEST_MISFIT = 0.002, 0.1
_AS_GOOD = 1.05
_ELASTIC_TO = 0.1  # of the peak force


def bilinear_yield(corners: np.ndarray) -> tuple[float, float]:
    """The corner of FEMA 356's bilinear curve: equal area, and a secant at 60 % of yield.

    `corners` follow the origin. Three choices keep the result continuous in them. The curve is
    its concave hull, held at the peak up to the ultimate displacement, so it does not matter
    which point of a plateau is the highest. The secant is found in three passes from below,
    since the exact equation can have several roots. And a curve that is nearly straight, whose
    corner could be anywhere, passes over to the elastic-plastic curve of equal area.
    """
    ultimate, peak = corners[-1, 0], corners[:, 1].max()
    x, y = _hull(np.vstack([[0, 0], corners[: corners[:, 1].argmax() + 1] / [ultimate, peak]])).T
    bulge = 2 * (np.trapezoid(y, x) + 1 - x[-1]) - 1  # twice the area above the chord
    at_yield = plastic = 1 - bulge
    if bulge > 1e-9:
        force = bulge
        for _ in range(_PASSES):
            stiffness = _SECANT_AT * force / np.interp(_SECANT_AT * force, y, x)
            force = min(bulge / (1 - 1 / stiffness), 1)
        bent = np.interp(1 - 1 / stiffness, _STRAIGHT, (0, 1))
        at_yield = bent * force / stiffness + (1 - bent) * plastic
    found = np.array([at_yield * ultimate, min(at_yield + bulge, 1) * peak])
    own = corners[np.isclose(corners, found, rtol=1e-9, atol=0).all(axis=1)]
    displacement, acceleration = own[0] if len(own) else (float(f"{v:.6g}") for v in found)
    return float(displacement), float(acceleration)


def exact_corners(curve: np.ndarray) -> np.ndarray:
    """The points after the origin at which the curve turns."""
    corners = [(0.0, 0.0)]
    for displacement, force in curve.tolist():
        if (displacement, force) == corners[-1] or displacement == 0:
            continue
        # A sudden change of force needs some width to be a branch.
        point = (max(displacement, corners[-1][0] * (1 + 1e-6)), force)
        if len(corners) > 1:
            (x0, y0), (x1, y1) = corners[-2:]
            if math.isclose(y0 + (force - y0) * (x1 - x0) / (point[0] - x0), y1, rel_tol=1e-4):
                corners.pop()
        corners.append(point)
    return np.array(corners[1:])


def with_elastic_branch(corners: np.ndarray) -> np.ndarray:
    """Straight to a tenth of the peak, so that a point beside the origin cannot set the period."""
    least = _ELASTIC_TO * corners[:, 1].max()
    if not (first := int(np.argmax(corners[:, 1] >= least))):
        return corners
    force, displacement = corners[first - 1 : first + 1, ::-1].T
    return exact_corners(
        np.vstack([[np.interp(least, force, displacement), least], corners[first:]])
    )


def fitted_corners(curve: np.ndarray) -> tuple[np.ndarray, float]:
    """The fewest branches that follow the curve about as well as seven, and their misfit.

    The corners start as those that enclose most area (Visvalingam and Whyatt 1993), and are
    moved by least squares. The samples lie closer near the origin, which sets the period.
    """
    size = curve.max(axis=0)
    x = np.linspace(0, 1, _SAMPLES + 1) ** 2
    y = np.interp(x, *(curve / size).T)
    points, fits = np.vstack([[0, 0], np.column_stack([x, y])[1:]]), []
    while len(points) > MOST_POINTS + 1:
        points = np.delete(points, _least_corner(points), axis=0)
    while len(points) > 1:
        points, misfit = _closest(points, x, y)
        run, rise = np.diff(points, axis=0).T
        excess = rise * run[0] - STIFFER * rise[0] * run
        if excess[1:].max(initial=0) > 0:
            points = np.delete(points, excess[1:].argmax() + 1, axis=0)
            continue
        fits.append((points[1:], misfit / points[:, 1].max()))
        points = np.delete(points, _least_corner(points), axis=0)
    best = min(misfit for _, misfit in fits)
    if best > _LARGEST_MISFIT:
        raise InvalidInputError(
            f"no {MOST_POINTS} branches, of which the first is the stiffest, follow these points: "
            f"they miss by {best:.0%} of the peak. Give one push, in its order. {UNITS}"
        )
    enough = math.hypot(_AS_GOOD * best, _NEGLIGIBLE_MISFIT)
    corners, misfit = [fit for fit in fits if fit[1] <= enough][-1]
    # Four digits are more than the fit holds, and the same on every machine.
    return exact_corners(np.char.mod("%.4g", corners * size).astype(float)), misfit


def _hull(points: np.ndarray) -> np.ndarray:
    """The lowest concave curve over rising points."""
    while len(points) > 2 and (turns := _turns(points)).max() > 0:
        points = np.delete(points, turns.argmax() + 1, axis=0)
    return points


def _turns(points: np.ndarray) -> np.ndarray:
    """Twice the area of each inner point's triangle with its neighbours; above 0 in a hollow."""
    run, rise = np.diff(points, axis=0).T
    return np.asarray(run[:-1] * rise[1:] - rise[:-1] * run[1:])


def _least_corner(points: np.ndarray) -> int:
    return int(abs(_turns(points)).argmin()) + 1 if len(points) > 2 else 1


def _closest(points: np.ndarray, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, float]:
    """The points moved to fit the samples, but for the origin and the last displacement."""
    from scipy.optimize import least_squares  # every worker imports this module

    inner = len(points) - 2

    def moved(values: np.ndarray) -> np.ndarray:
        return np.array([[0, *np.sort(values[:inner]), 1], [0, *values[inner:]]])

    start = np.clip([*points[1:-1, 0], *points[1:, 1]], 1e-9, None)
    limits = 0, [1] * inner + [np.inf] * (inner + 1)
    fit = least_squares(lambda v: np.interp(x, *moved(v)) - y, start, bounds=limits, max_nfev=40)
    return moved(fit.x).T, float(np.sqrt(np.mean(fit.fun**2)))
