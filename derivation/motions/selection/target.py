"""Target distributions of spectra and duration, and conditioning them on SA or AvgSa."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import InvalidInputError, RangeWarning, unknown
from catalog.measures import GRONINGEN_AVGSA, IntensityMeasure, unit_factor
from catalog.measures.periods import periods_of
from derivation.motions.intensity.measures import Measure, record_measure
from derivation.motions.records.record import Array
from derivation.motions.records.simulation import mechanism_code

# Correlation of ln D5-75 with ln SA, linear in ln T between these periods (Bradley 2011).
_DURATION_CORRELATION = {0.01: -0.45, 0.09: -0.39, 0.3: -0.39, 1.4: -0.06, 6.5: 0.16, 10.0: 0.0}


@dataclass(frozen=True, eq=False, init=False)
class SpectrumTarget:
    """A joint lognormal distribution of 5 % damped SA in g and, optionally, D5-75 in s.

    Duration comes last in `ln_mean` and `covariance`. `correlation` defaults to Baker and
    Jayaram (2008) with Bradley (2011). Give `measure` and `level` only for a target that is
    already conditional on them; otherwise use `conditioned`.
    """

    periods: Array
    ln_mean: Array = field(repr=False)
    covariance: Array = field(repr=False)
    measure: IntensityMeasure | None
    level: float | None

    def __init__(
        self,
        periods: ArrayLike,
        median_g: ArrayLike,
        dispersion: ArrayLike,
        *,
        duration_s: float | None = None,
        duration_dispersion: float | None = None,
        correlation: ArrayLike | None = None,
        measure: Measure | None = None,
        level: float | None = None,
    ) -> None:
        times, medians, spreads = (
            np.array(values, dtype=float, ndmin=1) for values in (periods, median_g, dispersion)
        )
        _require(times.ndim == 1 and times.shape == medians.shape, "a median for each period")
        _require(spreads.shape in ((1,), times.shape), "a dispersion for each period")
        _require(times.size and (np.diff(times, prepend=0) > 0).all(), "positive, rising periods")
        _require((duration_s is None) == (duration_dispersion is None), "both values of duration")
        _require((measure is None) == (level is None), "both a measure and its level, or neither")
        spreads = np.broadcast_to(spreads, times.shape)
        if duration_s is not None and duration_dispersion is not None:
            medians, spreads = np.r_[medians, duration_s], np.r_[spreads, duration_dispersion]
        _require(np.isfinite([medians, spreads]).all(), "finite medians and dispersions")
        _require((medians > 0).all() and (spreads >= 0).all(), "positive medians and dispersions")
        matrix = _correlation(times, medians.size, correlation)
        self.__dict__.update(
            periods=times,
            ln_mean=np.log(medians),
            covariance=matrix * np.outer(spreads, spreads),
            measure=None if measure is None else _conditioning(measure, level),
            level=level,
        )

    @property
    def has_duration(self) -> bool:
        """Whether D5-75 follows the spectral ordinates."""
        return self.ln_mean.size > self.periods.size

    @property
    def median(self) -> Array:
        """SA in g at each period, then any duration in s."""
        return np.exp(self.ln_mean)

    @property
    def dispersion(self) -> Array:
        """The standard deviation of each logarithm."""
        return np.sqrt(self.covariance.diagonal().clip(0))

    def conditioned(self, measure: Measure, level: float) -> "SpectrumTarget":
        """The distribution given that SA or AvgSa equals `level` (Kohrangi et al. 2017).

        ln AvgSa is a mean of ln SA, so this is a normal vector given one linear combination.
        """
        _require(self.measure is None, "to be conditioned only once")
        parsed = _conditioning(measure, level)
        weights = np.zeros(self.ln_mean.size)
        for period in periods_of(parsed):
            places = np.flatnonzero(np.isclose(self.periods, period))
            _require(places.size, f"the period {period:g} s of {parsed.label}")
            weights[places[0]] += 1 / len(periods_of(parsed))
        shared = self.covariance @ weights
        variance = weights @ shared
        _require(variance > 0, f"some dispersion in {parsed.label}")
        excess = np.log(level * unit_factor(parsed.unit, "g")) - weights @ self.ln_mean
        target = object.__new__(SpectrumTarget)
        target.__dict__.update(
            periods=self.periods,
            ln_mean=self.ln_mean + shared * excess / variance,
            covariance=self.covariance - np.outer(shared, shared) / variance,
            measure=parsed,
            level=level,
        )
        return target


def _require(condition: object, need: str) -> None:
    if not condition:
        raise InvalidInputError(f"A target spectrum needs {need}.")


def _conditioning(measure: Measure, level: float | None) -> IntensityMeasure:
    parsed = record_measure(measure)
    _require(parsed.name in ("SA", "AvgSa") and parsed.damping == 0.05, "5 % damped SA or AvgSa")
    _require(level is not None and 0 < level < np.inf, f"a positive level of {parsed.label}")
    return parsed


def _correlation(periods: Array, size: int, given: ArrayLike | None) -> Array:
    if given is not None:
        matrix = np.array(given, dtype=float)
        _require(matrix.shape == (size, size), f"a correlation matrix of {size} by {size}")
        valid = np.allclose(matrix, matrix.T) and np.allclose(matrix.diagonal(), 1)
        _require(valid and np.abs(matrix).max() <= 1 + 1e-9, "symmetric correlations, up to 1")
        return matrix
    from pygmm.baker_jayaram_2008 import calc_correls

    _require(periods[0] >= 0.01 and periods[-1] <= 10, "periods in 0.01 to 10 s, or a correlation")
    matrix = np.eye(size)
    matrix[: periods.size, : periods.size] = [calc_correls(periods, period) for period in periods]
    if size > periods.size:
        knots, values = zip(*_DURATION_CORRELATION.items(), strict=True)
        matrix[-1, :-1] = matrix[:-1, -1] = np.interp(np.log(periods), np.log(knots), values)
    return matrix


def conditional_target(
    measure: Measure,
    level: float,
    *,
    magnitude: float,
    distance_km: float,
    vs30: float,
    mechanism: str = "strike-slip",
    periods: ArrayLike = GRONINGEN_AVGSA.periods,
    duration: bool = True,
    model: str = "BooreStewartSeyhanAtkinson2014",
    scenario: Mapping[str, Any] | None = None,
) -> SpectrumTarget:
    """The conditional spectrum of one earthquake, from a ground-motion `model` of pygmm.

    The measure's own periods are added to `periods`; duration follows Afshari and Stewart (2016).
    `distance_km` serves as both the rupture and the Joyner-Boore distance. `scenario` overrides
    these, or adds what a model needs, under pygmm's names (`dist_jb`, `dip` …).
    """
    own = periods_of(_conditioning(measure, level))
    times = np.unique(np.r_[np.asarray(periods, dtype=float), own].round(9))
    _require(magnitude > 0 and distance_km >= 0 and vs30 > 0, "a magnitude, distance and Vs30")
    inputs = {"mag": magnitude, "dist_rup": distance_km, "dist_jb": distance_km, "v_s30": vs30}
    inputs |= {"mechanism": mechanism_code(mechanism), **(scenario or {})}  # type: ignore[dict-item]
    spectra = _predict(_spectral_model(model), inputs)
    low, high = spectra.periods.min(), spectra.periods.max()
    _require(low <= times[0] and times[-1] <= high, f"periods in {low:g} to {high:g} s for {model}")
    lasting: dict[str, Any] = {}
    if duration:
        import pygmm

        durations = _predict(pygmm.AfshariStewart2016, inputs)
        lasting["duration_s"] = float(durations.duration.D_5t75)
        lasting["duration_dispersion"] = float(durations.std_err.D_5t75)
    medians, spreads = spectra.interp_spec_accels(times), spectra.interp_ln_stds(times)
    return SpectrumTarget(times, medians, spreads, **lasting).conditioned(measure, level)


def _spectral_model(name: str) -> Any:
    import pygmm

    models = {
        model.__name__: model
        for model in pygmm.models
        if issubclass(model, pygmm.model.GroundMotionModel) and len(model.INDICES_PSA)
    }
    if name not in models:
        raise unknown("ground-motion model", name, models)
    return models[name]


def _predict(model: Any, inputs: dict[str, Any]) -> Any:
    """Run one of pygmm's models; its complaints become our errors and warnings."""
    import pygmm

    for key in inputs.keys() - set(pygmm.Scenario.KNOWN_KEYS):
        raise unknown("scenario key", key, pygmm.Scenario.KNOWN_KEYS)
    if absent := [p.name for p in model.PARAMS if p.required and inputs.get(p.name) is None]:
        raise InvalidInputError(f"{model.NAME} also needs {', '.join(absent)} in `scenario`.")
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", UserWarning)
        prediction = model(pygmm.Scenario(**inputs))
    for complaint in complaints:
        text = str(complaint.message).replace(" ({self.min})", "").replace(" ({self.max})", "")
        warnings.warn(f"{model.NAME}: {text}", RangeWarning, stacklevel=3)
    return prediction
