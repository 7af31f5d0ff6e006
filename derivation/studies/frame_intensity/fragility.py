"""From the cloud to curves for drift and floor acceleration (section 7), as models."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import pandas as pd

from catalog.errors import FitError, FragilisWarning, NotFoundError
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.places import Region
from catalog.rating import Rating
from catalog.vocabulary import choose, slug
from derivation.fitting import cloud as clouds
from derivation.fitting import measures as comparison
from derivation.fitting.result import Fit
from derivation.motions.intensity import compute
from derivation.motions.records import GRAVITY
from derivation.studies.frame_intensity import remarks
from derivation.studies.frame_intensity.cloud import ACCELERATIONS_G, DRIFTS, Cloud
from derivation.studies.frame_intensity.measures import NAMES, measure_name
from derivation.studies.pipeline.comparison import beside, curve_of, shown
from derivation.studies.pipeline.delivery import Study, deliver, quietly

STUDY = Study("frame-intensity")


@dataclass(frozen=True)
class Demand:
    """A column of the analyses, and the factor that gives it the report's unit."""

    name: str
    column: str
    factor: float
    unit: str
    limits: dict[str, float]

    @property
    def thresholds(self) -> dict[str, float]:
        return {state: limit * self.factor for state, limit in self.limits.items()}

    def values(self, rows: pd.DataFrame) -> "pd.Series[float]":
        return rows[self.column] * self.factor


DEMANDS = {
    "drift": Demand("maximum interstorey drift ratio", "drift", 1.0, "ratio", DRIFTS),
    "floor-acceleration": Demand(
        "peak floor acceleration", "acceleration_g", GRAVITY, "m/s2", ACCELERATIONS_G
    ),
}


@dataclass(frozen=True, eq=False, repr=False)
class FrameFragility:
    """`fits`, `models` and the report's `published` models are each by demand.

    Where the published measure has other periods than ours, `refitted` holds our fits in it.
    """

    cloud: Cloud
    im: str
    fits: dict[str, Fit]
    models: dict[str, Model]
    ratings: tuple[Rating, ...]
    published: dict[str, Model] = field(default_factory=dict)
    refitted: dict[str, Fit] = field(default_factory=dict)

    @property
    def measure(self) -> IntensityMeasure:
        return self.cloud.measures[self.im]

    def summary(self) -> pd.DataFrame:
        """Each level's median and dispersion (equation 25), beside the published ones."""
        tables = {d: beside(f.curve, curve_of(self.published.get(d))) for d, f in self.fits.items()}
        for demand, fit in self.refitted.items():
            tables[demand]["median_in_published_measure"] = beside(fit.curve)["median"]
        return pd.concat(tables, names=["demand", "state"])

    def parameters(self, resamples: int = 1000, *, seed: int = 0) -> pd.DataFrame:
        """The fitted parameters, their bootstrap percentiles, and the published bootstrap medians.

        The percentiles are missing if most resamples have no estimate.
        """
        tables = {}
        for demand, fit in self.fits.items():
            table = pd.DataFrame({"estimate": fit.parameters})
            try:
                draws = fit.bootstrap(resamples, seed=seed)
                table = table.assign(**{f"{p} %": draws.quantile(p / 100) for p in (5, 50, 95)})
            except FitError as error:
                warnings.warn(f"{demand}: {error}", FragilisWarning, stacklevel=2)
            if model := self.published.get(demand):
                table["published"] = [getattr(model.curve, name) for name in table.index]
            tables[demand] = table
        return pd.concat(tables, names=["demand", "parameter"])

    def with_published(self, get: Callable[[str], Model]) -> "FrameFragility":
        """With the report's models for the same measure, if the frame stands for the report's."""
        if not self.cloud.building.stands_for_report:
            return self
        try:
            found = {demand: get(f"sigma2-{demand}-{slug(self.im)}") for demand in DEMANDS}
        except NotFoundError:
            return self
        (theirs,), rows = found["drift"].measures, self.cloud.usable
        if theirs == self.measure:
            return replace(self, published=found)
        rows = rows.assign(theirs=[compute(self.cloud.records[row], theirs) for row in rows.index])
        with quietly():
            refitted = {key: _fit(rows, "theirs", demand)[0] for key, demand in DEMANDS.items()}
        return replace(self, published=found, refitted=refitted)

    def __repr__(self) -> str:
        return shown(self.summary())


