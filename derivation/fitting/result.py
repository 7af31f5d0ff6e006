"""The one result of every fitting method."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from catalog.curves import AnyCurve, Curve, StateDependent
from catalog.curves.state_dependent import by_initial_state
from catalog.display.html import verbatim
from catalog.errors import FitError, InvalidInputError
from catalog.model import Model, texts
from catalog.naming import STANDARD, standard_name
from catalog.vocabulary import MEAN, slug
from derivation.fitting.axes import Axis, Measure
from derivation.fitting.bootstrap import check_survivors, interval, resample
from derivation.fitting.checks import FitWarning, FlatSlopeError, require_dispersions
from derivation.fitting.dispersion import median_and_beta, widen
from derivation.fitting.engine import Array
from derivation.fitting.goodness import Evidence, check_agreement
from derivation.fitting.regression import Regression

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Basis:
    """What it takes to repeat a fit: its rows, its regression, and parameters to a curve."""

    evidence: Evidence
    regression: Regression
    build: Callable[[Array], AnyCurve]


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted curve, with its uncertainty and every doubt about it.

    `parameters` and `covariance` are as estimated; `curve` and `states` include any dispersion
    added since. `points` holds the observed fractions that `plot` shows.
    """

    method: str
    curve: AnyCurve = field(repr=False)
    parameters: dict[str, float]
    goodness: dict[str, float]
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = field(repr=False)
    points: pd.DataFrame = field(repr=False)
    _basis: Basis | None = field(default=None, repr=False)
    # What a table said of its own quality: `gaps`, `classes`, `im_error` and `in_percent`.
    _facts: Mapping[str, float] = field(default_factory=dict, repr=False)
    _axes: tuple[Axis, ...] = field(default=(), repr=False)
    # Why a model that it was made from is thin.
    _thin: str = field(default="", repr=False)

    @property
    def states(self) -> dict[str, dict[str, float]]:
        """`{state: {"median": …, "beta": …}}`, for the intact asset."""
        return median_and_beta(self.curve)

    @property
    def observations(self) -> int:
        """How many observations the fit used; 0 if it combines other curves."""
        return int(self._basis.evidence.counts.sum()) if self._basis else 0

    @property
    def covariance(self) -> pd.DataFrame:
        """The large-sample covariance of `parameters`."""
        names = list(self.parameters)
        return pd.DataFrame(self._sampled().regression.estimate.covariance, names, names)

    def summary(self) -> pd.DataFrame:
        """A row per state (and initial state) with its median and beta."""
        if not isinstance(self.curve, StateDependent):
            rows: list[dict[str, Any]] = [{"state": s, **row} for s, row in self.states.items()]
        else:
            rows = [
                {"initial_state": initial, "state": state, **row}
                for initial, part in by_initial_state(self.curve)
                for state, row in median_and_beta(part).items()
            ]
        return pd.DataFrame(rows)

    def bootstrap(self, resamples: int = 1000, *, seed: int = 0) -> pd.DataFrame:
        """The parameters of each resample of the observations that has an estimate."""
        draws = self._draws(resamples, seed)
        check_survivors(len(draws), resamples)
        return pd.DataFrame(draws, columns=list(self.parameters))

    def bands(
        self,
        *at: ArrayLike,
        level: float = 0.9,
        resamples: int = 1000,
        seed: int = 0,
        initial_state: str | None = None,
    ) -> pd.DataFrame:
        """Pointwise bias-corrected bootstrap bands at the intensities `at`, one per measure."""
        if not 0 < level < 1:
            raise InvalidInputError(f"The level is {level}; give a fraction, such as 0.9.")
        estimate, build = _values(self.curve, at, initial_state), self._sampled().build
        values = []
        for draw in self._draws(resamples, seed):
            with suppress(InvalidInputError, FitError):
                values.append(_values(build(draw), at, initial_state))
        check_survivors(len(values), resamples)
        lower, upper = interval(np.array(values), estimate, level)
        table: dict[str, Any] = {"state": np.repeat(self.curve.outputs, estimate.shape[1])}
        axes = np.broadcast_arrays(*(np.asarray(x, float) for x in at))
        for name, axis in zip(("intensity", "second_intensity"), axes, strict=False):
            table[name] = np.tile(axis.ravel(), len(estimate))
        table |= {"lower": lower.ravel(), "estimate": estimate.ravel(), "upper": upper.ravel()}
        return pd.DataFrame(table)

    def widened(self, /, **dispersions: float) -> "Fit":
        """With further dispersions in ln intensity, such as `threshold=0.4, capacity=0.25`."""
        require_dispersions(**dispersions)
        added, basis = math.hypot(*dispersions.values()), self._basis
        if not added:
            return self
        if basis:
            build = basis.build
            basis = replace(basis, build=lambda values: widen(build(values), added))
        listed = ", ".join(f"{name} {value:g}" for name, value in dispersions.items())
        notes = (*self.notes, f"Dispersions added to the fitted one: {listed}.")
        return replace(self, curve=widen(self.curve, added), notes=notes, _basis=basis)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        level: float | None = 0.9,
        label: str = "Intensity",
        initial_state: str | None = None,
    ) -> "Axes":
        """Draw the curves, the observations and, unless `level` is None, the bands."""
        from derivation.fitting.plots import plot_fit

        return plot_fit(
            self.curve,
            self.points,
            self.bands,
            ax,
            level=level if self._basis else None,
            label=label,
            initial_state=initial_state,
            method=self.method,
            doubts=len(self.warnings),
        )

    def to_model(self, *, title: str, hazard: str, measures: Any, **fields: Any) -> Model:
        """A model to publish, carrying the warnings, the notes and the size of the sample.

        `measures` is the intensity measure that the data were given in, such as `"PGA [g]"`, or a
        list of two. Other keywords are fields of the model: `id`, `taxonomy`, `method`, `source`…
        A synonym of a hazard or asset type, such as `seismic`, gives the usual name unless `new:`
        stands before it.
        """
        own: dict[str, Any] = {
            "id": slug(title)[:160],
            "kind": "vulnerability" if self.curve.outputs == (MEAN,) else "fragility",
            "source": "Own fit",
        }
        listed = [measures] if isinstance(measures, Measure) else measures
        if isinstance(listed, list | tuple) and 0 < len(listed) == len(self._axes):
            measures = [
                axis.describe(one) if isinstance(one, Measure) else one
                for axis, one in zip(self._axes, listed, strict=True)
            ]
        fields["hazard"] = hazard
        for key in STANDARD:
            if isinstance(fields.get(key), str):
                fields[key] = standard_name(key, fields[key])
        notes = list(self.notes)
        if self._basis:
            data = self._basis.evidence
            own["sample"] = data.sample()
            own["valid_range"] = [(0.0, float(row.max())) for row in data.intensities]
            ranges = " and ".join(f"{row.min():.3g} to {row.max():.3g}" for row in data.intensities)
            notes.append(f"{self.observations} observations at intensities from {ranges}.")
        return Model(
            **{**own, **fields}
            | {"title": title, "measures": measures, "curve": self.curve}
            | {"notes": [*notes, *texts(fields.get("notes", ()))]}
            | {"warnings": [*self.warnings, *texts(fields.get("warnings", ()))]}
            | {"thin": fields.get("thin") or self._thin}
        )

    def _repr_html_(self) -> str:
        table = self.summary() if self.curve.outputs != (MEAN,) else pd.DataFrame([self.parameters])
        lines = [*self.notes, *(f"Warning: {text}" for text in self.warnings)]
        paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines)
        return verbatim(table.to_html(index=False, float_format="{:.4g}".format), paragraphs)

    def _sampled(self) -> Basis:
        if self._basis is None:
            raise FitError("This fit combines curves and has no observations to give uncertainty.")
        return self._basis

    def _draws(self, resamples: int, seed: int) -> Array:
        basis = self._sampled()
        draws = resample(basis.regression.refit, basis.evidence.counts, resamples, seed)
        return draws[np.isfinite(draws).all(axis=1)]


