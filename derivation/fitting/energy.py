"""The energy-based demand model for sequences of two shocks (MEDiate equations 23 to 29)."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from catalog.curves import AnyCurve, CloudWithCollapse, Demand, StateDependent
from catalog.curves.state_dependent import INTACT
from catalog.errors import FitError, InvalidInputError
from catalog.vocabulary import choose
from derivation.fitting import checks, collapse
from derivation.fitting.engine import Array, Estimate, Flags, outer_rows, solve_rows
from derivation.fitting.goodness import Evidence
from derivation.fitting.regression import Regression, least_squares, with_intercept
from derivation.fitting.result import Basis, Fit, announce, assemble, curve_of

_SCATTERS = {"shock": "the energy of one shock", "sequence": "the total energy of both shocks"}
_NOTABLE_GAIN = 0.05


def fit_energy(
    intensity: ArrayLike,
    drift: ArrayLike,
    energy: ArrayLike,
    *,
    second_intensity: ArrayLike,
    second_energy: ArrayLike,
    thresholds: Mapping[str, float],
    corrosion: ArrayLike | None = None,
    at_corrosion: float = 0,
    collapsed_in: ArrayLike | None = None,
    collapse_drift: float | None = None,
    scatter: str = "shock",
    monotonic: bool = False,
) -> Fit:
    """State-dependent curves from the hysteretic energy dissipated in each of two shocks.

    `intensity`, peak `drift` and `energy` are those of the first shock. `thresholds` are drifts,
    and hold at `at_corrosion`, the ψ that the curves are for. `collapsed_in` is 0, or the shock
    (1 or 2) that ended in collapse, which brings in the generalised logistic model. That is fitted
    to the first shocks, as in the report, or to both if only second ones collapsed. A shock with
    an energy of zero counts for collapse alone.

    The dispersion comes from the residuals of the first `"shock"`'s energy on its intensity. The
    report's `scatter` is that of the whole `"sequence"`, in which the two shocks average out.

    The report's equations let earlier damage raise a median; here no state is harder to reach than
    from a milder initial one. With `monotonic` corrosion cannot either: f0 is at least c0.
    """
    scatter = choose("scatter", scatter, _SCATTERS)
    levels = checks.positive("intensity", intensity)
    size = len(levels)
    ended = checks.whole("collapsed_in", 0 if collapsed_in is None else collapsed_in, size)
    checks.require(ended <= 2, "collapsed_in", ended, "0, 1 or 2")
    stood, survived = ended != 1, ended == 0
    drifts = checks.positive_in("drift", drift, stood)
    energies = checks.positive_in("energy", energy, stood, or_zero=True)
    later = checks.positive_in("second_intensity", second_intensity, survived)
    later_energies = checks.positive_in("second_energy", second_energy, survived, or_zero=True)
    first = stood & (energies > 0)
    both = first & survived & (later_energies > 0)
    states, limits = checks.ordered_thresholds(thresholds)
    if (np.diff(limits) == 0).any():
        raise InvalidInputError("Each state needs a drift above that of the state before it.")
    doubts = checks.check_size(both.sum(), "sequences without collapse")
    if idle := int(((energies == 0) | (later_energies == 0)).sum()):
        doubts.append(
            f"In {idle} sequences a shock dissipated no measurable energy. It is left out of the "
            "energy model, but not of the collapse model."
        )
    depths, range_doubts = collapse.corrosion_columns(corrosion, at_corrosion, size)

    lines = []
    for name, values in (("drift", drifts), ("intensity", levels)):
        design = with_intercept(np.log(values), np.log1p(depths))[first]
        checks.check_spread(design[:, 1:], name)
        lines.append(least_squares(design, np.log(energies[first])).on(first))
        doubts += checks.check_slope(lines[-1].score(1), "energy")
    if monotonic and corrosion is not None:
        doubts += _check_gain(lines, depths.max())
        lines = [lines[0], _no_gain(lines, design, np.log(energies[first]), first)]
    sequences = np.array([drifts, later, energies, later_energies, np.log1p(depths).sum(axis=1)])
    regression = _staged(lines, sequences[:, both], both, scatter)
    names = ["a0", "b0", "c0", "d0", "e0", "f0", "m0", "sigma"]
    if not survived.all():
        if collapse_drift is None:
            raise InvalidInputError("Give collapse_drift, the drift at which collapse is certain.")
        if stood.all():
            seconds = checks.positive("second_intensity", second_intensity, size)
            model, collapse_names, own = collapse.second_shock_model(
                levels, seconds, ~survived, depths
            )
        else:
            model, collapse_names, own = collapse.collapse_model(levels, drift, ~stood, depths)
        regression, names, doubts = regression.joined(model), names + collapse_names, doubts + own
        collapse.require_standing(max(limits[:-1], default=0), collapse_drift)

    def build(values: Array) -> AnyCurve:
        found = dict(zip(names, values.tolist(), strict=True))
        starts, left = np.r_[0, limits[:-1]], _energy_left(found, limits)[0]
        curves = [
            _after(found, start, states[k:], left[k, k:], at_corrosion, collapse_drift or math.inf)
            for k, start in enumerate(starts.tolist())
        ]
        return StateDependent(states=states, curves=curves)

    evidence = Evidence(levels[None], np.ones(size))
    basis = Basis(evidence, regression.with_resampled_covariance(evidence.counts), build)
    curve = curve_of(basis)
    outcomes = (np.where(stood, drifts, np.inf) >= limits[:, None]).astype(float)
    here = collapse.nearest_rows(depths, at_corrosion)
    found = dict(zip(names, regression.values.tolist(), strict=True))
    doubts += range_doubts + checks.check_events(states, outcomes.sum(axis=1), size)
    fit = assemble(
        "energy",
        names,
        basis,
        points=evidence.take(here).points(curve, outcomes[:, here]).assign(initial_state=INTACT),
        goodness={"sigma_first_shock": float(lines[1].values[-1])},
        doubts=doubts + _check_model(found, limits, lines[1].values[-1]),
        notes=[
            "Energy-based demand model (Trevlopoulos et al. 2024, section 6.2.2) at a corrosion of "
            f"{at_corrosion:g}. An initial state is taken at its own drift threshold. "
            f"The dispersion is from the scatter of {_SCATTERS[scatter]}."
        ],
    )
    return announce(fit)


def _check_gain(lines: list[Regression], most: float) -> list[str]:
    (_, _, c0, _), (_, e0, f0, _) = (line.values for line in lines)
    gain = (1 + most) ** ((c0 - f0) / e0) - 1
    text = (
        "The energies of the structures that stood would have corrosion raise the medians by "
        f"{gain:.0%}, as if corrosion helped. The fit does not allow that: f0 is held at c0."
    )
    return [text] if gain > _NOTABLE_GAIN else []


def _no_gain(lines: list[Regression], design: Array, logs: Array, rows: Flags) -> Regression:
    """The line on intensity, by least squares under the condition f0 ≥ c0."""
    plain, squares = design[:, :2], outer_rows(design[:, :2], design[:, :2])

    def refit(weights: Array) -> Array:
        c0, free = lines[0].refit(weights)[:, 2:3], lines[1].refit(weights)
        weights, rest = weights[:, rows], logs - c0 * design[:, 2]
        line = solve_rows((weights @ squares).reshape(-1, 2, 2), (weights * rest) @ plain)
        variance = (weights * (rest - line @ plain.T) ** 2).sum(axis=1) / (weights.sum(axis=1) - 3)
        return np.where(free[:, 2:3] < c0, np.column_stack([line, c0, np.sqrt(variance)]), free)

    return Regression(replace(lines[1].estimate, values=refit(np.ones((1, len(rows))))[0]), refit)


def _staged(lines: list[Regression], sequences: Array, both: Flags, scatter: str) -> Regression:
    """Steps 1 to 3: the two lines give a0 to f0, and the second shocks then give m0. Last is σ."""
    drift, later, energy, later_energy, log_corrosion = sequences

    def median(line: Array, values: Array) -> Array:
        return np.exp(line[:, :1] + line[:, 1:2] * np.log(values) + line[:, 2:] * log_corrosion)

    def refit(weights: Array) -> Array:
        # Without corrosion its exponent is zero.
        fitted = [line.refit(weights) for line in lines]
        by_drift, by_shock = (np.pad(t[:, :-1], ((0, 0), (0, 4 - t.shape[1]))) for t in fitted)
        weights, fresh = weights[:, both], median(by_shock, later)
        loss = _loss_of_capacity(np.log(later_energy / fresh), drift, weights)
        total = median(by_drift, drift) + (1 - loss * drift) * fresh
        squares = (weights * np.log((energy + later_energy) / total) ** 2).sum(axis=1)
        sigma = fitted[1][:, -1] if scatter == "shock" else np.sqrt(squares / weights.sum(axis=1))
        by_drift[:, 0], by_shock[:, 0] = np.exp(by_drift[:, 0]), np.exp(by_shock[:, 0])
        return np.column_stack([by_drift, by_shock, loss, sigma])

    values = refit(np.ones((1, len(both))))[0]
    return Regression(Estimate(values, np.full((8, 8), np.nan), math.nan), refit)


def _loss_of_capacity(residual: Array, drift: Array, weights: Array) -> Array:
    """The m0 ≥ 0 that minimises Σ (residual − ln(1 − m0 × drift))², by bisection on its slope."""
    low, high = np.zeros((len(weights), 1)), np.full((len(weights), 1), 1 / drift.max())
    for _ in range(45):
        middle = (low + high) / 2
        left = 1 - middle * drift
        rising = (weights * (residual - np.log(left)) * drift / left).sum(axis=1, keepdims=True) > 0
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    return low


def _energy_left(found: Mapping[str, float], limits: Array) -> tuple[Array, Array]:
    """The energy from each initial state (a row) to each state, without corrosion and over a0.

    First as it is held in order, and then as equation 27 gives it.
    """
    starts = np.r_[0, limits[:-1]][:, None]
    left, kept = limits ** found["b0"] - starts ** found["b0"], 1 - found["m0"] * starts
    if kept.min() <= 0:
        raise FitError(
            f"At a drift of {starts[kept <= 0][0]:g} the fitted model (m0 = {found['m0']:.3g}) has "
            "no capacity left to dissipate energy. Leave out the highest states, or add stronger "
            "first shocks."
        )
    return np.minimum.accumulate(left / kept) * kept, left


def _after(
    found: Mapping[str, float],
    drift: float,
    states: tuple[str, ...],
    left: Array,
    corrosion: float,
    collapse_drift: float,
) -> AnyCurve:
    """Equations 27 to 29: the curves of `states` after a first shock that reached `drift`."""
    scale = found["a0"] * (1 + corrosion) ** found["c0"]
    factor = found["d0"] * (1 - found["m0"] * drift) * (1 + corrosion) ** found["f0"]
    fields = {
        "states": states,
        "thresholds": (scale * left).tolist(),
        "intercept": math.log(factor),
        "slope": found["e0"],
        "sigma": found["sigma"],
        "demand": "hysteretic energy",
    }
    if "beta0" not in found:
        return Demand.from_dict(fields)
    already, intercept = collapse.collapse_terms(found, drift, collapse_drift, corrosion)
    fields |= {"collapse_intercept": intercept, "collapse_slope": found["beta1"]}
    return collapse.with_certainty(CloudWithCollapse.from_dict(fields), already)


def _check_model(found: Mapping[str, float], limits: Array, first_sigma: float) -> list[str]:
    doubts = []
    held, free = (left[np.triu_indices(len(limits))] for left in _energy_left(found, limits))
    if (gain := (free / held).max() ** (1 / found["e0"]) - 1) > _NOTABLE_GAIN:
        doubts.append(
            f"The fitted energies would have earlier damage raise a median by {gain:.0%}. It is "
            "held at its value from the milder initial state."
        )
    if found["m0"] == 0:
        doubts.append("Earlier drift does not reduce the energy of the second shock: m0 is 0.")
    if found["sigma"] < 0.9 * first_sigma:
        doubts.append(
            f"The curves use the scatter of the total energy ({found['sigma']:.2f}), which is less "
            f"than that of one shock ({first_sigma:.2f}): their dispersion may be too low. "
            "Set scatter to shock."
        )
    return doubts
