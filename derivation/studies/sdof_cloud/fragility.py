"""From a cloud to a fragility model, with its assumptions and ratings."""

import math
from dataclasses import dataclass

import pandas as pd

from catalog.curves import Curve, Demand, Lognormal
from catalog.errors import FitError
from catalog.measures import GRONINGEN_AVGSA
from catalog.model import Model
from catalog.rating import Rating
from derivation.fitting.ordering import remarks_on_holding
from derivation.studies.pipeline.comparison import beside, shown
from derivation.studies.pipeline.delivery import Study, deliver
from derivation.studies.pipeline.judging import (
    Judgements,
    Support,
    describe_records,
    distinct,
    judge_measure,
)
from derivation.studies.pipeline.spread import spread
from derivation.studies.sdof_cloud.cloud import Cloud
from derivation.studies.sdof_cloud.doubts import doubts, misfit
from derivation.studies.sdof_cloud.pieces import Piece, fit_line, fit_pieces, join

STUDY = Study("sdof-cloud")


@dataclass(frozen=True, eq=False, repr=False)
class CloudFragility:
    """The model fitted to a cloud. `efficiency` is one line's dispersion β under each measure.

    The model and its `curve` hold the `extra_dispersion`, and the `pieces` do not.
    """

    cloud: Cloud
    pieces: tuple[Piece, ...]
    model: Model
    ratings: tuple[Rating, ...]
    efficiency: dict[str, float]
    extra_dispersion: float = 0.0

    @property
    def curve(self) -> Demand | Lognormal:
        assert isinstance(self.model.curve, Demand | Lognormal)
        return self.model.curve

    @property
    def published(self) -> Demand | None:
        """The published curve, if there is one for the same states and measure."""
        model = self.cloud.building.published if self.cloud.building.damage_scale else None
        if model and model.measures == (self.cloud.measure,) and isinstance(model.curve, Demand):
            return model.curve
        return None

    def summary(self) -> pd.DataFrame:
        """Each state's threshold, median and dispersion, beside the published ones."""
        table = beside(self.curve, self.published)
        table.insert(0, "threshold_m", list(self.cloud.building.thresholds_m.values()))
        return table

    def __repr__(self) -> str:
        return shown(self.summary(), self.cloud.building.with_yield(self.model.id))


def fit_fragility(
    cloud: Cloud,
    *,
    piecewise: bool = True,
    extra_dispersion: float | None = None,
    model_id: str | None = None,
) -> CloudFragility:
    """Fit the censored regression of Crowley and Pinho (2020), section 4.2.

    If `piecewise`, each state is fitted to the levels around its median, censored at its own
    threshold, and otherwise one line serves all. `extra_dispersion` is added to that from record
    to record, in ln intensity. By default it is 0.3 for a building that stands for a class, and
    nothing for an index building or one without a taxonomy. The default id names the building,
    with a hash of the inputs unless they are the standard ones, so that a variant never takes the
    place of another model.
    """
    building = cloud.building
    extra = spread(extra_dispersion, vars(building))
    pieces = fit_pieces(cloud) if piecewise else [fit_line(cloud)]
    curve = join(pieces)
    notes, own_doubts = (
        [text for texts in kind for text in texts]
        for kind in zip(*(_remarks(cloud, piece) for piece in pieces), strict=True)
    )
    efficiency, count = _efficiency(cloud), min(cloud.record_count, distinct(cloud.records))
    derived = STUDY.derive(
        curve,
        Support(cloud.analyses, cloud.usable, {"records": count}, cloud.measure.label),
        _judgements(cloud, curve, efficiency, extra.added),
        added={"extra": extra.added},
        id=model_id or _default_id(cloud, piecewise, extra.added),
        title=building.with_yield(
            f"{building.name}: oscillator under {cloud.record_count} records, censored cloud"
        ),
        taxonomy=building.taxonomy,
        built_for=building.built_for,
        region=building.region,
        measures=(cloud.measure,),
        damage_scale=building.damage_scale,
        notes=(*building.notes, *_notes(cloud), *notes, *extra.notes),
        doubts=[*doubts(cloud, curve), *own_doubts, *extra.doubts],
    )
    ratings = deliver([derived])
    return CloudFragility(cloud, tuple(pieces), derived.model, ratings, efficiency, extra.added)


def _efficiency(cloud: Cloud) -> dict[str, float]:
    dispersions = {}
    for measure in cloud.measures:
        try:
            line = fit_line(cloud, measure).curve
        except FitError:
            continue  # a measure that is there only for comparison may explain nothing
        dispersions[measure.label] = line.sigma / line.slope
    return dispersions