def fit_fragility(
    cloud: Cloud, *, im: str = "AvgSa_GM", model_id: str | None = None
) -> FrameFragility:
    """Equation 22 for both demands against `im`, one of the 22 measures, such as PGA_RotD50.

    The ids are `model_id` followed by the demand. The default has a hash of the inputs, so that
    a variant never takes the place of another model.
    """
    im = measure_name(im)
    stem = model_id or STUDY.id(_inputs(cloud), im)
    fits, derived = {}, {}
    for key, demand in DEMANDS.items():
        with quietly():
            fit, doubts = _fit(cloud.usable, im, demand)
        named = fit.curve.replace(demand=demand.name, demand_unit=demand.unit)
        fits[key] = fit
        scores = compare_measures(cloud, key).set_index("measure")
        derived[key] = STUDY.derive(
            replace(fit, curve=named),
            remarks.support(cloud, im),
            remarks.judgements(cloud, im, key, scores),
            id=f"{stem}-{key}",
            title=f"Five-storey concrete frame under {len(cloud.records)} pairs of records: "
            f"{demand.name} against {cloud.measures[im].label}",
            measures=[cloud.measures[im]],
            taxonomy="CR/LFM+DUC/H:5",
            region=Region.from_dict({"countries": ["IT"]}),
            damage_scale="SIGMA-2",
            conditions={"demand": demand.name},
            notes=remarks.notes(cloud, key),
            doubts=[*remarks.doubts(cloud, im), *doubts],
        )
    models = {key: one.model for key, one in derived.items()}
    return FrameFragility(cloud, im, fits, models, deliver(derived.values()))


def compare_measures(cloud: Cloud, demand: str = "drift") -> pd.DataFrame:
    """Efficiency, proficiency and sufficiency of the 22 measures, the most proficient first.

    `demand` is drift or floor-acceleration. Sufficiency is tested on the residuals, against
    whichever of magnitude, distance and Vs30 all the records have.
    """
    chosen, rows = DEMANDS[choose("demand", demand, list(DEMANDS))], cloud.usable
    known = {
        name: rows[column] if (pd.to_numeric(rows[column]) > 0).all() else None
        for name, column in (("m", "magnitude"), ("r", "distance_km"), ("v", "vs30"))
    }
    return comparison.compare_measures(
        rows[list(NAMES)],
        chosen.values(rows),
        collapsed=rows["collapse"] != "",
        thresholds=chosen.thresholds,
        magnitude=known["m"],
        distance=known["r"],
        vs30=known["v"],
    )


def _fit(rows: pd.DataFrame, im: str, demand: Demand) -> tuple[Fit, list[str]]:
    """Where collapse does not rise with `im`, it is a demand above the last threshold."""
    fell, values, limits = rows["collapse"] != "", demand.values(rows), demand.thresholds
    if not fell.any():
        none = "No analysis collapsed, so the curves leave collapse out. Raise scale_limits."
        return clouds.fit_cloud(rows[im], values, thresholds=limits), [none]
    try:
        return clouds.fit_cloud_with_collapse(
            rows[im], values, collapsed=fell, thresholds=limits, penalise=True
        ), []
    except FitError as error:
        least = values.mask(fell, max(limits.values()))
        instead = (
            f"The model with collapse cannot be fitted ({error}) A censored regression takes its "
            "place, in which a collapse is a demand of at least the last threshold."
        )
        return clouds.fit_censored_cloud(rows[im], least, thresholds=limits, censored=fell), [
            instead
        ]


def _inputs(cloud: Cloud) -> dict[str, object]:
    return {
        "frame": repr(cloud.building.damped),
        "records": [pair.name for pair in cloud.records],
        "intensities": [f"{value:.6g}" for value in cloud.analyses["EMS98"]],
        "settings": repr(cloud.settings),
    }