def assemble(
    method: str,
    names: Sequence[str],
    basis: Basis,
    *,
    points: pd.DataFrame,
    goodness: Mapping[str, float],
    doubts: Sequence[str],
    notes: Sequence[str],
) -> Fit:
    """A fit from its parts. Parameters are named by `names`."""
    found = basis.regression.estimate
    return Fit(
        method,
        curve_of(basis),
        dict(zip(names, found.values.tolist(), strict=True)),
        {"log_likelihood": float(found.log_likelihood), **goodness},
        (*doubts, *check_agreement(goodness.get("p_value", math.nan))),
        tuple(notes),
        points,
        basis,
    )


def curve_of(basis: Basis) -> AnyCurve:
    """The curve at the estimate."""
    try:
        return basis.build(basis.regression.values)
    except InvalidInputError as error:
        raise FlatSlopeError(f"The data give no usable curve. {error}") from None


def announce(fit: Fit) -> Fit:
    """Give each stored warning as a Python warning too, at the line that asked for the fit."""
    for text in fit.warnings:
        warnings.warn(text, FitWarning, stacklevel=3)
    return fit


def _values(curve: Curve, at: Sequence[ArrayLike], initial_state: str | None) -> Array:
    if initial_state is None:
        values = curve.evaluate(*at)
    elif isinstance(curve, StateDependent):
        values = curve.evaluate_given(initial_state, *at)
    else:
        raise InvalidInputError("This fit does not depend on an initial damage state.")
    return values.reshape(len(values), -1)
