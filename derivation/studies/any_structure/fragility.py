"""From the responses of a structure to a fragility model, with its assumptions and ratings."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from catalog.curves import Demand, Lognormal
from catalog.errors import FitError
from catalog.model import Model
from catalog.rating import Rating
from derivation.fitting.cloud import fit_censored_cloud, fit_cloud, fit_cloud_with_collapse
from derivation.fitting.each_state import fit_each_state
from derivation.fitting.goodness import check_agreement
from derivation.fitting.ida import fit_ida
from derivation.fitting.result import Fit
from derivation.studies.any_structure.responses import Responses
from derivation.studies.pipeline.comparison import beside, shown
from derivation.studies.pipeline.delivery import Study, deliver, quietly
from derivation.studies.pipeline.judging import (
    Support,
    describe_records,
    distinct,
    judge_measure,
)
from derivation.studies.pipeline.spread import spread

_METHODS = {"stripes": "multiple stripes", "ida": "incremental dynamic analysis", "cloud": "cloud"}
_SAME_THRESHOLD = 0.025  # printed tables round


@dataclass(frozen=True, eq=False, repr=False)
class StructureFragility:
    """The model fitted to a structure's responses. `fits` has one for all states, or each."""

    responses: Responses
    fits: tuple[Fit, ...]
    model: Model
    ratings: tuple[Rating, ...]

    @property
    def published(self) -> Lognormal | None:
        """The published curves in this measure at our thresholds, under our states' names."""
        structure = self.responses.structure
        model = structure.published
        if not (
            model and model.measures == self.model.measures and isinstance(model.curve, Demand)
        ):
            return None
        theirs = zip(model.curve.thresholds, model.curve.as_lognormal().medians, strict=True)
        matched = {
            state: median
            for threshold, median in theirs
            for state in self.model.states
            if math.isclose(threshold, structure.thresholds[state], rel_tol=_SAME_THRESHOLD)
        }
        betas = [model.curve.sigma / model.curve.slope] * len(matched)
        medians = list(matched.values())
        return (
            Lognormal(states=list(matched), medians=medians, dispersions=betas) if betas else None
        )

    def summary(self) -> pd.DataFrame:
        """Each state's threshold, median and dispersion, beside any published ones."""
        table = pd.concat([fit.summary() for fit in self.fits]).set_index("state")
        table.insert(0, "threshold", pd.Series(self.responses.structure.thresholds))
        return table.join(beside(self.published).add_prefix("published_"))

    def __repr__(self) -> str:
        return shown(self.summary(), self.responses.structure.with_yield(self.model.id))


def fit_responses(
    responses: Responses, *, extra_dispersion: float | None = None, model_id: str | None = None
) -> StructureFragility:
    """Fit by the method that suits the analyses. A collapse reaches every state.

    `extra_dispersion` is added to that from record to record, in ln intensity. By default it is
    0.3 for a building that stands for a class, and otherwise nothing. The default id holds a hash
    of the inputs, so that a variant never takes the place of another model.
    """
    structure = responses.structure
    extra = spread(extra_dispersion, structure.fields)
    with quietly():
        fits = [fit.widened(extra=extra.added) for fit in _fit(responses)]
        efficiency = _efficiency(responses)
    count, study = len(responses.records), Study(structure.study)
    motions = {"records": distinct(responses.records)}
    judgements = {"uncertainties": _uncertainties(fits, count, extra.added)}
    if responses.measure.label in efficiency:
        judgements["intensity_measure"] = judge_measure(responses.measure.label, efficiency)
    derived = study.derive(
        _joined(fits),
        Support(responses.analyses, responses.usable, motions, "level", as_collapse=True),
        judgements | structure.judgements,
        id=model_id or study.id(_inputs(responses, extra.added), structure.name),
        title=structure.with_yield(
            f"{structure.name} under {count} records, {_METHODS[responses.method]}"
        ),
        measures=(responses.measure,),
        notes=[*structure.notes, *_notes(responses), *extra.notes],
        doubts=[*structure.doubts, *_doubts(responses), *extra.doubts],
        **structure.fields,
    )
    return StructureFragility(responses, tuple(fits), derived.model, deliver([derived]))


def _fit(responses: Responses) -> list[Fit]:
    rows, limits = responses.usable, responses.structure.thresholds
    level, demand, fell = rows["level"], rows["demand"], np.isinf(rows["demand"])
    if responses.method == "stripes":
        return fit_each_state(rows, limits)
    if responses.method == "ida":
        return [fit_ida(level, demand, record=rows["record"], thresholds=limits, collapsed=fell)]
    if not fell.any():
        return [fit_cloud(level, demand, thresholds=_finite(limits))]
    # Equation 22 needs a demand for every state, as SIGMA-2 has a drift for its collapse.
    largest = max(rows[responses.structure.demand].max(), *_finite(limits).values())
    limits = {state: min(limit, largest) for state, limit in limits.items()}
    return [
        fit_cloud_with_collapse(level, demand, collapsed=fell, thresholds=limits, penalise=True)
    ]


