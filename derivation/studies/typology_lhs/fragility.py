"""A collapse curve for each index building, and for the classes that they stand for."""

import contextlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from catalog.errors import FitError
from catalog.library.tables import read_yaml
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.rating import Rating
from catalog.vocabulary import slug
from derivation.analysis.runner import Status
from derivation.fitting.classes import fit_class
from derivation.fitting.result import Fit
from derivation.fitting.survey import fit_binary
from derivation.structures.masonry.houses import CLASS_SHARES
from derivation.studies.pipeline.comparison import shown
from derivation.studies.pipeline.delivery import Derived, Study, deliver, quietly
from derivation.studies.typology_lhs import remarks
from derivation.studies.typology_lhs.study import VARIED, VARIED_HOUSE, Samples

STUDY = Study("typology-lhs", "after Grant et al. (2020)")
STATE = "collapse"
BOTH = "URM3L and URM4L"


@dataclass(frozen=True, eq=False, repr=False)
class TypologyFragility:
    """`fits` and `models` by the name of a building or class, in the first measure.

    `published` holds curves of the classes to compare with, each in its own measure.
    """

    samples: Samples
    extra_dispersion: float
    fits: dict[str, Fit]
    models: dict[str, Model]
    ratings: tuple[Rating, ...]
    published: Mapping[str, Model] = field(default_factory=dict)

    @property
    def variation_dispersion(self) -> float | None:
        """What varying URM4L-1 adds to its dispersion, by which the paper chose its 0.3."""
        if VARIED not in self.fits:
            return None
        varied, built = (self.fits[name].states[STATE]["beta"] for name in (VARIED, VARIED_HOUSE))
        return math.sqrt(max(varied**2 - built**2, 0.0))

    def fits_in(self, measure: IntensityMeasure) -> dict[str, Fit]:
        """The same analyses fitted to another of the measures; empty if one of them cannot be."""
        with contextlib.suppress(FitError):
            if measure in self.samples.measures:
                return fit_all(self.samples, measure, self.extra_dispersion)
        return {}

    def summary(self) -> pd.DataFrame:
        """Median and dispersion under each measure; the lowest dispersion is the most efficient."""
        parts = {
            measure.label: {name: fit.states[STATE] for name, fit in self.fits_in(measure).items()}
            for measure in self.samples.measures
        }
        for name, model in self.published.items():
            if model.curve and model.measure and (curve := model.curve.as_lognormal()):
                row = {"median": curve.medians[-1], "beta": curve.dispersions[-1]}
                parts.setdefault(f"published {model.measure.label}", {})[name] = row
        tables = {label: pd.DataFrame(rows).T for label, rows in parts.items() if rows}
        return pd.concat(tables, axis=1)

    def __repr__(self) -> str:
        return shown(self.summary())


def fit_typology(
    samples: Samples, *, extra_dispersion: float = 0.3, model_id: str | None = None
) -> TypologyFragility:
    """Probit regressions of collapse, combined as in section 7.1 of the paper.

    `extra_dispersion` is added to the classes. `model_id` starts the id of each model.
    """
    fits = fit_all(samples, samples.measures[0], extra_dispersion)
    stem = model_id or _default_id(samples, extra_dispersion)
    derived = {name: _model(samples, name, fit, stem) for name, fit in fits.items()}
    models = {name: one.model for name, one in derived.items()}
    return TypologyFragility(samples, extra_dispersion, fits, models, deliver(derived.values()))


def fit_all(samples: Samples, measure: IntensityMeasure, extra: float) -> dict[str, Fit]:
    fits = {}
    with quietly():
        for name in samples.analyses["building"].unique():
            rows = samples.usable[samples.usable["building"] == name]
            try:
                collapsed = rows["status"] == Status.COLLAPSED
                fits[name] = fit_binary(rows[measure.label], collapsed, state=STATE)
            except FitError as error:
                remedy = "Use more samples, or another intensity_range or records."
                raise type(error)(f"{name}: {error} {remedy}") from None
        for name in (*CLASS_SHARES, BOTH):
            if weights := class_weights(samples, name):
                members = [_named(fits[member], member, measure) for member in weights]
                shares = list(weights.values())
                fits[name] = fit_class(members, weights=shares, extra_dispersion=extra)
    return fits


def class_weights(samples: Samples, name: str) -> dict[str, float]:
    """Equal within a class, and by exposure between classes. Empty if a class has no building."""
    if name != BOTH:
        members = [key for key, house in samples.typology.houses.items() if house.typology == name]
        return {member: 1 / len(members) for member in members}
    parts = [(share, class_weights(samples, one)) for one, share in CLASS_SHARES.items()]
    if not all(weights for _, weights in parts):
        return {}
    return {key: share * weight for share, weights in parts for key, weight in weights.items()}


def _members(samples: Samples, name: str) -> dict[str, float]:
    return class_weights(samples, name) or {name: 1.0}


def _named(fit: Fit, name: str, measure: IntensityMeasure) -> Model:
    """So that a class's notes and warnings name its buildings."""
    return fit.to_model(title=name, hazard="earthquake", measures=measure)


def _model(samples: Samples, name: str, fit: Fit, stem: str) -> Derived:
    report, members = read_yaml("grant", "report"), list(_members(samples, name))
    classes = [one for one in CLASS_SHARES if any(m.startswith(one) for m in members)]
    # The class with the most buildings lends its taxonomy to the two together.
    main = max(classes, key=CLASS_SHARES.__getitem__)
    used = samples.usable[samples.usable["building"].isin(members)]
    return STUDY.derive(
        fit,
        remarks.support(samples, members),
        remarks.judgements(samples, members),
        id=f"{stem}-{slug(name)}",
        title=f"Terraced houses, {name}: collapse in {len(used)} Latin hypercube samples",
        measures=samples.measures[0],
        taxonomy=report["taxonomies"][main],
        built_for=[f"groningen/{one}" for one in classes],
        region=report["common"]["region"],
        damage_scale="Collapse (storey displacement)",
        study=stem,
        preferred=name in CLASS_SHARES,
        valid_range=[(0.0, float(used[samples.measures[0].label].max()))],
        sample=None,
        notes=remarks.notes(samples, varied=name == VARIED),
        doubts=remarks.doubts(samples),
    )


def _default_id(samples: Samples, extra_dispersion: float) -> str:
    inputs = {
        "buildings": list(samples.typology.houses),
        "assumptions": samples.typology.assumptions.to_dict(),
        "records": [record.sha256 for record in samples.records],
        "measure": samples.measures[0].to_dict(),
        "extra_dispersion": extra_dispersion,
        **samples.settings,
    }
    return STUDY.id(inputs)