def _default_id(cloud: Cloud, piecewise: bool, extra: float) -> str:
    building = cloud.building
    standard = building.as_published and cloud.standard and piecewise and not extra
    if standard and cloud.measure == GRONINGEN_AVGSA:
        return STUDY.id(None, building.name)
    inputs = {
        "oscillator": repr(building.oscillator),
        "thresholds": building.thresholds_m,
        "class": [building.taxonomy, str(building.region), *building.built_for],
        "records": sorted(record.sha256 for record in cloud.records),
        "measure": cloud.measure.to_dict(),
        "levels": cloud.levels,
        "piecewise": piecewise,
        "stripes": cloud.stripes.note if cloud.stripes else None,
    }
    return STUDY.id(inputs | ({"extra": float(extra)} if extra else {}), building.name)


def _notes(cloud: Cloud) -> list[str]:
    oscillator = cloud.building.oscillator
    levels = ", ".join(f"{level:g}" for level in cloud.levels)
    scaling = f"scaled to {cloud.measure} of {levels}" if levels else "as recorded"
    notes = [
        f"One oscillator in OpenSees, of fixed-base period {oscillator.backbone.period_s:.3g} s, "
        f"with constant viscous damping of {100 * oscillator.damping:g} % at that period. Its "
        f"hysteresis is {oscillator.hysteresis}. Collapse is "
        f"reaching {oscillator.backbone.ultimate_m:g} m.",
        "The base sways and rocks on uncoupled elastic-plastic springs with dashpots, without "
        f"uplift or rotary inertia, and the period is then {oscillator.period_s:.3g} s. "
        "Displacements are the building's own deformation."
        if oscillator.soil
        else "The base is fixed.",
        f"{describe_records(cloud.records, cloud.record_set)}, one at a time, {scaling}. "
        "The intensity is that of the component applied.",
        cloud.stripes.note if cloud.stripes else "The records were not matched to a site's hazard.",
    ]
    if published := cloud.building.published:
        notes.append(
            f"It is not expected to equal {published.ref}, and was not tuned to. That model has a "
            "soil macro-element, polygonal degrading hysteresis, and real records matched to the "
            "site's small, short earthquakes; longer ones, such as those of FEMA P695, tend to "
            "drive a softening building further. It was also fitted at AvgSa of 0.5 and 0.86 g "
            "only, so states far from those levels are extrapolated there."
        )
    return notes


def _remarks(cloud: Cloud, piece: Piece) -> tuple[list[str], list[str]]:
    """A piece's notes and warnings."""
    notes, doubts = remarks_on_holding(piece.curve.as_lognormal(), piece.lognormal)
    peaks, limits = cloud.usable["peak_m"], cloud.building.thresholds_m
    beyond = [s for s in piece.curve.states if limits[s] < min(piece.limit_m, peaks.max())]
    if beyond:
        doubts.append(
            f"Peaks beyond the threshold of {', '.join(beyond)} shape the line too, so such a "
            "curve also moves with what happens later, such as degradation. To avoid that, fit "
            "in pieces, with levels at which some analyses stay below each threshold."
        )
    return [_describe(piece), *notes], [*piece.doubts, *doubts]


def _describe(piece: Piece) -> str:
    line, levels = piece.curve, ", ".join(f"{level:g}" for level in piece.levels)
    limit = f", censored at {piece.limit_m:g} m" if math.isfinite(piece.limit_m) else ""
    return (
        f"{', '.join(line.states)} (at {', '.join(f'{limit:g}' for limit in line.thresholds)} m): "
        f"censored regression (Crowley and Pinho 2020, section 4.2) on "
        f"{f'the levels {levels}' if levels else 'all analyses'}{limit}, with "
        f"b0 = {line.intercept:.4g}, b1 = {line.slope:.4g} and σ = {line.sigma:.4g}."
    )


def _judgements(
    cloud: Cloud, curve: Curve, efficiency: dict[str, float], extra: float
) -> Judgements:
    missed, oscillator = misfit(cloud, curve), cloud.building.oscillator
    return {
        "intensity_measure": judge_measure(cloud.measure.label, efficiency),
        "uncertainties": (
            "low" if missed else "medium",
            f"Record-to-record variability from {cloud.record_count} records, of one building with "
            "fixed properties"
            + (f", and an assumed dispersion of {extra:g}." if extra else ".")
            + (" The regression misses the shares counted in the analyses." if missed else ""),
        ),
        "fidelity": (
            "medium",
            "Nonlinear time histories up to collapse, but of one oscillator in one direction, on "
            f"{'soil springs' if oscillator.soil else 'a fixed base'} and "
            f"{'with' if oscillator.hysteresis.degrades else 'without'} cyclic degradation.",
        ),
        "aggregation": ("low", "The analyses treat the whole building as one oscillator."),
    }