def _joined(fits: list[Fit]) -> Fit:
    """The fits of all states as one, good only for making the model."""
    if len(fits) == 1:
        return fits[0]
    states = {state: values for fit in fits for state, values in fit.states.items()}
    medians, betas = ([values[key] for values in states.values()] for key in ("median", "beta"))
    groups = [" and ".join(fit.states) for fit in fits]
    named = [
        text if all(text in fit.warnings for fit in fits) else f"{group}: {text}"
        for group, fit in zip(groups, fits, strict=True)
        for text in fit.warnings
    ]
    return replace(
        fits[0],
        curve=Lognormal(states=list(states), medians=medians, dispersions=betas),
        warnings=tuple(dict.fromkeys(named)),
        notes=(*dict.fromkeys(t for fit in fits for t in fit.notes), "Each state has its own fit."),
    )


def _finite(thresholds: dict[str, float]) -> dict[str, float]:
    return {state: limit for state, limit in thresholds.items() if math.isfinite(limit)}


def _efficiency(responses: Responses) -> dict[str, float]:
    """σ over the slope of one line for each measure, censored at the highest threshold."""
    rows, thresholds = responses.usable, _finite(responses.structure.thresholds)
    limit, dispersions = max(thresholds.values()), {}
    for measure in responses.measures:
        with contextlib.suppress(FitError):  # a measure may explain nothing
            demand = rows["demand"].clip(upper=limit)
            fit = fit_censored_cloud(
                rows[measure.label], demand, thresholds=thresholds, limit=limit
            )
            dispersions[measure.label] = fit.parameters["sigma"] / fit.parameters["slope"]
    return dispersions


def _uncertainties(fits: list[Fit], count: int, extra: float) -> tuple[str, str]:
    missed = any(check_agreement(fit.goodness.get("p_value", math.nan)) for fit in fits)
    return "low" if missed else "medium", (
        f"Record-to-record variability from {count} records, of one structure with fixed properties"
        + (f", and an assumed dispersion of {extra:g}." if extra else ".")
        + (" The curves miss the shares counted in the analyses." if missed else "")
    )


def _inputs(responses: Responses, extra_dispersion: float) -> dict[str, object]:
    structure = responses.structure
    return {
        "structure": [structure.identity, structure.demand, repr(structure.thresholds)],
        "class": repr(structure.fields),
        "records": sorted(record.sha256 for record in responses.records),
        "measure": responses.measure.to_dict(),
        "scales": [f"{scale:.4g}" for scale in responses.analyses["scale"]],
        "fit": [responses.method, responses.non_convergence, float(extra_dispersion)],
    }


def _notes(responses: Responses) -> list[str]:
    limits = ", ".join(f"{s} {v:.4g}" for s, v in _finite(responses.structure.thresholds).items())
    rule = "counts as a collapse" if responses.non_convergence == "collapse" else "is left out"
    line = (
        "One line serves all states, so demands beyond a threshold shape its curve too. On it, a "
        "collapse without a threshold begins at the largest demand analysed."
    )
    return [
        *([line] if responses.method == "cloud" else []),
        f"Thresholds of {responses.structure.demand}: {limits}. A collapse reaches every state.",
        f"{describe_records(responses.records, responses.record_set)}, one at a time "
        "and not matched to a site's hazard. The intensity is that of the component applied.",
        f"An analysis that does not converge {rule}; one that times out or crashes is left out.",
    ]


def _doubts(responses: Responses) -> list[str]:
    found = _unlocated(responses) if responses.method == "stripes" else []
    wanted = math.inf in responses.structure.thresholds.values()
    if responses.method == "cloud" and wanted and np.isfinite(responses.usable["demand"]).all():
        found.append("No analysis collapsed, so collapse has no curve. Add larger scales.")
    return found


def _unlocated(responses: Responses) -> list[str]:
    """States that go from never to always between two levels, so that no scatter is seen."""
    rows, found = responses.usable, []
    for state, limit in responses.structure.thresholds.items():
        reached = rows["demand"] >= limit
        low, high = rows["level"][~reached].max(), rows["level"][reached].min()
        if low < high:
            found.append(
                f"The analyses do not locate {state} between {low:.3g} and {high:.3g} "
                f"{responses.measure.unit}, and its dispersion is a neighbour's. Add levels "
                "between them, or use IDA."
            )
    return found
