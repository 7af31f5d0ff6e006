"""Fit, judge and deliver: a fragility and a vulnerability model for each class."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from catalog.curves import Curve, Expectation
from catalog.errors import FitError, FragilisError, InvalidInputError
from catalog.frozen import content_hash
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.vocabulary import REPAIR_COST
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import esrm20
from derivation.motions.sets import study_measures
from derivation.studies.capacity_cloud import likeness
from derivation.studies.capacity_cloud.classes import CENSORED_AT, KEPT, CapacityClass
from derivation.studies.capacity_cloud.cloud import MEASURES, Clouds, Motions, column
from derivation.studies.capacity_cloud.line import (
    LEAST_OF_YIELD,
    efficiency,
    fit_line,
    own_dispersion,
)
from derivation.studies.capacity_cloud.result import CapacityFragility, ClassCurves, give_warnings
from derivation.studies.pipeline.analyses import RESULTS, require_results
from derivation.studies.pipeline.delivery import Derived, Study
from derivation.studies.pipeline.judging import (
    Judgements,
    Support,
    describe_records,
    distinct,
    judge_measure,
)
from derivation.studies.pipeline.spread import spread

STUDY = Study("capacity-cloud", "after Crowley et al. (2021) and Martins and Silva (2021)")
#: ESRM20's shares of the whole replacement cost, from slight to complete damage.
LOSS_RATIOS = (0.05, 0.15, 0.6, 1.0)


def fit_classes(
    clouds: Clouds,
    *,
    im: str | IntensityMeasure | None = None,
    extra_dispersion: float | None = None,
    model_id: str | None = None,
) -> CapacityFragility:
    """Fit each class in `im`, or else in the most efficient of PGA, SA(0.3), SA(0.6) and SA(1.0).

    No analysis is run. `im` may be "SA" for each class's elastic period. `extra_dispersion` is that
    between buildings: by default 0.3 for a curve that stands for a class.
    """
    if model_id and len(clouds.classes) > 1:
        raise InvalidInputError("model_id names the model of one class. Leave it out for several.")
    motions, left_out, classes = clouds.motions, dict(clouds.left_out), {}
    shared = _Shared(
        motions, extra_dispersion, model_id, distinct(motions.records), clouds.references
    )
    for at, one in enumerate(clouds.classes):
        asked = [] if im is None else [study_measures(one.building.oscillator.period_s, im)[0]]
        analyses = clouds.table(at, asked)
        try:
            classes[one.name] = _derive(one, analyses, asked, shared)
        except FragilisError as error:
            left_out[one.name] = f"Its analyses give no curve. {error}"
    if not classes:
        reasons = [f"{name}: {why}" for name, why in left_out.items()]
        raise FitError("\n".join(["No class was derived.", *reasons[:10]]))
    result = CapacityFragility(clouds, classes, left_out)
    give_warnings(result)
    return result


@dataclass(frozen=True)
class _Shared:
    motions: Motions
    extra: float | None
    model_id: str | None
    independent: int
    references: Mapping[str, likeness.Reference | str]


def support(analyses: pd.DataFrame, measure: IntensityMeasure, records: int) -> Support:
    used = analyses[analyses["status"].isin(RESULTS)]
    return Support(analyses, used, {"records": records}, column(measure))


def as_loss(curve: Curve) -> Expectation:
    return Expectation(curve=curve, values=[LOSS_RATIOS])


def _derive(
    one: CapacityClass, analyses: pd.DataFrame, asked: list[IntensityMeasure], shared: _Shared
) -> ClassCurves:
    building, motions = one.building, shared.motions
    require_results([Outcome(Status(end)) for end in analyses["status"]])
    compared = efficiency(
        analyses, {m.label: column(m) for m in (*MEASURES, *asked)}, building.thresholds_m
    )
    best = min(MEASURES, key=lambda measure: compared.get(measure.label, float("inf")))
    measure = (*asked, best)[0]
    fit = fit_line(analyses, column(measure), building.thresholds_m)
    compared[measure.label] = own_dispersion(fit)
    extra = spread(shared.extra, vars(building))
    added = {"between buildings": extra.added, **one.added}
    run = [
        vars(one.settings),
        sorted(r.sha256 for r in motions.records),
        motions.scales,
        shared.extra,
    ]
    inputs = {
        "run": content_hash({"run": run}),
        "class": [
            repr(building.oscillator),
            building.taxonomy,
            str(building.region),
            *added.values(),
        ],
        "measure": measure.to_dict(),
    }
    alike, unlike = likeness.remarks(shared.references.get(one.name), analyses, measure)
    derived = STUDY.derive(
        fit,
        support(analyses, measure, shared.independent),
        _judgements(one, judge_measure(measure.label, compared), shared.independent, added),
        added={cause: value for cause, value in added.items() if value},
        id=shared.model_id or STUDY.id(inputs, building.name),
        title=f"{building.name}: {'scaled ' * bool(one.neighbours)}capacity curve under "
        f"{len(motions.records)} records" + ", as in ESRM20" * (one.settings.method == "esrm20"),
        study=STUDY.id({"run": inputs["run"]}),
        preferred=measure == best,
        conditions=_conditions(one, shared),
        original_id=building.name,
        taxonomy=building.taxonomy,
        region=building.region,
        measures=(measure,),
        damage_scale=building.damage_scale,
        notes=(*building.notes, *_notes(one, motions), *alike, *extra.notes),
        doubts=(*building.doubts, *unlike, *extra.doubts),
    )
    derived = _credited(derived, one)
    loss = derived.as_well(_vulnerability(derived.model))
    ratings = (*derived.ratings, *loss.ratings)
    return ClassCurves(one, analyses, derived.fit, derived.model, loss.model, ratings, compared)


def _conditions(one: CapacityClass, shared: _Shared) -> dict[str, str | float]:
    """How it departs from the derivation that continues ESRM20."""
    motions, settings = shared.motions, one.settings
    standard = (motions.name, len(motions.records), motions.scales) == (
        esrm20.NAME,
        esrm20.COUNT,
        (1,),
    )
    departures: dict[str, str | float | None] = {
        "records": None if standard else motions.name,
        "first_corner": "kept" if KEPT in one.building.doubts else None,
        "damping": settings.damping,
        "degradation": {None: None, True: "yes", False: "no"}[settings.degradation],
        "extra_dispersion": shared.extra,
    }
    return {name: value for name, value in departures.items() if value is not None}


def _credited(derived: Derived, one: CapacityClass) -> Derived:
    """The terms of a capacity curve pass to what is made from it."""
    if one.source is None:
        return derived
    via = f"The capacity curve of {one.source.citation or one.source.name}"
    source = derived.model.source.replace(via=via, licence=one.source.licence)
    return replace(derived, model=derived.model.replace(source=source))


def _vulnerability(fragility: Model) -> Model:
    ratios = ", ".join(f"{ratio:g}" for ratio in LOSS_RATIOS)
    return fragility.replace(
        id=f"{fragility.id}-cost",
        title=f"{fragility.title}: cost",
        kind="vulnerability",
        loss=REPAIR_COST,
        damage_scale="",
        curve=as_loss(fragility.require_curve()),
        notes=(
            f"A share of the total replacement cost: ESRM20's {ratios} in the four damage states. "
            "Do not add a non-structural loss to it.",
            *fragility.notes,
        ),
    )


def _notes(one: CapacityClass, motions: Motions) -> list[str]:
    oscillator = one.building.oscillator
    scales = ", ".join(f"{scale:g}" for scale in motions.scales)
    return [
        "The published method of ESRM20 is repeated, at each record's own time step."
        if one.settings.method == "esrm20"
        else "The method is that of ESRM20, on the curve as given.",
        f"One oscillator in OpenSees, of period {oscillator.period_s:.3g} s, with constant viscous "
        f"damping of {100 * oscillator.damping:g} % at that period. Its hysteresis is "
        f"{oscillator.hysteresis}. It breaks at {oscillator.backbone.ultimate_m:g} m.",
        f"{describe_records(motions.records, motions.name)}, "
        f"{'as they are' if motions.scales == (1,) else f'each times {scales}'}, and not matched "
        "to a site's hazard. The intensity is that of the component applied.",
        f"Peaks below {LEAST_OF_YIELD:g} of the yield displacement are left out of the line, and "
        f"those beyond {CENSORED_AT:g} times the ultimate one are censored.",
    ]


def _judgements(
    one: CapacityClass, on_measure: tuple[str, str], records: int, added: Mapping[str, float]
) -> Judgements:
    listed = " and ".join(f"{value:.2g} ({cause})" for cause, value in added.items() if value)
    scaled = bool(one.neighbours)
    return {
        "intensity_measure": on_measure,
        "uncertainties": (
            "medium",
            f"Record-to-record variability from {records} records, of one capacity curve"
            + (f", and added dispersions of {listed}." if listed else "."),
        ),
        "fidelity": (
            "low" if scaled else "medium",
            "Nonlinear time histories up to collapse, but of one oscillator"
            + (" on a curve that was scaled from other heights." if scaled else "."),
        ),
        "aggregation": ("low", "The analyses treat the whole building as one oscillator."),
    }
