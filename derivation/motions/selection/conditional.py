"""Selection to a conditional spectrum: Baker and Lee (2018), as in Groningen section 4.1.3."""

from collections.abc import Iterable

import numpy as np

from catalog.measures import IntensityMeasure
from derivation.motions.intensity import compute, spectrum
from derivation.motions.records.record import Array, Motion
from derivation.motions.records.simulation import symmetric_root
from derivation.motions.selection.result import (
    SCALE_LIMITS,
    Selection,
    SelectionError,
    announce,
    candidates,
    scalable_values,
    simulated_note,
)
from derivation.motions.selection.target import SpectrumTarget

_TRIALS = 20
_MOST_PASSES = 10
_TOLERANCES = {"median": 0.1, "dispersion": 0.2}


def select_conditional(
    records: Iterable[Motion],
    target: SpectrumTarget,
    *,
    count: int,
    scale_limits: tuple[float, float] = SCALE_LIMITS,
    duration_weight: float | None = None,
    seed: int = 0,
) -> Selection:
    """Records, scaled to the target's level, whose spectra and durations follow its distribution.

    Each spectrum simulated from the target takes its nearest record; then records are exchanged
    while that brings the set's means and dispersions closer. Duration weighs as much as all
    periods together, unless `duration_weight` (a period weighs 1) says otherwise. `checks` holds
    the largest relative errors.
    """
    pool = candidates(records, count, scale_limits)
    measure, level = target.measure, target.level
    if measure is None or level is None:
        raise SelectionError("The target has no level to scale to. Use target.conditioned(…).")
    if duration_weight is not None and not 0 <= duration_weight < np.inf:
        raise SelectionError(f"The weight of duration must be 0 or more, not {duration_weight}.")
    scales = level / scalable_values(pool, measure)[0]
    usable = np.flatnonzero((scales >= scale_limits[0]) & (scales <= scale_limits[1]))
    if usable.size < count:
        raise SelectionError(
            f"Only {usable.size} of {len(pool)} records reach {measure.label} = {level:g} with a "
            f"factor of {scale_limits[0]:g} to {scale_limits[1]:g}, and {count} are wanted. "
            "Add records, widen `scale_limits`, or lower `count`."
        )
    scaled = [pool[index].scaled(scales[index]) for index in usable]
    features = np.array([_features(motion, target, measure) for motion in scaled])
    weights = np.ones(features.shape[1])
    weights[target.periods.size :] = (
        target.periods.size if duration_weight is None else duration_weight
    )
    simulated = _simulate(target, weights, count, np.random.default_rng(seed))
    chosen = _improve(_nearest(simulated, features, weights), features, target, weights)
    motions = tuple(scaled[index] for index in chosen)
    checks = _errors(features[chosen], target)
    notes = [
        f"The selection misses the target's {name.removesuffix('_error').replace('_', ' ')} "
        f"by {error:.0%}. More records like the target's earthquake would help."
        for name, error in checks.items()
        if error > _TOLERANCES[name.split("_")[1]]
    ]
    return Selection(
        motions, np.full(count, float(level)), checks, announce(notes + simulated_note(motions))
    )


def _features(motion: Motion, target: SpectrumTarget, measure: IntensityMeasure) -> Array:
    values = spectrum(motion, target.periods, component=measure.component)
    return np.log(np.r_[values, compute(motion, "D5-75")] if target.has_duration else values)


def _misfit(mean: Array, dispersion: Array, target: SpectrumTarget, weights: Array) -> Array:
    return ((mean - target.ln_mean) ** 2 + (dispersion - target.dispersion) ** 2) @ weights


def _simulate(
    target: SpectrumTarget, weights: Array, count: int, rng: np.random.Generator
) -> Array:
    """Of several sets of spectra drawn from the target, the one with the nearest moments."""
    root = symmetric_root(target.covariance)
    sets = target.ln_mean + rng.standard_normal((_TRIALS, count, len(root))) @ root
    return sets[_misfit(sets.mean(axis=1), sets.std(axis=1, ddof=1), target, weights).argmin()]


def _nearest(simulated: Array, features: Array, weights: Array) -> list[int]:
    chosen: list[int] = []
    for wanted in simulated:
        errors = (features - wanted) ** 2 @ weights
        errors[chosen] = np.inf
        chosen.append(int(errors.argmin()))
    return chosen


def _improve(
    chosen: list[int], features: Array, target: SpectrumTarget, weights: Array
) -> list[int]:
    """Give each place in turn to the unused record that suits the rest of the set best."""
    count = len(chosen)
    for _ in range(_MOST_PASSES):
        before = list(chosen)
        for place in range(count):
            others = chosen[:place] + chosen[place + 1 :]
            mean = (features[others].sum(axis=0) + features) / count
            squares = (features[others] ** 2).sum(axis=0) + features**2 - count * mean**2
            errors = _misfit(mean, np.sqrt(squares.clip(0) / (count - 1)), target, weights)
            errors[others] = np.inf
            chosen[place] = int(errors.argmin())
        if chosen == before:
            break
    return chosen


def _errors(features: Array, target: SpectrumTarget) -> dict[str, float]:
    medians = np.abs(np.expm1(features.mean(axis=0) - target.ln_mean))
    # At the conditioning period there is no dispersion to miss.
    wanted = np.where(target.dispersion > 1e-3, target.dispersion, np.inf)
    spreads = np.abs(features.std(axis=0, ddof=1) - target.dispersion) / wanted
    parts = {"spectrum": slice(target.periods.size)}
    parts |= {"duration": slice(-1, None)} if target.has_duration else {}
    return {
        f"{name}_{moment}_error": float(errors[part].max())
        for name, part in parts.items()
        for moment, errors in (("median", medians), ("dispersion", spreads))
    }
