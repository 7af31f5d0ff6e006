"""From the cloud to a model of the wharf and one of the crane."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from catalog.curves import Lognormal
from catalog.errors import FitError
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.rating import Rating
from derivation.analysis.runner import Status
from derivation.fitting.cloud import fit_censored_cloud, fit_cloud
from derivation.fitting.ordering import cross
from derivation.fitting.result import Fit
from derivation.structures.wharf.limits import ratios
from derivation.studies.pipeline.comparison import beside, curve_of, shown
from derivation.studies.pipeline.delivery import Study, deliver, quietly
from derivation.studies.wharf_crane import remarks
from derivation.studies.wharf_crane.cloud import WharfCloud

STUDY = Study("wharf-crane")
ROCK_PGV = IntensityMeasure(name="PGV", unit="m/s", site="rock")
_COMPONENTS = {
    "wharf": ("Pile-supported wharf", "WHF/PILED"),
    "crane": ("Container crane on a piled wharf", "CRN"),
}


@dataclass(frozen=True, eq=False, repr=False)
class WharfFragility:
    """`fits` (one for each state), `models` and `published` are by component: wharf and crane."""

    cloud: WharfCloud
    fits: dict[str, dict[str, Fit]]
    models: dict[str, Model]
    ratings: tuple[Rating, ...]
    published: dict[str, Model] = field(default_factory=dict)

    def summary(self) -> pd.DataFrame:
        """Each state's median PGV in m/s and dispersion, beside those of Table 3.19."""
        tables = {}
        for name, model in self.models.items():
            tables[name] = beside(model.curve, curve_of(self.published.get(name)))
            tables[name].insert(2, "reached", (demand_ratios(self.cloud, name) >= 1).sum())
        return pd.concat(tables, names=["component", "state"])

    def with_published(self, get: Callable[[str], Model]) -> "WharfFragility":
        return replace(self, published={name: get(f"gioia-tauro-{name}") for name in self.models})

    def __repr__(self) -> str:
        return shown(self.summary())


def demand_ratios(cloud: WharfCloud, component: str) -> pd.DataFrame:
    """Demand over limit, by state. A collapse of the wharf reaches every state of both."""
    found = ratios(cloud.usable, component)
    fell = cloud.usable["status"] == Status.COLLAPSED
    found.loc[fell] = found.loc[fell].clip(lower=1)
    return found


def fit_fragility(cloud: WharfCloud, *, model_id: str | None = None) -> WharfFragility:
    """For each state, a regression of ln(demand / limit) on ln PGV, read where the ratio is 1.

    The ids are `model_id` followed by the component. The default has a hash of the inputs, so that
    a variant never takes the place of another model.
    """
    stem = model_id or STUDY.id(_inputs(cloud))
    fits, derived = {}, {}
    for name, (title, taxonomy) in _COMPONENTS.items():
        found = demand_ratios(cloud, name)
        fits[name] = {state: _fit(cloud, name, state, found[state]) for state in found.columns}
        curve, shared = _joined(name, fits[name])
        own = [text for fit in fits[name].values() for text in fit.warnings]
        first = next(iter(fits[name].values()))
        derived[name] = STUDY.derive(
            replace(first, curve=curve, warnings=tuple(own)),
            remarks.support(cloud),
            remarks.judgements(cloud, name),
            id=f"{stem}-{name}",
            title=f"{title}, from {len(found)} analyses of soil, wharf and crane",
            measures=[ROCK_PGV],
            asset_type=name,
            taxonomy=taxonomy,
            damage_scale="Eucentre port",
            notes=[*remarks.notes(cloud, name), *shared],
            doubts=remarks.doubts(cloud),
        )
    models = {name: one.model for name, one in derived.items()}
    return WharfFragility(cloud, fits, models, deliver(derived.values()))


def _fit(cloud: WharfCloud, name: str, state: str, ratio: "pd.Series[float]") -> Fit:
    """An analysis that ended early would have reached at least the demand that it did."""
    pgv, early = cloud.usable["pgv_m_s"], cloud.usable["status"] != Status.COMPLETED
    try:
        with quietly():
            if early.any():
                return fit_censored_cloud(pgv, ratio, thresholds={state: 1}, censored=early)
            return fit_cloud(pgv, ratio, thresholds={state: 1})
    except FitError as error:
        raise FitError(f"The {name} has no curve for {state} damage. {error}") from None


def _joined(name: str, fits: dict[str, Fit]) -> tuple[Lognormal, list[str]]:
    medians, betas = ([fit.states[s][key] for s, fit in fits.items()] for key in ("median", "beta"))
    if any(milder > severer for milder, severer in pairwise(medians)):
        raise FitError(
            f"The medians of the {name} are out of order, since the analyses do not span its "
            "states. Widen pgv_range_m_s, or add analyses."
        )
    notes = []
    if any(cross(milder.curve, severer.curve) for milder, severer in pairwise(fits.values())):
        notes.append(
            f"With their own dispersions ({', '.join(f'{beta:.2f}' for beta in betas)}) the curves "
            "would cross, so they share the root mean square."
        )
        betas = [float(np.sqrt(np.mean(np.square(betas))))] * len(betas)
    return Lognormal(states=list(fits), medians=medians, dispersions=betas), notes


def _inputs(cloud: WharfCloud) -> dict[str, object]:
    rows = cloud.analyses
    return {
        "wharf": cloud.wharf.to_dict(),
        "records": [record.sha256 for record in cloud.records],
        "scales": [f"{scale:.4g}" for scale in rows["scale"] * rows["polarity"]],
        "settings": repr(cloud.settings),
    }
